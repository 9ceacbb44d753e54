//! The menu bar of macOS.

use bevy::ecs::system::NonSendMarker;
use objc2::{MainThreadMarker, sel};
use objc2_app_kit::NSApplication;

/// The stock Quit ends the process at once. This makes it close the window instead, which asks about unsaved work.
pub fn quit_by_closing(_on_main_thread: NonSendMarker) {
    let bar = MainThreadMarker::new().and_then(|thread| NSApplication::sharedApplication(thread).mainMenu());
    let menus = bar.into_iter().flat_map(|bar| bar.itemArray()).filter_map(|title| title.submenu());
    for item in menus.flat_map(|menu| menu.itemArray()).filter(|item| item.action() == Some(sel!(terminate:))) {
        // SAFETY: both selectors take a sender and return nothing, and an item without a target goes to the window.
        unsafe { item.setAction(Some(sel!(performClose:))) };
    }
}

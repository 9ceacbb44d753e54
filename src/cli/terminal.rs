//! Progress bars, Ctrl-C and printing.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{At, Result};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C only sets a flag, so that work can be put down tidily. A second one ends the program.
pub fn catch_interrupts() -> Result<()> {
    let handler = || {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    };
    #[cfg(unix)]
    let ignored = ignored_signals();
    ctrlc::set_handler(handler).at("catching Ctrl-C")?;
    #[cfg(unix)]
    for signal in &ignored {
        // SAFETY: to ignore a signal runs no code of ours.
        unsafe { libc::signal(*signal, libc::SIG_IGN) };
    }
    Ok(())
}

/// As under `nohup`. They must stay ignored.
#[cfg(unix)]
fn ignored_signals() -> Vec<i32> {
    let is_ignored = |signal: &i32| {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills that in.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(*signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
        }
    };
    [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].into_iter().filter(is_ignored).collect()
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Drawn on standard error, and only if that is a terminal.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:30} {percent:>3}%  {msg}  ({eta} left)").expect("the template is valid");
    ProgressBar::new(length).with_style(style)
}

/// Prints a line. A reader that has gone away, as `head` does, is no error.
pub fn say(line: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.at("standard output"),
    }
}

//! The `sidestep` program.

mod allocator;

fn main() -> std::process::ExitCode {
    // Without this, candle asks the system for its processors at every matrix product, which halves the speed.
    // SAFETY: no other thread has been started yet.
    unsafe { std::env::set_var("RAYON_NUM_THREADS", "1") };
    // On a server, Mesa looks for a Wayland display there, and prints a harmless "error" if it is not set.
    if cfg!(unix) && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: as above.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", std::env::temp_dir()) };
    }
    sidestep::command_line()
}

//! The `sidestep` program.

// candle allocates every tensor afresh, which the system allocator makes several times slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    sidestep::command_line()
}

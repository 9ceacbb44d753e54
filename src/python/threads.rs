//! The threads that work is spread over, also in a process that Python has forked.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Python gets to see Ctrl-C this often.
const BREATH: Duration = Duration::from_millis(50);

static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

pub fn start(python: Python) -> PyResult<()> {
    FIRST_PROCESS.get_or_init(std::process::id);
    // Without this, candle asks the system for its processors at every matrix product, which halves the speed.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    python
        .import("os")?
        .getattr("environ")?
        .call_method1("setdefault", ("RAYON_NUM_THREADS", cores.to_string()))
        .map(drop)
}

/// A fork has none of its parent's threads, and would wait for them for ever.
fn pool_of_fork() -> Option<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let process = Some(std::process::id()).filter(|process| Some(process) != FIRST_PROCESS.get())?;
    let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if pool.as_ref().is_none_or(|(owner, _)| *owner != process) {
        std::mem::forget(pool.replace((process, ThreadPoolBuilder::new().build().ok()?.into())));
    }
    pool.as_ref().map(|(_, pool)| Arc::clone(pool))
}

/// Runs with the GIL released. `is_large` work moves to the pool, which saves a hand-over at each of its stages.
pub fn detached<T: Send>(python: Python, is_large: bool, work: impl FnOnce() -> T + Send) -> T {
    python.detach(|| match pool_of_fork() {
        Some(pool) => pool.install(work),
        None if is_large => rayon::scope(|_| work()),
        None => work(),
    })
}

/// Runs one long piece of work on another thread, which is told when Ctrl-C has come.
pub fn cancellable<T: Send>(python: Python, work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T + Send) -> PyResult<T> {
    let is_cancelled = AtomicBool::new(false);
    let work = || work(&|| is_cancelled.load(Ordering::Relaxed));
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| match pool_of_fork() {
            Some(pool) => pool.install(work),
            None => work(),
        });
        let mut signal = Ok(());
        while !worker.is_finished() {
            python.detach(|| std::thread::sleep(BREATH));
            signal = signal.and_then(|()| python.check_signals());
            is_cancelled.store(signal.is_err(), Ordering::Relaxed);
        }
        signal.map(|()| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Calls `go_on` until it says no, or until Ctrl-C.
pub fn until_done(python: Python, is_large: bool, mut go_on: impl FnMut() -> PyResult<bool> + Send) -> PyResult<()> {
    let mut for_a_while = || {
        let started = Instant::now();
        while go_on()? {
            if started.elapsed() > BREATH {
                return Ok(true);
            }
        }
        PyResult::Ok(false)
    };
    while detached(python, is_large, &mut for_a_while)? {
        python.check_signals()?;
    }
    Ok(())
}

//! Running without the interpreter's lock, on threads that survive a fork.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The pool and the process that made it. A forked child has none of its parent's threads.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

/// Runs work that may use threads.
pub fn in_parallel<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> T {
    let pool = {
        let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
        pool.take_if(|(owner, _)| *owner != std::process::id());
        let start = || &*Box::leak(Box::new(ThreadPoolBuilder::new().build().expect("threads can be started")));
        pool.get_or_insert_with(|| (std::process::id(), start())).1
    };
    py.detach(|| pool.install(work))
}

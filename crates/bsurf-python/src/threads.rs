//! Running without the interpreter's lock, on threads that survive a fork and stop at Ctrl+C.

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use bsurf::{Control, Progress};
use pyo3::prelude::*;

use crate::convert::{Failure, Result};

/// A control, and the process that made it. A forked child has none of its parent's threads.
type Owned = Option<(u32, Control)>;

/// For the work that nothing can cancel, so that many Python threads do not each start their own.
static SHARED: Mutex<Owned> = Mutex::new(None);

thread_local! {
    static OWN: RefCell<Owned> = const { RefCell::new(None) };
    static WATCHER: RefCell<Option<Py<PyAny>>> = const { RefCell::new(None) };
    /// Whether this is the main thread, of the process that asked.
    static IS_MAIN: RefCell<Option<(u32, bool)>> = const { RefCell::new(None) };
}

/// Sets what is told of the progress of this thread's work, and returns what was before.
#[pyfunction]
pub fn set_watcher(watcher: Option<Py<PyAny>>) -> Option<Py<PyAny>> {
    WATCHER.replace(watcher)
}

fn usable(owned: &mut Owned) -> Control {
    let process = std::process::id();
    if let Some((owner, control)) = owned.take_if(|(owner, control)| *owner != process || control.is_cancelled())
        && owner != process
    {
        // Its threads are not here to be ended, and its locks may be held for ever.
        std::mem::forget(control);
    }
    owned.get_or_insert_with(|| (process, Control::with_threads(0))).1.clone()
}

/// Only that one gets signals.
fn is_main_thread(py: Python) -> PyResult<bool> {
    let process = std::process::id();
    if let Some((_, is_main)) = IS_MAIN.with_borrow(|known| known.filter(|&(owner, _)| owner == process)) {
        return Ok(is_main);
    }
    let threading = py.import("threading")?;
    let is_main = threading.call_method0("main_thread")?.is(&threading.call_method0("current_thread")?);
    IS_MAIN.set(Some((process, is_main)));
    Ok(is_main)
}

/// Runs work that may use threads. An exception from a signal's handler or from the watcher stops it.
pub fn in_parallel<T: Send, E: Into<Failure> + Send>(
    py: Python,
    work: impl FnOnce() -> std::result::Result<T, E> + Send,
) -> Result<T> {
    let watcher = WATCHER.with_borrow(|watcher| watcher.as_ref().map(|own| own.clone_ref(py)));
    if watcher.is_none() && !is_main_thread(py)? {
        let control = usable(&mut SHARED.lock().unwrap_or_else(PoisonError::into_inner));
        return py.detach(|| control.run(work))?.map_err(Into::into);
    }
    let control = OWN.with_borrow_mut(usable);
    let mut exception = None;
    let poll = |py: Python| {
        let Progress { stage, share, .. } = control.progress();
        py.check_signals()?;
        watcher.iter().try_for_each(|watcher| watcher.call1(py, (stage, share)).map(drop))
    };
    let watch = || {
        if exception.is_none() {
            exception = Python::attach(poll).err().inspect(|_| control.cancel());
        }
    };
    let outcome = py.detach(|| control.run_watched(work, watch));
    match exception {
        Some(exception) => Err(exception.into()),
        None => outcome?.map_err(Into::into),
    }
}

/// As [`in_parallel`], for work that has no errors of its own.
pub fn surely_in_parallel<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> Result<T> {
    in_parallel(py, || Ok::<T, Failure>(work()))
}

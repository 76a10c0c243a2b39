//! Following and cancelling long work.
//!
//! Work runs on threads that know their control, so any loop can stop at a [`checkpoint`] without
//! passing one down. A checkpoint stops by unwinding, which rayon carries out of parallel loops.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// How often a watcher is called.
const TICK: Duration = Duration::from_millis(50);
/// That of a main thread, so that work needs no less room here.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    static CURRENT: RefCell<Option<Arc<State>>> = const { RefCell::new(None) };
}

/// What a checkpoint unwinds with.
struct Cancellation;

#[derive(Default)]
struct State {
    is_cancelled: AtomicBool,
    /// Its name, and its number of steps.
    stage: Mutex<(&'static str, usize)>,
    steps_done: AtomicUsize,
}

impl State {
    fn stage(&self) -> MutexGuard<'_, (&'static str, usize)> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What some work is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Words for people, such as "Tracing". Empty before the first stage.
    pub stage: &'static str,
    /// How much of that stage is done, from 0 to 1, if it has steps to count.
    pub share: Option<f64>,
}

/// Runs any of bsurf's work so that other threads can follow it and cancel it. Clones are the same control.
///
/// ```
/// use bsurf::{Control, Error, shapes};
///
/// let control = Control::new();
/// let surface = control.run(|| shapes::sphere(3).surface())??;
/// control.cancel(); // as another thread would, at any time
/// assert_eq!(control.run(|| surface.prepare_for_paths()), Err(Error::Cancelled));
/// # Ok::<(), bsurf::Error>(())
/// ```
///
/// In a program that aborts on panics, cancelled work runs to its end before it is dropped.
#[derive(Clone)]
pub struct Control {
    state: Arc<State>,
    threads: usize,
    /// `None` where threads cannot be started.
    pool: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Default for Control {
    fn default() -> Self {
        Self::new()
    }
}

impl Control {
    /// With as many threads of its own as rayon would use here.
    pub fn new() -> Self {
        Self::with_threads(rayon::current_num_threads())
    }

    /// With this many threads of its own, or for zero with rayon's default.
    pub fn with_threads(threads: usize) -> Self {
        Self { state: Arc::default(), threads, pool: Arc::default() }
    }

    /// Stops its work, and refuses any that comes later.
    pub fn cancel(&self) {
        self.state.is_cancelled.store(true, Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.state.is_cancelled.load(Relaxed)
    }

    /// What its work is doing.
    pub fn progress(&self) -> Progress {
        let (stage, steps) = *self.state.stage();
        let share = (steps > 0).then(|| (self.state.steps_done.load(Relaxed) as f64 / steps as f64).min(1.0));
        Progress { stage, share }
    }

    /// The result of `work`, or [`Error::Cancelled`] if it was stopped. Whatever bsurf was editing is then as it was before.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        self.run_watched(work, || {})
    }

    /// As [`run`](Self::run), and calls `watch` on this thread about twenty times a second meanwhile.
    pub fn run_watched<T: Send>(&self, work: impl FnOnce() -> T + Send, mut watch: impl FnMut()) -> Result<T> {
        if self.is_cancelled() {
            return Err(Error::Cancelled);
        }
        *self.state.stage() = ("", 0);
        let Some(pool) = self.pool.get_or_init(|| self.start_threads()) else { return Ok(work()) };
        let outcome = pool.in_place_scope(|scope| {
            let (sender, receiver) = channel();
            scope.spawn(move |_| _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
            loop {
                match receiver.recv_timeout(TICK) {
                    Err(RecvTimeoutError::Timeout) => watch(),
                    outcome => return outcome.expect("the work sends its outcome"),
                }
            }
        });
        outcome.map_err(|payload| if payload.is::<Cancellation>() { Error::Cancelled } else { resume_unwind(payload) })
    }

    fn start_threads(&self) -> Option<ThreadPool> {
        let state = self.state.clone();
        let builder = ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        builder.start_handler(move |_| CURRENT.set(Some(state.clone()))).build().ok()
    }
}

/// Stops here if the work was cancelled. Nothing that outlives the work may be half changed at this point.
pub fn checkpoint() {
    let is_cancelled = CURRENT.with_borrow(|state| state.as_ref().is_some_and(|own| own.is_cancelled.load(Relaxed)));
    // A writer that is dropped on the way out comes here again, and a second unwinding would abort.
    if is_cancelled && cfg!(panic = "unwind") && !std::thread::panicking() {
        resume_unwind(Box::new(Cancellation));
    }
}

/// Says what the work does from here on.
pub fn stage(name: &'static str) {
    counted_stage(name, 0);
}

/// As [`stage`], for one that calls [`step`] this many times.
pub fn counted_stage(name: &'static str, steps: usize) {
    checkpoint();
    CURRENT.with_borrow(|state| {
        if let Some(state) = state {
            *state.stage() = (name, steps);
            state.steps_done.store(0, Relaxed);
        }
    });
}

/// Counts a step of the stage as done.
pub fn step() {
    checkpoint();
    CURRENT.with_borrow(|state| state.iter().for_each(|own| _ = own.steps_done.fetch_add(1, Relaxed)));
}

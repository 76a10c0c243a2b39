//! A background thread on which the newest request wins.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bsurf::{Control, Progress};
use egui::Context;

/// A job that has been overtaken may go on for this long, so that a drag shows its steps.
const PATIENCE: Duration = Duration::from_millis(400);
/// How often the window looks at work that goes on.
const GLANCE: Duration = Duration::from_millis(150);

pub struct Worker<Job, Output> {
    context: Context,
    jobs: Sender<(u64, Job)>,
    outputs: Receiver<(u64, Result<Output, String>)>,
    shared: Arc<Mutex<Shared>>,
    /// The number of the last job submitted, counting from one.
    pub submitted: u64,
    finished: u64,
}

struct Shared {
    control: Control,
    /// The number of the job that runs, and since when.
    running: Option<(u64, Instant)>,
    /// Jobs up to this one are not wanted.
    cancelled: u64,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<Job: Send + 'static, Output: Send + 'static> Worker<Job, Output> {
    /// The thread ends when the worker is dropped.
    pub fn new(context: &Context, work: impl FnMut(Job) -> Result<Output, String> + Send + 'static) -> Self {
        Self::with_threads(context, rayon::current_num_threads(), work)
    }

    /// One that uses half of the threads, so that it cannot hold up the tracing of a drag.
    pub fn aside(context: &Context, work: impl FnMut(Job) -> Result<Output, String> + Send + 'static) -> Self {
        Self::with_threads(context, rayon::current_num_threads().div_ceil(2), work)
    }

    fn with_threads(
        context: &Context,
        threads: usize,
        mut work: impl FnMut(Job) -> Result<Output, String> + Send + 'static,
    ) -> Self {
        let ((jobs, inbox), (outbox, outputs)) = (channel::<(u64, Job)>(), channel());
        let shared =
            Arc::new(Mutex::new(Shared { control: Control::with_threads(threads), running: None, cancelled: 0 }));
        let (own, window) = (shared.clone(), context.clone());
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (number, job) = inbox.try_iter().last().unwrap_or(first);
                let Some(control) = lock(&own).start(number, threads) else { continue };
                // A bug in one job must not cost the user their drawing.
                let output = catch_unwind(AssertUnwindSafe(|| control.run(|| work(job))))
                    .unwrap_or_else(|_| Ok(Err("an internal error stopped this step".into())));
                lock(&own).running = None;
                if let Ok(output) = output {
                    _ = outbox.send((number, output));
                    window.request_repaint();
                }
            }
        });
        Self { context: context.clone(), jobs, outputs, shared, submitted: 0, finished: 0 }
    }

    pub fn submit(&mut self, job: Job) {
        self.submitted += 1;
        self.jobs.send((self.submitted, job)).expect("the thread lives as long as the worker");
        self.context.request_repaint_after(GLANCE);
    }

    /// Stops its work, and drops whatever that gave.
    pub fn cancel(&mut self) {
        self.finished = self.submitted;
        let mut shared = lock(&self.shared);
        shared.cancelled = self.submitted;
        if shared.running.is_some() {
            shared.control.cancel();
        }
    }

    /// The next finished job's number and output.
    pub fn poll(&mut self) -> Option<(u64, Result<Output, String>)> {
        let shared = lock(&self.shared);
        if let Some((number, since)) = shared.running {
            self.context.request_repaint_after(GLANCE);
            if number < self.submitted && since.elapsed() > PATIENCE {
                shared.control.cancel();
            }
        }
        self.outputs.try_iter().find(|output| output.0 > shared.cancelled).inspect(|output| self.finished = output.0)
    }

    pub fn is_busy(&self) -> bool {
        self.finished < self.submitted
    }

    /// What it is doing, if that has taken long enough to be worth telling.
    pub fn progress(&self) -> Option<Progress> {
        let shared = lock(&self.shared);
        shared
            .running
            .filter(|(_, since)| self.is_busy() && since.elapsed() > GLANCE)
            .map(|_| shared.control.progress())
    }
}

impl Shared {
    fn start(&mut self, number: u64, threads: usize) -> Option<Control> {
        if self.control.is_cancelled() {
            self.control = Control::with_threads(threads);
        }
        self.running = (number > self.cancelled).then(|| (number, Instant::now()));
        self.running.map(|_| self.control.clone())
    }
}

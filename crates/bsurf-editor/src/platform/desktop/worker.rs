//! A background thread on which the newest request wins.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};

use egui::Context;

pub struct Worker<Job, Output> {
    jobs: Sender<(u64, Job)>,
    outputs: Receiver<(u64, Result<Output, String>)>,
    /// The number of the last job submitted, counting from one.
    pub submitted: u64,
    finished: u64,
}

impl<Job: Send + 'static, Output: Send + 'static> Worker<Job, Output> {
    /// The thread ends when the worker is dropped.
    pub fn new(context: &Context, mut work: impl FnMut(Job) -> Result<Output, String> + Send + 'static) -> Self {
        let ((jobs, inbox), (outbox, outputs), context) = (channel::<(u64, Job)>(), channel(), context.clone());
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (number, job) = inbox.try_iter().last().unwrap_or(first);
                // A bug in one job must not cost the user their drawing.
                let output = catch_unwind(AssertUnwindSafe(|| work(job)))
                    .unwrap_or_else(|_| Err("an internal error stopped this step".into()));
                _ = outbox.send((number, output));
                context.request_repaint();
            }
        });
        Self { jobs, outputs, submitted: 0, finished: 0 }
    }

    pub fn submit(&mut self, job: Job) {
        self.submitted += 1;
        self.jobs.send((self.submitted, job)).expect("the thread lives as long as the worker");
    }

    /// The next finished job's number and output.
    pub fn poll(&mut self) -> Option<(u64, Result<Output, String>)> {
        self.outputs.try_recv().ok().inspect(|output| self.finished = output.0)
    }

    pub fn is_busy(&self) -> bool {
        self.finished < self.submitted
    }
}

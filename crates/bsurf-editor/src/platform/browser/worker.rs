//! Work on which the newest request wins. With no threads, it is done when its result is asked for.

use egui::Context;

pub struct Worker<Job, Output> {
    context: Context,
    work: Box<dyn FnMut(Job) -> Result<Output, String>>,
    job: Option<Job>,
    /// The number of the last job submitted, counting from one.
    pub submitted: u64,
}

impl<Job, Output> Worker<Job, Output> {
    pub fn new(context: &Context, work: impl FnMut(Job) -> Result<Output, String> + 'static) -> Self {
        Self { context: context.clone(), work: Box::new(work), job: None, submitted: 0 }
    }

    pub fn aside(context: &Context, work: impl FnMut(Job) -> Result<Output, String> + 'static) -> Self {
        Self::new(context, work)
    }

    pub fn cancel(&mut self) {
        self.job = None;
    }

    /// The page shows it, as no frame is drawn during work.
    pub fn progress(&self) -> Option<bsurf::Progress> {
        None
    }

    pub fn submit(&mut self, job: Job) {
        self.submitted += 1;
        self.job = Some(job);
        self.context.request_repaint();
    }

    /// The next finished job's number and output.
    pub fn poll(&mut self) -> Option<(u64, Result<Output, String>)> {
        let output = (self.work)(self.job.take()?);
        self.context.request_repaint();
        Some((self.submitted, output))
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }
}

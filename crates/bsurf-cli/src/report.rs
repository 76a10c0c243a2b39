//! What a command tells of its work: on the terminal as it goes, or as JSON at the end.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use bsurf::{Control, Progress, Warning};
use bsurf_io::Written;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};

/// More messages of one kind than this are only counted.
const MOST_MESSAGES: usize = 20;
const BAR_STEPS: u64 = 100;

pub struct Report {
    is_json: bool,
    is_strict: bool,
    /// Only a terminal sees it.
    bar: ProgressBar,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
    figures: Map<String, Value>,
}

impl Report {
    pub fn new(is_json: bool, is_strict: bool) -> Self {
        let bar = ProgressBar::new(BAR_STEPS);
        Self { is_json, is_strict, bar, warnings: Vec::new(), files: Vec::new(), figures: Map::new() }
    }

    /// Runs a job on this many threads, or for zero on one for each core.
    pub fn showing_progress(&mut self, threads: usize, job: impl FnOnce(&mut Self) -> Result<()> + Send) -> Result<()> {
        let (control, bar) = (Control::with_threads(threads), self.bar.clone());
        let [spinning, counting] = ["{spinner} {msg}", "{spinner} {msg} {wide_bar} {percent}%"]
            .map(|template| ProgressStyle::with_template(template).expect("the template is valid"));
        bar.set_style(spinning.clone());
        let show = || {
            let Progress { stage, share, .. } = control.progress();
            bar.set_style(if share.is_some() { counting.clone() } else { spinning.clone() });
            bar.set_position((share.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
            bar.set_message(stage);
            bar.tick();
        };
        control.run_watched(|| job(self), show)?
    }

    /// Prints a line of the result, unless that is to be JSON.
    pub fn print(&self, line: impl Display) -> Result<()> {
        if self.is_json { Ok(()) } else { self.bar.suspend(|| print(line)) }
    }

    pub fn note(&self, line: impl Display) {
        // With standard error closed there is nowhere left to complain.
        self.bar.suspend(|| _ = writeln!(std::io::stderr(), "{line}"));
    }

    fn list(&self, label: &str, messages: &[impl Display]) {
        messages.iter().take(MOST_MESSAGES).for_each(|message| self.note(format_args!("{label}: {message}")));
        if messages.len() > MOST_MESSAGES {
            self.note(format_args!("{label}: and {} more", messages.len() - MOST_MESSAGES));
        }
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        let first = self.warnings.len();
        self.warnings.extend(warnings);
        self.list("warning", &self.warnings[first..]);
    }

    /// Adds the members of an object to the JSON.
    pub fn figures(&mut self, figures: Value) {
        if let Value::Object(members) = figures {
            self.figures.extend(members);
        }
    }

    /// Writes files, unless there was a warning and none is allowed.
    pub fn write(&mut self, write: impl FnOnce() -> bsurf_io::Result<Written>) -> Result<Written> {
        self.check_strictly(", so nothing was written")?;
        let written = write()?;
        self.files.extend(written.files.iter().cloned());
        self.warn(written.typed_warnings.iter().cloned());
        Ok(written)
    }

    pub fn write_one(&mut self, path: &Path, write: impl FnOnce() -> bsurf_io::Result<()>) -> Result<()> {
        let mut written = Written::default();
        written.files.push(path.into());
        self.write(|| write().map(|()| written)).map(drop)
    }

    /// Lists the curves that failed, and fails if there are any.
    pub fn failed_curves(&self, failures: impl IntoIterator<Item = String>, written: &Path) -> Result<()> {
        let failures: Vec<String> = failures.into_iter().collect();
        self.list("error", &failures);
        match failures.len() {
            0 => Ok(()),
            count => bail!("{count} of the curves could not be drawn; the others are in {}", written.display()),
        }
    }

    fn check_strictly(&self, consequence: &str) -> Result<()> {
        ensure!(!self.is_strict || self.warnings.is_empty(), "--strict allows no warning{consequence}");
        Ok(())
    }

    pub fn finish(mut self, outcome: Result<()>) -> ExitCode {
        self.bar.finish_and_clear();
        let mut error = outcome.and_then(|()| self.check_strictly("")).err();
        if self.is_json {
            let files: Vec<_> = self.files.iter().map(|file| file.to_string_lossy()).collect();
            let warnings: Vec<Value> = self.warnings.iter().map(as_json).collect();
            let message = error.as_ref().map(|error| format!("{error:#}"));
            self.figures(json!({ "files": files, "warnings": warnings, "error": message }));
            error = error.or(print(format_args!("{:#}", Value::from(std::mem::take(&mut self.figures)))).err());
        }
        let Some(error) = error else { return ExitCode::SUCCESS };
        if let Some(usage) = error.downcast_ref::<clap::Error>() {
            usage.exit()
        }
        self.note(format_args!("error: {error:#}"));
        ExitCode::FAILURE
    }
}

fn as_json(Warning { code, message, shape, place, .. }: &Warning) -> Value {
    json!({
        "code": code.name(),
        "severity": code.severity().to_string(),
        "message": message,
        "shape": shape,
        "place": place.map(|own| own.to_array()),
    })
}

/// A reader that has gone away, as `head` does, is no error.
fn print(line: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

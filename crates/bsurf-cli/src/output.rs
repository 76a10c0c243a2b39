//! Talking to the terminal, and writing results.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use bsurf::{SplineRef, Traced};
use bsurf_io::{Content, Model};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::flags::ExportFlags;

/// More messages of one kind than this are only counted.
const MOST_MESSAGES: usize = 20;

/// Prints a line of the result. A reader that has gone away, as `head` does, is no error.
pub fn print(line: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn note(line: impl Display) {
    // With standard error closed there is nowhere left to complain.
    _ = writeln!(std::io::stderr(), "{line}");
}

fn list(label: &str, messages: impl IntoIterator<Item = String>) -> usize {
    let messages: Vec<String> = messages.into_iter().collect();
    messages.iter().take(MOST_MESSAGES).for_each(|message| note(format_args!("{label}: {message}")));
    if messages.len() > MOST_MESSAGES {
        note(format_args!("{label}: and {} more", messages.len() - MOST_MESSAGES));
    }
    messages.len()
}

pub fn warn(warnings: impl IntoIterator<Item = String>) {
    list("warning", warnings);
}

/// Lists the curves that failed, and fails if there are any.
pub fn report_failures(failures: impl IntoIterator<Item = String>, written: &Path) -> Result<()> {
    match list("error", failures) {
        0 => Ok(()),
        count => bail!("{count} of the curves could not be drawn; the others are in {}", written.display()),
    }
}

/// A bar that only a terminal sees.
pub fn progress(label: &'static str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {eta}").expect("the template is valid");
    ProgressBar::new(steps as u64).with_style(style).with_message(label).with_finish(ProgressFinish::AndClear)
}

/// Shows a spinner on a terminal during work that has no steps to count.
pub fn while_showing<T>(label: &'static str, work: impl FnOnce() -> T) -> T {
    let spinner = ProgressBar::new_spinner().with_message(label).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    work()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Refuses to write over an input.
pub fn spare(input: &Path, output: &Path) -> Result<()> {
    let is_same = matches!((input.canonicalize(), output.canonicalize()), (Ok(a), Ok(b)) if a == b);
    ensure!(!is_same, "{}: this is an input; choose another name for the output", output.display());
    Ok(())
}

/// Saves or exports a drawing.
pub fn write_drawing(model: &Model, traced: &Traced, flags: &ExportFlags) -> Result<()> {
    warn(traced.warnings().cloned());
    if has_extension(&flags.output, "bsurf") {
        let restyled = flags.options().restyled(traced.source())?;
        flags.save(model, restyled.as_ref().unwrap_or(traced.source()))?;
    } else {
        warn(while_showing("Writing", || {
            bsurf_io::export(&flags.output, model, Content::Drawing(traced), &flags.options())
        })?);
    }
    let failures =
        traced.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden).flat_map(|(index, shape)| {
            let first_error = move |spline| {
                traced.segments(SplineRef { shape: index, spline }).find_map(|segment| segment.as_ref().err())
            };
            (0..shape.splines.len()).filter_map(first_error).map(|error| format!("{:?}: {error}", shape.name))
        });
    report_failures(failures, &flags.output)
}

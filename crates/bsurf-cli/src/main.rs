//! The `bsurf` command.

mod bake;
mod bench;
mod derive;
mod edit;
mod export;
mod flags;
mod info;
mod make;
mod measure;
mod report;
mod role;
mod symmetry;
mod text;
mod trace;
mod view;
mod wrap;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use report::Report;

/// The status by which shells know that a command was stopped.
const INTERRUPTED: i32 = 130;

/// Vector graphics drawn directly on 3D surfaces
#[derive(Parser)]
#[command(name = "bsurf", version, after_help = "Exit status: 0 done, 1 failed in whole or in part, 2 wrong usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the files, figures and warnings as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Fail on any warning. If it comes before the writing, nothing is written
    #[arg(long, global = true)]
    strict: bool,
}

#[derive(Subcommand)]
enum Command {
    Info(info::Info),
    View(view::View),
    Trace(trace::Trace),
    Wrap(Box<wrap::Wrap>),
    Retype(text::Retype),
    Fonts(text::Fonts),
    Export(export::Export),
    Bake(bake::Bake),
    Offset(derive::Offset),
    Combine(derive::Combine),
    Hatch(derive::Hatch),
    Symmetry(symmetry::Symmetry),
    Flatten(measure::Flatten),
    Distance(measure::Distance),
    Make(make::Make),
    Cut(make::Cut),
    Emboss(make::Emboss),
    Edit(edit::Edit),
    Bench(bench::Bench),
    /// Print a script that completes bsurf's arguments in a shell
    #[command(after_help = "Example:\n  bsurf completions bash > ~/.local/share/bash-completion/completions/bsurf")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let mut report = Report::new(cli.json, cli.strict);
    let outcome = run(cli, &mut report);
    report.finish(outcome)
}

fn run(cli: Cli, report: &mut Report) -> anyhow::Result<()> {
    // This is refused where a signal is being ignored, as under `nohup`, and that is to stay so.
    _ = ctrlc::try_set_handler(|| bsurf_io::exit_cleanly(INTERRUPTED));
    let threads = cli.threads.map_or(0, usize::from);
    if let Command::Edit(_) = cli.command {
        // A window needs the main thread.
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        return cli.command.run(report);
    }
    report.showing_progress(threads, |report| cli.command.run(report))
}

impl Command {
    fn run(self, report: &mut Report) -> anyhow::Result<()> {
        match self {
            Self::Info(command) => command.run(report),
            Self::View(command) => command.run(report),
            Self::Trace(command) => command.run(report),
            Self::Wrap(command) => command.run(report),
            Self::Retype(command) => command.run(report),
            Self::Fonts(command) => command.run(report),
            Self::Export(command) => command.run(report),
            Self::Bake(command) => command.run(report),
            Self::Offset(command) => command.run(report),
            Self::Combine(command) => command.run(report),
            Self::Hatch(command) => command.run(report),
            Self::Symmetry(command) => command.run(report),
            Self::Flatten(command) => command.run(report),
            Self::Distance(command) => command.run(report),
            Self::Make(command) => command.run(report),
            Self::Cut(command) => command.run(report),
            Self::Emboss(command) => command.run(report),
            Self::Bench(command) => command.run(report),
            Self::Edit(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "bsurf", &mut script);
                report.print(String::from_utf8_lossy(&script))
            }
        }
    }
}

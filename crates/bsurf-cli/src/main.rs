//! The `bsurf` command.

mod bake;
mod bench;
mod cut;
mod derive;
mod edit;
mod emboss;
mod export;
mod flags;
mod info;
mod measure;
mod output;
mod symmetry;
mod text;
mod trace;
mod wrap;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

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
}

#[derive(Subcommand)]
enum Command {
    Info(info::Info),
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
    Cut(cut::Cut),
    Emboss(emboss::Emboss),
    Edit(edit::Edit),
    Bench(bench::Bench),
    /// Print a script that completes bsurf's arguments in a shell
    #[command(after_help = "Example:\n  bsurf completions bash > ~/.local/share/bash-completion/completions/bsurf")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> anyhow::Result<()> {
    // This is refused where a signal is being ignored, as under `nohup`, and that is to stay so.
    _ = ctrlc::try_set_handler(|| bsurf_io::exit_cleanly(INTERRUPTED));
    rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).build_global()?;
    match cli.command {
        Command::Info(command) => command.run(),
        Command::Trace(command) => command.run(),
        Command::Wrap(command) => command.run(),
        Command::Retype(command) => command.run(),
        Command::Fonts(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Bake(command) => command.run(),
        Command::Offset(command) => command.run(),
        Command::Combine(command) => command.run(),
        Command::Hatch(command) => command.run(),
        Command::Symmetry(command) => command.run(),
        Command::Flatten(command) => command.run(),
        Command::Distance(command) => command.run(),
        Command::Cut(command) => command.run(),
        Command::Emboss(command) => command.run(),
        Command::Edit(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "bsurf", &mut script);
            output::print(String::from_utf8_lossy(&script))
        }
    }
}

//! `bsurf export`

use crate::flags::{DrawingInput, ExportFlags};
use crate::report::Report;

/// Write a drawing in another format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf export hello.bsurf --spacing 0.5 -o toolpath.csv")]
pub struct Export {
    #[command(flatten)]
    drawing: DrawingInput,
    #[command(flatten)]
    export: ExportFlags,
}

impl Export {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, drawing) = self.drawing.read(report)?;
        self.export.write(&model, &drawing, report)
    }
}

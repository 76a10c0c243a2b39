//! `bsurf export`

use crate::flags::{DrawingInput, ExportFlags};
use crate::output::write_drawing;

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
    pub fn run(self) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open()?;
        write_drawing(&model, &traced, &self.export)
    }
}

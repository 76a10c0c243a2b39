//! `bsurf bake`

use std::path::PathBuf;

use bsurf_io::{BAKE_EXTENSIONS, Baking};

use crate::flags::{DrawingInput, output_in, pixels};
use crate::report::Report;

/// Paint a drawing into its model's texture
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  bsurf bake logo.bsurf -o painted.glb\n  bsurf bake logo.bsurf --layer -o layer.png"
)]
pub struct Bake {
    /// png for the texture, or glb, obj, 3mf or ply for the model with it
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[BAKE_EXTENSIONS]))]
    output: PathBuf,
    /// Write the drawing alone, as a transparent layer to go over the texture
    #[arg(long)]
    layer: bool,
    /// The texture's size [default: its own, or 2048 if that is under 512]
    #[arg(long, value_name = "WxH", value_parser = pixels)]
    pixels: Option<[u32; 2]>,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Bake {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open(report)?;
        let mut options = Baking::default();
        options.layer = self.layer;
        options.pixels = self.pixels;
        let written = report.write(|| bsurf_io::bake(&self.output, &model, &traced, options))?;
        if written.files.len() > 1 {
            report.note(format_args!(
                "the drawing lies on {} textures, which went to numbered files",
                written.files.len()
            ));
        }
        Ok(())
    }
}

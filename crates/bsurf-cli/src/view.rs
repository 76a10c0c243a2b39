//! `bsurf view`

use std::path::PathBuf;

use bsurf::Traced;
use serde_json::json;

use crate::flags::{OpenFlags, output_in, pixels};
use crate::report::Report;

/// Picture a mesh or a drawing from six sides, with coordinates for --at
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf view samples/vase.stl -o sides.png")]
pub struct View {
    /// A mesh, or a .bsurf drawing
    #[arg(value_name = "MESH|DRAWING")]
    input: PathBuf,
    /// The png file to write
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[&["png"]]))]
    output: PathBuf,
    /// The whole picture's size [default: 1920x1280]
    #[arg(long, value_name = "WxH", value_parser = pixels)]
    pixels: Option<[u32; 2]>,
    #[command(flatten)]
    open: OpenFlags,
}

impl View {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, drawing) = self.open.read_or_start(&self.input, report)?;
        let traced = Traced::new(model.surface(), &drawing);
        let mut options = bsurf_io::job::View::default();
        options.pixels = self.pixels;
        report.figures(json!({ "bounds": model.surface().bounds().map(|corner| corner.to_array()) }));
        report.write(|| options.run(&self.output, &model, &traced)).map(drop)
    }
}

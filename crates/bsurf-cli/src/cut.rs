//! `bsurf cut`

use std::path::PathBuf;

use anyhow::Context;
use bsurf::{Cutting, DVec3};
use bsurf_io::MESH_OUTPUT_EXTENSIONS;

use crate::flags::{DrawingInput, finite, output_in, snapped, vector};
use crate::output::{print, warn, while_showing};

/// Cut a mesh into pieces along a drawing's curves
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf cut hello.bsurf -o pieces.obj")]
pub struct Cut {
    /// obj, 3mf or glb for one file with an object for each piece; stl or ply for numbered files
    #[arg(short, long, value_name = "MESH_OUT", value_parser = output_in(&[MESH_OUTPUT_EXTENSIONS]))]
    output: PathBuf,
    /// Keep only the piece that this point is on. Give it as often as needed
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    keep: Vec<DVec3>,
    /// Close the pieces on both sides of each loop with one smooth cap
    #[arg(long, conflicts_with = "thicken")]
    cap: bool,
    /// Make each piece a shell this thick, outwards if it is positive
    #[arg(long, value_name = "T", value_parser = finite, allow_hyphen_values = true)]
    thicken: Option<f64>,
    /// Ignore the options that the drawing stores, as giving any of those above also does
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Cut {
    pub fn run(self) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open()?;
        let mut options = Cutting::default();
        options.keep = snapped(&model, &self.keep, "--keep")?;
        options.cap = self.cap;
        options.thicken = self.thicken;
        if !self.plain && options == Cutting::default() {
            options = traced.source().making.cutting(model.surface())?;
        }
        warn(traced.warnings().cloned());
        let bsurf::Cut { pieces, warnings, .. } =
            while_showing("Cutting", || traced.cut_with(model.surface(), &options))
                .with_context(|| self.drawing.path.display().to_string())?;
        warn(warnings);
        let written = while_showing("Writing", || bsurf_io::write_pieces(&self.output, &model, &pieces))?;
        warn(written.warnings);
        for (index, piece) in pieces.iter().enumerate() {
            let file = written.files.get(index).unwrap_or(&self.output).display();
            print(format_args!(
                "piece {}: area {}, {} triangles, in {file}",
                index + 1,
                piece.mesh.area() as f32,
                piece.mesh.triangles.len()
            ))?;
        }
        Ok(())
    }
}

//! `bsurf cut`

use std::path::PathBuf;

use anyhow::Context;
use bsurf_io::MESH_OUTPUT_EXTENSIONS;

use crate::flags::{DrawingInput, output_in};
use crate::output::{print, while_showing};

/// Cut a mesh into pieces along a drawing's curves
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf cut hello.bsurf -o pieces.obj")]
pub struct Cut {
    /// obj, 3mf or glb for one file with an object for each piece; stl or ply for numbered files
    #[arg(short, long, value_name = "MESH_OUT", value_parser = output_in(&[MESH_OUTPUT_EXTENSIONS]))]
    output: PathBuf,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Cut {
    pub fn run(self) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open()?;
        let pieces = while_showing("Cutting", || traced.cut(model.surface()))
            .with_context(|| self.drawing.path.display().to_string())?;
        let files = while_showing("Writing", || bsurf_io::write_meshes(&self.output, &model, &pieces))?;
        for (index, piece) in pieces.iter().enumerate() {
            let file = files.get(index).unwrap_or(&self.output).display();
            print(format_args!(
                "piece {}: area {}, {} triangles, in {file}",
                index + 1,
                piece.area() as f32,
                piece.triangles.len()
            ))?;
        }
        Ok(())
    }
}

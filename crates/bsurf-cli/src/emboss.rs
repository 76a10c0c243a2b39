//! `bsurf emboss`

use std::path::PathBuf;

use anyhow::Context;
use bsurf::Traced;
use bsurf_io::{Content, MESH_OUTPUT_EXTENSIONS};

use crate::flags::{DrawingInput, PictureFlags, ReliefFlags, output_in};
use crate::output::{has_extension, warn, while_showing};

/// Raise or engrave a drawing's shapes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf emboss hello.bsurf --height -1 -o engraved.stl")]
pub struct Emboss {
    #[command(flatten)]
    relief: ReliefFlags,
    /// The file to write: stl, 3mf, obj, ply or glb, or png for a picture of the result
    #[arg(short, long, value_name = "MESH_OUT", value_parser = output_in(&[MESH_OUTPUT_EXTENSIONS, &["png"]]))]
    output: PathBuf,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Emboss {
    pub fn run(self) -> anyhow::Result<()> {
        let (model, mut drawing) = self.drawing.read()?;
        let Some(height) = self.relief.height.or(drawing.height) else {
            let message = format!("{} stores no height, so give --height\n", self.drawing.path.display());
            clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
        };
        self.relief.apply(&mut drawing)?;
        let traced = while_showing("Tracing", || Traced::new(model.surface(), &drawing));
        let embossed = while_showing("Embossing", || traced.emboss(model.surface(), height))
            .with_context(|| self.drawing.path.display().to_string())?;
        warn(embossed.warnings);
        warn(
            (!model.surface().report().is_watertight())
                .then(|| "the mesh is not watertight, so the result is not either".into()),
        );
        Ok(while_showing("Writing", || {
            if has_extension(&self.output, "png") {
                bsurf_io::write_mesh_picture(
                    &self.output,
                    &model,
                    Content::Drawing(&traced),
                    &embossed.mesh,
                    &self.picture.options(),
                )
            } else {
                bsurf_io::write_meshes(&self.output, &model, &[embossed.mesh]).map(drop)
            }
        })?)
    }
}

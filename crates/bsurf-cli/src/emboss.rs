//! `bsurf emboss`

use std::path::PathBuf;

use anyhow::Context;
use bsurf::{Drawing, Traced};
use bsurf_io::{Content, MESH_OUTPUT_EXTENSIONS, Printing, Slicer};

use crate::flags::{DrawingInput, PictureFlags, ReliefFlags, output_in, positive};
use crate::output::{has_extension, note, warn, while_showing};

/// Raise or engrave a drawing's shapes, or cut them through a wall
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf emboss hello.bsurf --height -1 -o engraved.stl\n  \
                        bsurf emboss flower.bsurf --height -1 --parts -o inlaid.3mf")]
pub struct Emboss {
    #[command(flatten)]
    relief: ReliefFlags,
    /// Instead of a height: cut through the nearest wall, and no other
    #[arg(long, conflicts_with_all = ["height", "bevel", "round", "draft", "smooth_top"])]
    through: bool,
    /// With --through: hold each island by two ties of this width
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true, requires = "through")]
    bridges: Option<f64>,
    /// Chamfer the top edge at 45° by this much
    #[arg(long, value_name = "B", value_parser = positive, allow_hyphen_values = true)]
    bevel: Option<f64>,
    /// Round the top edge by this radius
    #[arg(long, value_name = "R", value_parser = positive, allow_hyphen_values = true, conflicts_with_all = ["bevel", "draft"])]
    round: Option<f64>,
    /// Lean the walls inwards by this angle
    #[arg(long, value_name = "DEGREES", value_parser = positive, allow_hyphen_values = true, conflicts_with = "bevel")]
    draft: Option<f64>,
    /// Keep tops even over ribs, knurl or noise
    #[arg(long)]
    smooth_top: bool,
    /// Write the body and a solid for each colour: raised, or for a negative height flush inlays
    #[arg(long)]
    parts: bool,
    /// Narrow inlays by this on every side, to print them apart
    #[arg(long, value_name = "C", value_parser = positive, allow_hyphen_values = true, requires = "parts")]
    clearance: Option<f64>,
    /// Ignore the options that the drawing stores, as giving any of those above also does
    #[arg(long)]
    plain: bool,
    /// Warn of lines and gaps that are narrower than this
    #[arg(long, value_name = "D", value_parser = positive, allow_hyphen_values = true)]
    nozzle: Option<f64>,
    /// 3MF: merge colours down to this many filaments, with the body's [default: 15]
    #[arg(long, value_name = "N")]
    filaments: Option<usize>,
    /// 3MF: the slicer that its parts and paint are for [default: the project's own, or else prusa]
    #[arg(long, value_name = "prusa|bambu|orca")]
    slicer: Option<Slicer>,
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
        let mut options = self.options(&drawing);
        options.nozzle = self.nozzle.unwrap_or(if self.plain { 0.0 } else { drawing.making.nozzle });
        options.up = Some(model.up());
        self.relief.apply(&mut drawing)?;
        let traced = while_showing("Tracing", || Traced::new(model.surface(), &drawing));
        let embossed = while_showing("Embossing", || traced.emboss_with(model.surface(), &options))
            .with_context(|| self.drawing.path.display().to_string())?;
        warn(traced.warnings().chain(&embossed.warnings).cloned());
        if !model.surface().report().is_watertight() {
            warn(["the mesh is not watertight, so the result is not either".into()]);
        }
        if has_extension(&self.output, "png") {
            let (content, picture) = (Content::Drawing(&traced), self.picture.options());
            return Ok(bsurf_io::write_embossed_picture(&self.output, &model, content, &embossed, &picture)?);
        }
        let mut printing = Printing::of(&drawing.making)?;
        printing.filaments = self.filaments.or(printing.filaments);
        printing.slicer = self.slicer.or(printing.slicer);
        let written = while_showing("Writing", || bsurf_io::write_embossed(&self.output, &model, &embossed, printing))?;
        for (number, color) in written.filaments {
            note(format_args!("filament {number}: {color}"));
        }
        for (file, part) in written.files.iter().skip(1).zip(&embossed.parts) {
            note(format_args!("{}: {}", file.display(), part.color));
        }
        warn(written.warnings);
        Ok(())
    }

    fn options(&self, drawing: &Drawing) -> bsurf::Emboss {
        let has_edge = self.bevel.or(self.round).or(self.draft).is_some();
        let is_given = self.plain || self.through || has_edge || self.smooth_top || self.parts;
        let mut stored = drawing.making.clone();
        stored.through &= !is_given && self.relief.height.is_none();
        let is_through = self.through || stored.through;
        let Some(height) = self.relief.height.or(drawing.height).or(is_through.then_some(0.0)) else {
            let message = format!("{} stores no height, so give --height or --through\n", self.drawing.path.display());
            clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
        };
        if !is_given {
            return stored.emboss(height);
        }
        let mut options = bsurf::Emboss::new(height);
        options.through = self.through;
        options.bevel = self.bevel.unwrap_or(0.0);
        options.round = self.round.unwrap_or(0.0);
        options.draft = self.draft.unwrap_or(0.0).to_radians();
        options.bridges = self.bridges.unwrap_or(0.0);
        options.smooth_top = self.smooth_top;
        options.parts = self.parts;
        options.clearance = self.clearance.unwrap_or(0.0);
        options
    }
}

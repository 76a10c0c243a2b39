//! `bsurf symmetry`

use bsurf::DVec3;

use crate::flags::{DrawingInput, ExportFlags, vector};
use crate::report::Report;

/// Give a drawing's shapes mirrored and turned copies, which follow when they are edited
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf symmetry hello.bsurf --about 0,-36,30 --sectors 3 -o rosette.bsurf")]
pub struct Symmetry {
    /// The centre, on the surface or in the mouth of a hole
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    about: DVec3,
    /// Mirror in the line through the centre that has this direction
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, required_unless_present = "sectors")]
    mirror: Option<DVec3>,
    /// How many times each shape stands round the centre [default: 1]
    #[arg(long, value_name = "N")]
    sectors: Option<u32>,
    #[command(flatten)]
    drawing: DrawingInput,
    #[command(flatten)]
    export: ExportFlags,
}

impl Symmetry {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let symmetry = bsurf::Symmetry::new(self.about, self.mirror, self.sectors.unwrap_or(1))?;
        let (model, mut drawing) = self.drawing.read(report)?;
        let count = drawing.shapes().len();
        for index in 0..count {
            drawing.shape_mut(index)?.symmetry = Some(symmetry);
        }
        self.export.write(&model, &drawing, report)
    }
}

//! `bsurf flatten` and `bsurf distance`

use std::path::PathBuf;

use anyhow::Context;
use bsurf::{DVec3, DistanceField, Flattening, SplineRef};
use bsurf_io::PATTERN_EXTENSIONS;
use serde_json::json;

use crate::flags::{DrawingInput, output_in, positive, snapped, vector};
use crate::report::Report;

/// Lay the areas that a drawing encloses flat, with the curves on them, at true scale
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf flatten label.bsurf -o label.svg")]
pub struct Flatten {
    /// The file to write: svg or dxf, in millimetres
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[PATTERN_EXTENSIONS]))]
    output: PathBuf,
    /// Instead, flatten the cut piece that this point is on. Give it as often as needed
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    keep: Vec<DVec3>,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Flatten {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open(report)?;
        let mut options = Flattening::default();
        options.up = Some(model.up());
        options.keep = self.keep.iter().map(|&at| snapped(&model, at, "--keep", report)).collect::<Result<_, _>>()?;
        let pattern = traced.flatten(model.surface(), &options).with_context(|| self.drawing.name())?;
        report.warn(pattern.typed_warnings.clone());
        report.write_one(&self.output, || bsurf_io::write_pattern(&self.output, &model, &pattern))?;
        let figures = |own: &bsurf::FlatPiece| json!({ "stretch": own.stretch, "worst_stretch": own.worst_stretch });
        report.figures(json!({ "pieces": pattern.pieces.iter().map(figures).collect::<Vec<_>>() }));
        for (number, piece) in (1..).zip(&pattern.pieces) {
            let [usual, worst] = [piece.stretch, piece.worst_stretch].map(|share| 100.0 * share);
            report.print(format_args!("piece {number}: stretch {usual:.2}% ({worst:.2}% at worst)"))?;
        }
        Ok(())
    }
}

/// Write each vertex's distance from a drawing's curves
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf distance hello.bsurf --signed --within 5 -o distances.csv")]
pub struct Distance {
    /// The csv file to write
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[&["csv"]]))]
    output: PathBuf,
    /// Leave out vertices that are further than this, which is quicker
    #[arg(long, value_name = "D", value_parser = positive)]
    within: Option<f64>,
    /// Make it negative inside the curves, which must be closed
    #[arg(long)]
    signed: bool,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Distance {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, traced) = self.drawing.open(report)?;
        let shapes = traced.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden);
        let splines =
            shapes.flat_map(|(shape, own)| (0..own.splines.len()).map(move |spline| SplineRef { shape, spline }));
        let limit = self.within.unwrap_or(f64::INFINITY);
        let measure = || {
            let paths: Vec<_> = splines.map(|at| traced.path(at)).collect::<bsurf::Result<_>>()?;
            match self.signed {
                true => DistanceField::signed(model.surface(), &paths, limit),
                false => DistanceField::new(model.surface(), &paths, &[], limit),
            }
        };
        let field = measure().with_context(|| self.drawing.name())?;
        report.write_one(&self.output, || bsurf_io::write_distances(&self.output, &model, &field))
    }
}

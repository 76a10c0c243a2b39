//! `bsurf flatten` and `bsurf distance`

use std::path::PathBuf;

use anyhow::Context;
use bsurf::{DVec3, DistanceField, Flattening, SplineRef, Traced};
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
    /// Instead, flatten the cut piece that this point is on. Give it as often as needed. DRAWING may then be a mesh
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    keep: Vec<DVec3>,
    /// Slit a band here [default: where the ends of its art meet]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    slit_at: Option<DVec3>,
    /// Give a band a tab this wide beyond its slit, for glue
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true)]
    overlap: Option<f64>,
    /// Keep fills, strokes and colours, as a label to print
    #[arg(long, conflicts_with = "stencil")]
    fills: bool,
    /// Cut the art out of a sheet: the bottom shape if that is behind all the rest, or else a frame
    #[arg(long)]
    stencil: bool,
    /// The width of the ties that hold a stencil's islands [default: two fifths of its strokes' width]
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true, requires = "stencil")]
    bridges: Option<f64>,
    #[command(flatten)]
    drawing: DrawingInput,
}

impl Flatten {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let (model, drawing) = match self.keep.is_empty() {
            true => self.drawing.read(report)?,
            false => self.drawing.flags.read_or_start(&self.drawing.path, report)?,
        };
        let traced = Traced::new(model.surface(), &drawing);
        let mut options = Flattening::default();
        options.slit_at = self.slit_at.map(|at| snapped(&model, at, "--slit-at", report)).transpose()?;
        options.overlap = self.overlap.unwrap_or(0.0);
        options.fills = self.fills;
        options.stencil = self.stencil;
        options.bridges = self.bridges;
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
                true => traced.signed_distance(model.surface(), limit),
                false => DistanceField::new(model.surface(), &paths, &[], limit),
            }
        };
        let field = measure().with_context(|| self.drawing.name())?;
        report.write_one(&self.output, || bsurf_io::write_distances(&self.output, &model, &field))
    }
}

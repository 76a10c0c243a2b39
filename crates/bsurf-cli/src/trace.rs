//! `bsurf trace`

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use bsurf::{Drawing, Shape, Stroke, Style};
use bsurf_io::display::PALETTE;
use bsurf_io::{Content, Curve, Model};
use rayon::prelude::*;

use crate::flags::{CurveFlags, ExportFlags, UnitFlag};
use crate::output::{has_extension, progress, report_failures, spare, warn, while_showing};

/// So many would make most of the road map anyway, and all threads make it sooner together.
const MANY_CURVES: usize = 16;

/// Trace curves from their control points
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf trace samples/vase.stl samples/curves.json --scheme olr -o curves.png")]
pub struct Trace {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file
    mesh: PathBuf,
    /// JSON such as {"curves": [{"control": [[x, y, z], ...]}, ...]}
    curves: PathBuf,
    /// JSON: add the milliseconds that the mesh and each curve took
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    unit: UnitFlag,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    export: ExportFlags,
}

impl Trace {
    pub fn run(self) -> Result<()> {
        let (mut drawing, output) = (Drawing::default(), &self.export.output);
        self.curve.apply(&mut drawing)?;
        spare(&self.curves, output)?;
        let started = Instant::now();
        let model = self.unit.load(|| Model::load(&self.mesh))?.with_exactness(drawing.exact);
        let mut preparing = started.elapsed();
        let list = bsurf_io::read_curves(&self.curves, &model)?;
        warn(list.warnings);
        if list.curves.len() >= MANY_CURVES {
            let started = Instant::now();
            while_showing("Preparing", || model.surface().prepare_for_paths());
            preparing += started.elapsed();
        }
        let prepare_ms = preparing.as_secs_f64() * 1e3;

        let bar = progress("Tracing", list.curves.len());
        let trace = |curve: &bsurf::Result<Curve>| {
            let started = Instant::now();
            let path = curve
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|curve| curve.trace(model.surface(), drawing.scheme, drawing.refine));
            if let Some(path) = path.as_ref().ok().filter(|_| self.timings) {
                // Positions are made when they are written, but belong to a curve's time.
                std::hint::black_box(path.positions(model.surface()));
            }
            let ms = started.elapsed().as_secs_f64() * 1e3;
            bar.inc(1);
            (path, ms)
        };
        let (mut paths, times): (Vec<_>, Vec<_>) = list.curves.par_iter().map(trace).unzip();
        drop(bar);

        if has_extension(output, "bsurf") {
            add_shapes(&model, &list.curves, &mut paths, &mut drawing, self.export.options().line_width);
            self.export.save(&model, &drawing)?;
        } else {
            let mut options = self.export.options();
            options.timings = self.timings.then_some((prepare_ms, times));
            warn(while_showing("Writing", || bsurf_io::export(output, &model, Content::Paths(&paths), &options))?);
        }
        let failure = |(index, path): (usize, &bsurf::Result<_>)| {
            Some(format!("{}: curve {index}: {}", self.curves.display(), path.as_ref().err()?))
        };
        report_failures(paths.iter().enumerate().filter_map(failure), output)
    }
}

/// Adds the curves that could be traced. One that cannot become a spline has its path replaced by the error.
fn add_shapes(
    model: &Model,
    curves: &[bsurf::Result<Curve>],
    paths: &mut [bsurf::Result<bsurf::Path>],
    drawing: &mut Drawing,
    width: Option<f64>,
) {
    let mut fitted = 0;
    for (index, (curve, path)) in curves.iter().zip(paths).enumerate() {
        let (Ok(curve), Ok(_)) = (curve, &path) else { continue };
        match curve.to_spline(model.surface(), drawing.scheme) {
            Ok((spline, was_fitted)) => {
                let stroke = Stroke::new(
                    PALETTE[index % PALETTE.len()],
                    width.unwrap_or(Stroke::default_width(model.surface())),
                );
                drawing.add_shape(Shape::new(format!("Curve {index}"), Style::new(Some(stroke), None), [spline]));
                fitted += usize::from(was_fitted);
            }
            Err(error) => *path = Err(error),
        }
    }
    warn(
        (fitted > 0)
            .then(|| format!("a drawing holds cubic splines, so other curves were fitted with those ({fitted})")),
    );
}

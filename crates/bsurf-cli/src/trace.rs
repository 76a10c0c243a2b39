//! `bsurf trace`

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use bsurf::stored::{counted_stage, step};
use bsurf::{Code, Drawing, Shape, Stroke, Style, Warning};
use bsurf_io::display::PALETTE;
use bsurf_io::{Content, Curve, Model, job};
use rayon::prelude::*;
use serde_json::json;

use crate::flags::{ExportFlags, OpenFlags, has_extension, spare};
use crate::report::Report;
use crate::role::RoleFlags;

/// So many would make most of the road map anyway, and all threads make it sooner together.
const MANY_CURVES: usize = 16;

/// Trace curves from their control points
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf trace samples/vase.stl samples/curves.json --scheme olr -o curves.png")]
pub struct Trace {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file, or a .bsurf drawing to add to
    mesh: PathBuf,
    /// JSON such as {"curves": [{"control": [[x, y, z], ...]}, ...]}
    curves: PathBuf,
    /// JSON: add the milliseconds that the mesh and each curve took
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    role: RoleFlags,
    #[command(flatten)]
    open: OpenFlags,
    #[command(flatten)]
    export: ExportFlags,
}

impl Trace {
    pub fn run(self, report: &mut Report) -> Result<()> {
        let output = &self.export.output;
        let role = self.role.role().map(bsurf::Role::validate).transpose()?;
        spare(&self.curves, output)?;
        let started = Instant::now();
        let (model, mut drawing) = self.open.read_or_start(&self.mesh, report)?;
        let mut preparing = started.elapsed();
        let list = bsurf_io::read_curves(&self.curves, &model)?;
        report.warn(list.typed_warnings);
        if list.curves.len() >= MANY_CURVES {
            let started = Instant::now();
            model.surface().prepare_for_paths();
            preparing += started.elapsed();
        }
        let prepare_ms = preparing.as_secs_f64() * 1e3;

        let spans = list.curves.iter().flatten().flat_map(|curve| curve.spans(model.surface()));
        drawing.refine.check_all(spans).with_context(|| self.curves.display().to_string())?;
        counted_stage("Tracing", list.curves.len());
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
            step();
            (path, ms)
        };
        let (mut paths, times): (Vec<_>, Vec<_>) = list.curves.par_iter().map(trace).unzip();
        let lengths: Vec<_> = paths.iter().map(|path| path.as_ref().ok().map(bsurf::Path::length)).collect();
        report.figures(json!({ "lengths": lengths }));

        if has_extension(output, "bsurf") {
            let width = self.export.options().line_width.unwrap_or(Stroke::default_width(model.surface()));
            report.warn(add_shapes(&model, &list.curves, &mut paths, &mut drawing, (width, role)));
            self.export.save(&model, &drawing, report)?;
        } else {
            let mut options = self.export.options();
            options.timings = self.timings.then_some((prepare_ms, times));
            report.write(|| job::export(output, &model, Content::Paths(&paths), &options))?;
        }
        let failure = |(index, path): (usize, &bsurf::Result<_>)| {
            Some(format!("{}: curve {index}: {}", self.curves.display(), path.as_ref().err()?))
        };
        report.failed_curves(paths.iter().enumerate().filter_map(failure), output)
    }
}

/// Adds the curves that could be traced. One that cannot become a spline has its path replaced by the error.
fn add_shapes(
    model: &Model,
    curves: &[bsurf::Result<Curve>],
    paths: &mut [bsurf::Result<bsurf::Path>],
    drawing: &mut Drawing,
    (width, role): (f64, Option<bsurf::Role>),
) -> Option<Warning> {
    let earlier = drawing.shapes().len();
    let mut fitted = 0;
    for (index, (curve, path)) in curves.iter().zip(paths).enumerate() {
        let (Ok(curve), Ok(_)) = (curve, &path) else { continue };
        match curve.to_spline(model.surface(), drawing.scheme) {
            Ok((spline, was_fitted)) => {
                let number = index + earlier;
                let stroke = Stroke::new(PALETTE[number % PALETTE.len()], width);
                let mut shape = Shape::new(format!("Curve {number}"), Style::new(Some(stroke), None), [spline]);
                shape.role = role;
                drawing.add_shape(shape);
                fitted += usize::from(was_fitted);
            }
            Err(error) => *path = Err(error),
        }
    }
    let message = format!("a drawing holds cubic splines, so other curves were fitted with those ({fitted})");
    (fitted > 0).then(|| Warning::new(Code::CurveFitted, message))
}

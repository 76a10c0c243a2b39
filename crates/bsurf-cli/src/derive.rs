//! `bsurf offset`, `bsurf combine` and `bsurf hatch`

use anyhow::{Context, bail};
use bsurf::{DVec3, Drawing, Operation, Pattern};
use bsurf_io::Model;

use crate::flags::{DrawingInput, ExportFlags, finite, positive, snapped, vector};
use crate::report::Report;

#[derive(clap::Args)]
struct Job {
    /// Work on this shape or group, by its name or its number from 0. Give it as often as needed [default: all that show]
    #[arg(long, value_name = "NAME|N")]
    shape: Vec<String>,
    #[command(flatten)]
    drawing: DrawingInput,
    #[command(flatten)]
    export: ExportFlags,
}

impl Job {
    fn shapes(&self, drawing: &Drawing) -> anyhow::Result<Vec<usize>> {
        let all = drawing.shapes().enumerate();
        if self.shape.is_empty() {
            return Ok(all.filter(|(_, shape)| !shape.hidden).map(|(index, _)| index).collect());
        }
        let mut shapes = Vec::new();
        for name in &self.shape {
            let count = shapes.len();
            let named = all.clone().filter(|(index, shape)| {
                shape.name == *name || shape.groups.contains(name) || index.to_string() == *name
            });
            shapes.extend(named.map(|(index, _)| index));
            if shapes.len() == count {
                bail!("there is no shape or group {name:?}");
            }
        }
        Ok(shapes)
    }

    fn run(
        &self,
        report: &mut Report,
        work: impl FnOnce(&Model, &mut Drawing, &[usize], &mut Report) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (model, mut drawing) = self.drawing.flags.read_or_start(&self.drawing.path, report)?;
        let file = || self.drawing.name();
        let shapes = self.shapes(&drawing).with_context(file)?;
        work(&model, &mut drawing, &shapes, report).with_context(file)?;
        self.export.write(&model, &drawing, report)
    }
}

/// Replace each shape by its offset
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf offset hello.bsurf --by 0.5 -o bold.bsurf")]
pub struct Offset {
    /// A closed shape grows by this, and an open one moves this far to its left
    #[arg(long, value_name = "D", value_parser = finite, allow_hyphen_values = true, required_unless_present = "outline")]
    by: Option<f64>,
    /// First turn strokes into filled outlines
    #[arg(long)]
    outline: bool,
    #[command(flatten)]
    job: Job,
}

impl Offset {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        self.job.run(report, |model, drawing, shapes, report| {
            let shapes = if self.outline { drawing.outline_strokes(model.surface(), shapes)? } else { shapes.to_vec() };
            if let Some(distance) = self.by {
                report.warn(drawing.offset_with_warnings(model.surface(), &shapes, distance)?);
            }
            Ok(())
        })
    }
}

/// Merge shapes into one, or cut them with each other
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf combine flower.bsurf --op union -o silhouette.bsurf")]
pub struct Combine {
    /// difference is the bottom shape less the rest
    #[arg(long, value_name = "union|difference|intersection|xor")]
    op: Operation,
    #[command(flatten)]
    job: Job,
}

impl Combine {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        self.job
            .run(report, |model, drawing, shapes, _| Ok(drawing.combine(model.surface(), shapes, self.op).map(drop)?))
    }
}

/// Cover areas with evenly spaced passes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf hatch hello.bsurf --step 0.4 -o passes.csv\n  \
                        bsurf hatch samples/vase.stl --shell 0,0,0 --step 3 -o passes.png")]
pub struct Hatch {
    /// The distance between passes; the first is half of it inside
    #[arg(long, value_name = "S", value_parser = positive, allow_hyphen_values = true)]
    step: f64,
    /// contour follows the border inwards; parallel goes to and fro
    #[arg(long, value_name = "contour|parallel", default_value_t)]
    pattern: Pattern,
    /// Turn parallel passes anticlockwise from level
    #[arg(long, value_name = "DEGREES", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    rotate: f64,
    /// Leave out a strip this wide along the border
    #[arg(long, value_name = "M", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    margin: f64,
    /// Go on over holes in the mesh that are narrower than this [default: the step]
    #[arg(long, value_name = "D", value_parser = finite, allow_hyphen_values = true)]
    pass_over: Option<f64>,
    /// Cover the whole shell that this point is on. DRAWING may then be a mesh
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, conflicts_with = "shape")]
    shell: Option<DVec3>,
    #[command(flatten)]
    job: Job,
}

impl Hatch {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        self.job.run(report, |model, drawing, shapes, report| {
            let mut hatch = bsurf::Hatch::new(self.step);
            hatch.pattern = self.pattern;
            hatch.angle = self.rotate.to_radians();
            hatch.margin = self.margin;
            hatch.pass_over = self.pass_over;
            hatch.up = model.up();
            match self.shell {
                Some(at) => drawing.hatch_shell(model.surface(), snapped(model, at, "--shell", report)?, &hatch)?,
                None => drawing.hatch(model.surface(), shapes, &hatch)?,
            };
            Ok(())
        })
    }
}

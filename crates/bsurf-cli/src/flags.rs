//! Arguments that several subcommands share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bsurf::{DVec3, Drawing, Refine, ReliefRule, Scheme, SplineRef, Traced};
use bsurf_io::job::{self, Open, Opened};
use bsurf_io::{Content, EXPORT_EXTENSIONS, ExportOptions, Model, Unit};
use clap::Args;

use crate::report::Report;

#[derive(Args)]
#[command(next_help_heading = "Curves")]
pub struct CurveFlags {
    /// The subdivision scheme: rdc (the default) or olr
    #[arg(long, value_name = "rdc|olr")]
    scheme: Option<Scheme>,
    /// Subdivide uniformly, this many times
    #[arg(long, value_name = "N", group = "refine")]
    levels: Option<u32>,
    /// Subdivide uniformly, until no geodesic segment is longer than this
    #[arg(long, value_name = "D", group = "refine", value_parser = positive, allow_hyphen_values = true)]
    max_length: Option<f64>,
    /// Subdivide where the curve turns by more than this [default: 4]
    #[arg(long, value_name = "DEGREES", group = "refine", value_parser = positive, allow_hyphen_values = true)]
    angle: Option<f64>,
    /// Make every path the shortest and every distance exact, which takes longer. A drawing stores it
    #[arg(long)]
    exact: bool,
}

impl CurveFlags {
    /// Overrides a drawing's settings with those that were given.
    pub fn apply<P>(&self, drawing: &mut Drawing<P>) -> Result<()> {
        let angle = self.angle.map(|degrees| Refine::Angle(degrees.to_radians()));
        let refine = self.levels.map(Refine::Levels).or(self.max_length.map(Refine::MaxLength)).or(angle);
        drawing.refine = refine.unwrap_or(drawing.refine).validate()?;
        drawing.scheme = self.scheme.unwrap_or(drawing.scheme);
        drawing.exact |= self.exact;
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ExportFlags {
    /// The file to write: png, json, obj, ply, vtk, csv, glb, 3mf, stl (tubes), svg (UV space) or bsurf
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[EXPORT_EXTENSIONS, &["bsurf"]]))]
    pub output: PathBuf,
    /// CSV: the greatest distance between samples [default: 1/500 of the mesh's diagonal]
    #[arg(long, value_name = "D", value_parser = positive)]
    spacing: Option<f64>,
    /// CSV: average normals and tangents over this radius
    #[arg(long, value_name = "R", value_parser = positive)]
    smooth_normals: Option<f64>,
    /// CSV: keep this far from the surface
    #[arg(long, value_name = "D", value_parser = finite, allow_hyphen_values = true)]
    stand_off: Option<f64>,
    /// The width of every line, instead of its stroke's, in the mesh's units
    #[arg(long, value_name = "W", value_parser = positive)]
    line_width: Option<f64>,
    /// 3MF: merge colours down to this many filaments, with the body's [default: as many as the slicer allows]
    #[arg(long, value_name = "N")]
    filaments: Option<usize>,
    /// 3MF: with prusa, leave out the paint for Bambu Studio and OrcaSlicer, which strict readers refuse
    #[arg(long, value_name = "prusa|bambu|orca")]
    slicer: Option<bsurf_io::Slicer>,
    /// 3MF: make the drawing this paint of a slicer's, instead of colours
    #[arg(long, value_name = "seam|no-seam|support|no-support|fuzzy")]
    paint: Option<bsurf_io::Brush>,
    /// bsurf: put the mesh into the drawing's file, so that it opens anywhere
    #[arg(long)]
    with_mesh: bool,
    /// Leave fills out
    #[arg(long)]
    no_fill: bool,
    #[command(flatten)]
    picture: PictureFlags,
}

impl ExportFlags {
    pub fn save(&self, model: &Model, drawing: &Drawing, report: &mut Report) -> Result<()> {
        let save = if self.with_mesh { bsurf_io::save_drawing_with_mesh } else { bsurf_io::save_drawing };
        report.write_one(&self.output, || save(&self.output, model, drawing))
    }

    /// Traces a drawing, and saves or exports it.
    pub fn write(&self, model: &Model, drawing: &Drawing, report: &mut Report) -> Result<()> {
        drawing.check_work(model.surface()).with_context(|| self.output.display().to_string())?;
        let traced = Traced::new(model.surface(), drawing);
        report.warn(traced.typed_warnings().cloned());
        if has_extension(&self.output, "bsurf") && self.paint.is_none() {
            self.save(model, self.options().restyled(drawing)?.as_ref().unwrap_or(drawing), report)?;
        } else {
            report.write(|| job::export(&self.output, model, Content::Drawing(&traced), &self.options()))?;
        }
        let shapes = traced.drawing().shapes().enumerate().filter(|(_, shape)| !shape.hidden);
        let failures = shapes.flat_map(|(index, shape)| {
            let segments = |spline| traced.segments(SplineRef { shape: index, spline });
            let errors = (0..shape.splines.len()).filter_map(|own| segments(own).find_map(|path| path.as_ref().err()));
            errors.map(|error| format!("{:?}: {error}", shape.name)).collect::<Vec<_>>()
        });
        report.failed_curves(failures, &self.output)
    }

    pub fn options(&self) -> ExportOptions {
        let mut options = self.picture.options();
        (options.spacing, options.line_width, options.no_fill) = (self.spacing, self.line_width, self.no_fill);
        options.printing.filaments = self.filaments;
        options.printing.slicer = self.slicer;
        options.paint = self.paint;
        options.tool.smoothing = self.smooth_normals.unwrap_or(0.0);
        options.tool.stand_off = self.stand_off.unwrap_or(0.0);
        options
    }
}

#[derive(Args)]
pub struct PictureFlags {
    /// PNG: the picture's size [default: 1600x1200]
    #[arg(long, value_name = "WxH", value_parser = pixels)]
    pixels: Option<[u32; 2]>,
    /// PNG: the direction from the model to the viewer [default: where the curves show best]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    view: Option<DVec3>,
}

impl PictureFlags {
    pub fn options(&self) -> ExportOptions {
        let mut options = ExportOptions::default();
        (options.pixels, options.view) = (self.pixels, self.view);
        options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// What the numbers of STL, OBJ, PLY and OFF files mean, both read and written. A drawing stores it
    #[arg(long, value_name = "mm|cm|m|in")]
    unit: Option<Unit>,
    /// Scale the model so that its longest side has this many millimetres. A drawing stores it
    #[arg(long, value_name = "S", value_parser = positive, allow_hyphen_values = true, conflicts_with = "unit")]
    model_size: Option<f64>,
}

impl ModelFlags {
    pub fn options(&self) -> Open {
        let mut options = Open::default();
        options.unit = self.unit;
        options.model_size = self.model_size;
        options
    }

    /// For a file that must be a mesh.
    pub fn load(&self, path: &Path) -> Result<Model> {
        Ok(self.options().sized(bsurf_io::read_mesh(path)?)?.prepare()?)
    }
}

/// How a drawing or a mesh is opened.
#[derive(Args)]
pub struct OpenFlags {
    #[command(flatten)]
    model: ModelFlags,
    /// Use this mesh instead of the one that the drawing names
    #[arg(long = "mesh", value_name = "MESH")]
    other_mesh: Option<PathBuf>,
    /// Go on even if the mesh has changed so much that the art is lost
    #[arg(long)]
    reattach: bool,
    #[command(flatten)]
    curve: CurveFlags,
}

impl OpenFlags {
    /// A mesh file gives an empty drawing.
    pub fn read_or_start(&self, path: &Path, report: &mut Report) -> Result<(Model, Drawing)> {
        self.with_curves(self.options().run(path)?, report)
    }

    fn options(&self) -> Open {
        let mut options = self.model.options();
        options.mesh.clone_from(&self.other_mesh);
        options.reattach = self.reattach;
        options
    }

    fn with_curves(&self, opened: Opened, report: &mut Report) -> Result<(Model, Drawing)> {
        let Opened { model, mut drawing, warnings, .. } = opened;
        report.warn(warnings);
        self.curve.apply(&mut drawing)?;
        Ok((model.with_exactness(drawing.exact), drawing))
    }
}

#[derive(Args)]
pub struct DrawingInput {
    /// A .bsurf file, or a slicer's 3MF project whose colour paint is taken as the drawing
    #[arg(value_name = "DRAWING")]
    pub path: PathBuf,
    #[command(flatten)]
    pub flags: OpenFlags,
}

impl DrawingInput {
    pub fn open(&self, report: &mut Report) -> Result<(Model, Traced)> {
        let (model, drawing) = self.read(report)?;
        let traced = Traced::new(model.surface(), &drawing);
        Ok((model, traced))
    }

    pub fn read(&self, report: &mut Report) -> Result<(Model, Drawing)> {
        if !has_extension(&self.path, "3mf") {
            return self.flags.with_curves(self.flags.options().drawing(&self.path)?, report);
        }
        let (model, mut drawing) = self.flags.read_or_start(&self.path, report)?;
        report.warn(job::paint_as_shapes(&model, &mut drawing).with_context(|| self.name())?);
        Ok((model, drawing))
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }
}

#[derive(Args)]
pub struct ReliefFlags {
    /// How far to raise the shapes that have no role, in the mesh's units; negative engraves. A drawing stores it
    #[arg(long, value_name = "H", value_parser = finite, allow_hyphen_values = true)]
    pub height: Option<f64>,
    /// Shares of that height: dark or light for steps by tone, SHARE for all, or COLOUR=SHARE. Give it as often as needed
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    pub relief: Vec<ReliefRule>,
}

/// The point of the surface nearest to a flag's position, with a warning if that is far.
pub fn snapped(model: &Model, position: DVec3, flag: &str, report: &mut Report) -> Result<bsurf::SurfacePoint> {
    let (point, far) = model.snap_named(position, flag)?;
    report.warn(far);
    Ok(point)
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Refuses to write over an input.
pub fn spare(input: &Path, output: &Path) -> Result<()> {
    let is_same = matches!((input.canonicalize(), output.canonicalize()), (Ok(a), Ok(b)) if a == b);
    ensure!(!is_same, "{}: this is an input; choose another name for the output", output.display());
    Ok(())
}

/// A parser for paths with one of these extensions, so that a wrong one is refused before any work.
pub fn output_in(extensions: &[&[&'static str]]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone + use<> {
    let known = extensions.concat();
    move |text| {
        let path = PathBuf::from(text);
        let is_known = known.iter().any(|extension| has_extension(&path, extension));
        if is_known { Ok(path) } else { Err(format!("the extension must be one of: {}", known.join(", "))) }
    }
}

pub fn finite(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| format!("{text:?} is not a finite number"))
}

pub fn positive(text: &str) -> Result<f64, String> {
    finite(text).and_then(|number| if number > 0.0 { Ok(number) } else { Err("it must be positive".into()) })
}

/// Takes degrees, and gives radians.
pub fn positive_angle(text: &str) -> Result<f64, String> {
    positive(text).map(f64::to_radians)
}

pub fn vector(text: &str) -> Result<DVec3, String> {
    match text.trim_matches(['[', ']', '(', ')', ' ']).split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => Ok(DVec3::new(finite(x)?, finite(y)?, finite(z)?)),
        _ => Err("give three numbers with commas between, such as 0,-1.5,2".into()),
    }
}

pub fn pixels(text: &str) -> Result<[u32; 2], String> {
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    sides.ok_or_else(|| "give a width and a height, such as 800x600".into())
}

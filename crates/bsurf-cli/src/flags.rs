//! Arguments that several subcommands share.

use std::path::PathBuf;

use anyhow::Result;
use bsurf::{DVec3, Drawing, Refine, ReliefRule, Scheme, Traced};
use bsurf_io::{DrawingFile, EXPORT_EXTENSIONS, ExportOptions, Model, Unit};
use clap::Args;

use crate::output::{warn, while_showing};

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
    /// 3MF: merge colours down to this many filaments, with the body's [default: 15]
    #[arg(long, value_name = "N")]
    filaments: Option<usize>,
    /// 3MF: with prusa, leave out the paint for Bambu Studio and OrcaSlicer, which strict readers refuse
    #[arg(long, value_name = "prusa|bambu|orca")]
    slicer: Option<bsurf_io::Slicer>,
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
    pub fn save(&self, model: &Model, drawing: &Drawing) -> bsurf_io::Result<()> {
        match self.with_mesh {
            true => bsurf_io::save_drawing_with_mesh(&self.output, model, drawing),
            false => bsurf_io::save_drawing(&self.output, model, drawing),
        }
    }

    pub fn options(&self) -> ExportOptions {
        let mut options = self.picture.options();
        (options.spacing, options.line_width, options.no_fill) = (self.spacing, self.line_width, self.no_fill);
        options.printing.filaments = self.filaments;
        options.printing.slicer = self.slicer;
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
pub struct UnitFlag {
    /// What the numbers of STL, OBJ, PLY and OFF files mean, both read and written. A drawing stores it
    #[arg(long, value_name = "mm|cm|m|in")]
    pub unit: Option<Unit>,
}

impl UnitFlag {
    pub fn load(&self, read: impl FnOnce() -> bsurf_io::Result<Model>) -> Result<Model> {
        let model = while_showing("Loading the mesh", read)?;
        Ok(self.unit.map(|unit| model.with_unit(unit)).unwrap_or(model))
    }
}

#[derive(Args)]
pub struct DrawingInput {
    /// A .bsurf file
    #[arg(value_name = "DRAWING")]
    pub path: PathBuf,
    /// Use this mesh instead of the one that the drawing names
    #[arg(long)]
    mesh: Option<PathBuf>,
    #[command(flatten)]
    unit: UnitFlag,
    #[command(flatten)]
    curve: CurveFlags,
}

impl DrawingInput {
    pub fn open(&self) -> Result<(Model, Traced)> {
        let (model, drawing) = self.read()?;
        let traced = while_showing("Tracing", || Traced::new(model.surface(), &drawing));
        Ok((model, traced))
    }

    /// As `read`, and a mesh file gives an empty drawing.
    pub fn read_or_start(&self) -> Result<(Model, Drawing)> {
        if crate::output::has_extension(&self.path, "bsurf") {
            return self.read();
        }
        let mut drawing = Drawing::default();
        self.curve.apply(&mut drawing)?;
        Ok((self.unit.load(|| Model::load(&self.path))?.with_exactness(drawing.exact), drawing))
    }

    pub fn read(&self) -> Result<(Model, Drawing)> {
        let file = DrawingFile::read(&self.path)?;
        let mesh = self.mesh.clone().map_or_else(|| file.mesh_path(), Ok)?;
        let model = self.unit.load(|| file.read_mesh(mesh)?.prepare())?;
        let (mut drawing, notice) = file.attach(&model)?;
        warn(notice);
        self.curve.apply(&mut drawing)?;
        Ok((model.with_exactness(drawing.exact), drawing))
    }
}

#[derive(Args)]
pub struct ReliefFlags {
    /// How far to raise the shapes, in the mesh's units; negative engraves. A drawing stores it
    #[arg(long, value_name = "H", value_parser = finite, allow_hyphen_values = true)]
    pub height: Option<f64>,
    /// Shares of that height: dark or light for steps by tone, SHARE for all, or COLOUR=SHARE. Give it as often as needed
    #[arg(long, value_name = "RULE", allow_hyphen_values = true)]
    relief: Vec<ReliefRule>,
}

impl ReliefFlags {
    pub fn apply<P: Copy>(&self, drawing: &mut Drawing<P>) -> Result<()> {
        Ok(self.relief.iter().try_for_each(|&rule| drawing.map_reliefs(rule))?)
    }
}

/// The points of the surface nearest to a flag's positions, with a warning for each that is far.
pub fn snapped(model: &Model, positions: &[DVec3], flag: &str) -> Result<Vec<bsurf::SurfacePoint>> {
    let snap = |&position: &DVec3| {
        let (point, far) = model.snap(position)?;
        warn(far.map(|far| format!("{flag} {far}")));
        Ok(point)
    };
    positions.iter().map(snap).collect()
}

/// A parser for paths with one of these extensions, so that a wrong one is refused before any work.
pub fn output_in(extensions: &[&[&'static str]]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone + use<> {
    let known = extensions.concat();
    move |text| {
        let path = PathBuf::from(text);
        let is_known = known.iter().any(|extension| crate::output::has_extension(&path, extension));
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

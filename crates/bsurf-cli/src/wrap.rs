//! `bsurf wrap`

use std::path::PathBuf;

use bsurf::{DVec3, Drawing, Map, Placed, Placement, Text, Traced};
use bsurf_io::{DrawingFile, Model, SvgOptions, White};

use crate::flags::{CurveFlags, ExportFlags, ReliefFlags, UnitFlag, finite, positive, vector};
use crate::output::{has_extension, note, spare, warn, while_showing, write_drawing};
use crate::text::TextFlags;

/// Put an SVG drawing or text on a mesh
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf wrap samples/vase.stl samples/flower.svg -o vase.png\n  \
                        bsurf wrap samples/vase.stl --text Hello --at 0,-36,42 --size 60 -o hello.bsurf\n  \
                        bsurf wrap hello.bsurf samples/flower.svg --at 0,-30,15 --around 0,0,1 --repeat 12 -o band.bsurf")]
pub struct Wrap {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file, or a .bsurf drawing to add to
    mesh: PathBuf,
    /// An SVG or SVGZ file
    #[arg(required_unless_present = "text", conflicts_with_all = ["text", "lettering"])]
    art: Option<PathBuf>,
    /// Text to wrap instead of a file
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Where the art's centre goes, which may be over a hole [default: a roomy place in view]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    at: Option<DVec3>,
    /// Put it on what is seen from this side: in its middle, or in line with --at
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, conflicts_with = "along")]
    from: Option<DVec3>,
    /// Where its top points [default: z for STL and 3MF, else y]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// The length of its longer side, or its width along a guide; of one copy with --repeat [default: what fits]
    #[arg(long, value_name = "S", value_parser = positive, allow_hyphen_values = true, conflicts_with = "letter_height")]
    size: Option<f64>,
    /// Keep the size that the SVG file states. A mesh with no unit counts as in millimetres
    #[arg(long, conflicts_with_all = ["size", "text"])]
    true_size: bool,
    /// paper cuts out what is under it and is not raised; ink is a colour like any other [default: paper]
    #[arg(long, value_name = "paper|ink", conflicts_with = "text")]
    white: Option<White>,
    /// Turn it anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    rotate: f64,
    /// Swap left and right, for a stamp or a mould
    #[arg(long)]
    mirror: bool,
    /// Bend it round --at, with its centre line at this radius and its middle at the top, or if negative at the bottom
    #[arg(long, value_name = "R", value_parser = finite, allow_hyphen_values = true, conflicts_with_all = ["around", "along"])]
    arc: Option<f64>,
    /// relaxed lies like a sticker; polar walks straight from the centre, as in the b/Surf paper
    #[arg(long, value_name = "relaxed|polar", default_value_t)]
    map: Map,
    /// Follow the level line through --at about this axis, with the top towards its tip
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, conflicts_with_all = ["along", "up"])]
    around: Option<DVec3>,
    /// Follow the first curve of this file, with the top on its left
    #[arg(long, value_name = "CURVES.json|DRAWING", conflicts_with = "up")]
    along: Option<PathBuf>,
    /// Put this many copies end to end; they fill a guide exactly unless --size is given
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    repeat: Option<u32>,
    #[command(flatten)]
    unit: UnitFlag,
    #[command(flatten)]
    relief: ReliefFlags,
    #[command(flatten)]
    lettering: TextFlags,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    export: ExportFlags,
}

impl Wrap {
    pub fn run(self) -> anyhow::Result<()> {
        let mut imported = match &self.art {
            Some(art) => {
                spare(art, &self.export.output)?;
                let mut options = SvgOptions::default();
                options.white = self.white.unwrap_or_default();
                options.read(art)?
            }
            None => bsurf_io::typeset(&self.lettering.applied(Text::new(self.text.as_deref().unwrap_or_default())))?,
        };
        warn(imported.warnings);
        self.relief.apply(&mut imported.art)?;
        let (model, mut drawing) = self.open()?;
        self.curve.apply(&mut drawing)?;
        let model = model.with_exactness(drawing.exact);
        drawing.height = self.relief.height.or(drawing.height);
        imported.art.scheme = drawing.scheme;
        let placed = self.place(&model, &imported.art)?;
        self.report(&model, &placed)?;
        drawing.append(&placed.drawing);
        let traced = while_showing("Tracing", || Traced::new(model.surface(), &drawing));
        write_drawing(&model, &traced, &self.export)
    }

    fn open(&self) -> anyhow::Result<(Model, Drawing)> {
        if !has_extension(&self.mesh, "bsurf") {
            return Ok((self.unit.load(|| Model::load(&self.mesh))?, Drawing::default()));
        }
        let file = DrawingFile::read(&self.mesh)?;
        let model = self.unit.load(|| file.load_model())?;
        let (drawing, notice) = file.attach(&model)?;
        warn(notice);
        Ok((model, drawing))
    }

    fn place(&self, model: &Model, art: &bsurf::Art) -> anyhow::Result<Placed> {
        let mut placement = Placement::default();
        placement.centre = self.at;
        placement.from = self.from;
        placement.mirror = self.mirror;
        placement.arc = self.arc;
        placement.up = self.up;
        placement.z_up = model.up() == DVec3::Z;
        placement.size = self.size;
        placement.letter_height = self.lettering.letter_height;
        placement.true_size = self.true_size;
        placement.millimetres = Some(model.millimetres());
        placement.angle = self.rotate.to_radians();
        placement.map = self.map;
        placement.around = self.around;
        placement.repeat = self.repeat;
        let Some(along) = &self.along else {
            return Ok(while_showing("Placing", || art.place(model.surface(), placement))?);
        };
        if !has_extension(along, "bsurf") {
            spare(along, &self.export.output)?;
        }
        let (guide, warnings) = bsurf_io::read_guide(along, model, art.scheme)?;
        warn(warnings);
        Ok(while_showing("Placing", || art.place_along(model.surface(), &guide, placement))?)
    }

    fn report(&self, model: &Model, placed: &Placed) -> anyhow::Result<()> {
        let surface = model.surface();
        if let Some(at) = self.at.filter(|_| self.from.is_none()) {
            let (point, far) = model.snap(at)?;
            let is_over_hole = placed.centre.distance(at) < surface.position(point).distance(at) / 2.0;
            warn(far.filter(|_| !is_over_hole).map(|far| format!("--at {far}")));
        }
        let is_sized = self.size.is_some() || self.true_size || self.lettering.letter_height.is_some();
        if self.at.is_none() || !is_sized {
            let digits = 10_f64.powf((6.0 - surface.size().log10()).floor());
            let at = ((placed.centre * digits).round() / digits + 0.0).as_vec3();
            note(format_args!("placed with --at {},{},{} --size {}", at.x, at.y, at.z, placed.size as f32));
        }
        note(placed.distortion);
        warn(placed.distortion.warnings());
        Ok(())
    }
}

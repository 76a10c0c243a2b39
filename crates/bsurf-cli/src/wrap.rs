//! `bsurf wrap`

use std::path::PathBuf;

use bsurf::{DVec3, Map, Text};
use bsurf_io::job::{self, Guide, Wrapped};
use bsurf_io::{Imported, Model, PICTURE_EXTENSIONS, PictureOptions, SvgOptions, Tone, White};
use serde_json::json;

use crate::flags::{ExportFlags, OpenFlags, ReliefFlags, finite, has_extension, positive, spare, vector};
use crate::report::Report;
use crate::role::RoleFlags;
use crate::text::TextFlags;

/// Put an SVG drawing, a picture, text or a QR code on a mesh
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf wrap samples/vase.stl samples/flower.svg -o vase.png\n  \
                        bsurf wrap samples/vase.stl --text Hello --at 0,-36,42 --size 60 --engrave 0.6 -o hello.bsurf\n  \
                        bsurf wrap hello.bsurf samples/flower.svg --at 0,-30,15 --around 0,0,1 --repeat 12 -o band.bsurf")]
pub struct Wrap {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file, or a .bsurf drawing to add to
    mesh: PathBuf,
    /// An SVG or SVGZ file, or a PNG, JPEG or WebP picture to trace
    #[arg(required_unless_present_any = ["text", "qr"], conflicts_with_all = ["text", "qr", "lettering"])]
    art: Option<PathBuf>,
    /// Text to wrap instead of a file
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Text to wrap as a QR code
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["text", "lettering", "tracing"])]
    qr: Option<String>,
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
    /// As --true-size, for a file that counts in pixels: this many are an inch. Illustrator's are 72
    #[arg(long, value_name = "N", value_parser = positive, allow_hyphen_values = true, conflicts_with_all = ["size", "text"])]
    dpi: Option<f64>,
    /// Take the centre and the size from the SVG file's page, so that files of one page stay in register
    #[arg(long, conflicts_with = "text")]
    page: bool,
    /// Shrink it until its ink is no wider than this. Text does so again whenever it changes
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true)]
    max_width: Option<f64>,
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
    /// With --repeat and a size: space the copies evenly over the whole guide or arc
    #[arg(long, requires = "repeat")]
    spread: bool,
    #[command(flatten)]
    relief: ReliefFlags,
    #[command(flatten)]
    role: RoleFlags,
    #[command(flatten)]
    lettering: TextFlags,
    #[command(flatten)]
    tracing: TracingFlags,
    #[command(flatten)]
    open: OpenFlags,
    #[command(flatten)]
    export: ExportFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Pictures as art")]
#[group(id = "tracing", conflicts_with = "text")]
struct TracingFlags {
    /// Trace it with at most this many inks, besides its paper [default: as many as it has]
    #[arg(long, visible_alias = "colors", value_name = "N")]
    colours: Option<usize>,
    /// Drop specks that are narrower than this many pixels [default: by its grain]
    #[arg(long, value_name = "W", value_parser = finite, allow_hyphen_values = true)]
    specks: Option<f64>,
    /// Instead of tracing it: it is a height map, and this tone gets the whole height
    #[arg(long, value_name = "light|dark", conflicts_with_all = ["colours", "specks"])]
    heights: Option<Tone>,
}

impl Wrap {
    fn import(&self) -> anyhow::Result<Imported> {
        let Some(art) = &self.art else {
            let mut text = Text::new(self.text.as_deref().or(self.qr.as_deref()).unwrap_or_default());
            text.is_code = self.qr.is_some();
            return Ok(bsurf_io::typeset(&self.lettering.applied(text))?);
        };
        let mut picture = PictureOptions::default();
        picture.colors = self.tracing.colours;
        picture.specks = self.tracing.specks;
        picture.heights = self.tracing.heights;
        let is_picture = PICTURE_EXTENSIONS.iter().any(|extension| has_extension(art, extension));
        let why = "--colours, --specks and --heights are for PNG, JPEG and WebP pictures";
        anyhow::ensure!(is_picture || picture == PictureOptions::default(), "{}: {why}", art.display());
        picture.white = self.white.unwrap_or_default();
        let mut svg = SvgOptions::default();
        svg.white = picture.white;
        Ok(if is_picture { picture.read(art) } else { svg.read(art) }?)
    }

    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let guide_file = self.along.iter().filter(|path| !has_extension(path, "bsurf"));
        self.art.iter().chain(guide_file).try_for_each(|input| spare(input, &self.export.output))?;
        let imported = self.import()?;
        let (model, mut drawing) = self.open.read_or_start(&self.mesh, report)?;
        let wrapped = self.options().run(&model, &mut drawing, &imported)?;
        self.tell_what_was_chosen(&model, &wrapped, report);
        report_wrapped(wrapped, report);
        self.export.write(&model, &drawing, report)
    }

    fn options(&self) -> job::Wrap {
        let mut options = job::Wrap::default();
        options.along = self.along.clone().map(Guide::File);
        options.by_page = self.page;
        options.dpi = self.dpi;
        options.role = self.role.role();
        options.reliefs.clone_from(&self.relief.relief);
        options.height = self.relief.height;
        let placement = &mut options.placement;
        placement.centre = self.at;
        placement.from = self.from;
        placement.mirror = self.mirror;
        placement.arc = self.arc;
        placement.up = self.up;
        placement.size = self.size;
        placement.letter_height = self.lettering.letter_height;
        placement.true_size = self.true_size;
        placement.max_width = self.max_width;
        placement.angle = self.rotate.to_radians();
        placement.map = self.map;
        placement.around = self.around;
        placement.repeat = self.repeat;
        placement.spread = self.spread;
        options
    }

    fn tell_what_was_chosen(&self, model: &Model, wrapped: &Wrapped, report: &Report) {
        let is_sized = self.true_size || self.size.or(self.dpi).or(self.lettering.letter_height).is_some();
        if self.at.is_none() || !is_sized {
            let digits = 10_f64.powf((6.0 - model.surface().size().log10()).floor());
            let at = ((wrapped.centre * digits).round() / digits + 0.0).as_vec3();
            report.note(format_args!("placed with --at {},{},{} --size {}", at.x, at.y, at.z, wrapped.size as f32));
        }
    }
}

pub fn report_wrapped(Wrapped { shapes, centre, size, distortion, warnings, .. }: Wrapped, report: &mut Report) {
    report.note(distortion);
    report.warn(warnings);
    report.figures(json!({
        "shapes": shapes.collect::<Vec<_>>(),
        "centre": centre.to_array(),
        "size": size,
        "stretch": distortion.stretch,
        "worst_stretch": distortion.worst_stretch,
        "clipped": distortion.clipped,
    }));
}

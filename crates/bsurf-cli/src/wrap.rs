//! `bsurf wrap`

use std::path::PathBuf;

use bsurf::{DVec3, Placement, Traced};

use crate::flags::{CurveFlags, ExportFlags, finite, positive, vector};
use crate::output::{load, note, spare, warn, while_showing, write_drawing};

/// Put an SVG drawing or text on a mesh
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf wrap samples/vase.stl samples/flower.svg -o vase.png\n  \
                        bsurf wrap samples/vase.stl --text Hello --at 0,-36,42 --size 60 -o hello.bsurf")]
pub struct Wrap {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file
    mesh: PathBuf,
    /// An SVG or SVGZ file
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    art: Option<PathBuf>,
    /// Text to wrap instead of a file
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// A font file, or an installed font's name [default: DejaVu Sans Bold, built in]
    #[arg(long, conflicts_with = "art")]
    font: Option<String>,
    /// Where the art's centre goes [default: a roomy place in view]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    at: Option<DVec3>,
    /// Where its top points [default: z for STL and 3MF, else y]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// The length of its longer side [default: what fits]
    #[arg(long, value_name = "S", value_parser = positive, allow_hyphen_values = true)]
    size: Option<f64>,
    /// Turn it anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = finite, default_value_t = 0.0, allow_hyphen_values = true)]
    rotate: f64,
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
                bsurf_io::read_svg(art)?
            }
            None => bsurf_io::text_art(self.text.as_deref().unwrap_or_default(), self.font.as_deref())?,
        };
        warn(imported.warnings);
        self.curve.apply(&mut imported.art)?;
        let model = load(&self.mesh)?;
        let mut placement = Placement::default();
        (placement.up, placement.size, placement.angle) = (self.up, self.size, self.rotate.to_radians());
        placement.z_up = model.up() == DVec3::Z;
        if let Some(at) = self.at {
            let (point, far) = model.snap(at)?;
            warn(far.map(|far| format!("--at {far}")));
            placement.at = Some(point);
        }
        let placed = while_showing("Placing", || imported.art.place(model.surface(), placement))?;
        if self.at.is_none() || self.size.is_none() {
            let digits = 10_f64.powf((6.0 - model.surface().size().log10()).floor());
            let at = ((model.surface().position(placed.at) * digits).round() / digits + 0.0).as_vec3();
            note(format_args!("placed with --at {},{},{} --size {}", at.x, at.y, at.z, placed.size as f32));
        }
        let stopped = placed.stopped_points;
        warn((stopped > 0).then(|| format!("part of the art lies past a boundary of the mesh, and was pressed against it ({stopped} control points)")));
        let traced = while_showing("Tracing", || Traced::new(model.surface(), &placed.drawing));
        write_drawing(&model, &traced, &self.export)
    }
}

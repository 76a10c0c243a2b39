//! `bsurf make`, and `bsurf emboss` and `bsurf cut`, which say what the shapes with no role do.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bsurf::{DVec3, Fallback, Joint, Made, Overrides, Place, Plane, Route, Severity, Traced, TriangleMesh, Warning};
use bsurf_io::{MESH_OUTPUT_EXTENSIONS, Model, Slicer, Written, job};
use serde_json::{Value, json};

use crate::flags::{DrawingInput, PictureFlags, ReliefFlags, finite, output_in, positive, positive_angle, vector};
use crate::report::Report;

/// Each has the name of its field of [`Overrides`] in a file.
#[derive(clap::Args, serde::Serialize)]
#[command(next_help_heading = "Reliefs")]
struct EmbossFlags {
    /// Instead of a height: cut through the nearest wall, and no other
    #[arg(long, conflicts_with_all = ["height", "bevel", "round", "draft_radians", "smooth_top"])]
    through: bool,
    /// Hold each island of what is cut through by two ties of this width
    #[arg(long, value_name = "W", value_parser = positive, allow_hyphen_values = true)]
    bridges: Option<f64>,
    /// Chamfer the top edge at 45° by this much
    #[arg(long, value_name = "B", value_parser = positive, allow_hyphen_values = true)]
    bevel: Option<f64>,
    /// Round the top edge by this radius
    #[arg(long, value_name = "R", value_parser = positive, allow_hyphen_values = true, conflicts_with_all = ["bevel", "draft_radians"])]
    round: Option<f64>,
    /// Lean the walls inwards by this angle
    #[arg(long = "draft", value_name = "DEGREES", value_parser = positive_angle, allow_hyphen_values = true, conflicts_with = "bevel")]
    draft_radians: Option<f64>,
    /// Keep tops even over ribs, knurl or noise
    #[arg(long)]
    smooth_top: bool,
    /// Write the body and a solid for each colour: raised, or for a negative height flush inlays
    #[arg(long)]
    parts: bool,
    /// Narrow inlays by this on every side, to print them apart, and widen the holes of pins by it
    #[arg(long, value_name = "C", value_parser = positive, allow_hyphen_values = true)]
    clearance: Option<f64>,
    /// Warn of lines and gaps that are narrower than this
    #[arg(long, value_name = "D", value_parser = positive, allow_hyphen_values = true)]
    nozzle: Option<f64>,
}

impl EmbossFlags {
    /// A switch that is off was not given.
    fn overrides(&self) -> Result<Overrides> {
        let mut flags = serde_json::to_value(self)?;
        flags.as_object_mut().into_iter().for_each(|flags| flags.retain(|_, value| *value != false));
        Ok(serde_json::from_value(flags)?)
    }
}

#[derive(clap::Args)]
struct Embossing {
    #[command(flatten)]
    relief: ReliefFlags,
    #[command(flatten)]
    flags: EmbossFlags,
}

impl Embossing {
    fn fill_in(&self, options: &mut job::Make) -> Result<()> {
        options.height = self.relief.height;
        options.reliefs.clone_from(&self.relief.relief);
        options.emboss = self.flags.overrides()?;
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Pieces")]
struct Cutting {
    /// Keep only the piece that this point is on. Give it as often as needed
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    keep: Vec<DVec3>,
    /// Close the pieces on both sides of each loop with one smooth cap, on through inner walls, as make always does
    #[arg(long, conflicts_with = "thicken")]
    cap: bool,
    /// Make each piece a shell this thick, outwards if it is positive
    #[arg(long, value_name = "T", value_parser = finite, allow_hyphen_values = true)]
    thicken: Option<f64>,
    /// Leave this gap between the surface and the shell, for padding
    #[arg(long, value_name = "D", value_parser = finite, allow_hyphen_values = true)]
    stand_off: Option<f64>,
    /// Cut by the plane through this point. It needs no drawing, only a mesh
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    plane: Option<DVec3>,
    /// The plane's normal [default: up]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, requires = "plane")]
    normal: Option<DVec3>,
    #[command(flatten)]
    pins: PinFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Pins")]
#[group(conflicts_with = "thicken")]
struct PinFlags {
    /// Cap the pieces, and align any two that meet by this many pins
    #[arg(long, value_name = "N")]
    pins: Option<usize>,
    /// Instead of a count: put one on the cap nearest to this point. Give it as often as needed
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, conflicts_with = "pins")]
    pin_at: Vec<DVec3>,
    /// Their thickness [default: 4 mm]
    #[arg(long, value_name = "D", value_parser = positive, allow_hyphen_values = true)]
    pin_diameter: Option<f64>,
    /// Their length, half on each side of the cut [default: 2.5 diameters]
    #[arg(long, value_name = "L", value_parser = positive, allow_hyphen_values = true)]
    pin_length: Option<f64>,
    /// A dowel is a piece of its own; a peg stands out of the larger piece [default: dowel]
    #[arg(long, value_name = "dowel|peg")]
    joint: Option<Joint>,
}

impl Cutting {
    fn fill_in(&self, options: &mut job::Make) {
        options.keep = self.keep.iter().copied().map(Place::Position).collect();
        options.cap = self.cap;
        options.thicken = self.thicken;
        options.stand_off = self.stand_off;
        options.pins.count = self.pins.pins;
        options.pins.at.clone_from(&self.pins.pin_at);
        options.pins.diameter = self.pins.pin_diameter;
        options.pins.length = self.pins.pin_length;
        options.pins.joint = self.pins.joint;
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Files {
    /// 3mf, obj or glb for one file with an object for each solid; stl or ply for numbered files; png for a picture
    #[arg(short, long, value_name = "OUT", value_parser = output_in(&[MESH_OUTPUT_EXTENSIONS, &["png"]]))]
    output: PathBuf,
    /// 3MF: merge colours down to this many filaments, with the body's [default: as many as the slicer allows]
    #[arg(long, value_name = "N")]
    filaments: Option<usize>,
    /// 3MF: the slicer that its parts and paint are for [default: the project's own, or else prusa]
    #[arg(long, value_name = "prusa|bambu|orca")]
    slicer: Option<Slicer>,
    #[command(flatten)]
    picture: PictureFlags,
}

#[derive(clap::Args)]
struct Job {
    /// Ignore the options that the drawing stores
    #[arg(long)]
    plain: bool,
    /// A part for each row of this CSV, TSV or xlsx file. {Name} in text, codes and OUT is the cell of that column
    #[arg(long, value_name = "TABLE")]
    rows: Option<PathBuf>,
    #[command(flatten)]
    drawing: DrawingInput,
    #[command(flatten)]
    files: Files,
}

/// Make the part: do what each shape says, reliefs first and then capped cuts
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf make hello.bsurf --nozzle 0.4 -o part.3mf\n\n\
                        It fails if a solid is unsound, and still writes it.")]
pub struct Make {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    embossing: Embossing,
    #[command(flatten)]
    cutting: Cutting,
}

/// As make, but raise, engrave or pierce the shapes that have no role
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf emboss hello.bsurf --height -1 -o engraved.stl\n  \
                        bsurf emboss flower.bsurf --height -1 --parts -o inlaid.3mf\n  \
                        bsurf emboss painted.3mf --height 0.6 -o raised.3mf")]
pub struct Emboss {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    embossing: Embossing,
}

/// As make, but cut along the shapes that have no role, and leave the pieces open
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bsurf cut hello.bsurf -o pieces.obj\n  \
                        bsurf cut vase.stl --plane 0,0,40 --normal 0,0,1 --cap -o halves.3mf")]
pub struct Cut {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    cutting: Cutting,
    /// How much wider on every side, and how much deeper, the holes of pins are [default: 0.2 mm]
    #[arg(long, value_name = "C", value_parser = finite, allow_hyphen_values = true, help_heading = "Pins")]
    clearance: Option<f64>,
}

impl Make {
    pub fn run(self, report: &mut Report) -> Result<()> {
        let mut options = self.job.options(None);
        self.embossing.fill_in(&mut options)?;
        self.cutting.fill_in(&mut options);
        let warnings = self.job.run(options, Some(&self.cutting), report)?;
        let is_sound = warnings.iter().all(|warning| warning.code.severity() != Severity::Unsound);
        ensure!(is_sound, "{}: it was written, but is not a sound solid", self.job.files.output.display());
        Ok(())
    }
}

impl Emboss {
    pub fn run(self, report: &mut Report) -> Result<()> {
        let mut options = self.job.options(Some(Fallback::Emboss));
        self.embossing.fill_in(&mut options)?;
        self.job.run(options, None, report).map(drop)
    }
}

impl Cut {
    pub fn run(self, report: &mut Report) -> Result<()> {
        let mut options = self.job.options(Some(Fallback::Cut));
        self.cutting.fill_in(&mut options);
        options.pins.clearance = self.clearance;
        self.job.run(options, Some(&self.cutting), report).map(drop)
    }
}

impl Job {
    fn options(&self, fallback: Option<Fallback>) -> job::Make {
        let mut options = job::Make::default();
        options.fallback = fallback;
        options.plain = self.plain;
        options.printing.filaments = self.files.filaments;
        options.printing.slicer = self.files.slicer;
        options
    }

    fn run(&self, mut options: job::Make, cutting: Option<&Cutting>, report: &mut Report) -> Result<Vec<Warning>> {
        let plane = cutting.and_then(|own| Some((own.plane?, own.normal)));
        let (model, drawing) = match plane {
            Some(_) => self.drawing.flags.read_or_start(&self.drawing.path, report)?,
            None => self.drawing.read(report)?,
        };
        let traced = Traced::new(model.surface(), &drawing);
        options.plane = plane.map(|(point, normal)| Plane::new(point, normal.unwrap_or(model.up()))).transpose()?;
        if options.lacks_height(traced.source()) {
            let message = format!("{} stores no height, so give --height or --through\n", self.drawing.name());
            return Err(clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).into());
        }
        if let Some(table) = &self.rows {
            return self.run_rows(&options, (&model, &traced), table, report);
        }
        let made = options.run(&model, &traced).with_context(|| self.drawing.name())?;
        report.warn(made.warnings.iter().cloned());
        let Files { output, picture, .. } = &self.files;
        let written = report.write(|| options.write(output, &model, (&traced, &made), &picture.options()))?;
        tell(&made, &written, report)?;
        Ok(made.warnings)
    }

    fn run_rows(
        &self,
        options: &job::Make,
        (model, traced): (&Model, &Traced),
        table: &Path,
        report: &mut Report,
    ) -> Result<Vec<Warning>> {
        let Files { output, picture, .. } = &self.files;
        let rows = bsurf_io::read_rows(table, &job::columns(traced.source(), output))?;
        let results = options.run_rows(model, traced, &rows, (output, &picture.options()));
        let (mut all, mut failures) = (Written::default(), Vec::new());
        for (row, result) in rows.iter().zip(results.with_context(|| self.drawing.name())?) {
            match result {
                Ok(written) => {
                    written.files.iter().try_for_each(|file| report.print(file.display()))?;
                    all.files.extend(written.files);
                    all.typed_warnings.extend(written.typed_warnings.into_iter().map(|own| row.marked(own)));
                }
                Err(cause) => failures.push(format!("row {}: {cause}", row.number)),
            }
        }
        let warnings = report.write(|| Ok(all))?.typed_warnings;
        failures.iter().for_each(|failure| report.note(format_args!("error: {failure}")));
        report.figures(json!({ "failed_rows": failures }));
        ensure!(
            failures.is_empty(),
            "{}: {} of its {} rows could not be made",
            table.display(),
            failures.len(),
            rows.len()
        );
        Ok(warnings)
    }
}

fn tell(made: &Made, Written { files, filaments, .. }: &Written, report: &mut Report) -> Result<()> {
    for (number, color) in filaments {
        report.note(format_args!("filament {number}: {color}"));
    }
    for (file, part) in files.iter().skip(made.pieces.len()).zip(&made.parts) {
        report.note(format_args!("{}: {}", file.display(), part.color));
    }
    let file = |index: usize| files.get(index).or(files.first()).map(|file| file.to_string_lossy()).unwrap_or_default();
    for (index, piece) in made.pieces.iter().enumerate().filter(|_| made.is_cut) {
        let (area, count) = (piece.mesh.area() as f32, piece.mesh.triangles.len());
        report.print(format_args!("piece {}: area {area}, {count} triangles, in {}", index + 1, file(index)))?;
    }
    let pieces = made.pieces.iter().enumerate().map(|(index, own)| (&own.mesh, None, index));
    let parts = made.parts.iter().map(|own| (&own.mesh, Some(own.color.to_string()), own.piece));
    let solid = |(index, (mesh, color, piece)): (usize, (&TriangleMesh, Option<String>, usize))| {
        let (triangles, area, volume) = (mesh.triangles.len(), mesh.area(), mesh.volume());
        json!({ "file": file(index), "piece": piece, "color": color, "triangles": triangles, "area": area, "volume": volume })
    };
    let route = made.route.map(|route| match route {
        Route::Direct => "direct",
        Route::Boolean => "boolean",
        _ => "unresolved",
    });
    let filaments: Vec<Value> =
        filaments.iter().map(|(number, color)| json!({ "number": number, "color": color.to_string() })).collect();
    let solids: Vec<Value> = pieces.chain(parts).enumerate().map(solid).collect();
    report.figures(json!({ "solids": solids, "route": route, "filaments": filaments, "pins": made.pins }));
    Ok(())
}

//! Writing the part, and the other things that are made of a drawing.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{DVec3, Fallback, Flattening, Made, Role, Severity, Traced};
use bsurf_io::editing::{Viewpoint, for_slicer, is_file};
use bsurf_io::job::{self, Make};
use bsurf_io::{Baking, Brush, Content, ExportOptions, Model, Printing, Written};
use glam::DMat3;
use serde::{Deserialize, Serialize};

use super::{LastMade, changes_the_part};
use crate::scene::Camera;

/// A picture has this many pixels to a point of the screen.
const PICTURE_SCALE: f32 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Output {
    Part,
    /// The part for each row of a table.
    Rows,
    /// Those of a cut, with no caps.
    OpenPieces,
    Picture,
    /// The drawing itself, in the format of the file's name.
    Curves,
    /// The model, with the drawing as a slicer's paint.
    Paint(Brush),
    FlatPattern(Sheet),
    Baked {
        is_layer: bool,
    },
}

/// What a flat pattern is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Sheet {
    Cutting,
    Label,
    Stencil,
}

/// The view, for a picture.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shot {
    axes: DMat3,
    target: DVec3,
    height: f64,
    /// One over the distance to the eye, which may be infinite.
    nearness: f64,
    pixels: [u32; 2],
}

impl Shot {
    pub fn of(camera: &Camera) -> Self {
        let size = camera.rect.size();
        let scale = PICTURE_SCALE.min(4096.0 / size.max_elem());
        let Viewpoint { axes, target, height, distance } = camera.viewpoint();
        let pixels = [size.x, size.y].map(|side| ((side * scale).round() as u32).max(1));
        Self { axes, target, height, nearness: distance.recip(), pixels }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Write {
    pub path: PathBuf,
    pub output: Output,
    pub shot: Shot,
    /// The files that the user has agreed to replace.
    pub replaceable: Vec<PathBuf>,
    /// Of a table: all of them, or else the one that is shown.
    pub rows: Vec<bsurf_io::Row>,
}

#[derive(Serialize, Deserialize)]
pub enum Wrote {
    Files {
        files: Vec<PathBuf>,
        notes: Vec<String>,
    },
    /// Nothing, as these files are there already.
    WouldReplace(Box<Write>, Vec<PathBuf>),
}

impl From<Written> for Wrote {
    fn from(Written { files, filaments, mut warnings, .. }: Written) -> Self {
        let loads: Vec<String> = filaments.iter().map(|(number, color)| format!("{number}: {color}")).collect();
        warnings.extend((!loads.is_empty()).then(|| format!("Load these filaments. {}", loads.join(", "))));
        Self::Files { files, notes: warnings }
    }
}

impl Write {
    pub(super) fn run(self, model: &Arc<Model>, traced: &Traced, last: &mut LastMade) -> bsurf_io::Result<Wrote> {
        if self.output == Output::Rows {
            return self.each_row(model, traced);
        }
        let traced = &super::in_row(model, traced.clone(), self.rows.first())?.0;
        let (path, drawing) = (&self.path, traced.source());
        let has_part = drawing.shapes().any(|shape| changes_the_part(model, drawing, shape));
        let made = match self.output {
            Output::Part | Output::Picture if has_part => Some(last.of(model, traced)?),
            Output::OpenPieces => Some(open_pieces(model, traced)?.into()),
            _ => None,
        };
        let mut taken = bsurf_io::files_for(path, made.as_ref().map_or(1, |own| own.pieces.len() + own.parts.len()));
        taken.retain(|file| is_file(file) && !self.replaceable.contains(file));
        if !taken.is_empty() {
            return Ok(Wrote::WouldReplace(self.into(), taken));
        }
        let options = self.options(traced)?;
        Ok(match (self.output, made) {
            (_, Some(made)) => {
                let mut written = Make::default().write(path, &for_slicer(model), (traced, &made), &options)?;
                let is_unsound = made.warnings.iter().any(|warning| warning.code.severity() == Severity::Unsound);
                let notice = "The part that was saved is not a sound solid, so check it in the slicer";
                written.warnings.extend((is_unsound && self.output == Output::Part).then(|| notice.into()));
                written.into()
            }
            (Output::Baked { is_layer }, _) => {
                let mut baking = Baking::default();
                baking.layer = is_layer;
                bsurf_io::bake(path, model, traced, baking)?.into()
            }
            (Output::FlatPattern(sheet), _) => {
                let mut flattening = Flattening::default();
                flattening.fills = sheet == Sheet::Label;
                flattening.stencil = sheet == Sheet::Stencil;
                flattening.up = Some(self.shot.axes.y_axis);
                flattening.keep = drawing.making.cutting(model.surface())?.keep;
                let pattern = traced.flatten(model.surface(), &flattening)?;
                bsurf_io::write_pattern(path, model, &pattern)?;
                Wrote::Files { files: vec![path.clone()], notes: pattern.warnings }
            }
            (Output::Part, _) if !crate::platform::has_extension(path, &["3mf", "glb"]) => {
                return Err(bsurf::Error::InvalidArgument("paint alone needs a 3MF or a GLB file".into()).into());
            }
            _ => job::export(path, model, Content::Drawing(traced), &options)?.into(),
        })
    }

    /// The files' names end in the first cell that the texts ask for.
    fn each_row(self, model: &Model, traced: &Traced) -> bsurf_io::Result<Wrote> {
        let [stem, extension] =
            [self.path.file_stem(), self.path.extension()].map(|own| own.unwrap_or_default().to_string_lossy());
        let column = job::columns(traced.source(), std::path::Path::new("")).into_iter().next().unwrap_or_default();
        let pattern = self.path.with_file_name(format!("{stem} {{{column}}}.{extension}"));
        let named = job::files_of_rows(&pattern, &self.rows)?;
        let mut taken: Vec<PathBuf> =
            named.iter().flat_map(|file| [1, 2].map(|count| bsurf_io::files_for(file, count))).flatten().collect();
        taken.retain(|file| is_file(file) && !self.replaceable.contains(file));
        taken.dedup();
        if !taken.is_empty() {
            return Ok(Wrote::WouldReplace(self.into(), taken));
        }
        let results =
            Make::default().run_rows(&for_slicer(model), traced, &self.rows, (&pattern, &self.options(traced)?))?;
        let (mut files, mut notes) = (Vec::new(), Vec::new());
        for (row, result) in self.rows.iter().zip(results) {
            let said = result
                .map(|own| (own.files, own.warnings))
                .unwrap_or_else(|cause| (Vec::new(), vec![cause.to_string()]));
            files.extend(said.0);
            notes.extend(said.1.into_iter().map(|note| format!("Row {}: {note}", row.number)));
        }
        notes = Vec::from_iter((!notes.is_empty()).then(|| notes.join("\n")));
        Ok(Wrote::Files { files, notes })
    }

    fn options(&self, traced: &Traced) -> bsurf::Result<ExportOptions> {
        let Shot { axes, target, height, nearness, pixels } = self.shot;
        let mut options = ExportOptions::default();
        options.viewpoint = Some(Viewpoint { axes, target, height, distance: nearness.recip() });
        options.pixels = Some(pixels);
        options.paint = if let Output::Paint(brush) = self.output { Some(brush) } else { None };
        options.printing = Printing::of(&traced.source().making)?;
        Ok(options)
    }
}

/// Along the cut lines, or if there are none along all curves.
fn open_pieces(model: &Model, traced: &Traced) -> bsurf_io::Result<Made> {
    let mut drawing = traced.source().clone();
    if drawing.shapes().all(|shape| shape.hidden || shape.role != Some(Role::CutLine)) {
        let count = drawing.shapes().len();
        (0..count).try_for_each(|index| drawing.shape_mut(index).map(|shape| shape.role = None))?;
    }
    drawing.making.cap = false;
    drawing.making.thicken = None;
    let mut options = Make::default();
    options.fallback = Some(Fallback::Cut);
    options.run(model, &traced.updated(model.surface(), &drawing))
}

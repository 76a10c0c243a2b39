//! `.bsurf` files. `docs/formats.md` describes them.

use std::io::Write;
use std::path::{Path, PathBuf};

use bsurf::{Anchor, DVec3, Drawing, Fill, FillRule, Refine, Shape, Spline, Stroke, Style, Surface, SurfacePoint};
use serde::{Deserialize, Serialize};

use crate::{Error, Model, Result, file, text, write};

const FORMAT: &str = "bsurf";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Label {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u64,
    mesh: StoredMesh,
    scheme: String,
    refine: StoredRefine,
    shapes: Vec<StoredShape>,
}

#[derive(Serialize, Deserialize)]
struct StoredMesh {
    path: String,
    hash: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredRefine {
    Levels(u32),
    MaxLength(f64),
    Radians(f64),
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredShape {
    name: String,
    groups: Vec<String>,
    hidden: bool,
    locked: bool,
    stroke: Option<StoredStroke>,
    fill: Option<StoredFill>,
    splines: Vec<StoredSpline>,
}

#[derive(Serialize, Deserialize)]
struct StoredStroke {
    color: String,
    width: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredFill {
    color: String,
    rule: StoredRule,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredRule {
    NonZero,
    EvenOdd,
}

#[derive(Serialize, Deserialize)]
struct StoredSpline {
    closed: bool,
    anchors: Vec<StoredAnchor>,
}

#[derive(Serialize, Deserialize)]
struct StoredAnchor {
    point: StoredPoint,
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<StoredPoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<StoredPoint>,
    #[serde(default)]
    smooth: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct StoredPoint {
    face: usize,
    bary: [f64; 3],
    position: [f64; 3],
}

/// A drawing file that has been read, but not yet put on its mesh.
pub struct DrawingFile {
    path: PathBuf,
    stored: Stored,
}

impl DrawingFile {
    /// Reads a `.bsurf` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = file::read(path)?;
        let stored = text::json(&bytes).and_then(|Label { format, version }| match (format.as_deref(), version) {
            (Some(FORMAT), Some(VERSION)) => text::json(&bytes),
            (Some(FORMAT), Some(version)) if version > VERSION => Err(format!(
                "this drawing has format version {version}, from a newer bsurf; this one reads up to version {VERSION}"
            )),
            _ => Err("this is not a bsurf drawing".into()),
        });
        Ok(Self { stored: stored.map_err(|cause| Error::content(path, cause))?, path: path.into() })
    }

    /// Loads the mesh that the drawing names.
    pub fn load_model(&self) -> Result<Model> {
        Model::load(self.mesh_path()?)
    }

    /// The mesh's file. If it is not where the drawing says, it may be beside the drawing.
    pub fn mesh_path(&self) -> Result<PathBuf> {
        let real = std::fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone());
        let named = file::folder(&real).join(&self.stored.mesh.path);
        let beside = file::folder(&real).join(named.file_name().unwrap_or_default());
        match [&named, &beside].into_iter().find(|path| path.is_file()) {
            Some(found) => Ok(found.clone()),
            None => Err(Error::content(
                &self.path,
                format!("its mesh {} is missing; put it back, or beside the drawing", named.display()),
            )),
        }
    }

    /// The drawing on a model, with a notice if the mesh has changed and points were reattached.
    pub fn attach(&self, model: &Model) -> Result<(Drawing, Option<String>)> {
        let (surface, mut moved) = (model.surface(), None::<f64>);
        let mut attach = |stored: StoredPoint| {
            let position = DVec3::from(stored.position);
            let miss = |point| surface.position(point).distance(position);
            let rounding = 1e-12 * surface.size().max(position.abs().max_element());
            if let Some(point) = surface.point(stored.face, stored.bary).ok().filter(|&point| miss(point) <= rounding) {
                return Ok(point);
            }
            let point = surface.try_nearest(position)?;
            moved = Some(moved.unwrap_or(0.0).max(miss(point)));
            Ok(point)
        };
        let drawing = self.stored.drawing(&mut attach).map_err(|cause| Error::content(&self.path, cause))?;
        let differs = model.details.source.as_ref().is_some_and(|source| source.1 != self.stored.mesh.hash);
        let notice = moved.or(differs.then_some(0.0)).map(|moved| {
            let share = 100.0 * moved / surface.size();
            format!("the mesh has changed since the drawing was saved; its points were reattached by position, and moved at most {share:.2}% of the mesh's size")
        });
        Ok((drawing, notice))
    }
}

impl Stored {
    fn drawing(&self, attach: &mut impl FnMut(StoredPoint) -> bsurf::Result<SurfacePoint>) -> bsurf::Result<Drawing> {
        let mut drawing = Drawing::default();
        drawing.scheme = self.scheme.parse()?;
        drawing.refine = match self.refine {
            StoredRefine::Levels(levels) => Refine::Levels(levels),
            StoredRefine::MaxLength(length) => Refine::MaxLength(length),
            StoredRefine::Radians(angle) => Refine::Angle(angle),
        }
        .validate()?;
        for stored in &self.shapes {
            let mut shape = Shape::new(&stored.name, stored.style()?, []);
            (shape.groups, shape.hidden, shape.locked) = (stored.groups.clone(), stored.hidden, stored.locked);
            for spline in &stored.splines {
                let anchors = spline.anchors.iter().map(|anchor| {
                    let point = attach(anchor.point)?;
                    let [before, after] =
                        [anchor.before, anchor.after].map(|handle| handle.map_or(Ok(point), &mut *attach));
                    Ok(Anchor::new(before?, point, after?, anchor.smooth))
                });
                shape.splines.push(Spline::new(anchors.collect::<bsurf::Result<Vec<_>>>()?, spline.closed));
            }
            drawing.add_shape(shape);
        }
        Ok(drawing)
    }
}

impl StoredShape {
    fn new(surface: &Surface, shape: &Shape) -> Self {
        let store = |point| {
            let (face, bary) = surface.locate(point);
            StoredPoint { face, bary, position: surface.position(point).into() }
        };
        let anchor = |anchor: &Anchor| {
            let [before, after] =
                [anchor.before, anchor.after].map(|handle| (handle != anchor.point).then(|| store(handle)));
            StoredAnchor { point: store(anchor.point), before, after, smooth: anchor.smooth }
        };
        let rule = |fill: Fill| if fill.rule == FillRule::EvenOdd { StoredRule::EvenOdd } else { StoredRule::NonZero };
        Self {
            name: shape.name.clone(),
            groups: shape.groups.clone(),
            hidden: shape.hidden,
            locked: shape.locked,
            stroke: shape
                .style
                .stroke
                .map(|stroke| StoredStroke { color: stroke.color.to_string(), width: stroke.width }),
            fill: shape.style.fill.map(|fill| StoredFill { color: fill.color.to_string(), rule: rule(fill) }),
            splines: (shape.splines.iter())
                .map(|spline| StoredSpline {
                    closed: spline.closed,
                    anchors: spline.anchors.iter().map(anchor).collect(),
                })
                .collect(),
        }
    }

    fn style(&self) -> bsurf::Result<Style> {
        let mut style = Style::default();
        if let Some(StoredStroke { color, width }) = &self.stroke {
            if !(*width >= 0.0 && width.is_finite()) {
                return Err(bsurf::Error::InvalidArgument(format!("the stroke width of {:?} is {width}", self.name)));
            }
            style.stroke = Some(Stroke::new(color.parse()?, *width));
        }
        if let Some(StoredFill { color, rule }) = &self.fill {
            style.fill = Some(Fill::new(
                color.parse()?,
                if matches!(rule, StoredRule::EvenOdd) { FillRule::EvenOdd } else { FillRule::NonZero },
            ));
        }
        Ok(style)
    }
}

/// Saves a drawing atomically. A model that came from no file is saved beside it, as PLY.
pub fn save_drawing(path: impl AsRef<Path>, model: &Model, drawing: &Drawing) -> Result<()> {
    let path = path.as_ref();
    model.spare_source(path)?;
    let shapes: Vec<_> = drawing.shapes().map(|shape| StoredShape::new(model.surface(), shape)).collect();
    // What could not be opened again must not replace a good file.
    let checked = shapes.iter().try_for_each(|shape| shape.style().map(drop)).and_then(|()| drawing.refine.validate());
    let refine = match checked.map_err(|cause| Error::content(path, cause))? {
        Refine::Levels(levels) => StoredRefine::Levels(levels),
        Refine::MaxLength(length) => StoredRefine::MaxLength(length),
        Refine::Angle(angle) => StoredRefine::Radians(angle),
        other => return Err(Error::content(path, format!("{other:?} cannot be stored"))),
    };
    let stored = Stored {
        format: FORMAT.into(),
        version: VERSION,
        mesh: mesh_reference(path, model)?,
        scheme: drawing.scheme.to_string(),
        refine,
        shapes,
    };
    file::write(path, |out| {
        serde_json::to_writer(&mut *out, &stored)?;
        writeln!(out)
    })
}

fn mesh_reference(drawing: &Path, model: &Model) -> Result<StoredMesh> {
    let real = std::fs::canonicalize(drawing).unwrap_or_else(|_| drawing.into());
    let folder = std::fs::canonicalize(file::folder(&real)).map_err(|cause| Error::io(drawing, cause))?;
    let Some((mesh, hash)) = &model.details.source else {
        let bytes = write::exact_ply(model.surface());
        let hash = crate::read::content_hash(&bytes);
        // With the hash in its name, it can only ever replace itself.
        let name = format!("mesh-{}.ply", &hash[hash.len() - 12..]);
        if !std::fs::read(folder.join(&name)).is_ok_and(|existing| existing == bytes) {
            file::write(&folder.join(&name), |out| out.write_all(&bytes))?;
        }
        return Ok(StoredMesh { path: name, hash });
    };
    let relative = pathdiff::diff_paths(mesh, &folder).unwrap_or_else(|| mesh.clone());
    let path = relative.to_str().ok_or_else(|| Error::content(drawing, "the mesh's path is not valid Unicode"))?;
    Ok(StoredMesh { path: path.replace(std::path::MAIN_SEPARATOR, "/"), hash: hash.clone() })
}

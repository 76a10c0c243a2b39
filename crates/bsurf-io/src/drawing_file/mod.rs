//! `.bsurf` files. `docs/formats.md` describes them.

mod bundle;
mod content;
mod heights;
mod motion;
mod shapes;
mod sources;
mod style;

use std::io::Write;
use std::path::{Path, PathBuf};

use bsurf::{Code, Drawing, Warning};
use serde::{Deserialize, Serialize};

use crate::{Error, MESH_EXTENSIONS, MeshFile, Model, Result, file, text, write};
pub use bundle::save_drawing_with_mesh;
use content::{Attachment, Content};
pub use content::{drawing_from_text, drawing_to_text};

const FORMAT: &str = "bsurf";
const VERSION: u64 = 3;

#[derive(Deserialize)]
struct Label {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
    mesh: StoredMesh,
}

/// It is read as its two parts, since flattening would lose the line numbers of errors.
#[derive(Serialize)]
struct Stored {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize, Deserialize)]
struct StoredMesh {
    path: String,
    hash: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<f64>,
}

impl StoredMesh {
    /// For the file that the model was read from.
    fn of_source(path: String, hash: String, model: &Model) -> Self {
        Self { path, hash, unit: model.given_unit.map(|unit| unit.to_string()), size: model.given_size() }
    }

    /// For a copy of the model's surface, which has its size already.
    fn of_copy(path: String, hash: String, model: &Model) -> Self {
        Self { size: None, ..Self::of_source(path, hash, model) }
    }
}

/// A drawing on a model.
pub(crate) struct Attached {
    pub drawing: Drawing,
    pub warnings: Vec<Warning>,
    /// Whether the mesh has changed so much that the shapes are no longer what they were.
    pub is_lost: bool,
}

/// A drawing file that has been read, but not yet put on its mesh.
pub struct DrawingFile {
    path: PathBuf,
    holds_mesh: bool,
    header: Header,
    content: Content,
}

impl DrawingFile {
    /// Reads a `.bsurf` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = file::read(path)?;
        if MESH_EXTENSIONS.contains(&file::extension(path).as_str()) && !bytes.starts_with(br#"{"format":"bsurf""#) {
            let cure = format!("bsurf wrap {} --text Hello -o drawing.bsurf", path.display());
            return Err(Error::content(
                path,
                format!("this is a mesh, where a drawing is due. Put art on it first: {cure}"),
            ));
        }
        let holds_mesh = file::archive::is_archive(&bytes);
        if holds_mesh {
            bytes = file::archive::member(&bytes, bundle::DRAWING.as_ref()).map_err(|cause| Error::io(path, cause))?;
        }
        let stored = text::json(&bytes).and_then(|Label { format, version }| match (format.as_deref(), version) {
            // Each version only adds fields.
            (Some(FORMAT), Some(1..=VERSION)) => Ok((text::json(&bytes)?, text::json(&bytes)?)),
            (Some(FORMAT), Some(version)) if version > VERSION => Err(format!(
                "this drawing has format version {version}, from a newer bsurf; this one reads up to version {VERSION}"
            )),
            _ => Err("this is not a bsurf drawing".into()),
        });
        let (header, mut content) = stored.map_err(|cause| Error::content(path, cause))?;
        bundle::find_fonts(&mut content, path, holds_mesh);
        Ok(Self { path: path.into(), holds_mesh, header, content })
    }

    /// Loads the mesh that the drawing names.
    pub fn load_model(&self) -> Result<Model> {
        self.read_mesh(self.mesh_path()?)?.prepare()
    }

    /// Reads a mesh for this drawing to go on, in the unit and at the size that the drawing gives it.
    pub fn read_mesh(&self, path: impl AsRef<Path>) -> Result<MeshFile> {
        let mut mesh = crate::read_mesh(path)?;
        let unit = self.header.mesh.unit.as_deref().map(str::parse).transpose();
        mesh.given_unit = unit.map_err(|cause| Error::content(&self.path, cause))?;
        // With version 1, objects that touch were welded, and a spline could run from one to another.
        let objects = &mut mesh.details.objects;
        let spans =
            |faces: Vec<usize>| faces.windows(2).any(|pair| objects.solid_of(pair[0]) != objects.solid_of(pair[1]));
        let is_same = mesh.details.source.as_ref().is_some_and(|(_, hash)| *hash == self.header.mesh.hash);
        if is_same && objects.list.len() > 1 && self.content.faces_by_spline().any(spans) {
            objects.list.iter_mut().for_each(|object| object.is_solid = false);
        }
        mesh.details.replaces = self.mesh_path().ok();
        match self.header.mesh.size {
            Some(size) => mesh.with_size(size).map_err(|cause| Error::content(&self.path, cause)),
            None => Ok(mesh),
        }
    }

    /// The mesh's file. If it is not where the drawing says, it may be beside the drawing.
    pub fn mesh_path(&self) -> Result<PathBuf> {
        let real = file::canonical(&self.path).unwrap_or_else(|_| self.path.clone());
        if self.holds_mesh {
            return Ok(real.join(Path::new(&self.header.mesh.path).file_name().unwrap_or_default()));
        }
        let named = file::folder(&real).join(&self.header.mesh.path);
        let beside = file::folder(&real).join(named.file_name().unwrap_or_default());
        match [&named, &beside].into_iter().find(|path| file::is_file(path)) {
            Some(found) => Ok(found.clone()),
            None => Err(Error::content(
                &self.path,
                format!("its mesh {} is missing; put it back, or beside the drawing", named.display()),
            )),
        }
    }

    /// The drawing on a model, with a notice if the mesh has changed. If the model was only moved, turned or
    /// scaled, the drawing goes with its faces. Otherwise it goes by position, however far that is:
    /// [`Open`](crate::job::Open) refuses where that would wreck it.
    pub fn attach(&self, model: &Model) -> Result<(Drawing, Option<String>)> {
        let Attached { drawing, warnings, .. } = self.attached(model)?;
        Ok((drawing, warnings.into_iter().next().map(|warning| warning.message)))
    }

    pub(crate) fn attached(&self, model: &Model) -> Result<Attached> {
        let surface = model.surface();
        let (drawing, attachment) = self.content.drawing(surface).map_err(|cause| Error::content(&self.path, cause))?;
        let differs = model.details.source.as_ref().is_some_and(|source| source.1 != self.header.mesh.hash);
        let changed = |moved: f64| {
            let how = format!(
                "its points were reattached by position, and moved at most {:.2}% of the mesh's size",
                100.0 * moved / surface.size()
            );
            Warning::new(
                Code::MeshChanged,
                format!("the mesh has changed since the drawing was saved; {how}. Check the art"),
            )
        };
        let is_resized = !differs && model.given_size() != self.header.mesh.size;
        let warning = match attachment {
            Attachment::Exact => differs.then(|| changed(0.0)),
            // Faces are numbered anew where a file's modifiers are left out.
            Attachment::ByPosition { moved, .. } => {
                (differs || model.set_aside().len() == 0 || moved > 1e-9 * surface.size()).then(|| changed(moved))
            }
            Attachment::ByFaces(_) if is_resized && drawing.height.is_none() => None,
            Attachment::ByFaces(motion) => Some(motion.warning()),
        };
        let is_lost = matches!(attachment, Attachment::ByPosition { is_lost: true, .. });
        Ok(Attached { drawing, warnings: warning.into_iter().collect(), is_lost })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

/// Saves a drawing atomically. A model that came from no file is saved beside it, as PLY. One that
/// came out of a drawing's file goes into this one too.
pub fn save_drawing(path: impl AsRef<Path>, model: &Model, drawing: &Drawing) -> Result<()> {
    match model.path().and_then(file::in_archive) {
        Some(_) => save_drawing_with_mesh(path, model, drawing),
        None => save_drawing_alone(path.as_ref(), model, drawing),
    }
}

/// As [`save_drawing`], but it only ever names its mesh.
pub fn save_drawing_alone(path: &Path, model: &Model, drawing: &Drawing) -> Result<()> {
    model.spare_source(path)?;
    let content = Content::new(model.surface(), drawing).map_err(|cause| Error::content(path, cause))?;
    let header = Header { format: FORMAT.into(), version: VERSION, mesh: mesh_reference(path, model)? };
    let stored = Stored { header, content };
    file::write(path, |out| {
        serde_json::to_writer(&mut *out, &stored)?;
        writeln!(out)
    })
}

fn mesh_reference(drawing: &Path, model: &Model) -> Result<StoredMesh> {
    let real = file::canonical(drawing).unwrap_or_else(|_| drawing.into());
    let folder = file::canonical(file::folder(&real)).map_err(|cause| Error::io(drawing, cause))?;
    let Some((mesh, hash)) = &model.details.source else {
        let bytes = write::exact_ply(model.surface());
        let hash = crate::read::content_hash(&bytes);
        // With the hash in its name, it can only ever replace itself.
        let name = format!("mesh-{}.ply", &hash[hash.len() - 12..]);
        if !file::bytes(&folder.join(&name)).is_ok_and(|existing| existing == bytes) {
            file::write(&folder.join(&name), |out| out.write_all(&bytes))?;
        }
        return Ok(StoredMesh::of_copy(name, hash, model));
    };
    let relative = pathdiff::diff_paths(mesh, &folder).unwrap_or_else(|| mesh.clone());
    let path = relative.to_str().ok_or_else(|| Error::content(drawing, "the mesh's path is not valid Unicode"))?;
    Ok(StoredMesh::of_source(path.replace(std::path::MAIN_SEPARATOR, "/"), hash.clone(), model))
}

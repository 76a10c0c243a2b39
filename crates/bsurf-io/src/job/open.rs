//! Opening a drawing on its mesh, or a mesh to draw on.

use std::path::{Path, PathBuf};

use bsurf::{Drawing, Warning};

use crate::drawing_file::Attached;
use crate::{DrawingFile, Error, MeshFile, Model, Result, Unit, drawing_from_text, drawing_to_text, file};

/// How to open a file. What is left out is as the drawing or the mesh's file says.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Open {
    /// A mesh to use instead of the one that the drawing names.
    pub mesh: Option<PathBuf>,
    /// As [`Model::with_unit`].
    pub unit: Option<Unit>,
    /// As [`MeshFile::with_size`]. The art is scaled with the model.
    pub model_size: Option<f64>,
    /// Go on even if the mesh has changed so much that the art is lost.
    pub reattach: bool,
}

/// A model, and its drawing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Opened {
    /// It is exact if the drawing is.
    pub model: Model,
    /// Empty for a mesh file.
    pub drawing: Drawing,
    /// How the mesh has changed since the drawing was saved.
    pub warnings: Vec<Warning>,
}

impl Open {
    /// Opens a `.bsurf` file as a drawing, and any other as a mesh.
    pub fn run(&self, path: impl AsRef<Path>) -> Result<Opened> {
        if file::extension(path.as_ref()) == "bsurf" {
            return self.drawing(path);
        }
        let model = self.sized(crate::read_mesh(path)?)?.prepare()?;
        Ok(Opened { model, drawing: Drawing::default(), warnings: Vec::new() })
    }

    /// Opens a file that must be a drawing.
    pub fn drawing(&self, path: impl AsRef<Path>) -> Result<Opened> {
        let file = DrawingFile::read(path)?;
        self.attach(&file, &self.mesh_of(&file)?.prepare()?)
    }

    /// The first step of that: the drawing's mesh, not yet prepared.
    pub fn mesh_of(&self, file: &DrawingFile) -> Result<MeshFile> {
        self.sized(file.read_mesh(self.mesh.clone().map_or_else(|| file.mesh_path(), Ok)?)?)
    }

    /// The last step: the drawing on a model.
    pub fn attach(&self, file: &DrawingFile, model: &Model) -> Result<Opened> {
        let Attached { drawing, warnings, is_lost } = file.attached(model)?;
        if is_lost && !self.reattach {
            return Err(Error::ArtWouldBeLost { path: file.path().into() });
        }
        let model = model.under(&drawing).with_exactness(drawing.exact || model.surface().is_exact());
        Ok(Opened { model, drawing, warnings })
    }

    /// A mesh with the unit and the size that are given.
    pub fn sized(&self, mut mesh: MeshFile) -> Result<MeshFile> {
        if mesh.details.size.is_none() {
            mesh.given_unit = self.unit.or(mesh.given_unit);
        }
        Ok(match self.model_size {
            Some(size) => mesh.with_size(size)?,
            None => mesh,
        })
    }
}

/// A model that is open already at [another size](MeshFile::with_size), with its drawing scaled along.
pub fn resize(model: &Model, drawing: &Drawing, millimetres: f64) -> Result<Opened> {
    let stored = drawing_to_text(model.surface(), drawing)?;
    let model = model.resized(millimetres)?;
    Ok(Opened { drawing: drawing_from_text(model.surface(), &stored)?, model, warnings: Vec::new() })
}

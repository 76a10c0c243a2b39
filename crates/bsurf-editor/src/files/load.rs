//! Opening a model and its drawing, off the window's thread.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use bsurf::stored::Features;
use bsurf::{DVec3, Drawing, Placement, shapes};
use bsurf_io::{DrawingFile, MeshFile, Model};

use super::is_drawing;
use crate::platform::{self, Orphan};
use crate::solid::Solid;

#[derive(Clone)]
pub enum Source {
    Sample,
    File(PathBuf),
    Recovery(Orphan),
    /// A drawing whose mesh has moved, and where that is now.
    Located(Box<Source>, PathBuf),
}

/// A model with all that the editor makes of it beforehand.
pub struct Prepared {
    pub model: Model,
    pub solid: Solid,
    pub features: Features,
}

pub enum Loaded {
    Whole { source: Source, prepared: Box<Prepared>, drawing: Box<Drawing>, notice: Option<String> },
    WithoutMesh { source: Source, problem: String },
}

/// The share that is done, and what is under way.
pub type Progress = Arc<Mutex<(f32, &'static str)>>;

impl Source {
    fn drawing_file(&self) -> Option<PathBuf> {
        match self {
            Self::Sample => None,
            Self::File(path) => Some(path.clone()).filter(|path| is_drawing(path)),
            Self::Recovery(orphan) => Some(orphan.drawing()),
            Self::Located(source, _) => source.drawing_file(),
        }
    }
}

pub fn load(source: Source, progress: &Progress) -> bsurf_io::Result<Loaded> {
    let report = |share, stage| {
        platform::report_progress(stage);
        if let Ok(mut progress) = progress.lock() {
            *progress = (share, stage);
        }
    };
    report(0.05, "Reading the file");
    let file = source.drawing_file().map(DrawingFile::read).transpose()?;
    let mesh = match (&source, &file) {
        (Source::Located(_, mesh), Some(file)) => file.read_mesh(mesh)?,
        (_, Some(file)) => match file.mesh_path() {
            Ok(path) => untied(file.read_mesh(&path)?, &path, &source),
            Err(error) => return Ok(Loaded::WithoutMesh { source, problem: error.to_string() }),
        },
        (Source::File(path), None) => bsurf_io::read_mesh(path)?,
        (_, None) => sample_mesh(),
    };
    report(0.2, "Repairing the mesh");
    let model = mesh.prepare()?;
    let (drawing, notice) = match (&source, &file) {
        (_, Some(file)) => file.attach(&model)?,
        (Source::Sample, _) => (sample_drawing(&model)?, None),
        _ => Default::default(),
    };
    report(0.6, "Finding its edges and routes");
    let surface = model.surface();
    let (features, ()) = rayon::join(|| Features::new(surface), || surface.prepare_for_paths());
    report(0.85, "Shading");
    let solid = Solid::of_model(&model);
    let notice = notice.or(model.texture_warning().map(|warning| warning.message));
    Ok(Loaded::Whole {
        source,
        prepared: Box::new(Prepared { model, solid, features }),
        drawing: Box::new(drawing),
        notice,
    })
}

/// A mesh that had no file of its own must not be tied to a recovery folder, which is about to go.
fn untied(mesh: MeshFile, path: &Path, source: &Source) -> MeshFile {
    match source {
        Source::Recovery(orphan) if orphan.holds(path) => MeshFile::new(mesh.positions, mesh.triangles),
        _ => mesh,
    }
}

fn sample_mesh() -> MeshFile {
    let vase = shapes::vase(200);
    MeshFile::new(vase.positions.iter().map(|p| [p.x, p.z, -p.y]).collect(), vase.triangles)
}

fn sample_drawing(model: &Model) -> bsurf_io::Result<Drawing> {
    let mut placement = Placement::default();
    placement.at = Some(model.surface().nearest(DVec3::new(0.0, 40.0, 36.0)));
    placement.size = Some(62.0);
    let art = bsurf_io::parse_svg(include_str!("../../assets/flower.svg"), "Flower")?.art;
    Ok(art.place(model.surface(), placement)?.drawing)
}

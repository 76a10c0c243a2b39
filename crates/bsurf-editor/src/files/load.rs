//! Opening a model and its drawing, off the window's thread.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use bsurf::{DVec3, Drawing, Placement, shapes};
use bsurf_io::{DrawingFile, MeshFile, Model};

use super::is_drawing;
use super::store::Orphan;
use crate::solid::Solid;

#[derive(Clone)]
pub enum Source {
    Sample,
    File(PathBuf),
    Recovery(Orphan),
}

pub struct Loaded {
    pub source: Source,
    pub model: Model,
    pub solid: Solid,
    pub drawing: Drawing,
    pub notice: Option<String>,
}

/// The share that is done, and what is under way.
pub type Progress = Arc<Mutex<(f32, &'static str)>>;

pub fn load(source: Source, progress: &Progress) -> bsurf_io::Result<Loaded> {
    let report = |share, stage| progress.lock().into_iter().for_each(|mut progress| *progress = (share, stage));
    let open_drawing = |path| -> bsurf_io::Result<_> {
        let file = DrawingFile::read(path)?;
        report(0.2, "Reading and preparing the mesh");
        let model = file.load_model()?;
        Ok((file.attach(&model)?, model))
    };
    report(0.05, "Reading the file");
    let ((drawing, notice), model) = match &source {
        Source::Sample => sample().map(|(model, drawing)| ((drawing, None), model))?,
        Source::File(path) if is_drawing(path) => open_drawing(path.clone())?,
        Source::File(path) => {
            let mesh = bsurf_io::read_mesh(path)?;
            report(0.2, "Repairing the mesh and mapping its routes");
            (Default::default(), mesh.prepare()?)
        }
        Source::Recovery(orphan) => match open_drawing(orphan.drawing())? {
            // A mesh that had no file of its own must not be tied to a folder that is about to go.
            (_, model) if model.path().is_some_and(|path| orphan.holds(path)) => {
                let surface = model.surface();
                let model =
                    MeshFile::new(surface.vertices().map(Into::into).collect(), surface.input_triangles().collect())
                        .prepare()?;
                (DrawingFile::read(orphan.drawing())?.attach(&model)?, model)
            }
            opened => opened,
        },
    };
    report(0.85, "Shading");
    let (solid, ()) = rayon::join(|| Solid::of_model(&model), || model.surface().prepare_for_placing());
    let notice = notice.or(model.texture_warning());
    Ok(Loaded { source, solid, model, drawing, notice })
}

fn sample() -> bsurf_io::Result<(Model, Drawing)> {
    let mut vase = shapes::vase(200);
    vase.positions.iter_mut().for_each(|p| *p = DVec3::new(p.x, p.z, -p.y));
    let surface = vase.surface()?;
    let mut placement = Placement::default();
    (placement.at, placement.size) = (Some(surface.nearest([0.0, 40.0, 36.0])), Some(62.0));
    let placed =
        bsurf_io::parse_svg(include_str!("../../assets/flower.svg"), "Flower")?.art.place(&surface, placement)?;
    Ok((surface.into(), placed.drawing))
}

//! Opening a model and its drawing, off the window's thread.

use std::path::{Path, PathBuf};

use bsurf::{DVec3, Depth, Drawing, Edge, Role, Warning, shapes};
use bsurf_io::job::{Open, Opened, Wrap};
use bsurf_io::{DrawingFile, Error, MeshFile, Model};

use super::is_drawing;
use crate::platform::{self, Orphan};
use crate::scene::Prepared;
use crate::session::State;

const SAMPLE: &str = "sample.stl";

#[derive(Clone)]
pub enum Source {
    Sample,
    File(PathBuf),
    Recovery(Orphan),
    /// A drawing whose mesh has moved, and where that is now.
    Located(Box<Source>, PathBuf),
    /// A drawing that is to open although its mesh has changed too much for it.
    Forced(Box<Source>),
}

/// Why a drawing did not open, where the user can help.
#[derive(Clone)]
pub enum Obstacle {
    MissingMesh(String),
    ChangedMesh,
}

pub enum Loaded {
    Whole { source: Source, state: Box<State>, notices: Vec<String> },
    Stopped(Source, Obstacle),
}

impl Source {
    pub fn drawing_file(&self) -> Option<PathBuf> {
        match self {
            Self::Sample => None,
            Self::File(path) => Some(path.clone()).filter(|path| is_drawing(path)),
            Self::Recovery(orphan) => Some(orphan.drawing()),
            Self::Located(source, _) | Self::Forced(source) => source.drawing_file(),
        }
    }

    fn options(&self) -> Open {
        let mut options = match self {
            Self::Located(source, _) | Self::Forced(source) => source.options(),
            _ => Open::default(),
        };
        match self {
            Self::Located(_, mesh) => options.mesh = Some(mesh.clone()),
            Self::Forced(_) => options.reattach = true,
            _ => {}
        }
        options
    }
}

/// The sample's mesh is written to `own_folder`.
pub fn load(source: Source, own_folder: &Path) -> bsurf_io::Result<Loaded> {
    platform::report_progress("Opening");
    let options = source.options();
    let (model, drawing, warnings) = match (&source, source.drawing_file()) {
        (_, Some(path)) => {
            let file = DrawingFile::read(path)?;
            if let Some(error) = file.mesh_path().err().filter(|_| options.mesh.is_none()) {
                return Ok(Loaded::Stopped(source, Obstacle::MissingMesh(error.to_string())));
            }
            match options.attach(&file, &untied(options.mesh_of(&file)?, &file, &source).prepare()?) {
                Ok(Opened { model, drawing, warnings, .. }) => (model.with_exactness(false), drawing, warnings),
                Err(Error::ArtWouldBeLost { .. }) => return Ok(Loaded::Stopped(source, Obstacle::ChangedMesh)),
                Err(error) => return Err(error),
            }
        }
        (Source::File(path), None) => (options.run(path)?.model, Drawing::default(), Vec::new()),
        (_, None) => {
            let model = sample_model(own_folder)?;
            let drawing = sample_drawing(&model)?;
            (model, drawing, Vec::new())
        }
    };
    let notices = Warning::messages(warnings.iter().chain(&model.texture_warning()));
    platform::report_progress("Preparing the model");
    Ok(Loaded::Whole { source, state: State::new(Prepared::new(model), drawing).into(), notices })
}

/// A mesh that had no file of its own must not be tied to a recovery folder, which is about to go.
fn untied(mesh: MeshFile, file: &DrawingFile, source: &Source) -> MeshFile {
    match (source, file.mesh_path()) {
        (Source::Recovery(orphan), Ok(path)) if orphan.holds(&path) => MeshFile::new(mesh.positions, mesh.triangles),
        _ => mesh,
    }
}

pub fn is_sample(model: &Model, own_folder: &Path) -> bool {
    let path = own_folder.join(SAMPLE);
    model.path().is_some_and(|own| own == path || path.canonicalize().is_ok_and(|whole| own == whole))
}

/// As a file, it stands upright in a slicer, and can be opened again like any other model.
fn sample_model(folder: &Path) -> bsurf_io::Result<Model> {
    let vase = shapes::vase(200);
    bsurf_io::write_meshes(folder.join(SAMPLE), &shapes::plane(1).surface()?.into(), &[vase])?;
    Model::load(folder.join(SAMPLE))
}

fn sample_drawing(model: &Model) -> bsurf_io::Result<Drawing> {
    let mut wrap = Wrap::default();
    wrap.placement.at = Some(model.surface().nearest(DVec3::new(0.0, -36.0, 40.0)));
    wrap.placement.size = Some(52.0);
    wrap.role = Some(Role::Inlay(Depth::new(0.6, Edge::Square)));
    let mut drawing = Drawing::default();
    wrap.run(model, &mut drawing, &bsurf_io::parse_svg(include_str!("../../assets/flower.svg"), "Flower")?)?;
    Ok(drawing)
}

//! A surface together with what its file said beyond the geometry.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bsurf::{DVec2, DVec3, Surface, SurfacePoint};

use crate::display::bounds;
use crate::look::{Attribute, Look, Material, Native, Picture, to_floats};
use crate::objects::Objects;
use crate::project::{FILAMENT_LAYER, Project};
use crate::{Error, Result, Slicer, Unit, read_mesh};

/// A mesh as its file has it, with polygons divided into triangles.
#[derive(Clone, Debug)]
pub struct MeshFile {
    /// The vertices, with node transforms applied.
    pub positions: Vec<[f64; 3]>,
    /// The triangles, in the order of the file.
    pub triangles: Vec<[u32; 3]>,
    pub(crate) details: Details,
    pub(crate) given_unit: Option<Unit>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    /// The file and the hash of its content.
    pub source: Option<(PathBuf, String)>,
    /// The other files that it is made of.
    pub companions: Vec<PathBuf>,
    /// `None` when every face is a triangle.
    pub faces: Option<FileFaces>,
    /// The formats that state a unit also state the vertical.
    pub unit: Option<Unit>,
    pub z_up: bool,
    pub objects: Objects,
    pub look: Look,
    pub project: Project,
    /// What the file has or names that could not be read.
    pub unread: Vec<String>,
    /// The longest side that it was scaled to, in millimetres.
    pub size: Option<f64>,
    /// The mesh that a drawing names, where this one stands in for it.
    pub replaces: Option<PathBuf>,
    /// Whether files that state no unit are written in millimetres, whatever the model's is.
    pub is_for_slicer: bool,
}

impl Details {
    /// A material that shows a filament, if that has a colour.
    pub fn add_filament(&mut self, filament: usize) -> Option<usize> {
        let color = Some(to_floats(self.project.color_of(filament)?));
        let name = Some(format!("filament-{filament}"));
        self.look.materials.push(Material { name, color, texture: None, native: Native::Filament });
        Some(self.look.materials.len() - 1)
    }

    pub fn skip(&mut self, what: impl Into<String>) {
        let what = what.into();
        if self.unread.len() < 20 && !self.unread.contains(&what) {
            self.unread.push(what);
        }
    }
}

/// For each triangle, the file's face that it is part of, and which of that face's corners it has.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileFaces(Vec<(u32, [u32; 3])>);

impl FileFaces {
    pub fn push(&mut self, face: u32, slots: [u32; 3]) {
        self.0.push((face, slots));
    }
}

impl MeshFile {
    /// A mesh that comes from no file.
    pub fn new(positions: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, details: Details::default(), given_unit: None }
    }

    /// Scaled about the origin, so that the longest side of its box has this many millimetres. Its unit is then the millimetre.
    pub fn with_size(mut self, millimetres: f64) -> bsurf::Result<Self> {
        if !(millimetres > 0.0 && millimetres.is_finite()) {
            return Err(bsurf::Error::InvalidArgument(format!("the model's size must be positive, not {millimetres}")));
        }
        let corners = self.triangles.iter().flatten().filter_map(|&vertex| self.positions.get(vertex as usize));
        let [low, high] = bounds(corners.map(|&position| position.into()));
        // A mesh with no extent is refused when it is prepared.
        let factor = Some(millimetres / (high - low).max_element()).filter(|own| own.is_normal()).unwrap_or(1.0);
        self.positions.iter_mut().flatten().for_each(|coordinate| *coordinate *= factor);
        self.details.project.scale(factor);
        self.details.size = Some(millimetres);
        self.details.unit = self.details.unit.and(Some(Unit::Millimetre));
        self.given_unit = Some(Unit::Millimetre);
        Ok(self)
    }

    /// Repairs and indexes the mesh.
    pub fn prepare(self) -> Result<Model> {
        let solids = self.details.objects.solids(self.triangles.len());
        match (Surface::with_objects(self.positions, self.triangles, solids), &self.details.source) {
            (Ok(surface), _) => {
                Ok(Model { surface: surface.into(), details: self.details.into(), given_unit: self.given_unit })
            }
            (Err(cause), Some((path, _))) => Err(Error::content(path, cause)),
            (Err(cause), None) => Err(cause.into()),
        }
    }
}

/// A prepared [`Surface`] that remembers its file's objects, unit, materials and polygons.
#[derive(Debug)]
pub struct Model {
    surface: Arc<Surface>,
    pub(crate) details: Arc<Details>,
    pub(crate) given_unit: Option<Unit>,
}

impl From<Surface> for Model {
    fn from(surface: Surface) -> Self {
        Self { surface: surface.into(), details: Arc::default(), given_unit: None }
    }
}

impl Model {
    /// Reads and prepares a mesh file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read_mesh(path)?.prepare()
    }

    /// The surface. Its face numbers count the file's triangles, after polygons are divided.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The file that the mesh was read from.
    pub fn path(&self) -> Option<&Path> {
        self.details.source.as_ref().map(|source| source.0.as_path())
    }

    /// The files that it was read from. For one that a drawing holds, that is the drawing's file.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let all = self.path().into_iter().chain(self.details.companions.iter().map(PathBuf::as_path));
        all.map(|path| crate::file::in_archive(path).map_or(path, |(archive, _)| archive))
    }

    /// The usual upward axis of the file's format: z for STL and 3MF, else y.
    pub fn up(&self) -> DVec3 {
        if self.details.z_up { DVec3::Z } else { DVec3::Y }
    }

    /// What its numbers mean: as its file states, or else as [`with_unit`](Self::with_unit) said.
    pub fn unit(&self) -> Option<Unit> {
        self.details.unit.or(self.given_unit)
    }

    /// The same model, with a meaning for the numbers of STL, OBJ, PLY and OFF files: of the one
    /// that it came from, and of those that are made from it. A model that was given a size stays in millimetres.
    pub fn with_unit(&self, unit: Unit) -> Self {
        let unit = if self.details.size.is_some() { Unit::Millimetre } else { unit };
        Self { surface: self.surface.clone(), details: self.details.clone(), given_unit: Some(unit) }
    }

    /// The size that it was [given](MeshFile::with_size), if any.
    pub fn given_size(&self) -> Option<f64> {
        self.details.size
    }

    /// The same model at another [size](MeshFile::with_size), with the same face numbers.
    pub(crate) fn resized(&self, millimetres: f64) -> Result<Self> {
        let positions = self.surface.vertices().map(Into::into).collect();
        let details = Details::clone(&self.details);
        let mesh =
            MeshFile { positions, triangles: self.surface.input_triangles().collect(), details, given_unit: None };
        Ok(mesh.with_size(millimetres)?.prepare()?.with_exactness(self.surface.is_exact()))
    }

    /// The same model, on a surface that is [exact](Surface::exact) or is not.
    pub fn with_exactness(&self, is_exact: bool) -> Self {
        let surface = self.surface.with_exactness(is_exact).into();
        Self { surface, details: self.details.clone(), given_unit: self.given_unit }
    }

    /// The millimetres in one of its units, or 1 if it has none.
    pub fn millimetres(&self) -> f64 {
        self.unit().map_or(1.0, Unit::millimetres)
    }

    /// The names of the objects that make up the surface. Some may be empty.
    pub fn objects(&self) -> impl ExactSizeIterator<Item = &str> {
        self.details.objects.list.iter().map(|object| object.name.as_str())
    }

    /// The names of the meshes that are no part of the surface, such as a slicer's modifiers.
    pub fn set_aside(&self) -> impl ExactSizeIterator<Item = &str> {
        self.details.project.asides.iter().map(|aside| aside.name.as_str())
    }

    /// The slicer whose project it is.
    pub fn slicer(&self) -> Option<Slicer> {
        self.details.project.slicer
    }

    /// What its file has or names that could not be read, such as a missing texture.
    pub fn unread(&self) -> &[String] {
        &self.details.unread
    }

    /// Whether a slicer's colour paint is on it, which [`paint_as_shapes`](crate::job::paint_as_shapes) can take.
    pub fn has_color_paint(&self) -> bool {
        let Project { painted_filaments, paint, .. } = &self.details.project;
        !painted_filaments.is_empty() && paint.keys().any(|&(_, layer)| layer == FILAMENT_LAYER)
    }

    pub(crate) fn with_details(&self, details: Arc<Details>) -> Self {
        Self { surface: self.surface.clone(), details, given_unit: self.given_unit }
    }

    pub(crate) fn with_look(&self, look: Look) -> Self {
        self.with_details(Details { look, ..Details::clone(&self.details) }.into())
    }

    /// The texture coordinates of a point, with v upwards, if its face has any.
    pub fn uv(&self, point: SurfacePoint) -> Option<DVec2> {
        let (triangle, bary) = self.surface.locate(point);
        let corners = self.details.look.channels[Attribute::Uv]
            .corners_of(triangle)?
            .map(|uv| DVec2::new(uv.x.into(), uv.y.into()));
        Some(corners[0] * bary[0] + corners[1] * bary[1] + corners[2] * bary[2])
    }

    /// The number of the file's face that a point is in, and a weight for each of its corners.
    pub fn locate(&self, point: SurfacePoint) -> (usize, Vec<f64>) {
        let (triangle, bary) = self.surface.locate(point);
        let Some(FileFaces(faces)) = &self.details.faces else { return (triangle, bary.into()) };
        let (face, slots) = faces[triangle];
        let mut weights = vec![0.0; self.triangles_of(face as usize).len() + 2];
        weights.resize(weights.len().max(slots.into_iter().fold(0, u32::max) as usize + 1), 0.0);
        slots.into_iter().zip(bary).for_each(|(slot, weight)| weights[slot as usize] = weight);
        (face as usize, weights)
    }

    /// The point of the file's face with these weights for its corners; missing ones are zero.
    pub fn point(&self, face: usize, weights: &[f64]) -> bsurf::Result<SurfacePoint> {
        let invalid = |cause: String| Err(bsurf::Error::InvalidArgument(cause));
        let Some(FileFaces(faces)) = &self.details.faces else {
            return match *weights {
                [a, b, c] => self.surface.point(face, [a, b, c]),
                _ => invalid(format!("a triangle takes 3 barycentric coordinates, not {}", weights.len())),
            };
        };
        let triangles = self.triangles_of(face);
        if triangles.is_empty() {
            return invalid(format!("face {face} is out of range, or has no area"));
        }
        let total: f64 = weights.iter().sum();
        if weights.len() > triangles.len() + 2
            || !(weights.iter().all(|&weight| weight > -1e-6) && (total - 1.0).abs() < 0.02)
        {
            return invalid(format!(
                "face {face} takes up to {} weights that are not negative and sum to 1",
                triangles.len() + 2
            ));
        }
        let mut corners = vec![DVec3::ZERO; weights.len()];
        for triangle in triangles {
            let slots = faces[triangle].1.map(|slot| slot as usize);
            if (0..weights.len()).all(|slot| weights[slot] == 0.0 || slots.contains(&slot)) {
                return self.surface.point(triangle, slots.map(|slot| weights.get(slot).copied().unwrap_or(0.0)));
            }
            for (slot, axis) in slots.into_iter().zip(DVec3::AXES).filter(|entry| entry.0 < weights.len()) {
                corners[slot] = self.surface.position(self.surface.point(triangle, axis)?);
            }
        }
        self.surface.try_nearest(
            corners.into_iter().zip(weights).map(|(corner, weight)| corner * (weight / total)).sum::<DVec3>(),
        )
    }

    /// Refuses to write over the mesh's own files.
    pub(crate) fn spare_source(&self, output: &Path) -> Result<()> {
        let Ok(target) = crate::file::canonical(output) else { return Ok(()) };
        let is_target = |own: &Path| crate::file::canonical(own).is_ok_and(|own| own == target);
        if self.path().is_some_and(is_target) {
            return Err(Error::content(output, "this is the input mesh; choose another name"));
        } else if self.details.replaces.as_deref().is_some_and(is_target) {
            return Err(Error::content(output, "this is the drawing's own mesh; choose another name"));
        } else if self.details.companions.iter().any(|own| is_target(own)) {
            return Err(Error::content(output, "this is a part of the input mesh; choose another name"));
        }
        Ok(())
    }

    fn triangles_of(&self, face: usize) -> std::ops::Range<usize> {
        let faces = self.details.faces.as_ref().map_or(&[][..], |faces| &faces.0);
        faces.partition_point(|entry| (entry.0 as usize) < face)
            ..faces.partition_point(|entry| entry.0 as usize <= face)
    }
}

/// The same model, of which STL, OBJ and PLY files are written in millimetres, as a slicer reads them.
pub fn for_slicer(model: &Model) -> Model {
    let details = match model.millimetres() == 1.0 {
        true => model.details.clone(),
        false => Details { is_for_slicer: true, ..Details::clone(&model.details) }.into(),
    };
    model.with_details(details)
}

/// The pictures of its textures.
pub fn pictures(model: &Model) -> &[Arc<Picture>] {
    &model.details.look.pictures
}

//! A model, and queries on many points of it.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::stored::checkpoint;
use bsurf::{DVec3, DistanceField, TriangleMesh};
use bsurf_io::job::{self, Open};
use bsurf_io::{Content, MeshFile, Model};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::convert::{
    self, Arrays, Options, Result, Row, Table, Warnings, described, point, row, rows, table, warnings,
};
use crate::path::Path;
use crate::threads::{in_parallel, surely_in_parallel};

#[pyclass(frozen, module = "bsurf._native")]
pub struct Surface(pub Arc<Model>);

impl Surface {
    /// Maps each row of a table to a row of another, in parallel.
    fn each<'py, const IN: usize, const OUT: usize>(
        &self,
        input: PyReadonlyArray2<'py, f64>,
        query: impl Fn(&bsurf::Surface, [f64; IN]) -> bsurf::Result<[f64; OUT]> + Sync,
    ) -> Result<Table<'py>> {
        let (py, input) = (input.py(), rows(&input)?);
        let output = in_parallel(py, || {
            input
                .into_par_iter()
                .inspect(|_| checkpoint())
                .map(|row| query(self.0.surface(), row))
                .collect::<bsurf::Result<_>>()
        });
        Ok(table(py, output?))
    }

    fn prepared(py: Python<'_>, mesh: MeshFile) -> Result<(Self, Arrays<'_>)> {
        let arrays = (table(py, mesh.positions.clone()), table(py, mesh.triangles.clone()));
        Ok((Self(Arc::new(in_parallel(py, || mesh.prepare())?)), arrays))
    }

    fn wrapped(&self, paths: Vec<bsurf::Path>) -> Vec<Path> {
        paths.into_iter().map(|path| Path { model: self.0.clone(), path }).collect()
    }

    fn paths(&self, paths: &[Py<Path>]) -> Result<Vec<bsurf::Result<bsurf::Path>>> {
        if paths.iter().any(|path| !path.get().model.surface().shares_mesh(self.0.surface())) {
            return Err(bsurf::Error::InvalidArgument("a curve belongs to another surface".into()).into());
        }
        Ok(paths.iter().map(|path| Ok(path.get().path.clone())).collect())
    }
}

fn opening(model_size: Option<f64>) -> Open {
    let mut options = Open::default();
    options.model_size = model_size;
    options
}

#[pymethods]
impl Surface {
    #[new]
    fn new(py: Python, vertices: PyReadonlyArray2<f64>, faces: PyReadonlyArray2<u32>) -> Result<Self> {
        let mesh = MeshFile::new(rows(&vertices)?, rows(&faces)?);
        Ok(Self(Arc::new(in_parallel(py, || mesh.prepare())?)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, model_size: Option<f64>) -> Result<(Self, Arrays<'_>)> {
        Self::prepared(py, in_parallel(py, || opening(model_size).sized(bsurf_io::read_mesh(path)?))?)
    }

    /// The one that a drawing's file names.
    #[staticmethod]
    fn load_for(py: Python<'_>, drawing: PathBuf, model_size: Option<f64>) -> Result<(Self, Arrays<'_>)> {
        let file = bsurf_io::DrawingFile::read(drawing)?;
        Self::prepared(py, in_parallel(py, || opening(model_size).mesh_of(&file))?)
    }

    fn with_unit(&self, unit: &str) -> Result<Self> {
        Ok(Self(Arc::new(self.0.with_unit(unit.parse()?))))
    }

    fn with_exactness(&self, is_exact: bool) -> Self {
        Self(Arc::new(self.0.with_exactness(is_exact)))
    }

    fn prepare_for_paths(&self, py: Python) -> Result<()> {
        surely_in_parallel(py, || self.0.surface().prepare_for_paths())
    }

    fn unit(&self) -> Option<String> {
        self.0.unit().map(|unit| unit.to_string())
    }

    fn z_up(&self) -> bool {
        self.0.up() == DVec3::Z
    }

    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (report, facts) = (self.0.surface().report(), PyDict::new(py));
        macro_rules! copy {
            ($($field:ident)*) => { $(facts.set_item(stringify!($field), report.$field)?;)* };
        }
        copy!(triangles vertices area shells orientable boundary_edges non_manifold_edges non_manifold_vertices zero_area_faces);
        copy!(welded_vertices crack_vertices collapsed_faces duplicate_faces flipped_faces);
        facts.set_item("watertight", report.is_watertight())?;
        facts.set_item("size", self.0.surface().size())?;
        facts.set_item("objects", self.0.objects().collect::<Vec<_>>())?;
        facts.set_item("set_aside", self.0.set_aside().collect::<Vec<_>>())?;
        facts.set_item("not_read", self.0.unread())?;
        Ok(facts)
    }

    fn locate<'py>(&self, points: PyReadonlyArray2<'py, f64>) -> Result<Table<'py>> {
        self.each(points, |surface, row| Ok(described(surface, point(surface, row)?)))
    }

    fn raycast<'py>(&self, rays: PyReadonlyArray2<'py, f64>) -> Result<Table<'py>> {
        self.each(rays, |surface, [x, y, z, direction @ ..]: [f64; 6]| {
            Ok(surface.raycast([x, y, z], direction).map_or([-1.0; 4], |hit| row(surface, hit)))
        })
    }

    fn log<'py>(&self, pairs: PyReadonlyArray2<'py, f64>) -> Result<Table<'py>> {
        self.each(pairs, |surface, [face, a, b, c, target @ ..]: [f64; 8]| {
            Ok(surface.log(point(surface, [face, a, b, c])?, point(surface, target)?)?.to_array())
        })
    }

    fn distance<'py>(&self, pairs: PyReadonlyArray2<'py, f64>) -> Result<Table<'py>> {
        self.each(pairs, |surface, [face, a, b, c, target @ ..]: [f64; 8]| {
            Ok([surface
                .shortest_path(point(surface, [face, a, b, c])?, point(surface, target)?)
                .map_or(f64::INFINITY, |path| path.length())])
        })
    }

    fn exp<'py>(&self, pairs: PyReadonlyArray2<'py, f64>) -> Result<Table<'py>> {
        self.each(pairs, |surface, [start @ .., x, y, z]: [f64; 7]| {
            Ok(described(surface, surface.exp(point(surface, start)?, [x, y, z])?))
        })
    }

    fn straightest(&self, py: Python, start: Row, direction: [f64; 3], length: f64) -> Result<(Path, bool)> {
        let walk =
            py.detach(|| self.0.surface().straightest_path(point(self.0.surface(), start)?, direction, length))?;
        Ok((Path { model: self.0.clone(), path: walk.path }, walk.hit_boundary))
    }

    fn offset(&self, py: Python, paths: Vec<Py<Path>>, distance: f64) -> Result<Vec<Path>> {
        let paths: Vec<_> = self.paths(&paths)?.into_iter().flatten().collect();
        Ok(self.wrapped(in_parallel(py, || self.0.surface().offset(&paths, distance))?))
    }

    fn circle(&self, py: Python, centre: Row, radius: f64) -> Result<Vec<Path>> {
        let surface = self.0.surface();
        Ok(self.wrapped(in_parallel(py, || surface.circle(point(surface, centre)?, radius))?))
    }

    fn section(&self, py: Python, point: [f64; 3], normal: [f64; 3]) -> Result<Vec<Path>> {
        Ok(self.wrapped(in_parallel(py, || self.0.surface().section(bsurf::Plane::new(point, normal)?))?))
    }

    fn distance_from<'py>(
        &self,
        paths: Vec<Py<Path>>,
        sources: Vec<Row>,
        targets: PyReadonlyArray2<'py, f64>,
        limit: f64,
        signed: bool,
    ) -> Result<Table<'py>> {
        let surface = self.0.surface();
        let paths: Vec<_> = self.paths(&paths)?.into_iter().flatten().collect();
        let sources: Vec<_> = sources.into_iter().map(|row| point(surface, row)).collect::<bsurf::Result<_>>()?;
        let field = in_parallel(targets.py(), || match signed {
            true => DistanceField::signed(surface, &paths, limit),
            false => DistanceField::new(surface, &paths, &sources, limit),
        })?;
        self.each(targets, |surface, row| Ok([field.at(point(surface, row)?)]))
    }

    fn export(&self, py: Python, file: PathBuf, paths: Vec<Py<Path>>, options: Options) -> Result<Warnings> {
        let paths = self.paths(&paths)?;
        let written =
            in_parallel(py, || job::export(file, &self.0, Content::Paths(&paths), &convert::options(options)?))?;
        Ok(warnings(written.typed_warnings))
    }

    fn picture(&self, py: Python, paths: Vec<Py<Path>>, options: Options) -> Result<Vec<u8>> {
        let paths = self.paths(&paths)?;
        in_parallel(py, || bsurf_io::render_png(&self.0, Content::Paths(&paths), &convert::options(options)?))
    }

    fn write_meshes(
        &self,
        py: Python,
        file: PathBuf,
        meshes: Vec<(PyReadonlyArray2<f64>, PyReadonlyArray2<u32>)>,
        colors: Vec<Option<String>>,
    ) -> Result<(Vec<PathBuf>, Warnings)> {
        let mesh = |(vertices, faces): &(_, _)| {
            Ok(TriangleMesh {
                positions: rows(vertices)?.into_iter().map(DVec3::from_array).collect(),
                triangles: rows(faces)?,
            })
        };
        let meshes = meshes.iter().map(mesh).collect::<PyResult<Vec<_>>>()?;
        let colors = colors.iter().map(|color| color.as_deref().map(str::parse).transpose());
        let colored: Vec<_> = colors.collect::<bsurf::Result<Vec<_>>>()?.into_iter().zip(&meshes).collect();
        let written = in_parallel(py, || bsurf_io::write_colored(file, &self.0, &colored))?;
        Ok((written.files, warnings(written.typed_warnings)))
    }
}

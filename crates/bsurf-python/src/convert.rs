//! Between Python's values and the library's.

use bsurf::{DVec3, Refine, Scheme, Surface, SurfacePoint, TriangleMesh, Warning};
use bsurf_io::ExportOptions;
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(bsurf, BsurfError, PyValueError, "A mesh, a file or an argument is at fault.");

pub struct Failure(PyErr);
pub type Result<T> = std::result::Result<T, Failure>;

impl From<bsurf::Error> for Failure {
    fn from(error: bsurf::Error) -> Self {
        Self(BsurfError::new_err(error.to_string()))
    }
}

impl From<bsurf_io::Error> for Failure {
    fn from(error: bsurf_io::Error) -> Self {
        Self(match &error {
            bsurf_io::Error::Io { cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
            _ => BsurfError::new_err(error.to_string()),
        })
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

#[derive(IntoPyObject)]
pub struct WarningData {
    code: &'static str,
    severity: String,
    topic: String,
    message: String,
    shape: Option<usize>,
    place: Option<(f64, f64, f64)>,
}

pub type Warnings = Vec<WarningData>;

pub fn warnings(all: impl IntoIterator<Item = Warning>) -> Warnings {
    let data = |Warning { code, message, shape, place, .. }| WarningData {
        code: code.name(),
        severity: code.severity().to_string(),
        topic: format!("{:?}", code.topic()),
        message,
        shape,
        place: place.map(Into::into),
    };
    all.into_iter().map(data).collect()
}

/// A face number and barycentric coordinates, or -1 and a position.
pub type Row = [f64; 4];
pub type Table<'py, T = f64> = Bound<'py, PyArray2<T>>;

pub fn point(surface: &Surface, [face, rest @ ..]: Row) -> bsurf::Result<SurfacePoint> {
    if face < 0.0 { surface.try_nearest(rest) } else { surface.point(face as usize, rest) }
}

pub fn row(surface: &Surface, point: SurfacePoint) -> Row {
    let (face, [a, b, c]) = surface.locate(point);
    [face as f64, a, b, c]
}

/// A point's row, position and normal.
pub fn described(surface: &Surface, point: SurfacePoint) -> [f64; 10] {
    let ([face, a, b, c], position, normal) = (row(surface, point), surface.position(point), surface.normal(point));
    [face, a, b, c, position.x, position.y, position.z, normal.x, normal.y, normal.z]
}

/// A copy, since Python may change the array while its lock is released.
pub fn rows<T: Element + Copy, const N: usize>(array: &PyReadonlyArray2<T>) -> PyResult<Vec<[T; N]>> {
    if array.shape()[1] != N || !array.is_c_contiguous() {
        return Err(PyValueError::new_err(format!("a C-ordered array of {N} columns is needed")));
    }
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

pub fn table<T: Element, const N: usize>(py: Python<'_>, rows: Vec<[T; N]>) -> Table<'_, T> {
    let count = rows.len();
    PyArray1::from_vec(py, rows.into_flattened()).reshape([count, N]).expect("the sizes agree")
}

pub type Arrays<'py> = (Table<'py>, Table<'py, u32>);

pub fn arrays(py: Python<'_>, mesh: TriangleMesh) -> Arrays<'_> {
    (table(py, mesh.positions.into_iter().map(DVec3::into).collect()), table(py, mesh.triangles))
}

/// The scheme, and at most one of levels, maximum length and degrees.
pub type Settings = (String, Option<u32>, Option<f64>, Option<f64>);

pub fn settings((scheme, levels, length, degrees): Settings) -> bsurf::Result<(Scheme, Refine)> {
    let refine = levels
        .map(Refine::Levels)
        .or(length.map(Refine::MaxLength))
        .or(degrees.map(|angle| Refine::Angle(angle.to_radians())));
    Ok((scheme.parse()?, refine.unwrap_or_default().validate()?))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    spacing: Option<f64>,
    smooth_normals: f64,
    stand_off: f64,
    line_width: Option<f64>,
    pixels: Option<[u32; 2]>,
    view: Option<[f64; 3]>,
    fill: bool,
    filaments: Option<usize>,
    slicer: Option<String>,
    paint: Option<String>,
}

pub fn options(given: Options) -> bsurf::Result<ExportOptions> {
    let mut options = ExportOptions::default();
    options.spacing = given.spacing;
    options.tool.smoothing = given.smooth_normals;
    options.tool.stand_off = given.stand_off;
    options.line_width = given.line_width;
    options.pixels = given.pixels;
    options.view = given.view.map(DVec3::from);
    options.printing.filaments = given.filaments;
    options.no_fill = !given.fill;
    options.printing.slicer = given.slicer.as_deref().map(str::parse).transpose()?;
    options.paint = given.paint.as_deref().map(str::parse).transpose()?;
    Ok(options)
}

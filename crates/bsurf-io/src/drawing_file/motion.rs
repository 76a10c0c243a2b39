//! Telling that a model was moved, turned or scaled since its drawing was saved, and taking the drawing along.

use bsurf::stored::{Guide, Layout};
use bsurf::{Code, DVec3, Drawing, Refine, Shape, Surface, Warning};
use glam::{DAffine3, DMat3};
use serde::{Deserialize, Serialize};

use super::shapes::StoredPoint;

const LANDMARKS: usize = 12;
/// They differ, so that a face whose corners were renumbered gives another point.
const WEIGHTS: [f64; 3] = [0.5, 0.3, 0.2];
/// How far a point may be from where a motion takes it, in diagonals of the mesh. Text formats often have six digits.
const TOLERANCE: f64 = 1e-4;
/// Points that leave a line or a plane by less than this share of their extent lie in it.
const FLAT: f64 = 1e-2;
/// Lengths that are scaled alike to within this share are not stretched.
const ALIKE: f64 = 5e-3;
/// Art on fewer faces than this may fit other faces of a symmetric part by chance.
const TELLING_FACES: usize = 4;

/// Points all over the mesh, by which it is known again.
#[derive(Serialize, Deserialize)]
pub(super) struct Landmarks {
    faces: usize,
    points: Vec<StoredPoint>,
}

impl Landmarks {
    pub fn new(surface: &Surface) -> Self {
        let faces = surface.input_triangles().len();
        let points = (0..faces).step_by(faces.div_ceil(LANDMARKS)).filter_map(|face| surface.point(face, WEIGHTS).ok());
        Self { faces, points: points.map(|point| StoredPoint::new(surface, point)).collect() }
    }
}

/// What takes the stored positions to those that their faces have now.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    map: DAffine3,
    /// Whether enough faces agree to rule out chance.
    pub is_certain: bool,
}

/// A position as it was, and as it is.
type Pair = [DVec3; 2];

impl Motion {
    /// `None` if nothing moved, or if no one motion explains all the points.
    pub fn find(surface: &Surface, art: &[StoredPoint], landmarks: Option<&Landmarks>) -> Option<Self> {
        if landmarks.is_some_and(|own| own.faces != surface.input_triangles().len()) {
            return None;
        }
        let points = || art.iter().chain(landmarks.iter().flat_map(|own| &own.points));
        let pair =
            |own: &StoredPoint| Some([own.position.into(), surface.position(surface.point(own.face, own.bary).ok()?)]);
        let pairs: Vec<Pair> = points().map(pair).collect::<Option<_>>()?;
        let fits = |map: &DAffine3| {
            pairs.iter().all(|[old, new]| map.transform_point3(*old).distance(*new) <= TOLERANCE * surface.size())
        };
        if fits(&DAffine3::IDENTITY) {
            return None;
        }
        let [old, new] = furthest(&pairs, DVec3::length)?;
        let scaling = DAffine3::from_scale(DVec3::splat(new.length() / old.length()));
        let simple = [scaling, DAffine3::from_translation(new - old)].into_iter().find(fits);
        // A mirror image of text is no longer that text.
        let map = simple.or_else(|| spanned(&pairs).filter(fits)).filter(|map| map.matrix3.determinant() > 0.0)?;
        let mut faces: Vec<usize> = points().map(|point| point.face).collect();
        faces.sort_unstable();
        faces.dedup();
        Some(Self { map, is_certain: landmarks.is_some() || simple.is_some() || faces.len() >= TELLING_FACES })
    }

    fn scale(&self) -> f64 {
        self.map.matrix3.determinant().cbrt()
    }

    /// Whether it keeps shapes as they are.
    pub fn is_similarity(&self) -> bool {
        let turn = self.map.matrix3 / self.scale();
        (turn.transpose() * turn).abs_diff_eq(DMat3::IDENTITY, 2.0 * ALIKE)
    }

    pub fn warning(&self) -> Warning {
        let (code, change, rest) = if !self.is_similarity() {
            (Code::Stretched, "stretched".into(), ", so that it is stretched too")
        } else if (self.scale() - 1.0).abs() > ALIKE {
            (Code::ModelMoved, format!("scaled by {}", self.scale() as f32), ". Depths and edges are as they were")
        } else {
            (Code::ModelMoved, "moved or turned".into(), "")
        };
        Warning::new(
            code,
            format!("the model was {change} since the drawing was saved, and the art went with it{rest}"),
        )
    }

    pub fn move_layout(&self, layout: &mut Layout) {
        let (first, second) = layout.facing.normalize().any_orthonormal_pair();
        let area = (self.map.matrix3 * first).cross(self.map.matrix3 * second);
        let scale = area.length().sqrt();
        layout.centre = self.map.transform_point3(layout.centre);
        layout.facing = area.normalize();
        layout.placed_by = layout.placed_by.map(|position| self.map.transform_point3(position));
        layout.up = (self.map.matrix3 * layout.up).normalize();
        layout.scale *= scale;
        layout.arc = layout.arc.map(|radius| radius * scale);
        if let Some(Guide::Around(axis)) = &mut layout.guide {
            *axis = (self.map.matrix3 * *axis).normalize();
        }
    }

    /// Its splines go by their faces.
    pub fn move_shape(&self, shape: &mut Shape) {
        if let Some(stroke) = &mut shape.style.stroke {
            stroke.width *= self.scale();
        }
        if let Some(symmetry) = &mut shape.symmetry {
            symmetry.centre = self.map.transform_point3(symmetry.centre);
            symmetry.mirror = symmetry.mirror.map(|line| self.map.matrix3 * line);
        }
    }

    pub fn move_options(&self, drawing: &mut Drawing) {
        let bsurf::Making { keep, slit_at, pins, .. } = &mut drawing.making;
        let pins = pins.iter_mut().flat_map(|pins| &mut pins.at);
        keep.iter_mut()
            .chain(slit_at)
            .chain(pins)
            .for_each(|position| *position = self.map.transform_point3(*position));
        if let Refine::MaxLength(length) = &mut drawing.refine {
            *length *= self.scale();
        }
    }
}

/// By its old position.
fn furthest(pairs: &[Pair], distance: impl Fn(DVec3) -> f64) -> Option<Pair> {
    pairs.iter().copied().max_by(|a, b| distance(a[0]).total_cmp(&distance(b[0])))
}

/// The map that is exact at four pairs that lie far apart. If all are in a plane, it keeps their normal square to that.
fn spanned(pairs: &[Pair]) -> Option<DAffine3> {
    let origin = furthest(pairs, |old| old.distance(pairs[0][0]))?;
    let from_origin = |pair: Pair| [pair[0] - origin[0], pair[1] - origin[1]];
    let first = from_origin(furthest(pairs, |old| old.distance(origin[0]))?);
    let second = from_origin(furthest(pairs, |old| (old - origin[0]).cross(first[0]).length())?);
    let normals = [0, 1].map(|time| first[time].cross(second[time]));
    let extent = first[0].length();
    if normals[0].length() <= FLAT * extent * extent {
        return None;
    }
    let third = from_origin(furthest(pairs, |old| (old - origin[0]).dot(normals[0]).abs())?);
    let is_flat = third[0].dot(normals[0].normalize()).abs() <= FLAT * extent;
    let third = if is_flat { normals.map(|normal| normal / normal.length().sqrt()) } else { third };
    let [old, new] = [0, 1].map(|time| DMat3::from_cols(first[time], second[time], third[time]));
    let linear = new * old.inverse();
    Some(DAffine3::from_mat3_translation(linear, origin[1] - linear * origin[0]))
}

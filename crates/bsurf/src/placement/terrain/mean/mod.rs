//! The mean surface: a part without what is small beside the art on it. Placing and reliefs both stand on it.
//!
//! Detail with sharp edges on a smooth face, such as grooves and old lettering, is found by its depth
//! ([`detail`]) and pressed flat, which gives a surface of its own ([`levelled`]). Texture that covers a
//! face leaves nothing to press it into, and is averaged instead: roughly while a net is walked over it
//! ([`texture`]), and closely for an even top ([`even`]).

mod detail;
mod even;
mod extension;
mod levelled;
pub(in crate::placement) mod texture;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DVec3;

use crate::lazy::get_or_make;
use crate::mesh::boxes::{self, Bounds};
use crate::mesh::{FaceId, triangle};
use crate::{Spline, Surface, SurfacePoint};
use detail::Detail;
use even::Evened;
use levelled::Levelled;

/// Depths are rounded to this many steps in an octave, so that art of nearly one size shares a surface.
const STEPS: f64 = 2.0;
/// Detail is measured at vertices and along normals, and a relief's stems lean a little from those.
const SPARE: f64 = 1.25;
/// Each may hold a copy of the mesh.
const MOST_KEPT: usize = 3;

struct Found {
    detail: Detail,
    levelled: OnceLock<Option<Levelled>>,
}

/// What makes a mean surface differ from the real one.
#[derive(Clone)]
pub(crate) struct Levelling(Arc<Found>);

/// What was found at the depths that were last asked for.
#[derive(Default)]
pub(crate) struct DetailCache(Mutex<Vec<(f64, Arc<Found>)>>);

impl DetailCache {
    fn get(&self, surface: &Surface, depth: f64) -> Arc<Found> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().iter().find(|&&(own, _)| own == depth).map(|(_, found)| found.clone());
        known.unwrap_or_else(|| {
            let found = Arc::new(Found { detail: Detail::find(surface, depth), levelled: OnceLock::new() });
            let mut kept = kept();
            kept.truncate(MOST_KEPT - 1);
            kept.insert(0, (depth, found.clone()));
            found
        })
    }
}

pub(crate) struct MeanSurface<'a> {
    pub real: &'a Surface,
    /// With the levelled surface, as exact as the real one.
    found: Option<(Arc<Found>, Surface)>,
}

impl<'a> MeanSurface<'a> {
    /// The surface as it is.
    pub fn plain(real: &'a Surface) -> Self {
        Self { real, found: None }
    }

    /// Without the detail that is shallower than about `depth`, if any has an edge within a box.
    pub fn new(real: &'a Surface, depth: f64, within: Bounds) -> Self {
        if !(depth > detail::LEAST * real.size() && depth.is_finite()) {
            return Self::plain(real);
        }
        let found = real.details.get(real, ((depth.log2() * STEPS).round() / STEPS).exp2());
        if !found.detail.has_edge_within(within) {
            return Self::plain(real);
        }
        Self::with(real, Some(Levelling(found)))
    }

    /// With the [`levelling`](Self::levelling) of another mean surface of the same real one.
    pub fn with(real: &'a Surface, levelling: Option<Levelling>) -> Self {
        let with_surface = |Levelling(found)| {
            let levelled = get_or_make(&found.levelled, || Levelled::new(real, &found.detail)).as_ref()?;
            let surface = levelled.surface.with_exactness(real.is_exact());
            Some((found, surface))
        };
        Self { real, found: levelling.and_then(with_surface) }
    }

    pub fn levelling(&self) -> Option<Levelling> {
        self.found.as_ref().map(|(found, _)| Levelling(found.clone()))
    }

    /// As [`new`](Self::new), for one use. On a smooth scan this spares looking at the whole mesh.
    pub fn once(real: &'a Surface, depth: f64, within: Bounds) -> Self {
        let may_have_detail = real.report().shells > 1 || detail::has_crease_within(real, within);
        if may_have_detail { Self::new(real, depth, within) } else { Self::plain(real) }
    }

    pub fn surface(&self) -> &Surface {
        self.found.as_ref().map_or(self.real, |(_, surface)| surface)
    }

    pub fn is_levelled(&self) -> bool {
        self.found.is_some()
    }

    fn levelled(&self) -> Option<(&Detail, &Levelled)> {
        let (found, _) = self.found.as_ref()?;
        Some((&found.detail, found.levelled.get()?.as_ref()?))
    }

    /// The real surface is nowhere further from it.
    pub fn depth(&self) -> f64 {
        self.levelled().map_or(0.0, |(detail, _)| detail.depth)
    }

    /// The real face that most of one of its faces stands for.
    pub fn real_face(&self, face: FaceId) -> FaceId {
        self.levelled().map_or(face, |(_, levelled)| levelled.real_face(face))
    }

    /// How far above one of its positions the real surface is, with all its shells.
    pub fn offset(&self, position: DVec3, normal: DVec3) -> f64 {
        let (mesh, reach) = (&self.real.mesh, 1.001 * self.depth());
        let faces_out = |face| mesh.normal(face).dot(normal) > 0.0;
        let hit = self.real.bvh.raycast_among(mesh, position + normal * reach, -normal, 2.0 * reach, faces_out);
        hit.map_or(0.0, |hit| (mesh.position(hit) - position).dot(normal))
    }

    /// Heights that the real surface stays between near a box. They are both zero if there is no detail there.
    pub fn detail_within(&self, bounds: Bounds) -> [f64; 2] {
        let Some((detail, levelled)) = self.levelled() else { return [0.0; 2] };
        let [low, high] = detail.range_within(boxes::grown(bounds, detail.depth));
        if low == high { [0.0; 2] } else { [low - levelled.drift, high + levelled.drift].map(|own| own * SPARE) }
    }

    /// The point that a real one is pressed to.
    pub fn pressed(&self, point: SurfacePoint) -> SurfacePoint {
        let Some((detail, levelled)) = self.levelled() else { return point };
        levelled.same_point(point).unwrap_or_else(|| {
            let (real, mean) = (&self.real.mesh, self.surface());
            let position =
                triangle::blend(real[point.face].corners.map(|vertex| detail.pressed(real, vertex)), point.bary);
            let is_own = |face| real.shell_of[levelled.real_face(face).index()] == real.shell_of[point.face.index()];
            mean.bvh
                .nearest_among(&mean.mesh, position, 3.0 * detail.depth, is_own)
                .unwrap_or_else(|| mean.nearest(position))
        })
    }

    /// The real point over or under one of its own, on the same shell.
    pub fn real_point(&self, point: SurfacePoint) -> SurfacePoint {
        let Some((detail, levelled)) = self.levelled() else { return point };
        levelled.same_real_point(point).unwrap_or_else(|| {
            let (mesh, bvh, reach) = (&self.real.mesh, &self.real.bvh, 1.5 * detail.depth);
            let (position, normal) = (self.surface().position(point), self.surface().normal(point));
            let is_own =
                |face: FaceId| mesh.shell_of[face.index()] == mesh.shell_of[levelled.real_face(point.face).index()];
            let faces_out = |face| is_own(face) && mesh.normal(face).dot(normal) > 0.1;
            // A ray can slip past a rim, so the face that this one stands for comes first.
            let origin = levelled.real_face(point.face);
            let weights = triangle::weights(mesh[origin].corners.map(|vertex| detail.pressed(mesh, vertex)), position);
            (weights.is_finite() && weights.min_element() > -1e-9)
                .then(|| SurfacePoint::new(origin, weights))
                .or_else(|| bvh.raycast_among(mesh, position + normal * reach, -normal, 2.0 * reach, faces_out))
                .or_else(|| bvh.nearest_among(mesh, position, f64::INFINITY, is_own))
                .unwrap_or_else(|| self.real.nearest(position))
        })
    }

    pub fn pressed_spline(&self, spline: &Spline) -> Spline {
        spline.mapped(|point| self.pressed(point))
    }

    /// The surface under some triangles, each with its normal, averaged over a little more than `radius`.
    pub fn evened(&self, triangles: impl Iterator<Item = ([DVec3; 3], DVec3)>, radius: f64) -> Evened {
        Evened::new(self.surface(), triangles, radius)
    }
}

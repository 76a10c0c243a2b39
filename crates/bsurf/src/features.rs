//! The edges, corners and centres of a part, which a pointer snaps to.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::mesh::Rim;
use crate::{Surface, SurfacePoint};

/// The cosine of the turn at which a rim has a corner, 31°.
const CORNER: f64 = 0.857;

/// A point on a crease or a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// In the face on the side that it was looked for from.
    pub point: SurfacePoint,
    /// The ends of the mesh's edge there. The face is on their left.
    pub ends: [DVec3; 2],
}

/// The centre of a flat loop of creases, such as the mouth of a hole.
#[derive(Clone, Copy, Debug)]
pub struct Middle {
    /// It may be in the air.
    pub position: DVec3,
    /// Of the face that the loop is on.
    pub normal: DVec3,
}

/// All the corners and centres of a surface.
#[derive(Clone, Debug, Default)]
pub struct Features {
    /// Where rims turn sharply, once for each face there.
    pub corners: Vec<SurfacePoint>,
    /// Of holes, pins and flat faces.
    pub middles: Vec<Middle>,
}

impl Features {
    /// Follows every rim.
    pub fn new(surface: &Surface) -> Self {
        let mesh = &*surface.mesh;
        let mut features = Self::default();
        for chain in chains(surface, surface.panels().rims.all().iter().copied()) {
            let direction = |rim: &Rim| {
                let [from, to] = rim.positions(mesh);
                (to - from).normalize_or_zero()
            };
            for (rim, next) in chain.iter().zip(chain.iter().cycle().skip(1)) {
                if direction(rim).dot(direction(next)) < CORNER {
                    features.corners.push(rim.point(mesh, 1.0));
                }
            }
            features.middles.extend(middle(surface, &chain));
        }
        features
    }

    /// The crease or boundary nearest to a position, within `radius`. Those of the face that `side` is on come first.
    pub fn edge_near(surface: &Surface, position: DVec3, side: SurfacePoint, radius: f64) -> Option<Edge> {
        let (mesh, panels) = (&*surface.mesh, surface.panels());
        let measured = panels.rims.near(position, radius, 0.0).into_iter().filter_map(|rim| {
            let nearest = rim.nearest(mesh, position);
            let distance = surface.position(nearest).distance(position);
            let is_foreign = panels.number(rim.face) != panels.number(side.face);
            (distance <= radius).then_some((is_foreign, distance, Edge { point: nearest, ends: rim.positions(mesh) }))
        });
        measured.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., edge)| edge)
    }

    /// The middle of the smooth face that a point is on. Round a cylinder, it keeps the point's bearing.
    pub fn face_centre(surface: &Surface, point: SurfacePoint) -> DVec3 {
        let panels = surface.panels();
        let panel = panels.of(point.face);
        let own = panels.rims.all().iter().copied().filter(|rim| panels.number(rim.face) == panels.number(point.face));
        let centre = panel.bounds[0].midpoint(panel.bounds[1]);
        if panel.is_flat() {
            let area = |chain: &Vec<Rim>| moments(surface, chain).0.length();
            let outer = chains(surface, own).into_iter().max_by(|a, b| area(a).total_cmp(&area(b)));
            return outer.and_then(|chain| middle(surface, &chain)).map_or(centre, |middle| middle.position);
        }
        let normal = surface.normal(point);
        surface.position(surface.nearest(centre + normal * (surface.position(point) - centre).dot(normal)))
    }
}

/// The closed loops that the rims of each panel make.
fn chains(surface: &Surface, rims: impl Iterator<Item = Rim> + Clone) -> Vec<Vec<Rim>> {
    let (mesh, panels) = (&*surface.mesh, surface.panels());
    let start = |rim: Rim| (panels.number(rim.face), rim.ends(mesh).0.index());
    let end = |rim: Rim| (panels.number(rim.face), rim.ends(mesh).1.index());
    let mut leaving: FxHashMap<_, Rim> = rims.clone().map(|rim| (start(rim), rim)).collect();
    let mut chains = Vec::new();
    for first in rims {
        let mut chain = Vec::new();
        let mut key = start(first);
        while let Some(rim) = leaving.remove(&key) {
            chain.push(rim);
            key = end(rim);
        }
        if chain.len() >= 3 && key == start(first) {
            chains.push(chain);
        }
    }
    chains
}

/// A loop's vector area, and the centroid of what it encloses.
fn moments(surface: &Surface, chain: &[Rim]) -> (DVec3, DVec3) {
    let origin = chain[0].positions(&surface.mesh)[0];
    let sides = || chain.iter().map(|rim| rim.positions(&surface.mesh).map(|end| end - origin));
    let area: DVec3 = sides().map(|[from, to]| from.cross(to) / 2.0).sum();
    let moment: DVec3 = sides().map(|[from, to]| (from + to) / 3.0 * (from.cross(to) / 2.0).dot(area)).sum();
    (area, origin + moment / area.length_squared())
}

fn middle(surface: &Surface, chain: &[Rim]) -> Option<Middle> {
    let (area, position) = moments(surface, chain);
    let axis = area.try_normalize()?;
    let slack = 0.1 * area.length().sqrt();
    let is_flat = chain.iter().all(|rim| (rim.positions(&surface.mesh)[0] - position).dot(axis).abs() < slack);
    let normal = surface.mesh.normal(chain[0].face);
    (is_flat && normal.dot(axis).abs() > 0.7).then_some(Middle { position, normal: axis * normal.dot(axis).signum() })
}

//! The edges at which panels end, in a hierarchy of boxes.

use glam::DVec3;

use super::{FaceId, Mesh, SurfacePoint, VertexId};

const LEAF_RIMS: usize = 8;

/// The edge opposite a corner of a face. Seen from outside, the face is on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rim {
    pub face: FaceId,
    pub slot: usize,
}

impl Rim {
    pub fn ends(self, mesh: &Mesh) -> (VertexId, VertexId) {
        mesh[self.face].opposite(self.slot)
    }

    pub fn positions(self, mesh: &Mesh) -> [DVec3; 2] {
        let (from, to) = self.ends(mesh);
        [mesh[from], mesh[to]]
    }

    pub fn beyond(self, mesh: &Mesh) -> Option<FaceId> {
        Some(mesh[self.face].across[self.slot]).filter(|&other| other != FaceId::NONE)
    }

    pub fn point(self, mesh: &Mesh, fraction: f64) -> SurfacePoint {
        let (from, to) = self.ends(mesh);
        SurfacePoint::new(self.face, mesh[self.face].on_edge(from, to, fraction))
    }

    pub fn nearest(self, mesh: &Mesh, position: DVec3) -> SurfacePoint {
        let [from, to] = self.positions(mesh);
        self.point(mesh, ((position - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0))
    }
}

/// Rims come in the order of their faces, so those next in the list are near in space.
pub(crate) struct Rims {
    rims: Vec<Rim>,
    /// A complete binary tree with its root at 1, whose second half is the leaves.
    boxes: Vec<[DVec3; 2]>,
    /// For each node, the largest area of a panel with a rim in it. A boundary counts as infinite.
    areas: Vec<f64>,
}

impl Rims {
    pub fn new(mesh: &Mesh, rims: Vec<Rim>, panel_area: impl Fn(FaceId) -> f64) -> Self {
        let leaves = rims.len().div_ceil(LEAF_RIMS).next_power_of_two();
        let mut boxes = vec![[DVec3::INFINITY, DVec3::NEG_INFINITY]; 2 * leaves];
        let mut areas = vec![-1.0_f64; 2 * leaves];
        for (index, rim) in rims.iter().enumerate() {
            let [from, to] = rim.positions(mesh);
            let leaf = leaves + index / LEAF_RIMS;
            areas[leaf] = areas[leaf].max(rim.beyond(mesh).map_or(f64::INFINITY, |_| panel_area(rim.face)));
            let [low, high] = &mut boxes[leaf];
            *low = low.min(from.min(to));
            *high = high.max(from.max(to));
        }
        for node in (1..leaves).rev() {
            let [first, second] = [boxes[2 * node], boxes[2 * node + 1]];
            boxes[node] = [first[0].min(second[0]), first[1].max(second[1])];
            areas[node] = areas[2 * node].max(areas[2 * node + 1]);
        }
        Self { rims, boxes, areas }
    }

    pub fn all(&self) -> &[Rim] {
        &self.rims
    }

    /// Visits at least the rims within `radius` of `centre` whose boxes pass `matters`, of panels
    /// with `least_area` or more, the nearer first. `visit` may return a smaller radius.
    pub fn search(
        &self,
        centre: DVec3,
        mut radius: f64,
        least_area: f64,
        matters: impl Fn([DVec3; 2]) -> bool,
        mut visit: impl FnMut(Rim) -> Option<f64>,
    ) {
        let leaves = self.boxes.len() / 2;
        let entry = |node: usize| {
            let [low, high] = self.boxes[node];
            (centre.max(low).min(high).distance_squared(centre), node)
        };
        let mut pending: smallvec::SmallVec<[(f64, usize); 32]> = smallvec::smallvec![entry(1)];
        while let Some((squared, node)) = pending.pop() {
            if !(self.areas[node] >= least_area && squared <= radius * radius && matters(self.boxes[node])) {
                continue;
            }
            if node < leaves {
                let [first, second] = [2 * node, 2 * node + 1].map(entry);
                pending.extend(if first.0 < second.0 { [second, first] } else { [first, second] });
                continue;
            }
            for &rim in self.rims[(node - leaves) * LEAF_RIMS..].iter().take(LEAF_RIMS) {
                radius = visit(rim).map_or(radius, |smaller| smaller.min(radius));
            }
        }
    }

    /// Whether a rim may be within `radius` of `centre`.
    pub fn has_any_near(&self, centre: DVec3, radius: f64, least_area: f64) -> bool {
        let found = std::cell::Cell::new(false);
        self.search(
            centre,
            radius,
            least_area,
            |_| !found.get(),
            |_| {
                found.set(true);
                None
            },
        );
        found.get()
    }

    /// Every rim within `radius` of `centre` of a panel with `least_area` or more, and some others.
    pub fn near(&self, centre: DVec3, radius: f64, least_area: f64) -> Vec<Rim> {
        let mut found = Vec::new();
        let keep = |rim| {
            found.push(rim);
            None
        };
        self.search(centre, radius, least_area, |_| true, keep);
        found
    }
}

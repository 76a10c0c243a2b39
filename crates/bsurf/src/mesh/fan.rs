//! The faces round a vertex.

use glam::DVec3;

use super::{FaceId, Mesh, VertexId};

/// One face's corner at `hub`, swept from the edge to `from` over to the edge to `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wedge {
    pub face: FaceId,
    pub hub: VertexId,
    pub from: VertexId,
    pub to: VertexId,
}

impl Wedge {
    /// The corner swept in winding order.
    #[inline]
    pub fn new(mesh: &Mesh, face: FaceId, hub: VertexId) -> Self {
        let (from, to) = mesh[face].opposite(mesh[face].slot(hub));
        Self { face, hub, from, to }
    }

    #[inline]
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// The sweep continued into `face`, which holds the edge to `to`.
    #[inline]
    pub fn into_face(self, mesh: &Mesh, face: FaceId) -> Self {
        Self { face, hub: self.hub, from: self.to, to: mesh[face].third(self.hub, self.to) }
    }

    #[inline]
    pub fn next(self, mesh: &Mesh) -> Option<Self> {
        let face = mesh[self.face].across[mesh[self.face].slot(self.from)];
        (face != FaceId::NONE).then(|| self.into_face(mesh, face))
    }

    /// This wedge and the following ones, up to a boundary or once round.
    #[inline]
    pub fn fan(self, mesh: &Mesh) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |wedge| wedge.next(mesh).filter(|next| next.face != self.face))
    }

    /// The angle once round, or `None` at a boundary.
    pub fn full_angle(self, mesh: &Mesh) -> Option<f64> {
        let (last, total) = self.fan(mesh).fold((self, 0.0), |(_, total), wedge| (wedge, total + wedge.angle(mesh)));
        last.next(mesh).map(|_| total)
    }

    #[inline]
    pub fn angle(self, mesh: &Mesh) -> f64 {
        let (a, b) = (mesh[self.from] - mesh[self.hub], mesh[self.to] - mesh[self.hub]);
        a.cross(b).length().atan2(a.dot(b))
    }

    /// Unit vectors along the first edge and a quarter turn on.
    fn frame(self, mesh: &Mesh) -> (DVec3, DVec3) {
        let first = (mesh[self.from] - mesh[self.hub]).normalize();
        let sign = if mesh[self.face].runs(self.hub, self.from) { 1.0 } else { -1.0 };
        (first, mesh.normal(self.face).cross(first) * sign)
    }

    /// The unit vector in the face's plane at `angle` from the first edge.
    pub fn direction(self, mesh: &Mesh, angle: f64) -> DVec3 {
        let (x, y) = self.frame(mesh);
        x * angle.cos() + y * angle.sin()
    }

    /// The angle from the first edge to `direction`, within half a turn of the wedge's middle.
    pub fn bearing(self, mesh: &Mesh, direction: DVec3) -> f64 {
        let (x, y) = self.frame(mesh);
        let angle = direction.dot(y).atan2(direction.dot(x));
        if angle < self.angle(mesh) / 2.0 - std::f64::consts::PI { angle + std::f64::consts::TAU } else { angle }
    }
}

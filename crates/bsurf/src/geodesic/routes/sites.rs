//! Sample points fine enough to grow cells from: one in a small face, a lattice in a large one.

use glam::DVec3;
use rayon::prelude::*;

use crate::mesh::{FaceId, Mesh, SurfacePoint, triangle};

pub(super) struct Sites {
    step: f64,
    /// Each face's first site, then the number of sites.
    first: Vec<u32>,
    face_of: Vec<FaceId>,
}

/// The smallest step at which the number of sites stays in proportion to the mesh.
pub(super) fn finest_spacing(mesh: &Mesh) -> f64 {
    let longest_edge = |face: &crate::mesh::Face| {
        let [a, b, c] = face.corners.map(|vertex| mesh[vertex]);
        a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
    };
    let blocks: Vec<f64> = mesh.faces.par_chunks(1 << 14).map(|faces| faces.iter().map(longest_edge).sum()).collect();
    blocks.iter().sum::<f64>() / (4.0 * mesh.faces.len() as f64 + 20_000.0)
}

/// Columns along a face's longest edge, each with the same number of rows.
#[derive(Clone, Copy)]
struct Lattice {
    /// The ends of the longest edge, then the apex.
    slots: [usize; 3],
    /// How far along the longest edge the apex is.
    foot: f64,
    columns: u32,
    rows: u32,
}

impl Lattice {
    fn new(corners: [DVec3; 3], step: f64) -> Self {
        let (a, b) = triangle::longest_edge(corners);
        let (base, side) = (corners[b] - corners[a], corners[3 - a - b] - corners[a]);
        let length = base.length();
        let count = |extent: f64| ((extent / step).ceil() as u32).max(1);
        let foot = (base.dot(side) / (length * length)).clamp(1e-9, 1.0 - 1e-9);
        Self { slots: [a, b, 3 - a - b], foot, columns: count(length), rows: count(base.cross(side).length() / length) }
    }

    /// The apex's weight at the top of the face, a fraction `along` its longest edge.
    fn height(&self, along: f64) -> f64 {
        (along / self.foot).min((1.0 - along) / (1.0 - self.foot))
    }

    fn bary(&self, index: u32) -> DVec3 {
        let along = (f64::from(index / self.rows) + 0.5) / f64::from(self.columns);
        let apex = (f64::from(index % self.rows) + 0.5) / f64::from(self.rows) * self.height(along);
        let second = along - apex * self.foot;
        let [a, b, c] = self.slots.map(|slot| DVec3::AXES[slot]);
        a * (1.0 - second - apex) + b * second + c * apex
    }

    fn index(&self, bary: DVec3) -> u32 {
        let apex = bary[self.slots[2]];
        let along = bary[self.slots[1]] + apex * self.foot;
        let cell = |share: f64, count: u32| ((share * f64::from(count)) as u32).min(count - 1);
        cell(along, self.columns) * self.rows + cell(apex / self.height(along), self.rows)
    }
}

impl Sites {
    pub fn new(mesh: &Mesh, step: f64) -> Self {
        let mut first: Vec<u32> = (0..mesh.faces.len() as u32 + 1)
            .into_par_iter()
            .map(|face| {
                let Some([a, b, c]) = face.checked_sub(1).map(|face| mesh.triangle(FaceId(face))) else { return 0 };
                if [b - a, c - b, a - c].iter().all(|edge| edge.length_squared() < step * step) {
                    return 1;
                }
                let lattice = Lattice::new([a, b, c], step);
                lattice.columns * lattice.rows
            })
            .collect();
        let mut face_of = Vec::with_capacity(first.iter().map(|&count| count as usize).sum());
        for face in 0..mesh.faces.len() {
            face_of.extend(std::iter::repeat_n(FaceId(face as u32), first[face + 1] as usize));
            first[face + 1] = face_of.len() as u32;
        }
        Self { step, first, face_of }
    }

    pub fn len(&self) -> usize {
        self.face_of.len()
    }

    pub fn face(&self, site: u32) -> FaceId {
        self.face_of[site as usize]
    }

    /// The face's first site, and its lattice if it has more than one.
    #[inline(always)]
    fn layout(&self, mesh: &Mesh, face: FaceId) -> (u32, Option<Lattice>) {
        let first = self.first[face.index()];
        (first, (self.first[face.index() + 1] > first + 1).then(|| Lattice::new(mesh.triangle(face), self.step)))
    }

    #[inline]
    pub fn point(&self, mesh: &Mesh, site: u32) -> SurfacePoint {
        let face = self.face(site);
        let (first, lattice) = self.layout(mesh, face);
        SurfacePoint::new(face, lattice.map_or(DVec3::splat(1.0 / 3.0), |lattice| lattice.bary(site - first)))
    }

    /// The site whose part of the face holds `point`.
    pub fn containing(&self, mesh: &Mesh, point: SurfacePoint) -> u32 {
        let (first, lattice) = self.layout(mesh, point.face);
        first + lattice.map_or(0, |lattice| lattice.index(point.bary))
    }

    /// Adds the pairs of neighbouring sites whose first is in `face`, in order.
    pub fn links_from(&self, mesh: &Mesh, face: FaceId, links: &mut Vec<(u32, u32)>) {
        let single =
            |face: FaceId| Some(self.first[face.index()]).filter(|first| first + 1 == self.first[face.index() + 1]);
        let across = mesh[face].across;
        if mesh.junctions.is_empty()
            && !across.contains(&FaceId::NONE)
            && let (Some(own), Some(a), Some(b), Some(c)) =
                (single(face), single(across[0]), single(across[1]), single(across[2]))
        {
            return links.extend([(own, a), (own, b), (own, c)]);
        }
        let ((first, lattice), known) = (self.layout(mesh, face), links.len());
        for slot in 0..3 {
            mesh.for_each_across(face, slot, |other| {
                let (other_first, other_lattice) = self.layout(mesh, other);
                if lattice.is_none() && other_lattice.is_none() {
                    return links.push((first, other_first));
                }
                let (a, b) = mesh[face].opposite(slot);
                let samples = (1.5 * mesh[a].distance(mesh[b]) / self.step).ceil();
                for t in (0..samples as u32).map(|sample| (f64::from(sample) + 0.5) / samples) {
                    let index = |lattice: Option<Lattice>, face: FaceId| {
                        lattice.map_or(0, |l| l.index(mesh[face].on_edge(a.min(b), a.max(b), t)))
                    };
                    let link = (first + index(lattice, face), other_first + index(other_lattice, other));
                    if links.last() != Some(&link) {
                        links.push(link);
                    }
                }
            });
        }
        if let Some(Lattice { columns, rows, .. }) = lattice {
            for index in 0..columns * rows {
                for (exists, stride) in [(index % rows > 0, 1), (index >= rows, rows)] {
                    if exists {
                        links
                            .extend([(first + index, first + index - stride), (first + index - stride, first + index)]);
                    }
                }
            }
            links[known..].sort_unstable();
        }
    }
}

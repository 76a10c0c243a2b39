//! Where a curved face would carry on, beyond its rims.

use glam::DVec3;

use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::{Mesh, Rim, triangle};

/// Rims have a say up to this many times as far off as the nearest.
const SPREAD: f64 = 3.0;

/// How a vertex lies over a face.
#[derive(Clone, Copy)]
pub(super) struct Over {
    pub normal: DVec3,
    /// How far above it.
    pub offset: f64,
}

/// A smooth blend of what each rim says, after Shepard: *A two-dimensional interpolation function for
/// irregularly-spaced data*, 1968.
pub(super) struct Extension {
    /// Their ends, and the normals of their faces.
    rims: Vec<([DVec3; 2], DVec3)>,
    tree: BoxTree,
}

impl Extension {
    pub fn new(mesh: &Mesh, rims: impl Iterator<Item = Rim>) -> Self {
        let rims: Vec<_> = rims.map(|rim| (rim.positions(mesh), mesh.normal(rim.face))).collect();
        Self { tree: BoxTree::new(rims.iter().map(|&(ends, _)| boxes::bounds(ends))), rims }
    }

    /// `facing` is roughly the face's normal there.
    pub fn over(&self, position: DVec3, facing: DVec3) -> Option<Over> {
        let way_from = |rim: usize| {
            let (ends, normal) = self.rims[rim];
            (normal.dot(facing) > 0.0).then(|| position - triangle::nearest_on_segment(ends, position))
        };
        let least = self
            .tree
            .nearest(position, f64::INFINITY, |rim| way_from(rim).map(|way| (way.length(), way.length_squared())))?;
        let mut says = Vec::new();
        self.tree.search(
            |own| boxes::overlap(own, boxes::grown([position; 2], SPREAD * least)),
            |rim| {
                let (ends, normal) = self.rims[rim];
                if let Some((way, closeness)) =
                    way_from(rim).map(|way| (way, least / way.length() - 1.0 / SPREAD)).filter(|own| own.1 > 0.0)
                {
                    says.push((way, normal, closeness.powi(4) * ends[0].distance(ends[1]).min(least)));
                }
            },
        );
        let normal = says.iter().map(|&(_, normal, weight)| normal * weight).sum::<DVec3>().try_normalize()?;
        // On a circular arc the chord is square to the mean of the normals at its ends.
        let offsets: f64 =
            says.iter().map(|&(way, own, weight)| way.dot((own + normal).normalize_or(normal)) * weight).sum();
        Some(Over { normal, offset: offsets / says.iter().map(|&(.., weight)| weight).sum::<f64>() })
    }
}

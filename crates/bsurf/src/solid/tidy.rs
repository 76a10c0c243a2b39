//! Making a boolean's result fit for 32-bit floats, and as light as its shape allows.

use super::boolean::Patch;
use super::crossing::{Obstacles, do_meet};
use super::precision::Precision;
use super::tagged::Tag;
use crate::Surface;
use crate::mesh::editable::turns;
use crate::mesh::{FaceId, triangle};
use crate::region::NO_TRIANGLE;

impl Patch {
    /// For a patch that is a solid of its own, and is to be joined to nothing.
    pub fn detached(self) -> Self {
        Self { old_vertices: vec![None; self.old_vertices.len()], ..self }
    }

    /// Removes slivers, the vertices that add nothing to the shape, and specks. Old vertices stay.
    pub fn tidied(mut self, surface: &Surface) -> Self {
        let precision = Precision::of(surface);
        let is_new = |vertex: u32| self.old_vertices[vertex as usize].is_none();
        self.mesh.weld_and_remove_slivers(precision.grain, is_new);
        let new = (0..self.old_vertices.len() as u32).filter(|&vertex| is_new(vertex));
        self.mesh.dissolve(new, (precision.grain, |a: Tag, b| a != b), |mesh, gone, kept| {
            mesh.keeps_shape(gone, kept, precision.grain)
        });
        self.mesh.weld_and_remove_slivers(precision.grain, is_new);
        self.drop_debris(precision);
        self.coarsen_at_crossings(surface);
        self.separate_sheets();
        self
    }

    /// Walls that nearly coincide leave wedges and ledges of any size, so some are just too large to be
    /// removed and too small to survive rounding. Those show as crossings, and are removed at their own scale.
    fn coarsen_at_crossings(&mut self, surface: &Surface) {
        let precision = Precision::of(surface);
        let mut crossings = self.crossings(surface);
        let mut scale = precision.grain;
        while !crossings.is_empty() && scale < precision.margin {
            scale *= 3.0;
            let mut is_near = vec![false; self.old_vertices.len()];
            for vertex in crossings.iter().flat_map(|&face| self.mesh.corners(face)) {
                is_near[vertex as usize] = self.old_vertices[vertex as usize].is_none();
            }
            self.mesh.weld_and_remove_slivers(scale, |vertex| is_near[vertex as usize]);
            self.drop_debris(precision);
            crossings = self.crossings(surface);
        }
        self.crossing = crossings.first().map(|&face| self.mesh.centroid(face));
    }

    /// Where the body overlaps itself or a slit was welded, two sheets meet. They must not share edges.
    fn separate_sheets(&mut self) {
        let edges = self.mesh.faces().flat_map(|face| turns(self.mesh.corners(face)));
        let crowded = edges.filter(|&[a, b, _]| a < b && self.mesh.beside(a, b).count() > 2);
        for [a, b, _] in crowded.collect::<Vec<_>>() {
            for _ in self.mesh.separate_sheets(a, b) {
                self.feet.push(self.feet[a as usize].midpoint(self.feet[b as usize]));
                self.old_vertices.push(None);
            }
        }
    }

    /// Drops the loose parts that are too thin or too small to be meant, and voids that only the tool bounds.
    fn drop_debris(&mut self, precision: Precision) {
        let mesh = &mut self.mesh;
        let faces: Vec<u32> = mesh.faces().collect();
        for part in mesh.parts(&faces, |_, _| true) {
            let origin = mesh.triangle(part[0])[0];
            let (mut area, mut volume) = (0.0, 0.0);
            for corners in part.iter().map(|&face| mesh.triangle(face)) {
                area += triangle::area(corners);
                volume += triangle::vector_area(corners).dot(corners[0] - origin) / 3.0;
            }
            let is_loose = !part.iter().flat_map(|&face| mesh.corners(face)).any(|vertex| mesh.is_on_rim(vertex));
            let is_touched = part.iter().any(|&face| mesh.data(face).is_new());
            let is_void = !self.keeps_voids && volume < 0.0 && part.iter().all(|&face| mesh.data(face).is_new());
            let is_speck = f64::abs(volume) < (area * precision.sliver).max((10.0 * precision.margin).powi(3));
            if is_loose && is_touched && (is_void || is_speck) {
                part.into_iter().for_each(|face| mesh.remove_face(face));
            }
        }
    }

    /// The faces that cut through each other once they are rounded as STL would be, where the tool had a part in that.
    fn crossings(&self, surface: &Surface) -> Vec<u32> {
        let (mesh, origin) = (&self.mesh, surface.local_origin());
        let rounded = |face: u32| mesh.triangle(face).map(|corner| (corner - origin).as_vec3().as_dvec3());
        let is_changed =
            |&face: &u32| mesh.corners(face).iter().any(|&vertex| self.old_vertices[vertex as usize].is_none());
        let (all, changed): (Vec<u32>, Vec<u32>) = (mesh.faces().collect(), mesh.faces().filter(is_changed).collect());
        let tolerance = 3.0 * Precision::of(surface).grain;
        // Two faces of the body may have crossed before.
        let is_ours = |pair: [u32; 2]| {
            let tags = pair.map(|face| mesh.data(face));
            let originals =
                tags.map(|tag| (tag.origin != NO_TRIANGLE).then(|| surface.mesh.triangle(FaceId(tag.origin))));
            match originals {
                _ if tags.iter().any(|tag| tag.is_new()) => true,
                [Some(first), Some(second)] => !do_meet(first, second, tolerance / 2.0),
                _ => false,
            }
        };
        let pairs = Obstacles::new(changed.iter().map(|&face| rounded(face)))
            .meetings(all.iter().map(|&face| rounded(face)), tolerance);
        pairs
            .into_iter()
            .map(|[own, other]| [changed[own], all[other]])
            .filter(|&pair| is_ours(pair))
            .flatten()
            .collect()
    }
}

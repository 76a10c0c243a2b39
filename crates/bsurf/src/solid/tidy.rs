//! Making a boolean's result fit for 32-bit floats, and as light as its shape allows.

use glam::DVec3;

use super::boolean::Patch;
use super::crossing::Obstacles;
use super::precision::Precision;
use super::tagged::Tag;
use crate::Surface;
use crate::mesh::editable::turns;
use crate::mesh::triangle;

impl Patch {
    /// For a patch that is a solid of its own, and is to be joined to nothing.
    pub fn detached(self) -> Self {
        Self { old_vertices: vec![None; self.old_vertices.len()], ..self }
    }

    /// Removes slivers, the vertices that add nothing to the shape, and specks. Old vertices stay.
    pub fn tidied(mut self, precision: Precision) -> Self {
        let is_new = |vertex: u32| self.old_vertices[vertex as usize].is_none();
        self.mesh.remove_slivers(precision.sliver, is_new);
        let new = (0..self.old_vertices.len() as u32).filter(|&vertex| is_new(vertex));
        // Merges add up, so each may use only a part of the tolerance.
        let tolerance = precision.sliver / 4.0;
        self.mesh.dissolve(new, |mesh, gone, kept| {
            mesh.keeps_shape(gone, kept, tolerance) && mesh.keeps_lines(gone, kept, tolerance, |a: Tag, b| a != b)
        });
        self.mesh.remove_slivers(precision.sliver, is_new);
        self.drop_debris(precision);
        self.separate_sheets();
        self
    }

    /// Where the body overlaps itself, the tool leaves two walls in one place. They must not share edges.
    fn separate_sheets(&mut self) {
        let edges = self.mesh.faces().flat_map(|face| turns(self.mesh.corners(face)));
        let is_new = |vertex: u32| self.old_vertices[vertex as usize].is_none();
        let crowded =
            edges.filter(|&[a, b, _]| a < b && (is_new(a) || is_new(b)) && self.mesh.beside(a, b).count() > 2);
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
            let is_void = volume < 0.0 && part.iter().all(|&face| mesh.data(face).is_new());
            let is_speck = f64::abs(volume) < (area * precision.sliver).max((10.0 * precision.margin).powi(3));
            if is_loose && is_touched && (is_void || is_speck) {
                part.into_iter().for_each(|face| mesh.remove_face(face));
            }
        }
    }

    /// A place where a face of the tool cuts through another once it is rounded as STL would be, if there is one.
    pub fn crossing(&self, surface: &Surface) -> Option<DVec3> {
        let origin = surface.local_origin();
        let rounded = |face: u32| self.mesh.triangle(face).map(|corner| (corner - origin).as_vec3().as_dvec3());
        let of_tool = Obstacles::new(self.mesh.faces().filter(|&face| self.mesh.data(face).is_new()).map(rounded));
        let found = of_tool.meeting(self.mesh.faces().map(rounded), 3.0 * Precision::of(surface).sliver)?;
        Some(origin + found)
    }
}

//! Triangles in the plane between given edges.

use glam::DVec2;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::severed::Edge;

pub(super) struct Planar {
    pub plane: ConstrainedDelaunayTriangulation<Point2<f64>>,
    edges: Vec<[FixedVertexHandle; 2]>,
}

pub(super) fn point(own: DVec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(own.x, own.y))
}

impl Planar {
    /// The points keep their numbers. `None` if any coincide, or if edges cross or pass through a point.
    pub fn new(points: &[DVec2], edges: impl IntoIterator<Item = Edge>) -> Option<Self> {
        let given = points.iter().copied().map(point).collect();
        let mut plane = ConstrainedDelaunayTriangulation::<Point2<f64>>::bulk_load_cdt(given, Vec::new()).ok()?;
        let handles = |edge: Edge| edge.map(|end| FixedVertexHandle::from_index(end as usize));
        let edges: Vec<_> = edges.into_iter().map(handles).collect();
        let is_whole = plane.num_vertices() == points.len()
            && edges.iter().all(|&[from, to]| plane.try_add_constraint(from, to).len() == 1);
        is_whole.then_some(Self { plane, edges })
    }

    pub fn points(&self) -> Vec<DVec2> {
        self.plane.vertices().map(|vertex| DVec2::new(vertex.position().x, vertex.position().y)).collect()
    }

    /// The anticlockwise triangles on the left of the edges, and the others. `None` if one is on the right of an edge too.
    pub fn sides(&self) -> Option<[Vec<[u32; 3]>; 2]> {
        let edges = self.edges.iter().map(|&[from, to]| self.plane.get_edge_from_neighbors(from, to));
        let edges: Vec<_> = edges.collect::<Option<_>>()?;
        let mut is_inside = vec![false; self.plane.num_all_faces()];
        let mut pending: Vec<_> = edges.iter().map(|edge| edge.face()).collect();
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut is_inside[face.index()], true) {
                let open = face.as_inner()?.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                pending.extend(open.map(|edge| edge.rev().face()));
            }
        }
        let side = |is_wanted: bool| {
            let faces = self.plane.inner_faces().filter(|face| is_inside[face.index()] == is_wanted);
            faces.map(|face| face.vertices().map(|vertex| vertex.index() as u32)).collect()
        };
        edges.iter().all(|edge| !is_inside[edge.rev().face().index()]).then(|| [side(true), side(false)])
    }
}

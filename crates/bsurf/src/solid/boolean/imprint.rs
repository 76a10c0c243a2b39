//! Dividing an open sheet and some walls along the lines where they meet.

use glam::DVec3;

use super::lattice::Soup;
use super::{Body, Overlaps, Sides, Tool, divide, seams};
use crate::mesh::root;
use crate::solid::tagged::{Tag, Tagged};
use crate::{Surface, TriangleMesh};

/// A mesh whose first triangles are a sheet and whose others are walls, divided.
pub(crate) struct Imprint {
    /// The mesh's, and then the new ones.
    pub positions: Vec<DVec3>,
    /// Each with the triangle that it is part of, in order.
    pub pieces: Vec<(u32, [u32; 3])>,
    /// For each piece of the sheet, how many more walls it is behind than the first piece is.
    /// `None` if the lines do not close.
    pub depths: Option<Vec<i32>>,
}

impl Imprint {
    /// Walls do not divide each other. The surface only sets the scale. `None` if too many faces meet in one place.
    pub fn new(surface: &Surface, mesh: TriangleMesh, in_sheet: usize) -> Option<Self> {
        if mesh.triangles.len() == in_sheet {
            let pieces = (0..).zip(mesh.triangles).collect();
            return Some(Self { positions: mesh.positions, pieces, depths: Some(vec![0; in_sheet]) });
        }
        let tags = vec![Tag::CAP; mesh.triangles.len()];
        let sides = vec![Sides { behind: 0, before: None }; in_sheet];
        let tool = Tool { solid: Tagged::unmoved(mesh, tags), sides };
        let nothing = Body::new(surface, &[], &[], Overlaps::Kept, &tool);
        let soup = Soup::new(&tool, &nothing);
        let (points, segments) = seams::find(&soup);
        let division = divide::divide(&soup, &points, &segments)?;
        let of_sheet = division.pieces.partition_point(|piece| (piece.face as usize) < in_sheet);
        Some(Self {
            positions: (0..points.count()).map(|point| points.position(&soup, point)).collect(),
            pieces: division.pieces.iter().map(|piece| (piece.face, piece.corners)).collect(),
            depths: depths(&division.pieces[..of_sheet], &division.steps),
        })
    }
}

fn depths(pieces: &[divide::Piece], steps: &[divide::Step]) -> Option<Vec<i32>> {
    let mut edges = Vec::new();
    for (piece, index) in pieces.iter().zip(0_u32..) {
        let open = (0..3).filter(|&slot| !piece.is_seam[slot]);
        let ends = open.map(|slot| (piece.corners[slot], piece.corners[(slot + 1) % 3]));
        edges.extend(ends.map(|(from, to)| ([from.min(to), from.max(to)], index)));
    }
    edges.sort_unstable();
    let mut parents: Vec<u32> = (0..pieces.len() as u32).collect();
    for pair in edges.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let [first, second] = [pair[0].1, pair[1].1].map(|piece| root(&mut parents, piece));
        parents[first.max(second) as usize] = first.min(second);
    }
    let mut links = vec![Vec::new(); pieces.len()];
    for step in steps.iter().filter(|step| (step.before as usize) < pieces.len()) {
        let [before, behind] = [step.before, step.behind].map(|piece| root(&mut parents, piece) as usize);
        links[before].push((behind, 1));
        links[behind].push((before, -1));
    }
    let mut depths = vec![None; pieces.len()];
    let mut pending = vec![(0, 0)];
    while let Some((patch, depth)) = pending.pop() {
        match depths[patch].replace(depth) {
            Some(known) if known != depth => return None,
            Some(_) => {}
            None => pending.extend(links[patch].iter().map(|&(other, change)| (other, depth + change))),
        }
    }
    (0..pieces.len() as u32).map(|piece| depths[root(&mut parents, piece) as usize]).collect()
}

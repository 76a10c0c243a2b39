//! How often each operand winds round the pieces of the faces.
//!
//! Pieces between seams form patches. A ray measures one patch, and the others follow from the
//! steps across the seams.

use glam::{DVec3, I64Vec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::divide::{Division, Piece};
use super::lattice::{EXTENT, Plane, Soup, pierce};
use super::seams::Points;
use super::{BooleanError, Overlaps, Sides};
use crate::control::checkpoint;
use crate::mesh::{FaceId, boxes, root, triangle};

/// Along no axis or diagonal, and each with a longest component of one.
const RAYS: [DVec3; 3] = [DVec3::new(0.31, 0.53, 1.0), DVec3::new(-1.0, 0.43, -0.29), DVec3::new(0.59, -1.0, -0.37)];

/// A patch with no piece of this share of the largest one's area lies between faces that coincide.
const SPECK: f64 = 1e-3;

/// Each operand of the tool that winds round a place, and how often, in order.
type Operands = SmallVec<[(u32, i32); 2]>;

#[derive(Clone, Default)]
pub(crate) struct Winding {
    pub body: i32,
    operands: Operands,
}

impl Winding {
    /// The operands that the place is inside, in order.
    pub fn inside(&self) -> impl Iterator<Item = u32> + '_ {
        self.operands.iter().filter(|&&(_, count)| count > 0).map(|&(operand, _)| operand)
    }
}

/// After going through a face of the tool `times` times from its front to its back.
fn passed(mut operands: Operands, sides: Option<Sides>, times: i32) -> Operands {
    let Some(Sides { behind, before }) = sides else { return operands };
    for (operand, change) in [(behind, times)].into_iter().chain(before.map(|own| (own, -times))) {
        match operands.binary_search_by_key(&operand, |&(own, _)| own) {
            Ok(place) => operands[place].1 += change,
            Err(place) => operands.insert(place, (operand, change)),
        }
    }
    operands.retain(|&mut (_, count)| count != 0);
    operands
}

/// The way to a neighbouring patch: `times` times through a face, from its front to its back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    to: u32,
    through: u32,
    /// Zero where walls of the tool branch, which tells of the body's winding only.
    times: i32,
}

struct Patch {
    /// Its largest piece.
    piece: Piece,
    area: f64,
    links: Vec<Link>,
}

pub(super) struct Windings {
    patch_of: Vec<u32>,
    /// For each patch, one of its faces and the winding in front of it.
    fronts: Vec<(u32, Winding)>,
}

impl Windings {
    pub fn new(soup: &Soup, points: &Points, division: &Division) -> Result<Self, BooleanError> {
        let (patch_of, patches) = patches(soup, points, division);
        let measure = Measure { soup, points, patches: &patches };
        let operands = measure.operands()?;
        let bodies = measure.bodies(&operands)?;
        let windings = operands.into_iter().zip(bodies).map(|(operands, body)| Winding { body, operands });
        Ok(Self { patch_of, fronts: patches.iter().map(|patch| patch.piece.face).zip(windings).collect() })
    }

    pub fn patch_of(&self, piece: usize) -> usize {
        self.patch_of[piece] as usize
    }

    /// For each patch, how much greater `fill` is behind it than in front.
    pub fn steps(&self, soup: &Soup, fill: impl Fn(&Winding) -> i32) -> Vec<i32> {
        let step = |(face, front): &(u32, Winding)| {
            let sides = soup.sides(*face);
            let operands = passed(front.operands.clone(), sides, 1);
            fill(&Winding { body: front.body + i32::from(sides.is_none()), operands }) - fill(front)
        };
        self.fronts.iter().map(step).collect()
    }
}

fn patches(soup: &Soup, points: &Points, Division { pieces, steps }: &Division) -> (Vec<u32>, Vec<Patch>) {
    let mut edges: Vec<([u32; 2], u32, bool)> = Vec::with_capacity(3 * pieces.len());
    for (piece, index) in pieces.iter().zip(0..) {
        for slot in (0..3).filter(|&slot| !piece.is_seam[slot]) {
            let (from, to) = (piece.corners[slot], piece.corners[(slot + 1) % 3]);
            edges.push(([from.min(to), from.max(to)], index, from < to));
        }
    }
    edges.par_sort_unstable();
    let sides = |piece: u32| soup.sides(pieces[piece as usize].face);
    let mut parents: Vec<u32> = (0..pieces.len() as u32).collect();
    let mut branches = Vec::new();
    for on_edge in edges.chunk_by(|a, b| a.0 == b.0) {
        match *on_edge {
            [(_, first, way), (_, second, other_way)] if way != other_way && sides(first) == sides(second) => {
                let [first, second] = [first, second].map(|piece| root(&mut parents, piece));
                parents[first.max(second) as usize] = first.min(second);
            }
            [(_, first, _), ref rest @ ..] if sides(first).is_some() => {
                branches.extend(rest.iter().map(|&(_, other, _)| (first, other, 0, 0)));
            }
            _ => {}
        }
    }
    let areas: Vec<f64> = (pieces.par_iter())
        .map(|piece| triangle::area(piece.corners.map(|point| points.position(soup, point))))
        .collect();
    let mut patch_of = vec![0; pieces.len()];
    let mut patches: Vec<Patch> = Vec::new();
    for (index, (&piece, area)) in pieces.iter().zip(areas).enumerate() {
        let first = root(&mut parents, index as u32) as usize;
        if first == index {
            patch_of[index] = patches.len() as u32;
            patches.push(Patch { piece, area, links: Vec::new() });
        }
        patch_of[index] = patch_of[first];
        let patch = &mut patches[patch_of[index] as usize];
        if area > patch.area {
            (patch.piece, patch.area) = (piece, area);
        }
    }
    for (from, to, through, times) in
        steps.iter().map(|step| (step.before, step.behind, step.through, 1)).chain(branches)
    {
        let [from, to] = [from, to].map(|piece| patch_of[piece as usize]);
        patches[from as usize].links.push(Link { to, through, times });
        patches[to as usize].links.push(Link { to: from, through, times: -times });
    }
    (patch_of, patches)
}

/// A ray starts at a node, which may be just beyond a face that nearly coincides with its own. So three start at different places.
fn by_vote<T: PartialEq>(measure: impl Fn(DVec3) -> T) -> T {
    let first = measure(RAYS[0]);
    if first == measure(RAYS[1]) { first } else { measure(RAYS[2]) }
}

struct Measure<'a> {
    soup: &'a Soup<'a>,
    points: &'a Points,
    patches: &'a [Patch],
}

impl Measure<'_> {
    /// The largest first, as a ray from those is surest.
    fn seeds(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.patches.len()).collect();
        order.sort_by(|&a, &b| self.patches[b].area.total_cmp(&self.patches[a].area));
        order
    }

    /// Gives values to all that `beyond` leads to from a seed, and lists them. `None` if two ways disagree.
    fn spread<T: PartialEq>(
        &self,
        values: &mut [Option<T>],
        seed: usize,
        beyond: impl Fn(&T, Link) -> Option<T>,
    ) -> Option<Vec<usize>> {
        let mut reached = vec![seed];
        let mut next = 0;
        while let Some(&patch) = reached.get(next) {
            checkpoint();
            for &link in &self.patches[patch].links {
                let Some(value) = beyond(values[patch].as_ref()?, link) else { continue };
                match &values[link.to as usize] {
                    Some(known) if *known != value => return None,
                    Some(_) => {}
                    None => {
                        values[link.to as usize] = Some(value);
                        reached.push(link.to as usize);
                    }
                }
            }
            next += 1;
        }
        Some(reached)
    }

    fn operands(&self) -> Result<Vec<Operands>, BooleanError> {
        let mut values = vec![None; self.patches.len()];
        for seed in self.seeds() {
            if values[seed].is_none() {
                values[seed] = Some(by_vote(|ray| self.operands_by_ray(self.patches[seed].piece, ray)));
                let beyond = |own: &Operands, link: Link| {
                    (link.times != 0).then(|| passed(own.clone(), self.soup.sides(link.through), link.times))
                };
                self.spread(&mut values, seed, beyond).ok_or(BooleanError::Degenerate)?;
            }
        }
        Ok(values.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Zero in front of the body's own faces, unless they are in the tool and were divided by each other.
    fn bodies(&self, operands: &[Operands]) -> Result<Vec<i32>, BooleanError> {
        let soup = self.soup;
        let is_measured = |patch: usize| {
            soup.sides(self.patches[patch].piece.face).is_some()
                || (soup.body.overlaps == Overlaps::United && !operands[patch].is_empty())
        };
        let mut values = vec![None; self.patches.len()];
        for seed in self.seeds().into_iter().filter(|&seed| is_measured(seed)) {
            if values[seed].is_some() {
                continue;
            }
            values[seed] = Some(0);
            let beyond = |own: &i32, link: Link| {
                is_measured(link.to as usize).then(|| own + link.times * i32::from(soup.sides(link.through).is_none()))
            };
            let reached = self.spread(&mut values, seed, beyond).ok_or(BooleanError::Open)?;
            let found = || reached.iter().filter_map(|&patch| values[patch]);
            // Rays can leave an open body through its holes, so there the tool's outermost part is taken as outside.
            let offset = if soup.body.surface.report().is_watertight() || found().all(|value| value == 0) {
                by_vote(|ray| self.body_by_ray(self.patches[seed].piece, ray))
            } else {
                let largest = reached.iter().map(|&patch| self.patches[patch].area).fold(0.0, f64::max);
                let sizeable = reached.iter().filter(|&&patch| self.patches[patch].area > SPECK * largest);
                -sizeable.filter_map(|&patch| values[patch]).min().unwrap_or(0)
            };
            reached.iter().for_each(|&patch| values[patch] = values[patch].map(|value| value + offset));
        }
        Ok(values.into_iter().map(Option::unwrap_or_default).collect())
    }

    fn ray(&self, piece: Piece, direction: DVec3) -> Ray {
        let node = |point| self.points.blend(self.soup, point, |vertex| self.soup.nodes[vertex as usize].as_dvec3());
        let start = triangle::blend(piece.corners.map(node), direction.abs() / direction.abs().element_sum());
        let ends = [start, start + direction * (2.1 * EXTENT)].map(|end| end.round().as_i64vec3());
        let [origin, end] = ends.map(|end| self.soup.off_lattice(end));
        let leaves_from_behind = Plane::through(self.soup.corners(piece.face)).height(ends[1]) < 0;
        Ray { ends, origin, way: end - origin, slack: self.soup.slack(), leaves_from_behind }
    }

    fn operands_by_ray(&self, piece: Piece, direction: DVec3) -> Operands {
        let (soup, ray) = (self.soup, self.ray(piece, direction));
        let mut operands = passed(Operands::new(), soup.sides(piece.face), -i32::from(ray.leaves_from_behind));
        soup.tool_tree.search(
            |own| ray.meets(own),
            |face| {
                let face = face as u32;
                if face != piece.face {
                    operands = passed(std::mem::take(&mut operands), soup.sides(face), ray.exits(soup.corners(face)));
                }
            },
        );
        operands
    }

    fn body_by_ray(&self, piece: Piece, direction: DVec3) -> i32 {
        let (soup, ray) = (self.soup, self.ray(piece, direction));
        let surface = soup.body.surface;
        let own = piece.face.checked_sub(soup.tool_faces()).and_then(|near| soup.body.face(near));
        let mut count = -i32::from(own.is_some() && ray.leaves_from_behind);
        surface.bvh.search(
            |own| ray.meets(own),
            |face| {
                let face = FaceId(face as u32);
                if Some(face) != own && soup.is_of_body(face) {
                    count += ray.exits(surface.mesh[face].corners.map(|vertex| soup.body_node(vertex)));
                }
            },
        );
        count
    }
}

/// From inside a piece to beyond everything.
struct Ray {
    ends: [I64Vec3; 2],
    origin: DVec3,
    way: DVec3,
    slack: f64,
    leaves_from_behind: bool,
}

impl Ray {
    fn meets(&self, bounds: boxes::Bounds) -> bool {
        boxes::is_on_ray(boxes::grown(bounds, self.slack), self.origin, self.way, 1.0)
    }

    /// One if it goes through a triangle from the back, minus one if from the front, or else zero.
    fn exits(&self, corners: [I64Vec3; 3]) -> i32 {
        let plane = Plane::through(corners);
        let [start, end] = self.ends.map(|end| i32::from(plane.height(end) < 0));
        if start != end && pierce(self.ends, corners).is_some() { start - end } else { 0 }
    }
}

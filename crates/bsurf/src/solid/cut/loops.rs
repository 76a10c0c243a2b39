//! Cutting a solid along drawn loops, each with a membrane across it.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::membrane::Membrane;
use super::rings::{Ring, Rings};
use super::severed::{Incision, Severed, edges_of};
use crate::control::checkpoint;
use crate::mesh::boxes::{self, Bounds, BoxTree};
use crate::mesh::editable::turns;
use crate::mesh::{FaceId, root, triangle};
use crate::region::Regions;
use crate::solid::boolean::Imprint;
use crate::solid::{Obstacles, Precision, bodies};
use crate::{Code, Error, Result, Surface, TriangleMesh, Warning};

/// What a membrane may do at the walls that it meets.
#[derive(Clone, Copy, PartialEq)]
enum Walls {
    Avoided,
    Cut,
}

/// How far it is blown in or out, as shares of its radius, in the order in which they are wanted. A cap that
/// meets no wall is best, unless it must go far out of its way.
const SHAPES: [(&[f64], Walls); 4] = [
    (&[0.0, 0.15, -0.15, 0.04, -0.04], Walls::Avoided),
    (&[0.0], Walls::Cut),
    (&[0.4, -0.4, 0.01, -0.01, 0.8, -0.8, 1.5, -1.5], Walls::Avoided),
    (&[0.15, -0.15, 0.4, -0.4, 0.8, -0.8], Walls::Cut),
];
/// Where a loop runs over ridges and grooves at once, no bulge clears them all. Its membrane is then pressed
/// under the surface by one of these shares of its radius.
const DEPTHS: [f64; 3] = [0.1, 0.03, 0.01];
const GREATEST_BULGE: f64 = 1.5;
/// The most triangles of a cap that are asked whether they are inside.
const MOST_PROBES: usize = 300;

/// The surface, cut and capped.
pub(super) fn severed(surface: &Surface, regions: &Regions, warnings: &mut Vec<Warning>) -> Result<Severed> {
    let Rings { mut groups, patches, mut slit, crumb } = Rings::new(surface, regions);
    let message = "crumbs where a cut line crosses itself or another were left on the pieces beside them";
    warnings.extend(crumb.map(|place| Warning::new(Code::CutLeftOut, message).at(place)));
    while !groups.is_empty() {
        let mut cutter =
            Cutter::new(surface, Severed::of_regions(regions, |own| patches[regions.patch(own) as usize]), &groups);
        let mut contacts = Vec::new();
        for group in &groups {
            let first = cutter.mesh.contacts.len();
            match cutter.cut(group) {
                Err(error) if !group[0].is_round_a_handle() => return Err(error),
                _ => contacts.push(cutter.mesh.contacts.get(first).copied()),
            }
        }
        // Only now is it known whether a loop round a handle, with all the others, parts anything.
        let (component, _) = cutter.mesh.components();
        let parts = |pair: [u32; 2]| component[pair[0] as usize] != component[pair[1] as usize];
        let (idle, working): (Vec<_>, Vec<_>) = (groups.into_iter().zip(contacts))
            .partition(|(group, contact)| group[0].is_round_a_handle() && !contact.is_some_and(parts));
        if let Some((group, _)) = idle.first() {
            slit = Some(group[0].positions[0]);
            groups = working.into_iter().map(|(group, _)| group).collect();
            continue;
        }
        let message = "curves that divide nothing were left out, as a solid can have no slit. Close them into loops";
        warnings.extend(slit.map(|place| Warning::new(Code::CutLeftOut, message).at(place)));
        warnings.extend(cutter.warnings);
        return Ok(cutter.mesh);
    }
    Err(Error::Region("there is nothing to cap: no loop divides the part. A handle needs two".into()))
}

struct Cutter<'a> {
    surface: &'a Surface,
    precision: Precision,
    mesh: Severed,
    body_of_shell: Vec<u32>,
    /// The bodies that have loops of their own.
    drawn_on: BTreeSet<u32>,
    /// The faces that any cap may reach.
    near: Vec<u32>,
    warnings: Vec<Warning>,
}

/// How far inside some shells a position is, and the way further in.
fn depth(surface: &Surface, is_own: impl Fn(FaceId) -> bool + Copy, position: DVec3) -> (f64, DVec3) {
    let Surface { mesh, bvh, .. } = surface;
    let Some(nearest) = bvh.nearest_among(mesh, position, f64::INFINITY, is_own) else { return (0.0, DVec3::ZERO) };
    let (gap, normal) = (mesh.position(nearest) - position, mesh.normal(nearest.face));
    if nearest.bary.min_element() > 0.0 || gap.length() < 1e-9 * surface.size() {
        return (gap.dot(normal), -normal);
    }
    // The nearest face can mislead at an edge, so a ray looks at the back of one.
    let way = gap.normalize() + 1e-3 * DVec3::new(0.36, 0.48, 0.8);
    let hit = bvh.raycast_among(mesh, position, way, f64::INFINITY, is_own);
    let sign = if hit.is_some_and(|hit| mesh.normal(hit.face).dot(way) > 0.0) { 1.0 } else { -1.0 };
    (sign * gap.length(), -sign * gap.normalize())
}

/// All that a ring's cap may fill.
fn reach(group: &[Ring], margin: f64) -> Bounds {
    let rim = boxes::bounds(group.iter().flat_map(|ring| ring.positions.iter().copied()));
    let [low, high] = boxes::grown(rim, margin);
    let bulge = (Membrane::axis(&group[0].positions) * GREATEST_BULGE).abs();
    [low - bulge, high + bulge]
}

impl<'a> Cutter<'a> {
    fn new(surface: &'a Surface, mesh: Severed, groups: &[Vec<Ring>]) -> Self {
        let (precision, body_of_shell) = (Precision::of(surface), bodies::of_shells(surface));
        let reaches = BoxTree::new(groups.iter().map(|group| reach(group, precision.margin)));
        let is_near = |&face: &u32| {
            let bounds = boxes::bounds(mesh.triangle(face));
            reaches.has_any(|own| boxes::overlap(own, bounds))
        };
        let near = (0..mesh.faces.len() as u32).filter(is_near).collect();
        let body = |ring: &Ring| body_of_shell[surface.mesh.shell_of[ring.face.index()] as usize];
        let drawn_on = groups.iter().flatten().map(body).collect();
        Self { surface, precision, mesh, body_of_shell, drawn_on, near, warnings: Vec::new() }
    }

    fn body_of(&self, face: FaceId) -> u32 {
        self.body_of_shell[self.surface.mesh.shell_of[face.index()] as usize]
    }

    /// `None` for a cap.
    fn body(&self, face: u32) -> Option<u32> {
        Some(self.mesh.face(face)).filter(|own| !own.is_cap()).map(|own| self.body_of(FaceId(own.origin)))
    }

    fn within(&self, faces: &[u32], bounds: Bounds) -> Vec<u32> {
        faces.iter().copied().filter(|&face| boxes::overlap(bounds, boxes::bounds(self.mesh.triangle(face)))).collect()
    }

    fn cut(&mut self, group: &[Ring]) -> Result<()> {
        let failure = |why: &str| Error::Region(format!("near {:.3}: {why}", group[0].positions[0]));
        let mut near = self.within(&self.near, reach(group, self.precision.margin));
        let rims: Option<Vec<Vec<u32>>> = group.iter().map(|ring| self.vertices_now(ring, &near)).collect();
        let rim = rims
            .ok_or_else(|| failure("this loop crosses another that goes round the part. Move them apart"))?
            .concat();
        let rings: Vec<Vec<DVec3>> = group.iter().map(|ring| ring.positions.clone()).collect();
        let body = self.body_of(group[0].face);
        let found = Membrane::across(&rings).find_map(|membrane| {
            let (blade, incision) = self.best_cap(&membrane, &rim, body, &near)?;
            Some((membrane, blade, incision))
        });
        let why = "no cap across this loop stays inside the part. Draw it further from holes and sharp corners, or more nearly flat";
        let (membrane, blade, incision) =
            found.or_else(|| self.evened_cap(group, body, &mut near)).ok_or_else(|| failure(why))?;
        let others = self.others_crossed(&blade, &near);
        self.make(incision, group[0].patches, &mut near);
        others.into_iter().for_each(|(other, place)| self.cut_other(&membrane, &blade, other, place));
        Ok(())
    }

    fn make(&mut self, incision: Incision, patches: [u32; 2], near: &mut Vec<u32>) {
        let first_new = self.mesh.faces.len() as u32;
        let cap = self.mesh.divide(incision, near);
        self.mesh.part(cap, patches, near);
        self.near.extend(first_new..self.mesh.faces.len() as u32);
    }

    /// Earlier cuts that touch a ring have copied some of its vertices. `None` if one has broken it.
    fn vertices_now(&self, ring: &Ring, near: &[u32]) -> Option<Vec<u32>> {
        let mut now: FxHashMap<[u32; 2], Option<[u32; 2]>> =
            edges_of(&ring.vertices).map(|edge| (edge, None)).collect();
        for face in near.iter().map(|&face| self.mesh.face(face)).filter(|face| face.patch == ring.patches[0]) {
            for [from, to, _] in turns(face.corners) {
                now.entry([from, to].map(|own| self.mesh.original(own))).and_modify(|own| *own = Some([from, to]));
            }
        }
        let edges: Vec<[u32; 2]> = edges_of(&ring.vertices).map(|edge| now[&edge]).collect::<Option<_>>()?;
        let vertices: Vec<u32> = edges.iter().map(|edge| edge[0]).collect();
        edges_of(&vertices).eq(edges).then_some(vertices)
    }

    fn best_cap(&self, membrane: &Membrane, rim: &[u32], body: u32, near: &[u32]) -> Option<(TriangleMesh, Incision)> {
        let tolerance = self.precision.sliver;
        let own: Vec<u32> =
            near.iter().copied().filter(|&face| self.body(face).is_none_or(|own| own == body)).collect();
        let is_of_cavity = |&face: &u32| {
            self.surface.mesh.shell_of.get(self.mesh.face(face).origin as usize).is_some_and(|&shell| shell != body)
        };
        let through_cavities = own.iter().any(is_of_cavity).then_some((&[0.0][..], Walls::Cut));
        let shapes = through_cavities.into_iter().chain(SHAPES);
        let blown = shapes.flat_map(|(bulges, walls)| bulges.iter().map(move |&bulge| (membrane.blown(bulge), walls)));
        let (surface, body_of_shell) = (self.surface, &self.body_of_shell);
        let is_own = |face: FaceId| body_of_shell[surface.mesh.shell_of[face.index()] as usize] == body;
        let pressed =
            DEPTHS.into_iter().map(|share| membrane.pressed(share, |position| depth(surface, is_own, position)));
        blown.chain(pressed.map(|blade| (blade, Walls::Avoided))).find_map(|(blade, walls)| {
            checkpoint();
            let triangles: Vec<[DVec3; 3]> = (0..blade.triangles.len()).map(|index| blade.corners(index)).collect();
            let [inside, flush] = self.shares(&triangles, body);
            let tree = Obstacles::new(triangles);
            if flush > 0.1 || inside <= if walls == Walls::Cut { 0.0 } else { 0.9 } || tree.crosses_itself(tolerance) {
                return None;
            }
            let reached = self.within(&own, boxes::grown(boxes::bounds(blade.positions.iter().copied()), tolerance));
            let (avoided, cut) =
                if walls == Walls::Cut { self.avoided_and_cut(reached, rim) } else { (reached, Vec::new()) };
            if tree.crosses(avoided.iter().map(|&face| self.mesh.triangle(face)), tolerance) {
                return None;
            }
            let incision = self.incision(&blade, rim, &cut)?;
            (walls == Walls::Avoided || self.is_inside(&incision, body)).then_some((blade, incision))
        })
    }

    /// For a loop round the part that climbs in and out of grooves, as it does across lettering: a membrane on
    /// its mean course, which makes its own rim where it leaves the body.
    fn evened_cap(
        &mut self,
        group: &[Ring],
        body: u32,
        near: &mut Vec<u32>,
    ) -> Option<(Membrane, TriangleMesh, Incision)> {
        let ring = Some(&group[0]).filter(|ring| ring.is_round_the_part)?.evened();
        let membrane = Membrane::across(std::slice::from_ref(&ring)).next()?;
        let (blade, walls) = (membrane.blown(0.0), self.faces_of(body));
        let wide = membrane.carried_on(&blade, self.surface.bounds())?;
        let caps = self.mesh.contacts.iter().map(|pair| self.mesh.triangle(pair[0]));
        if Obstacles::new((0..wide.triangles.len()).map(|own| wide.corners(own))).crosses(caps, self.precision.grain) {
            return None;
        }
        let mut incision = self.incision(&wide, &[], &walls)?;
        // Beyond the loop it may meet other limbs, which stay whole.
        let mut parts: Vec<u32> = (0..(self.mesh.positions.len() + incision.positions.len()) as u32).collect();
        for [from, to, _] in incision.cap.iter().flat_map(|&corners| turns(corners)) {
            let [from, to] = [from, to].map(|own| root(&mut parts, own));
            parts[from as usize] = to;
        }
        let enclosed = incision
            .cap
            .iter()
            .map(|own| own[0])
            .filter(|&own| Ring::encloses(&ring, incision.position(&self.mesh, own)));
        let wanted: BTreeSet<u32> = enclosed.map(|own| root(&mut parts, own)).collect();
        incision.cap.retain(|own| wanted.contains(&root(&mut parts, own[0])));
        if !self.is_inside(&incision, body) {
            return None;
        }
        let message = format!(
            "the cut near {:.2} follows its line only on the whole, as that climbs in and out of grooves",
            ring[0]
        );
        self.warnings.push(Warning::new(Code::CutEvened, message).at(ring[0]));
        *near = (0..self.mesh.faces.len() as u32).collect();
        Some((membrane, blade, incision))
    }

    fn faces_of(&self, body: u32) -> Vec<u32> {
        (0..self.mesh.faces.len() as u32).filter(|&face| self.body(face) == Some(body)).collect()
    }

    /// Caps and the faces at a rim cannot be cut.
    fn avoided_and_cut(&self, faces: Vec<u32>, rim: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let sliver = self.precision.sliver;
        let position = |index: usize| self.mesh.positions[rim[index] as usize];
        let tree = BoxTree::new((0..rim.len()).map(|index| boxes::grown([position(index); 2], sliver)));
        let on_rim: FxHashSet<u32> = rim.iter().copied().collect();
        faces.into_iter().partition(|&face| {
            let (own, corners) = (self.mesh.face(face), self.mesh.triangle(face));
            let normal =
                self.surface.mesh.faces.get(own.origin as usize).map(|_| self.surface.mesh.normal(FaceId(own.origin)));
            let Some(normal) = normal else { return true };
            let mut is_at_rim = own.corners.iter().any(|vertex| on_rim.contains(vertex));
            tree.search(
                |bounds| boxes::may_hold(bounds, corners),
                |index| is_at_rim |= triangle::nearest(corners, normal, position(index)).1 < sliver * sliver,
            );
            is_at_rim
        })
    }

    /// The blade's triangles and then the walls', with the mesh's number for each vertex of a wall.
    fn imprint(&self, blade: &TriangleMesh, walls: &[u32]) -> Option<(Imprint, Vec<u32>)> {
        let (mut both, mut vertices) = (blade.clone(), Vec::new());
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        for &wall in walls {
            let corners = self.mesh.face(wall).corners.map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    vertices.push(vertex);
                    both.positions.push(self.mesh.positions[vertex as usize]);
                    both.positions.len() as u32 - 1
                })
            });
            both.triangles.push(corners);
        }
        Some((Imprint::new(self.surface, both, blade.triangles.len())?, vertices))
    }

    /// What of a blade is inside the walls. Its first vertices are those of `rim`. With none, its edge is outside them.
    fn incision(&self, blade: &TriangleMesh, rim: &[u32], walls: &[u32]) -> Option<Incision> {
        let (Imprint { positions, pieces, depths }, of_walls) = self.imprint(blade, walls)?;
        let depths = depths?;
        let (of_blade, of_wall) = pieces.split_at(depths.len());
        let outside = match rim.is_empty() {
            true => *depths.iter().min()?,
            false => depths[of_blade.iter().position(|(_, corners)| corners.contains(&0))?] - 1,
        };
        if depths.iter().any(|depth| !(0..=1).contains(&(depth - outside))) {
            return None;
        }
        let first_of_walls = blade.positions.len();
        let number = |point: u32| {
            let of_wall = (point as usize).checked_sub(first_of_walls).and_then(|own| of_walls.get(own));
            rim.get(point as usize).or(of_wall).copied().unwrap_or(self.mesh.positions.len() as u32 + point)
        };
        let inside = of_blade.iter().zip(&depths).filter(|&(_, &depth)| depth > outside);
        let wall =
            |&(face, corners): &(u32, [u32; 3])| (walls[face as usize - blade.triangles.len()], corners.map(number));
        let mut incision = Incision {
            positions,
            pieces: of_wall.iter().map(wall).collect(),
            cap: inside.map(|((_, corners), _)| corners.map(number)).collect(),
        };
        if incision.pieces.len() > walls.len() {
            incision.weld(&self.mesh, self.precision.grain);
        }
        Some(incision)
    }

    fn is_inside(&self, incision: &Incision, body: u32) -> bool {
        let triangle = |corners: &[u32; 3]| corners.map(|vertex| incision.position(&self.mesh, vertex));
        self.shares(&incision.cap.iter().map(triangle).collect::<Vec<_>>(), body)[0] > 0.9
    }

    /// The shares of some triangles' area that are clearly inside a body, and that lie in its surface.
    fn shares(&self, triangles: &[[DVec3; 3]], body: u32) -> [f64; 2] {
        let is_own = |face: FaceId| self.body_of(face) == body;
        let (mut total, mut inside, mut flush) = (f64::MIN_POSITIVE, 0.0, 0.0);
        for &corners in triangles.iter().step_by(triangles.len().div_ceil(MOST_PROBES).max(1)) {
            let (middle, area) = (corners.iter().sum::<DVec3>() / 3.0, triangle::area(corners));
            let (depth, _) = depth(self.surface, is_own, middle);
            total += area;
            if depth.abs() <= self.precision.margin {
                flush += area;
            } else if depth > 0.0 {
                inside += area;
            }
        }
        [inside / total, flush / total]
    }

    /// The bodies with no loop of their own that a blade passes through, each with a place where it does.
    fn others_crossed(&self, blade: &TriangleMesh, near: &[u32]) -> BTreeMap<u32, DVec3> {
        let is_other = |&face: &u32| self.body(face).is_some_and(|own| !self.drawn_on.contains(&own));
        let bounds = boxes::grown(boxes::bounds(blade.positions.iter().copied()), self.precision.sliver);
        let walls: Vec<u32> = self.within(near, bounds).into_iter().filter(is_other).collect();
        let Some((imprint, _)) = (!walls.is_empty()).then(|| self.imprint(blade, &walls)).flatten() else {
            return BTreeMap::new();
        };
        let divided = imprint.pieces.chunk_by(|a, b| a.0 == b.0).filter(|pieces| pieces.len() > 1);
        let crossed =
            divided.filter_map(|pieces| Some(walls[(pieces[0].0 as usize).checked_sub(blade.triangles.len())?]));
        crossed.filter_map(|face| Some((self.body(face)?, self.mesh.triangle(face)[0]))).collect()
    }

    /// It may reach out beyond the loop, so the membrane is carried on past it.
    fn cut_other(&mut self, membrane: &Membrane, blade: &TriangleMesh, body: u32, place: DVec3) {
        let mut walls = self.faces_of(body);
        let bounds = boxes::bounds(walls.iter().flat_map(|&face| self.mesh.triangle(face)));
        match membrane.carried_on(blade, bounds).and_then(|blade| self.incision(&blade, &[], &walls)) {
            Some(incision) if self.is_inside(&incision, body) => self.make(incision, [0; 2], &mut walls),
            // It only touches the cap.
            Some(_) => {}
            None => {
                let message =
                    format!("a shell that the cut crosses near {place:.2} was left whole. Draw a loop on it too");
                self.warnings.push(Warning::new(Code::CutLeftOut, message).at(place));
            }
        }
    }
}

//! Which connected parts of a cut mesh make one piece: a shell stays with what it overlaps, touches or is inside.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::severed::{Face, Severed};
use crate::control::checkpoint;
use crate::mesh::boxes::{self, Bounds, BoxTree};
use crate::mesh::{root, triangle};
use crate::solid::crossing::do_meet;
use crate::solid::{Precision, Tag, Tagged};
use crate::{Code, Surface, TriangleMesh, Warning};

#[derive(Clone, Copy)]
struct Component {
    bounds: Bounds,
    volume: f64,
    /// That of its first face.
    shell: u32,
    /// Its largest face that is no cap, with its area.
    largest: (f64, u32),
    is_cut: bool,
}

/// The piece of each face, and how many there are. The largest is the first.
pub(super) fn pieces(surface: &Surface, mesh: &Severed, warnings: &mut Vec<Warning>) -> (Vec<u32>, usize) {
    let (mut piece_of, count) = mesh.components();
    let mut owners: Vec<u32> = (0..count as u32).collect();
    if surface.report().shells > 1 {
        join(surface, mesh, &piece_of, &mut owners, warnings);
    }
    let owners: Vec<u32> = (0..count as u32).map(|own| root(&mut owners, own)).collect();
    let mut areas = vec![0.0; count];
    for (&component, face) in piece_of.iter().zip(0..) {
        areas[owners[component as usize] as usize] += triangle::area(mesh.triangle(face));
    }
    let mut order: Vec<usize> = (0..count).filter(|&own| owners[own] as usize == own).collect();
    order.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut numbers = vec![0; count];
    order.iter().zip(0..).for_each(|(&own, number)| numbers[own] = number);
    piece_of.iter_mut().for_each(|own| *own = numbers[owners[*own as usize] as usize]);
    (piece_of, order.len())
}

fn join(surface: &Surface, mesh: &Severed, component_of: &[u32], owners: &mut [u32], warnings: &mut Vec<Warning>) {
    let components = measure(surface, mesh, component_of, owners.len());
    let margin = Precision::of(surface).margin;
    let reaches = BoxTree::new(components.iter().map(|own| boxes::grown(own.bounds, margin)));
    let is_near_another = |bounds: Bounds, shell: u32| {
        let mut is_near = false;
        reaches.search(|own| boxes::overlap(own, bounds), |other| is_near |= components[other].shell != shell);
        is_near
    };
    let mut bonds = bonds(surface, mesh, (component_of, &components), is_near_another);
    let bound: FxHashSet<u32> = bonds.iter().flat_map(|(pair, _)| *pair).collect();
    for (component, own) in components.iter().zip(0..).filter(|(_, own)| !bound.contains(own)) {
        if is_near_another(component.bounds, component.shell) {
            let place = mesh.triangle(component.largest.1).iter().sum::<DVec3>() / 3.0;
            bonds.extend(holder(mesh, (component_of, &components), own, place).map(|other| ([own, other], place)));
        }
    }
    let halves: FxHashSet<[u32; 2]> =
        mesh.contacts.iter().map(|pair| pair.map(|face| component_of[face as usize])).collect();
    for (pair, place) in bonds {
        let [first, second] = pair.map(|own| root(owners, own));
        let mut roots = halves.iter().map(|halves| halves.map(|own| root(owners, own)));
        if first == second || !roots.any(|own| own == [first, second] || own == [second, first]) {
            owners[first.max(second) as usize] = first.min(second);
        } else if pair.iter().any(|&own| !components[own as usize].is_cut) {
            let message = format!(
                "a shell near {place:.2} is attached on both sides of the cut, and stays with one. Draw a loop on it too"
            );
            warnings.push(Warning::new(Code::CutLeftOut, message).at(place));
        }
    }
}

fn measure(surface: &Surface, mesh: &Severed, component_of: &[u32], count: usize) -> Vec<Component> {
    let empty =
        Component { bounds: boxes::bounds([]), volume: 0.0, shell: u32::MAX, largest: (-1.0, 0), is_cut: false };
    let mut components = vec![empty; count];
    for ((face, &own), index) in mesh.faces.iter().zip(component_of).zip(0..) {
        let (component, corners) = (&mut components[own as usize], mesh.triangle(index));
        let [low, high] = boxes::bounds(corners);
        component.bounds = [component.bounds[0].min(low), component.bounds[1].max(high)];
        component.volume += triangle::vector_area(corners).dot(corners[0] - surface.mesh.centre()) / 3.0;
        component.is_cut |= face.is_cap();
        if let Some(&shell) = surface.mesh.shell_of.get(face.origin as usize) {
            component.shell = component.shell.min(shell);
            if triangle::area(corners) > component.largest.0 {
                component.largest = (triangle::area(corners), index);
            }
        }
    }
    components
}

/// The pairs from different shells that cross or touch, each with a place. Those that do so most are first.
fn bonds(
    surface: &Surface,
    mesh: &Severed,
    (component_of, components): (&[u32], &[Component]),
    is_near_another: impl Fn(Bounds, u32) -> bool,
) -> Vec<([u32; 2], DVec3)> {
    let Precision { sliver, margin, .. } = Precision::of(surface);
    // At a cut, everything touches the other side too.
    let on_caps: FxHashSet<u32> =
        mesh.faces.iter().filter(|face| face.is_cap()).flat_map(|face| face.corners).collect();
    let mut counts: BTreeMap<[u32; 2], (usize, DVec3)> = BTreeMap::new();
    for ((face, &own), index) in mesh.faces.iter().zip(component_of).zip(0..).filter(|((face, _), _)| !face.is_cap()) {
        let (corners, shell) = (mesh.triangle(index), components[own as usize].shell);
        let bounds = boxes::grown(boxes::bounds(corners), margin);
        if !is_near_another(bounds, shell) {
            continue;
        }
        checkpoint();
        let visit = |other: usize| {
            let (beyond, others) = (component_of[other], mesh.triangle(other as u32));
            if components[beyond as usize].shell == shell || mesh.faces[other].is_cap() {
                return;
            }
            let lies_on = |slot: usize| {
                !on_caps.contains(&face.corners[slot])
                    && triangle::normal(others)
                        .is_some_and(|normal| triangle::nearest(others, normal, corners[slot]).1 < margin * margin)
            };
            if do_meet(corners, others, sliver) || (0..3).any(lies_on) {
                counts.entry([own.min(beyond), own.max(beyond)]).or_insert((0, corners[0])).0 += 1;
            }
        };
        let probe = boxes::Probe::new(corners, margin);
        mesh.tree().search(|own| probe.may_reach(own), visit);
    }
    let mut bonds: Vec<_> = counts.into_iter().collect();
    bonds.sort_by_key(|&(_, (count, _))| std::cmp::Reverse(count));
    bonds.into_iter().map(|(pair, (_, place))| (pair, place)).collect()
}

/// The smallest solid round a place on a component.
fn holder(mesh: &Severed, (component_of, components): (&[u32], &[Component]), own: u32, place: DVec3) -> Option<u32> {
    let way = DVec3::new(0.36, 0.48, 0.8);
    let mut exits: BTreeMap<u32, f64> = BTreeMap::new();
    mesh.tree().search(
        |bounds| boxes::is_on_ray(bounds, place, way, f64::INFINITY),
        |face| {
            let corners = mesh.triangle(face as u32);
            if component_of[face] != own && triangle::hit(corners, place, way).is_some() {
                *exits.entry(component_of[face]).or_default() += triangle::vector_area(corners).dot(way).signum();
            }
        },
    );
    let around = exits.into_iter().filter(|&(_, count)| count > 0.5).map(|(other, _)| other);
    around.min_by(|&a, &b| components[a as usize].volume.total_cmp(&components[b as usize].volume))
}

/// Each piece with only the vertices that it uses, and how many of those are the surface's own, which come first.
pub(super) fn solids(surface: &Surface, mesh: &Severed, piece_of: &[u32], count: usize) -> Vec<(Tagged, usize)> {
    let mut owners = vec![u32::MAX; mesh.positions.len()];
    for (face, &piece) in mesh.faces.iter().zip(piece_of) {
        face.corners.iter().for_each(|&vertex| owners[vertex as usize] = piece);
    }
    let mut pieces = vec![(TriangleMesh::default(), Vec::new(), 0); count];
    let mut numbers = vec![0; owners.len()];
    for (vertex, &owner) in owners.iter().enumerate() {
        let Some((piece, _, old)) = pieces.get_mut(owner as usize) else { continue };
        numbers[vertex] = piece.positions.len() as u32;
        piece.positions.push(mesh.positions[vertex]);
        *old += usize::from(vertex < surface.mesh.vertices.len());
    }
    for (&Face { corners, origin, .. }, &owner) in mesh.faces.iter().zip(piece_of) {
        let (piece, tags, _) = &mut pieces[owner as usize];
        piece.triangles.push(corners.map(|vertex| numbers[vertex as usize]));
        tags.push(Tag::body(origin));
    }
    pieces.into_iter().map(|(piece, tags, old)| (Tagged::unmoved(piece, tags), old)).collect()
}

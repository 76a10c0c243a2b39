//! A relief made as solids of its own, which are united with the body or taken from it.

use rayon::prelude::*;

use super::Made;
use super::levels::Level;
use super::shaped::{Relief, Shaped};
use crate::mesh::boxes::{self, Bounds};
use crate::solid::bodies::{self, Neighbourhood};
use crate::solid::boolean::{Arrangement, Body, Overlaps, Patch, Tool, Winding};
use crate::solid::sweep::{Cell, Span};
use crate::solid::{BooleanError, Precision, Tag, Tagged};
use crate::{Code, Surface, Warning};

/// The solid of a connected relief.
struct Stamp {
    tool: Tool,
    bounds: Bounds,
    is_raised: bool,
    /// The shell that it stands on.
    shell: u32,
}

/// Operands are numbered so that a later colour wins.
fn operand(color: u32, is_raised: bool) -> u32 {
    2 * color + u32::from(!is_raised)
}

fn is_raised(operand: u32) -> bool {
    operand.is_multiple_of(2)
}

/// Those of the parts, by colour, or else those that change the body.
fn stamps(shaped: &Shaped, reliefs: &[Relief], are_parts: bool) -> Vec<Stamp> {
    let surface = shaped.plan.mean.real;
    let margin = Precision::of(surface).margin;
    let stamp = |Relief { cells, detail: [low, high] }: &Relief| {
        let is_wanted = |level: Level| if are_parts { level.is_part } else { level.is_in_body() };
        let cells: Vec<usize> =
            cells.iter().copied().filter(|&index| is_wanted(shaped.level(&shaped.sweep.cells[index]))).collect();
        let first = &shaped.sweep.cells[*cells.first()?];
        let is_raised = first.sign > 0.0;
        let bottom = if is_raised { low - margin } else { high + margin };
        let number = |cell: &Cell| operand(if are_parts { shaped.tag(cell).color } else { 0 }, is_raised);
        let tool = shaped.sweep.solids(&cells, shaped, bottom, number);
        let bounds = boxes::grown(boxes::bounds(tool.solid.mesh.positions.iter().copied()), margin);
        Some(Stamp { tool, bounds, is_raised, shell: surface.mesh.shell_of[shaped.real_face(first).index()] })
    };
    reliefs.par_iter().filter_map(stamp).collect()
}

fn joined<'a>(stamps: impl Iterator<Item = &'a Stamp>, precision: Precision) -> Tool {
    let mut tool = Tool::default();
    stamps.for_each(|stamp| tool.append(&stamp.tool));
    tool.shrink(precision);
    tool
}

/// What is made, and warnings.
pub(super) fn carve(
    (shaped, reliefs): (&Shaped, &[Relief]),
    for_parts: (&Shaped, &[Relief]),
) -> Result<(Made, Vec<Warning>), BooleanError> {
    let surface = shaped.plan.mean.real;
    let (of_body, of_parts) = (stamps(shaped, reliefs, false), stamps(for_parts.0, for_parts.1, true));
    let (patches, parts) = rayon::join(|| patches(surface, &of_body), || parts(surface, &of_parts));
    let (patches, parts) = (patches?, parts?);

    let all = patches.iter().map(|(_, patch)| patch).chain(parts.iter().map(|(_, patch)| patch));
    let crossing = all.into_iter().find_map(|patch| patch.crossing);
    let mut warnings = Vec::from_iter(crossing.map(|place| {
        let message = format!(
            "the result cuts through itself near {place:.2}, as the mesh itself may do there. Repair the mesh, or move the art"
        );
        Warning::new(Code::SelfCrossing, message).at(place)
    }));
    let lid = patches.iter().find_map(|(_, Patch { mesh, .. })| {
        mesh.faces().find(|&face| mesh.data(face) == Tag::CAP).map(|face| mesh.centroid(face))
    });
    let message = "cracks or holes in the mesh were closed where the relief meets them";
    warnings.extend(lid.map(|place| Warning::new(Code::HolesClosed, message).at(place)));
    let mut body = Tagged::of_surface(surface);
    body.remove(patches.iter().flat_map(|(replaced, _)| &replaced.near).map(|face| face.index()));
    for (_, patch) in &patches {
        body.graft(&patch.into(), |vertex| patch.old_vertices[vertex]);
    }
    Ok((Made { body, parts: parts.iter().map(|(color, patch)| (*color, patch.into())).collect() }, warnings))
}

/// A pocket is cut from every body that it reaches, and a raised relief joins the one that it stands on.
fn patches(surface: &Surface, stamps: &[Stamp]) -> Result<Vec<(Neighbourhood, Patch)>, BooleanError> {
    let reaches = stamps.iter().map(|stamp| (stamp.bounds, stamp.is_raised.then_some(stamp.shell)));
    let patch = |own: Neighbourhood| {
        let reach = boxes::bounds(own.near.iter().flat_map(|&face| surface.mesh.triangle(face)));
        let applies = |stamp: &&Stamp| match stamp.is_raised {
            true => own.shells.contains(&stamp.shell),
            false => boxes::overlap(stamp.bounds, reach),
        };
        let tool = joined(stamps.iter().filter(applies), Precision::of(surface));
        let body = Body::new(surface, &own.shells, &own.near, Overlaps::Kept, &tool);
        let fill = |winding: &Winding| match winding.inside().min() {
            Some(operand) => i32::from(is_raised(operand)),
            None => winding.body,
        };
        let patch = Arrangement::new(&tool, &body)?.border(fill)?.tidied(surface);
        Ok((own, patch))
    };
    bodies::near(surface, &reaches.collect::<Vec<_>>()).into_par_iter().map(patch).collect()
}

/// Inlays are what the pockets took of all bodies together, and raised parts stand outside them all.
fn parts(surface: &Surface, stamps: &[Stamp]) -> Result<Vec<(u32, Patch)>, BooleanError> {
    if stamps.is_empty() {
        return Ok(Vec::new());
    }
    let near = bodies::near(surface, &stamps.iter().map(|stamp| (stamp.bounds, None)).collect::<Vec<_>>());
    let overlaps = if near.len() > 1 { Overlaps::United } else { Overlaps::Kept };
    let all = Neighbourhood::joined(near);
    let tool = joined(stamps.iter(), Precision::of(surface));
    let body = Body::new(surface, &all.shells, &all.near, overlaps, &tool);
    let arrangement = Arrangement::new(&tool, &body)?;
    let mut operands: Vec<u32> = tool.sides.iter().map(|sides| sides.behind).collect();
    operands.sort_unstable();
    operands.dedup();
    let part = |own: u32| {
        let fill = |winding: &Winding| {
            let in_body = if overlaps == Overlaps::United { i32::from(winding.body > 0) } else { winding.body };
            match winding.inside().filter(|&other| is_raised(other) == is_raised(own)).last() {
                Some(top) if top == own && is_raised(own) => 1 - in_body,
                Some(top) if top == own => in_body,
                _ => 0,
            }
        };
        Ok((own / 2, arrangement.border(fill)?.detached().tidied(surface)))
    };
    operands.into_par_iter().map(part).collect()
}

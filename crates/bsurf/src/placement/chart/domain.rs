//! The part of the grid that one shell carries, as polygons.

use std::collections::BTreeMap;

use glam::{DVec2, IVec2};

use super::Chart;
use super::cover::{Cell, Facet};
use crate::FillRule;
use crate::mesh::{Mesh, VertexId};
use crate::placement::net::CORNERS;
use crate::placement::polygon::{self, Ring};

/// A hole narrower than this many cells comes of rounding.
const SLIVER: f64 = 2e-3;
/// Half the width, in cells, to which a crack in the mesh is opened.
const CRACK: f64 = 1e-4;
/// Two cells may put one rim this far apart, in cells.
pub(crate) const MISMATCH: f64 = 0.05;

/// Rings with the carried part on their left.
pub(crate) fn domain(chart: &Chart, shell: u32) -> Vec<Ring> {
    let mut pieces = Vec::new();
    let mut cracks = Vec::new();
    for cell in chart.net.grid.cells() {
        match chart.cell(cell) {
            Cell::Whole(own) if *own == shell => pieces.push(CORNERS.map(|corner| (cell + corner).as_dvec2()).into()),
            Cell::Whole(_) => {}
            Cell::Partial(facets) => {
                let own: Vec<&Facet> = facets.iter().filter(|facet| chart.terrain.shell(facet.face) == shell).collect();
                pieces.extend(outlines(chart.terrain.mesh, &own).into_iter().map(|ring| inside_cell(ring, cell)));
                cracks.extend(opened_cracks(chart.terrain.mesh, &own).into_iter().map(|ring| inside_cell(ring, cell)));
            }
        }
    }
    let mut rings = polygon::simplified(&pieces, FillRule::NonZero);
    rings.retain(|ring| {
        let length: f64 = polygon::edges(ring).map(|[from, to]| from.distance(to)).sum();
        polygon::area(ring).abs() > SLIVER * length / 2.0
    });
    rings = rings.iter().map(|ring| without_seams(ring)).collect();
    if cracks.is_empty() { rings } else { polygon::difference(&rings, &cracks) }
}

fn inside_cell(ring: Ring, cell: IVec2) -> Ring {
    let window = [cell.as_dvec2(), cell.as_dvec2() + 1.0];
    let clipped = polygon::clip_to_box(ring, window, |corner| corner);
    clipped.into_iter().map(|corner| corner.clamp(window[0], window[1])).collect()
}

/// The rims of some facets, chained into rings.
fn outlines(mesh: &Mesh, facets: &[&Facet]) -> Vec<Ring> {
    let mut leaving: BTreeMap<VertexId, Vec<(DVec2, VertexId)>> = BTreeMap::new();
    for (rim, [place, _]) in facets.iter().flat_map(|facet| facet.rims()) {
        let (from, to) = rim.ends(mesh);
        leaving.entry(from).or_default().push((place, to));
    }
    let mut rings = Vec::new();
    for mut at in leaving.keys().copied().collect::<Vec<_>>() {
        let mut ring = Vec::new();
        while let Some((place, to)) = leaving.get_mut(&at).and_then(Vec::pop) {
            ring.push(place);
            at = to;
        }
        rings.push(ring);
    }
    rings
}

/// Thin strips over boundary edges that lie against others. No path crosses there, so no art may.
fn opened_cracks(mesh: &Mesh, facets: &[&Facet]) -> Vec<Ring> {
    let rims = facets.iter().flat_map(|facet| facet.rims());
    let edges: Vec<[DVec2; 2]> = rims.filter(|(rim, _)| rim.beyond(mesh).is_none()).map(|(_, edge)| edge).collect();
    let lies_against = |[a, b]: [DVec2; 2], other: [DVec2; 2]| {
        (b - a).dot(other[1] - other[0]) < 0.0 && polygon::distance(other, a.midpoint(b)) < SLIVER
    };
    let strip = |&[from, to]: &[DVec2; 2]| {
        let across = (to - from).perp().normalize_or_zero() * CRACK;
        vec![from - across, to - across, to + across, from + across]
    };
    let is_crack =
        |&&edge: &&[DVec2; 2]| edges.iter().any(|&other| lies_against(edge, other) || lies_against(other, edge));
    edges.iter().filter(is_crack).map(strip).collect()
}

/// Drops the corners that only come of cutting a rim into cells.
fn without_seams(ring: &[DVec2]) -> Ring {
    let is_on_grid = |corner: DVec2| (corner - corner.round()).abs().min_element() < 1e-6;
    let mut kept: Ring = Vec::with_capacity(ring.len());
    for [corner, next] in polygon::edges(ring) {
        let is_seam = kept.last().is_some_and(|&last| {
            let is_step = is_on_grid(last) && last.distance(corner) < MISMATCH;
            is_on_grid(corner) && (is_step || polygon::distance([last, next], corner) < 1e-5)
        });
        if !is_seam {
            kept.push(corner);
        }
    }
    kept
}

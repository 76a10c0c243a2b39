//! Ties that hold the islands of a stencil, such as the inside of an O.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::mesh::boxes::{self, BoxTree};
use crate::mesh::{root, triangle};
use crate::region::border::Side;
use crate::region::line::{Cap, Dashes, Join, Line};
use crate::region::{FillRule, NO_TRIANGLE, Outline, Regions, stroke};
use crate::{Result, Surface, SurfacePoint};

/// Places to try on a side that is long beside the ties.
const MOST_PLACES: f64 = 9.0;
/// The cosine of the most that a tie may slant from the side that it leaves.
const SQUARE: f64 = 0.8;

/// A side of the cut, and the bare piece beyond it.
struct Shore {
    side: Side,
    piece: u32,
}

struct Tie {
    ends: [SurfacePoint; 2],
    pieces: [u32; 2],
    start: DVec3,
    length: f64,
}

/// The outlines of two ties for each island: the shortest, and a short one far from that.
pub(crate) fn bridges(
    surface: &Surface,
    regions: &Regions,
    is_cut: impl Fn(usize) -> bool,
    width: f64,
) -> Result<Vec<Outline>> {
    let (shores, mut held) = shores(surface, regions, is_cut);
    let mut ties: BTreeMap<u32, Vec<Tie>> = BTreeMap::new();
    for tie in candidates(surface, &shores, width).into_iter().filter(|tie| !held.contains(&tie.pieces[0])) {
        ties.entry(tie.pieces[0]).or_default().push(tie);
    }
    let line = Line { width, cap: Cap::Square, join: Join::Miter, miter_limit: 4.0, dashes: Dashes::default() };
    let mut outlines = Vec::new();
    while let Some(island) =
        ties.iter().find(|(_, own)| own.iter().any(|tie| held.contains(&tie.pieces[1]))).map(|(&island, _)| island)
    {
        let mut own = ties.remove(&island).unwrap_or_default();
        own.retain(|tie| held.contains(&tie.pieces[1]));
        let least = |cost: &dyn Fn(&Tie) -> f64| own.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let first = least(&|tie| tie.length);
        let second = first.and_then(|first| least(&|tie| tie.length / tie.start.distance(first.start)));
        for Tie { ends: [from, to], .. } in first.into_iter().chain(second) {
            let path = surface.shortest_path(*from, *to)?;
            outlines.push(Outline::new(stroke::outlines(surface, &[&path], false, line)?, FillRule::NonZero));
        }
        held.push(island);
    }
    Ok(outlines)
}

/// The sides of the cut, and the largest bare piece of each shell.
fn shores(surface: &Surface, regions: &Regions, is_cut: impl Fn(usize) -> bool) -> (Vec<Shore>, Vec<u32>) {
    let embedding = &regions.embedding;
    let is_bare: Vec<bool> = (0..embedding.across.len()).map(|triangle| !is_cut(triangle)).collect();
    let bare = || (0..is_bare.len()).filter(|&triangle| is_bare[triangle]);
    let mut pieces: Vec<u32> = (0..is_bare.len() as u32).collect();
    for triangle in bare() {
        for other in
            embedding.across[triangle].into_iter().filter(|&other| other != NO_TRIANGLE && is_bare[other as usize])
        {
            let [own, other] = [triangle as u32, other].map(|own| root(&mut pieces, own));
            pieces[own.max(other) as usize] = own.min(other);
        }
    }
    let mut areas: BTreeMap<u32, f64> = BTreeMap::new();
    for index in bare() {
        *areas.entry(root(&mut pieces, index as u32)).or_default() += triangle::area(regions.mesh().corners(index));
    }
    let mut by_area: Vec<(u32, f64)> = areas.into_iter().collect();
    by_area.sort_by(|a, b| a.1.total_cmp(&b.1));
    let shell = |piece: u32| surface.mesh.shell_of[embedding.source[piece as usize].index()];
    let largest: BTreeMap<u32, u32> = by_area.into_iter().map(|(piece, _)| (shell(piece), piece)).collect();

    let sides = regions.borders(&surface.mesh, &regions.at_borders(), |triangle| !is_bare[triangle]);
    let shore = |side: Side| Shore { side, piece: root(&mut pieces, embedding.across[side.triangle][side.slot]) };
    (
        sides.into_iter().flat_map(|border| border.0).filter(|side| side.beyond.is_some()).map(shore).collect(),
        largest.into_values().collect(),
    )
}

/// From places on each shore straight across the cut to the nearest shore of another piece.
fn candidates(surface: &Surface, shores: &[Shore], width: f64) -> Vec<Tie> {
    let ends = |shore: &Shore| shore.side.ends.map(|end| surface.position(end));
    let point = |Shore { side: Side { ends: [from, to], .. }, .. }: &Shore, share: f64| {
        SurfacePoint::new(from.face, from.bary.lerp(to.bary, share))
    };
    let tree = BoxTree::new(shores.iter().map(|shore| boxes::bounds(ends(shore))));
    let mut ties = Vec::new();
    for shore in shores {
        let [from, to] = ends(shore);
        let across = surface.normal(shore.side.ends[0]).cross(to - from).normalize_or_zero();
        let count = (from.distance(to) / width).floor().clamp(1.0, MOST_PLACES);
        for share in (0..count as u32).map(|place| (f64::from(place) + 0.5) / count) {
            let start = from.lerp(to, share);
            let tie = tree.nearest(start, f64::INFINITY, |index| {
                let other = Some(&shores[index]).filter(|other| other.piece != shore.piece)?;
                let landing = triangle::nearest_on_segment(ends(other), start);
                let [first, last] = ends(other);
                let reached = point(other, (landing.distance(first) / last.distance(first)).min(1.0));
                Some(((reached, other.piece, landing - start), landing.distance_squared(start)))
            });
            if let Some((reached, piece, way)) = tie
                && way.dot(across) > SQUARE * way.length()
                && surface.connected(reached, shore.side.ends[0])
            {
                ties.push(Tie {
                    ends: [point(shore, share), reached],
                    pieces: [shore.piece, piece],
                    start,
                    length: way.length(),
                });
            }
        }
    }
    ties
}

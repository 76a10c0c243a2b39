//! The level line through a place: where a plane cuts the surface, carried over its gaps.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::guide::{Stretch, Track};
use crate::error::require;
use crate::geodesic::Piece;
use crate::mesh::Rim;
use crate::placement::terrain::bridge::{Takeoff, Terrain};
use crate::placement::terrain::pose::Pose;
use crate::placement::terrain::site::Site;
use crate::{Error, Path, Result, SurfacePoint};

/// The sine of the least slope at which a level line has a direction.
const LEAST_SLOPE: f64 = 0.02;

/// It runs to the right as seen from outside, with the tip of the unit vector `axis` up.
pub(crate) fn level_track(terrain: &Terrain, site: &Site, axis: DVec3) -> Result<Track> {
    let no_line = "there is no level line here, as the surface faces along the axis; choose a place on the side";
    require!(axis.cross(site.centre.normal).length() > LEAST_SLOPE, "{no_line}");
    let (start, lead) = match site.centre.point {
        Some(point) => (point.nudged(), 0.0),
        None => {
            let pose = Pose::in_air(site.centre.position, site.centre.normal, axis.cross(site.centre.normal));
            let bridge = terrain.bridge(&Takeoff { pose, face: site.point().face, beyond: None, left: axis });
            bridge.and_then(|bridge| Some((bridge.to.point?, bridge.length))).unwrap_or((site.point().nudged(), 0.0))
        }
    };
    let (mut stretches, mut is_closed) = follow(terrain, start, axis, Gaps::Bridged);
    // A narrow rim all round a thin part is one face, with the whole part as a gap in it.
    let on_surface: f64 = stretches.iter().filter(|own| matches!(own, Stretch::On(_))).map(Stretch::length).sum();
    let in_air = 1.0 - on_surface / length(&stretches);
    if (!is_closed || in_air > 0.25)
        && site.centre.point.is_some()
        && let (section, true) = follow(terrain, start, axis, Gaps::Followed)
        && length(&section) >= on_surface
        // Through a window, the section goes on all round the inside.
        && (!is_closed || length(&section) < 1.25 * length(&stretches))
    {
        (stretches, is_closed) = (section, true);
    }
    let mut home = -lead;
    if !is_closed {
        let (behind, _) = follow(terrain, start, -axis, Gaps::Bridged);
        home += length(&behind);
        stretches.splice(0..0, behind.iter().rev().map(Stretch::reversed));
    }
    let track = Track { stretches, is_closed, home };
    if track.length() > 1e-6 * terrain.size { Ok(track) } else { Err(Error::InvalidArgument(no_line.into())) }
}

#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    Bridged,
    Followed,
}

fn length(stretches: &[Stretch]) -> f64 {
    stretches.iter().map(Stretch::length).sum()
}

/// Goes on with `left` to the left until the line closes or ends. Says whether it closed.
fn follow(terrain: &Terrain, start: SurfacePoint, left: DVec3, gaps: Gaps) -> (Vec<Stretch>, bool) {
    let mesh = terrain.mesh;
    let mut stretches = Vec::new();
    let mut path = Path::resting(start);
    let extend = |path: &mut Path, from: SurfacePoint, to: SurfacePoint| {
        let reach = path.length() + mesh.chord(from, to).length();
        path.pieces.push(Piece { face: from.face, from: from.bary, to: to.bary, reach });
    };
    let mut seen = FxHashSet::default();
    let mut at = start;
    while seen.insert(at.face) {
        let heights = mesh.triangle(at.face).map(|corner| -mesh.offset(start, corner).dot(left));
        let ends = |slot: usize| [heights[(slot + 1) % 3], heights[(slot + 2) % 3]];
        let Some(slot) = (0..3).find(|&slot| ends(slot)[0] <= 0.0 && ends(slot)[1] > 0.0) else { break };
        let [below, above] = ends(slot);
        let rim = Rim { face: at.face, slot };
        let exit = rim.point(mesh, below / (below - above));
        extend(&mut path, at, exit);

        let beyond = rim.beyond(mesh);
        let leaves_panel = beyond.is_none_or(|other| terrain.panels.number(other) != terrain.panels.number(at.face));
        let pose = Pose::on(mesh, exit, left.cross(mesh.normal(at.face)));
        let bridge = (leaves_panel && gaps == Gaps::Bridged)
            .then(|| terrain.bridge(&Takeoff { pose, face: at.face, beyond, left }))
            .flatten();
        if let Some((bridge, landing)) = bridge.and_then(|bridge| Some((bridge, bridge.to.point?))) {
            stretches.extend([
                Stretch::On(std::mem::replace(&mut path, Path::resting(landing))),
                Stretch::Over(bridge.into()),
            ]);
            at = landing;
        } else if let Some(next) = beyond.and_then(|other| mesh.share(exit, other)) {
            at = next;
        } else {
            break;
        }
        if at.face == start.face {
            extend(&mut path, at, start);
            stretches.push(Stretch::On(path));
            return (stretches, true);
        }
    }
    stretches.push(Stretch::On(path));
    (stretches, false)
}

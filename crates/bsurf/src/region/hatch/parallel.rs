//! Parallel passes. Where the surface does not unroll, they are the lines at whole steps from a straight one.

use std::collections::BTreeMap;

use glam::{DQuat, DVec2, DVec3, DVec4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Area, Hatch, Pass};
use crate::geodesic::{Field, Origin};
use crate::mesh::{FaceId, triangle};
use crate::{Path, Result, Surface, SurfacePoint};

/// The straight line is tried at these shares of the area's radius from its middle, to miss holes.
const SHIFTS: [f64; 9] = [0.0, 0.1, -0.1, 0.2, -0.2, 0.35, -0.35, 0.5, -0.5];

/// A point with a direction.
type Heading = (SurfacePoint, DVec3);

impl Area<'_> {
    pub(super) fn parallels(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<Vec<Pass>> {
        let (mut passes, curved) = self.straight_lines(seed, hatch)?;
        if !curved.is_empty() {
            passes.extend(Area::new(self.surface, self.regions, curved, hatch)?.evenly_spaced(seed, hatch)?);
        }
        if hatch.margin > 0.0 {
            let mut inset = Field::new(&self.surface.mesh, &self.borders);
            let edges = inset.level_lines(&[hatch.margin], hatch.margin).remove(0);
            let fence = Fence::new(&edges.into_iter().map(|line| line.path).collect::<Vec<_>>());
            passes = passes
                .par_iter()
                .flat_map(|line| fence.inside(line, |point| inset.at(point).0 >= hatch.margin))
                .collect();
        }
        passes.retain(|(path, _)| path.length() > 0.05 * hatch.step);
        Ok(passes)
    }

    /// Where no lines can be both straight and evenly spaced, they keep their spacing.
    fn evenly_spaced(&self, seed: Option<SurfacePoint>, hatch: &Hatch) -> Result<Vec<Pass>> {
        let fence = Fence::new(&self.borders);
        let mut by_shell: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (index, point) in self.points.iter().enumerate() {
            by_shell.entry(self.surface.mesh.shell_of[point.face.index()]).or_default().push(index);
        }
        let mut passes = Vec::new();
        for members in by_shell.values() {
            let points: Vec<SurfacePoint> = members.iter().map(|&index| self.points[index]).collect();
            let lines = self.parallel_lines(seed.unwrap_or_else(|| self.middle(members).1), &points, hatch)?;
            passes.par_extend(lines.par_iter().flat_map(|line| fence.inside(line, |point| self.holds(point))));
        }
        Ok(passes)
    }

    /// The point nearest to the centre of some of the triangles, among those that face as most do, and the member that it is in.
    pub(super) fn middle(&self, members: &[usize]) -> (usize, SurfacePoint) {
        let surface = self.surface;
        let area = |index: usize| triangle::area(self.regions.mesh().corners(self.triangles[index]));
        let sum: DVec4 =
            members.iter().map(|&index| surface.position(self.points[index]).extend(1.0) * area(index)).sum();
        let centre = sum.truncate() / sum.w;
        let facing =
            members.iter().map(|&index| surface.normal(self.points[index]) * area(index)).sum::<DVec3>() / sum.w;
        let nearest = |&index: &usize| {
            let corners = [0, 1, 2].map(|slot| self.regions.corner(&surface.mesh, self.triangles[index], slot));
            let normal = surface.normal(corners[0]);
            let positions = corners.map(|corner| surface.position(corner));
            let (weights, _) = triangle::nearest(positions, normal, centre);
            let bary = (0..3).map(|slot| corners[slot].bary * (0.999 * weights[slot] + 0.001 / 3.0)).sum();
            let point = SurfacePoint::new(corners[0].face, bary);
            (surface.position(point).distance(centre) - sum.w.sqrt() * normal.dot(facing), (index, point))
        };
        members.iter().map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).expect("a shell has a member").1
    }

    /// From one side of the area to the other.
    fn parallel_lines(&self, middle: SurfacePoint, points: &[SurfacePoint], hatch: &Hatch) -> Result<Vec<Pass>> {
        let (surface, mesh) = (self.surface, &self.surface.mesh);
        let heading = (middle, hatch.direction(surface.normal(middle)));
        let on_border: Vec<_> =
            self.borders.iter().flat_map(Path::points).filter(|&own| surface.connected(own, middle)).collect();
        let radius =
            1.05 * Field::new(mesh, [&Path::resting(middle)]).cover(&[points, &on_border].concat(), hatch.step);
        let heading = steadiest(surface, heading, radius)?;

        // The line moves aside, so that a pass comes half a step inside the furthest point on its left.
        let mut field = Field::new(mesh, [&line_through(surface, heading, radius)?]);
        field.cover(&on_border, hatch.step);
        let on_left = on_border.iter().map(|&point| field.at(point)).filter(|&(_, origin)| origin == Origin::Left);
        let furthest = on_left.map(|(distance, _)| distance).fold(hatch.margin, f64::max);
        let shift = (furthest - hatch.margin + hatch.step / 2.0).rem_euclid(hatch.step) - hatch.step / 2.0;

        let mut field = Field::new(mesh, [&line_through(surface, aside(surface, heading, shift)?, radius)?]);
        Ok(self.level_lines(&mut field, points, hatch.step / 2.0, hatch)?.into_iter().rev().flatten().collect())
    }
}

impl Hatch {
    /// That of parallel passes, where the surface has this normal.
    pub(super) fn direction(&self, normal: DVec3) -> DVec3 {
        let upright = [self.up, DVec3::Y, DVec3::NEG_Z].map(|up| up.normalize().cross(normal));
        let level = upright.into_iter().find(|level| level.length() > 0.05).expect("one is not the normal");
        DQuat::from_axis_angle(normal, self.angle) * level.normalize()
    }
}

fn line_through(surface: &Surface, (point, direction): Heading, radius: f64) -> Result<Path> {
    let mut line = surface.straightest_path(point, -direction, radius)?.path.reversed();
    line.append(&surface.straightest_path(point, direction, radius)?.path);
    Ok(line)
}

/// A heading moved to its left.
fn aside(surface: &Surface, (point, direction): Heading, shift: f64) -> Result<Heading> {
    let way =
        surface.straightest_path(point, surface.normal(point).cross(direction) * shift.signum(), shift.abs())?.path;
    Ok((way.end(), surface.transport(&way, direction)))
}

/// Of the headings beside one, that whose line the surface bends least.
fn steadiest(surface: &Surface, heading: Heading, radius: f64) -> Result<Heading> {
    let bending = |shift: f64| {
        let moved = aside(surface, heading, shift * radius)?;
        let line = line_through(surface, moved, radius)?;
        let normals: Vec<DVec3> = line.samples(surface, radius / 50.0)?.iter().map(|sample| sample.normal).collect();
        let turned = surface.normal(moved.0).distance(surface.normal(heading.0));
        let cut_short = 2.0 - line.length() / radius;
        let bent: f64 = normals.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        Ok((bent + 3.0 * (turned + cut_short) + shift.abs(), moved))
    };
    let candidates: Vec<(f64, Heading)> = SHIFTS.into_iter().map(bending).collect::<Result<_>>()?;
    Ok(candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(heading, |(_, best)| best))
}

/// The pieces of some paths, by their faces.
struct Fence(FxHashMap<FaceId, Vec<[DVec2; 2]>>);

impl Fence {
    fn new(paths: &[Path]) -> Self {
        let mut pieces: FxHashMap<FaceId, Vec<[DVec2; 2]>> = FxHashMap::default();
        for piece in paths.iter().flat_map(|path| &path.pieces) {
            pieces.entry(piece.face).or_default().push([piece.from.truncate(), piece.to.truncate()]);
        }
        Self(pieces)
    }

    /// The stretches of a line between its crossings whose middles are kept.
    fn inside(&self, (path, is_closed): &Pass, is_kept: impl Fn(SurfacePoint) -> bool) -> Vec<Pass> {
        let total = path.length();
        let mut stops = vec![0.0, 1.0];
        for (index, piece) in path.pieces.iter().enumerate() {
            let [from, to] = [piece.from.truncate(), piece.to.truncate()];
            for &[start, end] in self.0.get(&piece.face).into_iter().flatten() {
                let sine = (to - from).perp_dot(end - start);
                let [along, across] = [end - start, to - from].map(|way| (start - from).perp_dot(way) / sine);
                if [along, across].iter().all(|share| (-1e-6..=1.0 + 1e-6).contains(share)) {
                    let before = path.before(index);
                    stops.push((before + (piece.reach - before) * along.clamp(0.0, 1.0)) / total);
                }
            }
        }
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < 1e-7);
        let mut spans: Vec<[f64; 2]> = Vec::new();
        for pair in stops.windows(2).filter(|pair| is_kept(path.point_at(pair[0].midpoint(pair[1])))) {
            match spans.last_mut() {
                Some(last) if last[1] == pair[0] => last[1] = pair[1],
                _ => spans.push([pair[0], pair[1]]),
            }
        }
        path.parts(*is_closed, &spans, 1e-6)
    }
}

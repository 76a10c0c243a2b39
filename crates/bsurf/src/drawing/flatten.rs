//! Flat patterns of a drawing's regions, or of pieces cut along it.

use glam::{DVec2, DVec3};

use super::Traced;
use crate::control::stage;
use crate::mesh::triangle;
use crate::placement::polygon;
use crate::placement::unroll::{Sheet, Unrolled};
use crate::region::{NO_TRIANGLE, Outline, Regions};
use crate::{Code, Error, Path, Result, Surface, SurfacePoint, Warning};

/// A piece with less stretch than this is not slit, and one with more than the next is refused.
const NO_NEED_TO_SLIT: f64 = 0.002;
const TOO_MUCH: f64 = 0.3;
const VISIBLE: f64 = 0.02;

/// What to flatten.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Flattening {
    /// A point on each piece, as all curves cut the surface. With none, it is the areas that the
    /// shapes enclose, or if they enclose none, every piece.
    pub keep: Vec<SurfacePoint>,
    /// The direction in space that is to be up in the middle of each piece. By default z.
    pub up: Option<DVec3>,
}

/// A piece in the plane at true scale, as seen from outside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatPiece {
    /// The loops to cut along. Each ends where it starts.
    pub outlines: Vec<Vec<DVec2>>,
    /// The curves on it.
    pub marks: Vec<Vec<DVec2>>,
    /// What 95% of its area stays within: 0.1 where lengths are 1.1 times too long or too short.
    pub stretch: f64,
    /// The most stretch, but for a thousandth of its area.
    pub worst_stretch: f64,
    /// How many slits it was given.
    pub slits: usize,
}

/// Pieces side by side, largest first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatPattern {
    /// The pieces, with no coordinate below zero.
    pub pieces: Vec<FlatPiece>,
    /// Slits, and stretch that would show.
    pub warnings: Vec<String>,
    /// The same, with their codes.
    pub typed_warnings: Vec<Warning>,
}

struct Flattener<'a> {
    surface: &'a Surface,
    outlines: Vec<Outline>,
    lines: Vec<Path>,
    /// Whether pieces lie between all curves, and are not the areas that those enclose.
    is_cut: bool,
    up: DVec3,
}

impl Traced {
    /// Lays parts of the surface flat. A band is slit where that helps, and a piece that cannot lie flat is an error.
    pub fn flatten(&self, surface: &Surface, options: &Flattening) -> Result<FlatPattern> {
        stage("Flattening");
        let mut areas = self.drawing().with_shapes(Vec::new());
        let mut lines = Vec::new();
        for (area, open) in self.drawing().shapes().filter(|shape| !shape.hidden).map(|shape| shape.area_and_lines()) {
            areas.add_shape(area);
            for spline in open.iter().filter(|spline| spline.segment_count() > 0) {
                lines.push(spline.trace(surface, areas.scheme, areas.refine)?);
            }
        }
        let outlines = self.updated(surface, &areas).fill_outlines()?;
        let regions = Regions::new(surface, &outlines, &lines)?;
        let is_cut = !options.keep.is_empty() || (0..outlines.len()).all(|outline| regions.area(outline) == 0.0);
        let up = options.up.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
        let flattener = Flattener { surface, outlines, lines, is_cut, up };

        let mut seeds: Vec<usize> =
            options.keep.iter().map(|&point| regions.triangle_at(&surface.mesh, point)).collect();
        if seeds.is_empty() {
            seeds.extend(
                (0..regions.mesh().triangles.len()).filter(|&index| is_cut || !regions.covering(index).is_empty()),
            );
        }
        let mut is_taken = vec![false; regions.mesh().triangles.len()];
        let mut parts: Vec<(f64, Vec<usize>)> = Vec::new();
        for seed in seeds {
            let triangles = flattener.flood(&regions, seed, &mut is_taken);
            parts.push((area_of(&regions, &triangles), triangles));
        }
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let largest = parts[0].0;
        parts.retain(|(area, _)| *area > 1e-9 * largest);
        let flatten = |(number, (_, triangles))| {
            let why_not = |reason| Error::Region(format!("piece {} cannot lie flat: {reason}", number + 1_usize));
            flattener.piece(&regions, triangles)?.map_err(why_not)
        };
        Ok(arranged(parts.into_iter().enumerate().map(flatten).collect::<Result<_>>()?))
    }
}

fn area_of(regions: &Regions, triangles: &[usize]) -> f64 {
    triangles.iter().map(|&index| triangle::area(regions.mesh().corners(index))).sum()
}

impl Flattener<'_> {
    /// The triangles of the piece that one is in, sorted, unless they are taken.
    fn flood(&self, regions: &Regions, seed: usize, is_taken: &mut [bool]) -> Vec<usize> {
        let mut triangles = Vec::new();
        let mut stack = vec![seed];
        while let Some(index) = stack.pop() {
            if std::mem::replace(&mut is_taken[index], true) {
                continue;
            }
            triangles.push(index);
            let others = regions.embedding.across[index].into_iter().filter(|&other| other != NO_TRIANGLE);
            stack.extend(others.map(|other| other as usize).filter(|&other| match self.is_cut {
                true => regions.patch(other) == regions.patch(index),
                false => !regions.covering(other).is_empty(),
            }));
        }
        triangles.sort_unstable();
        triangles
    }

    /// The piece, or why there is none.
    fn piece(&self, regions: &Regions, triangles: Vec<usize>) -> Result<std::result::Result<FlatPiece, String>> {
        let sheet = Sheet::new(self.surface, regions, triangles, |_, _| self.is_cut);
        let rims = sheet.rims();
        if rims.is_empty() {
            return Ok(Err("it is closed all round; draw a curve to cut it open".into()));
        } else if sheet.has_handle(rims.len()) {
            return Ok(Err("it has a handle; draw a loop round that to cut it".into()));
        }
        let mut best = sheet.unroll(self.up).map(|flat| drawn(&sheet, flat, 0));
        let badness = |piece: &Option<FlatPiece>| piece.as_ref().map_or(f64::INFINITY, |piece| piece.stretch);
        let mut counts = vec![1, rims.len() - 1];
        counts.retain(|&count| (1..rims.len()).contains(&count));
        counts.dedup();
        for count in counts {
            if badness(&best) > NO_NEED_TO_SLIT {
                let slit = self.slit(regions, &sheet, &self.slits(&sheet, &rims, count)?)?;
                best = if badness(&slit) < 0.6 * badness(&best) { slit } else { best };
            }
        }
        Ok(match best {
            Some(piece) if piece.stretch <= TOO_MUCH => Ok(piece),
            Some(piece) if piece.stretch.is_finite() => {
                Err(format!("it would stretch by {:.0}%; draw curves to divide it", 100.0 * piece.stretch))
            }
            _ => Err("it would fold or cover itself; draw curves to divide it".into()),
        })
    }

    /// Shortest paths that join the longest rims, each to the nearest of the longer ones.
    fn slits(&self, sheet: &Sheet, rims: &[Vec<u32>], count: usize) -> Result<Vec<Path>> {
        let surface = self.surface;
        let positions = |rim: &Vec<u32>| rim.iter().map(|&vertex| sheet.positions[vertex as usize]).collect();
        let length = |rim: &Vec<DVec3>| rim.windows(2).map(|side| side[0].distance(side[1])).sum::<f64>();
        let mut rims: Vec<Vec<DVec3>> = rims.iter().map(positions).collect();
        rims.sort_by(|a, b| length(b).total_cmp(&length(a)));
        let slit = |number: usize| {
            let nearest = |from: DVec3| {
                let on_side = |side: &[DVec3]| {
                    let share = (from - side[0]).dot(side[1] - side[0])
                        / side[0].distance_squared(side[1]).max(f64::MIN_POSITIVE);
                    side[0].lerp(side[1], share.clamp(0.0, 1.0))
                };
                let points = rims[..number].iter().flat_map(|rim| rim.windows(2)).map(on_side);
                [from, points.min_by(|a, b| a.distance(from).total_cmp(&b.distance(from))).unwrap_or(from)]
            };
            let sides = rims[number].windows(2).step_by(rims[number].len().div_ceil(64));
            let pairs = sides.map(|side| nearest(side[0].midpoint(side[1])));
            let ends =
                pairs.min_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1]))).expect("a rim has sides");
            let path = surface.shortest_path(surface.try_nearest(ends[0])?, surface.try_nearest(ends[1])?)?;
            // It goes a little further at both ends, so that it surely crosses the rims.
            let [first, last] = [0.0, 1.0].map(|fraction| path.sample_at(surface, fraction));
            let before = surface.exp(first.point, -first.tangent * (1e-4 * path.length()))?;
            let after = surface.exp(last.point, last.tangent * (1e-4 * path.length()))?;
            surface.polyline([before].into_iter().chain(path.points()).chain([after]))
        };
        (1..=count).map(slit).collect()
    }

    /// A sheet flattened with slits, unless they divide it.
    fn slit(&self, regions: &Regions, sheet: &Sheet, slits: &[Path]) -> Result<Option<FlatPiece>> {
        let surface = self.surface;
        let again = Regions::new(surface, &self.outlines, &[&self.lines, slits].concat())?;
        let largest =
            sheet.triangles.iter().max_by(|&&a, &&b| area_of(regions, &[a]).total_cmp(&area_of(regions, &[b])));
        let seed =
            again.triangle_at(&surface.mesh, regions.centroid(&surface.mesh, *largest.expect("a sheet has triangles")));
        let triangles = self.flood(&again, seed, &mut vec![false; again.mesh().triangles.len()]);
        let is_on_slit = |triangle: usize, slot: usize| {
            let corners = again.mesh().corners(triangle);
            let middle = corners[(slot + 1) % 3].midpoint(corners[(slot + 2) % 3]);
            let distance =
                |slit: &Path| surface.position(slit.point_at(slit.nearest_fraction(surface, middle))).distance(middle);
            slits.iter().any(|slit| distance(slit) < 1e-8 * surface.size())
        };
        let is_whole = area_of(&again, &triangles) > 0.9999 * area_of(regions, &sheet.triangles);
        let sheet = Sheet::new(surface, &again, triangles, |triangle, slot| self.is_cut || is_on_slit(triangle, slot));
        Ok(is_whole.then(|| sheet.unroll(self.up)).flatten().map(|flat| drawn(&sheet, flat, slits.len())))
    }
}

/// A piece that overlaps itself has infinite stretch.
fn drawn(sheet: &Sheet, Unrolled { points, stretch, overlaps }: Unrolled, slits: usize) -> FlatPiece {
    let line = |vertices: &Vec<u32>| vertices.iter().map(|&vertex| points[vertex as usize]).collect();
    FlatPiece {
        outlines: sheet.rims().iter().map(line).collect(),
        marks: sheet.marks().iter().map(line).collect(),
        stretch: if overlaps { f64::INFINITY } else { stretch[0] },
        worst_stretch: stretch[1],
        slits,
    }
}

fn arranged(mut pieces: Vec<FlatPiece>) -> FlatPattern {
    let boxes: Vec<_> = pieces.iter().map(|piece| polygon::bounds(piece.outlines.iter().flatten().copied())).collect();
    let gap = 0.05 * boxes.iter().map(|[low, high]| (high - low).min_element()).fold(0.0, f64::max);
    let mut warnings = Vec::new();
    let mut left = 0.0;
    for (number, (piece, [low, high])) in (1..).zip(pieces.iter_mut().zip(boxes)) {
        for point in piece.outlines.iter_mut().chain(&mut piece.marks).flatten() {
            *point += DVec2::new(left, 0.0) - low;
        }
        left += high.x - low.x + gap;
        if piece.slits > 0 {
            let message = format!("piece {number} was slit between its rims, so that it lies flat ({})", piece.slits);
            warnings.push(Warning::new(Code::PatternSlit, message));
        }
        if piece.stretch > VISIBLE {
            let [usual, worst] = [piece.stretch, piece.worst_stretch].map(|share| 100.0 * share);
            let how = format!("it stretches by up to {usual:.1}%, and {worst:.0}% at worst");
            let message =
                format!("piece {number} is too curved to keep its lengths: {how}. Cut it into smaller pieces");
            warnings.push(Warning::new(Code::PatternStretched, message));
        }
    }
    FlatPattern { pieces, warnings: Warning::messages(&warnings), typed_warnings: warnings }
}

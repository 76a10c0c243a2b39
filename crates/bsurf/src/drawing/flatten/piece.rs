//! One connected piece in the plane.

use std::collections::BTreeSet;

use glam::{DAffine2, DVec2, DVec3};

use super::slits::{add_tab, is_on, slits};
use super::{FlatFill, FlatPiece, Flattener, TOO_MUCH, VISIBLE, area_of};
use crate::placement::polygon::Ring;
use crate::placement::unroll::{Sheet, Unrolled};
use crate::region::Regions;
use crate::{Path, Result, SurfacePoint};

/// The most places on a piece's rim that others are laid out from.
const MOST_PINS: usize = 32;

/// A flat piece, and how it lay on the surface.
pub(super) struct Piece {
    pub flat: FlatPiece,
    /// What a stencil is open in.
    pub ink: Vec<Ring>,
    pub pins: Vec<Pin>,
    pub area: f64,
    /// For each direction that may be up, its sum over that area.
    pub ups: Vec<DVec2>,
}

/// A point with a direction, on the surface and in the plane.
#[derive(Clone, Copy)]
pub(super) struct Pin {
    pub point: SurfacePoint,
    pub way: DVec3,
    pub place: DVec2,
    pub flat_way: DVec2,
}

impl Piece {
    pub fn transform(&mut self, motion: DAffine2) {
        let places = self.pins.iter_mut().map(|pin| &mut pin.place);
        for point in self.flat.points_mut().chain(self.ink.iter_mut().flatten()).chain(places) {
            *point = motion.transform_point2(*point);
        }
        for vector in self.pins.iter_mut().map(|pin| &mut pin.flat_way).chain(&mut self.ups) {
            *vector = motion.transform_vector2(*vector);
        }
    }
}

impl Flattener<'_> {
    /// The piece, or why there is none.
    pub(super) fn piece(&self, regions: &Regions, triangles: Vec<usize>) -> Result<std::result::Result<Piece, String>> {
        let sheet = self.sheet(regions, triangles, &[]);
        let rims = sheet.rims().len();
        if rims == 0 {
            return Ok(Err("it is closed all round; draw a curve to cut it open".into()));
        } else if sheet.has_handle(rims) {
            return Ok(Err("it has a handle; draw a loop round that to cut it".into()));
        }
        let mut best = self.unrolled(regions, &sheet, &[]);
        let badness = |piece: &Option<Piece>| piece.as_ref().map_or(f64::INFINITY, |piece| piece.flat.stretch);
        for count in BTreeSet::from([1, rims - 1]).into_iter().filter(|count| (1..rims).contains(count)) {
            if badness(&best) > VISIBLE {
                let slit = self.slit(regions, &sheet, &slits(self.surface, &sheet, count, self.seam)?)?;
                best = if badness(&slit) < 0.6 * badness(&best) { slit } else { best };
            }
        }
        Ok(match best {
            Some(piece) if piece.flat.stretch <= TOO_MUCH => Ok(piece),
            Some(Piece { flat, .. }) if flat.stretch.is_finite() => {
                Err(format!("it would stretch by {:.0}%; draw curves to divide it", 100.0 * flat.stretch))
            }
            _ => Err("it would fold or cover itself; draw curves to divide it".into()),
        })
    }

    fn sheet<'r>(&'r self, regions: &'r Regions, triangles: Vec<usize>, slits: &[Path]) -> Sheet<'r> {
        Sheet::new(self.surface, regions, triangles, |triangle, slot| {
            let corners = regions.mesh().corners(triangle);
            let is_on_slit =
                |slit: &Path| [1, 2].iter().all(|step| is_on(self.surface, slit, corners[(slot + step) % 3]));
            self.divides(regions, triangle, regions.embedding.across[triangle][slot] as usize)
                || slits.iter().any(is_on_slit)
        })
    }

    /// A sheet flattened with slits, unless they divide it.
    fn slit(&self, regions: &Regions, sheet: &Sheet, slits: &[Path]) -> Result<Option<Piece>> {
        let surface = self.surface;
        let again = Regions::new(surface, &self.outlines, &[&self.lines, slits].concat())?;
        let largest =
            sheet.triangles.iter().max_by(|&&a, &&b| area_of(regions, &[a]).total_cmp(&area_of(regions, &[b])));
        let seed =
            again.triangle_at(&surface.mesh, regions.centroid(&surface.mesh, *largest.expect("a sheet has triangles")));
        let triangles = self.flood(&again, seed, &mut vec![false; again.mesh().triangles.len()]);
        let is_whole = area_of(&again, &triangles) > 0.9999 * area_of(regions, &sheet.triangles);
        Ok(is_whole.then(|| self.unrolled(&again, &self.sheet(&again, triangles, slits), slits)).flatten())
    }

    /// A piece that overlaps itself has infinite stretch.
    fn unrolled(&self, regions: &Regions, sheet: &Sheet, slits: &[Path]) -> Option<Piece> {
        let Unrolled { points, stretch, overlaps } = sheet.unroll(self.ups[0])?;
        let Self { surface, options, .. } = *self;
        let lines = |lines: Vec<Vec<u32>>| -> Vec<Vec<DVec2>> {
            lines.iter().map(|line| line.iter().map(|&vertex| points[vertex as usize]).collect()).collect()
        };
        let coats: BTreeSet<usize> =
            sheet.triangles.iter().flat_map(|&own| self.coats_on(regions, own)).copied().collect();
        let fill = |outline: usize| {
            let color = self.coats[outline].color.filter(|_| options.fills)?;
            Some(FlatFill { color, outlines: lines(sheet.loops_round(|own| regions.covering(own).contains(&outline))) })
        };
        let mut flat = FlatPiece {
            outlines: lines(sheet.rims()),
            marks: if options.fills || options.stencil { Vec::new() } else { lines(sheet.marks()) },
            fills: coats.into_iter().filter_map(fill).collect(),
            stretch: if overlaps { f64::INFINITY } else { stretch[0] },
            worst_stretch: stretch[1],
            slits: slits.len(),
        };
        if let Some(slit) = slits.first().filter(|_| options.overlap > 0.0 && !overlaps) {
            add_tab(surface, (sheet, &points), slit, options.overlap, &mut flat);
        }
        Some(Piece {
            flat,
            ink: lines(sheet.loops_round(|own| options.stencil && self.is_ink(regions, own))),
            pins: self.pins(sheet, &points),
            area: area_of(regions, &sheet.triangles),
            ups: self.ups.iter().map(|&up| sheet.summed(up, &points)).collect(),
        })
    }

    /// In the middle of the longest sides of its rims, whose directions are the surest.
    fn pins(&self, sheet: &Sheet, points: &[DVec2]) -> Vec<Pin> {
        let pin = |[(from, start), (to, end)]: [(SurfacePoint, u32); 2]| {
            let [start, end] = [start, end].map(|vertex| points[vertex as usize]);
            let point = SurfacePoint::new(from.face, from.bary.midpoint(to.bary));
            Pin { point, way: self.surface.mesh.chord(from, to), place: start.midpoint(end), flat_way: end - start }
        };
        let mut pins: Vec<Pin> = sheet.rim_sides().map(pin).collect();
        pins.sort_by(|a, b| b.way.length_squared().total_cmp(&a.way.length_squared()));
        pins.truncate(pins.len().div_ceil(2));
        pins.iter().copied().step_by(pins.len().div_ceil(MOST_PINS).max(1)).collect()
    }
}

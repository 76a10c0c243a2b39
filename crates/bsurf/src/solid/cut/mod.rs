//! Cut pieces: choosing among them, and making them solids with caps or a thickness.

mod gather;
mod loops;
mod membrane;
mod pins;
mod planar;
mod plane;
mod rings;
mod seats;
mod severed;

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use pins::{Joint, Pin, Pins};
pub use plane::Plane;

use super::soundness::open_edge;
use super::sources::Sources;
use super::tagged::{Tag, Tagged};
use super::thicken::thickened;
use crate::control::{counted_stage, stage, step};
use crate::error::require;
use crate::mesh::boxes::bounds;
use crate::mesh::triangle;
use crate::region::{Outline, Regions};
use crate::{Code, Color, Path, Result, Surface, SurfacePoint, TriangleMesh, Warning};
use severed::Severed;

/// What to cut along: closed outlines, and lines that enclose nothing.
#[derive(Default)]
pub(crate) struct CutLines {
    pub outlines: Vec<Outline>,
    pub lines: Vec<Path>,
}

impl CutLines {
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.outlines.iter().all(|outline| outline.loops.is_empty())
    }
}

/// What to make of a cut.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cutting {
    /// A point on each piece to keep. With none, all are kept.
    pub keep: Vec<SurfacePoint>,
    /// Close the pieces on both sides of each loop with one smooth cap, which goes on through inner walls.
    pub cap: bool,
    /// Make each piece a shell this thick, outwards if it is positive.
    pub thicken: Option<f64>,
    /// The gap between a shell and the surface.
    pub stand_off: f64,
    /// Cut all that this passes through. With caps, there can be no cut lines as well.
    pub plane: Option<Plane>,
    /// Dowels or pegs between capped pieces.
    pub pins: Option<Pins>,
}

/// A piece of a cut surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// It is open, unless it was capped or thickened.
    pub mesh: TriangleMesh,
    /// Where its triangles came from.
    pub sources: Sources,
    /// For each triangle, the colour of the relief that it belongs to. Empty if there are no reliefs.
    pub colors: Vec<Option<Color>>,
}

impl Piece {
    fn of_solid(surface: &Surface, solid: Tagged) -> Self {
        Self { sources: Sources::of_solid(surface, &solid), mesh: solid.mesh, colors: Vec::new() }
    }

    /// Whether it has this point of the surface that was cut.
    pub fn holds(&self, surface: &Surface, point: SurfacePoint) -> bool {
        let position = surface.position(point);
        let slack = 1e-6 * surface.size();
        (0..self.mesh.triangles.len()).map(|index| self.mesh.corners(index)).any(|corners| {
            let [low, high] = bounds(corners);
            let is_near = |normal| triangle::nearest(corners, normal, position).1 <= slack * slack;
            position.clamp(low, high).distance(position) <= slack && triangle::normal(corners).is_some_and(is_near)
        })
    }
}

/// The result of a cut.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cut {
    /// The largest first, and then any dowels.
    pub pieces: Vec<Piece>,
    /// The dowels or pegs.
    pub pins: Vec<Pin>,
    /// Curves that were left out, and solids that may be unsound.
    pub warnings: Vec<String>,
    /// The same, with their codes and places.
    pub typed_warnings: Vec<Warning>,
}

impl Cut {
    fn new(pieces: Vec<Piece>, pins: Vec<Pin>, warnings: Vec<Warning>) -> Self {
        Self { pieces, pins, warnings: Warning::messages(&warnings), typed_warnings: warnings }
    }
}

impl Surface {
    /// Cut by [`Cutting::plane`] alone.
    pub fn cut(&self, options: &Cutting) -> Result<Cut> {
        require!(options.plane.is_some(), "with no drawing, a cut needs a plane");
        Ok(options.cut(self, CutLines::default(), &[])?.0)
    }
}

/// A cut, and for each of some points the index of its piece, if that is kept.
type Probed = (Cut, Vec<Option<usize>>);

impl Cutting {
    pub(crate) fn cut(&self, surface: &Surface, mut lines: CutLines, probes: &[SurfacePoint]) -> Result<Probed> {
        stage("Cutting");
        self.validate(surface)?;
        let mut warnings = Vec::new();
        if let Some(plane) = self.plane.filter(|_| self.cap) {
            require!(lines.is_empty(), "capped pieces are cut by a plane or along curves, not both. Cut twice");
            let mesh = plane::severed(surface, plane, &mut warnings);
            if mesh.contacts.is_empty() {
                return Err(plane.miss(surface));
            }
            return self.solids(surface, &mesh, probes, warnings);
        } else if let Some(plane) = self.plane {
            let section = surface.section(plane)?;
            if section.is_empty() {
                return Err(plane.miss(surface));
            }
            lines.lines.extend(section);
        }
        let regions = Regions::new(surface, &lines.outlines, &lines.lines)?;
        if !self.cap {
            return Ok(self.sheets(surface, &regions, probes));
        }
        stage("Capping");
        let mesh = loops::severed(surface, &regions, &mut warnings)?;
        self.solids(surface, &mesh, probes, warnings)
    }

    fn validate(&self, surface: &Surface) -> Result<()> {
        require!(!self.cap || self.thicken.is_none(), "pieces are capped or thickened, not both");
        require!(self.cap || self.pins.is_none(), "only capped pieces can have pins");
        require!(self.thicken.is_some() || self.stand_off == 0.0, "only thickened pieces can stand off");
        let (size, gap) = (surface.size(), self.stand_off);
        require!((0.0..=size).contains(&gap), "the stand-off must not be negative, nor over the mesh's size: {gap}");
        if let Some(thickness) = self.thicken {
            require!(
                thickness != 0.0 && thickness.abs() <= size,
                "the thickness must not be zero, nor over the mesh's size: {thickness}"
            );
        }
        self.pins.iter().try_for_each(|pins| pins.validate(surface))
    }

    /// Open or thickened.
    fn sheets(&self, surface: &Surface, regions: &Regions, probes: &[SurfacePoint]) -> Probed {
        let patch_at = |&point: &SurfacePoint| regions.patch(regions.triangle_at(&surface.mesh, point));
        let kept: Vec<u32> = self.keep.iter().map(patch_at).collect();
        let mut patches: BTreeMap<u32, (f64, Vec<usize>)> = BTreeMap::new();
        for index in
            (0..regions.mesh().triangles.len()).filter(|&own| kept.is_empty() || kept.contains(&regions.patch(own)))
        {
            let (area, triangles) = patches.entry(regions.patch(index)).or_default();
            *area += triangle::area(regions.mesh().corners(index));
            triangles.push(index);
        }
        let mut patches: Vec<_> = patches.into_iter().collect();
        patches.sort_by(|(_, a), (_, b)| b.0.total_cmp(&a.0));
        counted_stage(if self.thicken.is_some() { "Thickening" } else { "Finishing the pieces" }, patches.len());
        let (mut pieces, mut warnings) = (Vec::new(), Vec::new());
        for (_, (_, triangles)) in &patches {
            pieces.push(match self.thicken {
                Some(thickness) => {
                    let shell = thickened(surface, regions, triangles, [self.stand_off, thickness], &mut warnings);
                    warnings.extend(open_edge(&shell.mesh, 0).map(|place| not_watertight(pieces.len(), place)));
                    Piece::of_solid(surface, shell.finished(0, surface))
                }
                None => {
                    let sources = Sources::of_origins(surface, regions, triangles.iter().map(|&own| own as u32));
                    Piece { mesh: regions.sheet(triangles), sources, colors: Vec::new() }
                }
            });
            step();
        }
        let numbers: FxHashMap<u32, usize> = patches.iter().map(|own| own.0).zip(0..).collect();
        (
            Cut::new(pieces, Vec::new(), warnings),
            probes.iter().map(|own| numbers.get(&patch_at(own)).copied()).collect(),
        )
    }

    fn solids(
        &self,
        surface: &Surface,
        mesh: &Severed,
        probes: &[SurfacePoint],
        mut warnings: Vec<Warning>,
    ) -> Result<Probed> {
        let (piece_of, count) = gather::pieces(surface, mesh, &mut warnings);
        let pieces_at =
            |points| mesh.faces_at(surface, points).into_iter().map(|face| piece_of[face as usize] as usize);
        let mut is_kept = vec![self.keep.is_empty(); count];
        pieces_at(&self.keep).for_each(|piece| is_kept[piece] = true);
        let kept: Vec<usize> = (0..count).filter(|&piece| is_kept[piece]).collect();
        let number = |piece: usize| kept.binary_search(&piece).ok();

        let mut pins = Vec::new();
        if let Some(options) = &self.pins {
            stage("Placing pins");
            pins = seats::place(surface, mesh, &piece_of, options, &mut warnings);
            pins.iter_mut().for_each(|pin| pin.pieces = pin.pieces.map(|own| own.and_then(number)));
            pins.retain(|pin| pin.pieces != [None; 2]);
        }
        stage("Finishing the pieces");
        let mut solids = gather::solids(surface, mesh, &piece_of, count);
        let solids: Vec<_> = kept.iter().map(|&piece| std::mem::take(&mut solids[piece])).collect();
        let finish =
            |(number, (solid, old)): (usize, (Tagged, usize))| self.finished(surface, (solid, old), number, &pins);
        let finished: Vec<_> = solids.into_par_iter().enumerate().map(finish).collect::<Result<_>>()?;
        let (mut pieces, faults): (Vec<Piece>, Vec<Vec<Warning>>) = finished.into_iter().unzip();
        warnings.extend(faults.concat());
        if let Some(options) = self.pins.as_ref().filter(|own| own.joint == Joint::Dowel) {
            let dowel = |mesh: TriangleMesh| Tagged::unmoved(mesh.clone(), vec![Tag::CAP; mesh.triangles.len()]);
            pieces.extend(pins.iter().map(|pin| Piece::of_solid(surface, dowel(options.solid(pin)))));
        }
        Ok((Cut::new(pieces, pins, warnings), pieces_at(probes).map(number).collect()))
    }

    /// The first `old` vertices of the solid are the surface's.
    fn finished(
        &self,
        surface: &Surface,
        (solid, old): (Tagged, usize),
        number: usize,
        pins: &[Pin],
    ) -> Result<(Piece, Vec<Warning>)> {
        let fitted = self.pins.as_ref().map(|options| options.fitted(&solid, number, pins)).transpose()?.flatten();
        let (solid, old, crossing) = fitted.map_or((solid, old, None), |(solid, crossing)| (solid, 0, crossing));
        let first_doubtful = if surface.report().is_watertight() { old } else { 0 };
        let open = open_edge(&solid.mesh, first_doubtful as u32).map(|place| not_watertight(number, place));
        let crossing = crossing.map(|place| {
            let message = format!("piece {} cuts through itself at a pin near {place:.2}. Move that", number + 1);
            Warning::new(Code::SelfCrossing, message).at(place)
        });
        Ok((Piece::of_solid(surface, solid.finished(old, surface)), open.into_iter().chain(crossing).collect()))
    }
}

fn not_watertight(index: usize, place: DVec3) -> Warning {
    let message =
        format!("piece {} is not watertight near {place:.2}. Repair the mesh there, or move the cut", index + 1);
    Warning::new(Code::NotWatertight, message).at(place)
}

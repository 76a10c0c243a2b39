//! Flat patterns of a drawing's regions, or of pieces cut along it.

mod layout;
mod piece;
mod slits;

use glam::{DVec2, DVec3};

use super::{Shape, Traced};
use crate::control::stage;
use crate::error::require;
use crate::mesh::triangle;
use crate::placement::polygon::{self, Ring};
use crate::region::offset::check_distance;
use crate::region::{NO_TRIANGLE, Outline, Regions};
use crate::{Code, Color, Error, Making, Path, Result, Surface, SurfacePoint, Warning};
use slits::Seam;

/// A piece with less stretch than this lies flat enough, and one with more than the next is refused.
const VISIBLE: f64 = 0.02;
const TOO_MUCH: f64 = 0.3;
/// By default a stencil's bridges are this share of the mean width of its strokes, and its frame this share of its art.
const BRIDGES: f64 = 0.4;
const FRAME: f64 = 0.4;

/// What to flatten. A slit, an overlap and bridges that are left out are as the drawing [stores](Making) them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Flattening {
    /// A point on each piece, as all curves cut the surface. With none, it is the areas that the
    /// shapes enclose, or if they enclose none, every piece.
    pub keep: Vec<SurfacePoint>,
    /// The direction in space that is to be up, on the whole. By default z. Art that was placed keeps its own.
    pub up: Option<DVec3>,
    /// Where a band that goes round the part is slit. By default where the ends of its art meet.
    pub slit_at: Option<SurfacePoint>,
    /// The width of a tab for glue, which one end of a band gets beyond its slit.
    pub overlap: f64,
    /// Whether pieces keep their [`fills`](FlatPiece::fills), to be printed.
    pub fills: bool,
    /// Cut the art out of a sheet, which is the bottom shape if that lies behind all the rest, or else a frame.
    pub stencil: bool,
    /// The width of the ties that hold a stencil's islands. By default two fifths of the mean width of its strokes.
    pub bridges: Option<f64>,
}

/// An area of one colour on a flat piece.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatFill {
    /// Its colour.
    pub color: Color,
    /// Its loops, with it on their left. Each ends where it starts.
    pub outlines: Vec<Vec<DVec2>>,
}

/// A piece in the plane at true scale, as seen from outside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlatPiece {
    /// The loops to cut along. Each ends where it starts.
    pub outlines: Vec<Vec<DVec2>>,
    /// The curves on it.
    pub marks: Vec<Vec<DVec2>>,
    /// Its fills and strokes from the bottom up, if they were asked for.
    pub fills: Vec<FlatFill>,
    /// What 95% of its area stays within: 0.1 where lengths are 1.1 times too long or too short.
    pub stretch: f64,
    /// The most stretch, but for a thousandth of its area.
    pub worst_stretch: f64,
    /// How many slits it was given.
    pub slits: usize,
}

/// Pieces, largest first. Those of art keep their places among each other, and cut ones lie side by side.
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

/// The outlines that are embedded. Shape `i` has its area at `2 * i` and any stroke at `2 * i + 1`, and ties follow.
struct Flattener<'a> {
    surface: &'a Surface,
    options: &'a Flattening,
    outlines: Vec<Outline>,
    /// For each outline but the ties.
    coats: Vec<Coat>,
    lines: Vec<Path>,
    /// Whether pieces lie between all curves, and are not the areas that those enclose.
    is_cut: bool,
    /// The directions in space that may be up, the most wanted first.
    ups: Vec<DVec3>,
    seam: Option<Seam>,
}

#[derive(Clone, Copy)]
struct Coat {
    color: Option<Color>,
    /// Whether a stencil is open there.
    is_ink: bool,
}

impl Traced {
    /// Lays parts of the surface flat. A band is slit where that helps, and a piece that cannot lie flat is an error.
    pub fn flatten(&self, surface: &Surface, options: &Flattening) -> Result<FlatPattern> {
        stage("Flattening");
        let options = &options.clone().or_stored(surface, &self.source().making)?;
        require!((0.0..=surface.size()).contains(&options.overlap), "the overlap must be from 0 to the mesh's size");
        require!(!(options.fills && options.stencil), "a pattern is a label with fills or a stencil, not both");
        let mut flattener = Flattener::new(self, surface, options)?;
        let mut regions = Regions::new(surface, &flattener.outlines, &flattener.lines)?;
        flattener.is_cut |= (0..flattener.outlines.len()).all(|outline| regions.area(outline) == 0.0);
        let has_backing = options.stencil && flattener.take_backing(&regions);
        if options.stencil {
            flattener.add_ties(&regions)?;
            regions = Regions::new(surface, &flattener.outlines, &flattener.lines)?;
        }
        let flatten = |(number, triangles)| {
            let why_not = |reason| Error::Region(format!("piece {} cannot lie flat: {reason}", number + 1_usize));
            flattener.piece(&regions, triangles)?.map_err(why_not)
        };
        let pieces: Vec<_> = flattener.parts(&regions).into_iter().enumerate().map(flatten).collect::<Result<_>>()?;
        let mut warnings: Vec<Warning> =
            (1..).zip(&pieces).flat_map(|(number, own)| warnings(number, &own.flat)).collect();
        let laid = flattener.laid_out(pieces, &mut warnings)?;
        let inks = || laid.iter().flat_map(|own| &own.ink).cloned().collect::<Vec<Ring>>();
        let mut pieces: Vec<FlatPiece> = laid.iter().map(|own| own.flat.clone()).collect();
        if options.stencil {
            pieces = vec![stencil(&pieces, &inks(), has_backing)];
        }
        let [low, _] = polygon::bounds(pieces.iter().flat_map(|piece| piece.outlines.concat()));
        pieces.iter_mut().flat_map(FlatPiece::points_mut).for_each(|point| *point = (*point - low).max(DVec2::ZERO));
        Ok(FlatPattern { pieces, warnings: Warning::messages(&warnings), typed_warnings: warnings })
    }
}

impl Flattening {
    /// With the slit, the overlap and the bridges that a drawing stores, where it has none of its own.
    fn or_stored(self, surface: &Surface, stored: &Making) -> Result<Self> {
        Ok(Self {
            slit_at: self.slit_at.or(stored.slit_at.map(|position| surface.try_nearest(position)).transpose()?),
            overlap: if self.overlap == 0.0 { stored.overlap } else { self.overlap },
            bridges: self.bridges.or(Some(stored.bridges).filter(|&width| width > 0.0)),
            ..self
        })
    }
}

impl FlatPiece {
    fn points_mut(&mut self) -> impl Iterator<Item = &mut DVec2> {
        let of_fills = self.fills.iter_mut().flat_map(|fill| &mut fill.outlines);
        self.outlines.iter_mut().chain(&mut self.marks).chain(of_fills).flatten()
    }
}

fn area_of(regions: &Regions, triangles: &[usize]) -> f64 {
    triangles.iter().map(|&index| triangle::area(regions.mesh().corners(index))).sum()
}

/// With each ring's first point at its end too.
fn closed(rings: Vec<Ring>) -> Vec<Vec<DVec2>> {
    rings.into_iter().map(|ring| [&ring[..], &ring[..1]].concat()).collect()
}

impl<'a> Flattener<'a> {
    fn new(traced: &Traced, surface: &'a Surface, options: &'a Flattening) -> Result<Self> {
        let shapes: Vec<&Shape> = traced.drawing().shapes().filter(|shape| !shape.hidden).collect();
        let has_strokes = options.fills || options.stencil;
        let mut areas = traced.drawing().with_shapes(Vec::new());
        let mut lines = Vec::new();
        for (area, open) in shapes.iter().map(|shape| shape.area_and_lines()) {
            areas.add_shape(area);
            for spline in open.iter().filter(|spline| spline.segment_count() > 0 && !has_strokes) {
                lines.push(spline.trace(surface, areas.scheme, areas.refine)?);
            }
        }
        let fills = traced.updated(surface, &areas).fill_outlines()?;
        let all_strokes = traced.coat_outlines(surface, |_| [false, has_strokes])?.into_iter().skip(1).step_by(2);
        let strokes = all_strokes.zip(traced.drawing().shapes()).filter(|(_, shape)| !shape.hidden).map(|own| own.0);
        let coats = |Shape { style, .. }: &Shape| {
            let colors = [style.fill.map(|own| own.color), style.stroke.map(|own| own.color)];
            [0, 1].map(|own| Coat {
                color: colors[own],
                is_ink: colors[own].is_some() && style.shares()[own] != Some(0.0),
            })
        };
        let of_art = shapes.iter().find_map(|shape| shape.source()).map(|source| source.layout.up);
        let given = options.up.and_then(DVec3::try_normalize);
        let ups = [of_art.filter(|_| options.keep.is_empty()), given, Some(DVec3::Z), Some(DVec3::Y)];
        let ups: Vec<DVec3> = ups.into_iter().flatten().collect();
        let chosen = options.slit_at.map(|point| Seam::through(surface, point, ups[0]));
        Ok(Self {
            surface,
            options,
            outlines: fills.into_iter().zip(strokes).flat_map(<[_; 2]>::from).collect(),
            coats: shapes.iter().flat_map(|shape| coats(shape)).collect(),
            lines,
            is_cut: !options.keep.is_empty(),
            seam: chosen.or_else(|| shapes.iter().find_map(|shape| Seam::of_art(surface, shape))),
            ups,
        })
    }

    /// The outlines over a triangle, but for ties.
    fn coats_on<'r>(&self, regions: &'r Regions, triangle: usize) -> &'r [usize] {
        let covering = regions.covering(triangle);
        &covering[..covering.partition_point(|&outline| outline < self.coats.len())]
    }

    fn is_ink(&self, regions: &Regions, triangle: usize) -> bool {
        let coats = self.coats_on(regions, triangle);
        let top = coats.iter().map(|&outline| self.coats[outline]).rfind(|coat| coat.color.is_some());
        coats.len() == regions.covering(triangle).len() && top.is_some_and(|coat| coat.is_ink)
    }

    /// Whether there is a sheet for a stencil already: cut pieces, or a bottom shape that is behind all others and so is no ink.
    fn take_backing(&mut self, regions: &Regions) -> bool {
        let covered =
            (0..regions.mesh().triangles.len()).map(|own| self.coats_on(regions, own)).filter(|own| !own.is_empty());
        let is_behind = self.coats.len() > 2 && covered.into_iter().all(|outlines| outlines[0] < 2);
        if is_behind {
            self.coats[..2].iter_mut().for_each(|coat| coat.is_ink = false);
        }
        is_behind || self.is_cut
    }

    fn add_ties(&mut self, regions: &Regions) -> Result<()> {
        let is_ink = |triangle| self.is_ink(regions, triangle);
        let ink: Vec<usize> = (0..regions.mesh().triangles.len()).filter(|&own| is_ink(own)).collect();
        require!(!ink.is_empty(), "a stencil needs art with a fill or a stroke");
        let sides = regions.borders(&self.surface.mesh, &ink, is_ink).into_iter().flat_map(|border| border.0);
        let perimeter: f64 = sides.map(|side| self.surface.mesh.chord(side.ends[0], side.ends[1]).length()).sum();
        let width = self.options.bridges.unwrap_or(BRIDGES * 2.0 * area_of(regions, &ink) / perimeter);
        require!(width > 0.0, "the width of bridges must be positive, not {width}");
        check_distance(self.surface, width, "width of bridges")?;
        let ties = crate::relief::bridges(self.surface, regions, is_ink, width)?;
        self.outlines.extend(ties);
        Ok(())
    }

    /// The triangles of each piece, the largest first.
    fn parts(&self, regions: &Regions) -> Vec<Vec<usize>> {
        let count = regions.mesh().triangles.len();
        let mut seeds: Vec<usize> =
            self.options.keep.iter().map(|&own| regions.triangle_at(&self.surface.mesh, own)).collect();
        if seeds.is_empty() {
            seeds.extend((0..count).filter(|&index| self.is_cut || !self.coats_on(regions, index).is_empty()));
        }
        let mut is_taken = vec![false; count];
        let flooded =
            seeds.into_iter().map(|seed| self.flood(regions, seed, &mut is_taken)).filter(|own| !own.is_empty());
        let mut parts: Vec<(f64, Vec<usize>)> = flooded.map(|own| (area_of(regions, &own), own)).collect();
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let largest = parts[0].0;
        parts.into_iter().filter(|(area, _)| *area > 1e-9 * largest).map(|(_, triangles)| triangles).collect()
    }

    /// Whether the edge between two triangles is cut along. Art that is to be printed or cut out divides nothing.
    fn divides(&self, regions: &Regions, triangle: usize, other: usize) -> bool {
        let has_art = self.options.fills || self.options.stencil;
        let bare_areas =
            |own: usize| self.coats_on(regions, own).iter().filter(|&&own| self.coats[own].color.is_none());
        self.is_cut && !(has_art && bare_areas(triangle).eq(bare_areas(other)))
    }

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
                true => regions.patch(other) == regions.patch(index) || !self.divides(regions, index, other),
                false => !self.coats_on(regions, other).is_empty(),
            }));
        }
        triangles.sort_unstable();
        triangles
    }
}

/// One sheet with the ink cut out of it.
fn stencil(pieces: &[FlatPiece], ink: &[Ring], has_backing: bool) -> FlatPiece {
    let mut sheet: Vec<Ring> = pieces.iter().flat_map(|piece| piece.outlines.clone()).collect();
    if !has_backing {
        let [low, high] = polygon::bounds(sheet.concat());
        let margin = FRAME * (high - low).min_element();
        let [low, high] = [low - margin, high + margin];
        sheet = vec![vec![low, high.with_y(low.y), high, low.with_y(high.y)]];
    }
    let most = |measure: fn(&FlatPiece) -> f64| pieces.iter().map(measure).fold(0.0, f64::max);
    FlatPiece {
        outlines: closed(polygon::difference(&sheet, ink)),
        marks: pieces.iter().flat_map(|piece| piece.marks.clone()).collect(),
        fills: Vec::new(),
        stretch: most(|piece| piece.stretch),
        worst_stretch: most(|piece| piece.worst_stretch),
        slits: pieces.iter().map(|piece| piece.slits).sum(),
    }
}

fn warnings(number: usize, piece: &FlatPiece) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if piece.slits > 0 {
        let message = format!("piece {number} was slit between its rims, so that it lies flat ({})", piece.slits);
        warnings.push(Warning::new(Code::PatternSlit, message));
    }
    if piece.stretch > VISIBLE {
        let [usual, worst] = [piece.stretch, piece.worst_stretch].map(|share| 100.0 * share);
        let how = format!("it stretches by up to {usual:.1}%, and {worst:.0}% at worst");
        let message = format!("piece {number} is too curved to keep its lengths: {how}. Cut it into smaller pieces");
        warnings.push(Warning::new(Code::PatternStretched, message));
    }
    warnings
}

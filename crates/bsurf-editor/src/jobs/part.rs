//! The part as it will print.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use bsurf::{Color, DVec3, Depth, Drawing, Edge, Made, Piece, Pin, Role, Shape, Surface, Warning};
use bsurf_io::editing::merge_colors;
use bsurf_io::{Model, Printing, display};
use serde::{Deserialize, Serialize};

use crate::platform::has_extension;
use crate::scene::Solid;

/// Where the file has no colours, reliefs are only a little darker, so that they can be read from straight above.
const SHADE: Color = Color([160, 156, 149, 255]);

/// Of the part's file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Stl,
    ThreeMf,
    Obj,
    Ply,
    Glb,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Stl, Self::ThreeMf, Self::Obj, Self::Ply, Self::Glb];

    pub fn extension(self) -> &'static str {
        ["stl", "3mf", "obj", "ply", "glb"][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["STL", "3MF", "OBJ", "PLY", "GLB"][self as usize]
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| has_extension(path, &[format.extension()]))
    }

    /// STL, unless that would lose colours or what a slicer's project holds.
    pub fn suiting(model: &Model, drawing: &Drawing) -> Self {
        let is_in_color = |shape: &Shape| matches!(role_of(model, drawing, shape), Some(Role::Inlay(_) | Role::Paint));
        let has_colors = drawing.making.parts || drawing.shapes().filter(|own| !own.hidden).any(is_in_color);
        let is_project = model.path().and_then(Self::of) == Some(Self::ThreeMf);
        if has_colors || is_project { Self::ThreeMf } else { Self::Stl }
    }
}

/// What a shape does: its own role, or what the drawing's options come to for one that has none.
pub fn role_of(model: &Model, drawing: &Drawing, shape: &Shape) -> Option<Role> {
    let making = &drawing.making;
    let by_height = |height: f64| {
        let options = making.emboss(height);
        let [bevel, round] = [options.bevel, options.round].map(|size| size * model.millimetres());
        let edge = Edge::one_of(bevel, round, options.draft).unwrap_or_default();
        let depth = Depth::new(height.abs() * model.millimetres(), edge);
        match (height > 0.0, making.parts) {
            (true, _) => Role::Raise(depth),
            (false, true) => Role::Inlay(depth),
            (false, false) => Role::Engrave(depth),
        }
    };
    let has_cutting = making.cap || making.thicken.is_some() || making.pins.is_some() || !making.keep.is_empty();
    let has_cut_lines = || drawing.shapes().any(|own| !own.hidden && own.role == Some(Role::CutLine));
    (shape.role)
        .or(making.through.then_some(Role::Pierce))
        .or_else(|| drawing.height.map(by_height))
        .or_else(|| (has_cutting && !has_cut_lines()).then_some(Role::CutLine))
}

pub fn changes_the_part(model: &Model, drawing: &Drawing, shape: &Shape) -> bool {
    let has_length = shape.splines.iter().any(|spline| spline.segment_count() > 0);
    let changes = |role| role == Role::CutLine || (role != Role::Paint && shape.style.shares() != [None; 2]);
    !shape.hidden && has_length && role_of(model, drawing, shape).is_some_and(changes)
}

/// Pieces that are shown apart are this share further from their common middle.
const APART: f64 = 0.8;

/// How the pieces go together.
#[derive(Serialize, Deserialize)]
pub struct Joints {
    pub pins: Vec<Pin>,
    /// How far each mesh moves when they are shown apart.
    pub shifts: Vec<DVec3>,
}

impl Joints {
    fn new(made: &Made) -> Self {
        let middle = |piece: &Piece| {
            let bounds = [DVec3::INFINITY, DVec3::NEG_INFINITY];
            let [low, high] =
                piece.mesh.positions.iter().fold(bounds, |[low, high], &own| [low.min(own), high.max(own)]);
            low.midpoint(high)
        };
        let mut middles: Vec<DVec3> = made.pieces.iter().map(middle).collect();
        let is_dowel = |piece: &Piece| (0..piece.mesh.triangles.len()).all(|own| piece.sources.face(own).is_none());
        let count = made.pieces.iter().take_while(|piece| !is_dowel(piece)).count();
        let common = middles[..count].iter().sum::<DVec3>() / count.max(1) as f64;
        // A dowel stays in line with its holes.
        for (dowel, pin) in (count..middles.len()).zip(&made.pins) {
            let [first, second] = pin.pieces.map(|own| own.map_or(common, |piece| middles[piece]));
            middles[dowel] = first.midpoint(second);
        }
        let owners = (0..made.pieces.len()).chain(made.parts.iter().map(|part| part.piece));
        Self { pins: made.pins.clone(), shifts: owners.map(|piece| (middles[piece] - common) * APART).collect() }
    }
}

pub struct Part {
    /// Its first meshes are the pieces.
    pub solid: Arc<Solid>,
    /// For each piece, a position on the model that is on no other.
    pub pieces: Vec<Option<DVec3>>,
    pub joints: Joints,
    pub warnings: Vec<Warning>,
    pub(super) apart: OnceLock<Arc<Solid>>,
}

impl Part {
    pub fn apart(&self, surface: &Surface) -> &Arc<Solid> {
        let shifts = || self.joints.shifts.iter().map(|&own| (own / surface.size()).as_vec3()).collect::<Vec<_>>();
        self.apart.get_or_init(|| self.solid.shifted(&shifts()).into())
    }

    pub(super) fn new(model: &Model, drawing: &Drawing, made: &Made, format: Format) -> bsurf::Result<Self> {
        bsurf::stored::stage("Shading");
        let mut made = Cow::Borrowed(made);
        let has_colors =
            || !made.parts.is_empty() || made.pieces.iter().any(|own| own.colors.iter().any(Option::is_some));
        if format == Format::ThreeMf && has_colors() {
            merge_colors(model, made.to_mut(), Printing::of(&drawing.making)?);
        }
        if format != Format::ThreeMf && model.has_negative_volumes() {
            bsurf_io::job::subtract_negatives(model, made.to_mut());
        }
        let shades = |piece: &Piece| piece.colors.iter().map(|own| own.and(Some(SHADE))).collect();
        let shades: Vec<Vec<_>> = made.pieces.iter().filter(|_| format == Format::Stl).map(shades).collect();
        let mut solids = display::Solid::of_made(&made);
        solids.iter_mut().zip(&shades).for_each(|(solid, shades)| solid.relief = shades);
        let pieces = made.pieces.iter().map(|piece| made.is_cut.then(|| well_inside(model, piece)).flatten()).collect();
        let solid = Solid::of_meshes(model, &solids).into();
        Ok(Self { solid, pieces, joints: Joints::new(&made), warnings: made.warnings.clone(), apart: OnceLock::new() })
    }
}

/// Where the middle of its largest triangle came from.
fn well_inside(model: &Model, Piece { mesh, sources, .. }: &Piece) -> Option<DVec3> {
    let area = |&index: &usize| {
        let [a, b, c] = mesh.corners(index);
        (b - a).cross(c - a).length_squared()
    };
    let of_model = (0..mesh.triangles.len()).filter(|&index| sources.face(index).is_some());
    let largest = of_model.max_by(|a, b| area(a).total_cmp(&area(b)))?;
    let weights: DVec3 = sources.weights(model.surface(), mesh, largest)?.iter().sum();
    Some(model.surface().position(model.surface().point(sources.face(largest)?, weights / 3.0).ok()?))
}

//! A mesh to write, with what it inherits from the model.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bsurf::{Color, TriangleMesh};
use glam::{DMat3, DVec3, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::format::Format;
use super::{Paint, Part};
use crate::Model;
use crate::look::{Attribute, Channels, Look, mix, to_floats};
use crate::objects::Object;
use crate::project::{self, LAYERS};

/// The cosine up to which a moved triangle still faces the way that its source does.
const PARALLEL: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Coat {
    Bare,
    Material(usize),
    /// One of the drawing's colours.
    Own([u8; 4]),
}

/// Some triangles of a part.
pub(super) struct Cutout<'a, 'b> {
    pub part: &'a Part<'a>,
    /// `None` for all.
    pub triangles: Option<Vec<usize>>,
    /// For each of the part's triangles, a face to take after if it has no source.
    pub kin: &'b [Option<u32>],
}

#[derive(Default)]
pub(super) struct Volume<'a> {
    pub name: String,
    /// Those with the same number are one thing on a build plate.
    pub item: usize,
    /// The object that it came from, or lies on.
    pub object: Option<&'a Object>,
    pub mesh: Cow<'a, TriangleMesh>,
    /// The colour of a part that has only one.
    pub whole: Option<Color>,
    /// For each triangle, or empty.
    coats: Vec<Coat>,
    pub channels: Channels,
    /// For each triangle, or empty.
    pub sources: Vec<Option<usize>>,
    /// Slicers' paint, by triangle and layer.
    pub paint: FxHashMap<(usize, usize), project::Paint>,
    /// Whether all its triangles lie on the model, with nothing of the drawing's on them.
    pub is_bare: bool,
}

impl<'a> Volume<'a> {
    /// As it is, with nothing of the model's.
    pub fn plain(part: &'a Part) -> Self {
        let mut volume = Self { name: part.name.clone(), mesh: Cow::Borrowed(part.mesh), ..Self::default() };
        match part.paint {
            Paint::None | Paint::Brushed(..) => {}
            Paint::Whole(color) => volume.whole = Some(color),
            Paint::Faces(_) | Paint::Relief(_) => {
                let coat = |index| part.paint.color(index).map_or(Coat::Bare, |color| Coat::Own(color.0));
                volume.coats = (0..part.mesh.triangles.len()).map(coat).collect();
            }
        }
        volume
    }

    pub fn new(model: &Model, cutout: &Cutout<'a, '_>, format: Format, lists_sources: bool) -> Self {
        let part = cutout.part;
        let mut volume = Self::plain(part);
        if let Some(members) = &cutout.triangles {
            volume.mesh = Cow::Owned(part.mesh.subset(members));
            volume.coats = members.iter().filter_map(|&index| volume.coats.get(index).copied()).collect();
        }
        let count = volume.mesh.triangles.len();
        let in_part = |index: usize| cutout.triangles.as_ref().map_or(index, |members| members[index]);
        if let Some(sources) = part.sources.filter(|_| lists_sources && format == Format::Ply) {
            volume.sources = (0..count).map(|index| sources.face(in_part(index))).collect();
        }
        let has_details = !model.details.look.is_plain() || !model.details.project.paint.is_empty();
        if has_details && part.sources.is_some() && volume.whole.is_none() && format != Format::Stl {
            volume.coats.resize(count, Coat::Bare);
            let mut heir = Heir { model, cutout, format, volume: &mut volume, known: Default::default() };
            (0..count).for_each(|index| heir.inherit(index, in_part(index)));
        }
        volume.is_bare = part.sources.is_some_and(|sources| {
            let is_on_model = |index| sources.face(index).is_some() && !sources.is_moved(index);
            (0..count).map(in_part).all(|index| is_on_model(index) && part.paint.color(index).is_none())
        });
        if let Paint::Brushed(brush, are_brushed) = &part.paint {
            let (layer, state) = brush.stroke();
            for index in (0..count).filter(|&index| are_brushed[in_part(index)]) {
                volume.paint.insert((index, layer), project::Paint::Leaf(state));
                volume.is_bare = false;
            }
        }
        // GLB has a node to do this, and so keeps the numbers.
        let matrix = format.turn(model) * format.scale(model);
        if format != Format::Glb && matrix != DMat3::IDENTITY {
            volume.mesh.to_mut().positions.iter_mut().for_each(|position| *position = matrix * *position);
        }
        volume
    }

    pub fn coat(&self, triangle: usize) -> Coat {
        let of_face = || self.coats.get(triangle).copied().unwrap_or(Coat::Bare);
        self.whole.map_or_else(of_face, |color| Coat::Own(color.0))
    }

    pub fn by_coat(&self) -> BTreeMap<Coat, Vec<usize>> {
        let mut members: BTreeMap<Coat, Vec<usize>> = BTreeMap::new();
        for triangle in 0..self.mesh.triangles.len() {
            members.entry(self.coat(triangle)).or_default().push(triangle);
        }
        members
    }

    /// The drawing's colours on it, with their areas.
    pub fn areas(&self) -> Vec<(Color, f64)> {
        let mut areas = BTreeMap::new();
        for index in 0..self.mesh.triangles.len() {
            if let Coat::Own(color) = self.coat(index) {
                let [a, b, c] = self.mesh.corners(index);
                *areas.entry(color).or_insert(0.0) += (b - a).cross(c - a).length() / 2.0;
            }
        }
        areas.into_iter().map(|(color, area)| (Color(color), area)).collect()
    }

    /// For formats with one value a vertex: the mean of its corners', each weighed by its triangle's area.
    pub fn by_vertex(&self, attribute: Attribute, otherwise: Vec4) -> Option<Vec<Vec4>> {
        let channel = Some(&self.channels[attribute]).filter(|channel| !channel.values.is_empty())?;
        let mut sums = vec![(glam::DVec4::ZERO, 0.0); self.mesh.positions.len()];
        for (index, corners) in self.mesh.triangles.iter().enumerate() {
            let [a, b, c] = self.mesh.corners(index);
            let weight = (b - a).cross(c - a).length().max(1e-200);
            for (&vertex, value) in corners.iter().zip(channel.corners_of(index).into_iter().flatten()) {
                let (sum, total) = &mut sums[vertex as usize];
                *sum += value.as_dvec4() * weight;
                *total += weight;
            }
        }
        Some(
            sums.into_iter()
                .map(|(sum, total)| if total > 0.0 { (sum / total).as_vec4() } else { otherwise })
                .collect(),
        )
    }
}

/// Gives a volume's triangles what their sources have.
struct Heir<'a, 'b, 'c> {
    model: &'c Model,
    cutout: &'c Cutout<'a, 'b>,
    format: Format,
    volume: &'c mut Volume<'a>,
    /// For each attribute, the index of each value.
    known: [FxHashMap<[u32; 4], u32>; Attribute::ALL.len()],
}

impl Heir<'_, '_, '_> {
    fn inherit(&mut self, index: usize, in_part: usize) {
        let (look, part) = (&self.model.details.look, self.cutout.part);
        let Some(sources) = part.sources else { return };
        let [a, b, c] = part.mesh.corners(in_part);
        let flat = (b - a).cross(c - a).normalize_or(DVec3::Z).as_vec3();
        let Some((face, weights)) =
            sources.face(in_part).zip(sources.weights(self.model.surface(), part.mesh, in_part))
        else {
            return self.take_after_kin(index, in_part, flat);
        };
        let mut weights = weights.map(|own| own.as_vec3());
        if self.format == Format::ThreeMf {
            self.inherit_paint(index, face, &mut weights);
        }
        let material = look.material(face);
        let tint = part.paint.color(in_part).filter(|_| {
            let is_textured = material.is_some_and(|own| own.texture.is_some());
            self.format == Format::Glb && is_textured && matches!(part.paint, Paint::Relief(_))
        });
        let is_painted = self.volume.coats[index] != Coat::Bare && tint.is_none();
        if !is_painted {
            self.volume.coats[index] = look.material_of.at(face).map_or(Coat::Bare, Coat::Material);
        }
        let keeps_transform = material.is_some_and(|own| self.format.is_home_of(own));
        let mut normals = [flat; 3];
        for attribute in Attribute::ALL {
            let values = at_corners(look, attribute, face, keeps_transform).map(|own| weights.map(|at| mix(own, at)));
            let values = match attribute {
                Attribute::Color => tint.map(|color| [to_floats(color); 3]).or(values.filter(|_| !is_painted)),
                Attribute::Normal => values.map(|own| {
                    normals = facing(own.map(|own| own.truncate().normalize_or(flat)), flat, sources.is_moved(in_part));
                    normals.map(|normal| normal.extend(0.0))
                }),
                Attribute::Tangent => values.map(|own| [0, 1, 2].map(|slot| square_to(own[slot], normals[slot]))),
                Attribute::Uv | Attribute::SecondUv => values,
            };
            values.into_iter().for_each(|values| self.set(attribute, index, values));
        }
    }

    /// A cap is flat, and of its object's material unless that needs coordinates.
    fn take_after_kin(&mut self, index: usize, in_part: usize, flat: Vec3) {
        let look = &self.model.details.look;
        let kin = self.cutout.kin.get(in_part).copied().flatten();
        let material = kin.and_then(|face| look.material_of.at(face as usize));
        if let (Some(material), Coat::Bare) = (material, self.volume.coats[index])
            && look.materials[material].map_count() == 0
        {
            self.volume.coats[index] = Coat::Material(material);
        }
        if look.has(Attribute::Normal) {
            self.set(Attribute::Normal, index, [flat.extend(0.0); 3]);
        }
    }

    /// A whole face starts at its first corner again, so that its paint holds as it is.
    fn inherit_paint(&mut self, index: usize, face: usize, weights: &mut [Vec3; 3]) {
        let all = &self.model.details.project.paint;
        for layer in (0..LAYERS.len()).filter(|_| !all.is_empty()) {
            let Some(paint) = all.get(&(face as u32, layer)) else { continue };
            if let Some(first @ 1..) = weights.iter().position(|&own| own == Vec3::X) {
                weights.rotate_left(first);
                self.volume.mesh.to_mut().triangles[index].rotate_left(first);
            }
            let paint = paint.within(*weights);
            self.volume.paint.extend((paint != project::Paint::Leaf(0)).then_some(((index, layer), paint)));
        }
    }

    fn set(&mut self, attribute: Attribute, triangle: usize, values: [Vec4; 3]) {
        if !self.format.holds(attribute, self.model) {
            return;
        }
        let channel = &mut self.volume.channels[attribute];
        for (corner, value) in (3 * triangle..).zip(values) {
            let known = self.known[attribute as usize].entry(value.to_array().map(f32::to_bits));
            let index = *known.or_insert_with(|| channel.add(value));
            channel.set(corner, index);
        }
    }
}

/// Where a material loses its texture's transform, the coordinates take it on.
fn at_corners(look: &Look, attribute: Attribute, face: usize, keeps_transform: bool) -> Option<[Vec4; 3]> {
    match attribute {
        Attribute::Uv if !keeps_transform => Some(look.texture_places(face)?.map(|uv| uv.extend(0.0).extend(0.0))),
        _ => look.channels[attribute].corners_of(face),
    }
}

/// A top keeps the surface's normals and an underside turns them round. A wall is flat.
fn facing(normals: [Vec3; 3], flat: Vec3, is_moved: bool) -> [Vec3; 3] {
    match normals.iter().sum::<Vec3>().normalize_or_zero().dot(flat) {
        cosine if !is_moved || cosine > PARALLEL => normals,
        cosine if cosine < -PARALLEL => normals.map(|normal| -normal),
        _ => [flat; 3],
    }
}

fn square_to(tangent: Vec4, normal: Vec3) -> Vec4 {
    let along = tangent.truncate().reject_from_normalized(normal).try_normalize();
    along.unwrap_or_else(|| normal.any_orthonormal_vector()).extend(tangent.w.signum())
}

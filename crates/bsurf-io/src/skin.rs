//! How each triangle of a model, or of a mesh made from it, is to be shown.

use std::sync::Arc;

use bsurf::{Code, Color, Embossed, Made, Piece, Sources, TriangleMesh, Warning};
use glam::{Vec2, Vec3, Vec4};

use crate::Model;
use crate::display::{MODEL_COLOR, PALETTE, blend};
use crate::look::{Attribute, Native, Picture, Wrap, mix, to_color, to_floats};
use crate::project::FILAMENT_LAYER;

/// How much of a relief's colour shows. All of a dark one would hide its shape.
const RELIEF_OPACITY: u8 = 190;

/// A mesh to show.
#[derive(Clone, Copy)]
pub struct Solid<'a> {
    /// Its triangles.
    pub mesh: &'a TriangleMesh,
    /// The one colour of all but its reliefs.
    pub color: Option<Color>,
    /// Any colours of its triangles.
    pub relief: &'a [Option<Color>],
    /// Where they came from on the model.
    pub sources: &'a Sources,
}

/// A triangle, or a part of one that a slicer painted.
#[derive(Clone, Copy)]
pub struct Facet<'a> {
    /// Its corners, as weights of the triangle's.
    pub corners: [Vec3; 3],
    /// sRGB from 0 to 1, at its corners.
    pub colors: [Vec4; 3],
    /// The picture that multiplies those, and what lies past its sides.
    pub texture: Option<(&'a Arc<Picture>, [Wrap; 2])>,
    /// Where its corners are in that, with v upwards.
    pub places: [Vec2; 3],
}

impl Facet<'_> {
    pub(crate) fn plain(color: Color) -> Self {
        Self { corners: Vec3::AXES, colors: [to_floats(color); 3], texture: None, places: [Vec2::ZERO; 3] }
    }

    pub(crate) fn color_at(&self, weights: Vec3) -> Color {
        let place = self.places[0] * weights.x + self.places[1] * weights.y + self.places[2] * weights.z;
        let texel = self.texture.map_or(Vec4::ONE, |(picture, wrap)| picture.sample(place, wrap));
        to_color((mix(self.colors, weights) * texel).with_w(1.0))
    }
}

impl<'a> Solid<'a> {
    /// The body and the parts.
    pub fn of_embossed(embossed: &'a Embossed) -> Vec<Self> {
        let Embossed { mesh, colors, sources, parts, .. } = embossed;
        [Self { mesh, color: None, relief: colors, sources }]
            .into_iter()
            .chain(parts.iter().map(Self::of_part))
            .collect()
    }

    /// The pieces, of which all but the first have a colour to tell them apart, and the parts.
    pub fn of_made(made: &'a Made) -> Vec<Self> {
        let colors = [None].into_iter().chain(PALETTE.into_iter().cycle().map(Some));
        let piece =
            |(own, color): (&'a Piece, _)| Self { mesh: &own.mesh, color, relief: &own.colors, sources: &own.sources };
        made.pieces.iter().zip(colors).map(piece).chain(made.parts.iter().map(Self::of_part)).collect()
    }

    fn of_part(part: &'a bsurf::Part) -> Self {
        Self { mesh: &part.mesh, color: Some(part.color), relief: &[], sources: &part.sources }
    }

    /// The colour of a triangle, unless it has the model's own look.
    pub fn plain_color(&self, model: &Model, triangle: usize) -> Option<Color> {
        let tinted = |Color([red, green, blue, _])| blend(MODEL_COLOR, Color([red, green, blue, RELIEF_OPACITY]));
        let is_bare = !model.has_color() || self.sources.face(triangle).is_none();
        self.relief.get(triangle).copied().flatten().map(tinted).or(self.color).or(is_bare.then_some(MODEL_COLOR))
    }

    /// Visits what a triangle is shown as.
    pub fn facets<'b>(&self, model: &'b Model, triangle: usize, mut visit: impl FnMut(Facet<'b>)) {
        let plain = self.plain_color(model, triangle);
        let weights = || self.sources.weights(model.surface(), self.mesh, triangle);
        let Some((face, weights)) =
            self.sources.face(triangle).filter(|_| plain.is_none()).and_then(|face| Some((face, weights()?)))
        else {
            return visit(Facet::plain(plain.unwrap_or(MODEL_COLOR)));
        };
        let weights = weights.map(|own| own.as_vec3());
        let (look, project) = (&model.details.look, &model.details.project);
        let material = look.material(face);
        // A face's own colour is truer than the filament that it was merged into.
        let is_bare = material.and_then(|own| own.color).is_none_or(|own| to_color(own) == MODEL_COLOR);
        let is_filament = is_bare || material.is_some_and(|own| matches!(own.native, Native::Filament));
        if let Some(paint) = project.paint.get(&(face as u32, FILAMENT_LAYER)).filter(|_| is_filament) {
            let under = model
                .details
                .objects
                .of
                .at(face)
                .map_or(1, |own| project.filament_of(&model.details.objects.list[own].member));
            for (corners, state) in paint.within(weights).leaves() {
                let color = project.color_of(if state == 0 { under } else { state });
                visit(Facet { corners, ..Facet::plain(color.unwrap_or(MODEL_COLOR)) });
            }
            return;
        }
        let textured = material.and_then(|own| own.texture).zip(look.texture_places(face));
        let colors = look.channels[Attribute::Color].corners_of(face);
        let usual = if textured.is_some() || colors.is_some() { Vec4::ONE } else { to_floats(MODEL_COLOR) };
        let base = material.and_then(|own| own.color).unwrap_or(usual);
        let [a, b, c] = textured.map_or([Vec2::ZERO; 3], |(_, places)| places);
        visit(Facet {
            corners: Vec3::AXES,
            colors: weights.map(|at| base * colors.map_or(Vec4::ONE, |own| mix(own, at))),
            texture: textured.map(|(texture, _)| (&look.pictures[texture.picture], texture.wrap)),
            places: weights.map(|at| a * at.x + b * at.y + c * at.z),
        });
    }
}

/// A model's own surface, to be shown as a [`Solid`].
pub struct WholeModel(TriangleMesh, Sources);

impl WholeModel {
    /// `None` if it has no colours, as its surface then says all.
    pub fn new(model: &Model) -> Option<Self> {
        let surface = model.has_color().then(|| model.surface())?;
        let mesh = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
        Some(Self(mesh, Sources::of_surface(surface)))
    }

    /// In its own colours.
    pub fn solid(&self) -> Solid<'_> {
        Solid { mesh: &self.0, color: None, relief: &[], sources: &self.1 }
    }
}

impl Model {
    /// Whether its file gives it textures or colours.
    #[doc(hidden)]
    pub fn has_color(&self) -> bool {
        self.details.look.has_color() || !self.details.project.paint.is_empty()
    }

    /// Why its textures do not all show.
    #[doc(hidden)]
    pub fn texture_warning(&self) -> Option<Warning> {
        let look = &self.details.look;
        let mut shown = look.materials.iter().filter_map(|own| own.texture).map(|own| &look.pictures[own.picture]);
        let damaged = shown.find_map(|picture| picture.texels().err()).map(|cause| format!("a texture: {cause}"));
        let missing = self.unread().iter().find(|what| what.contains("texture")).cloned();
        damaged.or(missing).map(|what| Warning::new(Code::Texture, format!("the model is shown without {what}")))
    }
}

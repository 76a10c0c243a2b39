//! Materials: what all formats share of them, and the rest as their own format has it.

use bsurf::Color;
use glam::{Affine2, Vec4};

use super::{Attribute, Wrap};

#[derive(Clone, Debug, Default)]
pub(crate) struct Material {
    pub name: Option<String>,
    /// sRGB and opacity, by which the texture is multiplied.
    pub color: Option<Vec4>,
    pub texture: Option<Texture>,
    pub native: Native,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Texture {
    pub picture: usize,
    pub coordinates: Attribute,
    /// From those to the picture's unit square, both with v upwards.
    pub transform: Affine2,
    pub wrap: [Wrap; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Native {
    #[default]
    None,
    /// Each texture's `index` holds the texture itself, with its sampler, and with pictures as sources.
    Gltf(serde_json::Value),
    Mtl(Vec<Statement>),
    /// It stands for a slicer's filament, which the project names in its own way.
    Filament,
}

/// A line of an MTL file, without the name of the picture that ends it.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub text: String,
    pub picture: Option<usize>,
}

impl Texture {
    pub fn new(picture: usize) -> Self {
        Self { picture, coordinates: Attribute::Uv, transform: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2] }
    }
}

impl Material {
    pub fn of_color(color: Color) -> Self {
        Self { color: Some(to_floats(color)), ..Self::default() }
    }

    /// How many pictures it uses, for any purpose.
    pub fn map_count(&self) -> usize {
        match &self.native {
            Native::Gltf(json) => json.to_string().matches("Texture\":{").count(),
            Native::Mtl(statements) => statements.iter().filter(|own| own.picture.is_some()).count(),
            Native::None | Native::Filament => usize::from(self.texture.is_some()),
        }
    }

    /// With another picture for its colour, which it then shows as it is.
    pub fn repainted(&self, texture: Texture) -> Self {
        let opacity = self.color.map_or(1.0, |color| color.w);
        let mut native = self.native.clone();
        match &mut native {
            Native::Gltf(json) => {
                let shading = &mut json["pbrMetallicRoughness"];
                let sampler = shading["baseColorTexture"]["index"]["sampler"].take();
                shading["baseColorFactor"] = serde_json::json!([1.0, 1.0, 1.0, opacity]);
                shading["baseColorTexture"]["index"] =
                    serde_json::json!({"source": texture.picture, "sampler": sampler});
            }
            Native::Mtl(statements) => {
                let is_map = |own: &Statement| own.text.to_lowercase().starts_with("map_kd");
                let text = statements.iter().find(|own| is_map(own)).map_or("map_Kd".into(), |own| own.text.clone());
                statements.retain(|own| !is_map(own) && !own.text.to_lowercase().starts_with("kd"));
                statements.push(Statement { text: "Kd 1 1 1".into(), picture: None });
                statements.push(Statement { text, picture: Some(texture.picture) });
            }
            Native::None | Native::Filament => native = Native::None,
        }
        Self { name: self.name.clone(), color: Some(Vec4::ONE.with_w(opacity)), texture: Some(texture), native }
    }
}

pub(crate) fn to_floats(color: Color) -> Vec4 {
    Vec4::from(color.0.map(f32::from)) / 255.0
}

pub(crate) fn to_color(floats: Vec4) -> Color {
    Color((floats * 255.0).round().to_array().map(|channel| channel as u8))
}

pub(crate) fn to_linear(color: Vec4) -> Vec4 {
    let linear = |own: f32| if own < 0.04045 { own / 12.92 } else { ((own + 0.055) / 1.055).powf(2.4) };
    color.truncate().map(linear).extend(color.w).clamp(Vec4::ZERO, Vec4::ONE)
}

pub(crate) fn to_srgb(color: Vec4) -> Vec4 {
    let encoded = |own: f32| if own < 0.003_130_8 { own * 12.92 } else { 1.055 * own.powf(1.0 / 2.4) - 0.055 };
    color.truncate().map(encoded).extend(color.w)
}

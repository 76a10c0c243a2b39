//! What a file says about how its triangles look.

mod channel;
mod material;
mod picture;

pub(crate) use channel::{Attribute, Channel, Channels, NO_VALUE, Runs, mix};
pub(crate) use material::{Material, Native, Statement, Texture, to_color, to_floats, to_linear, to_srgb};
pub use picture::{Picture, Wrap};

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Look {
    pub channels: Channels,
    pub materials: Vec<Material>,
    pub material_of: Runs,
    pub pictures: Vec<Arc<Picture>>,
}

impl Look {
    pub fn material(&self, triangle: usize) -> Option<&Material> {
        self.materials.get(self.material_of.at(triangle)?)
    }

    pub fn has(&self, attribute: Attribute) -> bool {
        !self.channels[attribute].corners.is_empty()
    }

    pub fn has_color(&self) -> bool {
        self.has(Attribute::Color) || self.materials.iter().any(|own| own.color.is_some() || own.texture.is_some())
    }

    pub fn is_plain(&self) -> bool {
        self.materials.is_empty() && !Attribute::ALL.into_iter().any(|attribute| self.has(attribute))
    }

    /// Where a triangle's corners are in its texture, or without one their plain coordinates.
    pub fn texture_places(&self, triangle: usize) -> Option<[glam::Vec2; 3]> {
        let texture = self.material(triangle).and_then(|material| material.texture);
        let corners = self.channels[texture.map_or(Attribute::Uv, |own| own.coordinates)].corners_of(triangle)?;
        let transform = texture.map_or(glam::Affine2::IDENTITY, |own| own.transform);
        Some(corners.map(|uv| transform.transform_point2(uv.truncate().truncate())))
    }

    pub fn add_picture(&mut self, picture: Picture) -> usize {
        self.pictures.push(Arc::new(picture));
        self.pictures.len() - 1
    }
}

//! The mesh formats that are written: what each holds, and its unit and vertical.

use std::path::Path;

use bsurf::{Code, Warning};
use glam::{DMat3, DVec3};

use super::MESH_OUTPUT_EXTENSIONS;
use crate::look::{Attribute, Material, Native};
use crate::{Error, Model, Result, Unit, file};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Stl,
    ThreeMf,
    Obj,
    Ply,
    Glb,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let index = MESH_OUTPUT_EXTENSIONS.iter().position(|&known| known == file::extension(path));
        let unknown =
            || Error::content(path, format!("meshes can be written as: {}", MESH_OUTPUT_EXTENSIONS.join(", ")));
        index.map(|index| [Self::Stl, Self::ThreeMf, Self::Obj, Self::Ply, Self::Glb][index]).ok_or_else(unknown)
    }

    pub fn name(self) -> String {
        MESH_OUTPUT_EXTENSIONS[self as usize].to_uppercase()
    }

    pub fn has_objects(self) -> bool {
        !matches!(self, Self::Stl | Self::Ply)
    }

    pub fn holds(self, attribute: Attribute, model: &Model) -> bool {
        match (self, attribute) {
            (Self::Stl, _) => false,
            (Self::Glb, _) | (_, Attribute::Uv | Attribute::Color) | (Self::Obj, Attribute::Normal) => true,
            // It has one normal a vertex, which would blur the creases of other formats.
            (Self::Ply, Attribute::Normal) => model.path().is_some_and(|path| file::extension(path) == "ply"),
            _ => false,
        }
    }

    /// Whether a material is written just as it was read.
    pub fn is_home_of(self, material: &Material) -> bool {
        matches!((self, &material.native), (Self::Glb, Native::Gltf(_)) | (Self::Obj, Native::Mtl(_)))
    }

    /// The unit of the file's numbers, if that is known.
    pub fn unit(self, model: &Model) -> Option<Unit> {
        let stated = model.details.unit;
        match self {
            Self::Glb => Some(Unit::Metre),
            Self::ThreeMf => stated.filter(|_| model.details.z_up).or(Some(Unit::Millimetre)),
            _ if model.details.is_for_slicer => Some(Unit::Millimetre),
            Self::Stl => model.given_unit.or(stated.and(Some(Unit::Millimetre))),
            Self::Obj | Self::Ply => model.given_unit.or(stated),
        }
    }

    pub fn scale(self, model: &Model) -> f64 {
        model.unit().zip(self.unit(model)).map_or(1.0, |(from, to)| from.millimetres() / to.millimetres())
    }

    /// From the model's vertical to the file's, if both are stated.
    pub fn turn(self, model: &Model) -> DMat3 {
        let y_to_z = DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y);
        match (self, model.details.unit, model.details.z_up) {
            (Self::ThreeMf, Some(_), false) => y_to_z,
            (Self::Glb, Some(_), true) => y_to_z.transpose(),
            _ => DMat3::IDENTITY,
        }
    }

    /// Warnings of a unit or digits that are lost.
    pub fn distortions(self, model: &Model) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let unusual = model.details.unit.filter(|&unit| unit != Unit::Millimetre && model.given_unit.is_none());
        if let (Self::Stl | Self::Obj | Self::Ply, Some(unit), Some(written)) = (self, unusual, self.unit(model)) {
            let change = if unit == written { String::new() } else { format!(", converted from {unit}") };
            let message = format!("{} states no unit: its numbers are in {written}{change}", self.name());
            warnings.push(Warning::new(Code::UnitConverted, message));
        }
        let origin = model.surface().local_origin();
        if self == Self::Stl && origin != DVec3::ZERO {
            let share = 100.0 * origin.abs().max_element() * f64::from(f32::EPSILON) / 2.0 / model.surface().size();
            let message = format!(
                "STL has too few digits this far from the origin, and moves vertices by up to {share:.3}% of the mesh's size; \
                 the other formats keep them"
            );
            warnings.push(Warning::new(Code::DigitsLost, message));
        }
        warnings
    }
}

//! A project's colour paint as the shapes of a drawing.

use std::sync::Arc;

use bsurf::stored::{Patch, outlines_of_patches, stage};
use bsurf::{Code, Drawing, Error::InvalidArgument, Fill, FillRule, Shape, Style, Warning};
use rustc_hash::FxHashMap;

use super::{FILAMENT_LAYER, Original};
use crate::look::{Native, Runs};
use crate::model::Details;
use crate::{Model, Result};

/// Adds a filled shape for each filament that the model is painted with, and returns warnings.
/// The shapes then [stand for the paint](bsurf::Making::replaces_paint) in all that is written.
pub fn paint_as_shapes(model: &Model, drawing: &mut Drawing) -> Result<Vec<Warning>> {
    stage("Outlining the paint");
    let (project, surface) = (&model.details.project, model.surface());
    let mut shapes = Vec::new();
    let mut warnings = Vec::new();
    let patches = patches(&model.details);
    let mut outlines = outlines_of_patches(surface, &patches);
    for (&filament, splines) in &outlines {
        let reaches = |patch: &Patch| {
            let point = surface.point(patch.face, patch.corners[0]);
            point.is_ok_and(|point| splines.iter().any(|own| surface.connected(point, own.anchors[0].point)))
        };
        if !patches.iter().filter(|patch| patch.paint == filament).all(reaches) {
            let message = format!("filament {filament} covers a whole shell, which has no outline and was left bare");
            warnings.push(Warning::new(Code::ArtApproximated, message));
        }
    }
    outlines.retain(|_, splines| !splines.is_empty());
    for (filament, splines) in outlines {
        let fill = Fill::new(project.color_of(filament).unwrap_or(crate::display::MODEL_COLOR), FillRule::NonZero);
        let mut shape = Shape::new(format!("Filament {filament}"), Style::new(None, Some(fill)), splines);
        shape.groups.push("Paint".into());
        shapes.push(drawing.with_its_inside(surface, shape, f64::INFINITY)?);
    }
    if shapes.is_empty() {
        let why = "the model has no colour paint of a slicer's that has an outline; draw on it first, with wrap";
        return Err(InvalidArgument(why.into()).into());
    }
    shapes.into_iter().for_each(|shape| _ = drawing.add_shape(shape));
    drawing.making.replaces_paint = true;
    Ok(warnings)
}

/// Paint in the filament that is under it does not show, and counts as bare.
fn patches(Details { project, objects, .. }: &Details) -> Vec<Patch> {
    let mut painted: Vec<_> = project.paint.iter().filter(|((_, layer), _)| *layer == FILAMENT_LAYER).collect();
    painted.sort_unstable_by_key(|&(key, _)| key);
    let mut patches = Vec::new();
    for (&(face, _), paint) in painted {
        let under = objects.of.at(face as usize).map(|object| project.filament_of(&objects.list[object].member));
        patches.extend(paint.leaves().into_iter().map(|(corners, state)| Patch {
            face: face as usize,
            corners: corners.map(|corner| corner.as_dvec3()),
            paint: if Some(state) == under { 0 } else { state },
        }));
    }
    patches
}

impl Model {
    /// The model as it is under a drawing: without its colour paint, if the drawing stands for that.
    #[doc(hidden)]
    pub fn under(&self, drawing: &Drawing) -> Self {
        if !drawing.making.replaces_paint || !self.has_color_paint() {
            return self.with_details(self.details.clone());
        }
        let mut details = Details::clone(&self.details);
        details.project.paint.retain(|&(_, layer), _| layer != FILAMENT_LAYER);
        let originals = details.objects.list.iter_mut().filter_map(|object| object.member.original.as_mut());
        for original in originals.filter(|own| own.paint.keys().any(|&(_, layer)| layer == FILAMENT_LAYER)) {
            let mut paint = original.paint.clone();
            paint.retain(|&(_, layer), _| layer != FILAMENT_LAYER);
            *original = Arc::new(Original { mesh: original.mesh.clone(), paint });
        }
        details.look.material_of = self.unpainted_materials(&mut details);
        self.with_details(details.into())
    }

    fn unpainted_materials(&self, details: &mut Details) -> Runs {
        let Details { look, objects, project, .. } = &*self.details;
        let mut materials = FxHashMap::default();
        let mut runs = Runs::default();
        for face in 0..self.surface().input_triangles().len() {
            let is_filament = look.material(face).is_none_or(|own| matches!(own.native, Native::Filament));
            let material = match objects.of.at(face) {
                Some(object) if is_filament && project.paint.contains_key(&(face as u32, FILAMENT_LAYER)) => {
                    let filament = project.filament_of(&objects.list[object].member);
                    *materials.entry(filament).or_insert_with(|| details.add_filament(filament))
                }
                _ => look.material_of.at(face),
            };
            runs.set(face, material);
        }
        runs
    }
}

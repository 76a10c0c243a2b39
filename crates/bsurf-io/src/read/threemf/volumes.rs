//! Copying the volumes of a build into the surface, or setting them aside.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bsurf::TriangleMesh;
use glam::Vec3;

use super::Instance;
use super::model::{Group, Key, Object, Package};
use crate::Slicer;
use crate::error::Parsed;
use crate::look::{Attribute, to_floats};
use crate::project::{Aside, FILAMENT_LAYER, Frame, LAYERS, Member, Original, Posed, Role};
use crate::read::polygons::{Polygons, mirrors};

pub struct Adder<'a> {
    package: &'a Package,
    pub polygons: Polygons,
    /// The material that shows each filament.
    filaments: HashMap<usize, Option<usize>>,
    originals: HashMap<(Key, Option<Range<usize>>), Arc<Original>>,
}

impl<'a> Adder<'a> {
    pub fn new(package: &'a Package, polygons: Polygons) -> Self {
        Self { package, polygons, filaments: HashMap::new(), originals: HashMap::new() }
    }

    /// The volumes of one item.
    pub(super) fn add_item(&mut self, instances: &[Instance]) -> Parsed<()> {
        let originals: Vec<_> = instances.iter().map(|own| self.original(own)).collect::<Parsed<_>>()?;
        let project = &mut self.polygons.details.project;
        let posed: Vec<Posed> = (instances.iter().zip(&originals))
            .map(|(own, original)| (own.volume.role, &original.mesh.positions[..], own.pose))
            .collect();
        let item = &mut project.items[instances[0].item];
        item.frame = Frame::new(item.place, &posed);
        let is_lone_part = instances.len() == 1 && project.slicer == Some(Slicer::Bambu);
        for (rank, (instance, original)) in instances.iter().zip(originals).enumerate() {
            let Instance { key, pose, item, volume } = instance;
            let mut settings = volume.settings.clone();
            // Bambu Studio ignores it, and must not begin to heed it once there is a second part.
            settings.retain(|(key, _)| !(is_lone_part && key == "extruder"));
            let is_kept = self.polygons.details.project.slicer.is_some() && !self.package.objects[key].has_properties();
            let member = Member {
                item: *item,
                rank,
                role: volume.role,
                settings,
                pose: *pose,
                recipe: volume.recipe.clone(),
                original: is_kept.then(|| original.clone()),
            };
            self.add(instance, member, original);
        }
        Ok(())
    }

    /// Copies share it.
    fn original(&mut self, Instance { key, volume, .. }: &Instance) -> Parsed<Arc<Original>> {
        let name = (key.clone(), volume.triangles.clone());
        if let Some(known) = self.originals.get(&name) {
            return Ok(known.clone());
        }
        let object = &self.package.objects[key];
        let range = volume.triangles.clone().unwrap_or(0..object.triangles.len());
        let mesh = own_mesh(object, range.clone())?;
        let painted = object.paint.range((range.start, 0)..(range.end, 0));
        let paint = painted.map(|(&(index, layer), paint)| ((index - range.start, layer), paint.clone())).collect();
        Ok(self.originals.entry(name).or_insert(Arc::new(Original { mesh, paint })).clone())
    }

    fn add(&mut self, Instance { key, volume, .. }: &Instance, member: Member, original: Arc<Original>) {
        let object = &self.package.objects[key];
        let project = &mut self.polygons.details.project;
        let names = [volume.name.as_ref(), Some(&object.name), Some(&project.items[member.item].name)];
        let name = names.into_iter().flatten().find(|name| !name.is_empty()).cloned().unwrap_or_default();
        let filament = project.filament_of(&member);
        project.base_filaments.insert(filament);
        if member.role != Role::Part {
            return project.asides.push(Aside { name, member, original });
        }
        let transform = project.placing(&member);
        let slots = if mirrors(transform) { [0, 2, 1] } else { [0, 1, 2] };
        let triangles = original.mesh.triangles.iter().map(|corners| slots.map(|slot| corners[slot]));
        let range = volume.triangles.clone().unwrap_or(0..object.triangles.len());
        self.polygons.details.objects.begin(self.polygons.corners.len(), name, member);
        let first = self.polygons.add_positions(&original.mesh.positions, transform);
        let groups = &self.package.groups[&key.0];
        for (index, corners) in range.zip(triangles) {
            let first_corner = self.polygons.corners.len();
            self.polygons.corners.extend(corners.map(|vertex| first + vertex));
            let painted = self.add_paint(object, index, slots);
            let property = object.property(index).and_then(|own| Some((groups.get(&own.group)?, own.indices)));
            match property {
                Some((group, indices)) => {
                    self.add_property(first_corner, group, slots.map(|slot| indices[slot] as usize))
                }
                None => self.add_filament(first_corner, painted.unwrap_or(filament)),
            }
        }
    }

    /// To the last triangle. Returns the filament that most of it is painted with.
    fn add_paint(&mut self, object: &Object, index: usize, slots: [usize; 3]) -> Option<usize> {
        let triangle = (self.polygons.corners.len() / 3 - 1) as u32;
        let project = &mut self.polygons.details.project;
        for layer in (0..LAYERS.len()).filter(|_| !object.paint.is_empty()) {
            if let Some(paint) = object.paint.get(&(index, layer)) {
                project.paint.insert((triangle, layer), paint.within(slots.map(|slot| Vec3::AXES[slot])));
            }
        }
        let paint = object.paint.get(&(index, FILAMENT_LAYER))?;
        project.painted_filaments.extend(paint.leaves().into_iter().map(|(_, state)| state).filter(|&state| state > 0));
        Some(paint.main_state()).filter(|&state| state > 0)
    }

    fn add_filament(&mut self, first_corner: usize, filament: usize) {
        let details = &mut self.polygons.details;
        let material = *self.filaments.entry(filament).or_insert_with(|| details.add_filament(filament));
        details.look.material_of.set(first_corner, material);
    }

    fn add_property(&mut self, first_corner: usize, group: &Group, indices: [usize; 3]) {
        let (material, values) = match group {
            Group::Materials(first, count) => ((indices[0] < *count).then(|| first + indices[0]), None),
            Group::Colors(colors) => match indices.map(|index| colors.get(index).copied()) {
                [Some(first), second, third] if [second, third] == [Some(first); 2] => {
                    return self.polygons.color_face(first_corner, first);
                }
                mixed => (None, Some((Attribute::Color, mixed.map(|color| color.map(to_floats))))),
            },
            Group::Places(material, places) => {
                (*material, Some((Attribute::Uv, indices.map(|own| places.get(own).copied()))))
            }
        };
        self.polygons.details.look.material_of.set(first_corner, material);
        if let Some((attribute, [Some(a), Some(b), Some(c)])) = values {
            let channel = self.polygons.channel(attribute);
            for (corner, value) in (first_corner..).zip([a, b, c]) {
                let index = channel.add(value);
                channel.set(corner, index);
            }
        }
    }
}

/// Some triangles, with all the vertices if they are all, and else with their own.
fn own_mesh(object: &Object, range: Range<usize>) -> Parsed<TriangleMesh> {
    let triangles = object.triangles.get(range).ok_or("a slicer's part has triangles that its object lacks")?;
    let count = object.positions.len();
    if let Some(index) = triangles.iter().flatten().find(|&&index| index as usize >= count) {
        return Err(format!("a face uses vertex {index}, out of range for {count} vertices"));
    } else if triangles.len() == object.triangles.len() {
        return Ok(TriangleMesh { positions: object.positions.clone(), triangles: triangles.to_vec() });
    }
    let (used, triangles) = crate::objects::compacted(triangles.iter().copied());
    Ok(TriangleMesh {
        positions: used.into_iter().map(|vertex| object.positions[vertex as usize]).collect(),
        triangles,
    })
}

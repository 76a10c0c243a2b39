//! Copying the volumes of a build into the surface, or setting them aside.

use std::collections::HashMap;

use bsurf::TriangleMesh;
use glam::Vec3;

use super::Instance;
use super::model::{Group, Object, Package};
use crate::error::Parsed;
use crate::look::{Attribute, Material, Native, to_floats};
use crate::project::{Aside, FILAMENT_LAYER, LAYERS, Member, Role};
use crate::read::polygons::{Polygons, mirrors};

pub struct Adder<'a> {
    package: &'a Package,
    pub polygons: Polygons,
    /// The material that shows each filament.
    filaments: HashMap<usize, Option<usize>>,
}

impl<'a> Adder<'a> {
    pub fn new(package: &'a Package, polygons: Polygons) -> Self {
        Self { package, polygons, filaments: HashMap::new() }
    }

    pub(super) fn add(&mut self, Instance { key, transform, item, volume }: Instance, rank: usize) -> Parsed<()> {
        let object = &self.package.objects[&key];
        let range = volume.triangles.unwrap_or(0..object.triangles.len());
        let (positions, mut triangles) = own_mesh(object, range.clone())?;
        let slots = if mirrors(transform) { [0, 2, 1] } else { [0, 1, 2] };
        triangles.iter_mut().for_each(|corners| *corners = slots.map(|slot| corners[slot]));
        let project = &mut self.polygons.details.project;
        let names = [volume.name.unwrap_or_default(), object.name.clone(), project.items[item].name.clone()];
        let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_default();
        let member = Member { item, rank, role: volume.role, settings: volume.settings };
        let filament = project.filament_of(&member);
        project.last_filament = project.last_filament.max(filament);
        if member.role != Role::Part {
            let positions = positions.iter().map(|&own| transform.transform_point3(own.into())).collect();
            project.asides.push(Aside { name, member, mesh: TriangleMesh { positions, triangles } });
            return Ok(());
        }
        self.polygons.details.objects.begin(self.polygons.corners.len(), name, member);
        let first = self.polygons.add_positions(&positions, transform);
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
        Ok(())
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
        project.last_filament = paint.leaves().iter().fold(project.last_filament, |last, &(_, own)| last.max(own));
        Some(paint.main_state()).filter(|&state| state > 0)
    }

    fn add_filament(&mut self, first_corner: usize, filament: usize) {
        let details = &mut self.polygons.details;
        let material = *self.filaments.entry(filament).or_insert_with(|| {
            let color = Some(to_floats(details.project.color_of(filament)?));
            let name = Some(format!("filament-{filament}"));
            details.look.materials.push(Material { name, color, texture: None, native: Native::Filament });
            Some(details.look.materials.len() - 1)
        });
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

type Arrays = (Vec<[f64; 3]>, Vec<[u32; 3]>);

/// Some triangles, with all the vertices if they are all, and else with their own.
fn own_mesh(object: &Object, range: std::ops::Range<usize>) -> Parsed<Arrays> {
    let triangles = object.triangles.get(range).ok_or("a slicer's part has triangles that its object lacks")?;
    let count = object.positions.len();
    if let Some(index) = triangles.iter().flatten().find(|&&index| index as usize >= count) {
        return Err(format!("a face uses vertex {index}, out of range for {count} vertices"));
    } else if triangles.len() == object.triangles.len() {
        return Ok((object.positions.clone(), triangles.to_vec()));
    }
    let (used, triangles) = crate::objects::compacted(triangles.iter().copied());
    Ok((used.into_iter().map(|vertex| object.positions[vertex as usize]).collect(), triangles))
}

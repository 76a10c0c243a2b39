//! The materials of a GLB file, with only the textures and pictures that they use.

use std::collections::BTreeSet;

use bsurf::Color;
use glam::Vec4;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::Buffer;
use crate::display::MODEL_COLOR;
use crate::look::{Look, Material, Native, Wrap, to_linear};
use crate::write::volume::Coat;

pub(super) struct Materials<'a> {
    look: &'a Look,
    numbers: FxHashMap<(Coat, bool), usize>,
    /// By picture, and whether it is as PNG or JPEG.
    image_numbers: FxHashMap<(usize, bool), Option<usize>>,
    materials: Vec<Value>,
    textures: Vec<Value>,
    samplers: Vec<Value>,
    images: Vec<Value>,
    required: BTreeSet<String>,
}

impl<'a> Materials<'a> {
    pub fn new(look: &'a Look) -> Self {
        let [materials, textures, samplers, images] = Default::default();
        let (numbers, image_numbers, required) = Default::default();
        Self { look, numbers, image_numbers, materials, textures, samplers, images, required }
    }

    pub fn index(&mut self, coat: Coat, has_vertex_colors: bool, buffer: &mut Buffer) -> usize {
        let key = (coat, coat == Coat::Bare && has_vertex_colors);
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }
        let mut material = match key {
            (Coat::Bare, true) => described(&Material::of_color(Color([255; 4]))),
            (Coat::Bare, false) => described(&Material::of_color(MODEL_COLOR)),
            (Coat::Own([red, green, blue, _]), _) => described(&Material::of_color(Color([red, green, blue, 255]))),
            (Coat::Material(index), _) => described(&self.look.materials[index]),
        };
        self.take_textures_out(&mut material, buffer);
        self.numbers.insert(key, self.materials.len());
        self.materials.push(material);
        self.materials.len() - 1
    }

    fn take_textures_out(&mut self, value: &mut Value, buffer: &mut Buffer) {
        let Some(fields) = value.as_object_mut() else { return };
        fields.retain(|key, own| {
            if !key.ends_with("Texture") {
                self.take_textures_out(own, buffer);
                return true;
            }
            self.texture(&own["index"], buffer).map(|index| own["index"] = index.into()).is_some()
        });
    }

    fn texture(&mut self, inlined: &Value, buffer: &mut Buffer) -> Option<usize> {
        let mut texture = Map::new();
        if let Some(image) = self.image(&inlined["source"], true, buffer) {
            texture.insert("source".into(), image.into());
        }
        let mut others = Map::new();
        for (name, own) in inlined["extensions"].as_object().into_iter().flatten() {
            others.extend(
                self.image(&own["source"], false, buffer).map(|image| (name.clone(), json!({"source": image}))),
            );
        }
        if texture.is_empty() {
            self.required.insert(others.keys().next()?.clone());
        }
        if !others.is_empty() {
            texture.insert("extensions".into(), others.into());
        }
        if inlined["sampler"].is_object() {
            texture.insert("sampler".into(), place_in(&mut self.samplers, inlined["sampler"].clone()).into());
        }
        Some(place_in(&mut self.textures, texture.into()))
    }

    fn image(&mut self, source: &Value, is_portable: bool, buffer: &mut Buffer) -> Option<usize> {
        let number = source.as_u64()? as usize;
        let picture = self.look.pictures.get(number)?;
        *self.image_numbers.entry((number, is_portable)).or_insert_with(|| {
            let (bytes, media_type) =
                if is_portable { picture.portable()? } else { (picture.bytes[..].into(), picture.media_type()) };
            self.images.push(json!({"bufferView": buffer.view(bytes.iter().copied(), None), "mimeType": media_type}));
            Some(self.images.len() - 1)
        })
    }

    pub fn add_to(self, root: &mut Value) {
        let mut used = BTreeSet::new();
        self.materials.iter().chain(&self.textures).for_each(|own| find_extensions(own, &mut used));
        let lists = [
            ("materials", self.materials),
            ("textures", self.textures),
            ("samplers", self.samplers),
            ("images", self.images),
            ("extensionsUsed", used.into_iter().map(Value::from).collect()),
            ("extensionsRequired", self.required.into_iter().map(Value::from).collect()),
        ];
        for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            root[name] = list.into();
        }
    }
}

fn place_in(list: &mut Vec<Value>, value: Value) -> usize {
    list.iter().position(|known| *known == value).unwrap_or_else(|| {
        list.push(value);
        list.len() - 1
    })
}

fn find_extensions(value: &Value, found: &mut BTreeSet<String>) {
    found.extend(value["extensions"].as_object().into_iter().flat_map(Map::keys).cloned());
    value.as_object().into_iter().flat_map(Map::values).for_each(|own| find_extensions(own, found));
}

/// In the form of [`Native::Gltf`].
fn described(material: &Material) -> Value {
    if let Native::Gltf(json) = &material.native {
        return json.clone();
    }
    let color = to_linear(material.color.filter(|own| own.is_finite()).unwrap_or(Vec4::ONE));
    let mut shading = json!({"baseColorFactor": color.to_array(), "metallicFactor": 0.0, "roughnessFactor": 0.6});
    if let Some(texture) = material.texture {
        let [across, up] = texture.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Mirror => 33648,
            Wrap::Clamp => 33071,
        });
        shading["baseColorTexture"] =
            json!({"index": {"source": texture.picture, "sampler": {"wrapS": across, "wrapT": up}}});
    }
    let mut json = json!({"doubleSided": true, "pbrMetallicRoughness": shading});
    if let Some(name) = &material.name {
        json["name"] = name.as_str().into();
    }
    if color.w < 1.0 {
        json["alphaMode"] = "BLEND".into();
    }
    json
}

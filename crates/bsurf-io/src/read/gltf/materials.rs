//! glTF's materials, each made whole in itself.

use std::path::Path;

use glam::{Affine2, Vec2, Vec4};
use serde_json::{Value, json};

use super::data::{Data, resolve};
use super::schema::Resource;
use crate::look::{Attribute, Material, Native, Picture, Texture, Wrap, to_srgb};
use crate::model::Details;

pub fn read(data: &Data, folder: &Path, details: &mut Details) {
    let pictures: Vec<_> = data.root.images.iter().map(|image| picture(image, data, folder, details)).collect();
    let textures: Vec<_> = data.root.textures.iter().map(|own| inlined(own, &data.root.samplers, &pictures)).collect();
    for material in &data.root.materials {
        let mut material = if material.is_object() { material.clone() } else { json!({}) };
        if let Some(fields) = material.as_object_mut() {
            fields.retain(|key, own| key != "pbrMetallicRoughness" || own.is_object());
        }
        put_textures(&mut material, &textures, details);
        details.look.materials.push(understood(material));
    }
}

fn picture(image: &Resource, data: &Data, folder: &Path, details: &mut Details) -> Option<usize> {
    let bytes = match image.uri.as_deref().map(|uri| resolve(uri, folder)) {
        Some(Err(path)) => {
            let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
            return crate::read::mtl::add_picture(folder, &name, details);
        }
        Some(Ok(bytes)) => bytes.ok(),
        None => image.buffer_view.and_then(|view| data.view(view).ok()).map(<[u8]>::to_vec),
    };
    let picture = bytes.and_then(Picture::new);
    if picture.is_none() {
        details.skip("a damaged texture");
    }
    Some(details.look.add_picture(picture?))
}

fn look_up<'a, T>(list: &'a [T], index: &Value) -> Option<&'a T> {
    list.get(index.as_f64()? as usize)
}

/// A texture with its sampler in it, and pictures as its sources. `None` if it has no picture.
fn inlined(texture: &Value, samplers: &[Value], pictures: &[Option<usize>]) -> Option<Value> {
    let source = |holder: &Value| *look_up(pictures, &holder["source"])?;
    let others = texture["extensions"].as_object().into_iter().flatten();
    let others: Value = others.filter_map(|(name, own)| Some((name, json!({"source": source(own)?})))).collect();
    let sampler = look_up(samplers, &texture["sampler"]).filter(|sampler| sampler.is_object());
    (source(texture).is_some() || others != json!({}))
        .then(|| json!({"sampler": sampler, "source": source(texture), "extensions": others}))
}

fn put_textures(value: &mut Value, textures: &[Option<Value>], details: &mut Details) {
    let Some(fields) = value.as_object_mut() else { return };
    fields.retain(|key, own| {
        if !key.ends_with("Texture") {
            put_textures(own, textures, details);
            return true;
        }
        if coordinate_set(own) > 1.0 {
            details.skip("textures on a third set of coordinates");
            return false;
        }
        let Some(Some(texture)) = look_up(textures, &own["index"]) else { return false };
        own["index"] = texture.clone();
        true
    });
}

fn understood(material: Value) -> Material {
    let (shading, older) =
        (&material["pbrMetallicRoughness"], &material["extensions"]["KHR_materials_pbrSpecularGlossiness"]);
    let factor =
        numbers(&shading["baseColorFactor"]).or(numbers(&older["diffuseFactor"])).map_or(Vec4::ONE, Vec4::from);
    Material {
        name: material["name"].as_str().map(Into::into),
        color: Some(to_srgb(factor)),
        texture: texture(&shading["baseColorTexture"]).or_else(|| texture(&older["diffuseTexture"])),
        native: Native::Gltf(material),
    }
}

fn numbers<const N: usize>(value: &Value) -> Option<[f32; N]> {
    let numbers: Option<Vec<f32>> = value.as_array()?.iter().map(|own| Some(own.as_f64()? as f32)).collect();
    numbers?.try_into().ok()
}

fn coordinate_set(info: &Value) -> f64 {
    let of_transform = &info["extensions"]["KHR_texture_transform"]["texCoord"];
    of_transform.as_f64().or(info["texCoord"].as_f64()).unwrap_or(0.0)
}

fn texture(info: &Value) -> Option<Texture> {
    let (texture, moved) = (&info["index"], &info["extensions"]["KHR_texture_transform"]);
    let others = texture["extensions"].as_object()?.values().map(|own| &own["source"]);
    let picture = std::iter::once(&texture["source"]).chain(others).find_map(Value::as_u64)?;
    let transform = Affine2::from_scale_angle_translation(
        numbers(&moved["scale"]).map_or(Vec2::ONE, Vec2::from),
        -moved["rotation"].as_f64().unwrap_or(0.0) as f32,
        numbers(&moved["offset"]).map_or(Vec2::ZERO, Vec2::from),
    );
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    Some(Texture {
        picture: picture as usize,
        coordinates: if coordinate_set(info) == 1.0 { Attribute::SecondUv } else { Attribute::Uv },
        transform: flip * transform * flip,
        wrap: ["wrapS", "wrapT"].map(|axis| match texture["sampler"][axis].as_f64() {
            Some(33071.0) => Wrap::Clamp,
            Some(33648.0) => Wrap::Mirror,
            _ => Wrap::Repeat,
        }),
    })
}

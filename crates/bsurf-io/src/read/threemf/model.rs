//! The XML of a 3MF model: objects, the build, and the properties that triangles can have.

use std::collections::{BTreeMap, HashMap};

use bsurf::Color;
use glam::{DAffine3, DVec3, Vec4};

use super::archive::{Archive, Tag, for_each_tag, key};
use crate::Unit;
use crate::error::Parsed;
use crate::look::{Material, Picture, Texture, Wrap, to_floats};
use crate::model::Details;
use crate::project::{LAYERS, Paint, Role};

/// Parts of the namespaces of the extensions that may be required.
const UNDERSTOOD: [&str; 3] = ["/core/", "/production/", "/material/"];

/// A resource's part and id.
pub type Key = (String, String);

#[derive(Clone)]
pub struct Reference {
    pub key: Key,
    pub transform: DAffine3,
    pub is_skipped: bool,
}

/// The id of a group, and an index into it for each corner.
#[derive(Clone, Copy)]
pub struct Property {
    pub group: u32,
    pub indices: [u32; 3],
}

pub enum Group {
    /// The first of a run of materials, and their number.
    Materials(usize, usize),
    Colors(Vec<Color>),
    /// A material, and coordinates in its texture.
    Places(Option<usize>, Vec<Vec4>),
}

#[derive(Default)]
pub struct Object {
    pub name: String,
    pub role: Role,
    /// Its place among the objects of its part.
    pub order: usize,
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub components: Vec<Reference>,
    usual: Option<Property>,
    /// For the first few triangles.
    properties: Vec<Option<Property>>,
    /// By triangle and layer.
    pub paint: BTreeMap<(usize, usize), Paint>,
}

impl Object {
    pub fn property(&self, triangle: usize) -> Option<Property> {
        self.properties.get(triangle).copied().flatten().or(self.usual)
    }

    pub fn has_properties(&self) -> bool {
        self.usual.is_some() || !self.properties.is_empty()
    }

    fn add_triangle(&mut self, tag: &Tag, details: &mut Details) -> Parsed<()> {
        let index = self.triangles.len();
        self.triangles.push([tag.number("v1")?, tag.number("v2")?, tag.number("v3")?]);
        if tag.attributes().nth(3).is_none() {
            return Ok(());
        }
        if let (Some(group), Some(first)) = (tag.index("pid").or(self.usual.map(|own| own.group)), tag.index("p1")) {
            let indices = [first, tag.index("p2").unwrap_or(first), tag.index("p3").unwrap_or(first)];
            self.properties.resize(index, None);
            self.properties.push(Some(Property { group, indices }));
        }
        for (name, code) in tag.attributes().filter(|(_, code)| !code.is_empty()) {
            match LAYERS.iter().position(|names| names.contains(&name)).map(|layer| (layer, Paint::parse(&code))) {
                Some((layer, Some(paint))) => _ = self.paint.insert((index, layer), paint),
                Some((_, None)) => details.skip("some damaged paint"),
                None => {}
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Package {
    pub objects: HashMap<Key, Object>,
    /// By part and id.
    pub groups: HashMap<String, HashMap<u32, Group>>,
    pub build: Vec<Reference>,
}

impl Package {
    /// Only the root part has a say in the build, the unit and the metadata.
    pub fn parse(&mut self, archive: &mut Archive, part: &str, details: &mut Details) -> Parsed<()> {
        let is_root = self.groups.is_empty();
        let mut objects: Vec<(Key, Object)> = Vec::new();
        let mut resources = Resources::default();
        for_each_tag(&archive.text(part)?, |name, tag| {
            match (name, objects.last_mut()) {
                ("vertex", Some((_, object))) => {
                    object.positions.push(DVec3::new(tag.number("x")?, tag.number("y")?, tag.number("z")?))
                }
                ("triangle", Some((_, object))) => object.add_triangle(tag, details)?,
                ("component", Some((_, object))) => object.components.push(reference(tag, part)?),
                ("object", _) => {
                    objects.push(((part.into(), tag.string("id")), Object { order: objects.len(), ..object(tag) }))
                }
                ("item", _) if is_root => self.build.push(reference(tag, part)?),
                ("model", _) => {
                    check_extensions(tag)?;
                    for (name, namespace) in tag.attributes().filter(|_| is_root) {
                        let prefix = name.strip_prefix("xmlns:");
                        details.project.namespaces.extend(prefix.map(|own| (own.into(), namespace.into())));
                    }
                    let unit = tag.get("unit").map_or(Ok(Unit::Millimetre), |own| own.parse());
                    details.unit = details.unit.or(Some(unit.map_err(|cause| cause.to_string())?));
                }
                ("metadata", _) if is_root && tag.depth == 1 => {
                    details.project.metadata.push((tag.string("name"), tag.text()))
                }
                ("beamlattice", _) => details.skip("beam lattices"),
                ("compositematerials" | "multiproperties", _) => details.skip("mixed materials"),
                _ => resources.add(name, tag, archive, details),
            }
            Ok(())
        })?;
        self.objects.extend(objects);
        self.groups.insert(part.into(), resources.groups.into_iter().collect());
        Ok(())
    }
}

fn check_extensions(model: &Tag) -> Parsed<()> {
    for prefix in model.string("requiredextensions").split_whitespace() {
        let declared = model.attributes().find(|(name, _)| name.strip_prefix("xmlns:") == Some(prefix));
        let namespace = declared.map_or(prefix.into(), |(_, namespace)| namespace);
        if !UNDERSTOOD.iter().any(|part| namespace.contains(part)) {
            return Err(format!(
                "it requires the extension {namespace:?}, which is not supported; export a plain mesh"
            ));
        }
    }
    Ok(())
}

fn object(tag: &Tag) -> Object {
    let role = match tag.get("type").as_deref() {
        Some("support" | "solidsupport") => Role::Support,
        Some("other") => Role::Other,
        _ => Role::Part,
    };
    let usual = tag.index("pid").map(|group| Property { group, indices: [tag.index("pindex").unwrap_or(0); 3] });
    Object { name: tag.string("name"), role, usual, ..Object::default() }
}

fn reference(tag: &Tag, part: &str) -> Parsed<Reference> {
    let part = tag.get("path").map_or_else(|| part.into(), |path| key(&path));
    let transform = match tag.get("transform") {
        None => DAffine3::IDENTITY,
        Some(text) => match text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>() {
            Ok(numbers) if numbers.len() == 12 => DAffine3::from_cols_slice(&numbers),
            _ => return Err(format!("the transform \"{text}\" is not twelve numbers")),
        },
    };
    Ok(Reference { key: (part, tag.string("objectid")), transform, is_skipped: tag.index("printable") == Some(0) })
}

#[derive(Default)]
struct Resources {
    groups: Vec<(u32, Group)>,
    /// The material of each texture.
    textures: HashMap<u32, usize>,
}

impl Resources {
    fn add(&mut self, name: &str, tag: &Tag, archive: &mut Archive, details: &mut Details) {
        let id = tag.index("id").unwrap_or(0);
        let color = |name: &str| tag.string(name).trim().parse().unwrap_or(crate::display::MODEL_COLOR);
        let materials = &mut details.look.materials;
        match (name, self.groups.last_mut()) {
            ("basematerials", _) => self.groups.push((id, Group::Materials(materials.len(), 0))),
            ("colorgroup", _) => self.groups.push((id, Group::Colors(Vec::new()))),
            ("texture2dgroup", _) => {
                let material = tag.index("texid").and_then(|own| self.textures.get(&own)).copied();
                self.groups.push((id, Group::Places(material, Vec::new())));
            }
            ("base", Some((_, Group::Materials(_, count)))) => {
                *count += 1;
                let color = Some(to_floats(color("displaycolor")));
                materials.push(Material { name: Some(tag.string("name")), color, ..Material::default() });
            }
            ("color", Some((_, Group::Colors(colors)))) => colors.push(color("color")),
            ("tex2coord", Some((_, Group::Places(_, places)))) => {
                let [u, v] = ["u", "v"].map(|name| tag.number(name).unwrap_or(f32::NAN));
                places.push(Vec4::new(u, v, 0.0, 0.0));
            }
            ("texture2d", _) => self.add_texture(id, tag, archive, details),
            _ => {}
        }
    }

    fn add_texture(&mut self, id: u32, tag: &Tag, archive: &mut Archive, details: &mut Details) {
        let path = tag.string("path");
        let Some(picture) = archive.bytes(&path).ok().and_then(Picture::new) else {
            return details.skip(format!("the texture {path:?}, which is missing or no picture"));
        };
        let wrap = ["tilestyleu", "tilestylev"].map(|axis| match tag.get(axis).as_deref() {
            Some("mirror") => Wrap::Mirror,
            Some("clamp" | "none") => Wrap::Clamp,
            _ => Wrap::Repeat,
        });
        let texture = Some(Texture { wrap, ..Texture::new(details.look.add_picture(picture)) });
        self.textures.insert(id, details.look.materials.len());
        details.look.materials.push(Material { texture, ..Material::default() });
    }
}

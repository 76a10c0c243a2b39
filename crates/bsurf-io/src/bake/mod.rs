//! Painting a drawing into a model's textures.

mod layer;

use std::io::Write;
use std::path::Path;

use bsurf::stored::checkpoint;
use bsurf::stored::stage;
use bsurf::{Code, Color, Error::InvalidArgument, Sources, Traced, TriangleMesh, Warning};
use glam::{Vec2, Vec4};
use image::RgbaImage;

use crate::display::{MODEL_COLOR, coat_colors};
use crate::export::encloses_nothing;
use crate::look::{Look, Material, Picture, Texture, to_floats, to_linear, to_srgb};
use crate::write::{Arrangement, Paint, Part, write_parts};
use crate::{Error, Model, Printing, Result, Written, file};
use layer::Layer;

/// The extensions that a drawing can be baked to: the texture alone, or the model with it.
pub const BAKE_EXTENSIONS: &[&str] = &["png", "glb", "obj", "3mf", "ply"];

const MAX_SIDE: u32 = 16384;
/// The longer side of a new texture, and of one that is too small to draw on.
const USUAL_SIDE: u32 = 2048;
const LEAST_SIDE: u32 = 512;

/// How to bake.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Baking {
    /// Write the drawing alone, as a transparent PNG layer to go over the texture.
    pub layer: bool,
    /// The texture's width and height. By default its own.
    pub pixels: Option<[u32; 2]>,
}

/// The materials that show one picture in one colour, and so are baked together.
struct Atlas {
    materials: Vec<Option<usize>>,
    texture: Option<Texture>,
    color: Vec4,
    /// Each triangle's places in the picture, and its paint, with the opacity multiplied in.
    triangles: Vec<([Vec2; 3], Vec4)>,
}

/// Paints a drawing into the textures that it lies on, or into new ones.
///
/// A PNG file gets the texture, and several go to numbered files. A mesh file gets the whole model.
pub fn bake(path: impl AsRef<Path>, model: &Model, traced: &Traced, options: Baking) -> Result<Written> {
    let path = path.as_ref();
    let is_picture = file::extension(path) == "png";
    if !BAKE_EXTENSIONS.contains(&&*file::extension(path)) || (options.layer && !is_picture) {
        return Err(Error::content(
            path,
            format!("a layer is png, and a baked drawing one of: {}", BAKE_EXTENSIONS.join(", ")),
        ));
    }
    stage("Baking");
    let mut warnings = Vec::new();
    let baked = textures(model, traced, options, &mut warnings).map_err(|cause| Error::content(path, cause))?;
    let mut written = if is_picture { write_pictures(path, model, baked)? } else { write_model(path, model, baked)? };
    written.warn(warnings);
    Ok(written)
}

fn textures(
    model: &Model,
    traced: &Traced,
    options: Baking,
    warnings: &mut Vec<Warning>,
) -> bsurf::Result<Vec<(Atlas, Picture)>> {
    if options.pixels.is_some_and(|sides| !sides.iter().all(|side| (1..=MAX_SIDE).contains(side))) {
        return Err(InvalidArgument(format!("a texture's sides must be from 1 to {MAX_SIDE} pixels")));
    }
    let look = &model.details.look;
    let mut baked = Vec::new();
    for atlas in atlases(model, traced, warnings)? {
        let picture = atlas.texture.map(|texture| &look.pictures[texture.picture]);
        let old = picture.map(|own| own.texels()).transpose();
        let old = old.map_err(|cause| InvalidArgument(format!("the texture cannot be read: {cause}")))?;
        let size = options.pixels.unwrap_or_else(|| usual_size(old));
        bsurf::stored::check_memory(size[0] as usize * size[1] as usize, 32).map_err(InvalidArgument)?;
        let wrap = atlas.texture.unwrap_or(Texture::new(0)).wrap;
        let layer = Layer::new(size, wrap, &atlas.triangles)?;
        if layer.is_shared {
            let message = "the model uses the texture under the drawing in other places too, so it shows there as well";
            warnings.push(Warning::new(Code::Texture, message));
        }
        let texels = RgbaImage::from_fn(size[0], size[1], |x, y| {
            checkpoint();
            let place = Vec2::new((x as f32 + 0.5) / size[0] as f32, 1.0 - (y as f32 + 0.5) / size[1] as f32);
            let under = || tinted(picture.map_or(Vec4::ONE, |own| own.sample(place, wrap)), atlas.color);
            image::Rgba(crate::look::to_color(over(layer.at(x, y), if options.layer { Vec4::ZERO } else { under() })).0)
        });
        baked.push((atlas, Picture::of_texels(texels)));
    }
    Ok(baked)
}

fn usual_size(old: Option<&RgbaImage>) -> [u32; 2] {
    let sides = old.map_or([1, 1], |own| [own.width(), own.height()]);
    let longer = sides[0].max(sides[1]);
    sides.map(|side| if longer < LEAST_SIDE { side * (USUAL_SIDE / longer) } else { side })
}

fn tinted(texel: Vec4, color: Vec4) -> Vec4 {
    if color.min_element() > 0.999 { texel } else { to_srgb(to_linear(texel) * to_linear(color.with_w(1.0))) }
}

/// Paint, with its opacity multiplied in, over a plain colour.
fn over(paint: Vec4, under: Vec4) -> Vec4 {
    let sum = paint + (under.truncate() * under.w).extend(under.w) * (1.0 - paint.w);
    if sum.w > 0.0 { (sum.truncate() / sum.w).extend(sum.w) } else { under }
}

/// Those that the drawing lies on.
fn atlases(model: &Model, traced: &Traced, warnings: &mut Vec<Warning>) -> bsurf::Result<Vec<Atlas>> {
    let (surface, look) = (model.surface(), &model.details.look);
    let regions = traced.fills_and_strokes(surface)?;
    warnings.extend(regions.unfillable().iter().filter_map(|outline| encloses_nothing(traced, outline / 2)));
    let colors = coat_colors(traced.drawing());
    let coat = |under: Vec4, color: Color| {
        let own = to_floats(color);
        (own.truncate() * own.w).extend(own.w) + under * (1.0 - own.w)
    };
    let sources = Sources::of_regions(surface, &regions);
    let mut atlases = Vec::new();
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut is_off_texture = false;
    for index in 0..regions.mesh().triangles.len() {
        let Some((face, weights)) = sources.face(index).zip(sources.weights(surface, regions.mesh(), index)) else {
            continue;
        };
        let paint = regions.covering(index).iter().filter_map(|&outline| colors[outline]).fold(Vec4::ZERO, coat);
        let Some([a, b, c]) = look.texture_places(face) else {
            is_off_texture |= paint.w > 0.0;
            continue;
        };
        let material = look.material_of.at(face);
        let number = *numbers.entry(material).or_insert_with(|| join(&mut atlases, look, material));
        let places = weights.map(|own| own.as_vec3()).map(|own| a * own.x + b * own.y + c * own.z);
        atlases[number].triangles.push((places, paint));
    }
    atlases.retain(|atlas| atlas.triangles.iter().any(|(_, paint)| paint.w > 0.0));
    match (atlases.is_empty(), is_off_texture) {
        (true, true) => return Err(InvalidArgument("the mesh has no texture coordinates under the drawing".into())),
        (true, false) => return Err(InvalidArgument("the drawing paints nothing".into())),
        (false, true) => {
            let message = "a part of the drawing is on faces with no texture coordinates, and was left out";
            warnings.push(Warning::new(Code::Texture, message));
        }
        (false, false) => {}
    }
    Ok(atlases)
}

/// Returns the atlas that a material goes to.
fn join(atlases: &mut Vec<Atlas>, look: &Look, number: Option<usize>) -> usize {
    let material = number.map(|number| &look.materials[number]);
    let texture = material.and_then(|own| own.texture);
    let is_bare = texture.is_none() && !look.has(crate::look::Attribute::Color);
    let color = material.and_then(|own| own.color).unwrap_or(if is_bare { to_floats(MODEL_COLOR) } else { Vec4::ONE });
    let key = |texture: Option<Texture>| texture.map(|own| (own.picture, own.wrap));
    let known =
        atlases.iter().position(|own| texture.is_some() && key(own.texture) == key(texture) && own.color == color);
    let index = known.unwrap_or_else(|| {
        atlases.push(Atlas { materials: Vec::new(), texture, color, triangles: Vec::new() });
        atlases.len() - 1
    });
    atlases[index].materials.push(number);
    index
}

fn write_pictures(path: &Path, model: &Model, baked: Vec<(Atlas, Picture)>) -> Result<Written> {
    let name = |number: usize| if baked.len() == 1 { path.into() } else { file::numbered(path, number) };
    let files: Vec<_> = (1..=baked.len()).map(name).collect();
    files.iter().try_for_each(|own| model.spare_source(own).and_then(|()| file::check_writable(own)))?;
    for (file, (_, picture)) in files.iter().zip(&baked) {
        file::write(file, |out| out.write_all(&picture.bytes))?;
    }
    Ok(Written { files, ..Written::default() })
}

fn write_model(path: &Path, model: &Model, baked: Vec<(Atlas, Picture)>) -> Result<Written> {
    let surface = model.surface();
    let mut look = model.details.look.clone();
    for (atlas, picture) in baked {
        let picture = look.add_picture(picture);
        for number in atlas.materials {
            let number = number.unwrap_or_else(|| {
                look.materials.push(Material::default());
                look.material_of.fill_gaps(look.materials.len() - 1);
                look.materials.len() - 1
            });
            let material = &mut look.materials[number];
            *material = material.repainted(Texture { picture, ..material.texture.unwrap_or(Texture::new(picture)) });
        }
    }
    let mesh = TriangleMesh { positions: surface.vertices().collect(), triangles: surface.triangles().collect() };
    let part = Part {
        name: "mesh".into(),
        mesh: &mesh,
        paint: Paint::None,
        sources: Some(&Sources::of_surface(surface)),
        piece: 0,
    };
    write_parts(path, &model.with_look(look), &[part], Arrangement::Model, Printing::default())
}

//! What a model has that its output does not.

use bsurf::{Code, Warning};

use super::Arrangement;
use super::format::Format;
use crate::Model;
use crate::look::{Attribute, Material, Native, Wrap};
use crate::project::{Attachment, Role};

/// One warning for all of it. `found` has what the format's writer found.
pub(super) fn warning(model: &Model, format: Format, arrangement: Arrangement, found: Vec<&str>) -> Option<Warning> {
    let mut lost = found;
    let (look, project) = (&model.details.look, &model.details.project);
    let lacks = |attribute| look.has(attribute) && !format.holds(attribute, model);
    let materials = || look.materials.iter().filter(|own| !format.is_home_of(own));
    let has_texture = look.materials.iter().any(|own| own.texture.is_some());
    let is_3mf = format == Format::ThreeMf;
    let is_unusable = |own: &Material| {
        let picture = own.texture.map(|texture| &look.pictures[texture.picture]);
        picture.is_some_and(|picture| format == Format::Stl || picture.portable().is_none())
    };
    let is_richer = |own: &Material| {
        let is_tinted = own.color.is_some_and(|color| color.min_element() < 0.99);
        let is_mirrored = own.texture.is_some_and(|texture| texture.wrap.contains(&Wrap::Mirror));
        own.map_count() > usize::from(own.texture.is_some())
            || (own.texture.is_some() && is_tinted && format != Format::Glb)
            || (is_mirrored && matches!(format, Format::Obj | Format::Ply))
    };
    let has_materials = materials().any(|own| !matches!(own.native, Native::Filament));
    let kinds = [
        ("separate objects", !format.has_objects() && model.objects().len() > 1 && arrangement == Arrangement::Model),
        ("texture coordinates", lacks(Attribute::Uv) || (is_3mf && look.has(Attribute::Uv) && !has_texture)),
        ("second texture coordinates", lacks(Attribute::SecondUv)),
        ("normals", lacks(Attribute::Normal)),
        ("vertex colours", lacks(Attribute::Color) || (is_3mf && look.has(Attribute::Color) && has_texture)),
        ("materials", format == Format::Stl && has_materials),
        ("textures", materials().any(is_unusable)),
        ("materials' further maps and settings", format != Format::Stl && materials().any(is_richer)),
        ("modifiers", !is_3mf && project.asides.iter().any(|own| own.member.role != Role::Negative)),
        ("slicer paint", !is_3mf && !project.paint.is_empty()),
        ("slicer settings", !is_3mf && project.attachments.iter().any(Attachment::is_setting)),
    ];
    lost.extend(kinds.into_iter().filter(|&(_, is_lost)| is_lost).map(|(kind, _)| kind));
    lost.extend(model.unread().iter().map(String::as_str));
    let message = format!("the {} file lacks these of the model's: {}", format.name(), lost.join("; "));
    (!lost.is_empty()).then(|| Warning::new(Code::NotKept, message))
}

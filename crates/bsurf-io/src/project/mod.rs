//! What a 3MF file holds beside the surface: its build, and a slicer's modifiers, settings and paint.

mod paint;
mod shapes;

use std::collections::BTreeSet;
use std::sync::Arc;

use bsurf::{Color, Error::InvalidArgument, TriangleMesh};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

pub use paint::Brush;
pub(crate) use paint::{FILAMENT_LAYER, LAYERS, Paint};
pub use shapes::paint_as_shapes;

/// The slicers that a 3MF file's parts and paint are written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slicer {
    /// PrusaSlicer. The others see parts as one mesh.
    #[default]
    Prusa,
    /// Bambu Studio and OrcaSlicer. PrusaSlicer sees parts as separate objects, and sees the paint too.
    Bambu,
}

impl std::str::FromStr for Slicer {
    type Err = bsurf::Error;

    fn from_str(name: &str) -> bsurf::Result<Self> {
        match name {
            "prusa" => Ok(Self::Prusa),
            "bambu" | "orca" => Ok(Self::Bambu),
            _ => Err(InvalidArgument(format!("the slicer must be prusa, bambu or orca, not {name:?}"))),
        }
    }
}

impl Slicer {
    /// The file that names its parts.
    pub(crate) fn config(self) -> &'static str {
        ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"][self as usize]
    }
}

/// Keys with their values.
pub(crate) type Settings = Vec<(String, String)>;

fn setting<'a>(settings: &'a Settings, key: &str) -> Option<&'a str> {
    settings.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Part,
    Negative,
    Modifier,
    Blocker,
    Enforcer,
    /// Of 3MF's own types.
    Support,
    Other,
}

impl Role {
    /// As each slicer names them.
    const NAMES: [(Self, [&'static str; 2]); 5] = [
        (Self::Part, ["ModelPart", "normal_part"]),
        (Self::Negative, ["NegativeVolume", "negative_part"]),
        (Self::Modifier, ["ParameterModifier", "modifier_part"]),
        (Self::Blocker, ["SupportBlocker", "support_blocker"]),
        (Self::Enforcer, ["SupportEnforcer", "support_enforcer"]),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find(|(_, names)| names.contains(&name)).map(|(role, _)| role)
    }

    /// A slicer prints every object whatever its type, so to them the other types are modifiers with no settings.
    pub fn name(self, slicer: Slicer) -> &'static str {
        Self::NAMES.get(self as usize).unwrap_or(&Self::NAMES[Self::Modifier as usize]).1[slicer as usize]
    }
}

/// One thing on the build plate.
#[derive(Clone, Debug, Default)]
pub(crate) struct Item {
    pub name: String,
    pub settings: Settings,
    pub is_skipped: bool,
    /// That of its object, from 1, as a slicer's side files count. Copies share it.
    pub number: usize,
    /// From its object's coordinates to the model's. It can be inverted.
    pub place: DAffine3,
    pub listing: Listing,
    pub frame: Frame,
}

/// What Bambu Studio says of one copy of an object.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// An index into the project's plates.
    pub plate: Option<usize>,
    pub on_plate: Settings,
    /// Its place in the assembly view.
    pub in_assembly: Settings,
}

/// What a slicer's side files measure an object from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    /// In the object's coordinates, for points such as drain holes.
    pub origin: DVec3,
    /// Of its parts on the bed, for what goes by height.
    pub bottom: f64,
    pub height: f64,
}

/// One mesh of an object, with the matrix into the object's coordinates.
pub(crate) type Posed<'a> = (Role, &'a [DVec3], DAffine3);

impl Frame {
    /// Loading moves the origin of an object with one volume to the centre of its box.
    pub fn new(place: DAffine3, volumes: &[Posed]) -> Self {
        let origin = match volumes {
            [only] => Some(bounds_of([only], DAffine3::IDENTITY)).map(|[low, high]| low.midpoint(high)),
            _ => None,
        };
        let [low, high] = bounds_of(volumes.iter().filter(|own| own.0 == Role::Part), place);
        Self { origin: origin.unwrap_or_default(), bottom: low.z, height: high.z - low.z }
    }
}

pub(crate) fn bounds_of<'a>(volumes: impl IntoIterator<Item = &'a Posed<'a>>, place: DAffine3) -> [DVec3; 2] {
    crate::display::bounds(volumes.into_iter().flat_map(|&(_, positions, pose)| {
        let transform = place * pose;
        positions.iter().map(move |&position| transform.transform_point3(position))
    }))
}

/// A mesh's place in an item.
#[derive(Clone, Debug, Default)]
pub(crate) struct Member {
    pub item: usize,
    /// Its index among its item's. Later members overrule earlier ones.
    pub rank: usize,
    pub role: Role,
    pub settings: Settings,
    /// From its own coordinates to its object's.
    pub pose: DAffine3,
    pub recipe: Recipe,
    /// Where nothing else of the file is needed to write it again.
    pub original: Option<Arc<Original>>,
}

/// How a slicer can make a mesh again, which holds only while the mesh is unchanged.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    /// They lead back to the file that it came from.
    pub settings: Settings,
    /// XML, such as that of editable text.
    pub elements: String,
    pub is_editable: bool,
}

/// A mesh just as its file has it.
#[derive(Debug, Default)]
pub(crate) struct Original {
    pub mesh: TriangleMesh,
    /// By triangle and layer.
    pub paint: FxHashMap<(usize, usize), Paint>,
}

/// A mesh that is no part of the surface.
#[derive(Clone, Debug)]
pub(crate) struct Aside {
    pub name: String,
    pub member: Member,
    pub original: Arc<Original>,
}

/// A file of the archive that is not its model.
#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    pub name: String,
    pub bytes: Arc<[u8]>,
    pub content_type: Option<String>,
    /// What it is to the package, such as its thumbnail.
    pub relations: Vec<String>,
}

impl Attachment {
    /// Whether it means something only to the slicer that wrote it.
    pub fn is_setting(&self) -> bool {
        let name = self.name.to_lowercase();
        name.starts_with("metadata/") && ![".png", ".jpg", ".jpeg"].iter().any(|ending| name.ends_with(ending))
    }

    pub fn lists_filaments(&self) -> bool {
        ["metadata/slic3r_pe.config", "metadata/project_settings.config"].contains(&&*self.name.to_lowercase())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Project {
    pub slicer: Option<Slicer>,
    pub metadata: Settings,
    /// Those that the model declares, by their prefixes.
    pub namespaces: Settings,
    pub items: Vec<Item>,
    pub asides: Vec<Aside>,
    pub plates: Vec<Settings>,
    pub attachments: Vec<Attachment>,
    /// Whether it has G-code, which is out of date once the model changes.
    pub is_sliced: bool,
    /// The colour of each filament, if the project says.
    pub filaments: Vec<Color>,
    /// The filaments of its volumes, and those of its paint.
    pub base_filaments: BTreeSet<usize>,
    pub painted_filaments: BTreeSet<usize>,
    /// By triangle and layer.
    pub paint: FxHashMap<(u32, usize), Paint>,
}

impl Project {
    /// From a member's own coordinates to the model's.
    pub fn placing(&self, member: &Member) -> DAffine3 {
        self.items.get(member.item).map_or(member.pose, |item| item.place * member.pose)
    }

    /// About the model's origin.
    pub fn scale(&mut self, factor: f64) {
        for item in &mut self.items {
            item.place = DAffine3::from_scale(DVec3::splat(factor)) * item.place;
            item.frame.bottom *= factor;
        }
    }

    pub fn uses(&self, filament: usize) -> bool {
        self.base_filaments.contains(&filament) || self.painted_filaments.contains(&filament)
    }

    /// The highest filament that anything uses.
    pub fn last_filament(&self) -> usize {
        self.base_filaments.iter().chain(&self.painted_filaments).copied().fold(1, usize::max)
    }

    /// The filament of its unpainted faces.
    pub fn filament_of(&self, member: &Member) -> usize {
        let settings = [Some(&member.settings), self.items.get(member.item).map(|item| &item.settings)];
        let mut stated = settings.into_iter().filter_map(|own| setting(own?, "extruder")?.parse().ok());
        stated.find(|own| (1..256).contains(own)).unwrap_or(1)
    }

    /// Filaments count from 1.
    pub fn color_of(&self, filament: usize) -> Option<Color> {
        use crate::display::PALETTE;
        let stated = self.filaments.get(filament.checked_sub(1)?).copied();
        stated.or_else(|| Some(PALETTE[filament.checked_sub(2)? % PALETTE.len()]))
    }
}

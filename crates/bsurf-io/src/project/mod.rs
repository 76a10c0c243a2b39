//! What a 3MF file holds beside the surface: its build, and a slicer's modifiers, settings and paint.

mod paint;

use bsurf::{Color, Error::InvalidArgument, TriangleMesh};
use rustc_hash::FxHashMap;

pub(crate) use paint::{FILAMENT_LAYER, LAYERS, Paint};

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
    /// An index into the project's plates.
    pub plate: Option<usize>,
}

/// A mesh's place in an item.
#[derive(Clone, Debug, Default)]
pub(crate) struct Member {
    pub item: usize,
    /// Later members overrule earlier ones.
    pub rank: usize,
    pub role: Role,
    pub settings: Settings,
}

/// A mesh that is no part of the surface.
#[derive(Clone, Debug)]
pub(crate) struct Aside {
    pub name: String,
    pub member: Member,
    pub mesh: TriangleMesh,
}

/// A slicer's file, which is passed on as it is.
#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Whether it names objects by their places in the build.
    pub counts_objects: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Project {
    pub slicer: Option<Slicer>,
    pub metadata: Settings,
    pub items: Vec<Item>,
    pub asides: Vec<Aside>,
    pub plates: Vec<Settings>,
    pub attachments: Vec<Attachment>,
    /// The colour of each filament, if the project says.
    pub filaments: Vec<Color>,
    /// The highest filament that anything uses.
    pub last_filament: usize,
    /// By triangle and layer.
    pub paint: FxHashMap<(u32, usize), Paint>,
}

impl Project {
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

//! What a file is asked for.

use std::path::{Path, PathBuf};

use bsurf_io::{BAKE_EXTENSIONS, MESH_EXTENSIONS, MESH_OUTPUT_EXTENSIONS, PATTERN_EXTENSIONS};

use crate::platform::Request;
use crate::product::Product;

pub const ART_EXTENSIONS: &[&str] = &["svg", "svgz"];
pub const FONT_EXTENSIONS: &[&str] = &["ttf", "otf", "ttc"];

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Import,
    Font,
    /// The mesh of a drawing that could not find it.
    Locate,
    Save {
        with_mesh: bool,
    },
    Export(&'static str),
    Flatten,
    Bake {
        is_layer: bool,
    },
    Make(Product),
}

impl Purpose {
    /// `own` is the file of the drawing or its mesh. `has_parts` says whether embossing gives several solids.
    pub fn request(self, own: Option<&Path>, has_parts: bool) -> Request {
        let stem = own.and_then(Path::file_stem).map_or("drawing".into(), |stem| stem.to_string_lossy());
        let (title, extensions, ending): (_, Vec<&str>, Option<String>) = match self {
            Self::Open => ("Open a model or a drawing", [MESH_EXTENSIONS, &["bsurf"]].concat(), None),
            Self::Import => ("Import SVG", ART_EXTENSIONS.into(), None),
            Self::Font => ("Open a font", FONT_EXTENSIONS.into(), None),
            Self::Locate => ("Locate the mesh", MESH_EXTENSIONS.into(), None),
            Self::Save { .. } => ("Save the drawing", vec!["bsurf"], Some(".bsurf".into())),
            Self::Export(extension) => ("Export", vec![extension], Some(format!("-curves.{extension}"))),
            Self::Flatten => ("Save the flat pattern", PATTERN_EXTENSIONS.into(), Some("-flat.svg".into())),
            Self::Bake { is_layer: true } => ("Save the layer", vec!["png"], Some("-layer.png".into())),
            Self::Bake { is_layer: false } => ("Save the model", BAKE_EXTENSIONS.into(), Some("-baked.glb".into())),
            Self::Make(Product::Cut) => ("Save the pieces", MESH_OUTPUT_EXTENSIONS.into(), Some("-cut.stl".into())),
            Self::Make(Product::Emboss) => {
                let ending = if has_parts { "-parts.3mf" } else { "-embossed.stl" };
                ("Save the part", MESH_OUTPUT_EXTENSIONS.into(), Some(ending.into()))
            }
        };
        Request {
            title,
            extensions,
            name: ending.map(|ending| format!("{stem}{ending}")),
            near: own.map(PathBuf::from),
        }
    }
}

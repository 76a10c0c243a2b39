//! What a file is asked for.

use std::path::{Path, PathBuf};

use bsurf_io::{BAKE_EXTENSIONS, MESH_EXTENSIONS, MESH_OUTPUT_EXTENSIONS, PATTERN_EXTENSIONS, TABLE_EXTENSIONS};

use crate::jobs::Output;
use crate::platform::{Request, has_extension};

pub const ART_EXTENSIONS: &[&str] = &["svg", "svgz", "png", "jpg", "jpeg", "webp"];
pub const FONT_EXTENSIONS: &[&str] = &["ttf", "otf", "ttc", "woff", "woff2"];

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Logo,
    Font,
    Table,
    /// The mesh of a drawing that could not find it.
    Locate,
    Save {
        with_mesh: bool,
    },
    /// With the extension that is offered.
    Write(Output, &'static str),
}

impl Purpose {
    /// Its dialog's title, the extensions that suit it, and what the name that is offered ends in.
    fn facts(self) -> (&'static str, Vec<&'static str>, Option<(&'static str, &'static str)>) {
        match self {
            Self::Open => ("Open a model or a drawing", [MESH_EXTENSIONS, &["bsurf"]].concat(), None),
            Self::Logo => ("Add a logo", ART_EXTENSIONS.into(), None),
            Self::Font => ("Open a font", FONT_EXTENSIONS.into(), None),
            Self::Table => ("Open a table", TABLE_EXTENSIONS.into(), None),
            Self::Locate => ("Locate the model", MESH_EXTENSIONS.into(), None),
            Self::Save { .. } => ("Save the drawing", vec!["bsurf"], Some(("", "bsurf"))),
            Self::Write(output, extension) => {
                let (title, extensions, ending): (_, &[&str], _) = match output {
                    Output::Part => ("Save the part", MESH_OUTPUT_EXTENSIONS, "-part"),
                    Output::Rows => ("Save a part for each row", MESH_OUTPUT_EXTENSIONS, ""),
                    Output::OpenPieces => ("Save the open pieces", MESH_OUTPUT_EXTENSIONS, "-pieces"),
                    Output::Picture => ("Save a picture", &[extension], ""),
                    Output::Curves => ("Save the curves", &[extension], "-curves"),
                    Output::Paint(_) => ("Save the painted model", &[extension], "-painted"),
                    Output::FlatPattern(_) => ("Save the flat pattern", PATTERN_EXTENSIONS, "-flat"),
                    Output::Baked { is_layer: true } => ("Save the layer", &[extension], "-layer"),
                    Output::Baked { is_layer: false } => ("Save the model", BAKE_EXTENSIONS, "-baked"),
                };
                (title, extensions.into(), Some((ending, extension)))
            }
        }
    }

    /// `own` is the file of the drawing or its mesh. The dialog starts beside that if it `is_near`.
    pub fn request(self, own: Option<&Path>, is_near: bool) -> Request {
        let stem = own.and_then(Path::file_stem).map_or("drawing".into(), |stem| stem.to_string_lossy());
        let (title, extensions, ending) = self.facts();
        let name = ending.map(|(ending, extension)| format!("{stem}{ending}.{extension}"));
        Request { title, extensions, name, near: own.filter(|_| is_near).map(PathBuf::from) }
    }

    /// A name to write to, with the extension that was offered if it has none that suits.
    pub fn completed(self, mut path: PathBuf) -> PathBuf {
        if let (_, extensions, Some((_, extension))) = self.facts()
            && !has_extension(&path, &extensions)
        {
            path.as_mut_os_string().push(format!(".{extension}"));
        }
        path
    }
}

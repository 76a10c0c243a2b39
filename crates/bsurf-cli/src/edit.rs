//! `bsurf edit`

use std::path::PathBuf;

const WITHOUT_A_WINDOW: &str =
    "`bsurf wrap`, `trace`, `view`, `export` and `make` need no window, and can write pictures";

/// Draw on a mesh in a window
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf edit samples/vase.stl")]
pub struct Edit {
    /// A mesh or a .bsurf drawing [default: a sample]
    file: Option<PathBuf>,
}

impl Edit {
    #[cfg(feature = "editor")]
    pub fn run(self) -> anyhow::Result<()> {
        bsurf_editor::run(self.file).map_err(|cause| anyhow::anyhow!("{cause}\n{WITHOUT_A_WINDOW}"))
    }

    #[cfg(not(feature = "editor"))]
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::bail!("this bsurf was built without the editor\n{WITHOUT_A_WINDOW}")
    }
}

//! `bsurf info`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::flags::ModelFlags;
use crate::report::Report;

/// Say what a mesh is like, and what had to be repaired
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bsurf info samples/vase.stl")]
pub struct Info {
    /// An OBJ, STL, PLY, OFF, glTF, GLB or 3MF file
    mesh: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
}

impl Info {
    pub fn run(self, report: &mut Report) -> anyhow::Result<()> {
        let model = self.model.load(&self.mesh)?;
        let (mesh, bounds) = (model.surface().report(), model.surface().bounds());
        let facts = [
            ("triangles", json!(mesh.triangles)),
            ("vertices", json!(mesh.vertices)),
            ("area", json!(mesh.area)),
            ("bounds", json!(bounds.map(|corner| corner.to_array()))),
            ("shells", json!(mesh.shells)),
            ("watertight", json!(mesh.is_watertight())),
            ("orientable", json!(mesh.orientable)),
            ("boundary_edges", json!(mesh.boundary_edges)),
            ("non_manifold_edges", json!(mesh.non_manifold_edges)),
            ("non_manifold_vertices", json!(mesh.non_manifold_vertices)),
            ("zero_area_faces", json!(mesh.zero_area_faces)),
            ("unit", json!(model.unit().map(|unit| unit.to_string()))),
            ("objects", json!(model.objects().collect::<Vec<_>>())),
            ("set_aside", json!(model.set_aside().collect::<Vec<_>>())),
            ("not_read", json!(model.unread())),
        ];
        let repairs = [
            ("welded_vertices", mesh.welded_vertices, "vertices welded to an equal one"),
            ("crack_vertices", mesh.crack_vertices, "vertices welded across a crack"),
            ("collapsed_faces", mesh.collapsed_faces, "collapsed faces dropped"),
            ("duplicate_faces", mesh.duplicate_faces, "duplicate faces dropped"),
            ("flipped_faces", mesh.flipped_faces, "faces turned over"),
        ];
        let mut all: Map<String, Value> = facts.iter().map(|(key, value)| ((*key).into(), value.clone())).collect();
        all.insert("repairs".into(), repairs.iter().map(|&(key, count, _)| (key, count)).collect());
        report.figures(all.into());
        for (key, value) in facts {
            let shown = match (key, value) {
                ("area", _) => format!("{}", mesh.area as f32),
                ("bounds", _) => format!("{} to {}", bounds[0].as_vec3(), bounds[1].as_vec3()),
                (_, Value::Bool(holds)) => if holds { "yes" } else { "no" }.into(),
                (_, Value::Null) => "not stated".into(),
                (_, Value::String(text)) => text,
                (_, Value::Array(names)) if names.is_empty() => continue,
                (_, Value::Array(names)) => listed(&names),
                (_, value) => value.to_string(),
            };
            report.print(format_args!(
                "{:23}{shown}",
                key.replace("non_", "non-").replace("zero_", "zero-").replace('_', " ")
            ))?;
        }
        let done: Vec<String> =
            repairs.iter().filter(|repair| repair.1 > 0).map(|(_, count, what)| format!("{count} {what}")).collect();
        report.print(format_args!("{:23}{}", "repairs", if done.is_empty() { "none".into() } else { done.join(", ") }))
    }
}

/// Their number, and the first few that are not empty.
fn listed(names: &[Value]) -> String {
    let shown: Vec<String> = names.iter().filter(|name| *name != "").take(8).map(Value::to_string).collect();
    format!("{}{}{}", names.len(), if shown.is_empty() { "" } else { ": " }, shown.join(", "))
}

//! Roles as dictionaries.

use bsurf::Error::InvalidArgument;
use bsurf::{Depth, Edge, Role};
use pyo3::prelude::*;

#[derive(Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct RoleData {
    kind: String,
    depth: f64,
    bevel: f64,
    round: f64,
    /// In degrees.
    draft: f64,
}

fn kinds(depth: Depth) -> [(&'static str, Role); 6] {
    [
        ("raise", Role::Raise(depth)),
        ("engrave", Role::Engrave(depth)),
        ("inlay", Role::Inlay(depth)),
        ("pierce", Role::Pierce),
        ("cut_line", Role::CutLine),
        ("paint", Role::Paint),
    ]
}

impl RoleData {
    pub fn new(role: Role) -> Option<Self> {
        let depth = role.depth().unwrap_or(Depth::new(0.0, Edge::Square));
        let (kind, _) = kinds(depth).into_iter().find(|&(_, own)| own == role)?;
        let mut data = Self { kind: kind.into(), depth: depth.millimetres, ..Self::default() };
        match depth.edge {
            Edge::Bevel(size) => data.bevel = size,
            Edge::Round(size) => data.round = size,
            // So that whole degrees come back whole.
            Edge::Draft(angle) => data.draft = (angle.to_degrees() * 1e9).round() / 1e9,
            _ => {}
        }
        Some(data)
    }

    pub fn role(&self) -> bsurf::Result<Role> {
        let depth = Depth::new(self.depth, Edge::one_of(self.bevel, self.round, self.draft.to_radians())?);
        let Some((kind, role)) = kinds(depth).into_iter().find(|&(kind, _)| kind == self.kind) else {
            let known = kinds(depth).map(|(kind, _)| kind).join(", ");
            return Err(InvalidArgument(format!("a role is one of {known}, not {:?}", self.kind)));
        };
        if role.depth().is_none() && depth != Depth::new(0.0, Edge::Square) {
            return Err(InvalidArgument(format!("the role {kind} has no depth and no edge")));
        }
        role.validate()
    }
}

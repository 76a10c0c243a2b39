//! The flags that give new shapes a role.

use bsurf::{Depth, Edge, Role};
use clap::ArgGroup;

use crate::flags::{positive, positive_angle};

#[derive(clap::Args)]
#[command(next_help_heading = "What the new shapes do, in millimetres [default: as --height says]")]
#[command(group(ArgGroup::new("role").args(["raise", "engrave", "inlay", "pierce", "cut_line", "paint_only"])))]
#[command(group(ArgGroup::new("depth").args(["raise", "engrave", "inlay"])))]
#[command(group(ArgGroup::new("edge").args(["bevel", "round", "draft"]).requires("depth")))]
pub struct RoleFlags {
    /// Stand this high
    #[arg(long, value_name = "H", value_parser = positive, allow_hyphen_values = true)]
    raise: Option<f64>,
    /// Be pockets this deep
    #[arg(long, value_name = "H", value_parser = positive, allow_hyphen_values = true)]
    engrave: Option<f64>,
    /// Be pockets this deep, filled flush by a solid of each colour
    #[arg(long, value_name = "H", value_parser = positive, allow_hyphen_values = true)]
    inlay: Option<f64>,
    /// Go through the nearest wall
    #[arg(long)]
    pierce: bool,
    /// Cut the part into pieces
    #[arg(long)]
    cut_line: bool,
    /// Leave the part as it is
    #[arg(long)]
    paint_only: bool,
    /// Chamfer their edge at 45° by this much
    #[arg(long, value_name = "B", value_parser = positive, allow_hyphen_values = true)]
    bevel: Option<f64>,
    /// Round their edge by this radius
    #[arg(long, value_name = "R", value_parser = positive, allow_hyphen_values = true)]
    round: Option<f64>,
    /// Lean their walls inwards by this angle
    #[arg(long, value_name = "DEGREES", value_parser = positive_angle, allow_hyphen_values = true)]
    draft: Option<f64>,
}

impl RoleFlags {
    pub fn role(&self) -> Option<Role> {
        let edge = self.bevel.map(Edge::Bevel).or(self.round.map(Edge::Round)).or(self.draft.map(Edge::Draft));
        let depth = |millimetres: Option<f64>| millimetres.map(|own| Depth::new(own, edge.unwrap_or_default()));
        let roles = [
            depth(self.raise).map(Role::Raise),
            depth(self.engrave).map(Role::Engrave),
            depth(self.inlay).map(Role::Inlay),
            self.pierce.then_some(Role::Pierce),
            self.cut_line.then_some(Role::CutLine),
            self.paint_only.then_some(Role::Paint),
        ];
        roles.into_iter().flatten().next()
    }
}

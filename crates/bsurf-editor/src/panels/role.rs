//! What the selection does to the part, or else what new shapes will.

use bsurf::{Color, Depth, Edge, Role, Shape};
use egui::{Ui, vec2};

use super::fields::{self, Changed};
use super::rows::{self, Alternative};
use super::{Pane, printing};
use crate::command::Command;
use crate::jobs::Format;
use crate::session::{Edit, Session};

const USUAL_DRAFT: f64 = 10_f64.to_radians();

#[derive(Clone, Copy, PartialEq)]
enum Doing {
    Engrave,
    Raise,
    Inlay,
    Pierce,
    Cut,
    Paint,
}

const DOINGS: [Alternative<Doing>; 6] = [
    (Doing::Engrave, "Engrave", "Sink it into the surface"),
    (Doing::Raise, "Raise", "Let it stand out of the surface"),
    (Doing::Inlay, "Inlay", "Sink it, and fill it flush with another colour"),
    (Doing::Pierce, "Pierce", "Go right through the nearest wall"),
    (Doing::Cut, "Cut", "Cut the part into pieces along it"),
    (Doing::Paint, "Paint", "Only colour the surface, and leave the shape of the part as it is"),
];

/// A role, taken apart so that its depth lasts through those that have none.
#[derive(Clone, Copy, PartialEq)]
struct Values {
    /// `None` if the shapes differ, or say nothing.
    doing: Option<Doing>,
    depth: Depth,
}

impl Values {
    fn of(role: Option<Role>, usual: Depth) -> Self {
        let doing = role.map(|role| match role {
            Role::Engrave(_) => Doing::Engrave,
            Role::Raise(_) => Doing::Raise,
            Role::Inlay(_) => Doing::Inlay,
            Role::Pierce => Doing::Pierce,
            Role::CutLine => Doing::Cut,
            _ => Doing::Paint,
        });
        Self { doing, depth: role.and_then(Role::depth).unwrap_or(usual) }
    }

    fn role(self) -> Option<Role> {
        let Depth { millimetres, edge, .. } = self.depth;
        let edge = match edge {
            Edge::Bevel(size) => Edge::Bevel(size.min(millimetres)),
            Edge::Round(size) => Edge::Round(size.min(millimetres)),
            other => other,
        };
        Some(match self.doing? {
            Doing::Engrave => Role::Engrave(Depth::new(millimetres, edge)),
            Doing::Raise => Role::Raise(Depth::new(millimetres, edge)),
            Doing::Inlay => Role::Inlay(Depth::new(millimetres, Edge::Square)),
            Doing::Pierce => Role::Pierce,
            Doing::Cut => Role::CutLine,
            Doing::Paint => Role::Paint,
        })
    }

    /// With only what the user changed.
    fn after(mut self, from: Self, to: Self) -> Self {
        self.doing = if from.doing == to.doing { self.doing } else { to.doing };
        if from.depth.millimetres != to.depth.millimetres {
            self.depth.millimetres = to.depth.millimetres;
        }
        if from.depth.edge != to.depth.edge {
            self.depth.edge = to.depth.edge;
        }
        self
    }
}

pub fn show(pane: &mut Pane, ui: &mut Ui) {
    let session = pane.session;
    let usual = pane.kit.role.depth().unwrap_or(Depth::new(0.6, Edge::Square));
    let each: Vec<Values> = session.selected_shapes().map(|shape| Values::of(session.role_of(shape), usual)).collect();
    let mut stored = each.first().copied().unwrap_or(Values::of(Some(pane.kit.role), usual));
    stored.doing.take_if(|doing| each.iter().any(|other| other.doing != Some(*doing)));
    rows::section(ui, if each.is_empty() { "What it will do" } else { "What it does" });
    let changed = pane.form(ui, "role", stored, |ui, values| {
        values.doing = rows::choice_grid(ui, values.doing.as_ref(), &DOINGS, 3).or(values.doing);
        if let Some(doing @ (Doing::Engrave | Doing::Raise | Doing::Inlay)) = values.doing {
            depth_rows(ui, session, doing, &mut values.depth);
        }
    });
    if let Some(Changed { from, to, step, .. }) = changed {
        // A cut or paint is an exception, which the next shape should not inherit.
        if let Some(role) = to.role().filter(|role| each.is_empty() || role.depth().is_some()) {
            pane.send(Command::adjust(move |kit| kit.role = role));
        }
        let edit = Edit::new(move |_, work| {
            for &index in &work.shapes {
                let role = crate::jobs::role_of(&work.prepared.model, &work.drawing, work.drawing.shape(index)?);
                work.drawing.shape_mut(index)?.role = Values::of(role, usual).after(from, to).role();
            }
            Ok(())
        });
        pane.send(edit.in_step(step));
    }
    match stored.doing {
        Some(Doing::Cut) => printing::piece_rows(pane, ui),
        Some(Doing::Pierce) => printing::bridges(pane, ui),
        Some(Doing::Inlay | Doing::Paint) => color(pane, ui),
        Some(_) if session.format() != Format::Stl => color(pane, ui),
        _ => {}
    }
}

fn depth_rows(ui: &mut Ui, session: &Session, doing: Doing, depth: &mut Depth) {
    let (label, tip) =
        if doing == Doing::Raise { ("Rise", "How far it stands out") } else { ("Depth", "How far it is sunk") };
    millimetres_row(ui, session, label, tip, &mut depth.millimetres);
    if doing == Doing::Inlay {
        return;
    }
    let unit = session.model().millimetres();
    let size = session.units().round_number(depth.millimetres / unit / 3.0) * unit;
    let edges = [
        (Edge::Square, "Square", "Upright walls and a sharp edge"),
        (Edge::Bevel(size), "Bevel", "A chamfer at 45°"),
        (Edge::Round(size), "Round", "A rounded edge"),
        (Edge::Draft(USUAL_DRAFT), "Slope", "Walls lean inwards, as a mould needs"),
    ];
    let current = edges
        .iter()
        .map(|(edge, ..)| edge)
        .find(|edge| std::mem::discriminant(*edge) == std::mem::discriminant(&depth.edge));
    depth.edge =
        rows::row(ui, "Edge", "The shape of its outline's edge", |ui| rows::choice_grid(ui, current, &edges, 4))
            .unwrap_or(depth.edge);
    match &mut depth.edge {
        Edge::Bevel(size) | Edge::Round(size) => {
            millimetres_row(ui, session, "Edge size", "No more than the depth", size)
        }
        Edge::Draft(angle) => {
            let mut degrees = angle.to_degrees();
            if fields::row(ui, "Lean", "From the upright", fields::angle(&mut degrees).range(0.5..=80.0)).changed() {
                *angle = degrees.to_radians();
            }
        }
        _ => {}
    }
}

fn millimetres_row(ui: &mut Ui, session: &Session, label: &str, tip: &str, millimetres: &mut f64) {
    let unit = session.model().millimetres();
    let mut length = *millimetres / unit;
    let speed = length / 60.0;
    if fields::row(ui, label, tip, fields::size(&mut length, session).speed(speed)).changed() {
        *millimetres = length * unit;
    }
}

fn inks(shape: &Shape) -> impl Iterator<Item = Color> + use<> {
    let colors = [shape.style.fill.map(|fill| fill.color), shape.style.stroke.map(|stroke| stroke.color)];
    colors.into_iter().zip(shape.style.shares()).filter(|&(_, share)| share != Some(0.0)).filter_map(|(color, _)| color)
}

/// A swatch for each colour of the selection.
fn color(pane: &mut Pane, ui: &mut Ui) {
    const MOST: usize = 4;
    let mut colors: Vec<Color> = Vec::new();
    for color in pane.session.selected_shapes().flat_map(inks) {
        if !colors.contains(&color) && colors.len() < MOST {
            colors.push(color);
        }
    }
    if colors.is_empty() {
        return;
    }
    let changed = pane.form(ui, "colours", colors, |ui, colors| {
        rows::row(ui, "Colour", "Each colour takes a filament", |ui| match &mut colors[..] {
            [only] => fields::color(ui, only),
            several => {
                ui.spacing_mut().interact_size = vec2(rows::share(ui, MOST).x, ui.spacing().interact_size.y);
                several.iter_mut().for_each(|color| _ = ui.color_edit_button_srgba_unmultiplied(&mut color.0));
            }
        });
    });
    let Some(Changed { from, to, step, .. }) = changed else { return };
    let edit = Edit::each(move |Shape { style, .. }| {
        for color in
            style.fill.iter_mut().map(|own| &mut own.color).chain(style.stroke.iter_mut().map(|own| &mut own.color))
        {
            *color = from.iter().position(|own| own == color).map_or(*color, |index| to[index]);
        }
    });
    pane.send(edit.in_step(step));
}

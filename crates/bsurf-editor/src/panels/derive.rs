//! Reshaping the selection. That is done at once, and its numbers can be changed until something else is.

use egui::Ui;

use super::rows::{self, Alternative};
use super::{Pane, fields};
use crate::command::Command;
use crate::jobs::Derivation;
use crate::session::{Session, Step};

const COMBINATIONS: [Alternative<Derivation>; 4] = [
    (Derivation::Union, "Merge", "What any of the shapes covers"),
    (Derivation::Subtract, "Subtract", "The bottom shape less the others"),
    (Derivation::Intersect, "Overlap", "Only what all of them cover"),
    (Derivation::Exclude, "Exclude", "Leave out where they overlap"),
];
const LOOPS: [Alternative<Derivation>; 2] = [
    (Derivation::Taut { is_pinned: true }, "Pull tight", "As a string, through its first anchor"),
    (
        Derivation::Taut { is_pinned: false },
        "To the waist",
        "Pull it tight, and let it slide to where the model is narrowest",
    ),
];
const CREASES: [Alternative<Derivation>; 2] = [
    (Derivation::Follow { is_ridge: true }, "To a ridge", "Follow the ridge that is near its anchors"),
    (Derivation::Follow { is_ridge: false }, "To a groove", "Follow the valley that is near its anchors"),
];

#[derive(Default)]
pub struct Deriving {
    /// The last one, and the revision and the selection that it was asked for at.
    last: Option<(Derivation, Step, (u64, Vec<usize>))>,
}

impl Deriving {
    pub fn show(&mut self, pane: &mut Pane, ui: &mut Ui) {
        let session = pane.session;
        let state = (session.revision(), session.selected());
        self.last.take_if(|(_, step, asked)| !pane.is_busy && !session.history().is_open(*step) && *asked != state);
        rows::fold(ui, "Reshape", false, |ui| {
            if let Some((derivation, step, _)) = &mut self.last {
                let before = *derivation;
                numbers(derivation, session, ui);
                if *derivation != before {
                    pane.send(Command::Derive(*step, *derivation));
                }
            }
            let clicked = offers(session).iter().filter_map(|line| rows::buttons(ui, line)).collect::<Vec<_>>().pop();
            if let Some(derivation) = clicked {
                let step = Step::default();
                self.last = Some((derivation, step, state));
                pane.leave_tool();
                pane.send(Command::Derive(step, derivation));
            }
        });
    }
}

/// Lines of those that apply to the selection.
fn offers(session: &Session) -> Vec<Vec<Alternative<'static, Derivation>>> {
    let shapes = session.selected_shapes();
    let splines = || shapes.clone().flat_map(|shape| &shape.splines);
    let usual = session.units().round_number(session.surface().size() / 200.0);
    let hatch = Derivation::Hatch {
        step: 2.0 * usual,
        margin: 0.0,
        pass_over: 2.0 * usual,
        is_parallel: false,
        degrees: 0.0,
        up: session.camera.vertical(),
    };
    let has_area = shapes.clone().any(|shape| shape.style.fill.is_some()) || splines().any(|spline| spline.closed);
    let has_stroke = shapes.clone().any(|shape| shape.style.stroke.is_some());
    let is_drawn = shapes.clone().all(|shape| shape.source().is_none_or(|source| source.layout.is_drawn));

    let mut first =
        vec![(Derivation::Offset { distance: usual }, "Offset", "Grow or shrink an area, or move a line sideways")];
    first.extend(has_stroke.then_some((Derivation::Outline, "Outline", "Turn lines into filled shapes")));
    first.extend(has_area.then_some((hatch, "Hatch", "Cover the area with passes, as for a tool")));
    let mut lines = vec![first];
    lines.extend((shapes.clone().count() > 1).then(|| COMBINATIONS.into()));
    lines.extend((is_drawn && splines().all(|spline| spline.closed)).then(|| LOOPS.into()));
    lines.extend(is_drawn.then(|| CREASES.into()));
    lines
}

fn numbers(derivation: &mut Derivation, session: &Session, ui: &mut Ui) {
    match derivation {
        Derivation::Offset { distance } => {
            _ = fields::row(ui, "Offset by", "Inwards if it is negative", fields::length(distance, session))
        }
        Derivation::Hatch { step, margin, pass_over, is_parallel, degrees, .. } => {
            rows::row(ui, "Passes", "", |ui| {
                rows::choice(ui, is_parallel, &[(false, "Rings", ""), (true, "Parallel", "")])
            });
            fields::row(ui, "Step", "From one pass to the next", fields::size(step, session));
            fields::row(ui, "Border", "A strip that is left out", fields::size_or_none(margin, session));
            fields::row(
                ui,
                "Pass over",
                "Holes in the model that are narrower",
                fields::size_or_none(pass_over, session),
            );
            if *is_parallel {
                fields::row(ui, "Direction", "From level", fields::angle(degrees));
            }
        }
        _ => {}
    }
}

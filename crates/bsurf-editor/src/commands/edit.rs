//! Commands that change the drawing or the selection.

use std::collections::BTreeSet;

use bsurf::{AnchorRef, Drawing, History, SplineRef, Surface, Transform};

use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditCommand {
    Undo,
    Redo,
    Duplicate,
    Delete,
    SelectAll,
    Group,
    Ungroup,
    Restack { on_top: bool },
    Mirror { sideways: bool },
    Smooth(bool),
    Join,
    Break,
    Reverse,
    ToggleClosed,
    KeepRoute,
}

impl EditCommand {
    /// `on_nodes` says whether the nodes tool is in use, where some commands concern anchors.
    pub fn run(self, session: &mut Session, on_nodes: bool) {
        let (shapes, anchors) = (session.selection(), session.anchors.clone());
        let splines: BTreeSet<SplineRef> = match anchors.is_empty() {
            true => session.anchors_of(shapes.clone()).map(|entry| entry.0.spline()).collect(),
            false => anchors.iter().map(|at| at.spline()).collect(),
        };
        let reselect = |session: &mut Session, shapes: Option<std::ops::Range<usize>>| {
            shapes.into_iter().for_each(|shapes| session.select(shapes))
        };
        match self {
            Self::Undo => session.travel(History::undo),
            Self::Redo => session.travel(History::redo),
            Self::Delete if on_nodes && !anchors.is_empty() => {
                // A shape that goes altogether renumbers those after it.
                let vanishes = |&shape: &usize| session.anchors_of([shape]).all(|entry| anchors.contains(&entry.0));
                session.select(if shapes.iter().any(vanishes) { Vec::new() } else { shapes });
                session.edit_later(move |surface, drawing| {
                    each_anchor(surface, drawing, &anchors, Drawing::delete_anchor)
                });
            }
            Self::Delete => {
                session.select([]);
                session.edit(|_, drawing| drawing.remove_shapes(&shapes));
            }
            Self::SelectAll if on_nodes && !shapes.is_empty() => {
                session.anchors = session.anchors_of(shapes).map(|entry| entry.0).collect()
            }
            Self::SelectAll => session.select(session.pickable().map(|entry| entry.0).collect::<Vec<_>>()),
            Self::Duplicate => {
                let copies = session.edit(|_, drawing| drawing.duplicate(&shapes));
                reselect(session, copies);
            }
            Self::Restack { on_top } => {
                let moved = session.edit(|_, drawing| drawing.restack(&shapes, on_top));
                reselect(session, moved);
            }
            Self::Group => _ = session.edit(|_, drawing| drawing.group(&shapes, "Group")),
            Self::Ungroup => _ = session.edit(|_, drawing| drawing.ungroup(&shapes)),
            Self::Mirror { sideways } => mirror(session, sideways),
            Self::Smooth(smooth) => {
                session.edit_later(move |surface, drawing| {
                    each_anchor(surface, drawing, &anchors, |drawing, surface, at| {
                        drawing.set_smooth(surface, at, smooth)
                    })
                });
            }
            Self::Join => join(session),
            Self::Break => {
                session.anchors.clear();
                session.edit(|_, drawing| break_at_all(drawing, &anchors));
            }
            Self::Reverse => {
                session.anchors.clear();
                session.edit(|_, drawing| splines.iter().try_for_each(|&at| drawing.reverse(at)));
            }
            Self::ToggleClosed => {
                session.edit(|_, drawing| {
                    splines.iter().try_for_each(|&at| {
                        if drawing.spline(at)?.closed { drawing.open(at) } else { drawing.close(at) }
                    })
                });
            }
            Self::KeepRoute => {
                let Some((earlier, jumps)) = session.jumped.take() else { return };
                session.anchors.clear();
                session.edit(|surface, drawing| {
                    each_anchor(surface, drawing, &jumps, |drawing, surface, at| {
                        drawing.keep_route(surface, &earlier, at).map(drop)
                    })
                });
            }
        }
    }
}

/// From the last anchor back, so that an edit does not renumber those still to do.
fn each_anchor(
    surface: &Surface,
    drawing: &mut Drawing,
    anchors: &BTreeSet<AnchorRef>,
    edit: impl Fn(&mut Drawing, &Surface, AnchorRef) -> bsurf::Result<()>,
) -> bsurf::Result<()> {
    anchors.iter().rev().try_for_each(|&at| edit(drawing, surface, at))
}

fn break_at_all(drawing: &mut Drawing, anchors: &BTreeSet<AnchorRef>) -> bsurf::Result<()> {
    // Opening a closed spline makes it start at the break, which shifts its earlier anchors.
    let mut shifted = None;
    for &at in anchors.iter().rev() {
        let shift = shifted.filter(|&(spline, _)| spline == at.spline()).map_or(0, |(_, shift)| shift);
        let spline = drawing.spline(at.spline())?;
        if spline.closed {
            shifted = Some((at.spline(), spline.anchors.len() - at.anchor));
        }
        drawing.break_at(at.spline().anchor(at.anchor + shift))?;
    }
    Ok(())
}

fn join(session: &mut Session) {
    let [a, b] = session.anchors.iter().copied().collect::<Vec<_>>()[..] else {
        return session.messages.push("select two open ends with the nodes tool to join them".into());
    };
    if let Some(joined) = session.edit(|surface, drawing| drawing.join(surface, a, b)) {
        session.select([joined.shape]);
    }
}

fn mirror(session: &mut Session, sideways: bool) {
    let Some(centre) = session.centre_of_selection() else { return };
    let across = session.step_for(if sideways { egui::Vec2::UP } else { egui::Vec2::RIGHT }, centre.normal);
    session.transform(&centre, Transform::default().mirrored(across));
}

//! The menus' commands for the selection, as edits.

use std::collections::BTreeSet;

use bsurf::{AnchorRef, Drawing, Place, SplineRef, Surface, Transform};

use super::arrange::arranging;
use crate::command::{Command, ShapeAction};
use crate::session::{Centre, Edit, LazyGrip, Selection, Session, Work};
use crate::tools::move_anchors;

/// `on_nodes` says whether the nodes tool is in use, where some commands concern anchors.
pub fn command(action: ShapeAction, session: &Session, on_nodes: bool) -> Option<Command> {
    let Selection { shapes, anchors } = session.selection();
    let about_centre = |transform: &dyn Fn(&Centre) -> Transform| {
        let centre = session.centre_of(&session.selected())?;
        Some(session.transforming(&centre, &LazyGrip::default(), transform(&centre)))
    };
    let edit = match action {
        ShapeAction::SelectAll if on_nodes && !shapes.is_empty() => {
            let anchors = session.anchors_of(session.selected()).map(|entry| entry.0).collect();
            return Some(Command::Select(Selection { shapes: shapes.clone(), anchors }));
        }
        ShapeAction::SelectAll => return Some(Command::Select(Selection::of(session.pickable().map(|entry| entry.0)))),
        ShapeAction::Join => return Some(joining(anchors)),
        _ if shapes.is_empty() => return None,
        ShapeAction::Delete if on_nodes && !anchors.is_empty() => Edit::new(|surface, work| {
            let anchors = std::mem::take(&mut work.anchors);
            Ok(each_anchor(surface, &mut work.drawing, &anchors, Drawing::delete_anchor)?)
        }),
        ShapeAction::Delete => Edit::new(|_, work| Ok(work.drawing.remove_shapes(&work.shapes)?)),
        ShapeAction::Duplicate => Edit::new(|_, work| {
            let copies = work.drawing.duplicate(&work.shapes)?;
            work.select(Selection::of(copies));
            Ok(())
        }),
        ShapeAction::Restack { on_top } => {
            Edit::new(move |_, work| Ok(work.drawing.restack(&work.shapes, on_top).map(drop)?))
        }
        ShapeAction::Group => Edit::new(|_, work| Ok(work.drawing.group(&work.shapes, "Group").map(drop)?)),
        ShapeAction::Ungroup => Edit::new(|_, work| Ok(work.drawing.ungroup(&work.shapes)?)),
        ShapeAction::Mirror { sideways } => {
            let line = if sideways { egui::Vec2::UP } else { egui::Vec2::RIGHT };
            about_centre(&|centre| Transform::default().mirrored(session.step_for(line, centre.normal)))?
        }
        ShapeAction::Nudge(arrow) if let Some(&leader) = anchors.first() => {
            let point = session.drawing().anchor(leader).ok()?.point;
            let step = session.step_for(arrow, session.surface().normal(point));
            Edit::new(move |surface, work| {
                Ok(move_anchors(surface, &mut work.drawing, leader, &work.anchors, surface.exp(point, step)?)?)
            })
        }
        ShapeAction::Nudge(arrow) => about_centre(&|centre| {
            Transform::default().moved_over(Place::Position(centre.position + session.step_for(arrow, centre.normal)))
        })?,
        ShapeAction::Turn { degrees } => about_centre(&|_| Transform::default().rotated(degrees.to_radians()))?,
        ShapeAction::Scale { factor } => about_centre(&|_| Transform::default().scaled(factor))?,
        ShapeAction::Arrange { sideways, how } => arranging(session, sideways, how)?,
        ShapeAction::Smooth(smooth) => Edit::new(move |surface, work| {
            Ok(each_anchor(surface, &mut work.drawing, &work.anchors, |drawing, surface, at| {
                drawing.set_smooth(surface, at, smooth)
            })?)
        }),
        ShapeAction::Break => {
            Edit::new(|_, work| Ok(break_at_all(&mut work.drawing, &std::mem::take(&mut work.anchors))?))
        }
        ShapeAction::Reverse => Edit::new(|_, work| {
            splines(work).into_iter().try_for_each(|at| work.drawing.reverse(at))?;
            work.anchors.clear();
            Ok(())
        }),
        ShapeAction::ToggleClosed => Edit::new(|_, work| {
            for at in splines(work) {
                if work.drawing.spline(at)?.closed { work.drawing.open(at)? } else { work.drawing.close(at)? }
            }
            Ok(())
        }),
        ShapeAction::KeepRoute => {
            let (earlier, jumps) = session.jumped.clone()?;
            Edit::new(move |surface, work| {
                work.anchors.clear();
                Ok(each_anchor(surface, &mut work.drawing, &jumps, |drawing, surface, at| {
                    drawing.keep_route(surface, &earlier, at).map(drop)
                })?)
            })
        }
    };
    Some(edit.into())
}

/// Those of the selected anchors, or if there are none of the selected shapes.
fn splines(work: &Work) -> BTreeSet<SplineRef> {
    match work.anchors.is_empty() {
        true => crate::session::anchors_in(&work.drawing, work.shapes.clone()).map(|entry| entry.0.spline()).collect(),
        false => work.anchors.iter().map(|at| at.spline()).collect(),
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

fn joining(anchors: &BTreeSet<AnchorRef>) -> Command {
    let [first, second] = anchors.iter().copied().collect::<Vec<_>>()[..] else {
        return Command::Say("Select two open ends with the Nodes tool to join them".into());
    };
    Command::Edit(Edit::new(move |surface, work| {
        let joined = work.drawing.join(surface, first, second)?;
        work.select(Selection::of([joined.shape]));
        Ok(())
    }))
}

//! Editing anchors and handles.

use std::collections::BTreeSet;

use bsurf::{AnchorRef, Drawing, Handle, Surface, SurfacePoint};
use egui::{CursorIcon, Modifiers, Pos2, Rect, Vec2};

use super::{CLICK, Input, Kit, Tool};
use crate::overlay::{MOST_MARKS, Overlay, State};
use crate::pick::anchors_in;
use crate::session::Session;

/// Shapes with no more anchors than this show all their handles.
const FEW_ANCHORS: usize = 24;

/// An anchor, or one of its handles.
type Node = (AnchorRef, Option<Handle>);

#[derive(Clone, Copy)]
enum Drag {
    /// `grip` is from the pointer to the node, so that the node does not leap when it is taken.
    Node {
        node: Node,
        from: Pos2,
        grip: Vec2,
        moved: bool,
        shift: bool,
    },
    /// `t` is where it was taken.
    Segment {
        segment: AnchorRef,
        t: f64,
        from: Pos2,
        moved: bool,
        shift: bool,
    },
    Band {
        from: Pos2,
        to: Pos2,
        shift: bool,
    },
}

#[derive(Default)]
pub struct Nodes {
    drag: Option<Drag>,
    hovered: Option<Node>,
}

/// The handles on show: those of selected anchors and of the segments beside them.
fn handles(session: &Session, drawing: &Drawing) -> Vec<(Node, [SurfacePoint; 2])> {
    let anchors: Vec<_> = anchors_in(drawing, session.selection()).collect();
    let mut shown = Vec::new();
    for &(at, anchor) in &anchors {
        let Ok(spline) = drawing.spline(at.spline()) else { continue };
        let count = spline.anchors.len();
        for (handle, step, is_end) in
            [(Handle::Before, count - 1, at.anchor == 0), (Handle::After, 1, at.anchor + 1 == count)]
        {
            let is_selected =
                [at, at.spline().anchor((at.anchor + step) % count)].iter().any(|at| session.anchors.contains(at));
            if (spline.closed || !is_end)
                && anchor.handle(handle) != anchor.point
                && (is_selected || anchors.len() <= FEW_ANCHORS)
            {
                shown.push(((at, Some(handle)), [anchor.point, anchor.handle(handle)]));
            }
        }
    }
    shown.truncate(MOST_MARKS / 10);
    shown
}

/// A node of the selected shapes, or else an anchor of any other.
fn node_under(session: &Session, at: Pos2) -> Option<(Node, SurfacePoint)> {
    let anchors =
        |shapes: Vec<usize>| session.anchors_of(shapes).map(|(at, anchor)| (((at, None), anchor.point), anchor.point));
    let handles = handles(session, session.drawing()).into_iter().map(|(node, [_, point])| ((node, point), point));
    (session.nearest_on_screen(at, anchors(session.selection()).chain(handles)))
        .or_else(|| session.nearest_on_screen(at, anchors(session.pickable().map(|entry| entry.0).collect())))
}

/// The segment under the pointer, and the parameter there.
fn place_on_segment(session: &Session, at: Pos2) -> Option<(AnchorRef, f64)> {
    let (segment, surface, drawing) = (session.segment_under(at)?, session.surface(), session.drawing());
    let position = surface.position(session.point_under(at)?);
    let t = drawing.segment(segment).ok()?.nearest(surface, drawing.scheme, position).ok()?;
    Some((segment, t.clamp(0.001, 0.999)))
}

/// Moves `leader` to `target`, and the other anchors by the same step, carried over to them.
pub fn move_anchors(
    surface: &Surface,
    drawing: &mut Drawing,
    leader: AnchorRef,
    all: &BTreeSet<AnchorRef>,
    target: SurfacePoint,
) -> bsurf::Result<()> {
    let from = drawing.anchor(leader)?.point;
    for &other in all.iter().filter(|&&other| other != leader) {
        let point = drawing.anchor(other)?.point;
        if let Ok(way) = surface.shortest_path(from, point) {
            drawing.move_anchor(
                surface,
                other,
                surface.exp(point, surface.transport(&way, surface.log(from, target)?))?,
            )?;
        }
    }
    drawing.move_anchor(surface, leader, target)
}

impl Nodes {
    fn press(&mut self, session: &mut Session, at: Pos2, shift: bool, double: bool) {
        if let Some((node, point)) = node_under(session, at) {
            if !session.shapes.contains(&node.0.shape) && !shift {
                session.select([]);
            }
            session.shapes.insert(node.0.shape);
            match (node.1, shift, session.anchors.contains(&node.0)) {
                (None, true, true) => _ = session.anchors.remove(&node.0),
                (None, true, false) => _ = session.anchors.insert(node.0),
                (None, false, false) | (Some(_), _, false) => session.anchors = [node.0].into(),
                (_, _, true) => {}
            }
            self.drag = Some(Drag::Node { node, from: at, grip: session.on_screen(point) - at, moved: false, shift });
        } else if let Some((segment, t)) = place_on_segment(session, at) {
            if double {
                let inserted = session.edit(|surface, drawing| drawing.insert_anchor(surface, segment, t));
                session.select([segment.shape]);
                session.anchors.extend(inserted);
            } else {
                // Nearer to an end, a small pull would throw the handles far.
                self.drag = Some(Drag::Segment { segment, t: t.clamp(0.12, 0.88), from: at, moved: false, shift });
            }
        } else {
            self.drag = Some(Drag::Band { from: at, to: at, shift });
        }
    }

    fn drag_node(session: &mut Session, (anchor, handle): Node, to: Pos2, modifiers: Modifiers) {
        let Ok(held) = session.drawing().anchor(anchor) else { return };
        let all = session.anchors.clone();
        let target = match (modifiers.command, handle) {
            (true, _) => session.point_under(to).and_then(|target| session.at_round_angle(held.point, target)),
            (false, Some(_)) => session.point_under(to),
            (false, None) => session.snapped_point(to, |own| own == anchor || all.contains(&own)),
        };
        let Some(target) = target.filter(|&target| session.surface().connected(held.point, target)) else { return };
        session.preview(move |surface, drawing| match handle {
            Some(handle) => drawing.move_handle(surface, anchor, handle, target),
            None => move_anchors(surface, drawing, anchor, &all, target),
        });
    }

    fn end_band(session: &mut Session, from: Pos2, to: Pos2, shift: bool) {
        if from.distance(to) <= CLICK {
            let shape = session.segment_under(to).map(|segment| segment.shape).or_else(|| session.shape_under(to));
            return if shift { session.shapes.extend(shape) } else { session.select(shape) };
        }
        let shapes = if session.shapes.is_empty() {
            session.pickable().map(|entry| entry.0).collect()
        } else {
            session.selection()
        };
        let is_inside =
            |point| Rect::from_two_pos(from, to).contains(session.on_screen(point)) && session.is_in_view(point);
        let inside: Vec<AnchorRef> =
            session.anchors_of(shapes).filter(|(_, anchor)| is_inside(anchor.point)).map(|entry| entry.0).collect();
        session.anchors.retain(|_| shift);
        session.shapes.extend(inside.iter().map(|at| at.shape));
        session.anchors.extend(inside);
    }
}

impl Tool for Nodes {
    fn handle(&mut self, session: &mut Session, _: &mut Kit, input: Input) {
        match (input, &mut self.drag) {
            (Input::Press { at, modifiers, double }, _) => self.press(session, at, modifiers.shift, double),
            (Input::Move(at, modifiers), Some(Drag::Node { node, from, grip, moved, .. })) => {
                *moved |= at.distance(*from) > CLICK;
                if *moved {
                    Self::drag_node(session, *node, at + *grip, modifiers);
                }
            }
            (Input::Move(at, _), Some(Drag::Segment { segment, t, from, moved, .. })) => {
                *moved |= at.distance(*from) > CLICK;
                if let Some(target) = session.point_under(at).filter(|_| *moved) {
                    let (segment, t) = (*segment, *t);
                    session.shapes.insert(segment.shape);
                    session.preview(move |surface, drawing| drawing.bend(surface, segment, t, target));
                }
            }
            (Input::Move(at, _), Some(Drag::Band { to, .. })) => *to = at,
            (Input::Move(at, _), None) => {
                self.hovered = node_under(session, at).map(|entry| entry.0);
                session.hovered =
                    self.hovered.map(|node| node.0).or_else(|| session.segment_under(at)).map(|at| at.shape);
            }
            (Input::Release(at), drag) => match drag.take() {
                Some(Drag::Node { moved: true, .. } | Drag::Segment { moved: true, .. }) => session.commit_preview(),
                Some(Drag::Node { node: (anchor, None), shift: false, .. }) => session.anchors = [anchor].into(),
                Some(Drag::Band { from, shift, .. } | Drag::Segment { from, shift, .. }) => {
                    Self::end_band(session, from, at, shift)
                }
                _ => {}
            },
            (Input::Escape, drag @ Some(_)) => {
                *drag = None;
                session.cancel_preview();
            }
            (Input::Escape, None) if session.anchors.is_empty() => session.select([]),
            (Input::Escape, None) => session.anchors.clear(),
            (Input::Leave, _) => (self.hovered, session.hovered) = (None, None),
            (Input::Enter, _) => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let (session, shown) = (overlay.session, overlay.session.curves.drawing());
        for (node, [anchor, handle]) in handles(session, shown) {
            overlay.handle(anchor, handle, State::of(false, self.hovered == Some(node)));
        }
        let shapes =
            session.hovered.filter(|shape| !session.shapes.contains(shape)).into_iter().chain(session.selection());
        let on_screen = anchors_in(shown, shapes)
            .filter(|(_, anchor)| session.camera.rect.contains(session.on_screen(anchor.point)));
        for (at, anchor) in on_screen.take(MOST_MARKS) {
            overlay.anchor(&anchor, State::of(session.anchors.contains(&at), self.hovered == Some((at, None))));
        }
        if let Some(Drag::Band { from, to, .. }) = self.drag {
            overlay.rubber_band(Rect::from_two_pos(from, to));
        }
    }

    fn hint(&self) -> &'static str {
        "Drag anchors, handles or the curve. Double-click it to insert. Shift+S smooth, Shift+C corner."
    }

    fn cursor(&self) -> CursorIcon {
        if self.hovered.is_some() { CursorIcon::Grab } else { CursorIcon::Default }
    }
}

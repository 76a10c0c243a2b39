//! Editing anchors and handles.

use std::collections::BTreeSet;

use bsurf::{AnchorRef, Drawing, Handle, Surface, SurfacePoint};
use egui::{CursorIcon, Modifiers, Pos2, Rect, Vec2};

use super::{CLICK, Hand, Tool};
use crate::command::Input;
use crate::overlay::{MOST_MARKS, Overlay, State};
use crate::session::{Edit, Selection, Session, Step, anchors_in};

/// Shapes with no more anchors than this show all their handles.
const FEW_ANCHORS: usize = 24;

/// An anchor, or one of its handles.
type Node = (AnchorRef, Option<Handle>);

#[derive(Clone, Copy)]
enum Drag {
    /// `grip` is from the pointer to the node, so that the node does not leap when it is taken.
    Node {
        node: Node,
        /// Where its anchor was.
        start: SurfacePoint,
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
    step: Step,
    hovered: Option<Node>,
}

/// The handles on show: those of selected anchors and of the segments beside them.
fn handles(session: &Session, drawing: &Drawing) -> Vec<(Node, [SurfacePoint; 2])> {
    let anchors: Vec<_> = anchors_in(drawing, session.selected()).collect();
    let mut shown = Vec::new();
    for &(at, anchor) in &anchors {
        let Ok(spline) = drawing.spline(at.spline()) else { continue };
        let count = spline.anchors.len();
        for (handle, step, is_end) in
            [(Handle::Before, count - 1, at.anchor == 0), (Handle::After, 1, at.anchor + 1 == count)]
        {
            let is_selected = [at, at.spline().anchor((at.anchor + step) % count)]
                .iter()
                .any(|at| session.selection().anchors.contains(at));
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
    (session.nearest_on_screen(at, anchors(session.selected()).chain(handles)))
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
    fn press(&mut self, hand: &mut Hand, at: Pos2, shift: bool, double: bool) {
        self.step = Step::default();
        if let Some((node, point)) = node_under(hand, at) {
            let mut selection = hand.selection().clone();
            if !selection.shapes.contains(&node.0.shape) && !shift {
                selection = Selection::default();
            }
            selection.shapes.insert(node.0.shape);
            match (node.1, shift, selection.anchors.contains(&node.0)) {
                (None, true, true) => _ = selection.anchors.remove(&node.0),
                (None, true, false) => _ = selection.anchors.insert(node.0),
                (None, false, false) | (Some(_), _, false) => selection.anchors = [node.0].into(),
                (_, _, true) => {}
            }
            hand.select(selection);
            let start = hand.drawing().anchor(node.0).map_or(point, |anchor| anchor.point);
            self.drag =
                Some(Drag::Node { node, start, from: at, grip: hand.on_screen(point) - at, moved: false, shift });
        } else if let Some((segment, t)) = place_on_segment(hand, at) {
            if double {
                hand.send(Edit::new(move |surface, work| {
                    let inserted = work.drawing.insert_anchor(surface, segment, t)?;
                    work.select(Selection { anchors: [inserted].into(), ..Selection::of([segment.shape]) });
                    Ok(())
                }));
            } else {
                // Nearer to an end, a small pull would throw the handles far.
                self.drag = Some(Drag::Segment { segment, t: t.clamp(0.12, 0.88), from: at, moved: false, shift });
            }
        } else {
            self.drag = Some(Drag::Band { from: at, to: at, shift });
        }
    }

    fn moving(
        hand: &mut Hand,
        (anchor, handle): Node,
        start: SurfacePoint,
        to: Pos2,
        modifiers: Modifiers,
    ) -> Option<Edit> {
        let held = &hand.session.selection().anchors;
        let target = match (modifiers.command, handle) {
            (true, _) => hand.point_under(to).and_then(|target| hand.at_round_angle(start, target)),
            (false, Some(_)) => hand.point_under(to),
            (false, None) => hand.snapped_point(to, |own| own == anchor || held.contains(&own)),
        };
        let target = target.filter(|&target| hand.surface().connected(start, target))?;
        Some(Edit::new(move |surface, work| {
            match handle {
                Some(handle) => work.drawing.move_handle(surface, anchor, handle, target)?,
                None => move_anchors(surface, &mut work.drawing, anchor, &work.anchors, target)?,
            }
            Ok(())
        }))
    }

    fn bending(segment: AnchorRef, t: f64, target: SurfacePoint) -> Edit {
        Edit::new(move |surface, work| {
            work.shapes.push(segment.shape);
            Ok(work.drawing.bend(surface, segment, t, target)?)
        })
    }

    fn after_band(session: &Session, from: Pos2, to: Pos2, shift: bool) -> Selection {
        let mut selection = session.selection().clone();
        if from.distance(to) <= CLICK {
            let shape = session.segment_under(to).map(|segment| segment.shape).or_else(|| session.shape_under(to));
            selection.shapes.extend(shape);
            return if shift { selection } else { Selection::of(shape) };
        }
        let shapes = if selection.shapes.is_empty() {
            session.pickable().map(|entry| entry.0).collect()
        } else {
            session.selected()
        };
        let is_inside =
            |point| Rect::from_two_pos(from, to).contains(session.on_screen(point)) && session.is_in_view(point);
        let inside: Vec<AnchorRef> =
            session.anchors_of(shapes).filter(|(_, anchor)| is_inside(anchor.point)).map(|entry| entry.0).collect();
        selection.anchors.retain(|_| shift);
        selection.shapes.extend(inside.iter().map(|at| at.shape));
        selection.anchors.extend(inside);
        selection
    }
}

impl Tool for Nodes {
    fn handle(&mut self, hand: &mut Hand, input: Input) {
        match (input, &mut self.drag) {
            (Input::Press { at, modifiers, double }, _) => self.press(hand, at, modifiers.shift, double),
            (Input::Move(at, modifiers), Some(Drag::Node { node, start, from, grip, moved, .. })) => {
                *moved |= at.distance(*from) > CLICK;
                if *moved && let Some(edit) = Self::moving(hand, *node, *start, at + *grip, modifiers) {
                    hand.send(edit.dragged(self.step));
                }
            }
            (Input::Move(at, _), Some(Drag::Segment { segment, t, from, moved, .. })) => {
                *moved |= at.distance(*from) > CLICK;
                if let Some(target) = hand.point_under(at).filter(|_| *moved) {
                    hand.send(Self::bending(*segment, *t, target).dragged(self.step));
                }
            }
            (Input::Move(at, _), Some(Drag::Band { to, .. })) => *to = at,
            (Input::Move(at, _), None) => {
                self.hovered = node_under(hand, at).map(|entry| entry.0);
                hand.pointing.hovered =
                    self.hovered.map(|node| node.0).or_else(|| hand.segment_under(at)).map(|at| at.shape);
            }
            (Input::Release(at), drag) => match drag.take() {
                Some(Drag::Node { node: (anchor, None), shift: false, moved: false, .. }) => {
                    hand.select(Selection { anchors: [anchor].into(), ..hand.selection().clone() });
                }
                Some(Drag::Band { from, shift, .. } | Drag::Segment { from, shift, moved: false, .. }) => {
                    hand.select(Self::after_band(hand, from, at, shift));
                }
                _ => {}
            },
            (Input::Escape | Input::Abort, drag @ Some(_)) => {
                *drag = None;
                hand.retract(self.step);
            }
            (Input::Escape, None) if hand.selection().anchors.is_empty() => hand.select(Selection::default()),
            (Input::Escape, None) => hand.select(Selection::of(hand.selected())),
            (Input::Leave, _) => self.hovered = None,
            _ => {}
        }
    }

    fn draw(&self, overlay: &mut Overlay) {
        let (session, shown) = (overlay.session, overlay.session.curves().drawing());
        session.selected().into_iter().for_each(|shape| overlay.outline(shape));
        for (node, [anchor, handle]) in handles(session, shown) {
            overlay.handle(anchor, handle, State::of(false, self.hovered == Some(node)));
        }
        let shapes = session
            .pointing
            .hovered
            .filter(|shape| !session.selection().shapes.contains(shape))
            .into_iter()
            .chain(session.selected());
        let on_screen = anchors_in(shown, shapes)
            .filter(|(_, anchor)| session.camera.rect.contains(session.on_screen(anchor.point)));
        for (at, anchor) in on_screen.take(MOST_MARKS) {
            overlay.anchor(
                &anchor,
                State::of(session.selection().anchors.contains(&at), self.hovered == Some((at, None))),
            );
        }
        if let Some(Drag::Band { from, to, .. }) = self.drag {
            overlay.rubber_band(Rect::from_two_pos(from, to));
        }
    }

    fn hint(&self, _: &Session) -> &'static str {
        "Drag anchors, handles or the curve. Double-click it to insert. Shift+S smooth, Shift+C corner."
    }

    fn cursor(&self) -> CursorIcon {
        if self.hovered.is_some() { CursorIcon::Grab } else { CursorIcon::Default }
    }
}

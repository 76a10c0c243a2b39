//! One open model with its drawing, and the background work that keeps its picture fresh.
//!
//! There are no drafts. Each move of a drag, and each letter that is typed, is an edit that enters the
//! drawing. Those of one gesture share a `Step`, so that each replaces the one before it.

mod caret;
mod centre;
mod edit;
mod history;
mod logo;
mod making;
mod measures;
mod notices;
mod pick;
mod snap;
mod tracer;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use bsurf::{AnchorRef, DVec3, Distortion, Drawing, Progress, Shape, Surface, Symmetry};
use bsurf_io::Model;
use egui::{Context, Rect};
use web_time::Instant;

use crate::platform::IS_BROWSER;
use crate::scene::{Camera, Curves, Fills, Units};
pub use caret::Caret;
use caret::CaretFinder;
pub use centre::{Centre, LazyGrip};
pub use edit::{Edit, Manner, Work};
use history::History;
pub use history::{Selection, State, Step};
pub use logo::Logo;
use making::Making;
pub use measures::{Measures, angle_between};
pub use notices::Notice;
pub use pick::anchors_in;
pub use snap::{Snap, Target, round_angle};
use tracer::{Filled, Painter, Traced, Tracer};

/// Art that takes longer than this to lay does not keep up with the pointer.
pub const LAG: Duration = Duration::from_millis(if IS_BROWSER { 60 } else { 25 });

/// The switches of the View menu.
#[derive(Clone, Copy, Default)]
pub struct Showing {
    pub wireframe: bool,
    pub control_polygon: bool,
    pub is_snapping: bool,
}

/// What the pointer is on.
#[derive(Clone, Copy, Default)]
pub struct Pointing {
    pub hovered: Option<usize>,
    pub snapped: Option<Snap>,
}

/// What the tracer is working on.
#[derive(Clone, Copy)]
struct Pending {
    /// `None` if it only traces a state that is current already.
    edit: Option<(Step, Manner)>,
    /// Jobs before this one were for something else.
    first_job: u64,
    since: Instant,
}

pub struct Session {
    pub camera: Camera,
    pub showing: Showing,
    pub pointing: Pointing,
    /// Whether the pointer is a finger.
    pub is_touch: bool,
    /// Whether a sketch stands in for the selection.
    pub is_sketching: bool,
    /// Whether the pieces of a cut are shown apart.
    pub is_apart: bool,
    /// The drawing before the last step, and the segments that jumped in it.
    pub jumped: Option<(Drawing, BTreeSet<AnchorRef>)>,
    /// Errors and notices that are yet to be shown.
    pub messages: Vec<String>,
    pub caret: CaretFinder,
    history: History,
    /// Counts the changes of state.
    revision: u64,
    curves: Arc<Curves>,
    fills: Arc<Fills>,
    /// The curves that were last filled, or given to the painter.
    filled: Arc<Curves>,
    has_quick_fills: bool,
    /// Whether the curves are those of a glimpse, or are about to be.
    is_glimpsing: bool,
    /// How well the art of the last edit lies, and how long that took.
    distortion: Option<Distortion>,
    art_delay: Duration,
    pending: Option<Pending>,
    tracer: Tracer,
    painter: Painter,
    making: Making,
}

impl Session {
    pub fn new(context: &Context, state: State, rect: Rect) -> Self {
        let model = &state.prepared.model;
        let curves = Arc::<Curves>::default();
        let mut session = Self {
            camera: Camera::new(model.surface(), model.up().z > 0.0, rect),
            showing: Showing { is_snapping: true, ..Showing::default() },
            pointing: Pointing::default(),
            is_touch: false,
            is_sketching: false,
            is_apart: false,
            jumped: None,
            messages: Vec::new(),
            caret: CaretFinder::new(context),
            history: History::new(state),
            revision: 0,
            filled: curves.clone(),
            curves,
            fills: Arc::default(),
            has_quick_fills: false,
            is_glimpsing: false,
            distortion: None,
            art_delay: Duration::ZERO,
            pending: None,
            tracer: tracer::tracer(context),
            painter: tracer::painter(context),
            making: Making::new(context),
        };
        session.face_the_drawing();
        session.retrace();
        session
    }

    pub fn state(&self) -> &State {
        self.history.now()
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.state().prepared.model
    }

    pub fn surface(&self) -> &Surface {
        self.model().surface()
    }

    pub fn units(&self) -> Units {
        Units::of(self.model())
    }

    pub fn drawing(&self) -> &Drawing {
        &self.state().drawing
    }

    pub fn selection(&self) -> &Selection {
        &self.state().selection
    }

    /// The indices of the selected shapes.
    pub fn selected(&self) -> Vec<usize> {
        self.selection().shapes.iter().copied().collect()
    }

    pub fn selected_shapes(&self) -> impl Iterator<Item = &Shape> + Clone {
        self.selection().shapes.iter().filter_map(|&index| self.drawing().shape(index).ok())
    }

    /// The selection, if it is one shape of text.
    pub fn selected_text(&self) -> Option<&Shape> {
        self.selected_shapes().next().filter(|shape| self.selection().shapes.len() == 1 && shape.text().is_some())
    }

    /// That of the selection, or else that of new shapes.
    pub fn symmetry(&self) -> Option<Symmetry> {
        self.selected_shapes().find_map(|shape| shape.symmetry).or(self.state().symmetry)
    }

    /// Those on the screen, with any glimpse.
    pub fn curves(&self) -> &Arc<Curves> {
        &self.curves
    }

    pub fn fills(&self) -> &Arc<Fills> {
        &self.fills
    }

    pub fn distortion(&self) -> Option<Distortion> {
        self.distortion
    }

    /// Turns the camera to the side that the drawing is on, if it has one.
    fn face_the_drawing(&mut self) {
        let anchors = anchors_in(self.drawing(), 0..self.drawing().shapes().len());
        let normals: Vec<_> = anchors.map(|(_, anchor)| self.surface().normal(anchor.point)).collect();
        let sum: DVec3 = normals.iter().sum();
        if sum.length() > 0.2 * normals.len() as f64 {
            self.camera.face(sum.normalize());
            self.camera.orbit(egui::vec2(-12.0, 25.0), self.camera.target);
        }
    }

    /// Whether the drawing is all that was asked for, and the curves are its own or a glimpse.
    pub fn is_settled(&self) -> bool {
        let is_glimpse = |pending: Pending| pending.edit.is_some_and(|(_, manner)| manner == Manner::Glimpse);
        self.pending.is_none_or(is_glimpse) && !self.making.is_holding_up()
    }

    /// Whether all that is under way is an edit in this step, which a later one may overtake.
    pub fn is_revising(&self, step: Step) -> bool {
        self.pending.is_some_and(|own| own.edit.is_some_and(|(own, _)| own == step)) || self.making.is_deriving(step)
    }

    pub fn is_dragging(&self) -> bool {
        self.pending.is_some_and(|own| own.edit.is_some_and(|(_, manner)| manner == Manner::Dragged))
    }

    pub fn is_tracing(&self) -> bool {
        self.pending.is_some()
    }

    pub fn is_working(&self) -> bool {
        self.is_tracing() || self.painter.is_busy() || self.making.is_busy() || self.caret.is_busy()
    }

    /// Whether art falls behind the pointer.
    pub fn is_lagging(&self) -> bool {
        self.art_delay > LAG || self.pending.is_some_and(|pending| pending.since.elapsed() > LAG)
    }

    /// Of work that has taken long enough to be worth telling, and can be cancelled.
    pub fn progress(&self) -> Option<(&'static str, Progress)> {
        let is_firm = self.pending.is_some_and(|own| own.edit.is_some_and(|(_, manner)| manner == Manner::Firm));
        self.tracer.progress().filter(|_| is_firm).map(|own| ("Drawing", own)).or_else(|| self.making.progress())
    }

    /// Stops that work.
    pub fn cancel(&mut self) {
        self.making.cancel();
        if self.pending.is_some_and(|pending| pending.edit.is_some()) {
            self.tracer.cancel();
            self.retrace();
        }
    }

    pub fn submit(&mut self, edit: Edit) {
        let kind = Some((edit.step, edit.manner));
        let continued = self.pending.filter(|pending| pending.edit == kind);
        self.is_glimpsing = edit.manner == Manner::Glimpse;
        self.tracer.submit((self.history.before(edit.step).clone(), Some(edit), self.has_quick_fills));
        self.pending =
            continued.or(Some(Pending { edit: kind, first_job: self.tracer.submitted, since: Instant::now() }));
    }

    fn retrace(&mut self) {
        self.is_glimpsing = false;
        self.tracer.submit((self.state().clone(), None, self.has_quick_fills));
        self.pending = Some(Pending { edit: None, first_job: self.tracer.submitted, since: Instant::now() });
    }

    pub fn end_glimpse(&mut self) {
        if self.is_glimpsing {
            self.retrace();
        }
    }

    pub fn select(&mut self, selection: Selection) {
        self.history.select(selection);
    }

    pub fn retract(&mut self, step: Step) {
        self.travel(|history| history.retract(step));
    }

    pub fn undo(&mut self) {
        self.travel(History::undo);
    }

    pub fn redo(&mut self) {
        self.travel(History::redo);
    }

    fn travel(&mut self, go: impl FnOnce(&mut History)) {
        go(&mut self.history);
        self.jumped = None;
        self.distortion = None;
        self.changed();
        self.retrace();
    }

    fn changed(&mut self) {
        self.revision += 1;
        self.pointing.hovered = None;
        self.camera.follow(self.history.now().prepared.model.surface());
    }

    pub fn follow_caret(&mut self, caret: Option<Caret>) {
        self.caret.follow(&self.history.now().prepared.model, &self.curves, caret);
    }

    /// Takes in whatever the background threads have finished.
    pub fn poll(&mut self) {
        while let Some((job, output)) = self.tracer.poll() {
            let Some(pending) = self.pending.filter(|pending| job >= pending.first_job) else { continue };
            self.pending = self.tracer.is_busy().then_some(pending);
            match (output, pending.edit) {
                (Ok(traced), edit) => self.take(traced, edit),
                (Err(_), Some((_, Manner::Dragged))) => {}
                (Err(_), Some((_, Manner::Glimpse))) if self.pending.is_none() => self.retrace(),
                (Err(_), Some((_, Manner::Glimpse))) => {}
                (Err(error), _) => self.messages.push(error),
            }
        }
        while let Some((_, filled)) = self.painter.poll() {
            match filled {
                Ok(filled) => self.take_fills(filled),
                Err(error) => self.messages.push(error),
            }
        }
        self.poll_making();
    }

    fn take(&mut self, Traced { applied, curves, filled, delay }: Traced, edit: Option<(Step, Manner)>) {
        if let Some((step, _)) = edit.filter(|&(_, manner)| manner != Manner::Glimpse) {
            let earlier_jumps = self.jumped.take().filter(|_| self.history.is_open(step)).map(|(_, jumps)| jumps);
            let jumps: BTreeSet<AnchorRef> = earlier_jumps.iter().flatten().chain(&curves.jumps).copied().collect();
            let is_of_nodes = !applied.state.selection.anchors.is_empty();
            self.jumped =
                (is_of_nodes && !jumps.is_empty()).then(|| (self.history.before(step).drawing.clone(), jumps));
            self.history.put(step, applied.state);
            self.messages.extend(applied.messages);
            self.distortion = applied.distortion;
            self.art_delay = applied.distortion.map_or(self.art_delay, |_| delay);
            self.changed();
        }
        self.curves = curves;
        filled.into_iter().for_each(|filled| self.take_fills(filled));
        self.making.compare(&self.history.now().prepared, &self.curves);
    }

    fn take_fills(&mut self, Filled { fills, curves, is_quick }: Filled) {
        if Arc::ptr_eq(&curves, &self.curves) || !Arc::ptr_eq(&self.filled, &self.curves) {
            self.fills = Arc::new(fills);
        }
        self.has_quick_fills = is_quick;
        if Arc::ptr_eq(&curves, &self.curves) {
            self.filled = curves;
        }
    }

    /// Starts on the fills and the part, if they are behind. While the user `is_holding` something, they wait.
    pub fn catch_up(&mut self, is_holding: bool) {
        if self.is_tracing() {
            return;
        }
        if !is_holding && !Arc::ptr_eq(&self.filled, &self.curves) {
            self.filled = self.curves.clone();
            self.painter.submit((self.state().prepared.clone(), self.curves.clone()));
        }
        self.ask_for_part(is_holding);
    }
}

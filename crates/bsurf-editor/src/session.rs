//! One open model with its drawing, and the background work that keeps its picture fresh.
//!
//! A gesture sends previews: changes that the tracer applies to the committed drawing, dropping
//! those that a newer one overtakes. Committing waits for the last, and makes it one undo step.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use bsurf::stored::Features;
use bsurf::{AnchorRef, Distortion, Drawing, History, Relief, Stroke, Style, Surface, SurfacePoint, Symmetry};
use bsurf_io::display::PALETTE;
use bsurf_io::{Model, Unit};
use egui::{Context, Rect};
use web_time::Instant;

use crate::camera::Camera;
use crate::files::Prepared;
use crate::platform::{self, IS_BROWSER, Worker};
use crate::product::{Made, Product};
use crate::scene::{Curves, Fills};
use crate::sketch::Sketch;
use crate::snap::Snap;
use crate::solid::Solid;
use crate::units::Units;

/// It says how well the art lies, if it moves any, and gives its warnings.
type Change = Box<dyn FnOnce(&Surface, &mut Drawing) -> bsurf::Result<(Option<Distortion>, Vec<String>)> + Send>;

/// Filling a mesh with more triangles than this would slow a drag down, so it waits for the end.
const LIVE_FILLS_UP_TO: usize = if IS_BROWSER { 100_000 } else { 1_000_000 };
/// A preview that takes longer than this does not keep up with the pointer.
pub const LAG: Duration = Duration::from_millis(if IS_BROWSER { 60 } else { 25 });

enum Painted {
    Fills(Fills),
    Product(Made),
}

/// A shape of text, and the index of the character that the caret is before.
type Typing = (usize, usize);

pub struct Session {
    pub model: Arc<Model>,
    pub solid: Arc<Solid>,
    pub features: Features,
    pub camera: Camera,
    pub shapes: BTreeSet<usize>,
    pub anchors: BTreeSet<AnchorRef>,
    /// The shape under the pointer.
    pub hovered: Option<usize>,
    /// The style of new shapes, and their symmetry.
    pub style: Style,
    pub symmetry: Option<Symmetry>,
    pub is_snapping: bool,
    /// What the pointer has just snapped to.
    pub snapped: Option<Snap>,
    pub curves: Arc<Curves>,
    pub fills: Arc<Fills>,
    pub sketch: Option<Sketch>,
    /// The foot and the top of the caret.
    pub caret: Option<[SurfacePoint; 2]>,
    /// Whether the selected text is to take the keyboard.
    pub wants_typing: bool,
    /// The cut or embossed mesh that is shown instead of the model.
    pub made: Option<(Product, Made)>,
    /// The drawing before the last drag, and the segments that jumped in it.
    pub jumped: Option<(Drawing, BTreeSet<AnchorRef>)>,
    /// How well the art lies that is being moved, or was in the last edit.
    pub distortion: Option<Distortion>,
    /// Why the last preview could not be made.
    pub problem: Option<String>,
    /// Errors and notices that are yet to be shown.
    pub messages: Vec<String>,
    /// Counts the changes of the committed drawing.
    pub revision: u64,
    history: History,
    tracer: Worker<(Drawing, Option<Change>), Arc<Curves>>,
    painter: Worker<(Arc<Curves>, Option<Product>), Painted>,
    caret_finder: Worker<(Arc<Curves>, Typing), Option<[SurfacePoint; 2]>>,
    typing: Option<(Arc<Curves>, Typing)>,
    gesture: Option<Gesture>,
    /// The drawing that the painter was last given.
    painted: Drawing,
    /// When the tracer last went from rest to work.
    tracing_since: Instant,
    /// How long art last took to place or move.
    art_delay: Duration,
}

struct Gesture {
    first_job: u64,
    /// The last preview that could be made.
    draft: Option<Arc<Curves>>,
    jumps: BTreeSet<AnchorRef>,
    committing: bool,
}

fn tracer(context: &Context, model: Arc<Model>) -> Worker<(Drawing, Option<Change>), Arc<Curves>> {
    let mut last = Arc::<Curves>::default();
    Worker::new(context, move |(mut drawing, change): (Drawing, Option<Change>)| {
        platform::report_progress("Drawing");
        let started = Instant::now();
        let surface = &model.surface().with_exactness(drawing.exact);
        let changed = change.map_or(Ok((None, Vec::new())), |change| change(surface, &mut drawing));
        let (distortion, warnings) = changed.map_err(|error| error.to_string())?;
        let curves = last.updated(model.surface(), &drawing);
        last = Arc::new(Curves { distortion, warnings, delay: started.elapsed(), ..curves });
        Ok(last.clone())
    })
}

fn painter(context: &Context, model: Arc<Model>) -> Worker<(Arc<Curves>, Option<Product>), Painted> {
    Worker::aside(context, move |(curves, product): (Arc<Curves>, Option<Product>)| {
        platform::report_progress(if product.is_some() { "Making the preview" } else { "Filling" });
        match product {
            None => Fills::new(model.surface(), &curves).map(Painted::Fills).map_err(|error| error.to_string()),
            Some(product) => Ok(Painted::Product(product.make(&model, &curves.traced))),
        }
    })
}

fn find_caret(surface: &Surface, drawing: &Drawing, (shape, index): Typing) -> Option<[SurfacePoint; 2]> {
    let shape = drawing.shape(shape).ok()?;
    let source = shape.source()?;
    let [bottom, top] = bsurf_io::editing::caret(shape.text()?, index).ok()?.map(|end| source.point(surface, end));
    Some([bottom?, top?])
}

impl Session {
    pub fn new(context: &Context, Prepared { model, solid, features }: Prepared, drawing: Drawing, rect: Rect) -> Self {
        let model = Arc::new(model);
        let own = model.clone();
        let caret_finder = Worker::new(context, move |(curves, typing): (Arc<Curves>, Typing)| {
            Ok(find_caret(own.surface(), curves.drawing(), typing))
        });
        let surface = model.surface();
        let width = Units::of(&model).round_number(Stroke::default_width(surface));
        let mut style = Style::new(Some(Stroke::new(PALETTE[0], width)), None);
        style.relief = Relief::Share(1.0);
        let mut session = Self {
            solid: Arc::new(solid),
            features,
            camera: Camera::new(surface, model.up().z > 0.0, rect),
            shapes: BTreeSet::new(),
            anchors: BTreeSet::new(),
            hovered: None,
            style,
            symmetry: None,
            is_snapping: true,
            snapped: None,
            curves: Arc::default(),
            fills: Arc::default(),
            sketch: None,
            caret: None,
            wants_typing: false,
            made: None,
            jumped: None,
            distortion: None,
            problem: None,
            painted: Drawing::default(),
            messages: Vec::new(),
            revision: 0,
            history: History::new(drawing),
            tracer: tracer(context, model.clone()),
            painter: painter(context, model.clone()),
            caret_finder,
            typing: None,
            gesture: None,
            tracing_since: Instant::now(),
            art_delay: Duration::ZERO,
            model,
        };
        session.retrace();
        session
    }

    pub fn units(&self) -> Units {
        Units::of(&self.model)
    }

    /// Says what the numbers of a file without a unit mean.
    pub fn set_unit(&mut self, unit: Unit) {
        self.model = Arc::new(self.model.with_unit(unit));
        self.changed();
    }

    /// Asks for the caret of text on the screen, or for none.
    pub fn show_caret(&mut self, typing: Option<Typing>) {
        let is_known =
            |(curves, known): &(Arc<Curves>, Typing)| Arc::ptr_eq(curves, &self.curves) && Some(*known) == typing;
        if !self.typing.as_ref().is_some_and(is_known) {
            self.typing = typing.map(|typing| (self.curves.clone(), typing));
            match self.typing.clone() {
                Some(job) => self.caret_finder.submit(job),
                None => self.caret = None,
            }
        }
    }

    /// Turns the camera to the side that the drawing is on, if it has one.
    pub fn face_the_drawing(&mut self) {
        let normals: Vec<_> = self
            .anchors_of(0..self.drawing().shapes().len())
            .map(|(_, anchor)| self.surface().normal(anchor.point))
            .collect();
        let sum: bsurf::DVec3 = normals.iter().sum();
        if sum.length() > 0.2 * normals.len() as f64 {
            self.camera.face(sum.normalize());
            self.camera.orbit(egui::vec2(-12.0, 25.0), self.camera.target);
            self.camera.frame_all(self.model.surface());
        }
    }

    pub fn surface(&self) -> &Surface {
        self.model.surface()
    }

    /// The committed drawing. `curves` has the one on the screen.
    pub fn drawing(&self) -> &Drawing {
        self.history.drawing()
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn selection(&self) -> Vec<usize> {
        self.shapes.iter().copied().collect()
    }

    pub fn select(&mut self, shapes: impl IntoIterator<Item = usize>) {
        (self.shapes, self.anchors) = (shapes.into_iter().collect(), BTreeSet::new());
    }

    /// Makes a quick change as one undo step. An error is shown, and changes nothing.
    pub fn edit<T>(&mut self, change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<T>) -> Option<T> {
        let mut drawing = self.drawing().clone();
        let outcome =
            change(self.surface(), &mut drawing).map_err(|error| self.messages.push(error.to_string())).ok()?;
        self.history.commit(drawing);
        self.changed();
        Some(outcome)
    }

    /// Makes a change that may be slow, in the background.
    pub fn edit_later(&mut self, change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<()> + Send + 'static) {
        self.gesture = None;
        self.preview(change);
        self.commit_preview();
    }

    pub fn preview(&mut self, change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<()> + Send + 'static) {
        self.preview_and_warn(|surface, drawing| change(surface, drawing).map(|()| Vec::new()));
    }

    /// A preview of a change that returns warnings.
    pub fn preview_and_warn(
        &mut self,
        change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<Vec<String>> + Send + 'static,
    ) {
        self.submit(Box::new(|surface, drawing| Ok((None, change(surface, drawing)?))));
    }

    /// A preview that places or moves art, and says how well that lies.
    pub fn preview_art(
        &mut self,
        change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<Distortion> + Send + 'static,
    ) {
        self.submit(Box::new(|surface, drawing| Ok((Some(change(surface, drawing)?), Vec::new()))));
    }

    fn submit(&mut self, change: Change) {
        if !self.tracer.is_busy() {
            self.tracing_since = Instant::now();
        }
        self.tracer.submit((self.drawing().clone(), Some(change)));
        self.gesture.get_or_insert(Gesture {
            first_job: self.tracer.submitted,
            draft: None,
            jumps: BTreeSet::new(),
            committing: false,
        });
    }

    pub fn commit_preview(&mut self) {
        if let Some(gesture) = &mut self.gesture {
            gesture.committing = true;
        }
        self.poll();
    }

    pub fn cancel_preview(&mut self) {
        self.sketch = None;
        self.problem = None;
        if self.gesture.take_if(|gesture| !gesture.committing).is_some() {
            self.distortion = None;
            self.retrace();
        }
    }

    /// Whether edits must wait for a commit.
    pub fn is_committing(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.committing)
    }

    pub fn is_previewing(&self) -> bool {
        self.gesture.is_some()
    }

    /// Whether previews of art fall behind the pointer.
    pub fn is_lagging(&self) -> bool {
        self.art_delay > LAG || (self.tracer.is_busy() && self.tracing_since.elapsed() > LAG)
    }

    pub fn is_tracing(&self) -> bool {
        self.tracer.is_busy()
    }

    pub fn is_painting(&self) -> bool {
        self.painter.is_busy() || self.caret_finder.is_busy()
    }

    pub fn travel(&mut self, step: fn(&mut History) -> bool) {
        if step(&mut self.history) {
            self.changed();
        }
    }

    pub fn product(&self) -> Option<Product> {
        self.made.as_ref().map(|(product, _)| *product)
    }

    pub fn show_product(&mut self, product: Option<Product>) {
        if product != self.product() {
            self.made = product.map(|product| (product, Made::default()));
            self.painter.submit((self.curves.clone(), product));
        }
    }

    /// Keeps the piece that a point is on. If it was kept already, it no longer is.
    pub fn pick_piece(&mut self, point: SurfacePoint) {
        let Some((Product::Cut, made)) = &self.made else { return };
        let surface = self.surface();
        let mut keep = self.drawing().making.keep.clone();
        match made.pieces.iter().find(|piece| !keep.is_empty() && piece.holds(surface, point)) {
            Some(piece) => keep.retain(|&position| !piece.holds(surface, surface.nearest(position))),
            None => keep.push(surface.position(point)),
        }
        self.edit(|_, drawing| {
            drawing.making.keep = keep;
            Ok(())
        });
    }

    fn retrace(&mut self) {
        self.tracer.submit((self.drawing().clone(), None));
    }

    fn changed(&mut self) {
        (self.gesture, self.jumped, self.hovered, self.revision) = (None, None, None, self.revision + 1);
        self.distortion = None;
        self.problem = None;
        self.sketch = None;
        let drawing = self.history.drawing();
        self.shapes.retain(|&shape| drawing.shape(shape).is_ok_and(|shape| !shape.hidden && !shape.locked));
        self.anchors.retain(|&anchor| self.shapes.contains(&anchor.shape) && drawing.anchor(anchor).is_ok());
        self.retrace();
    }

    /// Takes in whatever the background threads have finished.
    pub fn poll(&mut self) {
        while let Some((job, output)) = self.tracer.poll() {
            let gesture = self.gesture.as_mut().filter(|gesture| job >= gesture.first_job);
            match (output, gesture) {
                (Ok(curves), gesture) => {
                    let can_wait = gesture.is_some() && self.model.surface().report().triangles > LIVE_FILLS_UP_TO;
                    if let Some(gesture) = gesture {
                        self.distortion = curves.distortion;
                        self.problem = None;
                        self.art_delay = curves.distortion.map_or(self.art_delay, |_| curves.delay);
                        gesture.jumps.extend(&curves.jumps);
                        gesture.draft = Some(curves.clone());
                    }
                    if !can_wait && !curves.drawing().is_same(&self.painted) {
                        self.painted = curves.drawing().clone();
                        self.painter.submit((curves.clone(), self.product()));
                    }
                    self.curves = curves;
                }
                // In the middle of a drag, a place that does not work is only passed over.
                (Err(error), Some(gesture)) if !gesture.committing || gesture.draft.is_some() => {
                    self.problem = Some(error)
                }
                (Err(error), _) => self.messages.push(error),
            }
        }
        if let Some(Gesture { draft, jumps, .. }) =
            self.gesture.take_if(|gesture| gesture.committing && !self.tracer.is_busy())
        {
            let earlier = self.drawing().clone();
            draft.iter().for_each(|curves| self.history.commit(curves.drawing().clone()));
            self.changed();
            self.messages.extend(draft.iter().flat_map(|curves| curves.warnings.clone()));
            self.distortion = draft.and_then(|curves| curves.distortion);
            self.jumped = Some((earlier, jumps)).filter(|(_, jumps)| !jumps.is_empty() && !self.anchors.is_empty());
        }
        while let Some((job, output)) = self.painter.poll() {
            let is_newest = job == self.painter.submitted;
            match (output, &mut self.made) {
                (Ok(Painted::Fills(fills)), _) => self.fills = Arc::new(fills),
                (Ok(Painted::Product(made)), Some((_, shown))) if is_newest => *shown = made,
                (Err(error), _) if is_newest => self.messages.push(error),
                _ => {}
            }
        }
        while let Some((_, caret)) = self.caret_finder.poll() {
            self.caret = caret.ok().flatten().filter(|_| self.typing.is_some());
        }
    }
}

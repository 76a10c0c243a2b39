//! One open model with its drawing, and the background work that keeps its picture fresh.
//!
//! A gesture sends previews: changes that the tracer applies to the committed drawing, dropping
//! those that a newer one overtakes. Committing waits for the last, and makes it one undo step.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use bsurf::{AnchorRef, Distortion, Drawing, History, Relief, Stroke, Style, Surface};
use bsurf_io::Model;
use bsurf_io::display::PALETTE;
use eframe::egui::{Context, Rect};

use crate::camera::Camera;
use crate::product::Product;
use crate::scene::{Curves, Fills};
use crate::solid::Solid;
use crate::worker::Worker;

type Change = Box<dyn FnOnce(&Surface, &mut Drawing) -> bsurf::Result<Option<Distortion>> + Send>;

/// Filling a mesh with more triangles than this would slow a drag down, so it waits for the end.
const LIVE_FILLS_UP_TO: usize = 1_000_000;

enum Painted {
    Fills(Fills),
    Product(Solid, Vec<String>),
}

pub struct Session {
    pub model: Arc<Model>,
    pub solid: Arc<Solid>,
    pub camera: Camera,
    pub shapes: BTreeSet<usize>,
    pub anchors: BTreeSet<AnchorRef>,
    /// The shape under the pointer.
    pub hovered: Option<usize>,
    /// The style of new shapes.
    pub style: Style,
    pub curves: Arc<Curves>,
    pub fills: Arc<Fills>,
    /// The cut or embossed mesh that is shown instead of the model.
    pub product: Option<(Product, Option<Arc<Solid>>)>,
    /// The drawing before the last drag, and the segments that jumped in it.
    pub jumped: Option<(Drawing, BTreeSet<AnchorRef>)>,
    /// How well the art lies that is being moved, or was in the last edit.
    pub distortion: Option<Distortion>,
    /// Errors and notices that are yet to be shown.
    pub messages: Vec<String>,
    /// Counts the changes of the committed drawing.
    pub revision: u64,
    history: History,
    warnings: (Sender<Vec<String>>, Receiver<Vec<String>>),
    tracer: Worker<(Drawing, Option<Change>), Arc<Curves>>,
    painter: Worker<(Arc<Curves>, Option<Product>), Painted>,
    gesture: Option<Gesture>,
    /// The drawing that the painter was last given.
    painted: Drawing,
}

struct Gesture {
    first_job: u64,
    /// The last preview that could be made.
    draft: Option<Arc<Curves>>,
    jumps: BTreeSet<AnchorRef>,
    committing: bool,
}

impl Session {
    pub fn new(context: &Context, model: Arc<Model>, solid: Solid, drawing: Drawing, rect: Rect) -> Self {
        let (own, mut last) = (model.clone(), Arc::<Curves>::default());
        let tracer = Worker::new(context, move |(mut drawing, change): (Drawing, Option<Change>)| {
            let changed = change.map_or(Ok(None), |change| change(own.surface(), &mut drawing));
            let distortion = changed.map_err(|error| error.to_string())?;
            last = Arc::new(Curves { distortion, ..last.updated(own.surface(), &drawing) });
            Ok(last.clone())
        });
        // With a pool of its own, slow filling cannot hold up the tracing of a drag.
        let threads = rayon::current_num_threads().div_ceil(2);
        let (own, pool) = (model.clone(), rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let painter = Worker::new(context, move |(curves, product): (Arc<Curves>, Option<Product>)| {
            let surface = own.surface();
            let paint = || match product {
                None => Fills::new(surface, &curves).map(Painted::Fills),
                Some(product) => {
                    product.preview(&own, &curves.traced).map(|(solid, warnings)| Painted::Product(solid, warnings))
                }
            };
            pool.as_ref().map_err(ToString::to_string)?.install(paint).map_err(|error| error.to_string())
        });
        let surface = model.surface();
        let mut style = Style::new(Some(Stroke::new(PALETTE[0], Stroke::default_width(surface))), None);
        style.relief = Relief::Share(1.0);
        let mut session = Self {
            solid: Arc::new(solid),
            camera: Camera::new(surface, model.up().z > 0.0, rect),
            shapes: BTreeSet::new(),
            anchors: BTreeSet::new(),
            hovered: None,
            style,
            curves: Arc::default(),
            fills: Arc::default(),
            product: None,
            jumped: None,
            distortion: None,
            painted: Drawing::default(),
            messages: Vec::new(),
            revision: 0,
            history: History::new(drawing),
            warnings: channel(),
            tracer,
            painter,
            gesture: None,
            model,
        };
        session.retrace();
        session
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
            self.camera.orbit(eframe::egui::vec2(-12.0, 25.0), self.camera.target);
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

    /// As `edit_later`, for a change that returns warnings.
    pub fn edit_later_and_warn(
        &mut self,
        change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<Vec<String>> + Send + 'static,
    ) {
        let sender = self.warnings.0.clone();
        // A session that has closed has no use for them.
        self.edit_later(move |surface, drawing| change(surface, drawing).map(|warnings| _ = sender.send(warnings)));
    }

    pub fn preview(&mut self, change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<()> + Send + 'static) {
        self.submit(Box::new(|surface, drawing| change(surface, drawing).map(|()| None)));
    }

    /// A preview that places or moves art, and says how well that lies.
    pub fn preview_art(
        &mut self,
        change: impl FnOnce(&Surface, &mut Drawing) -> bsurf::Result<Distortion> + Send + 'static,
    ) {
        self.submit(Box::new(|surface, drawing| change(surface, drawing).map(Some)));
    }

    fn submit(&mut self, change: Change) {
        self.tracer.submit((self.drawing().clone(), Some(change)));
        self.gesture.get_or_insert(Gesture {
            first_job: self.tracer.submitted,
            draft: None,
            jumps: BTreeSet::new(),
            committing: false,
        });
    }

    pub fn commit_preview(&mut self) {
        self.gesture.iter_mut().for_each(|gesture| gesture.committing = true);
        self.poll();
    }

    pub fn cancel_preview(&mut self) {
        if self.gesture.take_if(|gesture| !gesture.committing).is_some() {
            self.distortion = None;
            self.retrace();
        }
    }

    /// Whether edits must wait for a commit.
    pub fn is_committing(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.committing)
    }

    pub fn is_tracing(&self) -> bool {
        self.tracer.is_busy()
    }

    pub fn is_painting(&self) -> bool {
        self.painter.is_busy()
    }

    pub fn travel(&mut self, step: fn(&mut History) -> bool) {
        if step(&mut self.history) {
            self.changed();
        }
    }

    pub fn show_product(&mut self, product: Option<Product>) {
        let shown = self.product.take().and_then(|(_, solid)| solid);
        self.product = product.map(|product| (product, shown));
        self.painter.submit((self.curves.clone(), product));
    }

    fn retrace(&mut self) {
        self.tracer.submit((self.drawing().clone(), None));
    }

    fn changed(&mut self) {
        (self.gesture, self.jumped, self.hovered, self.revision) = (None, None, None, self.revision + 1);
        self.distortion = None;
        let drawing = self.history.drawing();
        self.shapes.retain(|&shape| drawing.shape(shape).is_ok_and(|shape| !shape.hidden && !shape.locked));
        self.anchors.retain(|&anchor| self.shapes.contains(&anchor.shape) && drawing.anchor(anchor).is_ok());
        self.retrace();
    }

    /// Takes in whatever the background threads have finished.
    pub fn poll(&mut self) {
        self.messages.extend(self.warnings.1.try_iter().flatten());
        while let Some((job, output)) = self.tracer.poll() {
            let gesture = self.gesture.as_mut().filter(|gesture| job >= gesture.first_job);
            match (output, gesture) {
                (Ok(curves), gesture) => {
                    let can_wait = gesture.is_some() && self.model.surface().report().triangles > LIVE_FILLS_UP_TO;
                    if let Some(gesture) = gesture {
                        self.distortion = curves.distortion;
                        gesture.jumps.extend(&curves.jumps);
                        gesture.draft = Some(curves.clone());
                    }
                    if !can_wait && !curves.drawing().is_same(&self.painted) {
                        self.painted = curves.drawing().clone();
                        self.painter.submit((curves.clone(), self.product.as_ref().map(|product| product.0)));
                    }
                    self.curves = curves;
                }
                // In the middle of a drag, a place that does not work is only passed over.
                (Err(_), Some(gesture)) if !gesture.committing || gesture.draft.is_some() => {}
                (Err(error), _) => self.messages.push(error),
            }
        }
        if let Some(Gesture { draft, jumps, .. }) =
            self.gesture.take_if(|gesture| gesture.committing && !self.tracer.is_busy())
        {
            let earlier = self.drawing().clone();
            draft.iter().for_each(|curves| self.history.commit(curves.drawing().clone()));
            self.changed();
            self.distortion = draft.and_then(|curves| curves.distortion);
            self.jumped = Some((earlier, jumps)).filter(|(_, jumps)| !jumps.is_empty() && !self.anchors.is_empty());
        }
        while let Some((job, output)) = self.painter.poll() {
            match (output, &mut self.product) {
                (Ok(Painted::Fills(fills)), _) => self.fills = Arc::new(fills),
                (Ok(Painted::Product(solid, warnings)), Some((_, shown))) => {
                    *shown = Some(Arc::new(solid));
                    self.messages.extend(warnings.into_iter().filter(|_| job == self.painter.submitted));
                }
                (Err(error), _) if job == self.painter.submitted => {
                    self.messages.push(error);
                    self.product = None;
                }
                _ => {}
            }
        }
    }
}

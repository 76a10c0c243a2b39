//! Where the caret of text, and its marked characters, are on the model.

use std::sync::Arc;

use bsurf::{DVec2, DVec3, Drawing, Surface};
use bsurf_io::Model;
use bsurf_io::editing::{caret, spans};
use egui::Context;

use crate::platform::Worker;
use crate::scene::Curves;

/// A marked line follows the surface in this many steps.
const STEPS: u32 = 24;

/// In a shape of text. The characters between the two indices are marked.
#[derive(Clone, Copy, PartialEq)]
pub struct Caret {
    pub shape: usize,
    pub index: usize,
    pub mark: usize,
}

#[derive(Default)]
pub struct CaretMarks {
    /// Its foot and its top.
    pub ends: Option<[DVec3; 2]>,
    /// For each marked line, the same all along it.
    pub bands: Vec<Vec<[DVec3; 2]>>,
}

type Question = (Arc<Model>, Arc<Curves>, Caret);

/// It works in the background, as the first answer for a shape needs its chart.
pub struct CaretFinder {
    worker: Worker<Question, CaretMarks>,
    asked: Option<(Arc<Curves>, Caret)>,
    pub marks: CaretMarks,
}

impl CaretFinder {
    pub(super) fn new(context: &Context) -> Self {
        let find =
            |(model, curves, caret): Question| Ok(find(model.surface(), curves.drawing(), caret).unwrap_or_default());
        Self { worker: Worker::new(context, find), asked: None, marks: CaretMarks::default() }
    }

    pub(super) fn follow(&mut self, model: &Arc<Model>, curves: &Arc<Curves>, caret: Option<Caret>) {
        let Some(caret) = caret else {
            self.worker.cancel();
            self.asked = None;
            self.marks = CaretMarks::default();
            return;
        };
        if self.asked.as_ref().is_none_or(|(own, known)| !Arc::ptr_eq(own, curves) || *known != caret) {
            self.asked = Some((curves.clone(), caret));
            self.worker.submit((model.clone(), curves.clone(), caret));
        }
        while let Some((_, marks)) = self.worker.poll() {
            self.marks = marks.unwrap_or_default();
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }
}

fn find(surface: &Surface, drawing: &Drawing, Caret { shape, index, mark }: Caret) -> Option<CaretMarks> {
    let shape = drawing.shape(shape).ok()?;
    let (source, text) = (shape.source()?, shape.text()?);
    let on_model = |ends: [DVec2; 2]| {
        let [foot, top] = ends.map(|end| source.point(surface, end).map(|point| surface.position(point)));
        Some([foot?, top?])
    };
    let band = |[from, to]: [DVec2; 2]| {
        let across = |step| from.lerp(to, f64::from(step) / f64::from(STEPS)).x;
        (0..=STEPS).map(across).filter_map(|x| on_model([from.with_x(x), to.with_x(x)])).collect()
    };
    let bands = spans(text, index.min(mark)..index.max(mark)).ok()?.into_iter().map(band).collect();
    Some(CaretMarks { ends: on_model(caret(text, index).ok()?), bands })
}

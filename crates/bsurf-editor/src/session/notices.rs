//! What would spoil the print. Each notice lasts just as long as its cause.

use bsurf::{Code, DVec3, Role, Severity, Shape, Warning};

use super::Session;
use crate::jobs::Format;

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub severity: Severity,
    pub message: String,
    pub shape: Option<usize>,
    pub place: Option<DVec3>,
}

impl Notice {
    fn new(severity: Severity, message: impl Into<String>, shape: Option<usize>) -> Self {
        Self { severity, message: message.into(), shape, place: None }
    }

    fn of(warning: &Warning) -> Self {
        Self { place: warning.place, ..Self::new(warning.code.severity(), &warning.message, warning.shape) }
    }
}

impl Session {
    /// The worst first.
    pub fn notices(&self) -> Vec<Notice> {
        let drawing = self.drawing();
        let shown = |index: &usize| drawing.shape(*index).is_ok_and(|shape| !shape.hidden);
        let noted = self.state().notes.iter().filter_map(|(id, warning)| {
            Some(Notice { shape: Some(drawing.index_of(*id).filter(shown)?), place: None, ..Notice::of(warning) })
        });
        let mut all: Vec<Notice> = noted.collect();
        all.extend(self.curves.traced.typed_warnings().map(Notice::of));
        all.extend(self.of_curves());
        all.extend(self.of_roles());
        all.extend(self.of_part());
        let mut notices = Vec::new();
        for notice in all {
            if !notices.iter().any(|own: &Notice| (&own.message, own.shape) == (&notice.message, notice.shape)) {
                notices.push(notice);
            }
        }
        notices.sort_by_key(|notice| std::cmp::Reverse(notice.severity));
        notices
    }

    fn of_curves(&self) -> impl Iterator<Item = Notice> {
        let shapes = self.curves.drawing().shapes().zip(&self.curves.strokes).enumerate();
        shapes.filter(|(_, (shape, _))| !shape.hidden).filter_map(|(index, (shape, strokes))| {
            let is_open =
                self.fills.encloses_nothing(strokes).then(|| format!("{:?} {}", shape.name, bsurf::ENCLOSES_NOTHING));
            Some(Notice::new(Severity::Caution, strokes.failure.clone().or(is_open)?, Some(index)))
        })
    }

    fn of_roles(&self) -> Vec<Notice> {
        let first = |wanted: Option<Role>| {
            self.drawing().shapes().position(|shape: &Shape| !shape.hidden && self.role_of(shape) == wanted)
        };
        let idle = first(None).map(|index| (index, "A shape does nothing yet. Select it, and choose what it does"));
        let paint = first(Some(Role::Paint)).and_then(|index| match (self.has_part(), self.format()) {
            (true, _) => {
                Some((index, "Paint is left out of a part that has reliefs or cuts. An inlay gives it a colour"))
            }
            (false, Format::ThreeMf | Format::Glb) => None,
            (false, _) => Some((index, "Paint needs a 3MF or a GLB file")),
        });
        idle.into_iter()
            .chain(paint)
            .map(|(index, message)| Notice::new(Severity::Caution, message, Some(index)))
            .collect()
    }

    fn of_part(&self) -> Vec<Notice> {
        let of_model = (!self.surface().report().is_watertight()).then(|| {
            let message =
                "The model has holes, so the part is not watertight. Repair the model, or let the slicer do so";
            Notice::new(Severity::Unsound, message, None)
        });
        let is_said_already = |code| code == Code::NoRole || (code == Code::NotWatertight && of_model.is_some());
        let mut notices = match self.current_part() {
            Some(Ok(part)) => part.warnings.iter().filter(|own| !is_said_already(own.code)).map(Notice::of).collect(),
            Some(Err(cause)) => vec![Notice::new(Severity::Unsound, format!("The part cannot be made: {cause}"), None)],
            None if self.is_part_cancelled() => {
                vec![Notice::new(
                    Severity::Notice,
                    "The part on the screen is out of date, as making it was cancelled",
                    None,
                )]
            }
            None => Vec::new(),
        };
        notices.extend(of_model);
        notices
    }
}

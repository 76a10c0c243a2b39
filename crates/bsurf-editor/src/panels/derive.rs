//! Making shapes from the selection: offsets, booleans, passes, taut loops and creases.
//!
//! Each is shown as a preview, which follows its numbers until it is applied.

use bsurf::{Crease, Drawing, Hatch, Operation, Pattern, Spline, Surface};
use egui::Ui;

use super::{fields, heading};
use crate::session::Session;

#[derive(Clone, Copy, PartialEq)]
enum Job {
    Offset,
    Outline,
    Hatch,
    Combine(Operation),
    Taut { is_pinned: bool },
    Follow(Crease),
}

/// Rows of buttons, each with its tooltip.
const JOBS: [&[(&str, Job, &str)]; 3] = [
    &[
        ("Offset", Job::Offset, "Areas grow, lines move left, lone anchors become circles"),
        ("Outline", Job::Outline, "Turn strokes into filled shapes"),
        ("Hatch", Job::Hatch, "Cover the area with passes"),
    ],
    &[
        ("Union", Job::Combine(Operation::Union), "What any of the shapes covers"),
        ("Subtract", Job::Combine(Operation::Difference), "The bottom shape less the others"),
        ("Common", Job::Combine(Operation::Intersection), "What all of them cover"),
        ("Xor", Job::Combine(Operation::Xor), "What an odd number of them cover"),
    ],
    &[
        ("Girth", Job::Taut { is_pinned: true }, "Pull the loop taut through its first anchor"),
        ("Waist", Job::Taut { is_pinned: false }, "Pull the loop taut, and let it slide"),
        ("Ridge", Job::Follow(Crease::Ridge), "Follow the ridge near the anchors"),
        ("Valley", Job::Follow(Crease::Valley), "Follow the valley near the anchors"),
    ],
];

#[derive(Clone, Copy, PartialEq)]
struct Numbers {
    distance: f64,
    hatch: Hatch,
}

#[derive(Default)]
pub struct Deriving {
    /// With the revision and the selection that it is for.
    pending: Option<(Job, u64, Vec<usize>)>,
    numbers: Option<Numbers>,
}

impl Job {
    fn run(
        self,
        surface: &Surface,
        drawing: &mut Drawing,
        shapes: &[usize],
        numbers: Numbers,
    ) -> bsurf::Result<Vec<String>> {
        let scheme = drawing.scheme;
        let clicks = |spline: &Spline| spline.anchors.iter().map(|anchor| anchor.point).collect::<Vec<_>>();
        match self {
            Self::Offset => return drawing.offset(surface, shapes, numbers.distance),
            Self::Outline => _ = drawing.outline_strokes(surface, shapes)?,
            Self::Hatch => _ = drawing.hatch(surface, shapes, &numbers.hatch)?,
            Self::Combine(operation) => _ = drawing.combine(surface, shapes, operation)?,
            Self::Taut { is_pinned } => {
                redraw(drawing, shapes, |own| Spline::taut_loop(surface, clicks(own), is_pinned))?
            }
            Self::Follow(crease) => {
                redraw(drawing, shapes, |own| Spline::along_crease(surface, clicks(own), own.closed, crease, scheme))?
            }
        }
        Ok(Vec::new())
    }

    fn fields(self, Numbers { distance, hatch }: &mut Numbers, session: &Session, ui: &mut Ui) {
        if self == Self::Offset {
            ui.add(fields::length(distance, session).prefix("by "));
        } else if self == Self::Hatch {
            ui.horizontal(|ui| {
                ui.add(fields::size(&mut hatch.step, session).prefix("step "));
                ui.add(
                    fields::length(&mut hatch.margin, session).range(0.0..=session.surface().size()).prefix("margin "),
                );
            });
            ui.horizontal(|ui| {
                ui.selectable_value(&mut hatch.pattern, Pattern::Contour, "Contour");
                ui.selectable_value(&mut hatch.pattern, Pattern::Parallel, "Parallel");
                let mut degrees = hatch.angle.to_degrees();
                if ui
                    .add_enabled(hatch.pattern == Pattern::Parallel, fields::angle(&mut degrees).prefix("at "))
                    .changed()
                {
                    hatch.angle = degrees.to_radians();
                }
            });
        }
    }
}

fn redraw(
    drawing: &mut Drawing,
    shapes: &[usize],
    anew: impl Fn(&Spline) -> bsurf::Result<Spline>,
) -> bsurf::Result<()> {
    for &index in shapes {
        let splines = drawing.shape(index)?.splines.iter().map(&anew).collect::<bsurf::Result<_>>()?;
        drawing.shape_mut(index)?.splines = splines;
    }
    Ok(())
}

impl Deriving {
    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    pub fn cancel(&mut self, session: &mut Session) {
        if self.pending.take().is_some() {
            session.cancel_preview();
        }
    }

    pub fn apply(&mut self, session: &mut Session) {
        let Some((job, _, shapes)) = self.pending.take_if(|_| session.problem.is_none()) else { return };
        if matches!(job, Job::Hatch | Job::Combine(_)) {
            session.select(shapes.first().copied());
        }
        session.commit_preview();
    }

    pub fn show(&mut self, session: &mut Session, ui: &mut Ui) {
        let is_stale = |(_, revision, shapes): &(Job, u64, Vec<usize>)| {
            *revision != session.revision || *shapes != session.selection()
        };
        if self.pending.as_ref().is_some_and(is_stale) {
            self.cancel(session);
        }
        if session.shapes.is_empty() {
            return;
        }
        let usual = session.units().round_number(session.surface().size() / 100.0);
        let numbers = self.numbers.get_or_insert(Numbers { distance: usual, hatch: Hatch::new(usual) });
        numbers.hatch.up = session.camera.vertical();
        let before = (self.pending.as_ref().map(|(job, ..)| *job), *numbers);
        let mut chosen = before.0;
        heading(ui, "New shapes from it");
        for row in JOBS {
            ui.horizontal(|ui| {
                for &(label, job, tip) in row {
                    if ui.add(egui::Button::new(label).selected(chosen == Some(job))).on_hover_text(tip).clicked() {
                        chosen = Some(job);
                    }
                }
            });
        }
        let Some(job) = chosen else { return };
        ui.separator();
        job.fields(numbers, session, ui);
        if (chosen, *numbers) != before {
            let (shapes, numbers) = (session.selection(), *numbers);
            self.pending = Some((job, session.revision, shapes.clone()));
            if chosen != before.0 {
                session.cancel_preview();
            }
            session.preview_and_warn(move |surface, drawing| job.run(surface, drawing, &shapes, numbers));
        }
        for problem in session.problem.iter().chain(&session.curves.warnings) {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
        ui.horizontal(|ui| {
            if ui.add_enabled(session.problem.is_none(), egui::Button::new("Apply")).clicked() {
                self.apply(session);
            }
            if ui.button("Cancel").clicked() {
                self.cancel(session);
            }
            if session.is_tracing() {
                ui.spinner();
            }
        });
    }
}

//! The model's axes in a corner of the picture. A click on one looks along it.

use bsurf::DVec3;
use egui::{Align2, Color32, FontId, Sense, Stroke, Ui, vec2};

use super::Pane;
use crate::command::Command;

const SIDE: f32 = 76.0;
const AXES: [(&str, Color32); 3] = [
    ("X", Color32::from_rgb(235, 95, 90)),
    ("Y", Color32::from_rgb(120, 200, 90)),
    ("Z", Color32::from_rgb(95, 155, 250)),
];

pub fn show(pane: &mut Pane, ui: &Ui) {
    let corner = ui.max_rect().left_bottom() + vec2(4.0, -4.0 - SIDE);
    egui::Area::new("axes".into()).fixed_pos(corner).fade_in(false).show(ui.ctx(), |ui| {
        let (rect, response) = ui.allocate_exact_size(vec2(SIDE, SIDE), Sense::click());
        let seen = pane.session.camera.axes().transpose();
        let mut tips: Vec<(usize, DVec3)> =
            (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| (axis, DVec3::AXES[axis] * sign))).collect();
        tips.sort_by(|(_, a), (_, b)| (seen * *a).z.total_cmp(&(seen * *b).z));
        let place =
            |way: DVec3| rect.center() + vec2((seen * way).x as f32, -(seen * way).y as f32) * (SIDE / 2.0 - 10.0);
        for &(axis, way) in &tips {
            let (name, color) = AXES[axis];
            if way[axis] < 0.0 {
                ui.painter().circle_filled(place(way), 4.5, color.gamma_multiply(0.5));
                continue;
            }
            ui.painter().line_segment([rect.center(), place(way)], Stroke::new(2.0, color));
            ui.painter().circle_filled(place(way), 8.5, color);
            ui.painter().text(place(way), Align2::CENTER_CENTER, name, FontId::proportional(11.0), Color32::BLACK);
        }
        let clicked = response.interact_pointer_pos().filter(|_| response.clicked());
        if let Some(&(_, way)) =
            clicked.and_then(|at| tips.iter().rev().find(|(_, way)| place(*way).distance(at) < 11.0))
        {
            pane.send(Command::Face(way));
        }
    });
}

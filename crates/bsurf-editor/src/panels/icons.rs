//! The tools' icons, drawn in a square from -1 to 1 with y upwards.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Rect, Stroke};

use crate::tools::{Form, Kind};

type Line = Vec<[f32; 2]>;

fn curve(point: impl Fn(f32) -> [f32; 2]) -> Line {
    (0..=24).map(|step| point(step as f32 / 24.0)).collect()
}

fn square([x, y]: [f32; 2], half: f32) -> Line {
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]]
        .map(|[dx, dy]| [x + dx * half, y + dy * half])
        .into()
}

/// Through corners at these distances from the middle, in turn.
fn star(corners: usize, radii: &[f32]) -> Line {
    let corner = |index: usize| {
        let (x, y) = (TAU * index as f32 / corners as f32).sin_cos();
        [x, y].map(|own| own * radii[index % radii.len()])
    };
    (0..=corners).map(corner).collect()
}

fn lines(kind: Kind) -> Vec<Line> {
    let arch = curve(|t| [1.7 * t - 0.85, 4.4 * t * (1.0 - t) - 0.6]);
    let wave = |t: f32| [1.8 * t - 0.9, 0.55 * (TAU * t).sin()];
    match kind {
        Kind::Select => {
            vec![vec![
                [-0.55, 0.95],
                [-0.55, -0.6],
                [-0.15, -0.25],
                [0.15, -0.95],
                [0.45, -0.8],
                [0.15, -0.15],
                [0.65, -0.1],
                [-0.55, 0.95],
            ]]
        }
        Kind::Nodes => vec![arch, square([0.0, 0.5], 0.22), square([-0.85, -0.6], 0.18), square([0.85, -0.6], 0.18)],
        Kind::Text => vec![
            vec![[-0.7, 0.5], [-0.7, 0.8], [0.7, 0.8], [0.7, 0.5]],
            vec![[0.0, 0.8], [0.0, -0.85]],
            vec![[-0.3, -0.85], [0.3, -0.85]],
        ],
        Kind::Art => vec![star(10, &[1.0, 0.42])],
        Kind::Pen => vec![
            vec![[0.0, -1.0], [0.6, 0.1], [0.3, 0.85], [-0.3, 0.85], [-0.6, 0.1], [0.0, -1.0], [0.0, 0.0]],
            square([0.0, 0.12], 0.1),
        ],
        Kind::Through => {
            [curve(wave)].into_iter().chain([0.0, 0.25, 0.75, 1.0].map(|t| square(wave(t), 0.13))).collect()
        }
        Kind::Pencil => {
            vec![
                vec![[-0.9, -0.9], [-0.7, -0.25], [0.45, 0.9], [0.9, 0.45], [-0.25, -0.7], [-0.9, -0.9]],
                vec![[-0.7, -0.25], [-0.25, -0.7]],
            ]
        }
        Kind::Figure(Form::Rectangle) => vec![square([0.0; 2], 0.9).into_iter().map(|[x, y]| [x, 0.7 * y]).collect()],
        Kind::Figure(Form::Ellipse) => vec![curve(|t| [0.95 * (TAU * t).cos(), 0.7 * (TAU * t).sin()])],
        Kind::Figure(Form::Polygon) => vec![star(6, &[0.95])],
        Kind::Ridge => vec![
            vec![[-1.0, -0.7], [-0.25, 0.75], [0.2, -0.05], [0.5, 0.3], [1.0, -0.7]],
            vec![[-0.25, 0.75], [-0.4, 0.0], [-0.1, -0.7]],
        ],
        Kind::Align => vec![vec![[-1.0, -0.8], [1.0, -0.8]], square([-0.42, 0.0], 0.42), square([0.55, -0.15], 0.27)],
        Kind::Symmetry => {
            let wing = |side: f32| vec![[0.3 * side, 0.7], [0.3 * side, -0.6], [side, -0.6], [0.3 * side, 0.7]];
            vec![wing(-1.0), wing(1.0), vec![[0.0, 1.0], [0.0, -1.0]]]
        }
        Kind::Measure => {
            let rule = square([0.0; 2], 1.0).into_iter().map(|[x, y]| [x, 0.4 * y]).collect();
            [rule].into_iter().chain([-0.5, 0.0, 0.5].map(|x| vec![[x, 0.4], [x, 0.0]])).collect()
        }
    }
}

pub fn paint(painter: &Painter, rect: Rect, kind: Kind, color: Color32) {
    let place = |[x, y]: [f32; 2]| -> Pos2 { rect.center() + egui::vec2(x, -y) * rect.height() * 0.3 };
    for line in lines(kind) {
        for ends in line.windows(2) {
            painter.line_segment([place(ends[0]), place(ends[1])], Stroke::new(1.5, color));
        }
    }
}

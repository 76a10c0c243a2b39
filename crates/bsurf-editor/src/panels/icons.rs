//! Icons, drawn in a square from -1 to 1 with y upwards.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Pos2, Stroke};

use crate::command::{Arrangement, Kind};

#[derive(Clone, Copy)]
pub enum Icon {
    Tool(Kind),
    Logo,
    Arrange { sideways: bool, how: Arrangement },
}

type Line = Vec<[f32; 2]>;

fn curve(point: impl Fn(f32) -> [f32; 2]) -> Line {
    (0..=24).map(|step| point(step as f32 / 24.0)).collect()
}

fn square([x, y]: [f32; 2], half: f32) -> Line {
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]]
        .map(|[dx, dy]| [x + dx * half, y + dy * half])
        .into()
}

fn circle([x, y]: [f32; 2], radius: f32) -> Line {
    curve(|t| [x + radius * (TAU * t).cos(), y + radius * (TAU * t).sin()])
}

/// Through corners at these distances from the middle, in turn.
fn star(corners: usize, radii: &[f32]) -> Line {
    let corner = |index: usize| {
        let (x, y) = (TAU * index as f32 / corners as f32).sin_cos();
        [x, y].map(|own| own * radii[index % radii.len()])
    };
    (0..=corners).map(corner).collect()
}

fn tool(kind: Kind) -> Vec<Line> {
    let arch = curve(|t| [1.7 * t - 0.85, 4.4 * t * (1.0 - t) - 0.6]);
    match kind {
        Kind::Select | Kind::Guide | Kind::Pieces | Kind::Pins | Kind::Slit => {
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
        Kind::Draw(_) => vec![
            vec![[0.0, -1.0], [0.6, 0.1], [0.3, 0.85], [-0.3, 0.85], [-0.6, 0.1], [0.0, -1.0], [0.0, 0.0]],
            square([0.0, 0.12], 0.1),
        ],
        Kind::Figure(_) => vec![square([-0.3, -0.3], 0.6), circle([0.35, 0.35], 0.6)],
        Kind::Cut(_) => {
            let half = |side: f32| [vec![[0.4 * side, -0.35], [-0.55 * side, 1.0]], circle([0.55 * side, -0.65], 0.32)];
            [half(-1.0), half(1.0)].concat()
        }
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

/// From side to side.
fn arrangement(how: Arrangement) -> Vec<Line> {
    let bar = |[left, right]: [f32; 2], [low, high]: [f32; 2]| {
        vec![[left, low], [right, low], [right, high], [left, high], [left, low]]
    };
    let rule = |x: f32| vec![[x, -1.0], [x, 1.0]];
    let (x, long, short) = match how {
        Arrangement::Start => (-1.0, [-0.6, 1.0], [-0.6, 0.2]),
        Arrangement::Middle => (0.0, [-0.9, 0.9], [-0.5, 0.5]),
        Arrangement::End => (1.0, [-1.0, 0.6], [-0.2, 0.6]),
        Arrangement::EvenGaps => return vec![rule(-1.0), rule(1.0), bar([-0.25, 0.25], [-0.6, 0.6])],
    };
    vec![rule(x), bar(long, [0.2, 0.65]), bar(short, [-0.65, -0.2])]
}

pub fn paint(painter: &Painter, middle: Pos2, radius: f32, icon: Icon, color: Color32) {
    let lines = match icon {
        Icon::Tool(kind) => tool(kind),
        Icon::Logo => vec![star(10, &[1.0, 0.42])],
        Icon::Arrange { how, .. } => arrangement(how),
    };
    let is_turned = matches!(icon, Icon::Arrange { sideways: false, .. });
    let place = |[x, y]: [f32; 2]| middle + if is_turned { egui::vec2(y, -x) } else { egui::vec2(x, -y) } * radius;
    for ends in lines.iter().flat_map(|line| line.windows(2)) {
        painter.line_segment([place(ends[0]), place(ends[1])], Stroke::new(1.4, color));
    }
}

//! What pictures and the editor's viewport have in common.

use bsurf::{Color, DVec3, Regions, Shape, Stroke, Style, Surface, Traced};
use glam::Vec3;

pub use crate::look::{Picture, Wrap};
pub use crate::skin::{Facet, Solid, WholeModel};

/// The colour of unpainted surface.
pub const MODEL_COLOR: Color = Color([226, 222, 214, 255]);

/// Colours for curves and pieces that have none of their own.
pub const PALETTE: [Color; 7] = [
    Color([214, 57, 46, 255]),
    Color([31, 105, 184, 255]),
    Color([232, 147, 21, 255]),
    Color([36, 140, 90, 255]),
    Color([128, 72, 168, 255]),
    Color([20, 158, 178, 255]),
    Color([204, 72, 140, 255]),
];

/// The cosine of the widest angle between faces that are shaded as one smooth surface.
const SMOOTH: f32 = 0.8;

/// `top` painted over an opaque colour.
pub fn blend(under: Color, top: Color) -> Color {
    let opacity = u32::from(top.0[3]);
    let mix = |channel: usize| {
        ((u32::from(top.0[channel]) * opacity + u32::from(under.0[channel]) * (255 - opacity) + 127) / 255) as u8
    };
    Color([mix(0), mix(1), mix(2), 255])
}

/// The least and greatest corner, inverted and infinite if there are no points.
pub fn bounds(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    points
        .into_iter()
        .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], point| [low.min(point), high.max(point)])
}

/// A drawing's paint as triangles: its fills, and the strokes that a round pen cannot draw.
/// Shape `i` has the outlines `2 * i` and `2 * i + 1`.
pub struct Coats {
    /// The surface, divided by them.
    pub regions: Regions,
    /// For each outline, the triangles on which it shows: those where no opaque one lies over it.
    pub showing: Vec<Vec<usize>>,
}

impl Coats {
    /// Of the fills and strokes that are `wanted`. `None` if there is nothing such.
    pub fn new(surface: &Surface, traced: &Traced, wanted: [bool; 2]) -> bsurf::Result<Option<Self>> {
        let colors = |style: &Style| {
            let stroke = style.stroke.filter(|stroke| wanted[1] && !stroke.is_plain());
            [style.fill.filter(|_| wanted[0]).map(|fill| fill.color), stroke.map(|stroke| stroke.color)]
        };
        let of_shape = |shape: &Shape| if shape.hidden { [None; 2] } else { colors(&shape.style) };
        let all: Vec<Option<Color>> = traced.drawing().shapes().flat_map(of_shape).collect();
        if all.iter().all(Option::is_none) {
            return Ok(None);
        }
        let regions = traced.coats(surface, |style| colors(style).map(|color| color.is_some()))?;
        Ok(Some(Self { showing: showing_triangles(&regions, &all), regions }))
    }
}

/// The colour of each outline of [`Traced::fills_and_strokes`].
pub(crate) fn coat_colors(drawing: &bsurf::Drawing) -> Vec<Option<Color>> {
    let colors = |Shape { style, .. }: &Shape| [style.fill.map(|own| own.color), style.stroke.map(|own| own.color)];
    drawing.shapes().flat_map(colors).collect()
}

/// Whether a stroke that is drawn as triangles also gets a hairline, so that it shows however thin it is.
pub fn needs_hairline(stroke: &Stroke) -> bool {
    stroke.dashes.lengths().is_empty() && stroke.color.0[3] == 255
}

fn showing_triangles(regions: &Regions, colors: &[Option<Color>]) -> Vec<Vec<usize>> {
    let mut showing = vec![Vec::new(); colors.len()];
    for triangle in 0..regions.mesh().triangles.len() {
        for &outline in regions.covering(triangle).iter().rev() {
            showing[outline].push(triangle);
            if colors[outline].is_some_and(|color| color.0[3] == 255) {
                break;
            }
        }
    }
    showing
}

/// A mesh whose vertices are split at creases, so that each has one normal.
pub struct Shaded {
    /// The positions, with copies at the end.
    pub positions: Vec<Vec3>,
    /// Their unit normals.
    pub normals: Vec<Vec3>,
    /// Indices into both.
    pub triangles: Vec<[u32; 3]>,
}

impl Shaded {
    /// Weighting by area keeps a large flat face flat beside the slivers of a fillet.
    pub fn new(positions: impl Iterator<Item = Vec3>, triangles: impl Iterator<Item = [u32; 3]>) -> Self {
        let mut positions: Vec<Vec3> = positions.collect();
        let mut sums = vec![Vec3::ZERO; positions.len()];
        // Each vertex's next copy, or zero.
        let mut next = vec![0_u32; positions.len()];
        let triangles = triangles
            .map(|corners| {
                bsurf::stored::checkpoint();
                let [a, b, c] = corners.map(|vertex| positions[vertex as usize].as_dvec3());
                let weighted = ((b - a).cross(c - a) * 1e6).as_vec3();
                let normal = weighted.normalize_or_zero();
                corners.map(|vertex| {
                    let mut vertex = vertex as usize;
                    while weighted != Vec3::ZERO && sums[vertex].dot(normal) < SMOOTH * sums[vertex].length() {
                        if next[vertex] == 0 {
                            next[vertex] = positions.len() as u32;
                            positions.push(positions[vertex]);
                            sums.push(Vec3::ZERO);
                            next.push(0);
                        }
                        vertex = next[vertex] as usize;
                    }
                    sums[vertex] += weighted;
                    vertex as u32
                })
            })
            .collect();
        Self { positions, normals: sums.into_iter().map(Vec3::normalize_or_zero).collect(), triangles }
    }
}

//! Closed curves as areas: embedding, fills, cuts, offsets and hatching.

pub(crate) mod border;
mod corners;
mod cut;
mod distance;
mod embed;
mod grid;
pub(crate) mod hatch;
mod label;
mod leaks;
pub(crate) mod line;
mod mouth;
mod noding;
pub(crate) mod offset;
pub(crate) mod patches;
pub(crate) mod retrace;
pub(crate) mod stroke;
mod triangulate;

pub(crate) use corners::split_vertices;
pub use distance::DistanceField;
pub(crate) use embed::NO_TRIANGLE;

use crate::{Path, Result, Surface, TriangleMesh};
use embed::Embedding;
use label::Labels;

/// What counts as inside a set of loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FillRule {
    /// Wherever the loops wind round, counting their directions.
    #[default]
    NonZero,
    /// Wherever an odd number of loops lie between it and the outside.
    EvenOdd,
}

impl FillRule {
    /// A winding number, as far as the rule tells it from others.
    fn reduce(self, winding: i32) -> i32 {
        if self == Self::EvenOdd { winding.rem_euclid(2) } else { winding }
    }
}

/// Loops that together bound an area.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// The loops. One that does not end where it starts is closed by a shortest path.
    pub loops: Vec<Path>,
    /// What is inside them.
    pub rule: FillRule,
    /// Whether the loops were clipped, so that nothing is filled beyond a boundary that they follow.
    pub(crate) is_clipped: bool,
    /// Roughly the area inside, if known. It may be most of a closed surface.
    pub(crate) expected_area: Option<f64>,
    /// The side of the loops that is inside, if that is known.
    pub(crate) inside: Option<Side>,
}

/// A side of a curve, looking along it from outside the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

impl Outline {
    /// An outline from its parts.
    pub fn new(loops: impl IntoIterator<Item = Path>, rule: FillRule) -> Self {
        Self { loops: loops.into_iter().collect(), rule, ..Self::default() }
    }
}

/// A surface with curves embedded as edges, divided into the patches between them.
///
/// A closed surface has no natural outside. Of the sides that an outline's loops make, the
/// largest is taken as outside; on an open mesh a long boundary counts in a side's favour too.
/// A loop round the mouth of a through-hole encloses the face between it and the hole.
///
/// ```
/// use bsurf::{FillRule, Outline, Refine, Regions, Scheme, Spline, shapes};
///
/// let surface = shapes::sphere(4).surface()?;
/// let ring = (0..8).map(|i| f64::from(i) * std::f64::consts::FRAC_PI_4);
/// let points = ring.map(|angle| surface.nearest([0.6 * angle.cos(), 0.6 * angle.sin(), 0.8]));
/// let path = Spline::through(&surface, points, true)?.trace(&surface, Scheme::Rdc, Refine::default())?;
/// let regions = Regions::new(&surface, &[Outline::new([path], FillRule::NonZero)], &[])?;
/// assert!((regions.area(0) - 1.24).abs() < 0.03); // a cap 0.2 high
/// assert_eq!(regions.cut().len(), 2);
/// # Ok::<(), bsurf::Error>(())
/// ```
pub struct Regions {
    pub(crate) embedding: Embedding,
    labels: Labels,
}

impl Regions {
    /// Embeds the outlines, and also `cuts`, which divide the surface but enclose nothing.
    pub fn new(surface: &Surface, outlines: &[Outline], cuts: &[Path]) -> Result<Self> {
        let mut closings = Vec::new();
        for (index, path) in
            outlines.iter().enumerate().flat_map(|(index, outline)| outline.loops.iter().map(move |path| (index, path)))
        {
            closings.push((path, surface.shortest_path(path.end(), path.start())?, index as u32));
        }
        let loops = closings
            .iter()
            .map(|(path, closing, index)| embed::Curve { parts: vec![path, closing], outline: Some(*index) });
        let curves: Vec<_> =
            loops.chain(cuts.iter().map(|path| embed::Curve { parts: vec![path], outline: None })).collect();
        let embedding = Embedding::new(&surface.mesh, &curves)?;
        let labels = Labels::new(surface, &embedding, outlines);
        Ok(Self { embedding, labels })
    }

    /// The surface with the curves as edges. Faces that no curve touches are as they were.
    pub fn mesh(&self) -> &TriangleMesh {
        &self.embedding.mesh
    }

    /// The indices of the outlines that enclose a triangle of [`mesh`](Self::mesh), in paint order.
    pub fn covering(&self, triangle: usize) -> &[usize] {
        self.labels.covering(triangle)
    }

    /// The area that an outline encloses.
    pub fn area(&self, outline: usize) -> f64 {
        self.labels.enclosed.get(outline).copied().unwrap_or(0.0)
    }

    /// The outlines that have no inside, as they do not divide the surface: a loop round a
    /// torus's tube, say. They are embedded, but cover nothing.
    pub fn unfillable(&self) -> &[usize] {
        &self.labels.unfillable
    }
}

/// Why an outline is [unfillable](Regions::unfillable), to follow its name.
pub const ENCLOSES_NOTHING: &str = "encloses nothing: it runs round a handle or a tube of the mesh, so its two sides are connected. It can be cut along but not filled";

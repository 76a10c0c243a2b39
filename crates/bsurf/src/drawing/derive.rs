//! Shapes made from others: offsets, outlines, booleans and hatching.

use rayon::prelude::*;

use super::inside::area_near;
use super::{Drawing, Shape, ShapeId, SplineRef, Traced};
use crate::control::{counted_stage, stage, step};
use crate::error::require;
use crate::mesh::boxes;
use crate::region::border::Border;
use crate::region::line::keywords;
use crate::region::offset::{self, FIT, Loop, check_distance};
use crate::region::retrace::{Retracer, Segment};
use crate::region::{ENCLOSES_NOTHING, Regions, hatch};
use crate::{
    Code, Color, Error, Fill, FillRule, Hatch, Path, Refine, Relief, Result, Spline, Stroke, Style, Surface,
    SurfacePoint, Warning,
};

/// What is derived from a curve should not show how coarsely that is displayed.
const FINE: Refine = Refine::Angle(std::f64::consts::PI / 180.0);

/// A boolean operation on areas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// What is in any.
    Union,
    /// The bottom one less the rest.
    Difference,
    /// What is in all.
    Intersection,
    /// What is in an odd number.
    Xor,
}
keywords!(
    Operation,
    "operation",
    Union = "union",
    Difference = "difference",
    Intersection = "intersection",
    Xor = "xor"
);

impl Shape {
    /// The part that bounds an area, with a fill to say how, and the splines that do not.
    pub(super) fn area_and_lines(&self) -> (Self, Vec<Spline>) {
        let mut area = Self { hidden: false, ..self.clone() };
        let mut lines = Vec::new();
        if self.style.fill.is_none() {
            area.style.fill = Some(Fill::new(Color([0; 4]), FillRule::EvenOdd));
            (area.splines, lines) = self.splines.iter().cloned().partition(|spline| spline.closed);
        }
        (area, lines)
    }
}

/// Some shapes' areas, finely traced. Shape `i` of it is outline `i`.
struct Areas {
    traced: Traced,
    regions: Regions,
}

impl Drawing {
    fn areas(&self, surface: &Surface, shapes: &[usize]) -> Result<Areas> {
        let mut areas = Self { scheme: self.scheme, refine: FINE, exact: self.exact, ..Self::default() };
        for &index in shapes {
            areas.add_shape(self.shape(index)?.area_and_lines().0);
        }
        let traced = Traced::new(surface, &areas);
        Ok(Areas { regions: traced.fills(surface)?, traced })
    }

    /// The areas of shapes that must all have one.
    fn whole_areas(&self, surface: &Surface, shapes: &[usize]) -> Result<Areas> {
        let areas = self.areas(surface, shapes)?;
        match areas.regions.unfillable().first() {
            Some(&outline) => {
                Err(Error::Region(format!("the shape {:?} {ENCLOSES_NOTHING}", self.shapes[shapes[outline]].name)))
            }
            None => Ok(areas),
        }
    }

    fn ordered(&self, shapes: &[usize]) -> Result<Vec<usize>> {
        require!(!shapes.is_empty(), "there is no shape to work on");
        Ok(self.selection(shapes)?.into_iter().collect())
    }

    fn paths(&self, surface: &Surface, splines: &[Spline]) -> Result<Vec<Path>> {
        splines.iter().filter(|own| own.segment_count() > 0).map(|own| own.trace(surface, self.scheme, FINE)).collect()
    }

    /// Replaces each shape by its offset. An area grows by `distance`, and an open curve, or a loop
    /// that encloses nothing, moves that far to its left. A lone anchor becomes a circle.
    /// Art that is clipped remembers the offset of its whole flat source, which its next move lays.
    /// Returns a warning for each shape that vanishes.
    pub fn offset(&mut self, surface: &Surface, shapes: &[usize], distance: f64) -> Result<Vec<String>> {
        Ok(Warning::messages(&self.offset_with_warnings(surface, shapes, distance)?))
    }

    /// As [`offset`](Self::offset), with typed warnings.
    pub fn offset_with_warnings(&mut self, surface: &Surface, shapes: &[usize], distance: f64) -> Result<Vec<Warning>> {
        stage("Offsetting");
        check_distance(surface, distance, "distance")?;
        let shapes = self.ordered(shapes)?;
        // Copies follow an offset outwards. Inwards they would part where they touch, so there they are made one first.
        let mut whole = self.clone();
        if distance < 0.0 {
            whole.release_symmetry(surface, &shapes)?;
        }
        let mut results = whole.offset_shapes(surface, &shapes, distance)?;
        results.par_iter_mut().zip(&shapes).for_each(|(result, &index)| {
            if let Some(source) = whole.offset_source(surface, index, distance) {
                result.attach(source);
            }
        });
        require!(
            results.iter().any(|shape| !shape.splines.is_empty()),
            "nothing is left after an offset of {distance}"
        );
        let mut vanished = Vec::new();
        for (&index, shape) in shapes.iter().zip(results) {
            vanished.extend(shape.splines.is_empty().then_some(index));
            self.shapes[index] = shape.into();
        }
        let warnings = vanished
            .iter()
            .map(|&index| format!("nothing is left of the shape {:?}. Offset it by less", self.shapes[index].name))
            .map(|message| Warning::new(Code::ShapeVanished, message))
            .collect();
        self.remove_shapes(&vanished)?;
        Ok(warnings)
    }

    /// Each of them without its copies, measured on the surface.
    pub(super) fn offset_shapes(&self, surface: &Surface, shapes: &[usize], distance: f64) -> Result<Vec<Shape>> {
        let Areas { regions, .. } = self.without_copies(shapes)?.areas(surface, shapes)?;
        let candidates = regions.at_borders();
        let tolerance = FIT * distance.abs();
        let offset_shape = |(outline, &index): (usize, &usize)| {
            let shape = &self.shapes[index];
            let is_area = !regions.unfillable().contains(&outline);
            let borders =
                regions.borders(&surface.mesh, &candidates, |triangle| regions.covering(triangle).contains(&outline));
            let borders: Vec<Path> =
                borders.iter().filter(|own| own.is_drawn()).map(|own| own.path(surface)).collect::<Result<_>>()?;
            let mut splines =
                offset::splines(surface, &offset::grown(surface, &borders, distance), tolerance, self.scheme)?;
            for line in self.paths(surface, &if is_area { shape.area_and_lines().1 } else { shape.splines.clone() })? {
                for (path, closed) in offset::beside(surface, &[line], distance) {
                    splines.push(Spline::following(surface, &path, closed, tolerance, self.scheme)?);
                }
            }
            for lone in shape.splines.iter().filter(|spline| spline.anchors.len() == 1 && !spline.closed) {
                splines.extend(Spline::circle(surface, lone.anchors[0].point, distance.abs(), self.scheme)?);
            }
            let reached =
                boxes::grown(boxes::bounds(borders.iter().flat_map(|own| own.positions(surface))), distance.abs());
            let most_area = regions.area(outline) + area_near(surface, reached);
            self.with_its_inside(surface, shape.redrawn(splines), most_area)
        };
        shapes.par_iter().enumerate().map(offset_shape).collect()
    }

    fn without_copies(&self, shapes: &[usize]) -> Result<Self> {
        let mut alone = self.clone();
        shapes.iter().try_for_each(|&index| alone.shape_mut(index).map(|shape| shape.symmetry = None))?;
        Ok(alone)
    }

    /// Turns the strokes of shapes into filled outlines. A fill stays, as a shape under its outline.
    /// Returns the outlines' indices.
    pub fn outline_strokes(&mut self, surface: &Surface, shapes: &[usize]) -> Result<Vec<usize>> {
        stage("Outlining");
        let mut shapes = self.ordered(shapes)?;
        shapes.retain(|&index| self.shapes[index].style.stroke.is_some_and(|stroke| stroke.width > 0.0));
        require!(!shapes.is_empty(), "there is no stroke to outline");
        let mut strokes = Self { refine: FINE, ..self.without_copies(&shapes)?.subset(&shapes)? };
        for index in 0..shapes.len() {
            strokes.shape_mut(index)?.hidden = false;
        }
        let regions = Traced::new(surface, &strokes).coats(surface, |_| [false, true])?;
        let candidates = regions.at_borders();
        let outline = |(number, shape): (usize, &std::sync::Arc<Shape>)| {
            let stroke = shape.style.stroke.expect("the others were left out");
            let is_inside = |triangle| regions.covering(triangle).contains(&(2 * number + 1));
            let borders = regions.borders(&surface.mesh, &candidates, is_inside).into_iter().filter(Border::is_drawn);
            let loops: Vec<Loop> =
                borders.map(|border| border.path(surface).map(Loop::Whole)).collect::<Result<_>>()?;
            let mut outline = shape.redrawn(offset::splines(surface, &loops, FIT * stroke.width, self.scheme)?);
            outline.style = Style::new(None, Some(Fill::new(stroke.color, FillRule::NonZero)));
            outline.style.relief = shape.style.shares()[1].map_or(Relief::Paint, Relief::Share);
            self.with_its_inside(surface, outline, regions.area(2 * number + 1))
        };
        let outlines: Vec<Shape> = strokes.shapes.par_iter().enumerate().map(outline).collect::<Result<_>>()?;
        let mut indices = Vec::new();
        let mut added = 0;
        for (&index, outline) in shapes.iter().zip(outlines) {
            let shape = self.shape_mut(index + added)?;
            let mut outline = Shape { hidden: shape.hidden, symmetry: shape.symmetry, ..outline };
            shape.style.stroke = None;
            if shape.style.fill.is_none() {
                *shape = outline;
            } else {
                added += 1;
                outline.identity.0 = ShapeId::fresh();
                self.shapes.insert(index + added, outline.into());
            }
            indices.push(index + added);
        }
        Ok(indices)
    }

    /// Replaces shapes by one with the bottom one's style, and returns its index. It keeps their
    /// segments, and has new anchors only where they cross.
    pub fn combine(&mut self, surface: &Surface, shapes: &[usize], operation: Operation) -> Result<usize> {
        stage("Combining");
        let shapes = self.ordered(shapes)?;
        if let Some(open) =
            shapes.iter().map(|&index| &self.shapes[index]).find(|shape| !shape.area_and_lines().1.is_empty())
        {
            return Err(Error::Region(format!(
                "the shape {:?} is an open line; close it, or outline its stroke",
                open.name
            )));
        }
        let Areas { traced, regions } = self.whole_areas(surface, &shapes)?;
        let is_inside = |triangle: usize| match (operation, regions.covering(triangle)) {
            (Operation::Union, covering) => !covering.is_empty(),
            (Operation::Difference, covering) => covering == [0],
            (Operation::Intersection, covering) => covering.len() == shapes.len(),
            (Operation::Xor, covering) => covering.len() % 2 == 1,
        };
        let segments = segments(surface, &traced)?;
        let retracer = Retracer::new(surface, self.scheme, &segments);
        let borders = regions.borders(&surface.mesh, &regions.at_borders(), is_inside);
        let splines = borders.par_iter().filter(|border| border.is_drawn()).map(|border| retracer.spline(border));
        let splines: Vec<Spline> = splines.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        require!(!splines.is_empty(), "the {operation} of these shapes is empty");
        // The result has the copies of any symmetry already.
        let result = Shape { symmetry: None, ..self.shapes[shapes[0]].redrawn(splines) };
        let most_area = (0..shapes.len()).map(|outline| regions.area(outline)).sum();
        self.shapes[shapes[0]] = self.with_its_inside(surface, result, most_area)?.into();
        self.remove_shapes(&shapes[1..])?;
        Ok(shapes[0])
    }

    /// Replaces the areas of shapes by one shape of passes over them, in the order of work, and returns
    /// its index. Paper is left out, and shapes that are only lines stay.
    pub fn hatch(&mut self, surface: &Surface, shapes: &[usize], hatch: &Hatch) -> Result<usize> {
        stage("Hatching");
        let mut shapes = self.ordered(shapes)?;
        shapes.retain(|&index| !self.shapes[index].area_and_lines().0.splines.is_empty());
        let Areas { regions, .. } = self.whole_areas(surface, &shapes)?;
        let is_paper = |outline: usize| self.shapes[shapes[outline]].style.shares()[0] == Some(0.0);
        let is_inside = |triangle| regions.covering(triangle).last().is_some_and(|&top| !is_paper(top));
        let passes = hatch::passes(surface, &regions, is_inside, None, hatch)?;
        let first = self.shapes[shapes[0]].style;
        let color = first.fill.map(|fill| fill.color).or(first.stroke.map(|stroke| stroke.color));
        let role = self.shapes[shapes[0]].role;
        self.shapes[shapes[0]] = Shape { role, ..self.shape_of_passes(surface, &passes, color, hatch)? }.into();
        self.remove_shapes(&shapes[1..])?;
        Ok(shapes[0])
    }

    /// Adds a shape of passes over the whole shell that a point is on, and returns its index.
    pub fn hatch_shell(&mut self, surface: &Surface, point: SurfacePoint, hatch: &Hatch) -> Result<usize> {
        stage("Hatching");
        let shells = &surface.mesh.shell_of;
        let is_inside = |face: usize| shells[face] == shells[point.face.index()];
        let passes = hatch::passes(surface, &Regions::new(surface, &[], &[])?, is_inside, Some(point), hatch)?;
        Ok(self.add_shape(self.shape_of_passes(surface, &passes, None, hatch)?))
    }

    fn shape_of_passes(
        &self,
        surface: &Surface,
        passes: &hatch::Passes,
        color: Option<Color>,
        hatch: &Hatch,
    ) -> Result<Shape> {
        // A ring is fitted as an open line, so that it keeps its start.
        let spline = |(path, is_closed): &(Path, bool)| {
            let spline = Spline::following(surface, path, false, passes.tolerance, self.scheme)?;
            step();
            Ok(if *is_closed { spline.with_ends_joined() } else { spline })
        };
        counted_stage("Fitting the passes", passes.all.len());
        let splines: Vec<Spline> = passes.all.par_iter().map(spline).collect::<Result<_>>()?;
        let stroke = Stroke::new(color.unwrap_or(Color([31, 105, 184, 255])), hatch.step / 4.0);
        Ok(Shape::new("Hatch", Style::new(Some(stroke), None), splines))
    }
}

impl Shape {
    /// Like this one, but no longer art or text.
    fn redrawn(&self, splines: Vec<Spline>) -> Self {
        Self { lettering: None, inside: None, ..self.with_splines(splines, 1.0) }
    }
}

/// Every segment, and the lines that close open fills.
fn segments(surface: &Surface, traced: &Traced) -> Result<Vec<Segment>> {
    let mut segments = Vec::new();
    for (shape, own) in traced.drawing().shapes().enumerate() {
        for (number, spline) in own.splines.iter().enumerate().filter(|(_, spline)| spline.segment_count() > 0) {
            for (index, path) in traced.segments(SplineRef { shape, spline: number }).enumerate() {
                let [from, to] = [index, spline.next(index)].map(|at| spline.anchors[at]);
                let smooth = [from.smooth, to.smooth];
                segments.push(Segment {
                    control: spline.control(index),
                    smooth,
                    is_bare: from.bare,
                    path: path.clone()?,
                });
            }
            if !spline.closed {
                let [end, start] = [spline.anchors.len() - 1, 0].map(|at| spline.anchors[at].point);
                let path = surface.shortest_path(end, start)?;
                segments.push(Segment { control: [end, end, start, start], smooth: [false; 2], is_bare: false, path });
            }
        }
    }
    Ok(segments)
}

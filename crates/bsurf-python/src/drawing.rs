//! A drawing under edit.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{
    Anchor, AnchorRef, DVec3, Drawing, Fill, FillRule, Handle, Placement, Refine, Shape, Spline, SplineRef, Stroke,
    Style, Transform,
};
use bsurf_io::{Content, DrawingFile, Model};
use pyo3::prelude::*;

use crate::convert::{self, Arrays, Options, Result, Row, Settings, arrays, point, row};
use crate::path::Path;
use crate::surface::Surface;
use crate::threads::in_parallel;

/// The handle before, the point, the handle after, and whether it is smooth.
type AnchorData = (Row, Row, Row, bool);
/// The anchors, and whether it is closed.
pub type SplineData = (Vec<AnchorData>, bool);
/// The stroke's colour and width, the fill's colour, and whether its rule is even-odd.
type StyleData = (Option<String>, f64, Option<String>, bool);
/// Name, groups, hidden, locked, style and splines.
type ShapeData = (String, Vec<String>, bool, bool, StyleData, Vec<SplineData>);
/// At, up, size, degrees, and whether the model's vertical is z.
type PlacementData = (Option<Row>, Option<[f64; 3]>, Option<f64>, f64, bool);

pub fn spline_data(surface: &bsurf::Surface, spline: &Spline) -> SplineData {
    let anchor = |anchor: &Anchor| {
        (row(surface, anchor.before), row(surface, anchor.point), row(surface, anchor.after), anchor.smooth)
    };
    (spline.anchors.iter().map(anchor).collect(), spline.closed)
}

fn shape(
    surface: &bsurf::Surface,
    (name, groups, hidden, locked, (stroke, width, fill, even_odd), splines): ShapeData,
) -> bsurf::Result<Shape> {
    let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
    let [stroke, fill] = [stroke, fill].map(|color| color.map(|color| color.parse()).transpose());
    let mut shape = Shape::new(
        name,
        Style::new(stroke?.map(|color| Stroke::new(color, width)), fill?.map(|color| Fill::new(color, rule))),
        [],
    );
    (shape.groups, shape.hidden, shape.locked) = (groups, hidden, locked);
    for (anchors, closed) in splines {
        let anchor = |(before, at, after, smooth)| {
            Ok(Anchor::new(point(surface, before)?, point(surface, at)?, point(surface, after)?, smooth))
        };
        shape.splines.push(Spline::new(anchors.into_iter().map(anchor).collect::<bsurf::Result<Vec<_>>>()?, closed));
    }
    Ok(shape)
}

fn anchor_at([shape, spline, anchor]: [usize; 3]) -> AnchorRef {
    AnchorRef { shape, spline, anchor }
}

fn spline_at([shape, spline]: [usize; 2]) -> SplineRef {
    SplineRef { shape, spline }
}

fn indices(AnchorRef { shape, spline, anchor }: AnchorRef) -> (usize, usize, usize) {
    (shape, spline, anchor)
}

#[pyclass(module = "bsurf._native")]
pub struct Document {
    model: Arc<Model>,
    document: bsurf::Document,
}

impl Document {
    fn edit<T: Send>(
        &mut self,
        py: Python,
        change: impl FnOnce(&bsurf::Surface, &mut Drawing) -> bsurf::Result<T> + Send,
    ) -> Result<T> {
        let surface = self.model.surface();
        Ok(in_parallel(py, || self.document.edit(surface, |drawing| change(surface, drawing)))?)
    }

    fn place(
        &mut self,
        py: Python,
        imported: bsurf_io::Imported,
        (at, up, size, degrees, z_up): PlacementData,
    ) -> Result<(Vec<usize>, Vec<String>)> {
        self.edit(py, |surface, drawing| {
            let (mut placement, mut warnings) = (Placement::default(), imported.warnings);
            placement.at = at.map(|at| point(surface, at)).transpose()?;
            (placement.up, placement.size, placement.angle) = (up.map(DVec3::from), size, degrees.to_radians());
            placement.z_up = z_up;
            let placed = imported.art.place(surface, placement)?;
            warnings.extend(boundary_warning(placed.stopped_points));
            Ok((drawing.append(&placed.drawing).collect(), warnings))
        })
    }
}

fn boundary_warning(stopped: usize) -> Option<String> {
    (stopped > 0)
        .then(|| format!("{stopped} control points lie past a boundary of the mesh, and were pressed against it"))
}

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python, surface: &Surface, settings: Settings, shapes: Vec<ShapeData>) -> Result<Self> {
        let (mut drawing, model) = (Drawing::default(), surface.0.clone());
        (drawing.scheme, drawing.refine) = convert::settings(settings)?;
        for data in shapes {
            drawing.add_shape(shape(model.surface(), data)?);
        }
        Ok(Self { document: in_parallel(py, || bsurf::Document::new(model.surface(), drawing)), model })
    }

    #[staticmethod]
    fn mesh_of(file: PathBuf) -> Result<PathBuf> {
        Ok(DrawingFile::read(file)?.mesh_path()?)
    }

    #[staticmethod]
    fn open(py: Python, surface: &Surface, file: PathBuf) -> Result<(Self, Option<String>)> {
        let model = surface.0.clone();
        let (drawing, notice) = py.detach(|| DrawingFile::read(file)?.attach(&model))?;
        Ok((Self { document: in_parallel(py, || bsurf::Document::new(model.surface(), drawing)), model }, notice))
    }

    fn settings(&self) -> Settings {
        let (scheme, refine) = (self.document.drawing().scheme.to_string(), self.document.drawing().refine);
        match refine {
            Refine::Levels(levels) => (scheme, Some(levels), None, None),
            Refine::MaxLength(length) => (scheme, None, Some(length), None),
            Refine::Angle(angle) => (scheme, None, None, Some(angle.to_degrees())),
            _ => (scheme, None, None, None),
        }
    }

    fn count(&self) -> usize {
        self.document.drawing().shapes().len()
    }

    fn shape(&self, index: usize) -> Result<ShapeData> {
        let Shape { name, groups, hidden, locked, style: Style { stroke, fill, .. }, splines, .. } =
            self.document.drawing().shape(index)?;
        let even_odd = fill.is_some_and(|fill| fill.rule == FillRule::EvenOdd);
        let style = (
            stroke.map(|stroke| stroke.color.to_string()),
            stroke.map_or(0.0, |stroke| stroke.width),
            fill.map(|fill| fill.color.to_string()),
            even_odd,
        );
        Ok((
            name.clone(),
            groups.clone(),
            *hidden,
            *locked,
            style,
            splines.iter().map(|spline| spline_data(self.model.surface(), spline)).collect(),
        ))
    }

    fn path(&self, at: [usize; 2]) -> Result<Path> {
        Ok(Path { model: self.model.clone(), path: self.document.traced().path(spline_at(at))? })
    }

    fn add_shape(&mut self, py: Python, data: ShapeData) -> Result<usize> {
        self.edit(py, |surface, drawing| Ok(drawing.add_shape(shape(surface, data)?)))
    }

    fn set_shape(&mut self, py: Python, index: usize, data: ShapeData) -> Result<()> {
        self.edit(py, |surface, drawing| {
            *drawing.shape_mut(index)? = shape(surface, data)?;
            Ok(())
        })
    }

    fn add_svg(&mut self, py: Python, file: PathBuf, placement: PlacementData) -> Result<(Vec<usize>, Vec<String>)> {
        self.place(py, py.detach(|| bsurf_io::read_svg(file))?, placement)
    }

    fn add_text(
        &mut self,
        py: Python,
        text: &str,
        font: Option<&str>,
        placement: PlacementData,
    ) -> Result<(Vec<usize>, Vec<String>)> {
        self.place(py, py.detach(|| bsurf_io::text_art(text, font))?, placement)
    }

    fn add_anchor(
        &mut self,
        py: Python,
        to: [usize; 2],
        at: Row,
        handle: Option<Row>,
    ) -> Result<(usize, usize, usize)> {
        self.edit(py, |surface, drawing| {
            let at = point(surface, at)?;
            let anchor = handle
                .map_or(Ok(Anchor::corner(at)), |handle| Anchor::symmetric(surface, at, point(surface, handle)?))?;
            drawing.add_anchor(surface, spline_at(to), anchor).map(indices)
        })
    }

    fn insert_anchor(&mut self, py: Python, segment: [usize; 3], t: f64) -> Result<(usize, usize, usize)> {
        self.edit(py, |surface, drawing| drawing.insert_anchor(surface, anchor_at(segment), t).map(indices))
    }

    fn delete_anchor(&mut self, py: Python, at: [usize; 3]) -> Result<()> {
        self.edit(py, |surface, drawing| drawing.delete_anchor(surface, anchor_at(at)))
    }

    fn move_anchor(&mut self, py: Python, at: [usize; 3], to: Row) -> Result<()> {
        self.edit(py, |surface, drawing| drawing.move_anchor(surface, anchor_at(at), point(surface, to)?))
    }

    fn move_handle(&mut self, py: Python, at: [usize; 3], after: bool, to: Row) -> Result<()> {
        let handle = if after { Handle::After } else { Handle::Before };
        self.edit(py, |surface, drawing| drawing.move_handle(surface, anchor_at(at), handle, point(surface, to)?))
    }

    fn set_smooth(&mut self, py: Python, at: [usize; 3], smooth: bool) -> Result<()> {
        self.edit(py, |surface, drawing| drawing.set_smooth(surface, anchor_at(at), smooth))
    }

    fn set_closed(&mut self, py: Python, at: [usize; 2], closed: bool) -> Result<()> {
        self.edit(py, |_, drawing| if closed { drawing.close(spline_at(at)) } else { drawing.open(spline_at(at)) })
    }

    fn reverse(&mut self, py: Python, at: [usize; 2]) -> Result<()> {
        self.edit(py, |_, drawing| drawing.reverse(spline_at(at)))
    }

    fn break_at(&mut self, py: Python, at: [usize; 3]) -> Result<()> {
        self.edit(py, |_, drawing| drawing.break_at(anchor_at(at)))
    }

    fn join(&mut self, py: Python, a: [usize; 3], b: [usize; 3]) -> Result<(usize, usize)> {
        self.edit(py, |surface, drawing| {
            drawing.join(surface, anchor_at(a), anchor_at(b)).map(|at| (at.shape, at.spline))
        })
    }

    fn remove(&mut self, py: Python, shapes: Vec<usize>) -> Result<()> {
        self.edit(py, |_, drawing| drawing.remove_shapes(&shapes))
    }

    fn duplicate(&mut self, py: Python, shapes: Vec<usize>) -> Result<Vec<usize>> {
        self.edit(py, |_, drawing| Ok(drawing.duplicate(&shapes)?.collect()))
    }

    fn group(&mut self, py: Python, shapes: Vec<usize>, name: &str) -> Result<String> {
        self.edit(py, |_, drawing| drawing.group(&shapes, name))
    }

    fn ungroup(&mut self, py: Python, shapes: Vec<usize>) -> Result<()> {
        self.edit(py, |_, drawing| drawing.ungroup(&shapes))
    }

    /// `change` is the target, the degrees, the scale and the mirror's axis.
    fn transform(
        &mut self,
        py: Python,
        shapes: Vec<usize>,
        about: Row,
        change: (Option<Row>, f64, f64, Option<[f64; 3]>),
    ) -> Result<Option<String>> {
        let (to, degrees, scale, mirror) = change;
        self.edit(py, |surface, drawing| {
            let turned = mirror
                .map(DVec3::from)
                .into_iter()
                .fold(Transform::default().rotated(degrees.to_radians()).scaled(scale), Transform::mirrored);
            let transform = to.map(|to| point(surface, to)).transpose()?.into_iter().fold(turned, Transform::moved_to);
            drawing.transform(surface, &shapes, point(surface, about)?, transform).map(boundary_warning)
        })
    }

    fn jumps(&self) -> Vec<(usize, usize, usize)> {
        self.document.jumps().iter().copied().map(indices).collect()
    }

    fn keep_routes(&mut self, py: Python) -> Result<()> {
        Ok(in_parallel(py, || self.document.keep_routes(self.model.surface()))?)
    }

    fn undo(&mut self, py: Python) -> bool {
        in_parallel(py, || self.document.undo(self.model.surface()))
    }

    fn redo(&mut self, py: Python) -> bool {
        in_parallel(py, || self.document.redo(self.model.surface()))
    }

    /// NaN for a shape that encloses nothing.
    fn areas(&self, py: Python) -> Result<Vec<f64>> {
        let regions = in_parallel(py, || self.document.traced().fills(self.model.surface()))?;
        Ok((0..self.count())
            .map(|shape| if regions.unfillable().contains(&shape) { f64::NAN } else { regions.area(shape) })
            .collect())
    }

    fn cut<'py>(&self, py: Python<'py>) -> Result<Vec<Arrays<'py>>> {
        Ok(in_parallel(py, || self.document.traced().cut(self.model.surface()))?
            .into_iter()
            .map(|piece| arrays(py, piece))
            .collect())
    }

    fn emboss<'py>(&self, py: Python<'py>, height: f64) -> Result<(Arrays<'py>, Vec<String>)> {
        let embossed = in_parallel(py, || self.document.traced().emboss(self.model.surface(), height))?;
        Ok((arrays(py, embossed.mesh), embossed.warnings))
    }

    fn save(&self, py: Python, file: PathBuf) -> Result<()> {
        Ok(py.detach(|| bsurf_io::save_drawing(file, &self.model, self.document.drawing()))?)
    }

    fn export(&self, py: Python, file: PathBuf, options: Options) -> Result<Vec<String>> {
        Ok(in_parallel(py, || {
            bsurf_io::export(file, &self.model, Content::Drawing(self.document.traced()), &convert::options(options))
        })?)
    }

    fn picture(&self, py: Python, options: Options) -> Result<Vec<u8>> {
        Ok(in_parallel(py, || {
            bsurf_io::render_png(&self.model, Content::Drawing(self.document.traced()), &convert::options(options))
        })?)
    }
}

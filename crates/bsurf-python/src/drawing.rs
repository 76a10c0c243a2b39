//! A drawing under edit.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Anchor, AnchorRef, Distortion, Drawing, Handle, Refine, Shape, SplineRef};
use bsurf_io::job::Pinning;
use bsurf_io::job::{self, Open, Opened, Wrapped};
use bsurf_io::{Content, DrawingFile, Model, Written};
use pyo3::prelude::*;

use crate::convert::{self, Failure, Options, Result, Row, Settings, Warnings, point, warnings};
use crate::derive::{FlatOrder, Hatching, PieceData};
use crate::making::{MadeData, Order, unreadable};
use crate::path::Path;
use crate::placing::{Change, DistortionData, Placing};
use crate::shape::ShapeData;
use crate::surface::Surface;
use crate::text::TextData;
use crate::threads::{in_parallel, surely_in_parallel};

/// A result and its warnings.
type Warned<T> = (T, Warnings);

fn files(written: Written) -> Warned<Vec<PathBuf>> {
    (written.files, warnings(written.typed_warnings))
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
    /// Of the art that was last placed or transformed.
    distortion: Option<Distortion>,
}

impl Document {
    fn edit<T: Send>(
        &mut self,
        py: Python,
        change: impl FnOnce(&bsurf::Surface, &mut Drawing) -> bsurf::Result<T> + Send,
    ) -> Result<T> {
        let surface = self.model.surface();
        in_parallel(py, || self.document.edit(surface, |drawing| change(surface, drawing)))
    }

    /// Runs a job that puts art into the drawing or changes it, as one step.
    fn wrap(
        &mut self,
        py: Python,
        job: impl FnOnce(&Model, &mut Drawing) -> bsurf_io::Result<Wrapped> + Send,
    ) -> Result<Warned<Vec<usize>>> {
        let (model, document) = (&self.model, &mut self.document);
        let wrapped = in_parallel(py, || {
            let mut changed = document.drawing().clone();
            let wrapped = job(model, &mut changed)?;
            document.edit(model.surface(), |drawing| Ok(std::mem::replace(drawing, changed)))?;
            Ok::<_, Failure>(wrapped)
        })?;
        self.distortion = Some(wrapped.distortion);
        Ok((wrapped.shapes.collect(), warnings(wrapped.warnings)))
    }

    fn holding(py: Python, surface: &Surface, drawing: Drawing) -> Result<Self> {
        let model = Arc::new(surface.0.with_exactness(drawing.exact || surface.0.surface().is_exact()));
        let document = surely_in_parallel(py, || bsurf::Document::new(model.surface(), drawing))?;
        Ok(Self { document, model, distortion: None })
    }
}

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python, surface: &Surface, settings: Settings) -> Result<Self> {
        let mut drawing = Drawing::default();
        (drawing.scheme, drawing.refine) = convert::settings(settings)?;
        drawing.exact = surface.0.surface().is_exact();
        Self::holding(py, surface, drawing)
    }

    #[staticmethod]
    fn from_text(py: Python, surface: &Surface, text: &str) -> Result<Self> {
        Self::holding(py, surface, bsurf_io::drawing_from_text(surface.0.surface(), text)?)
    }

    fn text(&self) -> Result<String> {
        Ok(bsurf_io::drawing_to_text(self.model.surface(), self.document.drawing())?)
    }

    #[staticmethod]
    fn open(py: Python, surface: &Surface, file: PathBuf, reattach: bool) -> Result<Warned<Self>> {
        let mut options = Open::default();
        options.reattach = reattach;
        let Opened { drawing, warnings: own, .. } =
            in_parallel(py, || options.attach(&DrawingFile::read(file)?, &surface.0))?;
        Ok((Self::holding(py, surface, drawing)?, warnings(own)))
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
        Ok(ShapeData::new(self.model.surface(), self.document.drawing().shape(index)?))
    }

    fn path(&self, at: [usize; 2]) -> Result<Path> {
        Ok(Path { model: self.model.clone(), path: self.document.traced().path(spline_at(at))? })
    }

    fn add_shape(&mut self, py: Python, data: ShapeData) -> Result<usize> {
        self.edit(py, |surface, drawing| {
            let mut shape = Shape::new("", Default::default(), []);
            data.fill_in(surface, &mut shape)?;
            Ok(drawing.add_shape(shape))
        })
    }

    fn set_shape(&mut self, py: Python, index: usize, data: ShapeData) -> Result<()> {
        self.edit(py, |surface, drawing| data.fill_in(surface, drawing.shape_mut(index)?))
    }

    fn add_svg(&mut self, py: Python, file: PathBuf, white: &str, placement: Placing) -> Result<Warned<Vec<usize>>> {
        let mut options = bsurf_io::SvgOptions::default();
        options.white = white.parse()?;
        self.wrap(py, |model, drawing| placement.options(model.surface())?.run(model, drawing, &options.read(file)?))
    }

    fn add_picture(
        &mut self,
        py: Python,
        file: PathBuf,
        reading: crate::placing::Reading,
        placement: Placing,
    ) -> Result<Warned<Vec<usize>>> {
        let options = reading.options()?;
        self.wrap(py, |model, drawing| placement.options(model.surface())?.run(model, drawing, &options.read(file)?))
    }

    fn add_text(&mut self, py: Python, text: TextData, placement: Placing) -> Result<Warned<Vec<usize>>> {
        self.wrap(py, |model, drawing| {
            placement.options(model.surface())?.run(model, drawing, &bsurf_io::typeset(&text.text()?)?)
        })
    }

    fn set_text(&mut self, py: Python, shape: usize, data: TextData, size: Option<f64>) -> Result<Warnings> {
        Ok(self.wrap(py, |model, drawing| job::retype(model, drawing, shape, &data.text()?, data.sizing(size)))?.1)
    }

    fn height(&self) -> Option<f64> {
        self.document.drawing().height
    }

    fn set_height(&mut self, py: Python, height: Option<f64>) -> Result<()> {
        self.edit(py, |_, drawing| {
            drawing.height = height;
            Ok(())
        })
    }

    /// As JSON.
    fn making(&self) -> Result<String> {
        Ok(serde_json::to_string(&self.document.drawing().making).map_err(unreadable)?)
    }

    fn set_making(&mut self, py: Python, text: &str) -> Result<()> {
        let mut fields: serde_json::Map<_, _> = serde_json::from_str(text).map_err(unreadable)?;
        let pins: Option<Pinning> =
            serde_json::from_value(fields.remove("pins").unwrap_or_default()).map_err(unreadable)?;
        let mut making: bsurf::Making = serde_json::from_value(fields.into()).map_err(unreadable)?;
        making.pins = pins.and_then(|pins| pins.over(Pinning::usual(&self.model)));
        let old = &self.document.drawing().making;
        making.replaces_paint = old.replaces_paint;
        making.slit_at = old.slit_at;
        making.overlap = old.overlap;
        self.edit(py, |_, drawing| bsurf_io::Printing::of(&making).map(|_| drawing.making = making))
    }

    fn set_symmetry(
        &mut self,
        py: Python,
        shapes: Vec<usize>,
        centre: [f64; 3],
        mirror: Option<[f64; 3]>,
        sectors: u32,
    ) -> Result<Warnings> {
        let symmetry = bsurf::Symmetry::new(centre.into(), mirror.map(Into::into), sectors)?;
        let symmetry = (mirror.is_some() || sectors > 1).then_some(symmetry);
        self.edit(py, |_, drawing| {
            shapes.iter().try_for_each(|&index| drawing.shape_mut(index).map(|shape| shape.symmetry = symmetry))
        })?;
        Ok(warnings(self.document.traced().typed_warnings().cloned()))
    }

    fn release_symmetry(&mut self, py: Python, shapes: Vec<usize>) -> Result<Warnings> {
        Ok(warnings(self.edit(py, |surface, drawing| drawing.release_symmetry(surface, &shapes))?.typed_warnings()))
    }

    fn bend(&mut self, py: Python, segment: [usize; 3], t: f64, to: Row) -> Result<()> {
        self.edit(py, |surface, drawing| drawing.bend(surface, anchor_at(segment), t, point(surface, to)?))
    }

    fn map_reliefs(&mut self, py: Python, rules: Vec<String>) -> Result<()> {
        self.edit(py, |_, drawing| rules.iter().try_for_each(|rule| drawing.map_reliefs(rule.parse()?)))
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

    fn transform(&mut self, py: Python, shapes: Vec<usize>, change: Change) -> Result<Warnings> {
        let distortion = self.edit(py, |surface, drawing| change.apply(surface, drawing, &shapes))?;
        self.distortion = Some(distortion);
        Ok(warnings(distortion.typed_warnings()))
    }

    fn offset(&mut self, py: Python, shapes: Vec<usize>, distance: f64) -> Result<Warnings> {
        self.edit(py, |surface, drawing| drawing.offset_with_warnings(surface, &shapes, distance)).map(warnings)
    }

    fn add_paint(&mut self, py: Python) -> Result<Warnings> {
        let mut drawing = self.document.drawing().clone();
        let found = in_parallel(py, || job::paint_as_shapes(&self.model, &mut drawing))?;
        self.edit(py, |_, own| {
            *own = drawing;
            Ok(warnings(found))
        })
    }

    fn outline_strokes(&mut self, py: Python, shapes: Vec<usize>) -> Result<Vec<usize>> {
        self.edit(py, |surface, drawing| drawing.outline_strokes(surface, &shapes))
    }

    fn combine(&mut self, py: Python, shapes: Vec<usize>, operation: &str) -> Result<usize> {
        self.edit(py, |surface, drawing| drawing.combine(surface, &shapes, operation.parse()?))
    }

    fn hatch(&mut self, py: Python, shapes: Vec<usize>, hatching: Hatching) -> Result<usize> {
        self.edit(py, |surface, drawing| drawing.hatch(surface, &shapes, &hatching.hatch()?))
    }

    fn hatch_shell(&mut self, py: Python, at: Row, hatching: Hatching) -> Result<usize> {
        self.edit(py, |surface, drawing| drawing.hatch_shell(surface, point(surface, at)?, &hatching.hatch()?))
    }

    fn flatten<'py>(
        &self,
        py: Python<'py>,
        file: Option<PathBuf>,
        order: FlatOrder,
    ) -> Result<Warned<Vec<PieceData<'py>>>> {
        let surface = self.model.surface();
        let options = order.options(surface)?;
        let pattern = in_parallel(py, || self.document.traced().flatten(surface, &options))?;
        if let Some(file) = file {
            in_parallel(py, || bsurf_io::write_pattern(file, &self.model, &pattern))?;
        }
        Ok((
            pattern.pieces.into_iter().map(|piece| PieceData::new(py, piece)).collect(),
            warnings(pattern.typed_warnings),
        ))
    }

    fn distortion(&self) -> Option<DistortionData> {
        self.distortion.map(DistortionData::new)
    }

    fn jumps(&self) -> Vec<(usize, usize, usize)> {
        self.document.jumps().iter().copied().map(indices).collect()
    }

    fn keep_routes(&mut self, py: Python) -> Result<()> {
        in_parallel(py, || self.document.keep_routes(self.model.surface()))
    }

    fn undo(&mut self, py: Python) -> Result<bool> {
        surely_in_parallel(py, || self.document.undo(self.model.surface()))
    }

    fn redo(&mut self, py: Python) -> Result<bool> {
        surely_in_parallel(py, || self.document.redo(self.model.surface()))
    }

    /// NaN for a shape that encloses nothing.
    fn areas(&self, py: Python) -> Result<Vec<f64>> {
        let regions = in_parallel(py, || self.document.traced().fills(self.model.surface()))?;
        Ok((0..self.count())
            .map(|shape| if regions.unfillable().contains(&shape) { f64::NAN } else { regions.area(shape) })
            .collect())
    }

    fn make<'py>(&self, py: Python<'py>, order: Order) -> Result<Warned<MadeData<'py>>> {
        let options = order.options(self.model.surface())?;
        let made = in_parallel(py, || {
            let mut made = options.run(&self.model, self.document.traced())?;
            job::subtract_negatives(&self.model, &mut made);
            Ok::<_, Failure>(made)
        })?;
        let own = warnings(made.warnings.clone());
        Ok((MadeData::new(py, made), own))
    }

    fn save_made(&self, py: Python, order: Order, file: PathBuf) -> Result<Warned<Vec<PathBuf>>> {
        let (options, traced) = (order.options(self.model.surface())?, self.document.traced());
        in_parallel(py, || {
            let made = options.run(&self.model, traced)?;
            let written = options.write(file, &self.model, (traced, &made), &Default::default())?;
            Ok::<_, Failure>((written.files, warnings([made.warnings, written.typed_warnings].concat())))
        })
    }

    /// The files and the warnings, and why rows failed.
    fn save_rows(
        &self,
        py: Python,
        order: Order,
        table: PathBuf,
        file: PathBuf,
    ) -> Result<(Warned<Vec<PathBuf>>, Vec<String>)> {
        let (options, traced) = (order.options(self.model.surface())?, self.document.traced());
        in_parallel(py, || {
            let rows = bsurf_io::read_rows(table, &job::columns(traced.source(), &file))?;
            let (mut files, mut all, mut failures) = (Vec::new(), Vec::new(), Vec::new());
            for (row, result) in
                rows.iter().zip(options.run_rows(&self.model, traced, &rows, (&file, &Default::default()))?)
            {
                match result {
                    Ok(written) => {
                        files.extend(written.files);
                        all.extend(written.typed_warnings.into_iter().map(|own| row.marked(own)));
                    }
                    Err(cause) => failures.push(format!("row {}: {cause}", row.number)),
                }
            }
            Ok::<_, Failure>(((files, warnings(all)), failures))
        })
    }

    fn bake(&self, py: Python, file: PathBuf, layer: bool, pixels: Option<[u32; 2]>) -> Result<Warned<Vec<PathBuf>>> {
        let mut options = bsurf_io::Baking::default();
        options.layer = layer;
        options.pixels = pixels;
        in_parallel(py, || bsurf_io::bake(file, &self.model, self.document.traced(), options)).map(files)
    }

    fn view(&self, py: Python, file: PathBuf, pixels: Option<[u32; 2]>) -> Result<Warnings> {
        let mut options = job::View::default();
        options.pixels = pixels;
        Ok(files(in_parallel(py, || options.run(file, &self.model, self.document.traced()))?).1)
    }

    fn save(&self, py: Python, file: PathBuf, with_mesh: bool) -> Result<()> {
        let save = if with_mesh { bsurf_io::save_drawing_with_mesh } else { bsurf_io::save_drawing };
        Ok(py.detach(|| save(file, &self.model, self.document.drawing()))?)
    }

    fn export(&self, py: Python, file: PathBuf, options: Options) -> Result<Warnings> {
        let content = Content::Drawing(self.document.traced());
        Ok(files(in_parallel(py, || job::export(file, &self.model, content, &convert::options(options)?))?).1)
    }

    fn picture(&self, py: Python, options: Options) -> Result<Vec<u8>> {
        in_parallel(py, || {
            bsurf_io::render_png(&self.model, Content::Drawing(self.document.traced()), &convert::options(options)?)
        })
    }
}

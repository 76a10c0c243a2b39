//! A drawing under edit.

use std::path::PathBuf;
use std::sync::Arc;

use bsurf::{Anchor, AnchorRef, Distortion, Drawing, Handle, Refine, Shape, SplineRef};
use bsurf_io::{Content, DrawingFile, Model};
use pyo3::prelude::*;

use crate::convert::{self, Arrays, Options, Result, Row, Settings, arrays, point};
use crate::derive::{Hatching, PieceData};
use crate::making::{Embossing, MakingData, cutting, printing};
use crate::path::Path;
use crate::placing::{Change, DistortionData, Placing};
use crate::shape::ShapeData;
use crate::surface::Surface;
use crate::text::TextData;
use crate::threads::in_parallel;

/// A result and its warnings.
type Warned<T> = (T, Vec<String>);
/// Meshes, each with something that is known of it.
type Meshes<'py, T> = Vec<(T, Arrays<'py>)>;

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
        Ok(in_parallel(py, || self.document.edit(surface, |drawing| change(surface, drawing)))?)
    }

    fn place(
        &mut self,
        py: Python,
        imported: bsurf_io::Imported,
        placing: Placing,
    ) -> Result<(Vec<usize>, Vec<String>)> {
        let bsurf_io::Imported { mut art, mut warnings, .. } = imported;
        let millimetres = self.model.millimetres();
        let (shapes, distortion) = self.edit(py, |surface, drawing| {
            art.scheme = drawing.scheme;
            let placed = placing.place(surface, &art, millimetres)?;
            Ok((drawing.append(&placed.drawing).collect(), placed.distortion))
        })?;
        self.distortion = Some(distortion);
        warnings.extend(distortion.warnings());
        Ok((shapes, warnings))
    }

    fn holding(py: Python, surface: &Surface, drawing: Drawing) -> Self {
        let model = Arc::new(surface.0.with_exactness(drawing.exact || surface.0.surface().is_exact()));
        Self { document: in_parallel(py, || bsurf::Document::new(model.surface(), drawing)), model, distortion: None }
    }
}

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python, surface: &Surface, settings: Settings) -> Result<Self> {
        let mut drawing = Drawing::default();
        (drawing.scheme, drawing.refine) = convert::settings(settings)?;
        drawing.exact = surface.0.surface().is_exact();
        Ok(Self::holding(py, surface, drawing))
    }

    #[staticmethod]
    fn from_text(py: Python, surface: &Surface, text: &str) -> Result<Self> {
        Ok(Self::holding(py, surface, bsurf_io::drawing_from_text(surface.0.surface(), text)?))
    }

    fn text(&self) -> Result<String> {
        Ok(bsurf_io::drawing_to_text(self.model.surface(), self.document.drawing())?)
    }

    #[staticmethod]
    fn open(py: Python, surface: &Surface, file: PathBuf) -> Result<(Self, Option<String>)> {
        let model = surface.0.clone();
        let (drawing, notice) = py.detach(|| DrawingFile::read(file)?.attach(&model))?;
        Ok((Self::holding(py, surface, drawing), notice))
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

    fn add_svg(
        &mut self,
        py: Python,
        file: PathBuf,
        white: &str,
        placement: Placing,
    ) -> Result<(Vec<usize>, Vec<String>)> {
        let mut options = bsurf_io::SvgOptions::default();
        options.white = white.parse()?;
        self.place(py, py.detach(|| options.read(file))?, placement)
    }

    fn add_text(&mut self, py: Python, text: TextData, placement: Placing) -> Result<(Vec<usize>, Vec<String>)> {
        let text = text.text()?;
        self.place(py, py.detach(|| bsurf_io::typeset(&text))?, placement)
    }

    fn set_text(&mut self, py: Python, shape: usize, data: TextData) -> Result<Vec<String>> {
        let text = data.text()?;
        let bsurf_io::Imported { art, mut warnings, .. } = py.detach(|| bsurf_io::typeset(&text))?;
        let distortion = self.edit(py, |surface, drawing| drawing.retype(surface, shape, &art, data.letter_height))?;
        self.distortion = Some(distortion);
        warnings.extend(distortion.warnings());
        Ok(warnings)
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

    fn making(&self) -> MakingData {
        MakingData::new(&self.document.drawing().making)
    }

    fn stored_embossing(&self, height: Option<f64>, parts: bool) -> Option<Embossing> {
        Embossing::stored(self.document.drawing(), height, parts)
    }

    fn set_making(&mut self, py: Python, data: MakingData) -> Result<()> {
        self.edit(py, |_, drawing| data.making().map(|making| drawing.making = making))
    }

    fn set_symmetry(
        &mut self,
        py: Python,
        shapes: Vec<usize>,
        centre: [f64; 3],
        mirror: Option<[f64; 3]>,
        sectors: u32,
    ) -> Result<Vec<String>> {
        let symmetry = bsurf::Symmetry::new(centre.into(), mirror.map(Into::into), sectors)?;
        let symmetry = (mirror.is_some() || sectors > 1).then_some(symmetry);
        self.edit(py, |_, drawing| {
            shapes.iter().try_for_each(|&index| drawing.shape_mut(index).map(|shape| shape.symmetry = symmetry))
        })?;
        Ok(self.document.traced().warnings().cloned().collect())
    }

    fn release_symmetry(&mut self, py: Python, shapes: Vec<usize>) -> Result<Vec<String>> {
        Ok(self.edit(py, |surface, drawing| drawing.release_symmetry(surface, &shapes))?.warnings())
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

    fn transform(&mut self, py: Python, shapes: Vec<usize>, change: Change) -> Result<Vec<String>> {
        let distortion = self.edit(py, |surface, drawing| change.apply(surface, drawing, &shapes))?;
        self.distortion = Some(distortion);
        Ok(distortion.warnings())
    }

    fn offset(&mut self, py: Python, shapes: Vec<usize>, distance: f64) -> Result<Vec<String>> {
        self.edit(py, |surface, drawing| drawing.offset(surface, &shapes, distance))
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
        keep: Vec<Row>,
        up: [f64; 3],
    ) -> Result<(Vec<PieceData<'py>>, Vec<String>)> {
        let surface = self.model.surface();
        let mut options = bsurf::Flattening::default();
        options.keep = keep.into_iter().map(|row| point(surface, row)).collect::<bsurf::Result<_>>()?;
        options.up = Some(up.into());
        let pattern = in_parallel(py, || self.document.traced().flatten(surface, &options))?;
        if let Some(file) = file {
            py.detach(|| bsurf_io::write_pattern(file, &self.model, &pattern))?;
        }
        Ok((pattern.pieces.into_iter().map(|piece| PieceData::new(py, piece)).collect(), pattern.warnings))
    }

    fn distortion(&self) -> Option<DistortionData> {
        self.distortion.map(DistortionData::new)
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

    /// Each piece with the input face of each triangle, or -1.
    fn cut<'py>(
        &self,
        py: Python<'py>,
        keep: Vec<Row>,
        cap: bool,
        thicken: Option<f64>,
    ) -> Result<Warned<Meshes<'py, Vec<i64>>>> {
        let options = cutting(self.model.surface(), keep, cap, thicken)?;
        let cut = in_parallel(py, || self.document.traced().cut_with(self.model.surface(), &options))?;
        let piece = |own: bsurf::Piece| {
            let faces =
                (0..own.mesh.triangles.len()).map(|index| own.sources.face(index).map_or(-1, |face| face as i64));
            (faces.collect(), arrays(py, own.mesh))
        };
        Ok((cut.pieces.into_iter().map(piece).collect(), cut.warnings))
    }

    /// The body, and then each part with its colour.
    fn emboss<'py>(&self, py: Python<'py>, options: Embossing) -> Result<Warned<Meshes<'py, Option<String>>>> {
        let embossed = in_parallel(py, || {
            self.document.traced().emboss_with(self.model.surface(), &options.options(&self.model))
        })?;
        let parts = embossed.parts.into_iter().map(|part| (Some(part.color.to_string()), arrays(py, part.mesh)));
        Ok(([(None, arrays(py, embossed.mesh))].into_iter().chain(parts).collect(), embossed.warnings))
    }

    fn save_embossed(
        &self,
        py: Python,
        file: PathBuf,
        options: Embossing,
        filaments: Option<usize>,
        slicer: Option<&str>,
    ) -> Result<Warned<Vec<PathBuf>>> {
        let printing = printing(filaments, slicer)?;
        let embossed = in_parallel(py, || {
            self.document.traced().emboss_with(self.model.surface(), &options.options(&self.model))
        })?;
        let written = py.detach(|| bsurf_io::write_embossed(file, &self.model, &embossed, printing))?;
        Ok((written.files, [embossed.warnings, written.warnings].concat()))
    }

    fn save_pieces(
        &self,
        py: Python,
        file: PathBuf,
        keep: Vec<Row>,
        cap: bool,
        thicken: Option<f64>,
    ) -> Result<Warned<Vec<PathBuf>>> {
        let options = cutting(self.model.surface(), keep, cap, thicken)?;
        let cut = in_parallel(py, || self.document.traced().cut_with(self.model.surface(), &options))?;
        let written = py.detach(|| bsurf_io::write_pieces(file, &self.model, &cut.pieces))?;
        Ok((written.files, [cut.warnings, written.warnings].concat()))
    }

    fn bake(&self, py: Python, file: PathBuf, layer: bool, pixels: Option<[u32; 2]>) -> Result<Warned<Vec<PathBuf>>> {
        let mut options = bsurf_io::Baking::default();
        options.layer = layer;
        options.pixels = pixels;
        let written = in_parallel(py, || bsurf_io::bake(file, &self.model, self.document.traced(), options))?;
        Ok((written.files, written.warnings))
    }

    fn save(&self, py: Python, file: PathBuf, with_mesh: bool) -> Result<()> {
        let save = if with_mesh { bsurf_io::save_drawing_with_mesh } else { bsurf_io::save_drawing };
        Ok(py.detach(|| save(file, &self.model, self.document.drawing()))?)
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

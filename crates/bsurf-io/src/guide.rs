//! The curve that art is to follow, from a file.

use std::path::Path;

use bsurf::{Scheme, Spline};

use crate::{DrawingFile, Error, Model, Result, file, read_curves};

/// The first curve of a curves file, or the first visible one of a `.bsurf` drawing, and warnings.
/// `scheme` is the one that the spline will be traced with.
pub fn read_guide(path: impl AsRef<Path>, model: &Model, scheme: Scheme) -> Result<(Spline, Vec<String>)> {
    let path = path.as_ref();
    let has_none = || Error::content(path, "there is no curve to follow");
    if file::extension(path) == "bsurf" {
        let (drawing, notice) = DrawingFile::read(path)?.attach(model)?;
        let mut splines = drawing.shapes().filter(|shape| !shape.hidden).flat_map(|shape| &shape.splines);
        let spline = splines.find(|spline| spline.segment_count() > 0).ok_or_else(has_none)?;
        return Ok((spline.clone(), notice.into_iter().collect()));
    }
    let list = read_curves(path, model)?;
    let curve = list.curves.into_iter().next().ok_or_else(has_none)?;
    let (spline, _) = curve
        .and_then(|curve| curve.to_spline(model.surface(), scheme))
        .map_err(|cause| Error::content(path, format!("curve 0: {cause}")))?;
    Ok((spline, list.warnings.into_iter().filter(|warning| warning.starts_with("curve 0:")).collect()))
}

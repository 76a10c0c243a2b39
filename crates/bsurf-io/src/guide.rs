//! The curve that art is to follow, from a file.

use std::path::Path;

use bsurf::{Scheme, Spline, Warning};

use crate::drawing_file::Attached;
use crate::{DrawingFile, Error, Model, Result, file, read_curves};

/// The first curve of a curves file, or the first visible one of a `.bsurf` drawing, and warnings.
/// `scheme` is the one that the spline will be traced with.
pub fn read_guide(path: impl AsRef<Path>, model: &Model, scheme: Scheme) -> Result<(Spline, Vec<String>)> {
    guide(path.as_ref(), model, scheme).map(|(spline, warnings)| (spline, Warning::messages(&warnings)))
}

pub(crate) fn guide(path: &Path, model: &Model, scheme: Scheme) -> Result<(Spline, Vec<Warning>)> {
    let has_none = || Error::content(path, "there is no curve to follow");
    if file::extension(path) == "bsurf" {
        let Attached { drawing, warnings, .. } = DrawingFile::read(path)?.attached(model)?;
        let mut splines = drawing.shapes().filter(|shape| !shape.hidden).flat_map(|shape| &shape.splines);
        let spline = splines.find(|spline| spline.segment_count() > 0).ok_or_else(has_none)?;
        return Ok((spline.clone(), warnings));
    }
    let list = read_curves(path, model)?;
    let curve = list.curves.into_iter().next().ok_or_else(has_none)?;
    let (spline, _) = curve
        .and_then(|curve| curve.to_spline(model.surface(), scheme))
        .map_err(|cause| Error::content(path, format!("curve 0: {cause}")))?;
    Ok((
        spline,
        list.typed_warnings.into_iter().filter_map(|mut own| (own.shape.take() == Some(0)).then_some(own)).collect(),
    ))
}

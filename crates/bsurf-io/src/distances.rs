//! The distance from a drawing's curves at each vertex, as CSV.

use std::io::Write;
use std::path::Path;

use bsurf::{DVec3, DistanceField};

use crate::{Model, Result, file};

/// Writes `x,y,z,distance` for each vertex that is within the field's limit.
pub fn write_distances(path: impl AsRef<Path>, model: &Model, field: &DistanceField) -> Result<()> {
    let distances = field.at_vertices();
    file::write(path.as_ref(), |out| {
        writeln!(out, "x,y,z,distance")?;
        for (DVec3 { x, y, z }, distance) in
            model.surface().vertices().zip(distances).filter(|(_, distance)| distance.is_finite())
        {
            writeln!(out, "{x:?},{y:?},{z:?},{distance:?}")?;
        }
        Ok(())
    })
}

//! Subtracting a project's negative volumes, for the formats that cannot hold them.

use bsurf::stored::{Subtracted, stage, subtract};
use bsurf::{Code, Color, Made, TriangleMesh, Warning};

use super::{Paint, Part, Written};
use crate::Model;
use crate::project::{Aside, Project, Role};
use crate::read::mirrors;

/// What is left of a part.
pub(super) struct Left {
    solid: Subtracted,
    colors: Vec<Option<Color>>,
}

/// `None` if nothing is to be taken from it, or nothing can be.
pub(super) fn subtracted(model: &Model, part: &Part, written: &mut Written) -> Option<Left> {
    let (project, objects) = (&model.details.project, &model.details.objects);
    let negatives = project.asides.iter().filter(|aside| aside.member.role == Role::Negative);
    let solids: Vec<_> = negatives.map(|aside| (aside.member.item, in_place(project, aside))).collect();
    let sources = part.sources.filter(|_| !solids.is_empty() && !part.mesh.triangles.is_empty())?;
    stage("Subtracting negative volumes");
    let shells = part.mesh.components();
    // The triangle that is asked about may be a cap's, which has no source.
    let item_of = |triangle: usize| {
        let mut kin = (0..shells.len()).filter(|&other| shells[other] == shells[triangle]);
        let face = sources.face(triangle).or_else(|| kin.find_map(|other| sources.face(other)));
        face.and_then(|face| objects.of.at(face)).map_or(usize::MAX, |object| objects.list[object].member.item)
    };
    let solid = subtract((part.mesh, sources), item_of, &solids)
        .map_err(|cause| {
            let message =
                format!("the project's negative volumes could not be subtracted: {cause}. Write 3MF to keep them");
            written.warn([Warning::new(Code::Unresolved, message)]);
        })
        .ok()?;
    let message = "the result cuts through itself where a negative volume was subtracted";
    written.warn(solid.crossing.map(|place| Warning::new(Code::SelfCrossing, message).at(place)));
    Some(Left { colors: solid.origins.iter().map(|&origin| part.paint.color(origin)).collect(), solid })
}

/// Takes a project's negative volumes from what was made, as writing any format but 3MF does.
pub fn subtract_negatives(model: &Model, made: &mut Made) {
    let mut written = Written::default();
    let left: Vec<_> = super::parts_of(made).0.iter().map(|part| subtracted(model, part, &mut written)).collect();
    let mut left = left.into_iter();
    for piece in &mut made.pieces {
        if let Some(Left { solid, colors }) = left.next().flatten() {
            piece.mesh = solid.mesh;
            piece.sources = solid.sources;
            piece.colors = colors;
        }
    }
    for (part, Left { solid, .. }) in made.parts.iter_mut().zip(left).filter_map(|(part, left)| Some((part, left?))) {
        part.mesh = solid.mesh;
        part.sources = solid.sources;
    }
    made.warnings.extend(written.typed_warnings);
}

impl Model {
    /// Whether it is a slicer's project with negative volumes.
    pub fn has_negative_volumes(&self) -> bool {
        self.details.project.asides.iter().any(|aside| aside.member.role == Role::Negative)
    }
}

/// The part, with what is left of it for its mesh.
pub(super) fn instead<'a>(part: &Part<'a>, left: Option<&'a Left>) -> Part<'a> {
    let Some(Left { solid, colors }) = left else { return part.clone() };
    let paint = match part.paint {
        Paint::Faces(_) => Paint::Faces(colors.into()),
        Paint::Relief(_) => Paint::Relief(colors),
        ref uniform => uniform.clone(),
    };
    Part { name: part.name.clone(), mesh: &solid.mesh, paint, sources: Some(&solid.sources), piece: part.piece }
}

/// Welded and facing outwards, whatever its file had.
fn in_place(project: &Project, aside: &Aside) -> TriangleMesh {
    let transform = project.placing(&aside.member);
    let mut mesh = aside.original.mesh.clone();
    mesh.positions.iter_mut().for_each(|position| *position = transform.transform_point3(*position));
    if mirrors(transform) {
        mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
    let repaired = |own: bsurf::Surface| TriangleMesh {
        positions: own.vertices().collect(),
        triangles: own.triangles().collect(),
    };
    mesh.surface().map(repaired).unwrap_or_default()
}

//! Cut pieces: choosing among them, and making them solids with caps or a thickness.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::cap::{cap, projected, vector_area};
use super::soundness::open_edge;
use super::sources::Sources;
use super::tagged::{Tag, Tagged};
use super::thicken::thickened;
use crate::control::{counted_stage, stage, step};
use crate::error::require;
use crate::mesh::boxes::bounds;
use crate::mesh::{root, triangle};
use crate::placement::polygon;
use crate::region::Regions;
use crate::region::border::{Border, Side};
use crate::{Code, Color, Error, Result, Surface, SurfacePoint, TriangleMesh, Warning};

/// What to make of a cut.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cutting {
    /// A point on each piece to keep. With none, all are kept.
    pub keep: Vec<SurfacePoint>,
    /// Close the pieces on both sides of each loop with one smooth cap.
    pub cap: bool,
    /// Make each piece a shell this thick, outwards if it is positive.
    pub thicken: Option<f64>,
}

/// A piece of a cut surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// It is open, unless it was capped or thickened.
    pub mesh: TriangleMesh,
    /// Where its triangles came from.
    pub sources: Sources,
    /// For each triangle, the colour of the relief that it belongs to. Empty if there are no reliefs.
    pub colors: Vec<Option<Color>>,
}

impl Piece {
    /// Whether it has this point of the surface that was cut.
    pub fn holds(&self, surface: &Surface, point: SurfacePoint) -> bool {
        let position = surface.position(point);
        let slack = 1e-6 * surface.size();
        (0..self.mesh.triangles.len()).map(|index| self.mesh.corners(index)).any(|corners| {
            let [low, high] = bounds(corners);
            let is_near = |normal| triangle::nearest(corners, normal, position).1 <= slack * slack;
            position.clamp(low, high).distance(position) <= slack && triangle::normal(corners).is_some_and(is_near)
        })
    }
}

/// The result of a cut.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cut {
    /// The largest first.
    pub pieces: Vec<Piece>,
    /// Curves that were left out, and solids that may be unsound.
    pub warnings: Vec<String>,
    /// The same, with their codes and places.
    pub typed_warnings: Vec<Warning>,
}

/// A loop between two patches, with the first on its left.
struct Ring {
    vertices: Vec<u32>,
    positions: Vec<DVec3>,
    patches: [u32; 2],
    /// Whether the surface faces into it, as the wall of a cavity does.
    is_hollow: bool,
}

impl Ring {
    fn turned(&self) -> Self {
        let [left, right] = self.patches;
        let backwards = |own: &[DVec3]| own.iter().rev().copied().collect();
        Self {
            vertices: self.vertices.iter().rev().copied().collect(),
            positions: backwards(&self.positions),
            patches: [right, left],
            is_hollow: self.is_hollow,
        }
    }

    fn centre(&self) -> DVec3 {
        let [low, high] = bounds(self.positions.iter().copied());
        low.midpoint(high)
    }

    fn surrounds(&self, other: &Self) -> bool {
        let normal = vector_area(&self.positions).normalize_or(DVec3::Z);
        let [outer, inner] = [self, other].map(|ring| projected(&ring.positions, self.positions[0], normal));
        polygon::winding(&[outer], inner[0]) != 0
    }
}

impl Cutting {
    /// Also gives the index of the piece of each patch that is kept.
    pub(crate) fn cut(&self, surface: &Surface, regions: &Regions) -> Result<(Cut, FxHashMap<u32, usize>)> {
        stage(if self.cap { "Capping" } else { "Cutting" });
        require!(!self.cap || self.thicken.is_none(), "pieces are capped or thickened, not both");
        if let Some(thickness) = self.thicken {
            require!(
                thickness != 0.0 && thickness.abs() <= surface.size(),
                "the thickness must not be zero, nor over the mesh's size: {thickness}"
            );
        }
        let mut patches: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for triangle in 0..regions.mesh().triangles.len() {
            patches.entry(regions.patch(triangle)).or_default().push(triangle);
        }
        let kept: Vec<u32> = self.keep.iter().map(|&point| regions.triangle_at(&surface.mesh, point) as u32).collect();
        let mut warnings = Vec::new();
        let mut pieces = match self.cap {
            true => capped(surface, regions, &patches, &mut warnings)?,
            false => patches.values().map(|triangles| sheet(regions, triangles)).collect(),
        };
        pieces.retain(|piece| kept.is_empty() || piece.tags.iter().any(|tag| kept.contains(&tag.origin)));
        let mut pieces: Vec<(f64, Tagged)> = pieces.into_iter().map(|piece| (piece.mesh.area(), piece)).collect();
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut piece_of_patch = FxHashMap::default();
        for (number, (_, piece)) in pieces.iter().enumerate() {
            let own = piece.tags.iter().filter(|&&tag| tag != Tag::CAP);
            piece_of_patch.extend(own.map(|tag| (regions.patch(tag.origin as usize), number)));
        }
        counted_stage(if self.thicken.is_some() { "Thickening" } else { "Finishing the pieces" }, pieces.len());
        let finish = |(_, piece): (f64, Tagged)| {
            if let Some(thickness) = self.thicken {
                let triangles: Vec<usize> = piece.tags.iter().map(|tag| tag.origin as usize).collect();
                let shell = thickened(surface, regions, &triangles, thickness, &mut warnings).finished(0, surface);
                return Piece { sources: Sources::of_solid(surface, &shell), mesh: shell.mesh, colors: Vec::new() };
            }
            let Tagged { mesh, tags, .. } = if self.cap { piece.finished(0, surface) } else { piece };
            let sources = Sources::of_origins(surface, regions, tags.iter().map(|tag| tag.origin));
            Piece { mesh, sources, colors: Vec::new() }
        };
        let pieces: Vec<Piece> = pieces.into_iter().map(finish).inspect(|_| step()).collect();
        if self.cap || self.thicken.is_some() {
            warnings.extend((1..).zip(&pieces).filter_map(|(number, piece)| not_watertight(number, piece)));
        }
        Ok((Cut { pieces, warnings: Warning::messages(&warnings), typed_warnings: warnings }, piece_of_patch))
    }
}

fn not_watertight(number: usize, piece: &Piece) -> Option<Warning> {
    let place = open_edge(&piece.mesh)?;
    let message = format!("piece {number} is not watertight near {place:.2}. Repair the mesh there, or move the cut");
    Some(Warning::new(Code::NotWatertight, message).at(place))
}

fn sheet(regions: &Regions, members: &[usize]) -> Tagged {
    Tagged::unmoved(regions.sheet(members), members.iter().map(|&triangle| Tag::body(triangle as u32)).collect())
}

/// Each loop once. An error if a loop has more than one patch on a side.
fn rings(surface: &Surface, regions: &Regions, patches: impl Iterator<Item = u32>) -> Result<Vec<Ring>> {
    let candidates = regions.at_borders();
    let mut rings = Vec::new();
    for patch in patches {
        for Border(sides) in regions.borders(&surface.mesh, &candidates, |triangle| regions.patch(triangle) == patch) {
            let beyond = |side: &Side| {
                side.beyond.map(|_| regions.patch(regions.embedding.across[side.triangle][side.slot] as usize))
            };
            let other = beyond(&sides[0]);
            if sides.iter().any(|side| beyond(side) != other) {
                return Err(Error::Region(
                    "only closed loops that meet no other and no boundary can be capped; cut along one at a time"
                        .into(),
                ));
            }
            let Some(other) = other.filter(|&other| other > patch) else { continue };
            let vertices: Vec<u32> =
                sides.iter().map(|side| regions.mesh().triangles[side.triangle][(side.slot + 1) % 3]).collect();
            let positions: Vec<DVec3> =
                vertices.iter().map(|&vertex| regions.mesh().positions[vertex as usize]).collect();
            let axis = vector_area(&positions).normalize_or_zero();
            let outward = |side: &Side| {
                surface.mesh.chord(side.ends[0], side.ends[1]).cross(axis).dot(surface.normal(side.ends[0]))
            };
            let length: f64 = sides.iter().map(|side| surface.mesh.chord(side.ends[0], side.ends[1]).length()).sum();
            let is_hollow = sides.iter().map(outward).sum::<f64>() < -0.1 * length;
            rings.push(Ring { vertices, positions, patches: [patch, other], is_hollow });
        }
    }
    Ok(rings)
}

/// The rings of each cap: a cavity's goes with the nearest that surrounds it, the other way round.
fn grouped(rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let (hollow, outer): (Vec<Ring>, Vec<Ring>) = rings.into_iter().partition(|ring| ring.is_hollow);
    let mut groups: Vec<Vec<Ring>> = outer.into_iter().map(|ring| vec![ring]).collect();
    for ring in hollow {
        let gap = |group: &&mut Vec<Ring>| {
            (group[0].centre() - ring.centre()).dot(vector_area(&group[0].positions).normalize_or_zero()).abs()
        };
        let around = groups.iter_mut().filter(|group| !group[0].is_hollow && group[0].surrounds(&ring));
        match around.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
            Some(group) if vector_area(&group[0].positions).dot(vector_area(&ring.positions)) > 0.0 => {
                group.push(ring.turned())
            }
            Some(group) => group.push(ring),
            None => groups.push(vec![ring]),
        }
    }
    groups
}

fn capped(
    surface: &Surface,
    regions: &Regions,
    patches: &BTreeMap<u32, Vec<usize>>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Tagged>> {
    let groups = grouped(rings(surface, regions, patches.keys().copied())?);
    if groups.is_empty() {
        return Err(Error::Region("there is nothing to cap: no loop divides the surface. A handle needs two".into()));
    }
    let is_slit = |&triangle: &usize| {
        let seams = (0..3).filter(|&slot| regions.embedding.seam_bits[triangle] >> slot & 1 == 1);
        seams
            .map(|slot| regions.embedding.across[triangle][slot] as usize)
            .any(|other| regions.patch(other) == regions.patch(triangle))
    };
    if let Some(triangle) = regions.at_borders().into_iter().find(is_slit) {
        let message = "curves that divide nothing were left out, as a solid can have no slit. Close them into loops";
        warnings.push(Warning::new(Code::CutLeftOut, message).at(regions.mesh().corners(triangle)[0]));
    }
    let mut owners: Vec<u32> = (0..patches.len() as u32).collect();
    for (group, side) in groups.iter().flat_map(|group| [(group, 0), (group, 1)]) {
        for ring in group {
            let [first, own] = [&group[0], ring].map(|ring| root(&mut owners, ring.patches[side]));
            owners[own as usize] = first;
        }
    }
    let mut positions = regions.mesh().positions.clone();
    let mut faces: BTreeMap<u32, Vec<([u32; 3], Tag)>> = BTreeMap::new();
    for (&patch, members) in patches {
        let own = members.iter().map(|&triangle| (regions.mesh().triangles[triangle], Tag::body(triangle as u32)));
        faces.entry(root(&mut owners, patch)).or_default().extend(own);
    }
    for group in &groups {
        let why =
            "no cap across this loop stays inside the part. If it is hollow there, draw a loop on the inner wall too";
        let rims: Vec<_> = group.iter().map(|ring| ring.positions.clone()).collect();
        let cap =
            cap(surface, &rims).ok_or_else(|| Error::Region(format!("near {:.3}: {why}", group[0].positions[0])))?;
        let mut vertices: Vec<u32> = group.iter().flat_map(|ring| ring.vertices.iter().copied()).collect();
        let inner = &cap.positions[vertices.len()..];
        vertices.extend(positions.len() as u32..(positions.len() + inner.len()) as u32);
        positions.extend(inner);
        for (side, order) in [(0, [0, 2, 1]), (1, [0, 1, 2])] {
            let own =
                cap.triangles.iter().map(|corners| (order.map(|slot| vertices[corners[slot] as usize]), Tag::CAP));
            faces.entry(root(&mut owners, group[0].patches[side])).or_default().extend(own);
        }
    }
    Ok(with_cavities(faces.into_values().map(|own| gathered(&positions, own)).collect()))
}

/// Triangles with only the vertices that they use.
fn gathered(positions: &[DVec3], faces: Vec<([u32; 3], Tag)>) -> Tagged {
    let mut piece = Tagged::default();
    let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
    for (corners, tag) in faces {
        let corners = corners.map(|vertex| {
            let position = positions[vertex as usize];
            *numbers.entry(vertex).or_insert_with(|| piece.add_vertex(position, position))
        });
        piece.add_triangle(corners, tag);
    }
    piece
}

/// Puts each closed cavity that no curve touched into the piece that it is in.
fn with_cavities(pieces: Vec<Tagged>) -> Vec<Tagged> {
    let (cavities, mut solids): (Vec<Tagged>, Vec<Tagged>) =
        pieces.into_iter().partition(|piece| piece.mesh.volume() < 0.0);
    for cavity in cavities {
        let holds = |solid: &&mut Tagged| {
            let solid_angle = |index: usize| {
                let [a, b, c] =
                    solid.mesh.corners(index).map(|corner| (corner - cavity.mesh.positions[0]).normalize_or_zero());
                2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
            };
            (0..solid.tags.len()).map(solid_angle).sum::<f64>() > std::f64::consts::TAU
        };
        match solids.iter_mut().find(holds) {
            Some(solid) => solid.append(&cavity),
            None => solids.push(cavity),
        }
    }
    solids
}

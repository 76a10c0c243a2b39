//! Mesh formats.

mod gltf;
mod mtl;
mod obj;
mod off;
mod ply;
mod polygons;
mod stl;
mod threemf;

use std::path::Path;

pub(crate) use polygons::mirrors;
pub(crate) use threemf::archive::for_each_tag;

use crate::{Error, MeshFile, Result, file};

/// The extensions of the mesh files that can be read.
pub const MESH_EXTENSIONS: &[&str] = &["obj", "stl", "ply", "off", "gltf", "glb", "3mf"];

/// Reads a mesh's triangles without preparing them. The extension picks the format.
pub fn read_mesh(path: impl AsRef<Path>) -> Result<MeshFile> {
    let path = path.as_ref();
    let extension = file::extension(path);
    if !MESH_EXTENSIONS.contains(&extension.as_str()) {
        file::canonical(path).map_err(|cause| Error::io(path, cause))?;
        return Err(Error::content(
            path,
            format!("not a known kind of mesh; use one of: {}", MESH_EXTENSIONS.join(", ")),
        ));
    }
    bsurf::stored::stage("Reading the mesh");
    let bytes = file::read(path)?;
    let parse = || match extension.as_str() {
        _ if bytes.is_empty() => Err("the file is empty".into()),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err("this is a Git LFS pointer, not the mesh itself".into())
        }
        "obj" => obj::read(&bytes, file::folder(path)),
        "stl" => stl::read(&bytes),
        "ply" => ply::read(&bytes, file::folder(path)),
        "off" => off::read(&bytes),
        "3mf" => threemf::read(&bytes),
        _ => gltf::read(&bytes, file::folder(path)),
    };
    let (polygons, hash) = rayon::join(parse, || content_hash(&bytes));
    drop(bytes);
    let mut mesh = polygons.and_then(polygons::Polygons::triangulate).map_err(|cause| Error::content(path, cause))?;
    // The way that the file was reached may be gone by the time a drawing is saved.
    let folder = file::canonical(file::folder(path)).map_err(|cause| Error::io(path, cause))?;
    mesh.details.source = Some((folder.join(path.file_name().unwrap_or_default()), hash));
    mesh.details.z_up = matches!(extension.as_str(), "stl" | "3mf");
    Ok(mesh)
}

/// For formats that do not count their faces. Their meshes take about twice the room of their text.
fn check_text_size(text: &[u8]) -> crate::error::Parsed<()> {
    bsurf::stored::check_memory(text.len(), 2)
}

pub(crate) fn content_hash(bytes: &[u8]) -> String {
    format!("xxh3-128:{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

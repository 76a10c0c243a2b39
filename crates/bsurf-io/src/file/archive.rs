//! Several files as one ZIP file.

use std::io::{Cursor, Error, ErrorKind, Read, Result, Seek, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// Real meshes compress about tenfold.
const MAX_COMPRESSION: u64 = 500;
/// What a member may unpack to, however small the archive.
const ALLOWANCE: u64 = 64 << 20;

pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn key(name: &Path) -> String {
    let parts = name.iter().filter(|&part| part != ".").map(|part| part.to_string_lossy());
    parts.collect::<Vec<_>>().join("/")
}

pub(super) fn has(archive: &[u8], name: &Path) -> bool {
    ZipArchive::new(Cursor::new(archive)).is_ok_and(|zip| zip.index_for_name(&key(name)).is_some())
}

pub(super) fn in_any_case(archive: &[u8], name: &Path) -> Option<String> {
    let archive = zip::ZipArchive::new(std::io::Cursor::new(archive)).ok()?;
    archive.file_names().flatten().find(|own| super::are_alike(&**own, key(name))).map(Into::into)
}

pub(crate) fn member(archive: &[u8], name: &Path) -> Result<Vec<u8>> {
    let damaged = |cause| Error::new(ErrorKind::InvalidData, format!("the archive is truncated or damaged: {cause}"));
    let mut zip = ZipArchive::new(Cursor::new(archive)).map_err(damaged)?;
    let member = zip.by_name(&key(name)).map_err(damaged)?;
    let size = member.size();
    if size > ALLOWANCE + (archive.len() as u64).saturating_mul(MAX_COMPRESSION) {
        return Err(Error::other(format!("it unpacks to {size} bytes, which is past the limit")));
    }
    bsurf::stored::check_memory(usize::try_from(size).unwrap_or(usize::MAX), 2).map_err(Error::other)?;
    let mut bytes = Vec::new();
    member.take(size + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Writes files, each with its name, as one archive.
pub fn pack<'a>(out: impl Write + Seek, members: impl IntoIterator<Item = (&'a Path, &'a [u8])>) -> Result<()> {
    let mut zip = ZipWriter::new(out);
    for (name, bytes) in members {
        let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(bytes.len() > 1 << 30);
        zip.start_file(key(name), options)?;
        zip.write_all(bytes)?;
    }
    zip.finish()?;
    Ok(())
}

//! Height maps as they are stored: a grey PNG picture of 16 bits, in Base64.

use std::io::Cursor;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bsurf::Error::InvalidArgument;
use bsurf::stored::HeightMap;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageFormat, ImageReader};

pub(super) fn stored(map: &HeightMap) -> String {
    let (mut png, [width, height]) = (Vec::new(), map.size().map(|own| own as u32));
    let written = PngEncoder::new(&mut png).write_image(
        bytemuck::cast_slice(map.values()),
        width,
        height,
        ExtendedColorType::L16,
    );
    written.expect("a height map has all its pixels");
    STANDARD.encode(png)
}

pub(super) fn restored(text: &str) -> bsurf::Result<Arc<HeightMap>> {
    let damaged = |cause: &dyn std::fmt::Display| InvalidArgument(format!("its height map is damaged: {cause}"));
    let png = STANDARD.decode(text).map_err(|cause| damaged(&cause))?;
    let picture =
        ImageReader::with_format(Cursor::new(png), ImageFormat::Png).decode().map_err(|cause| damaged(&cause))?;
    HeightMap::new(picture.width() as usize, picture.into_luma16().into_raw()).map(Arc::new)
}

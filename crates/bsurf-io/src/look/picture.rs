//! The picture of a texture. Its bytes are kept as they came, and decoded only to be shown or changed.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;
use std::sync::OnceLock;

use glam::{Vec2, Vec4};
use image::{ImageFormat, RgbaImage};

use crate::error::Parsed;

/// Enough for 16,384 texels a side.
const MAX_DECODED_BYTES: u64 = 1 << 30;
const KTX2: &[u8] = b"\xabKTX 20";

/// What lies past the side of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

impl Wrap {
    pub(crate) fn texel(self, index: i64, count: u32) -> u32 {
        let count = i64::from(count);
        let inside = match self {
            Self::Repeat => index.rem_euclid(count),
            Self::Mirror => index.rem_euclid(2 * count).min(2 * count - 1 - index.rem_euclid(2 * count)),
            Self::Clamp => index.clamp(0, count - 1),
        };
        inside as u32
    }
}

/// The picture of a texture.
pub struct Picture {
    pub(crate) bytes: Vec<u8>,
    /// `None` for KTX2, which can be passed on but not decoded.
    format: Option<ImageFormat>,
    texels: OnceLock<Parsed<RgbaImage>>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Picture").field(&self.extension()).finish()
    }
}

impl Picture {
    /// `None` unless it is a picture, so that no other file that a model names gets into an output.
    pub(crate) fn new(bytes: Vec<u8>) -> Option<Self> {
        let format = if bytes.starts_with(KTX2) { None } else { Some(image::guess_format(&bytes).ok()?) };
        Some(Self { bytes, format, texels: OnceLock::new() })
    }

    pub(crate) fn read(path: &Path) -> Option<Self> {
        let bytes = crate::file::bytes(crate::file::is_file(path).then_some(path)?).ok()?;
        if crate::file::extension(path) != "tga" {
            return Self::new(bytes);
        }
        // TGA has no signature to know it by.
        let picture = Self { bytes, format: Some(ImageFormat::Tga), texels: OnceLock::new() };
        picture.texels().is_ok().then_some(picture)
    }

    pub(crate) fn of_texels(texels: RgbaImage) -> Self {
        Self { bytes: png(&texels), format: Some(ImageFormat::Png), texels: Ok(texels).into() }
    }

    pub(crate) fn extension(&self) -> &'static str {
        self.format.map_or("ktx2", |format| format.extensions_str()[0])
    }

    pub(crate) fn media_type(&self) -> &'static str {
        self.format.map_or("image/ktx2", |format| format.to_mime_type())
    }

    /// Its bytes and media type as PNG or JPEG, which every format takes. `None` if it cannot be decoded.
    pub(crate) fn portable(&self) -> Option<(Cow<'_, [u8]>, &'static str)> {
        match self.format {
            Some(ImageFormat::Png | ImageFormat::Jpeg) => Some((self.bytes[..].into(), self.media_type())),
            _ => Some((png(self.texels().ok()?).into(), "image/png")),
        }
    }

    /// With the top row first, or why it cannot be decoded.
    pub fn texels(&self) -> Result<&RgbaImage, &str> {
        let decode = || {
            let format = self.format.ok_or("KTX2 pictures cannot be decoded")?;
            let mut reader = image::ImageReader::with_format(Cursor::new(&self.bytes), format);
            let mut limits = image::Limits::default();
            limits.max_alloc = Some(MAX_DECODED_BYTES);
            reader.limits(limits);
            let texels = reader.decode().map_err(|cause| cause.to_string())?.into_rgba8();
            if texels.is_empty() { Err("the picture is empty".into()) } else { Ok(texels) }
        };
        self.texels.get_or_init(decode).as_ref().map_err(String::as_str)
    }

    /// The colour at a place with v upwards, between the nearest four texels. White if it cannot be decoded.
    pub(crate) fn sample(&self, place: Vec2, wrap: [Wrap; 2]) -> Vec4 {
        let Ok(texels) = self.texels() else { return Vec4::ONE };
        let size = Vec2::new(texels.width() as f32, texels.height() as f32);
        let at = (Vec2::new(place.x, 1.0 - place.y) * size - 0.5).clamp(Vec2::splat(-1e9), Vec2::splat(1e9));
        let (first, share) = (at.floor().as_i64vec2(), at - at.floor());
        let texel = |right: i64, down: i64| {
            let x = wrap[0].texel(first.x + right, texels.width());
            let y = wrap[1].texel(first.y + down, texels.height());
            Vec4::from(texels.get_pixel(x, y).0.map(f32::from))
        };
        let [upper, lower] = [0, 1].map(|down| texel(0, down).lerp(texel(1, down), share.x));
        upper.lerp(lower, share.y) / 255.0
    }
}

fn png(texels: &RgbaImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    texels.write_to(&mut bytes, ImageFormat::Png).expect("the size is valid, and memory takes any bytes");
    bytes.into_inner()
}

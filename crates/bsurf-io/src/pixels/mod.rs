//! Flat art from PNG, JPEG and WebP pictures: traced into splines, or as a height map.
//!
//! Tracing evens out the [`light`], finds the [`palette`], gives each pixel one of its colours ([`labels`]),
//! follows the [`borders`] between those to a fraction of a pixel, and [`fit`]s each once for the shapes on both its sides.

mod borders;
mod fit;
mod labels;
mod light;
mod palette;
mod raster;

use std::path::Path;
use std::sync::Arc;

use bsurf::Error::InvalidArgument;
use bsurf::stored::{HeightMap, stage};
use bsurf::{Anchor, Art, Code, Color, DVec2, Fill, FillRule, Relief, Shape, Spline, Style, Warning};
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::error::Parsed;
use crate::{Error, Imported, Result, White, file, outline};
use labels::Labels;
use palette::Palette;
use raster::Raster;

/// The extensions of the pictures that can be art.
pub const PICTURE_EXTENSIONS: &[&str] = &["png", "jpg", "jpeg", "webp"];

const MAX_PIXELS: u64 = 120_000_000;
const MAX_COLORS: usize = 16;
const MAX_OUTLINES: usize = 5000;
/// Larger pictures are reduced to this many pixels a side, for tracing and for heights.
const FINEST: [u32; 2] = [2048, 1024];
/// A photograph's heights are smoothed over this share of its size, or its grain would stand up as spikes.
const GRAIN: f32 = 1.0 / 300.0;
const HEIGHTS_COLOR: Color = Color([0x9a, 0x94, 0x8a, 255]);

/// The end of a picture's range from black to white.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// White.
    Light,
    /// Black, as a lithophane needs.
    Dark,
}

impl std::str::FromStr for Tone {
    type Err = bsurf::Error;

    fn from_str(word: &str) -> bsurf::Result<Self> {
        match word {
            "light" => Ok(Self::Light),
            "dark" => Ok(Self::Dark),
            _ => Err(InvalidArgument(format!("a tone is light or dark, not {word:?}"))),
        }
    }
}

/// How a picture becomes art.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PictureOptions {
    /// The most inks, besides the paper. By default as many as it has.
    pub colors: Option<usize>,
    /// Instead of tracing it: it is a height map, and this tone gets the whole height.
    pub heights: Option<Tone>,
    /// What white means, where that is not the picture's ground anyway.
    pub white: White,
    /// Specks that are narrower than this many pixels are dropped. By default that follows its noise.
    pub specks: Option<f64>,
}

/// A picture, upright, that can be made into art in several ways.
#[derive(Clone, Debug)]
pub struct Pixels {
    name: String,
    image: DynamicImage,
    /// The size that it had.
    size: DVec2,
}

impl Pixels {
    /// Reads a PNG, JPEG or WebP file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::decode(&file::read(path)?, &name).map_err(|cause| Error::content(path, cause))
    }

    fn decode(bytes: &[u8], name: &str) -> Parsed<Self> {
        stage("Reading the picture");
        let unreadable =
            |cause: image::ImageError| format!("this is no PNG, JPEG or WebP picture that can be read: {cause}");
        let mut reader =
            ImageReader::new(std::io::Cursor::new(bytes)).with_guessed_format().map_err(|cause| cause.to_string())?;
        reader.no_limits();
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        if !(1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
            return Err(format!(
                "it has {width} by {height} pixels, and the limit is {} million",
                MAX_PIXELS / 1_000_000
            ));
        }
        let orientation = decoder.orientation().map_err(unreadable)?;
        Ok(Self::upright(DynamicImage::from_decoder(decoder).map_err(unreadable)?, orientation, name))
    }

    /// From four bytes a pixel, row by row from the top: red, green, blue and opacity.
    pub fn from_rgba(name: &str, [width, height]: [u32; 2], bytes: Vec<u8>) -> bsurf::Result<Self> {
        let image = image::RgbaImage::from_raw(width, height, bytes).filter(|_| width > 0 && height > 0);
        let image =
            image.ok_or_else(|| InvalidArgument(format!("these are not the bytes of {width} by {height} pixels")))?;
        Ok(Self::upright(image.into(), Orientation::NoTransforms, name))
    }

    fn upright(mut image: DynamicImage, orientation: Orientation, name: &str) -> Self {
        let scale = (f64::from(image.width().max(image.height())) / f64::from(FINEST[0])).max(1.0);
        if scale > 1.0 {
            image = image.thumbnail(FINEST[0], FINEST[0]);
        }
        image.apply_orientation(orientation);
        Self { name: name.into(), size: DVec2::new(image.width().into(), image.height().into()) * scale, image }
    }

    /// A shape for each colour, or one that carries the heights. A unit of the art is a pixel.
    pub fn art(&self, options: &PictureOptions) -> bsurf::Result<Imported> {
        let (shapes, warnings) = match options.heights {
            Some(tone) => (vec![self.height_map(tone)?], Vec::new()),
            None => self.traced(options).map_err(InvalidArgument)?,
        };
        let mut art = Art::default();
        for mut shape in shapes {
            shape.groups = vec![self.name.clone()];
            art.add_shape(shape);
        }
        let page = [DVec2::new(0.0, -self.size.y), DVec2::new(self.size.x, 0.0)];
        Ok(Imported { page: Some(page), ..Imported::new(art, warnings) })
    }

    /// What is transparent has no height.
    fn height_map(&self, tone: Tone) -> bsurf::Result<Shape<DVec2>> {
        let tones = self.image.to_luma_alpha16();
        let share = |x: u32, y: u32| {
            let [light, alpha] = tones.get_pixel(x, y).0.map(u32::from);
            image::Luma([(if tone == Tone::Light { light } else { 65535 - light } * alpha / 65535) as u16])
        };
        let mut shares = DynamicImage::from(image::ImageBuffer::from_fn(tones.width(), tones.height(), share));
        if shares.width().max(shares.height()) > FINEST[1] {
            shares = shares.resize(FINEST[1], FINEST[1], FilterType::Triangle);
        }
        if Raster::new(&self.image).is_noisy() {
            shares = shares.blur(GRAIN * shares.width().max(shares.height()) as f32);
        }
        let corners =
            [[0.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0]].map(|own| Anchor::corner(DVec2::from(own) * self.size));
        let mut style = Style::new(None, Some(Fill::new(HEIGHTS_COLOR, FillRule::NonZero)));
        style.relief = Relief::Share(1.0);
        let mut shape = Shape::new(&self.name, style, [Spline::new(corners, true)]);
        shape.heights = Some(Arc::new(HeightMap::new(shares.width() as usize, shares.into_luma16().into_raw())?));
        Ok(shape)
    }

    fn traced(&self, options: &PictureOptions) -> Parsed<(Vec<Shape<DVec2>>, Vec<Warning>)> {
        if let Some(count) = options.colors.filter(|count| !(1..=MAX_COLORS).contains(count)) {
            return Err(format!("there can be from 1 to {MAX_COLORS} colours, not {count}"));
        } else if let Some(width) = options.specks.filter(|width| !(0.0..=1000.0).contains(width)) {
            return Err(format!("specks can be from 0 to 1000 pixels wide, not {width}"));
        }
        stage("Tracing the picture");
        let mut raster = Raster::new(&self.image);
        let scale = self.size.x / raster.width as f64;
        let is_noisy = raster.is_noisy();
        if is_noisy {
            raster.blur();
        }
        light::even_out(&mut raster);
        let palette = Palette::new(&raster, options.colors, options.white)?;
        let mut labels = Labels::new(&raster, &palette);
        let usual = if is_noisy { 3.0 + raster.width.max(raster.height) as f64 / 500.0 } else { 1.5 };
        let dropped = labels.drop_specks(&palette, options.specks.map_or(usual, |own| own / scale).powi(2));
        let is_rough = is_noisy || !labels.is_antialiased;
        let paths = borders::outlines(&raster, &palette, &labels, if is_rough { fit::ROUGH } else { fit::FINE });

        let mut shapes = Vec::new();
        for (color, path) in palette.inks.iter().zip(paths.into_iter().skip(1)).filter(|(_, path)| !path.is_empty()) {
            let mut style = Style::new(None, Some(Fill::new(*color, FillRule::NonZero)));
            style.relief = Relief::Share(1.0);
            let splines = outline::splines(&(kurbo::Affine::scale_non_uniform(scale, -scale) * path));
            shapes.push(Shape::new(color.to_string(), style, splines));
        }
        match shapes.iter().map(|shape| shape.splines.len()).sum() {
            0 => return Err("the picture is blank: it has nothing but its ground".into()),
            count @ MAX_OUTLINES.. => {
                return Err(format!(
                    "tracing it gives {count} outlines, and the limit is {MAX_OUTLINES}. \
                     Give fewer --colours or wider --specks, or make it a relief with --heights"
                ));
            }
            _ => {}
        }
        let message = format!("{dropped} specks of the picture were dropped. To keep them, give --specks 0");
        let warning = (dropped > 0 && options.specks.is_none()).then(|| Warning::new(Code::SpecksDropped, message));
        Ok((shapes, Vec::from_iter(warning)))
    }
}

impl PictureOptions {
    /// [`Pixels::read`], and then [`Pixels::art`].
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Imported> {
        Pixels::read(&path)?.art(self).map_err(|cause| Error::content(path.as_ref(), cause.to_string()))
    }
}

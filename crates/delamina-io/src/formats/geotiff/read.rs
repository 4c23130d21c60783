//! The pixels of a raster as points, each at its centre.

use std::io::Cursor;

use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use crate::PointFile;
use crate::base::contained::contained;
use crate::base::error::{Result, refuse};
use crate::base::limits::{self, Expansion};
use crate::bytes::xml;
use crate::crs::keys::Keys;
use crate::data::places::Places;
use crate::data::source::Source;

/// The tag in which GDAL keeps the scale and the offset of a band, as XML.
const GDAL_METADATA: u16 = 42112;

type Image<'a> = Decoder<Cursor<&'a [u8]>>;

/// Every pixel that has a height, row after row.
pub(crate) fn read(source: &Source<'_>) -> Result<PointFile> {
    let bytes = &source.bytes[..];
    let image = contained(|| Decoder::new(Cursor::new(bytes)))?;
    let mut image = image.map_err(|error| format!("not a readable TIFF file: {error}"))?;
    let (columns, rows) = image.dimensions()?;
    let bands = image
        .find_tag_unsigned::<u16>(Tag::SamplesPerPixel)?
        .unwrap_or(1);
    if bands != 1 {
        refuse!(
            "it has {bands} bands, and heights are read from one; choose it, as with \
             gdal_translate -b 1"
        );
    }
    limits::check_points(u64::from(columns) * u64::from(rows))?;

    let directory = image
        .find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?
        .unwrap_or_default();
    let numbers = numbers(&mut image, Tag::GeoDoubleParamsTag)?;
    let texts = text(&mut image, Tag::GeoAsciiParamsTag);
    let keys = Keys {
        directory: &directory,
        numbers: &numbers,
        texts: texts.as_bytes(),
    };

    let (crs, lost) = keys.crs();
    let mut file = PointFile {
        dimension: 3,
        crs,
        places: Places::Counted("valid pixel", 0),
        ..PointFile::default()
    };
    file.warnings.extend(lost);

    // The affine gives the corner of a pixel, unless the keys say that it gives the centre.
    let affine = affine(&mut image)?;
    let shift = if keys.is_of_points() { 0.0 } else { 0.5 };
    let metadata = text(&mut image, Tag::Unknown(GDAL_METADATA));
    let scale = item(&metadata, "scale").unwrap_or(1.0);
    let offset = item(&metadata, "offset").unwrap_or(0.0);

    let beside = source.input.sibling(&format!("{}.msk", source.extension))?;
    if has_mask(&mut image)? || beside.is_some() {
        refuse!(
            "it has a mask, which is not read; give it a no-data value instead, as with gdalwarp \
             -dstnodata -9999"
        );
    }
    check_compression(&mut image)?;

    for (at, value) in pixels(image, bytes)?.into_iter().enumerate() {
        if value.is_nan() {
            continue;
        }
        let column = (at % columns as usize) as f64 + shift;
        let row = (at / columns as usize) as f64 + shift;
        file.coordinates
            .extend(affine.map(|[across, down, start]| start + column * across + row * down));
        file.coordinates.push(value * scale + offset);
    }
    Ok(file)
}

/// For x and for y: the step along a row, the step down a column, and the value at the raster's
/// corner.
fn affine(image: &mut Image<'_>) -> Result<[[f64; 3]; 2]> {
    let matrix = numbers(image, Tag::ModelTransformationTag)?;
    let scale = numbers(image, Tag::ModelPixelScaleTag)?;
    let tie = numbers(image, Tag::ModelTiepointTag)?;
    if let [xx, xy, _, x, yx, yy, _, y, ..] = matrix[..] {
        return Ok([[xx, xy, x], [yx, yy, y]]);
    }

    if let [width, height, ..] = scale[..]
        && let [column, row, _, x, y, ..] = tie[..]
    {
        return Ok([
            [width, 0.0, x - column * width],
            [0.0, -height, y + row * height],
        ]);
    }
    refuse!(
        "this TIFF does not say where its pixels are; make it a GeoTIFF, as with gdal_translate \
         or gdalwarp"
    )
}

/// The value of each pixel, or NaN where it has none.
fn pixels(mut image: Image<'_>, bytes: &[u8]) -> Result<Vec<f64>> {
    let [columns, rows] = <[u32; 2]>::from(image.dimensions()?).map(|count| count as usize);
    let [width, height] =
        <[u32; 2]>::from(image.chunk_dimensions()).map(|count| count.max(1) as usize);
    let no_data: f64 = text(&mut image, Tag::GdalNodata)
        .trim()
        .parse()
        .unwrap_or(f64::NAN);
    let sizes_tag = match image.get_chunk_type() {
        ChunkType::Tile => Tag::TileByteCounts,
        ChunkType::Strip => Tag::StripByteCounts,
    };
    let sizes = image.get_tag_u64_vec(sizes_tag)?;

    let expansion = Expansion::of(bytes);
    expansion.check((columns * rows) as u64)?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = expansion.most_bytes as usize;
    limits.intermediate_buffer_size = bytes.len();
    image = image.with_limits(limits);

    // A chunk is a tile or a strip. They come row by row.
    let mut pixels = vec![f64::NAN; columns * rows];
    let across = columns.div_ceil(width);
    for chunk in 0..across * rows.div_ceil(height) {
        // GDAL leaves out the chunks that have no data.
        if sizes.get(chunk) == Some(&0) {
            continue;
        }

        let decoded = contained(|| image.read_chunk(chunk as u32))?;
        let decoded = decoded.map_err(|error| format!("its pixels cannot be read: {error}"))?;
        let left = chunk % across * width;
        let top = chunk / across * height;
        let values = values(decoded, no_data);
        for (row, own) in (top..rows).zip(values.chunks(width.min(columns - left))) {
            pixels[row * columns + left..][..own.len()].copy_from_slice(own);
        }
    }
    Ok(pixels)
}

/// The `decoded` pixels, with NaN for those that have the value `no_data`.
fn values(decoded: DecodingResult, no_data: f64) -> Vec<f64> {
    // The text of `no_data` may have more digits than the pixels, or fewer.
    let no_data = match decoded {
        DecodingResult::F32(_) => f64::from(no_data as f32),
        _ => no_data,
    };

    let mut values = match decoded {
        DecodingResult::U8(values) => widened(values, f64::from),
        DecodingResult::U16(values) => widened(values, f64::from),
        DecodingResult::U32(values) => widened(values, f64::from),
        DecodingResult::U64(values) => widened(values, |x| x as f64),
        DecodingResult::I8(values) => widened(values, f64::from),
        DecodingResult::I16(values) => widened(values, f64::from),
        DecodingResult::I32(values) => widened(values, f64::from),
        DecodingResult::I64(values) => widened(values, |x| x as f64),
        DecodingResult::F16(values) => widened(values, f64::from),
        DecodingResult::F32(values) => widened(values, f64::from),
        DecodingResult::F64(values) => values,
    };

    // The least float is written with anything from six digits to seventeen.
    let is_least = |x: f64| x < 0.9999 * f64::from(f32::MIN);
    for value in &mut values {
        if *value == no_data || (is_least(*value) && is_least(no_data)) {
            *value = f64::NAN;
        }
    }
    values
}

fn widened<T>(values: Vec<T>, widen: impl Fn(T) -> f64) -> Vec<f64> {
    values.into_iter().map(widen).collect()
}

/// Whether a later image says which pixels of the first are valid.
fn has_mask(image: &mut Image<'_>) -> Result<bool> {
    /// The bit of an image's type that makes it a mask.
    const MASK: u32 = 4;
    /// More images than a raster and all its overviews have. A damaged list may go in a circle.
    const MOST_IMAGES: usize = 64;

    let mut pointer = image.ifd_pointer();
    for _ in 0..MOST_IMAGES {
        let Some(current) = pointer else { break };
        let directory = image.read_directory(current)?;
        let kind = image
            .read_directory_tags(&directory)
            .find_tag_unsigned::<u32>(Tag::NewSubfileType)?;
        if kind.is_some_and(|kind| kind & MASK != 0) {
            return Ok(true);
        }
        pointer = directory.next();
    }
    Ok(false)
}

/// Refuses a method of compression that is not read, by its name.
fn check_compression(image: &mut Image<'_>) -> Result<()> {
    let method = image.find_tag_unsigned::<u16>(Tag::Compression)?;
    let name = match method.unwrap_or(1) {
        // None, LZW, two codes for Deflate, and PackBits.
        1 | 5 | 8 | 32946 | 32773 => return Ok(()),
        7 => "JPEG".into(),
        34887 => "LERC".into(),
        34925 => "LZMA".into(),
        50000 => "ZSTD".into(),
        code => format!("method {code}"),
    };
    refuse!(
        "it is compressed by {name}, which is not read; convert it, as with gdal_translate -co \
         COMPRESS=DEFLATE"
    )
}

fn numbers(image: &mut Image<'_>, tag: Tag) -> Result<Vec<f64>> {
    match image.find_tag(tag)? {
        Some(value) => Ok(value.into_f64_vec()?),
        None => Ok(Vec::new()),
    }
}

fn text(image: &mut Image<'_>, tag: Tag) -> String {
    image.get_tag_ascii_string(tag).unwrap_or_default()
}

/// The number in the element of GDAL's `metadata` that has this `role`.
fn item(metadata: &str, role: &str) -> Option<f64> {
    let document = xml::parse(metadata, "its metadata").ok()?;
    let mut nodes = document.descendants();
    let item = nodes.find(|node| node.attribute("role") == Some(role))?;
    item.text()?.trim().parse().ok()
}

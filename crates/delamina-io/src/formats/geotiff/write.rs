//! One band of 32-bit floats, in strips.

use std::io::{self, Seek, Write};

use tiff::TiffError;
use tiff::encoder::{TiffEncoder, TiffKind, colortype};
use tiff::tags::Tag;

use super::HeightCounts;
use crate::DemRows;
use crate::base::error::{Problem, Result};
use crate::crs::keys::KeyTables;

/// Plain TIFF has offsets of 32 bits, so more pixels than this need BigTIFF.
const MOST_PLAIN: usize = 1_000_000_000;

pub(crate) fn write(
    out: impl Write + Seek,
    dem: &DemRows<'_>,
    keys: Option<&KeyTables>,
) -> Result<HeightCounts> {
    let [columns, rows] = dem.size;
    let written = if columns * rows > MOST_PLAIN {
        TiffEncoder::new_big(out).and_then(|file| encode(file, dem, keys))
    } else {
        TiffEncoder::new(out).and_then(|file| encode(file, dem, keys))
    };
    written.map_err(|error| match error {
        TiffError::IoError(refusal) => Problem::from(refusal),
        other => other.into(),
    })
}

fn encode(
    mut file: TiffEncoder<impl Write + Seek, impl TiffKind>,
    dem: &DemRows<'_>,
    keys: Option<&KeyTables>,
) -> tiff::TiffResult<HeightCounts> {
    let no_data = dem.no_data();
    let [columns, rows] = dem.size;
    let mut image =
        file.new_image::<colortype::Gray32Float>(columns.try_into()?, rows.try_into()?)?;

    let tags = image.encoder();
    let [west, north] = dem.origin;
    tags.write_tag(Tag::ModelPixelScaleTag, &[dem.cell, dem.cell, 0.0][..])?;
    // This ties the corner of the first pixel to its place on the map.
    let tie = [0.0, 0.0, 0.0, west, north, 0.0];
    tags.write_tag(Tag::ModelTiepointTag, &tie[..])?;
    tags.write_tag(Tag::GdalNodata, f64::from(no_data).to_string().as_str())?;
    if let Some(keys) = keys {
        tags.write_tag(Tag::GeoKeyDirectoryTag, &keys.directory[..])?;
        if !keys.texts.is_empty() {
            tags.write_tag(Tag::GeoAsciiParamsTag, keys.texts.as_str())?;
        }
    }

    let mut counts = HeightCounts::default();
    let mut strip = Vec::new();
    (dem.scan)(&mut |heights| {
        // Strips are of whole rows, but not of as many as come at once.
        for row in heights.chunks(columns) {
            counts.empty += row.iter().filter(|height| height.is_nan()).count() as u64;
            counts.has_infinite |= row.iter().any(|height| height.is_infinite());
            let stored = |&height: &f32| if height.is_nan() { no_data } else { height };
            strip.extend(row.iter().map(stored));
            if strip.len() as u64 == image.next_strip_sample_count() {
                image.write_strip(&strip).map_err(|error| match error {
                    TiffError::IoError(refusal) => refusal,
                    other => io::Error::other(other),
                })?;
                strip.clear();
            }
        }
        Ok(())
    })?;
    image.finish()?;
    Ok(counts)
}

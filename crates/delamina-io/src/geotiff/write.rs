//! One band of 32-bit floats, in strips.

use std::io::{Seek, Write};

use tiff::TiffError;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use super::Dem;
use crate::error::{Problem, Result};

pub(super) fn write(out: impl Write + Seek, dem: &Dem<'_>) -> Result<()> {
    encode(out, dem).map_err(|error| match error {
        TiffError::IoError(refusal) => Problem::from(refusal),
        other => other.into(),
    })
}

fn encode(out: impl Write + Seek, dem: &Dem<'_>) -> tiff::TiffResult<()> {
    let no_data = dem.no_data();
    let rows = dem.heights.len() / dem.columns;
    let mut file = TiffEncoder::new(out)?;
    let mut image = file.new_image::<colortype::Gray32Float>(dem.columns.try_into()?, rows.try_into()?)?;

    let tags = image.encoder();
    let [west, north] = dem.origin;
    tags.write_tag(Tag::ModelPixelScaleTag, &[dem.cell, dem.cell, 0.0][..])?;
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, north, 0.0][..])?;
    tags.write_tag(Tag::GdalNodata, f64::from(no_data).to_string().as_str())?;
    if let Some(keys) = dem.keys() {
        tags.write_tag(Tag::GeoKeyDirectoryTag, &keys.directory[..])?;
        if !keys.texts.is_empty() {
            tags.write_tag(Tag::GeoAsciiParamsTag, keys.texts.as_str())?;
        }
    }

    let mut rest = dem.heights;
    while let Some(strip) =
        rest.split_off(..image.next_strip_sample_count() as usize).filter(|strip| !strip.is_empty())
    {
        let filled: Vec<f32> =
            strip.iter().map(|&height| if height.is_nan() { no_data } else { height }).collect();
        image.write_strip(&filled)?;
    }
    image.finish()
}

//! Rasters of heights as GeoTIFF. The crate `tiff` has the container and the compression.

#[cfg(feature = "geotiff")]
mod read;
#[cfg(feature = "geotiff")]
mod write;

use std::path::Path;

#[cfg(feature = "geotiff")]
pub(crate) use self::read::read;
use crate::crs::keys::KeyTables;
use crate::destination::Destination;
use crate::error::{Problem, if_built, refuse};
use crate::{Crs, Error};

/// Heights on square pixels, in rows from north to south.
pub struct Dem<'a> {
    /// x and y of the north-west corner.
    pub origin: [f64; 2],
    /// The side of a pixel.
    pub cell: f64,
    /// The pixels in a row.
    pub columns: usize,
    /// The height of each pixel, or NaN.
    pub heights: &'a [f32],
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
}

impl Dem<'_> {
    /// What is written for a pixel without a height: the customary value, unless the ground is nearly that deep.
    pub fn no_data(&self) -> f32 {
        const CUSTOMARY: f32 = -9999.0;

        if self.heights.iter().any(|&height| height < CUSTOMARY + 1.0) { f32::MIN } else { CUSTOMARY }
    }

    fn keys(&self) -> Option<KeyTables> {
        self.crs.filter(|crs| crs.is_declared()).and_then(KeyTables::new)
    }
}

/// A place where a raster can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct DemOutput(Destination);

impl DemOutput {
    /// The output at `path`.
    ///
    /// # Errors
    /// Its extension is not that of TIFF, or the file cannot be written.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let prepare = || {
            if !matches!(crate::extension(path).as_str(), "tif" | "tiff") {
                refuse!("a raster is written as GeoTIFF, to a file whose name ends in .tif");
            }
            if_built!("geotiff", Destination::new(path, &[], false).map(Self))
        };
        prepare().map_err(|problem: Problem| problem.in_output(path))
    }

    /// Checks that the file is not `input`.
    ///
    /// # Errors
    /// It is.
    pub fn spares(&self, input: &Path) -> Result<(), Error> {
        self.0.spares(input)
    }

    /// Writes `dem` to a temporary file, which then takes the place of any older one. Returns what there is to warn of.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, dem: &Dem<'_>) -> Result<Vec<String>, Error> {
        let path = &self.0.path;
        let written =
            self.0.write(vec![(None, Box::new(|out| if_built!("geotiff", write::write(out, dem))))]);
        written.map_err(|problem| problem.in_output(path))?;

        let mut warnings = Vec::new();
        if let Some(crs) = dem.crs.filter(|crs| crs.is_declared() && dem.keys().is_none()) {
            warnings.push(format!(
                "GeoTIFF takes WKT, or the EPSG code of a map, so the coordinate system {crs} is not written"
            ));
        }
        if dem.heights.iter().any(|height| height.is_infinite()) {
            warnings.push(
                "some heights are beyond the range of 32-bit floats, and are written as infinite".into(),
            );
        }
        Ok(crate::error::warnings_of(path, warnings))
    }
}

/// Whether `bytes` start as TIFF or BigTIFF does.
pub(crate) fn is_marked(bytes: &[u8]) -> bool {
    matches!(bytes, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

//! Where a raster of heights goes.

use std::cell::Cell;
use std::path::Path;

use super::destination::{Destination, Encode};
use crate::base::error::{Problem, if_built, refuse, warnings_of};
use crate::base::paths;
use crate::crs::keys::KeyTables;
use crate::formats::geotiff::{self, HeightCounts};
use crate::{Dem, DemRows, Error};

/// What there is to say of a raster that has been written.
pub struct WrittenDem {
    /// How many pixels have no height.
    pub empty: u64,
    /// What there is to warn of.
    pub warnings: Vec<String>,
}

/// A place where a raster can be written. Make it before the work, so that a bad path costs no
/// time.
#[derive(Debug)]
pub struct DemOutput(Destination);

impl DemOutput {
    /// The output at `path`.
    ///
    /// # Errors
    /// Its extension is not that of TIFF, or the file cannot be written.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let prepare = || {
            if !matches!(paths::extension(path).as_str(), "tif" | "tiff") {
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

    /// Writes `dem` to a temporary file, which then takes the place of any older one. Returns what
    /// there is to warn of.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, dem: &Dem<'_>) -> Result<Vec<String>, Error> {
        dem.as_rows(|rows| self.write_rows(rows))
            .map(|written| written.warnings)
    }

    /// As [`write`](Self::write), for a raster that comes by rows.
    ///
    /// # Errors
    /// As for [`write`](Self::write), or the rows could not be read.
    pub fn write_rows(&self, dem: &DemRows<'_>) -> Result<WrittenDem, Error> {
        let path = &self.0.path;
        let declared = dem.crs.filter(|crs| crs.is_declared());
        let keys = declared.and_then(KeyTables::new);

        let counts = Cell::new(HeightCounts::default());
        let encode: Encode<'_> = Box::new(|out| {
            counts.set(if_built!(
                "geotiff",
                geotiff::write(out, dem, keys.as_ref())
            )?);
            Ok(())
        });
        self.0
            .write(encode)
            .map_err(|problem| problem.in_output(path))?;
        let HeightCounts {
            empty,
            has_infinite,
        } = counts.get();

        let mut warnings = Vec::new();
        if let Some(crs) = declared
            && keys.is_none()
        {
            warnings.push(format!(
                "GeoTIFF takes WKT, or the EPSG code of a map, so the coordinate system {crs} is \
                 not written"
            ));
        }

        if has_infinite {
            warnings.push(
                "some heights are beyond the range of 32-bit floats, and are written as infinite"
                    .into(),
            );
        }
        Ok(WrittenDem {
            empty,
            warnings: warnings_of(path, warnings),
        })
    }
}

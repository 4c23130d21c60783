//! Rasters of heights as GeoTIFF. The crate `tiff` has the container and the compression.

#[cfg(feature = "geotiff")]
mod read;
#[cfg(feature = "geotiff")]
mod write;

use std::cell::Cell;
use std::io;
use std::path::Path;

#[cfg(feature = "geotiff")]
pub(crate) use self::read::read;
use crate::crs::keys::KeyTables;
use crate::destination::{Destination, Encode};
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
    /// Lends the same raster to `work`, as one that comes by rows.
    pub fn as_rows<R>(&self, work: impl FnOnce(&DemRows<'_>) -> R) -> R {
        work(&DemRows {
            origin: self.origin,
            cell: self.cell,
            size: [self.columns, self.heights.len() / self.columns],
            crs: self.crs,
            lowest: self.heights.iter().copied().fold(f32::INFINITY, f32::min),
            scan: &|visit| visit(self.heights),
        })
    }
}

/// Gives all heights of a raster to its argument, some whole rows at a time.
type Scan<'a> = &'a dyn Fn(&mut dyn FnMut(&[f32]) -> io::Result<()>) -> io::Result<()>;

/// A [`Dem`] that need not be in memory.
pub struct DemRows<'a> {
    /// x and y of the north-west corner.
    pub origin: [f64; 2],
    /// The side of a pixel.
    pub cell: f64,
    /// How many columns and rows there are.
    pub size: [usize; 2],
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
    /// No height is less than this.
    pub lowest: f32,
    /// The heights.
    pub scan: Scan<'a>,
}

impl DemRows<'_> {
    /// What is written for a pixel without a height: the customary value, unless the ground is
    /// nearly that deep.
    pub fn no_data(&self) -> f32 {
        const CUSTOMARY: f32 = -9999.0;

        if self.lowest < CUSTOMARY + 1.0 {
            f32::MIN
        } else {
            CUSTOMARY
        }
    }
}

/// What was seen of the heights as they were written.
#[derive(Clone, Copy, Default)]
struct Tally {
    empty: u64,
    has_infinite: bool,
}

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

    /// Writes `dem` to a temporary file, which then takes the place of any older one. Returns what
    /// there is to warn of.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, dem: &Dem<'_>) -> Result<Vec<String>, Error> {
        dem.as_rows(|rows| self.write_rows(rows))
            .map(|written| written.warnings)
    }

    /// Likewise for a raster that comes by rows.
    ///
    /// # Errors
    /// As for [`write`](Self::write), or the rows could not be read.
    pub fn write_rows(&self, dem: &DemRows<'_>) -> Result<WrittenDem, Error> {
        let path = &self.0.path;
        let declared = dem.crs.filter(|crs| crs.is_declared());
        let keys = declared.and_then(KeyTables::new);
        let tally = Cell::new(Tally::default());
        let encode: Encode<'_> = Box::new(|out| {
            tally.set(if_built!("geotiff", write::write(out, dem, keys.as_ref()))?);
            Ok(())
        });
        self.0
            .write(vec![(None, encode)])
            .map_err(|problem| problem.in_output(path))?;
        let Tally {
            empty,
            has_infinite,
        } = tally.get();

        let mut warnings = Vec::new();
        if let Some(crs) = declared.filter(|_| keys.is_none()) {
            warnings.push(format!(
                "GeoTIFF takes WKT, or the EPSG code of a map, so the coordinate system {crs} is not written"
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
            warnings: crate::error::warnings_of(path, warnings),
        })
    }
}

/// Whether `bytes` start as TIFF or BigTIFF does.
pub(crate) fn is_marked(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]
    )
}

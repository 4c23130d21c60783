//! Rasters of heights (digital elevation models) on their way to a file.

use std::io;

use crate::Crs;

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

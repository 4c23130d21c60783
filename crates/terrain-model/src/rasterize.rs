//! The heights of a terrain on a raster.

use std::ops::Range;

use mesh_query::{Locator, Query};
use simplex_mesh::{BuildError, Control};

use crate::{Canvas, Interpolation, Raster, TerrainError, Tin};

impl Tin {
    /// The height at the centre of each pixel, row after row, with NaN where there is no triangle.
    ///
    /// # Errors
    /// The control said to stop, or the memory is full.
    pub fn rasterize(
        &self,
        raster: &Raster,
        interpolation: Interpolation,
        control: &Control,
    ) -> Result<Vec<f32>, TerrainError> {
        let count = raster.columns * raster.rows;
        let mut pixels = Vec::new();
        pixels
            .try_reserve_exact(count)
            .map_err(|_| BuildError::OutOfMemory)?;
        pixels.resize(count, 0.0);
        match interpolation {
            Interpolation::Linear => self.fill_linear(raster, &mut pixels, control)?,
            Interpolation::Natural => self.fill_natural(raster, &mut pixels, control)?,
        }
        Ok(pixels)
    }

    /// Each thread paints all triangles into a band of rows of its own.
    fn fill_linear(
        &self,
        raster: &Raster,
        pixels: &mut [f32],
        control: &Control,
    ) -> Result<(), TerrainError> {
        self.check_corners()?;
        let band_rows = raster.rows.div_ceil(work_share::threads());
        let bands = pixels.chunks_mut(band_rows * raster.columns).enumerate();
        let outcomes = work_share::map(bands, |(band, heights)| {
            let rows = band * band_rows..(band + 1) * band_rows;
            self.paint_band(raster, rows, heights, control)
        });
        for outcome in outcomes {
            outcome?;
        }
        Ok(())
    }

    /// Fills `heights`, which are those of these `rows` of `raster`.
    fn paint_band(
        &self,
        raster: &Raster,
        rows: Range<usize>,
        heights: &mut [f32],
        control: &Control,
    ) -> Result<(), BuildError> {
        /// The number of triangles, or of pixels, from one report to the next.
        const STEP: usize = 1 << 16;

        let mut canvas = Canvas::new(heights, 0..raster.columns, rows.start);
        let mut painted = 0usize;
        for (at, cell) in self.cells.iter().enumerate() {
            let report = || control.report(0, Some(at as f64 / self.cells.len() as f64));
            if at.is_multiple_of(STEP) {
                report()?;
            }

            // One triangle may cover very many pixels, so those are counted too.
            let mut emit = |pixel| {
                canvas.add(pixel);
                painted += 1;
                if painted.is_multiple_of(STEP) {
                    report()
                } else {
                    Ok(())
                }
            };
            let triangle = cell.map(|corner| self.points[corner as usize]);
            raster.paint(triangle, &rows, &mut emit)?;
        }
        Ok(())
    }

    /// Checks that the arrays are still those of a mesh, as a locator would.
    fn check_corners(&self) -> Result<(), TerrainError> {
        Locator::<2, 3>::of_region(self.places(), &self.cells, &self.neighbours)?;
        Ok(())
    }

    fn fill_natural(
        &self,
        raster: &Raster,
        pixels: &mut [f32],
        control: &Control,
    ) -> Result<(), TerrainError> {
        /// The pixels that are held at full precision at once.
        const BAND: usize = 1 << 20;

        let locator = self.locator()?.with_walls(&self.breaklines);
        let heights: Vec<f64> = self.points.iter().map(|point| point[2]).collect();
        let count = pixels.len();
        for (first, band) in (0..).step_by(BAND).zip(pixels.chunks_mut(BAND)) {
            control.report(0, Some(first as f64 / count as f64))?;
            let centre = |at: usize| {
                raster.centre((first + at) % raster.columns, (first + at) / raster.columns)
            };
            let centres = work_share::tabulate(band.len(), centre);
            let band_heights = locator.natural(&heights, &centres, &Query::new())?;
            for (pixel, height) in band.iter_mut().zip(band_heights) {
                *pixel = height as f32;
            }
        }
        Ok(())
    }
}

//! A terrain and what is made of it, as they are written.

use delamina_io::{Crs, Dem, Figure, MeshParts};
use terrain_model::{Isoline, Raster, TerrainError, Tin};

/// The raster over `bounds` of a terrain of so many `points`, within the [`pixel_limit`] and that
/// of the memory.
///
/// # Errors
/// Those of [`Raster::over`], with that limit.
pub fn sensible_raster(
    bounds: [[f64; 2]; 2],
    cell: f64,
    points: usize,
    max_pixels: Option<u64>,
) -> Result<Raster, TerrainError> {
    let limit = pixel_limit(points as u64, max_pixels).min(Raster::MAX_PIXELS);
    Raster::limited(bounds, cell, limit)
}

/// The most pixels for a terrain of so many `points`: `max_pixels`, or else 100 million, or 100 for
/// each point. More than that is nearly always a size in the wrong unit.
pub fn pixel_limit(points: u64, max_pixels: Option<u64>) -> u64 {
    max_pixels.unwrap_or(100 * points.max(1_000_000))
}

/// The triangles of `tin`, without their neighbours.
pub fn tin_parts<'a>(tin: &'a Tin, crs: Option<&'a Crs>) -> MeshParts<'a> {
    let mut parts = MeshParts::from(tin.view());
    if !tin.breaklines.is_empty() {
        parts.edges = Some(tin.breaklines.as_flattened());
    }
    parts.crs = crs;
    parts
}

/// The `heights` of `raster`.
pub fn dem<'a>(raster: &Raster, heights: &'a [f32], crs: Option<&'a Crs>) -> Dem<'a> {
    Dem {
        origin: raster.origin(),
        cell: raster.cell,
        columns: raster.columns,
        heights,
        crs,
    }
}

/// The figure of `lines`.
pub fn isoline_figure<'a>(lines: &[Isoline], crs: Option<&'a Crs>) -> Figure<'a> {
    let mut figure = Figure::of_isolines(lines.iter().map(|line| (line.height, &line.points[..])));
    figure.crs = crs;
    figure
}

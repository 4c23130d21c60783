//! Linear heights for a raster, triangle by triangle.
//!
//! A pixel on a side or a corner gets a height from several triangles. The best fit wins, and of
//! equal ones the greatest height. So the raster depends neither on the order of the triangles nor
//! on how they were divided among tiles and threads.

use std::cmp::Ordering;
use std::ops::Range;

use geom_predicates::vector::sides;
use geom_predicates::{Point2, Point3, ties};
use mesh_query::{Fit, blend};
use rustc_hash::FxHashMap;
use site_order::bounding_box;

use crate::Raster;

/// The height that one triangle gives to a pixel.
#[derive(Clone, Copy, Debug)]
pub struct Pixel {
    /// Its row in the raster.
    pub row: u32,
    /// Its column.
    pub column: u32,
    /// The rank of the [`Fit`] of its centre in the triangle. A lower rank is better.
    rank: u32,
    height: f32,
}

impl Pixel {
    /// The pixel as two words, to be stored or sent. The first has the row in its high half and the
    /// column in its low half.
    pub fn words(self) -> [u64; 2] {
        let pack = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        [
            pack(self.row, self.column),
            pack(self.rank, self.height.to_bits()),
        ]
    }

    /// The pixel that gave these [words](Self::words).
    pub fn from_words([place, value]: [u64; 2]) -> Self {
        Self {
            row: (place >> 32) as u32,
            column: place as u32,
            rank: (value >> 32) as u32,
            height: f32::from_bits(value as u32),
        }
    }
}

impl Raster {
    /// Gives `emit` the pixels in these `rows` whose centres are in the counterclockwise
    /// `triangle`, or within rounding of it.
    ///
    /// # Errors
    /// Those of `emit`.
    #[doc(hidden)]
    #[inline]
    pub fn paint<E>(
        &self,
        mut triangle: [Point3; 3],
        rows: &Range<usize>,
        emit: &mut impl FnMut(Pixel) -> Result<(), E>,
    ) -> Result<(), E> {
        let place = |[x, y, _]: Point3| [x, y];
        // Twice the margin covers the roundings on the way from a coordinate to a pixel.
        let margin = 2.0 * Fit::margin(&triangle.map(place));
        let [low, high] = bounding_box(triangle.into_iter());
        let own_rows = self.rows_within([low[1] - margin, high[1] + margin]);
        let own_rows = own_rows.start.max(rows.start)..own_rows.end.min(rows.end);
        let columns = || self.columns_within([low[0] - margin, high[0] + margin]);
        if own_rows.is_empty() || columns().is_empty() {
            return Ok(());
        }

        // The last digit of a weight depends on which corner comes first, and builders promise no
        // particular one. So start at the corner that the tie rule ranks highest.
        let mut first = 0;
        for corner in 1..3 {
            if ties::outranks(&place(triangle[corner]), &place(triangle[first])) {
                first = corner;
            }
        }
        triangle.rotate_left(first);
        let corners = triangle.map(place);
        let heights = triangle.map(|corner| corner[2]);

        for row in own_rows {
            let y = self.centre(0, row)[1];
            let [west, east] = span(corners, [y - margin, y + margin]);
            for column in self.columns_within([west - margin, east + margin]) {
                if let Some(Fit { weights, rank }) = Fit::new(&corners, self.centre(column, row)) {
                    let height = blend(weights.into_iter().zip(heights)) as f32;
                    emit(Pixel {
                        row: row as u32,
                        column: column as u32,
                        rank,
                        height,
                    })?;
                }
            }
        }
        Ok(())
    }
}

/// The least and the greatest x of the triangle between two values of y. Where it has none, they
/// are inverted.
fn span(corners: [Point2; 3], [south, north]: [f64; 2]) -> [f64; 2] {
    let mut span = [f64::INFINITY, f64::NEG_INFINITY];
    for [a, b] in sides(&corners) {
        if a[1].max(b[1]) < south || a[1].min(b[1]) > north {
            continue;
        }
        // Clip the side to the strip: an end that is outside moves along the side to the strip's
        // edge.
        for [end, other] in [[a, b], [b, a]] {
            let rise = end[1].clamp(south, north) - end[1];
            let x = if rise == 0.0 {
                end[0]
            } else {
                end[0] + rise / (other[1] - end[1]) * (other[0] - end[0])
            };
            span = [span[0].min(x), span[1].max(x)];
        }
    }
    span
}

/// Some whole rows of a window on a raster, which take [`Pixel`]s in any order, as long as no
/// height is NaN.
pub struct Canvas<'a> {
    heights: &'a mut [f32],
    columns: Range<usize>,
    first_row: usize,
    /// The ranks that are not 0, of the pixels that have a height. They are few.
    ranks: FxHashMap<usize, u32>,
}

impl<'a> Canvas<'a> {
    /// Clears `heights` to NaN. They are those of these `columns`, from the row `first_row` on.
    pub fn new(heights: &'a mut [f32], columns: Range<usize>, first_row: usize) -> Self {
        heights.fill(f32::NAN);
        Self {
            heights,
            columns,
            first_row,
            ranks: FxHashMap::default(),
        }
    }

    /// Takes `pixel`, if it is on the canvas and is better than what is there.
    #[inline]
    pub fn add(&mut self, pixel: Pixel) {
        let column = pixel.column as usize;
        let Some(row) = (pixel.row as usize).checked_sub(self.first_row) else {
            return;
        };
        if !self.columns.contains(&column) {
            return;
        }
        let at = row * self.columns.len() + column - self.columns.start;
        let Some(height) = self.heights.get_mut(at) else {
            return;
        };
        if !height.is_nan() {
            let rank = self.ranks.get(&at).copied().unwrap_or(0);
            // The lower rank wins, and then the greater height.
            let is_better = match pixel.rank.cmp(&rank) {
                Ordering::Less => true,
                Ordering::Equal => pixel.height.total_cmp(height).is_gt(),
                Ordering::Greater => false,
            };
            if !is_better {
                return;
            }
            self.ranks.remove(&at);
        }
        *height = pixel.height;
        if pixel.rank > 0 {
            self.ranks.insert(at, pixel.rank);
        }
    }
}

//! Numbers at the nodes of a square lattice in the plane. Lengths are in pixels of the stack.

use std::array::from_fn;

use geom_predicates::Point2;

use crate::bounds::Bounds;

/// Where one node needs a value, this many in a row get one without being asked about.
const BATCH: usize = 4;

/// `N` numbers at each node, row by row.
#[derive(Clone)]
pub(super) struct Raster<const N: usize> {
    low: Point2,
    cell: f64,
    /// 1 over `cell`.
    density: f64,
    /// Just short of the last node each way, in cells.
    last: [f32; 2],
    /// At least two nodes each way.
    pub(super) size: [usize; 2],
    pub(super) values: Vec<[f32; N]>,
}

impl<const N: usize> Raster<N> {
    /// Zeros at the multiples of `cell` that cover `bounds`.
    pub(super) fn zeros(bounds: Bounds<2>, cell: f64) -> Self {
        let first = bounds.low.map(|x| (x / cell).floor());
        let size = from_fn(|axis| ((bounds.high[axis] / cell).floor() - first[axis]) as usize + 2);
        let last = size.map(|count: usize| ((count - 1) as f32).next_down());
        Self {
            last,
            low: first.map(|x| x * cell),
            cell,
            density: cell.recip(),
            size,
            values: vec![[0.0; N]; size[0] * size[1]],
        }
    }

    /// The `value` at each node of [`zeros`](Self::zeros).
    pub(super) fn tabulate(
        bounds: Bounds<2>,
        cell: f64,
        value: impl Fn(Point2) -> [f64; N],
    ) -> Self {
        Self::tabulate_where(bounds, cell, |_| 0.0, value)
    }

    /// [`tabulate`](Self::tabulate), but NaN at the nodes that do not matter. `skip_radius` gives
    /// the radius around a point within which none does.
    pub(super) fn tabulate_where(
        bounds: Bounds<2>,
        cell: f64,
        skip_radius: impl Fn(Point2) -> f64,
        value: impl Fn(Point2) -> [f64; N],
    ) -> Self {
        let mut raster = Self::zeros(bounds, cell);
        raster.values.fill([f32::NAN; N]);
        let [width, height] = raster.size;
        for j in 0..height {
            let mut i = 0;
            while i < width {
                let p = raster.node([i, j]);
                let radius = skip_radius(p);
                if radius > 0.0 {
                    i += 1 + (radius / cell) as usize;
                    continue;
                }
                // To ask about each node would cost as much as its value.
                for i in i..(i + BATCH).min(width) {
                    raster.values[j * width + i] = value(raster.node([i, j])).map(|x| x as f32);
                }
                i += BATCH;
            }
        }
        raster
    }

    /// The greatest length that the numbers of a node have as a vector.
    pub(super) fn greatest(&self) -> f64 {
        let squares = self
            .values
            .iter()
            .map(|values| values.iter().map(|x| x * x).sum());
        squares.fold(0.0, f32::max).sqrt().into()
    }

    #[inline]
    pub(super) fn node(&self, [i, j]: [usize; 2]) -> Point2 {
        [
            self.low[0] + i as f64 * self.cell,
            self.low[1] + j as f64 * self.cell,
        ]
    }

    pub(super) fn bounds(&self) -> Bounds<2> {
        Bounds {
            low: self.low,
            high: self.node(self.size.map(|count| count - 1)),
        }
    }

    /// The nodes within `bounds`, each with its place among the values.
    pub(super) fn nodes_in(
        &self,
        bounds: Bounds<2>,
    ) -> impl Iterator<Item = (usize, Point2)> + use<N> {
        let [columns, rows] = from_fn(|axis| {
            let first = ((bounds.low[axis] - self.low[axis]) / self.cell).ceil() as usize;
            let end = ((bounds.high[axis] - self.low[axis]) / self.cell + 1.0) as usize;
            first..end.min(self.size[axis])
        });
        let Self {
            low, cell, size, ..
        } = *self;
        let node = move |i: usize, j: usize| {
            let point = [low[0] + i as f64 * cell, low[1] + j as f64 * cell];
            (j * size[0] + i, point)
        };
        rows.flat_map(move |j| columns.clone().map(move |i| node(i, j)))
    }

    /// The bilinear interpolant. Beyond the raster it is that at the nearest point of its border.
    #[inline(always)]
    pub(super) fn at(&self, p: Point2) -> [f64; N] {
        let corners = self.corners(p);
        from_fn(|channel| {
            let term = |&(at, weight): &(usize, f32)| weight * self.values[at][channel];
            f64::from(corners.iter().map(term).sum::<f32>())
        })
    }

    /// The place of the node that is nearest to `p`.
    pub(super) fn nearest_node(&self, p: Point2) -> usize {
        let [i, j] = from_fn(|axis| {
            let position = (p[axis] - self.low[axis]) / self.cell;
            ((position + 0.5) as usize).min(self.size[axis] - 1)
        });
        j * self.size[0] + i
    }

    /// Shares `values` among the four nodes around `p`.
    pub(super) fn add(&mut self, p: Point2, values: [f64; N]) {
        for (at, weight) in self.corners(p) {
            for (sum, value) in self.values[at].iter_mut().zip(values) {
                *sum += weight * value as f32;
            }
        }
    }

    /// The places of the four nodes around `p`, with their bilinear weights.
    #[inline(always)]
    fn corners(&self, p: Point2) -> [(usize, f32); 4] {
        let [(i, s), (j, t)] = from_fn(|axis| {
            let position = ((p[axis] - self.low[axis]) * self.density) as f32;
            // Plain comparisons are faster than `clamp`, and they take NaN to 0.
            let position = if position > 0.0 { position } else { 0.0 };
            let position = if position < self.last[axis] {
                position
            } else {
                self.last[axis]
            };
            let node = position as i32;
            (node as usize, position - node as f32)
        });
        let first = j * self.size[0] + i;
        let above = first + self.size[0];
        [
            (first, (1.0 - s) * (1.0 - t)),
            (first + 1, s * (1.0 - t)),
            (above, (1.0 - s) * t),
            (above + 1, s * t),
        ]
    }

    /// Averages by the weights 1, 2, 1 along both axes, `rounds` times. Each adds half a squared
    /// cell to the variance.
    pub(super) fn blur(&mut self, rounds: usize) {
        let width = self.size[0] * N;
        let mut blurred = self.values.clone();
        for _ in 0..rounds {
            let values = self.values.as_flattened_mut();
            let between = blurred.as_flattened_mut();
            for (row, out) in values.chunks(width).zip(between.chunks_mut(width)) {
                average(row, N, out);
            }
            average(between, width, values);
        }
    }
}

/// Averages each of `values` with those a `stride` before and after it. At an end, the value itself
/// stands in for the one that is missing.
fn average(values: &[f32], stride: usize, out: &mut [f32]) {
    let last = values.len() - stride;
    for at in 0..stride {
        out[at] = 0.75 * values[at] + 0.25 * values[at + stride];
        out[last + at] = 0.75 * values[last + at] + 0.25 * values[last + at - stride];
    }
    let triples = values
        .iter()
        .zip(&values[stride..])
        .zip(&values[2 * stride..]);
    for (out, ((before, own), after)) in out[stride..].iter_mut().zip(triples) {
        *out = 0.5 * own + 0.25 * (before + after);
    }
}

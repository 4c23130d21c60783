//! The materials of a label map in little memory, for a caller such as a mesher who asks at
//! millions of points.
//!
//! The fields of all labels have their nodes on one grid, whose cells are taken in blocks. Most
//! blocks lie within one material, or outside all. Each of the others gets a linked list of the few
//! fields that reach into it, with a byte for each node. That mostly stays in the cache, which the
//! fields do not. Where a byte is too coarse to tell, the table declines.
//!
//! ```text
//! block -> entry of the smallest field -> entry of the next -> Empty or Filled
//! ```

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

use crate::shares::{Shares, cells_with_all_corners, cells_with_any_corner};

/// The cells along the side of a block, and its nodes.
const CELLS: usize = 4;
const NODES: usize = CELLS + 1;

/// The bits after the point in a place within a cell.
const FRACTION_BITS: u32 = 16;

/// A node's byte counts *steps* from the field's level. This is one step, in the fixed point that
/// results from interpolating along all three axes.
const ONE_STEP: i64 = 1 << (3 * FRACTION_BITS);

/// The greatest error of an interpolated value. Rounding has moved each node, and so the value
/// between them, by at most half a step. Rounding the place adds under 0.01.
const DOUBT: i64 = ONE_STEP / 100 * 52;

/// The list of a block, or its tail after some entries.
#[derive(Clone, Copy, Debug)]
enum Rest {
    Empty,
    /// The field at this position has it all.
    Filled(u32),
    /// The list goes on with the entry at this place.
    Linked(u32),
}

/// One field in one block.
#[derive(Debug)]
struct BlockEntry {
    /// How far each node is above the field's level, in steps.
    nodes: [i8; NODES * NODES * NODES],
    /// The share that a step below the level is worth.
    step: f32,
    position: u32,
    /// What holds where the field is not above its level.
    rest: Rest,
}

/// What the table says of a point.
pub(crate) enum Answer {
    Outside,
    /// In the field at this position.
    Inside(usize),
    /// It is too near a surface, or may be in a seam.
    Declined,
}

#[derive(Debug)]
pub(crate) struct MaterialTable {
    grid: Grid,
    /// The blocks along each axis.
    counts: [usize; 3],
    blocks: Vec<Rest>,
    entries: Vec<BlockEntry>,
    /// Where the shares add up to more than this, there may be a seam.
    seam: f32,
}

impl MaterialTable {
    /// The table of `fields`, each with its position, of which a later one wins. Their nodes are
    /// all among those of `grid`.
    pub(crate) fn new(grid: Grid, fields: &[(usize, &Shares)], seam: f64) -> Self {
        let counts = grid.size().map(|side| side.div_ceil(CELLS));
        let blocks = vec![Rest::Empty; counts.iter().product()];
        let mut table = Self {
            grid,
            counts,
            blocks,
            entries: Vec::new(),
            seam: seam as f32,
        };
        for &(position, shares) in fields {
            table.add(position as u32, shares);
        }
        table
    }

    /// The material at `p`. It interpolates in fixed point, which takes half the instructions.
    #[inline]
    pub(crate) fn at(&self, p: Point3) -> Answer {
        let [x, y, z] = self.grid.index(p);
        let x = fixed_point(x);
        let y = fixed_point(y);
        let z = fixed_point(z);
        let block = |fixed: u64| (fixed >> FRACTION_BITS) / CELLS as u64;
        let [width, height, depth] = self.counts.map(|count| count as u64);
        if block(x) >= width || block(y) >= height || block(z) >= depth {
            return Answer::Outside;
        }

        // The first node of the cell within its block, and a linear interpolation that is scaled up
        // by `FRACTION_BITS`.
        let node = |fixed: u64| (fixed >> FRACTION_BITS) as usize % CELLS;
        let start = node(x) + NODES * (node(y) + NODES * node(z));
        let mix = |from: i64, to: i64, fixed: u64| {
            (from << FRACTION_BITS) + (to - from) * (fixed % (1 << FRACTION_BITS)) as i64
        };

        let mut rest = self.blocks[(block(x) + width * (block(y) + height * block(z))) as usize];
        // An upper bound on the sum of the shares of the fields that do not have `p`.
        let mut total = 0.0;
        loop {
            let entry = match rest {
                Rest::Linked(entry) => &self.entries[entry as usize],
                Rest::Empty if total > self.seam => return Answer::Declined,
                Rest::Empty => return Answer::Outside,
                Rest::Filled(position) => return Answer::Inside(position as usize),
            };
            let in_row = |at: usize| mix(entry.nodes[at].into(), entry.nodes[at + 1].into(), x);
            let in_slice = |at: usize| mix(in_row(at), in_row(at + NODES), y);
            let value = mix(in_slice(start), in_slice(start + NODES * NODES), z);
            if value > DOUBT {
                return Answer::Inside(entry.position as usize);
            } else if value > -DOUBT {
                return Answer::Declined;
            }
            total += 0.5 + (value + DOUBT) as f32 / ONE_STEP as f32 * entry.step;
            rest = entry.rest;
        }
    }

    /// Puts a field before all others.
    fn add(&mut self, position: u32, shares: &Shares) {
        let origin = shares.lattice.grid.point([0.0; 3]);
        let offset = self.grid.index(origin).map(|x| x.round() as isize);
        let full = cells_with_all_corners(&shares.inside);
        let mixed_cells = cells_with_any_corner(&shares.support).without(&full);
        let mixed = blocks_of(&mixed_cells, offset);
        // The cells of a block are joined, so one that has a full cell and no mixed one is full.
        for block in blocks_of(&full, offset).without(&mixed).voxels() {
            if let Some(place) = self.place(block) {
                self.blocks[place] = Rest::Filled(position);
            }
        }

        let level = shares.level();
        let steps_in_one = f32::from(i8::MAX) / level.max(1.0 - level);
        for block in mixed.voxels() {
            let Some(place) = self.place(block) else {
                continue;
            };
            let first = from_fn(|axis| (block[axis] * CELLS).wrapping_add_signed(-offset[axis]));
            // A cast rounds down what is positive.
            let rounded =
                |value: f32| (((value - level) * steps_in_one + 128.5) as i32 - 128) as i8;
            let mut nodes = [0; NODES * NODES * NODES];
            let [i, j, k]: [usize; 3] = first;
            let (rows, _) = nodes.as_chunks_mut::<NODES>();
            for (number, row) in rows.iter_mut().enumerate() {
                let start = [
                    i,
                    j.wrapping_add(number % NODES),
                    k.wrapping_add(number / NODES),
                ];
                *row = shares.lattice.row(start).map(rounded);
            }

            let rest = self.blocks[place];
            self.blocks[place] = Rest::Linked(self.entries.len() as u32);
            self.entries.push(BlockEntry {
                nodes,
                step: 0.5 / level / steps_in_one,
                position,
                rest,
            });
        }
    }

    #[inline]
    fn place(&self, [i, j, k]: [usize; 3]) -> Option<usize> {
        let [width, height, depth] = self.counts;
        (i < width && j < height && k < depth).then(|| i + width * (j + height * k))
    }
}

/// The blocks that hold any of `cells`, which are on a grid that starts at `offset` in the table's.
fn blocks_of(cells: &Mask, offset: [isize; 3]) -> Mask {
    let block = |run: &Run| {
        let columns = run.columns();
        let [row, slice] = [run.row, run.slice].map(|x| usize::from(x) / CELLS);
        Run::new(
            slice,
            row,
            columns.start / CELLS..columns.end.div_ceil(CELLS),
        )
    };
    Mask::from_runs(cells.moved(offset).runs().iter().map(block).collect())
}

/// `x` with [`FRACTION_BITS`] after the point. If it is negative or no number, the result is far
/// beyond any grid.
#[inline]
fn fixed_point(x: f64) -> u64 {
    // Adding this constant rounds `x` so that the last bit of the mantissa is worth one unit of the
    // fixed point. The bits of the sum then exceed those of the constant by the result.
    const LARGE: f64 = (1u64 << (f64::MANTISSA_DIGITS - 1 - FRACTION_BITS)) as f64;
    (x + LARGE).to_bits().wrapping_sub(LARGE.to_bits())
}

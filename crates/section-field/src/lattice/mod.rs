//! Numbers at the nodes of a grid, held in *bricks* of 8 × 8 × 8 nodes. A brick whose nodes are all
//! alike is stored as one number, so memory and time follow a structure's surface and not its
//! volume.

mod blur;
mod brick;
mod grids;

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::{Grid, Mask, Run};

pub(crate) use self::blur::Kernel;
use self::brick::NODES;
pub(crate) use self::brick::{Brick, SIDE};
pub(crate) use self::grids::{grid_of_bricks, grid_over, least_cell};

/// A bit for each node of a row of a brick.
const ALL_OF_A_ROW: u32 = (1 << SIDE) - 1;

#[derive(Clone)]
pub(crate) struct Lattice {
    /// Its sides are multiples of [`SIDE`].
    pub(crate) grid: Grid,
    /// The value beyond the grid.
    outside: f32,
    /// The bricks along each axis.
    counts: [usize; 3],
    bricks: Vec<Brick>,
}

impl Lattice {
    /// Makes each brick from its first node.
    pub(crate) fn tabulate(
        grid: Grid,
        outside: f32,
        brick: impl Fn([usize; 3]) -> Brick + Sync,
    ) -> Self {
        let counts = grid.size().map(|side| side / SIDE);
        let levels = work_share::map(0..counts[2], |k| {
            let firsts = (0..counts[0] * counts[1])
                .map(|at| [at % counts[0], at / counts[0], k].map(|x| x * SIDE));
            firsts.map(&brick).collect::<Vec<_>>()
        });
        Self {
            grid,
            outside,
            counts,
            bricks: levels.into_iter().flatten().collect(),
        }
    }

    pub(crate) fn zeros(grid: Grid) -> Self {
        let counts = grid.size().map(|side| side / SIDE);
        Self {
            grid,
            outside: 0.0,
            counts,
            bricks: vec![Brick::Uniform(0.0); counts.iter().product()],
        }
    }

    /// 1 at the nodes of `mask`, and 0 elsewhere.
    pub(crate) fn indicator(grid: Grid, mask: &Mask) -> Self {
        let mut lattice = Self::zeros(grid);
        let bricks_per_level = lattice.counts[0] * lattice.counts[1];
        let level_of = |run: &Run| usize::from(run.slice) / SIDE;
        for runs in mask.runs().chunk_by(|a, b| level_of(a) == level_of(b)) {
            for &run in runs {
                lattice.fill_run(run);
            }

            // Full bricks are made uniform one level of bricks at a time, so that the inside of the
            // structure is never all in memory.
            let first = level_of(&runs[0]) * bricks_per_level;
            for brick in &mut lattice.bricks[first..first + bricks_per_level] {
                if let Brick::Varied(values) = brick
                    && values.iter().all(|&value| value == 1.0)
                {
                    *brick = Brick::Uniform(1.0);
                }
            }
        }
        lattice
    }

    /// Sets the nodes of `run` to 1, a brick at a time.
    #[inline]
    fn fill_run(&mut self, run: Run) {
        let mut columns = run.columns();
        while !columns.is_empty() {
            let count = columns.len().min(SIDE - columns.start % SIDE);
            let (brick, at) = self.place([columns.start, run.row.into(), run.slice.into()]);
            self.bricks[brick].values_mut()[at..at + count].fill(1.0);
            columns.start += count;
        }
    }

    /// The value of `combine` at each node of `lattices`, which have one grid.
    pub(crate) fn combine<const N: usize>(
        lattices: [&Self; N],
        combine: impl Fn([f32; N]) -> f32 + Sync,
    ) -> Self {
        let outside = combine(lattices.map(|lattice| lattice.outside));
        Self::tabulate(lattices[0].grid, outside, |first| {
            let bricks = lattices.map(|lattice| lattice.brick(first));
            if bricks
                .iter()
                .all(|brick| matches!(brick, Brick::Uniform(_)))
            {
                return Brick::Uniform(combine(bricks.map(|brick| brick.get(0))));
            }
            let values = bricks.map(Brick::values);
            Brick::of(from_fn(|at| combine(from_fn(|which| values[which][at]))))
        })
    }

    /// Whether all its nodes are 0.
    pub(crate) fn is_zero(&self) -> bool {
        self.bricks.iter().all(Brick::is_zero)
    }

    /// The sum over its nodes.
    pub(crate) fn sum(&self) -> f64 {
        let sum = |brick: &Brick| match brick {
            Brick::Uniform(value) => f64::from(*value) * NODES as f64,
            Brick::Varied(values) => values.iter().copied().map(f64::from).sum(),
        };
        self.bricks.iter().map(sum).sum()
    }

    /// The nodes whose values are `chosen`.
    pub(crate) fn mask(&self, chosen: impl Fn(f32) -> bool + Sync) -> Mask {
        let [_, height, depth] = self.grid.size();
        let slices = work_share::map(0..depth, |k| {
            let mut runs = Vec::new();
            let mut span = 0..0;
            for j in 0..height {
                let (first, at) = self.place([0, j, k]);
                let row = &self.bricks[first..first + self.counts[0]];
                // Most of a row of bricks is far from the structure. The span that is not is found
                // once for all the rows of nodes in those bricks.
                if j % SIDE == 0 {
                    let matters = |brick: &Brick| match brick {
                        Brick::Uniform(value) => chosen(*value),
                        Brick::Varied(_) => true,
                    };
                    let start = row.iter().position(matters).unwrap_or(0);
                    let end = row.iter().rposition(matters).map_or(0, |last| last + 1);
                    span = start..end;
                }

                // Where the run began that has reached the node before, if one has.
                let mut open = None;
                for (start, brick) in (span.start * SIDE..).step_by(SIDE).zip(&row[span.clone()]) {
                    let bits = chosen_bits(brick, at, &chosen);
                    // A run begins or ends at each node that differs from the one before.
                    let bits_before = bits << 1 | u32::from(open.is_some());
                    let mut changes = (bits ^ bits_before) & ALL_OF_A_ROW;
                    while changes != 0 {
                        let column = start + changes.trailing_zeros() as usize;
                        match open.take() {
                            Some(begin) => runs.push(Run::new(k, j, begin..column)),
                            None => open = Some(column),
                        }
                        // Clear the lowest bit.
                        changes &= changes - 1;
                    }
                }
                if let Some(begin) = open {
                    runs.push(Run::new(k, j, begin..span.end * SIDE));
                }
            }
            runs
        });
        Mask::from_runs(slices.concat())
    }

    /// The brick that holds `node`.
    pub(crate) fn brick(&self, node: [usize; 3]) -> &Brick {
        let (brick, _) = self.place(node);
        &self.bricks[brick]
    }

    /// The value at `node`, which may be beyond the grid.
    #[inline]
    pub(crate) fn get(&self, node: [usize; 3]) -> f32 {
        if !self.has(node) {
            return self.outside;
        }
        let (brick, at) = self.place(node);
        self.bricks[brick].get(at)
    }

    /// The values at `N` nodes of a row from `first` on, which may be beyond the grid or have
    /// wrapped round.
    #[inline]
    pub(crate) fn row<const N: usize>(&self, first @ [i, j, k]: [usize; 3]) -> [f32; N] {
        const { assert!(N <= SIDE) };
        if !self.has(first) || !self.has([i + N, j, k]) {
            return from_fn(|at| self.get([i.wrapping_add(at), j, k]));
        }
        // They lie in two bricks at most.
        let (brick, start) = self.place([i - i % SIDE, j, k]);
        let mut both = [0.0; 2 * SIDE];
        let (halves, _) = both.as_chunks_mut::<SIDE>();
        for (half, brick) in halves.iter_mut().zip(&self.bricks[brick..]) {
            match brick {
                Brick::Uniform(value) => half.fill(*value),
                Brick::Varied(values) => half.copy_from_slice(&values[start..start + SIDE]),
            }
        }
        from_fn(|at| both[i % SIDE + at])
    }

    /// The value at `node`, unless that is beyond the grid.
    pub(crate) fn get_mut(&mut self, node: [usize; 3]) -> Option<&mut f32> {
        if !self.has(node) {
            return None;
        }
        let (brick, at) = self.place(node);
        Some(&mut self.bricks[brick].values_mut()[at])
    }

    /// The trilinear interpolant.
    #[inline(always)]
    pub(crate) fn at(&self, p: Point3) -> f64 {
        match cell_of(&self.grid, p) {
            Some((first, place)) => trilinear(self.cell(first), place).into(),
            None => self.outside.into(),
        }
    }

    /// The values at the corners of the cell whose first node is `first`, which may be beyond the
    /// grid or have wrapped round.
    #[inline(always)]
    pub(crate) fn cell(&self, first: [usize; 3]) -> [f32; 8] {
        let [i, j, k] = first.map(|x| x % SIDE);
        if i.max(j).max(k) == SIDE - 1 || !self.has(first) {
            return self.cell_across_bricks(first);
        }
        let (brick, at) = self.place(first);
        match &self.bricks[brick] {
            Brick::Uniform(value) => [*value; 8],
            Brick::Varied(values) => {
                const SLICE: usize = SIDE * SIDE;
                let near = &values[at..at + SLICE + SIDE + 2];
                [
                    0,
                    1,
                    SIDE,
                    SIDE + 1,
                    SLICE,
                    SLICE + 1,
                    SLICE + SIDE,
                    SLICE + SIDE + 1,
                ]
                .map(|offset| near[offset])
            }
        }
    }

    #[inline(never)]
    fn cell_across_bricks(&self, [i, j, k]: [usize; 3]) -> [f32; 8] {
        let mut values = [0.0; 8];
        for (bits, value) in values.iter_mut().enumerate() {
            *value = self.get([
                i.wrapping_add(bits & 1),
                j.wrapping_add(bits >> 1 & 1),
                k.wrapping_add(bits >> 2),
            ]);
        }
        values
    }

    #[inline]
    fn has(&self, node: [usize; 3]) -> bool {
        (0..3).all(|axis| node[axis] / SIDE < self.counts[axis])
    }

    /// The number of the brick that holds `node`, and its place in that.
    #[inline]
    fn place(&self, [i, j, k]: [usize; 3]) -> (usize, usize) {
        let brick = i / SIDE + self.counts[0] * (j / SIDE + self.counts[1] * (k / SIDE));
        (brick, i % SIDE + SIDE * (j % SIDE + SIDE * (k % SIDE)))
    }
}

/// A bit for each node of the row of `brick` that starts at `at`, set if its value is `chosen`.
#[inline(always)]
fn chosen_bits(brick: &Brick, at: usize, chosen: &impl Fn(f32) -> bool) -> u32 {
    match brick {
        Brick::Uniform(value) => u32::from(chosen(*value)) * ALL_OF_A_ROW,
        Brick::Varied(values) => (0..SIDE)
            .map(|i| u32::from(chosen(values[at + i])) << i)
            .sum(),
    }
}

/// The first node of the cell of `grid` that holds `p`, and the shares of the way across that,
/// unless `p` is a cell or more before the grid. The node before the first wraps round, and so is
/// beyond the grid.
#[inline(always)]
fn cell_of(grid: &Grid, p: Point3) -> Option<([usize; 3], [f32; 3])> {
    // Counted from the node before the first, an index is positive, so a cast rounds it down.
    const BEYOND_ANY_GRID: f64 = 1e9;
    let [x, y, z] = grid.index(p);
    let x = x + 1.0;
    let y = y + 1.0;
    let z = z + 1.0;
    if !(x > 0.0 && y > 0.0 && z > 0.0 && x + y + z < BEYOND_ANY_GRID) {
        return None;
    }
    let i = x as i32;
    let j = y as i32;
    let k = z as i32;
    let place = [
        (x - f64::from(i)) as f32,
        (y - f64::from(j)) as f32,
        (z - f64::from(k)) as f32,
    ];
    let first = [(i - 1) as usize, (j - 1) as usize, (k - 1) as usize];
    Some((first, place))
}

/// The value at the shares `[s, t, u]` of the way across a cell with these `corners`.
#[inline]
pub(crate) fn trilinear(corners: [f32; 8], [s, t, u]: [f32; 3]) -> f32 {
    let mix = |a: f32, b: f32, share: f32| a + share * (b - a);
    let [a, b, c, d] = from_fn(|at| mix(corners[at], corners[at + 4], u));
    mix(mix(a, c, t), mix(b, d, t), s)
}

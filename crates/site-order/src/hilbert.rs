//! Positions along the Hilbert curve in two to six dimensions. In two and three, a table look-up
//! descends several levels.
//!
//! A cube has 2^d *children*, each named by one bit for each axis. The curve visits them in
//! Gray-code order, after a reflection and a rotation of the axes. That pair is the *state*, and a
//! child's turn in the order is its *rank*. A cell's position is the ranks of the cubes that hold
//! it, from the largest down. In the plane, up to a reflection:
//!
//! ```text
//!  1---2      5---6   9--10
//!  |   |      |   |   |   |
//!  0   3      4   7---8  11
//!             |           |
//!             3---2  13--12
//!                 |   |
//!             0---1  14--15
//! ```

/// How many levels of the curve one look-up descends.
pub(crate) const fn stride(dimensions: usize) -> u32 {
    match dimensions {
        2 => 4,
        3 => 3,
        _ => 1,
    }
}

/// The steps of the curve. An index is a state, and below it [`stride`] bits of each coordinate. An
/// entry is the next state, and below it as many bits of the position.
static PLANE: [u16; 8 << 8] = table(2);
static SPACE: [u16; 24 << 9] = table(3);

/// The position of a cell of the grid with `steps` times [`stride`] bits an axis.
#[inline]
pub(crate) fn position<const D: usize>(cell: [u32; D], steps: u32) -> u32 {
    const { assert!(D >= 2 && D <= 6) };
    if D > 3 {
        return position_without_table(cell, steps);
    }
    let table: &[u16] = if D == 2 { &PLANE } else { &SPACE };
    let levels = stride(D);
    let width = levels * D as u32;

    // The state stays shifted by `width`, as it is in both an index and an entry.
    let mut state = 0;
    let mut position = 0;
    for step in (0..steps).rev() {
        let digit = |axis: usize| low_bits(cell[axis] >> (step * levels), levels);
        let digits: u32 = (0..D)
            .map(|axis| digit(axis) << (axis as u32 * levels))
            .sum();
        let entry = u32::from(table[(state | digits) as usize]);
        state = entry >> width << width;
        position = position << width | (entry - state);
    }
    position
}

fn position_without_table<const D: usize>(cell: [u32; D], levels: u32) -> u32 {
    let mut state = 0;
    let mut position = 0;
    for level in (0..levels).rev() {
        let child = (0..D).map(|axis| (cell[axis] >> level & 1) << axis).sum();
        let step = descend(D as u32, state, child);
        state = step.state;
        position = position << D | step.rank;
    }
    position
}

/// The table for `d` dimensions, which must be two or three.
const fn table<const LEN: usize>(d: u32) -> [u16; LEN] {
    let levels = stride(d as usize);
    let width = d * levels;
    let mut table = [0; LEN];
    let mut index = 0;
    while index < LEN as u32 {
        let mut state = index >> width;
        let mut position = 0;
        let mut level = levels;
        while level > 0 {
            level -= 1;
            // In the plane, `z` is a bit of the state, and is masked off.
            let x = index >> level & 1;
            let y = index >> (level + levels) & 1;
            let z = index >> (level + 2 * levels) & 1;
            let child = low_bits(x | y << 1 | z << 2, d);

            let step = descend(d, state, child);
            state = step.state;
            position = position << d | step.rank;
        }
        table[index as usize] = (state << width | position) as u16;
        index += 1;
    }
    table
}

/// One level of the way down the curve.
struct CurveStep {
    /// The state inside the child: the rotation, and below it a bit for each reflected axis.
    state: u32,
    /// The rank of the child among its siblings.
    rank: u32,
}

/// The step into `child`, from a cube of `d` dimensions that is in `state`.
const fn descend(d: u32, state: u32, child: u32) -> CurveStep {
    let reflection = low_bits(state, d);
    let rotation = (state >> d) + 1;

    // With the reflection and the rotation undone, the child is the Gray code of its rank.
    let gray = rotate_left(d, child ^ reflection, d - rotation);
    let rank = gray ^ gray >> 1 ^ gray >> 2 ^ gray >> 3 ^ gray >> 4 ^ gray >> 5;

    // The curve enters the child at the corner `entry`, the Gray code of the greatest even number
    // below the rank. It leaves at the corner that differs from that one along `axis`.
    let before = rank.saturating_sub(1);
    let entry = (before & !1) ^ (before >> 1);
    let axis = if rank == 0 {
        0
    } else {
        (before | 1).trailing_ones()
    };

    let next_rotation = (rotation + axis) % d;
    let next_reflection = reflection ^ rotate_left(d, entry, rotation);
    CurveStep {
        state: next_rotation << d | next_reflection,
        rank,
    }
}

/// Rotates a word of `d` bits.
const fn rotate_left(d: u32, bits: u32, by: u32) -> u32 {
    low_bits(bits << by | bits >> (d - by), d)
}

#[inline(always)]
const fn low_bits(bits: u32, count: u32) -> u32 {
    bits & ((1 << count) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check<const D: usize>() {
        let bits = 2 * stride(D);
        let cell = |i: u32| std::array::from_fn(|k| i >> (k as u32 * bits) & ((1 << bits) - 1));
        let mut cells: Vec<[u32; D]> = (0..1 << (bits * D as u32)).map(cell).collect();
        cells.sort_by_cached_key(|&cell| position(cell, 2));
        for pair in cells.windows(2) {
            assert_eq!(
                (0..D).map(|k| pair[0][k].abs_diff(pair[1][k])).sum::<u32>(),
                1,
                "{pair:?}"
            );
        }
    }

    #[test]
    fn each_step_of_the_curve_goes_to_an_adjacent_cell() {
        check::<2>();
        check::<3>();
        check::<4>();
        check::<5>();
        check::<6>();
    }
}

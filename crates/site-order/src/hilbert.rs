//! Positions along the Hilbert curve in two to six dimensions. In two and three, a table look-up
//! descends several levels.
//!
//! The curve visits the children of a cube in Gray-code order, after a reflection and a rotation of
//! the axes. That pair is the state.

/// How many levels of the curve one look-up descends.
pub(crate) const fn stride(dimensions: usize) -> u32 {
    match dimensions {
        2 => 4,
        3 => 3,
        _ => 1,
    }
}

/// By state and packed coordinate bits: the next state, then the position's bits.
static PLANE: [u16; 8 << 8] = table(2);
static SPACE: [u16; 24 << 9] = table(3);

/// The position of a cell of the grid with `steps` times [`stride`] bits an axis.
#[inline]
pub(crate) fn position<const D: usize>(cell: [u32; D], steps: u32) -> u32 {
    const { assert!(D >= 2 && D <= 6) };
    if D > 3 {
        return untabled(cell, steps);
    }
    let table: &[u16] = if D == 2 { &PLANE } else { &SPACE };
    let levels = stride(D);
    let width = stride(D) * D as u32;
    let mut state = 0;
    let mut position = 0;
    for step in (0..steps).rev() {
        let bits =
            |k: usize| (cell[k] >> (step * levels) & ((1 << levels) - 1)) << (k as u32 * levels);
        let entry = u32::from(table[(state | (0..D).map(bits).sum::<u32>()) as usize]);
        state = entry >> width << width;
        position = position << width | (entry - state);
    }
    position
}

fn untabled<const D: usize>(cell: [u32; D], levels: u32) -> u32 {
    let down = |(state, position): (u32, u32), level: u32| {
        let (state, rank) = descend(
            D as u32,
            state,
            (0..D).map(|k| (cell[k] >> level & 1) << k).sum(),
        );
        (state, position << D | rank)
    };
    (0..levels).rev().fold((0, 0), down).1
}

const fn table<const LEN: usize>(d: u32) -> [u16; LEN] {
    let levels = stride(d as usize);
    let mut table = [0; LEN];
    let mut index = 0;
    while index < LEN as u32 {
        let mut state = index >> (d * levels);
        let mut position = 0;
        let mut level = levels;
        while level > 0 {
            level -= 1;
            let bits = index >> level;
            let child = (bits & 1 | (bits >> levels & 1) << 1 | (bits >> (2 * levels) & 1) << 2)
                & ((1 << d) - 1);
            let rank;
            (state, rank) = descend(d, state, child);
            position = position << d | rank;
        }
        table[index as usize] = (state << (d * levels) | position) as u16;
        index += 1;
    }
    table
}

/// The state inside `child`, and its rank among its siblings.
const fn descend(d: u32, state: u32, child: u32) -> (u32, u32) {
    let reflection = state & ((1 << d) - 1);
    let turn = (state >> d) + 1;
    let gray = rotate_left(d, child ^ reflection, d - turn);
    let rank = gray ^ gray >> 1 ^ gray >> 2 ^ gray >> 3 ^ gray >> 4 ^ gray >> 5;
    let before = rank.saturating_sub(1);
    let entry = (before & !1) ^ (before >> 1);
    let axis = if rank == 0 {
        0
    } else {
        (before | 1).trailing_ones()
    };
    (
        ((turn + axis) % d) << d | (reflection ^ rotate_left(d, entry, turn)),
        rank,
    )
}

const fn rotate_left(d: u32, bits: u32, by: u32) -> u32 {
    (bits << by | bits >> (d - by)) & ((1 << d) - 1)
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

//! The extreme corner of a convex polygon, by bisection.

use geom_predicates::Sign;

/// The position of a greatest of `len` values that rise once and fall once around a cycle.
///
/// `compare(i, j)` is the sign of value i less value j. Values may repeat only at the top and at
/// the bottom. It takes O(log len) comparisons, unless those two plateaus cover a third of the
/// cycle.
pub(crate) fn peak(len: usize, compare: impl Fn(usize, usize) -> Sign) -> usize {
    // Find a step that is not level. Three that are far apart are tried before all the others.
    let slope_after = |i: usize| (i, compare((i + 1) % len, i));
    let starts = (0..3).map(|third| third * len / 3).chain(0..len);
    let Some((start, slope)) = starts.map(slope_after).find(|(_, slope)| !slope.is_zero()) else {
        return 0;
    };

    // Count positions from the lower end of that step, in its uphill direction.
    let at = |steps: usize| {
        if slope.is_positive() {
            (start + steps) % len
        } else {
            (start + 1 + len - steps) % len
        }
    };
    // The values rise to the top, fall, and rise again towards the start. The second rise stays
    // below the start, so this holds exactly for the steps before the top.
    let climbing = |steps: usize| {
        compare(at(steps + 1), at(steps)).is_positive() && !compare(at(steps), at(0)).is_negative()
    };

    let mut low = 1;
    let mut high = len;
    while low < high {
        let middle = (low + high) / 2;
        if climbing(middle) {
            low = middle + 1
        } else {
            high = middle
        }
    }
    at(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rotation_of_every_shape_finds_a_top() {
        let shapes: [&[i32]; 6] = [
            &[4],
            &[2, 2],
            &[1, 2],
            &[0, 0, 0, 0, 0, 0, 0, 1],
            &[0, 0, 1, 3, 5, 5, 5, 4, 3],
            &[0, 9, 8, 7, 3, 2, 1],
        ];
        for shape in shapes {
            for turn in 0..shape.len() {
                let value = |i: usize| shape[(i + turn) % shape.len()];
                let top = peak(shape.len(), |i, j| value(i).cmp(&value(j)).into());
                assert_eq!(
                    Some(&value(top)),
                    shape.iter().max(),
                    "{shape:?} turned by {turn}"
                );
            }
        }
    }
}

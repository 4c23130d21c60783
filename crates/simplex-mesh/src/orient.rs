//! Giving the cells of another program's mesh the orientation that ours have.

use geom_predicates::general::orientation;

/// Swaps two corners of each negatively oriented cell, and its `neighbours` with them. Returns how
/// many there were.
///
/// This hides no fault. A cell that was folded over its neighbour then overlaps it, which
/// [`check`](crate::check()) finds. A cell whose corners are not all finite points is left alone
/// here, and is found there too.
pub fn orient<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &mut [[u32; N]],
    neighbours: &mut [[u32; N]],
) -> usize {
    let is_point = |&corner: &u32| {
        points
            .get(corner as usize)
            .is_some_and(|p| p.iter().all(|x| x.is_finite()))
    };
    let mut count = 0;
    for (index, cell) in cells.iter_mut().enumerate() {
        if cell.iter().all(is_point)
            && orientation(cell.map(|corner| points[corner as usize])).is_negative()
        {
            cell.swap(0, 1);
            if let Some(around) = neighbours.get_mut(index) {
                around.swap(0, 1);
            }
            count += 1;
        }
    }
    count
}

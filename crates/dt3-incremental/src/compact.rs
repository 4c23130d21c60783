//! From the insertion's arrays to the mesh's, in place.

use bowyer_watson::{Complex, GHOST};
use simplex_mesh::RIM;

/// The finite cells, in input indices, and their neighbours. `order` holds each site's input index.
pub(crate) fn finite_cells(complex: Complex, order: &[u32]) -> (Vec<[u32; 4]>, Vec<[u32; 4]>) {
    let Complex { mut corners, mut links, mut dead, .. } = complex;
    let slots = links.as_flattened_mut();
    let mut holes = Vec::new();
    for (cell, (&[a, b, c, d], dead)) in corners.iter().zip(&mut dead).enumerate() {
        if *dead | (a == GHOST) | (b == GHOST) | (c == GHOST) | (d == GHOST) {
            if let Some(ghost) = [a, b, c, d].iter().position(|&corner| corner == GHOST).filter(|_| !*dead) {
                slots[slots[4 * cell + ghost] as usize] = RIM;
            }
            *dead = true;
            holes.push(cell);
        }
    }
    // The cells beyond the final length fill the holes before it.
    let len = corners.len() - holes.len();
    for (cell, hole) in (len..corners.len()).filter(|&cell| !dead[cell]).zip(holes) {
        corners[hole] = corners[cell];
        slots.copy_within(4 * cell..4 * cell + 4, 4 * hole);
        for slot in 4 * hole..4 * hole + 4 {
            if slots[slot] != RIM {
                slots[slots[slot] as usize] = slot as u32;
            }
        }
    }
    for array in [&mut corners, &mut links] {
        array.truncate(len);
        array.shrink_to_fit();
    }
    work_share::update(&mut corners, |_, cell| *cell = cell.map(|corner| order[corner as usize - 1]));
    work_share::update(&mut links, |_, cell| {
        *cell = cell.map(|slot| if slot == RIM { RIM } else { slot >> 2 })
    });
    (corners, links)
}

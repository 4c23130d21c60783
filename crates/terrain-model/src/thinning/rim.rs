//! The rim of a terrain, which thinning keeps as it is.

use cdt_edit::Cdt;
use geom_predicates::orient2d;
use planar_map::GHOST;

use crate::Tin;

/// Marks an edge of the rim, which has the terrain on just one side.
pub(super) const ON_RIM: u8 = 2;

/// The edges of the rim of `tin`, each as long as the rim runs straight and meets no breakline.
pub(super) fn straight_stretches(tin: &Tin) -> Vec<[u32; 2]> {
    let rim = tin.rim();
    let mut next = vec![None; tin.points.len()];
    let mut is_corner = vec![false; tin.points.len()];
    for &[tail, head] in &rim {
        // A point that the rim passes twice must be kept.
        if next[tail as usize].is_some() {
            is_corner[tail as usize] = true;
        }
        next[tail as usize] = Some(head);
    }
    let after = |point: u32| next[point as usize].expect("the rim is made of rings");
    for &[tail, head] in &rim {
        let turn = orient2d([tail, head, after(head)].map(|point| tin.place(point)));
        if !turn.is_zero() {
            is_corner[head as usize] = true;
        }
    }
    for &end in tin.breaklines.as_flattened() {
        is_corner[end as usize] = true;
    }

    // Extend each edge that leaves a corner as far as the next corner.
    let stretch = |[tail, mut head]: [u32; 2]| {
        while !is_corner[head as usize] {
            head = after(head);
        }
        [tail, head]
    };
    rim.into_iter()
        .filter(|&[tail, _]| is_corner[tail as usize])
        .map(stretch)
        .collect()
}

/// Whether each triangle is part of the terrain: whether it is an odd number of the rim's edges
/// from the outside.
pub(super) fn inside(cdt: &Cdt) -> Vec<bool> {
    let map = cdt.map();
    let mut is_inside = vec![None; map.face_limit()];
    let outside = map
        .outgoing(GHOST)
        .expect("the hull has the ghost around it")
        .face();
    let mut reached = vec![(outside, false)];
    while let Some((face, is_in)) = reached.pop() {
        if is_inside[face.index()].is_none() {
            is_inside[face.index()] = Some(is_in);
            for side in face.sides() {
                let crosses_rim = map.mark(side) & ON_RIM != 0;
                reached.push((map.twin(side).face(), is_in != crosses_rim));
            }
        }
    }
    is_inside
        .into_iter()
        .map(|is_in| is_in == Some(true))
        .collect()
}

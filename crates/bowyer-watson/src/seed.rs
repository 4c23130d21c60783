//! The first cell, and a ghost cell on each of its facets.

use geom_predicates::Flat;
use geom_predicates::lanes::Corner;

use crate::exact::Exact;
use crate::{GHOST, Halt};

/// Takes the first `N` independent sites out of the rounds.
pub(crate) fn take_first_cell<const N: usize>(
    sites: &[Corner],
    rounds: &mut [Vec<u32>],
) -> Result<[u32; 4], Halt> {
    let mut flat = Flat::default();
    let mut first = [GHOST; 4];
    for round in rounds {
        let mut at = 0;
        while at < round.len() && flat.basis().len() < N {
            if flat.include(sites[round[at] as usize].point()) {
                first[flat.dimension()] = round.remove(at);
            } else {
                at += 1;
            }
        }
    }
    if flat.dimension() + 1 == N {
        Ok(first)
    } else {
        Err(Halt::Flat(flat.dimension()))
    }
}

/// Writes the cell of the corners `first`, and then the `N` cells of the ghost, at `places`.
pub(crate) fn write<const N: usize>(exact: Exact<'_, N>, mut first: [u32; 4], places: &[u32]) {
    let orientation = exact.side(first, 0, exact.point(first[0]));
    if orientation.is_negative() {
        first.swap(0, 1);
    }

    // The ghost lies on the other side of facet i than corner i does. So when it takes that
    // corner's place, two others must be exchanged to keep the cell positive.
    let mut cells = vec![first; N + 1];
    for (i, cell) in cells[1..].iter_mut().enumerate() {
        cell[i] = GHOST;
        cell.swap((i + 1) % N, (i + 2) % N);
    }
    if N == 3 {
        // A triangle repeats its first corner in the fourth place.
        for cell in &mut cells {
            cell[3] = cell[0];
        }
    }

    for (cell, &place) in cells.iter().zip(places) {
        let mut links = [0; 4];
        for (facet, link) in links[..N].iter_mut().enumerate() {
            *link = link_across(&cell[..N], facet, &cells, places)
                .expect("the cells are all neighbours");
        }
        exact.view.set_cell(place, *cell, links);
    }
}

/// The slot that `facet` of the cell with these `corners` has in its neighbour among `cells`.
///
/// Any two of the first cells differ in one corner each, and meet opposite those.
fn link_across(corners: &[u32], facet: usize, cells: &[[u32; 4]], places: &[u32]) -> Option<u32> {
    let neighbour = cells
        .iter()
        .position(|cell| !cell[..corners.len()].contains(&corners[facet]))?;
    let apex = cells[neighbour]
        .iter()
        .position(|corner| !corners.contains(corner))?;
    Some(places[neighbour] + apex as u32)
}

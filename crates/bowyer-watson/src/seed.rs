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

/// Writes the cell of the corners `first` and those of the ghost, at the first slots `places`.
pub(crate) fn write<const N: usize>(exact: Exact<'_, N>, mut first: [u32; 4], places: &[u32]) {
    if exact.side(first, 0, exact.point(first[0])).is_negative() {
        first.swap(0, 1);
    }
    let mut cells = vec![first; N + 1];
    for (i, cell) in cells[1..].iter_mut().enumerate() {
        cell[i] = GHOST;
        cell.swap((i + 1) % N, (i + 2) % N);
    }
    for cell in &mut cells {
        cell[3] = cell[3 % N];
    }
    for (cell, &place) in cells.iter().zip(places) {
        // Any two of these cells differ in one corner each, and meet opposite those.
        let link = |i: usize| {
            let other = cells
                .iter()
                .position(|other| !other[..N].contains(&cell[i]))?;
            Some(
                places[other]
                    + cells[other]
                        .iter()
                        .position(|corner| !cell[..N].contains(corner))?
                        as u32,
            )
        };
        let links = std::array::from_fn(|i| {
            if i < N {
                link(i).expect("the cells are all neighbours")
            } else {
                0
            }
        });
        exact.view.set_cell(place, *cell, links);
    }
}

//! One tile's part of the triangulation: its final cells and its border.
//!
//! The idea is that of Funke and Sanders (2017). A cell of a tile whose sphere meets no other
//! tile's box is a cell of the whole, and by the tie rule that holds for ties too. So is a facet of
//! the hull that has no such box beyond it. Any other cell or facet is *doubtful*.
//!
//! ```text
//!     .   .   .   s   o   o | o   s   .   .        o  open: a corner of something doubtful
//!       .   .   s   s   o   |   o   o   s   .      s  shield: finished, and next to an open site
//!     .   .   .   s   o   o | o   s   .   .        .  finished, and left behind
//! ```
//!
//! A site is *finished* once nothing around it is doubtful, and *open* until then. The border is
//! the open sites and their finished neighbours, the *shield*. So it has every true neighbour of
//! each open site, and in its triangulation each open site has exactly its true cells. The false
//! cells, which span the holes that the finished sites left, have only corners of the shield.
//!
//! Equal points in two tiles are each in the other's box, and a sphere passes through its corners.
//! So both stay open until they meet.
//!
//! A cell is given out by the first tile in which one of its corners is finished. That can be told
//! from its corners alone: all were open before this tile, and at least one is finished by it.
//! Funke and Sanders have no shield, and look each cell up among the doubtful ones of the tiles.
//! The shield makes that table needless. It also keeps the huge spheres of the false cells away
//! from the open sites, so that a border shrinks again when it is cut into tiles.

use simplex_mesh::{Control, Duplicate, RIM};
use site_order::bounding_box;

use crate::mesh::TileMesh;
use crate::surroundings::{Surroundings, gap};
use crate::{Bounds, Site, TileError};

/// What one tile adds to the triangulation of the whole, in `D` dimensions and with cells of
/// `N = D + 1` corners.
#[derive(Clone, Debug)]
pub struct Piece<const D: usize, const N: usize> {
    sites: Vec<Site<D>>,
    /// The corners are positions in `sites`, as are the members of the duplicates.
    cells: Vec<[u32; N]>,
    duplicates: Vec<Duplicate>,
    border: Vec<Site<D>>,
}

/// What has become of a site in this tile.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// It was finished here.
    Finished,
    /// It was finished in an earlier round.
    Shield,
    Duplicate,
}

impl<const D: usize, const N: usize> Piece<D, N> {
    /// Triangulates the `sites` of one tile. All other sites of this round must be within the boxes
    /// `others`.
    ///
    /// The tiles of the first round have all points between them. Those of each later round have
    /// the borders of the round before, in any division. A round of one tile, with no others,
    /// leaves no border.
    ///
    /// # Errors
    /// A coordinate is not finite, the tile is too large, or `control` ended the work.
    pub fn of_tile(
        sites: Vec<Site<D>>,
        others: &[Bounds<D>],
        control: &Control,
    ) -> Result<Self, TileError> {
        Self::within(usize::MAX, sites, others, control)
    }

    /// [`Piece::of_tile`], which fails if the cells do not fit in `memory`.
    pub(crate) fn within(
        memory: usize,
        mut sites: Vec<Site<D>>,
        others: &[Bounds<D>],
        control: &Control,
    ) -> Result<Self, TileError> {
        for site in &sites {
            site.check()?;
        }
        // Of equal points the builder keeps the first.
        sites.sort_unstable_by_key(|site| site.index);
        let points: Vec<_> = sites.iter().map(|site| site.position).collect();
        let mesh = TileMesh::<N>::build(&points, memory, control)?;
        let surroundings = Surroundings::new(&bounding_box(points.iter().copied()), others);

        let mut states = Vec::with_capacity(sites.len());
        for (site, is_doubtful) in sites
            .iter()
            .zip(doubtful_corners(&points, &mesh, &surroundings))
        {
            states.push(match site.reach() {
                Some(_) => State::Shield,
                None if is_doubtful => State::Open,
                None => State::Finished,
            });
        }
        for duplicate in &mesh.duplicates {
            states[duplicate.index as usize] = State::Duplicate;
        }

        let TileMesh {
            mut cells,
            neighbours,
            duplicates,
        } = mesh;
        drop(neighbours);
        let border = border(&sites, &states, &cells, &surroundings);

        // A cell with a corner of the shield is false, or was given out in an earlier round.
        cells.retain(|cell| {
            let own = cell.map(|corner| states[corner as usize]);
            own.contains(&State::Finished) && !own.contains(&State::Shield)
        });
        Ok(Self {
            sites,
            cells,
            duplicates,
            border,
        })
    }

    /// The indices of the corners of each final cell, positively oriented. No other piece has any
    /// of these cells.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = [u64; N]> {
        self.corners().map(|corners| corners.map(|site| site.index))
    }

    /// The same cells, as their sites.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = [&Site<D>; N]> {
        self.cells
            .iter()
            .map(|cell| cell.map(|corner| &self.sites[corner as usize]))
    }

    /// The sites that go on to the next round.
    pub fn border(&self) -> &[Site<D>] {
        &self.border
    }

    /// Each site that was dropped, and then the equal one of this tile that has the least index. No
    /// site is dropped twice.
    pub fn duplicates(&self) -> impl ExactSizeIterator<Item = [&Site<D>; 2]> {
        let site = |at: u32| &self.sites[at as usize];
        self.duplicates
            .iter()
            .map(move |duplicate| [site(duplicate.index), site(duplicate.first)])
    }
}

/// For each point, whether it is a corner of a doubtful cell or of a doubtful facet of the hull.
fn doubtful_corners<const D: usize, const N: usize>(
    points: &[[f64; D]],
    mesh: &TileMesh<N>,
    surroundings: &Surroundings<D>,
) -> Vec<bool> {
    if surroundings.is_empty() || mesh.cells.is_empty() {
        // With no others all is final. With no cells nothing is.
        return vec![!surroundings.is_empty(); points.len()];
    }

    // A point outside the tile's box is beyond its hull, and the cells that conflict with such a
    // point are connected to the hull. So a search from the hull finds them, without testing the
    // many cells within. All cells must be tested only if another box overlaps the tile's.
    let overlap = surroundings.overlaps_tile();
    let mut is_queued: Vec<bool> = mesh
        .neighbours
        .iter()
        .map(|around| overlap || around.contains(&RIM))
        .collect();
    let mut queue: Vec<u32> = (0..mesh.cells.len() as u32)
        .filter(|&cell| is_queued[cell as usize])
        .collect();

    let mut is_doubtful = vec![false; points.len()];
    while let Some(at) = queue.pop() {
        let cell = mesh.cells[at as usize];
        let around = mesh.neighbours[at as usize];
        let corners = cell.map(|corner| points[corner as usize]);
        if surroundings.may_meet_sphere(corners) {
            for corner in cell {
                is_doubtful[corner as usize] = true;
            }
            for next in around {
                if next != RIM && !is_queued[next as usize] {
                    is_queued[next as usize] = true;
                    queue.push(next);
                }
            }
            continue;
        }

        // The cell is final, but a facet of it on the hull may still be doubtful.
        for opposite in (0..N).filter(|&facet| around[facet] == RIM) {
            if surroundings.may_lie_beyond(corners, opposite) {
                for corner in (0..N).filter(|&corner| corner != opposite) {
                    is_doubtful[cell[corner] as usize] = true;
                }
            }
        }
    }
    is_doubtful
}

/// The open sites, and all that may be their neighbours.
fn border<const D: usize, const N: usize>(
    sites: &[Site<D>],
    states: &[State],
    cells: &[[u32; N]],
    surroundings: &Surroundings<D>,
) -> Vec<Site<D>> {
    let distances = distances_to_open_neighbours(sites, states, cells);
    // Where the tile is flat, no cell shows the neighbours.
    let are_neighbours_unknown = cells.is_empty() && !surroundings.is_empty();

    let mut border = Vec::new();
    for ((&site, state), range) in sites.iter().zip(states).zip(distances) {
        match state {
            State::Open => border.push(site),
            // The neighbours that a site has in the tile that finishes it are all its true ones.
            State::Finished if !range.is_empty() => border.push(site.finished(range.greatest)),
            State::Shield => {
                // Its neighbours here may be false, and true ones may be in other tiles. But the
                // true open ones are within its reach.
                let reach = site.reach().expect("a site of the shield is finished");
                let has_neighbour_here = !range.is_empty() && range.least <= reach;
                if has_neighbour_here
                    || are_neighbours_unknown
                    || surroundings.may_be_near(site.position, reach)
                {
                    border.push(site);
                }
            }
            State::Finished | State::Duplicate => {}
        }
    }
    border
}

/// The least and the greatest of some distances.
#[derive(Clone, Copy)]
struct DistanceRange {
    least: f64,
    greatest: f64,
}

impl DistanceRange {
    const EMPTY: Self = Self {
        least: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
    };

    fn is_empty(self) -> bool {
        self.least > self.greatest
    }

    #[inline]
    fn include(&mut self, distance: f64) {
        self.least = self.least.min(distance);
        self.greatest = self.greatest.max(distance);
    }
}

/// For each site that is not open, the distances to its open neighbours, as [`gap`] measures them.
fn distances_to_open_neighbours<const D: usize, const N: usize>(
    sites: &[Site<D>],
    states: &[State],
    cells: &[[u32; N]],
) -> Vec<DistanceRange> {
    let is_open = |corner: u32| states[corner as usize] == State::Open;
    let mut distances = vec![DistanceRange::EMPTY; sites.len()];
    for cell in cells {
        for &open in cell.iter().filter(|&&corner| is_open(corner)) {
            for &other in cell.iter().filter(|&&corner| !is_open(corner)) {
                let [p, q] = [open, other].map(|corner| sites[corner as usize].position);
                distances[other as usize].include(gap(&[p, p], &[q, q]));
            }
        }
    }
    distances
}

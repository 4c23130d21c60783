//! The exact validator, in O(t log t) time.
//!
//! If all cells are positive and are glued along facets from opposite sides, they cover each point
//! as often as their rim winds around it. If the rim also faces away from an inner point that is
//! covered once, and is convex at each ridge, the cells fill a convex body exactly once.

use std::collections::HashSet;
use std::fmt;

use geom_predicates::general::{in_sphere, orientation};
use geom_predicates::{Observer, Span};
use site_order::{InputError, Sites};

use crate::RIM;

/// What the cells are expected to fill.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Cover<'a> {
    /// The convex hull of all the points.
    Hull,
    /// A convex body for each label, such as the slabs of a stack. Spheres need be empty only
    /// within their part.
    Parts(&'a [u32]),
    /// Any shape. Cells that overlap without sharing a facet then go unnoticed.
    Any,
    /// Any shape for each label, on its own, and edges across which circles need not be empty.
    Regions(&'a [u32], &'a [[u32; 2]]),
    /// As `Regions`, for triangles that also have all those edges as sides, and end only at them. A
    /// single region may end at the convex hull instead.
    Outlined(&'a [u32], &'a [[u32; 2]]),
}

/// Why cells are not a valid mesh. Cells and points are counted from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// A point is not finite.
    Input(InputError),
    /// The neighbours or the labels are not one for each cell, or there are too many cells.
    Lengths,
    /// The cell has a corner that is not a point.
    NoSuchPoint(usize),
    /// The cell is flat or negatively oriented.
    Inverted(usize),
    /// The cells have common inner points.
    Overlap(usize, usize),
    /// The cell's neighbours are not the cells that share its facets.
    Neighbours(usize),
    /// The rim has a hole or a dent at this cell.
    Gap(usize),
    /// Neither the point nor one equal to it is a corner.
    Unused(usize),
    /// A side of the cell has no cell beyond it, and is not among the edges.
    Unbounded(usize),
    /// The edge between these points is no side of a cell.
    LooseEdge(usize, usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Lengths => f.write_str("the arrays do not have one entry for each cell"),
            Self::NoSuchPoint(cell) => write!(f, "cell {cell} has a corner that is not a point"),
            Self::Inverted(cell) => write!(f, "cell {cell} is flat or inverted"),
            Self::Overlap(first, second) => write!(f, "cells {first} and {second} overlap"),
            Self::Neighbours(cell) => write!(f, "cell {cell} has wrong neighbours"),
            Self::Gap(cell) => {
                write!(
                    f,
                    "the cells do not fill the convex hull: there is a gap beside cell {cell}"
                )
            }
            Self::Unused(point) => write!(f, "point {point} is not a corner of any cell"),
            Self::Unbounded(cell) => {
                write!(
                    f,
                    "a triangle is missing beside cell {cell}: its region ends there, and no edge does"
                )
            }
            Self::LooseEdge(from, to) => {
                write!(
                    f,
                    "a triangle is missing along the edge from point {from} to point {to}"
                )
            }
        }
    }
}

impl std::error::Error for Fault {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        // The message is that of the inner error, which is therefore no cause to be listed after
        // it.
        None
    }
}

impl From<InputError> for Fault {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// What is known of a valid mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// A cell, and a point strictly inside its sphere. `None` if the mesh is Delaunay, however it
    /// breaks ties.
    pub violation: Option<(usize, usize)>,
}

/// Checks cells of `D + 1` corners, in two to six dimensions. Triangles in space are read in x and
/// y.
///
/// ```
/// use simplex_mesh::{Cover, Fault, check};
///
/// let points = [[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [5.0, 1.0, 0.0], [5.0, -1.0, 0.0]];
/// assert!(check(&points, &[[0, 3, 2], [1, 2, 3]], None, Cover::Hull)?.violation.is_none());
/// assert!(check(&points, &[[0, 1, 2], [1, 0, 3]], None, Cover::Hull)?.violation.is_some());
/// assert_eq!(check(&points, &[[0, 1, 2]], None, Cover::Hull), Err(Fault::Unused(3)));
/// # Ok::<(), Fault>(())
/// ```
///
/// # Errors
/// The first fault found.
pub fn check<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
    neighbours: Option<&[[u32; N]]>,
    cover: Cover<'_>,
) -> Result<Verdict, Fault> {
    site_order::check(points)?;
    let (parts, fixed) = match cover {
        Cover::Parts(labels) => (Some(labels), None),
        Cover::Regions(labels, edges) | Cover::Outlined(labels, edges) => {
            (Some(labels), Some(edges))
        }
        _ => (None, None),
    };
    let mut lengths = neighbours
        .map(<[_]>::len)
        .into_iter()
        .chain(parts.map(<[_]>::len));
    if cells.len() as u64 > crate::MAX_CELLS.min(u64::from(RIM) / N as u64)
        || lengths.any(|len| len != cells.len())
    {
        return Err(Fault::Lengths);
    }
    let mesh = Checked {
        points,
        cells,
        parts,
    };
    mesh.check_cells()?;
    let links = mesh.glue(|cell| if fixed.is_some() { mesh.part(cell) } else { 0 })?;
    let agrees = |(slot, &given): (usize, &u32)| match links[slot] {
        // Regions that are welded have neighbours in each other.
        RIM => {
            given == RIM || neighbours.is_some_and(|all| mesh.are_welded(all, slot, given as usize))
        }
        link => given == link / N as u32,
    };
    if let Some(slot) = neighbours.and_then(|given| {
        given
            .as_flattened()
            .iter()
            .enumerate()
            .position(|at| !agrees(at))
    }) {
        return Err(Fault::Neighbours(slot / N));
    }
    if matches!(cover, Cover::Hull | Cover::Parts(_)) {
        mesh.check_convex(&links)?;
        mesh.check_used()?;
    }
    let fixed: HashSet<_> = fixed
        .unwrap_or_default()
        .iter()
        .map(|&[a, b]| [a.min(b), a.max(b)])
        .collect();
    if let Cover::Outlined(..) = cover {
        mesh.check_outlines(&links, &fixed)?;
    }
    let mut free =
        (0..links.len()).filter(|&slot| !fixed.contains(&mesh.face(slot, slot % N)[..N - 1]));
    Ok(Verdict {
        violation: free.find_map(|slot| mesh.violation(&links, slot)),
    })
}

/// Cells under examination. A *slot* is N c + i, for corner i of cell c and the facet opposite.
struct Checked<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    cells: &'a [[u32; N]],
    parts: Option<&'a [u32]>,
}

impl<const D: usize, const N: usize> Checked<'_, D, N> {
    fn check_cells(&self) -> Result<(), Fault> {
        for (cell, corners) in self.cells.iter().enumerate() {
            if corners
                .iter()
                .any(|&corner| corner as usize >= self.points.len())
            {
                return Err(Fault::NoSuchPoint(cell));
            } else if !orientation(self.corners(cell)).is_positive() {
                return Err(Fault::Inverted(cell));
            }
        }
        Ok(())
    }

    /// For each slot, the other slot with the same facet and the same `group` of its cell, or
    /// [`RIM`].
    fn glue(&self, group: impl Fn(usize) -> u32) -> Result<Vec<u32>, Fault> {
        let mut facets: Vec<_> = (0..N * self.cells.len())
            .map(|slot| ((self.face(slot, slot % N), group(slot / N)), slot as u32))
            .collect();
        facets.sort_unstable();
        let mut links = vec![RIM; facets.len()];
        for shared in facets
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|shared| shared.len() > 1)
        {
            // Of three cells at one facet, two are on the same side.
            let pairs = [(0, 1), (0, 2), (1, 2)].into_iter();
            for (first, second) in
                pairs.filter_map(|(i, k)| Some((shared[i].1 as usize, shared.get(k)?.1 as usize)))
            {
                if !orientation(self.with_corner(first, second)).is_negative() {
                    return Err(Fault::Overlap(first / N, second / N));
                }
                links[first] = second as u32;
                links[second] = first as u32;
            }
        }
        Ok(links)
    }

    /// Whether the cell `other` lies beyond the facet of `slot`, and has that slot's cell for its
    /// neighbour there.
    fn are_welded(&self, neighbours: &[[u32; N]], slot: usize, other: usize) -> bool {
        let leads_back = |far: usize| {
            neighbours.as_flattened().get(far) == Some(&((slot / N) as u32))
                && self.face(far, far % N) == self.face(slot, slot % N)
                && orientation(self.with_corner(slot, far)).is_negative()
        };
        (0..N).any(|i| leads_back(N * other + i))
    }

    fn check_convex(&self, links: &[u32]) -> Result<(), Fault> {
        let mut by_part: Vec<usize> = (0..self.cells.len()).collect();
        by_part.sort_by_key(|&cell| self.part(cell));
        for part in by_part.chunk_by(|&a, &b| self.part(a) == self.part(b)) {
            let observer = Observer(self.corners(part[0]));
            if let Some(&cell) = part[1..]
                .iter()
                .find(|&&cell| observer.is_inside(self.corners(cell)))
            {
                return Err(Fault::Overlap(part[0], cell));
            }
            let slots = part.iter().flat_map(|cell| N * cell..N * cell + N);
            let mut ridges = Vec::new();
            for slot in slots.filter(|&slot| self.across(links, slot).is_none()) {
                if observer.is_beyond(self.corners(slot / N), slot % N) {
                    return Err(Fault::Gap(slot / N));
                }
                ridges.extend(
                    (0..N)
                        .filter(|&i| i != slot % N)
                        .map(|i| (self.face(slot, i), slot, slot - slot % N + i)),
                );
            }
            ridges.sort_unstable();
            for ridge in ridges.chunk_by(|a, b| a.0 == b.0) {
                if ridge.len() != 2
                    || orientation(self.with_corner(ridge[0].1, ridge[1].2)).is_negative()
                {
                    return Err(Fault::Gap(ridge[0].1 / N));
                }
            }
        }
        Ok(())
    }

    /// A missing triangle leaves each of its sides either on the rim or in no triangle at all.
    fn check_outlines(&self, links: &[u32], edges: &HashSet<[u32; 2]>) -> Result<(), Fault> {
        let mut loose = edges.clone();
        let mut unbounded = None;
        for (slot, &link) in links.iter().enumerate() {
            let side = self.face(slot, slot % N);
            if edges.contains(&side[..N - 1]) {
                loose.remove(&side[..N - 1]);
            } else if link == RIM {
                unbounded.get_or_insert(slot / N);
            }
        }
        if let Some([a, b]) = loose.into_iter().min() {
            return Err(Fault::LooseEdge(a as usize, b as usize));
        }
        let Some(cell) = unbounded else { return Ok(()) };

        // Lines and spots without a polygon fill their hull, whose sides are not listed.
        if (0..self.cells.len()).any(|other| self.part(other) != self.part(cell)) {
            return Err(Fault::Unbounded(cell));
        }
        match self.check_convex(links) {
            Ok(()) => self.check_used(),
            Err(Fault::Gap(gap)) => {
                let is_open = |slot| {
                    links[slot] == RIM && !edges.contains(&self.face(slot, slot % N)[..N - 1])
                };
                Err(Fault::Unbounded(if (N * gap..N * gap + N).any(is_open) {
                    gap
                } else {
                    cell
                }))
            }
            Err(fault) => Err(fault),
        }
    }

    fn check_used(&self) -> Result<(), Fault> {
        let seen = |i: u32| {
            std::array::from_fn(|k| {
                if k < N - 1 {
                    self.points[i as usize][k]
                } else {
                    0.0
                }
            })
        };
        let all = 0..self.points.len() as u32;
        if self.cells.is_empty() && all.clone().map(seen).collect::<Span<D>>().dimension() < N - 1 {
            return Ok(());
        }
        let mut used = vec![false; self.points.len()];
        for &corner in self.cells.as_flattened().iter() {
            used[corner as usize] = true;
        }
        let sites = Sites::among(all.collect(), seen);
        for repeat in sites.duplicates.iter() {
            used[repeat.first as usize] |= used[repeat.index as usize];
        }
        sites
            .order
            .iter()
            .filter(|&&i| !used[i as usize])
            .min()
            .map_or(Ok(()), |&i| Err(Fault::Unused(i as usize)))
    }

    /// The cell at `slot` and the corner beyond that facet, if the corner is inside the cell's
    /// sphere.
    fn violation(&self, links: &[u32], slot: usize) -> Option<(usize, usize)> {
        let other = self.across(links, slot).filter(|&other| other > slot)?;
        let corners = self.corners(slot / N);
        let apex = self.cells.as_flattened()[other] as usize;
        in_sphere(corners, self.points[apex])
            .is_positive()
            .then_some((slot / N, apex))
    }

    /// The slot that shares the facet of `slot`, within its part.
    fn across(&self, links: &[u32], slot: usize) -> Option<usize> {
        (links[slot] != RIM)
            .then_some(links[slot] as usize)
            .filter(|other| self.part(other / N) == self.part(slot / N))
    }

    fn part(&self, cell: usize) -> u32 {
        self.parts.map_or(0, |labels| labels[cell])
    }

    fn corners(&self, cell: usize) -> [[f64; D]; N] {
        self.cells[cell].map(|corner| self.points[corner as usize])
    }

    /// The cell of `slot`, with the corner at `other` in that place.
    fn with_corner(&self, slot: usize, other: usize) -> [[f64; D]; N] {
        let mut corners = self.corners(slot / N);
        corners[slot % N] = self.points[self.cells.as_flattened()[other] as usize];
        corners
    }

    /// A key for the cell of `slot` without that corner and corner `i`.
    fn face(&self, slot: usize, i: usize) -> [u32; N] {
        let mut corners = self.cells[slot / N];
        corners[slot % N] = RIM;
        corners[i] = RIM;
        corners.sort_unstable();
        corners
    }
}

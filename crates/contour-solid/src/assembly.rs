//! Joins the pieces into one solid, and measures it.

use std::iter::repeat_n;

use geom_predicates::Point3;
use simplex_mesh::{BuildError, MAX_CELLS};
use surface_check::{Shape, SurfaceFault};

use crate::outline::PointRole;
use crate::piece::Piece;
use crate::stack::Stack;
use crate::{Caps, ContourError, Reconstruction, Repairs, Solid, specks};

/// The number of a point that no triangle or cell has used yet.
const UNUSED: u32 = u32::MAX;

/// The surface, cells and measures of `pieces`, with the `repairs` so far.
pub(crate) fn assemble(
    stack: &Stack,
    mut pieces: Vec<Piece>,
    options: &Reconstruction,
    mut repairs: Repairs,
) -> Result<Solid, ContourError> {
    let mut numbering = PointNumbering::new(stack, &mut pieces)?;
    if let Some(least) = options.min_volume {
        specks::remove(&numbering.candidates, &mut pieces, least, &mut repairs);
    }

    // The points of the lids come after those of the walls, so that an open surface can leave them
    // out.
    let mut triangles = numbering.take(pieces.iter().map(|piece| &piece.triangles));
    let wall_triangles = triangles.len();
    let wall_points = numbering.taken.len();
    triangles.extend(numbering.take(pieces.iter().map(|piece| &piece.lid)));
    if let Some(least) = options.min_volume
        && triangles.is_empty()
    {
        return Err(ContourError::AllDropped { least });
    }
    if !stack.is_parallel {
        check_sweep(stack, &pieces, &numbering.taken, &triangles)?;
    }

    let (shells, _) = surface_check::shells(&numbering.taken, &triangles);
    let mut surface_points = numbering.taken.len();
    if options.caps == Caps::Open {
        triangles.truncate(wall_triangles);
        surface_points = wall_points;
    }

    let cavities = shells.iter().filter(|shell| shell.volume < 0.0).count();
    let added = surface_points - numbering.given_among(surface_points);
    let cells = numbering.take(pieces.iter().map(|piece| &piece.cells));
    let mut points = numbering.taken;
    Ok(Solid {
        volume: shells.iter().map(|shell| shell.volume).sum(),
        centroid: surface_check::centroid(&shells),
        area: surface_check::area(&points, &triangles),
        shape: Shape::of(&shells, cavities),
        inner_points: points.split_off(surface_points),
        points,
        triangles,
        cells,
        added,
        repairs,
        ..Solid::default()
    })
}

/// Numbers points as they are first used.
struct PointNumbering {
    /// The points of the sections, and then those of the pieces.
    candidates: Vec<Point3>,
    /// Which of the sections' points are those of the input.
    is_given: Vec<bool>,
    /// For each candidate, its place in `taken`, or [`UNUSED`].
    numbers: Vec<u32>,
    /// The points that have been used, in the order of their first use.
    taken: Vec<Point3>,
}

impl PointNumbering {
    /// Gathers all points as `candidates`, and renumbers the corners of `pieces` to refer to those.
    fn new(stack: &Stack, pieces: &mut [Piece]) -> Result<Self, BuildError> {
        let mut candidates = Vec::new();
        let mut is_given = Vec::new();
        let mut ranges = Vec::new();
        for section in &stack.sections {
            let start = candidates.len() as u32;
            candidates.extend_from_slice(&section.outline.points);
            is_given.extend(
                section
                    .outline
                    .roles
                    .iter()
                    .map(|&role| role == PointRole::Given),
            );
            ranges.push(start..candidates.len() as u32);
        }
        for piece in pieces {
            if (candidates.len() + piece.points.len()) as u64 > MAX_CELLS {
                return Err(BuildError::TooManyCells { limit: MAX_CELLS });
            }

            // For each of the piece's own numbers, the place of that point among the candidates.
            let mut places: Vec<u32> = piece
                .sections
                .iter()
                .flat_map(|&at| ranges[at].clone())
                .collect();
            places.extend((candidates.len() as u32..).take(piece.points.len()));
            candidates.append(&mut piece.points);

            let lists = [
                piece.triangles.as_flattened_mut(),
                piece.lid.as_flattened_mut(),
                piece.cells.as_flattened_mut(),
                piece.empty_cells.as_flattened_mut(),
            ];
            for corner in lists.into_iter().flatten() {
                *corner = places[*corner as usize];
            }
        }
        Ok(Self {
            numbers: vec![UNUSED; candidates.len()],
            taken: Vec::with_capacity(candidates.len()),
            candidates,
            is_given,
        })
    }

    /// Joins `lists` of triangles or cells into one, with each corner given its final number.
    fn take<'a, const N: usize>(
        &mut self,
        lists: impl Iterator<Item = &'a Vec<[u32; N]>> + Clone,
    ) -> Vec<[u32; N]> {
        let mut simplices = Vec::with_capacity(lists.clone().map(Vec::len).sum());
        for list in lists {
            simplices.extend(list.iter().map(|simplex| simplex.map(|v| self.number(v))));
        }
        simplices
    }

    /// The final number of `candidate`, which gets the next one if it has none yet.
    #[inline]
    fn number(&mut self, candidate: u32) -> u32 {
        let number = &mut self.numbers[candidate as usize];
        if *number == UNUSED {
            *number = self.taken.len() as u32;
            self.taken.push(self.candidates[candidate as usize]);
        }
        *number
    }

    /// How many of the first `count` points taken are those of the input.
    fn given_among(&self, count: usize) -> usize {
        let points = self.is_given.iter().zip(&self.numbers);
        points
            .filter(|&(&is_given, &number)| is_given && (number as usize) < count)
            .count()
    }
}

/// Checks that a sweep does not cross itself. Neighbouring slabs cannot, since a plane separates
/// them, but a sweep that curves may run into itself farther on.
fn check_sweep(
    stack: &Stack,
    pieces: &[Piece],
    points: &[Point3],
    triangles: &[[u32; 3]],
) -> Result<(), ContourError> {
    // The walls of all pieces come first in `triangles`, and then all the lids.
    let name = |triangle: usize| {
        let wall_owners = pieces
            .iter()
            .flat_map(|piece| repeat_n(piece, piece.triangles.len()));
        let lid_owners = pieces
            .iter()
            .flat_map(|piece| repeat_n(piece, piece.lid.len()));
        let owner = wall_owners.chain(lid_owners).nth(triangle);
        let section = owner.map_or(0, |piece| piece.sections[0]);
        stack.sections[section].name
    };
    match surface_check::embedding(points, triangles) {
        Ok(_) => Ok(()),
        Err(SurfaceFault::Crossing(a, b)) => Err(ContourError::SectionsCut(name(a), name(b))),
        Err(SurfaceFault::Inward(a)) => Err(ContourError::SectionsCut(name(0), name(a))),
        Err(fault) => panic!("the boundary of a choice of cells is faulty: {fault}"),
    }
}

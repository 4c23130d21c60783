//! Joins the pieces into one solid, and measures it.

use geom_predicates::Point3;
use simplex_mesh::{BuildError, MAX_CELLS};
use surface_check::{Shape, SurfaceFault};

use crate::outline::Role;
use crate::piece::Piece;
use crate::stack::Stack;
use crate::{Caps, ContourError, Reconstruction, Repairs, Solid, specks};

const NONE: u32 = u32::MAX;

/// The surface, cells and measures of `pieces`, with the `repairs` so far.
pub(crate) fn assemble(
    stack: &Stack,
    mut pieces: Vec<Piece>,
    options: &Reconstruction,
    mut repairs: Repairs,
) -> Result<Solid, ContourError> {
    let mut numbering = Numbering::new(stack, &mut pieces)?;
    if let Some(least) = options.min_volume {
        specks::remove(&numbering.all, &mut pieces, least, &mut repairs);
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
    let added = surface_points - numbering.given_among(surface_points);
    let cells = numbering.take(pieces.iter().map(|piece| &piece.cells));
    let mut points = numbering.taken;
    Ok(Solid {
        volume: shells.iter().map(|shell| shell.volume).sum(),
        centroid: surface_check::centroid(&shells),
        area: surface_check::area(&points, &triangles),
        shape: Shape::of(
            &shells,
            shells.iter().filter(|shell| shell.volume < 0.0).count(),
        ),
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
struct Numbering {
    /// The points of the layers, and then those of the pieces.
    all: Vec<Point3>,
    /// Which of the layers' points are those of the input.
    is_given: Vec<bool>,
    numbers: Vec<u32>,
    taken: Vec<Point3>,
}

impl Numbering {
    /// Also makes the `pieces` refer to `all`.
    fn new(stack: &Stack, pieces: &mut [Piece]) -> Result<Self, BuildError> {
        let mut all = Vec::new();
        let mut is_given = Vec::new();
        let mut ranges = Vec::new();
        for layer in &stack.layers {
            let start = all.len() as u32;
            all.extend_from_slice(&layer.outline.points);
            is_given.extend(layer.outline.roles.iter().map(|&role| role == Role::Given));
            ranges.push(start..all.len() as u32);
        }
        for piece in pieces {
            if (all.len() + piece.points.len()) as u64 > MAX_CELLS {
                return Err(BuildError::TooManyCells { limit: MAX_CELLS });
            }
            let mut places: Vec<u32> = piece
                .layers
                .iter()
                .flat_map(|&at| ranges[at].clone())
                .collect();
            places.extend((all.len() as u32..).take(piece.points.len()));
            all.append(&mut piece.points);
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
            numbers: vec![NONE; all.len()],
            taken: Vec::with_capacity(all.len()),
            all,
            is_given,
        })
    }

    fn take<'a, const N: usize>(
        &mut self,
        lists: impl Iterator<Item = &'a Vec<[u32; N]>> + Clone,
    ) -> Vec<[u32; N]> {
        let mut number = |v: u32| {
            if self.numbers[v as usize] == NONE {
                self.numbers[v as usize] = self.taken.len() as u32;
                self.taken.push(self.all[v as usize]);
            }
            self.numbers[v as usize]
        };
        let mut simplices = Vec::with_capacity(lists.clone().map(Vec::len).sum());
        for list in lists {
            simplices.extend(list.iter().map(|simplex| simplex.map(&mut number)));
        }
        simplices
    }

    /// How many of the first `count` points taken are those of the input.
    fn given_among(&self, count: usize) -> usize {
        let points = self.is_given.iter().zip(&self.numbers);
        points
            .filter(|&(&is_given, &number)| is_given && (number as usize) < count)
            .count()
    }
}

/// Neighbouring wedges are on opposite sides of a plane, but a sweep that curves may run into
/// itself farther on.
fn check_sweep(
    stack: &Stack,
    pieces: &[Piece],
    points: &[Point3],
    triangles: &[[u32; 3]],
) -> Result<(), ContourError> {
    let name = |triangle: usize| {
        let walls = pieces
            .iter()
            .flat_map(|piece| piece.triangles.iter().map(move |_| piece));
        let lids = pieces
            .iter()
            .flat_map(|piece| piece.lid.iter().map(move |_| piece));
        stack.layers[walls
            .chain(lids)
            .nth(triangle)
            .map_or(0, |piece| piece.layers[0])]
        .name
    };
    match surface_check::embedding(points, triangles) {
        Ok(_) => Ok(()),
        Err(SurfaceFault::Crossing(a, b)) => Err(ContourError::SectionsCut(name(a), name(b))),
        Err(SurfaceFault::Inward(a)) => Err(ContourError::SectionsCut(name(0), name(a))),
        Err(fault) => panic!("the boundary of a choice of cells is faulty: {fault}"),
    }
}

//! Drops the parts, and fills the cavities, that are below a volume.

use geom_predicates::Point3;
use planar_map::UnionFind;
use surface_check::Shell;

use crate::Repairs;
use crate::piece::Piece;

/// Takes the shells that enclose less than `least` out of `pieces`, which are all numbered through
/// `points`.
pub(crate) fn remove(points: &[Point3], pieces: &mut [Piece], least: f64, repairs: &mut Repairs) {
    let surface: Vec<_> = pieces
        .iter()
        .flat_map(|piece| piece.triangles.iter().chain(&piece.lid))
        .copied()
        .collect();
    let (shells, shell_of) = surface_check::shells(points, &surface);

    // What lies within a small shell is smaller still, and goes with it.
    let is_small = |shell: &Shell| shell.volume.abs() < least;
    let small = shells.iter().filter(|shell| is_small(shell));
    repairs.dropped_parts = small.clone().filter(|shell| shell.volume > 0.0).count();
    repairs.filled_cavities = small.count() - repairs.dropped_parts;

    // The surface is manifold, so a point is on one shell at most, and has solid to one side and
    // empty space to the other. Those two sides are numbered apart, and are united where the shell
    // goes.
    let side = |v: u32, is_solid: bool| 2 * v + u32::from(is_solid);
    let mut spaces = UnionFind::new(2 * points.len());
    let mut is_removed = vec![false; points.len()];
    for (triangle, &shell) in surface.iter().zip(&shell_of) {
        if is_small(&shells[shell as usize]) {
            for v in triangle {
                is_removed[*v as usize] = true;
            }
            spaces.unite(side(triangle[0], false), side(triangle[0], true));
        }
    }

    // A cell connects its corners, on the side that it is on.
    for piece in pieces.iter() {
        for (cells, is_solid) in [(&piece.cells, true), (&piece.empty_cells, false)] {
            for cell in cells {
                for &v in &cell[1..] {
                    spaces.unite(side(cell[0], is_solid), side(v, is_solid));
                }
            }
        }
    }

    // What ends up solid is whatever is connected to the solid side of a shell that stays. That
    // includes the empty cells of a filled cavity.
    let mut is_kept = vec![false; 2 * points.len()];
    for shell in shells.iter().filter(|shell| !is_small(shell)) {
        is_kept[spaces.find(side(surface[shell.triangle][0], true)) as usize] = true;
    }

    for piece in pieces {
        let stays = |triangle: &[u32; 3]| !is_removed[triangle[0] as usize];
        piece.triangles.retain(stays);
        piece.lid.retain(stays);

        for (cells, was_solid) in [(&mut piece.cells, true), (&mut piece.empty_cells, false)] {
            cells.retain(|cell| is_kept[spaces.find(side(cell[0], was_solid)) as usize]);
        }
        piece.cells.append(&mut piece.empty_cells);
    }
}

//! Checks that each shell of a surface that does not cross itself faces away from the solid.
//!
//! A ray goes up from a point of the shell, moved by (ε, ε²) so that it meets no edge. The other
//! shells that it leaves and enters say whether the point is in the solid, and then the shell must
//! be a cavity.

use geom_predicates::{Axis, Point3, Sign, orient2d, orient3d};

use crate::SurfaceFault;
use crate::contact::{Tree, bounds};
use crate::shape::Shell;

/// How many of `shells` are cavities. `places` gives the shell of each triangle.
pub(crate) fn cavities(
    points: &[Point3],
    triangles: &[[u32; 3]],
    tree: &Tree,
    shells: &[Shell],
    places: &[u32],
) -> Result<usize, SurfaceFault> {
    let corners = |at: usize| triangles[at].map(|v| points[v as usize]);
    let mut cavities = 0;
    for (number, (shell, faces_out)) in (0..).zip(shells.iter().zip(facing(
        points,
        triangles,
        shells.len(),
        places,
    ))) {
        let p = corners(shell.triangle)[0];
        let above = tree.locate_in_envelope_intersecting(bounds(&[p, [p[0], p[1], f64::MAX]]));
        let others = above
            .map(|other| other.data as usize)
            .filter(|&other| places[other] != number);
        if others.map(|other| exit(p, corners(other))).sum::<i64>() != i64::from(!faces_out) {
            return Err(SurfaceFault::Inward(shell.triangle));
        }
        cavities += usize::from(!faces_out);
    }
    Ok(cavities)
}

/// 1 if the ray from `p` goes out through the triangle, -1 if it goes in, and 0 if it misses.
fn exit(p: Point3, [a, b, c]: [Point3; 3]) -> i64 {
    let side = |[u, v]: [Point3; 2]| {
        let turn = orient2d([u, v, p].map(|p| Axis::Z.project(p)));
        turn.or_else(|| Sign::of(u[1] - v[1]))
            .or_else(|| Sign::of(v[0] - u[0]))
    };
    let turn = side([a, b]);
    let hits = side([b, c]) == turn && side([c, a]) == turn && orient3d([a, b, c, p]) == -turn;
    if hits {
        i64::from(turn.is_positive()) - i64::from(turn.is_negative())
    } else {
        0
    }
}

/// For each shell, whether it faces away from what it encloses.
///
/// At the shell's greatest point, the edge that turns the farthest is an edge of the convex hull.
/// The two triangles there form a ridge if the shell faces out, and a valley if it faces in.
fn facing(points: &[Point3], triangles: &[[u32; 3]], count: usize, places: &[u32]) -> Vec<bool> {
    let point = |v: u32| points[v as usize];
    let wedges = || {
        let turned = |(&[a, b, c], &shell): (&[u32; 3], &u32)| {
            [[a, b, c], [b, c, a], [c, a, b]].map(|wedge| (shell as usize, wedge))
        };
        triangles.iter().zip(places).flat_map(turned)
    };
    let is_farther = |[v, w, _]: [u32; 3], [u, other, _]: [u32; 3]| {
        let turn = |[i, j]: [usize; 2]| orient2d([v, other, w].map(|v| [point(v)[i], point(v)[j]]));
        if v == u {
            turn([0, 1])
                .or_else(|| turn([2, 1]))
                .or_else(|| turn([0, 2]))
                .is_positive()
        } else {
            point(v) > point(u)
        }
    };
    let mut ridges: Vec<Option<[u32; 3]>> = vec![None; count];
    for (shell, wedge) in wedges() {
        ridges[shell] = ridges[shell]
            .filter(|&best| !is_farther(wedge, best))
            .or(Some(wedge));
    }
    let mut faces_out = vec![false; count];
    for (shell, [w, v, b]) in wedges() {
        if let Some([_, _, a]) = ridges[shell].filter(|ridge| ridge[..2] == [v, w]) {
            faces_out[shell] = orient3d([v, w, a, b].map(point)).is_negative();
        }
    }
    faces_out
}

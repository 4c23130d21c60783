//! Checks that each shell of a surface that does not cross itself faces away from the solid.
//!
//! A ray goes up from a point of the shell, moved by (ε, ε²) so that it meets no edge. The other
//! shells that it leaves and enters say whether the point is in the solid, and then the shell must
//! be a cavity.

use geom_predicates::{Axis, Point3, Sign, orient2d, orient3d};

use crate::SurfaceFault;
use crate::boxes::{Tree, bounds};
use crate::links::{Wedge, wedges};
use crate::shape::Shell;

/// How many of `shells` are cavities. `shell_of` gives the shell of each triangle.
pub(crate) fn cavities(
    points: &[Point3],
    triangles: &[[u32; 3]],
    tree: &Tree,
    shells: &[Shell],
    shell_of: &[u32],
) -> Result<usize, SurfaceFault> {
    let corners = |at: usize| triangles[at].map(|v| points[v as usize]);
    let faces_out = facing(points, triangles, shells.len(), shell_of);
    let mut cavities = 0;
    for (number, shell) in shells.iter().enumerate() {
        let p = corners(shell.triangle)[0];
        let ray = bounds(&[p, [p[0], p[1], f64::MAX]]);

        // The winding number of the other shells around `p`: 1 in the solid, and 0 outside it.
        let mut winding = 0;
        for other in tree.locate_in_envelope_intersecting(ray) {
            let other = other.data as usize;
            if shell_of[other] as usize != number {
                winding += exit(p, corners(other));
            }
        }

        let is_cavity = !faces_out[number];
        if winding != i64::from(is_cavity) {
            return Err(SurfaceFault::Inward(shell.triangle));
        }
        if is_cavity {
            cavities += 1;
        }
    }
    Ok(cavities)
}

/// 1 if the ray from `p` goes out through the triangle, -1 if it goes in, and 0 if it misses.
fn exit(p: Point3, [a, b, c]: [Point3; 3]) -> i64 {
    // The side of an edge that the ray passes, seen from above. The ε and ε² break a tie.
    let side = |[u, v]: [Point3; 2]| {
        let turn = orient2d([u, v, p].map(|p| Axis::Z.project(p)));
        turn.or_else(|| Sign::of(u[1] - v[1]))
            .or_else(|| Sign::of(v[0] - u[0]))
    };
    let turn = side([a, b]);
    let is_in_line = side([b, c]) == turn && side([c, a]) == turn;
    if !is_in_line || orient3d([a, b, c, p]) != -turn {
        return 0;
    }

    // The triangle is above `p`. If it is counterclockwise from above, it faces up.
    match turn {
        Sign::Positive => 1,
        Sign::Negative => -1,
        Sign::Zero => 0,
    }
}

/// For each shell, whether it faces away from what it encloses.
///
/// At the shell's greatest point, the edge that turns the farthest is an edge of the convex hull.
/// The two triangles there form a ridge if the shell faces out, and a valley if it faces in.
fn facing(points: &[Point3], triangles: &[[u32; 3]], count: usize, shell_of: &[u32]) -> Vec<bool> {
    // For each shell, the wedge that starts with that edge.
    let mut extremes: Vec<Option<Wedge>> = vec![None; count];
    for (&triangle, &shell) in triangles.iter().zip(shell_of) {
        let extreme = &mut extremes[shell as usize];
        for wedge in wedges(triangle) {
            if extreme.is_none_or(|best| is_more_extreme(points, wedge, best)) {
                *extreme = Some(wedge);
            }
        }
    }

    // The other triangle at the edge has it in the opposite direction.
    let mut faces_out = vec![false; count];
    for (&triangle, &shell) in triangles.iter().zip(shell_of) {
        let Some(extreme) = extremes[shell as usize] else {
            continue;
        };
        for twin in wedges(triangle) {
            if twin.apex == extreme.from && twin.from == extreme.apex {
                let corners = [extreme.apex, extreme.from, extreme.to, twin.to];
                faces_out[shell as usize] =
                    orient3d(corners.map(|v| points[v as usize])).is_negative();
            }
        }
    }
    faces_out
}

/// Whether `wedge` has a greater apex than `best`, or the same apex and a first edge that turns
/// farther.
fn is_more_extreme(points: &[Point3], wedge: Wedge, best: Wedge) -> bool {
    if wedge.apex != best.apex {
        return points[wedge.apex as usize] > points[best.apex as usize];
    }

    // The turn is seen along z. If the two edges are in line from there, along x, and then along y.
    let corners = [wedge.apex, best.from, wedge.from].map(|v| points[v as usize]);
    let turn = |i: usize, j: usize| orient2d(corners.map(|p| [p[i], p[j]]));
    turn(0, 1)
        .or_else(|| turn(2, 1))
        .or_else(|| turn(0, 2))
        .is_positive()
}

//! Finding triangles that overlap without sharing an edge, by a sweep over the rim alone.
//!
//! Counterclockwise triangles cover a point as often as their rim winds around it. So none overlap
//! if no two sides of the rim cross, and on every upright line those that run to the right and to
//! the left take turns.

use geom_predicates::{Point2, Sign, orient2d};

/// A side of the rim, from its lexicographically lesser end.
#[derive(Clone, Copy)]
struct Side {
    ends: [Point2; 2],
    /// Whether its triangle is above it.
    opens: bool,
    cell: usize,
}

impl Side {
    fn side_of(&self, p: Point2) -> Sign {
        orient2d([self.ends[0], self.ends[1], p])
    }

    fn crosses(&self, other: &Self) -> bool {
        let parts =
            |a: &Self, b: &Self| (a.side_of(b.ends[0]) * a.side_of(b.ends[1])).is_negative();
        parts(self, other) && parts(other, self)
    }
}

/// Two `triangles` with common inner points, given each side of their `rim` with the triangle on
/// its left.
pub(super) fn find(
    points: &[Point2],
    triangles: &[[u32; 3]],
    rim: impl Iterator<Item = ([Point2; 2], usize)>,
) -> Option<[usize; 2]> {
    let side = |([a, b], cell): ([Point2; 2], usize)| Side {
        ends: if a < b { [a, b] } else { [b, a] },
        opens: a < b,
        cell,
    };
    let culprit = sweep(rim.map(side).collect())?;
    let corners = |cell: usize| triangles[cell].map(|corner| points[corner as usize]);
    let shuts_out = |[a, b, c]: [Point2; 3], other: [Point2; 3]| {
        [[a, b], [b, c], [c, a]]
            .iter()
            .any(|&[p, q]| other.iter().all(|&r| !orient2d([p, q, r]).is_positive()))
    };
    let meets = |&cell: &usize| {
        cell != culprit
            && !shuts_out(corners(cell), corners(culprit))
            && !shuts_out(corners(culprit), corners(cell))
    };
    let other = (0..triangles.len())
        .find(meets)
        .expect("a point that is covered twice has two triangles");
    Some([culprit.min(other), culprit.max(other)])
}

/// A triangle that overlaps another.
fn sweep(mut sides: Vec<Side>) -> Option<usize> {
    let order = |p: &Point2, q: &Point2| p.partial_cmp(q).expect("the points are finite");
    sides.sort_by(|a, b| order(&a.ends[0], &b.ends[0]));
    // The sides that the line meets, from the bottom up.
    let mut met = Vec::<Side>::new();
    let mut here = Vec::new();
    let mut rest = &sides[..];
    let mut stops: Vec<_> = sides.iter().flat_map(|side| side.ends).collect();
    stops.sort_by(order);
    stops.dedup();
    for p in stops {
        let below = met.partition_point(|side| side.side_of(p).is_positive());
        let through = below..met.partition_point(|side| !side.side_of(p).is_negative());
        let starting;
        (starting, rest) = rest.split_at(rest.partition_point(|side| side.ends[0] == p));
        here.extend(
            met[through.clone()]
                .iter()
                .filter(|side| side.ends[1] != p)
                .chain(starting),
        );
        here.sort_by(|a: &Side, b: &Side| {
            std::cmp::Ordering::from(orient2d([p, b.ends[1], a.ends[1]]))
                .then(a.opens.cmp(&b.opens))
        });
        let end = below + here.len();
        met.splice(through, here.drain(..));
        let is_wrong =
            |&i: &usize| met[i].opens != (i % 2 == 0) || (i > 0 && met[i].crosses(&met[i - 1]));
        if let Some(wrong) = (below..met.len().min(end + 1)).find(is_wrong) {
            return Some(met[wrong].cell);
        }
    }
    None
}

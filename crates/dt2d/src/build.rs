//! From points to the planar map: sort, insert, and load the triangles in curve order.

use std::hint::select_unpredictable;

use bowyer_watson::{Complex, GHOST, Halt};
use geom_predicates::{Axis, Point2, Point3, ties};
use planar_map::{End, Faces, HalfEdge, PlanarMap, VertexId};
use simplex_mesh::{BuildError, Mesh};
use site_order::{InputError, Sites};

use crate::Triangulation;
use crate::triangulation::in_space;

/// Triangulates `points`. Output indices refer to that slice.
///
/// # Errors
/// A coordinate is not finite, or there are too many points.
pub fn triangulate(points: &[Point2]) -> Result<Triangulation, InputError> {
    Ok(build(points, Sites::of(points)?, Axis::Z))
}

/// The triangles of [`triangulate`] as flat arrays, which takes half the memory of the planar map.
///
/// # Errors
/// A coordinate is not finite, or there are too many points.
pub fn mesh(points: &[Point2]) -> Result<Mesh<3>, BuildError> {
    let (Sites { order, duplicates }, mut mesh) = (Sites::of(points)?, Mesh::default());
    match bowyer_watson::triangles(order.len(), |i| in_space(points[order[i] as usize]), Axis::Z) {
        Ok(complex) => {
            (mesh.dimension, mesh.work) = (2, complex.status.work);
            [mesh.cells, mesh.neighbours] = complex.into_finite(&order);
        }
        Err(Halt::Flat(dimension)) => mesh.dimension = dimension,
        Err(Halt::Full | Halt::Stopped) => return Err(BuildError::OutOfMemory),
    }
    mesh.duplicates = duplicates;
    Ok(mesh)
}

/// Triangulates the `members` of `points` within their plane, by the distances of space.
///
/// Triangles are counterclockwise when projected along `axis`. The caller vouches that the members are finite,
/// no more than [`site_order::MAX_POINTS`], and exactly on a plane that is not parallel to `axis`;
/// `plane-sets` checks all that. Otherwise the triangles mean nothing.
pub fn triangulate_tilted(points: &[Point3], members: Vec<u32>, axis: Axis) -> Triangulation<3> {
    build(points, Sites::among(members, |i| axis.project(points[i as usize])), axis)
}

pub(crate) fn build<const D: usize>(input: &[[f64; D]], sites: Sites, axis: Axis) -> Triangulation<D> {
    let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
    let (map, faces, outside, work) =
        match bowyer_watson::triangles(points.len(), |i| in_space(points[i]), axis) {
            Ok(mut complex) => {
                let (map, faces, outside) = load(&mut complex, points.len());
                (map, faces, Some(outside), complex.status.work)
            }
            Err(Halt::Flat(_)) => {
                let (map, outside) = path(&points);
                (map.clone(), Faces::new(&map), outside, 0)
            }
            Err(Halt::Full | Halt::Stopped) => out_of_memory(points.len()),
        };
    Triangulation {
        points,
        indices: sites.order,
        duplicates: sites.duplicates,
        axis,
        map,
        faces,
        outside,
        work,
    }
}

pub(crate) fn out_of_memory(points: usize) -> ! {
    panic!("out of memory for the triangles of {points} points")
}

/// Collinear points, from one end to the other.
pub(crate) fn along_line<const D: usize>(points: &[[f64; D]]) -> Vec<VertexId> {
    let mut order: Vec<_> = (0..points.len() as u32).map(VertexId::new).collect();
    let after = |a: &VertexId, b: &VertexId| ties::outranks(&points[a.index()], &points[b.index()]);
    order.sort_unstable_by(|a, b| after(a, b).cmp(&after(b, a)));
    order
}

/// Collinear points, joined in order, and the first half-edge.
fn path<const D: usize>(points: &[[f64; D]]) -> (PlanarMap, Option<HalfEdge>) {
    let mut map = PlanarMap::new(points.len(), points.len().saturating_sub(1));
    let order = along_line(points);
    for pair in order.windows(2) {
        map.insert_edge(
            map.outgoing(pair[0]).map_or(End::Isolated(pair[0]), End::Before),
            End::Isolated(pair[1]),
        );
    }
    let first = order.first().and_then(|&end| map.outgoing(end));
    (map, first)
}

/// Marks a link that has been replaced by the half-edge for its own side.
const NAMED: u32 = 1 << 31;

/// The map, its triangles, and a half-edge of the outer face. Near things get near numbers.
fn load(complex: &mut Complex, vertices: usize) -> (PlanarMap, Faces, HalfEdge) {
    let (order, ghosts) = by_least_corner(complex, vertices);
    let edges = order.len() + vertices - 1;
    let mut map = PlanarMap::new(vertices, edges);
    let (mut faces, mut unused) = (Faces::new(&map), u32::from(map.reserve_edges(edges)));
    let links = complex.links.as_flattened_mut();
    for (at, &cell) in order.iter().enumerate() {
        if at % 128 == 0 {
            // The cells are scattered. Misses overlap in this short loop, and would not in the long one.
            let ahead = order[at..].iter().take(128).map(|&cell| cell as usize);
            std::hint::black_box(ahead.fold(0, |all, cell| all ^ complex.corners[cell][0] ^ links[4 * cell]));
        }
        let corners = complex.corners[cell as usize];
        let mut side = |i: usize| {
            let slot = 4 * cell as usize + (i + 2) % 3;
            let (link, named) = (links[slot], links[slot] & NAMED != 0);
            let edge = HalfEdge::new(select_unpredictable(named, link - (link & NAMED), unused));
            links[select_unpredictable(named, slot, link as usize)] = u32::from(map.twin(edge)) | NAMED;
            unused += u32::from(!named);
            (edge, VertexId::new(corners[i] - 1))
        };
        let boundary = [side(0), side(1), side(2)];
        map.set_face(&boundary);
        faces.push([boundary[0].0, boundary[1].0, boundary[2].0]);
    }
    let outer = outer_face(complex, ghosts);
    map.set_face(&outer);
    (map, faces, outer[0].0)
}

/// The finite triangles, sorted by their least corner, and one triangle of the ghost.
fn by_least_corner(complex: &Complex, vertices: usize) -> (Vec<u32>, usize) {
    let less = |a: u32, b: u32| select_unpredictable(a < b, a, b);
    let key =
        |(&[a, b, c, _], &dead): (&[u32; 4], &bool)| if dead { GHOST } else { less(less(a, b), c) } as usize;
    let keys = complex.corners.iter().zip(&complex.dead).map(key).enumerate();
    let (mut ends, mut order) = (vec![0; vertices + 1], vec![0; complex.dead.len()]);
    site_order::counting_sort(keys, |&(_, key)| key, &mut ends, |at, (cell, _)| order[at] = cell as u32);
    let skipped = ends[GHOST as usize] as usize;
    let ghost = order.drain(..skipped).find(|&cell| !complex.dead[cell as usize]);
    (order, ghost.expect("the hull has an edge") as usize)
}

/// The boundary of the outer face, read from the ghost's triangles, starting at `first`.
fn outer_face(complex: &Complex, first: usize) -> Vec<(HalfEdge, VertexId)> {
    let (mut outer, mut cell) = (Vec::new(), first);
    loop {
        let (corners, links) = (complex.corners[cell], complex.links[cell]);
        let ghost = corners.iter().position(|&corner| corner == GHOST).expect("this triangle has the ghost");
        outer.push((HalfEdge::new(links[ghost] - NAMED), VertexId::new(corners[(ghost + 1) % 3] - 1)));
        cell = links[(ghost + 1) % 3] as usize / 4;
        if cell == first {
            return outer;
        }
    }
}

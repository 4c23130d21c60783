//! From points to the planar map: sort, insert, and load the triangles in curve order.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use bowyer_watson::{Complex, GHOST, Halt};
use geom_predicates::{Axis, Point2, Point3, ties};
use planar_map::{End, Faces, HalfEdge, PlanarMap, VertexId};
use simplex_mesh::{BuildError, Control, Mesh, ensure_memory};
use site_order::{InputError, Sites};

use crate::triangulation::in_space;
use crate::{Triangulation, tilted};

/// The most bytes for each point that a build holds at once: for flat arrays, and for a planar map.
/// The test `memory` of `delamina` holds the builds to them.
const MESH_BYTES: usize = 120;
pub(crate) const MAP_BYTES: usize = 224;

/// Triangulates `points`. Output indices refer to that slice.
///
/// # Errors
/// A coordinate is not finite, or there are too many points for the limit or the memory.
pub fn triangulate(points: &[Point2]) -> Result<Triangulation, InputError> {
    triangulate_with(points, &Control::new()).map_err(|error| error.into_input(points.len()))
}

/// [`triangulate`], under a `control`.
///
/// # Errors
/// A coordinate is not finite, there are too many points, the memory is too short, or `control`
/// ended the build.
pub fn triangulate_with(points: &[Point2], control: &Control) -> Result<Triangulation, BuildError> {
    ensure_memory(MAP_BYTES * points.len())?;
    build(points, Sites::of(points)?, Axis::Z, control)
}

/// The triangles of [`triangulate`] as flat arrays, which takes half the memory of the planar map.
///
/// # Errors
/// A coordinate is not finite, there are too many points, or the memory is too short.
pub fn mesh(points: &[Point2]) -> Result<Mesh<3>, BuildError> {
    mesh_with(points, &Control::new())
}

/// [`mesh`], under a `control`.
///
/// # Errors
/// Those of [`mesh`], or `control` ended the build.
pub fn mesh_with(points: &[Point2], control: &Control) -> Result<Mesh<3>, BuildError> {
    ensure_memory(MESH_BYTES * points.len())?;
    let Sites { order, duplicates } = Sites::of(points)?;
    let mut mesh = Mesh::default();
    match insert_sites(
        order.len(),
        |i| in_space(points[order[i] as usize]),
        Axis::Z,
        control,
    )? {
        Some(complex) => {
            mesh.dimension = 2;
            mesh.work = complex.status.work;
            [mesh.cells, mesh.neighbours] = complex.into_finite(&order);
        }
        None => mesh.dimension = usize::from(order.len() > 1),
    }
    mesh.duplicates = duplicates;
    control.admit(mesh.cells.len() as u64)?;
    Ok(mesh)
}

/// Triangulates the `members` of `points` within their plane, by the distances of space.
///
/// Triangles are counterclockwise when projected along `axis`.
///
/// # Panics
/// Where [`triangulate_tilted_with`] gives an error. Members that `plane-sets` has put on a plane
/// give none, but for lack of memory.
pub fn triangulate_tilted(points: &[Point3], members: Vec<u32>, axis: Axis) -> Triangulation<3> {
    triangulate_tilted_with(points, members, axis, &Control::new())
        .unwrap_or_else(|error| panic!("{error}"))
}

/// [`triangulate_tilted`], under a `control`, and with errors.
///
/// # Errors
/// A member is no point, or is not finite. The members are too many, or are not exactly on a plane
/// that `axis` crosses. The memory is too short, or `control` ended the build.
pub fn triangulate_tilted_with(
    points: &[Point3],
    members: Vec<u32>,
    axis: Axis,
    control: &Control,
) -> Result<Triangulation<3>, BuildError> {
    ensure_memory(MAP_BYTES * members.len())?;
    tilted::with_sites(points, members, axis, |sites| {
        build(points, sites, axis, control)
    })
}

/// The triangles of `count` distinct sites in curve order, with those of the ghost, unless the
/// sites are collinear.
///
/// # Errors
/// The sites are not finite or not on a plane that `axis` crosses, the memory is full, or `control`
/// ended the build.
#[doc(hidden)]
pub fn insert_sites(
    count: usize,
    site: impl Fn(usize) -> Point3 + Sync,
    axis: Axis,
    control: &Control,
) -> Result<Option<Complex>, BuildError> {
    let ending = OnceLock::new();
    let supervise = |inserted: usize| {
        // There are from n - 2 to 2 n triangles in the end, so a limit that is far too low is known
        // at the start.
        match control.report(count as u64 - 2, Some(inserted as f64 / count as f64)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                ending.get_or_init(|| error);
                ControlFlow::Break(())
            }
        }
    };
    match bowyer_watson::triangles(count, site, axis, &supervise) {
        Ok(complex) => Ok(Some(complex)),
        Err(Halt::Flat(_)) => Ok(None),
        Err(Halt::Full) => Err(BuildError::OutOfMemory),
        Err(Halt::Stopped) => Err(ending.into_inner().unwrap_or(BuildError::Stopped)),
        Err(Halt::Unfit) => Err(tilted::NO_PLANE),
    }
}

pub(crate) fn build<const D: usize>(
    input: &[[f64; D]],
    sites: Sites,
    axis: Axis,
    control: &Control,
) -> Result<Triangulation<D>, BuildError> {
    let points = work_share::tabulate(sites.order.len(), |i| input[sites.order[i] as usize]);
    let complex = insert_sites(points.len(), |i| in_space(points[i]), axis, control)?;
    let (triangulation, _) = Triangulation::of_complex(complex, points, sites, axis);
    control.admit(triangulation.faces.count() as u64)?;
    Ok(triangulation)
}

impl<const D: usize> Triangulation<D> {
    /// The triangulation that [`insert_sites`] gave for `points`, which are the `sites` of some
    /// input, and the cell of the complex for each of its faces.
    #[doc(hidden)]
    pub fn of_complex(
        complex: Option<Complex>,
        points: Vec<[f64; D]>,
        sites: Sites,
        axis: Axis,
    ) -> (Self, Vec<u32>) {
        let work = complex.as_ref().map_or(0, |complex| complex.status.work);
        let mut cells = Vec::new();
        let (map, faces, outside) = if let Some(mut complex) = complex {
            let ghost;
            (cells, ghost) = by_least_corner(&complex, points.len());
            load(&mut complex, &cells, ghost, points.len())
        } else {
            path(&points)
        };
        (
            Self {
                points,
                indices: sites.order,
                duplicates: sites.duplicates,
                axis,
                map,
                faces,
                outside,
                work,
            },
            cells,
        )
    }
}

/// Collinear points, from one end to the other.
pub(crate) fn along_line<const D: usize>(points: &[[f64; D]]) -> Vec<VertexId> {
    let mut order: Vec<_> = (0..points.len() as u32).map(VertexId::new).collect();
    let after = |a: &VertexId, b: &VertexId| ties::outranks(&points[a.index()], &points[b.index()]);
    order.sort_unstable_by(|a, b| after(a, b).cmp(&after(b, a)));
    order
}

/// Collinear points, joined in order, their lack of faces, and the first half-edge.
fn path<const D: usize>(points: &[[f64; D]]) -> (PlanarMap, Faces, Option<HalfEdge>) {
    let mut map = PlanarMap::new(points.len(), points.len().saturating_sub(1));
    let order = along_line(points);
    for pair in order.windows(2) {
        map.insert_edge(
            map.outgoing(pair[0])
                .map_or(End::Isolated(pair[0]), End::Before),
            End::Isolated(pair[1]),
        );
    }
    let first = order.first().and_then(|&end| map.outgoing(end));
    let faces = Faces::new(&map);
    (map, faces, first)
}

/// Marks a link that has been replaced by the half-edge for its own side.
const NAMED: u32 = 1 << 31;

/// The map, its triangles, and a half-edge of the outer face. The cells are loaded in `order`, so
/// that near things get near numbers, and `ghost` is one of the ghost's.
fn load(
    complex: &mut Complex,
    order: &[u32],
    ghost: usize,
    vertices: usize,
) -> (PlanarMap, Faces, Option<HalfEdge>) {
    let edges = order.len() + vertices - 1;
    let mut map = PlanarMap::new(vertices, edges);
    let mut faces = Faces::new(&map);
    let mut unused = u32::from(map.reserve_edges(edges));
    let links = complex.links.as_flattened_mut();
    for (at, &cell) in order.iter().enumerate() {
        if at % 128 == 0 {
            // The cells are scattered. Misses overlap in this short loop, and would not in the long
            // one.
            let ahead = order[at..].iter().take(128).map(|&cell| cell as usize);
            std::hint::black_box(ahead.fold(0, |all, cell| {
                all ^ complex.corners[cell][0] ^ links[4 * cell]
            }));
        }
        let corners = complex.corners[cell as usize];
        let mut side = |i: usize| {
            let slot = 4 * cell as usize + (i + 2) % 3;
            let link = links[slot];
            let named = links[slot] & NAMED != 0;
            let edge = HalfEdge::new(select_unpredictable(named, link - (link & NAMED), unused));
            links[select_unpredictable(named, slot, link as usize)] =
                u32::from(map.twin(edge)) | NAMED;
            unused += u32::from(!named);
            (edge, VertexId::new(corners[i] - 1))
        };
        let boundary = [side(0), side(1), side(2)];
        map.set_face(&boundary);
        faces.push([boundary[0].0, boundary[1].0, boundary[2].0]);
    }
    let outer = outer_face(complex, ghost);
    map.set_face(&outer);
    (map, faces, Some(outer[0].0))
}

/// The finite triangles, sorted by their least corner, and one triangle of the ghost.
fn by_least_corner(complex: &Complex, vertices: usize) -> (Vec<u32>, usize) {
    let less = |a: u32, b: u32| select_unpredictable(a < b, a, b);
    let key =
        |(&[a, b, c, _], &dead): (&[u32; 4], &bool)| if dead { GHOST } else { less(less(a, b), c) } as usize;
    let keys = complex
        .corners
        .iter()
        .zip(&complex.dead)
        .map(key)
        .enumerate();
    let mut ends = vec![0; vertices + 1];
    let mut order = vec![0; complex.dead.len()];
    site_order::counting_sort(
        keys,
        |&(_, key)| key,
        &mut ends,
        |at, (cell, _)| order[at] = cell as u32,
    );
    let skipped = ends[GHOST as usize] as usize;
    let ghost = order
        .drain(..skipped)
        .find(|&cell| !complex.dead[cell as usize]);
    (order, ghost.expect("the hull has an edge") as usize)
}

/// The boundary of the outer face, read from the ghost's triangles, starting at `first`.
fn outer_face(complex: &Complex, first: usize) -> Vec<(HalfEdge, VertexId)> {
    let mut outer = Vec::new();
    let mut cell = first;
    loop {
        let corners = complex.corners[cell];
        let links = complex.links[cell];
        let ghost = corners
            .iter()
            .position(|&corner| corner == GHOST)
            .expect("this triangle has the ghost");
        outer.push((
            HalfEdge::new(links[ghost] - NAMED),
            VertexId::new(corners[(ghost + 1) % 3] - 1),
        ));
        cell = links[(ghost + 1) % 3] as usize / 4;
        if cell == first {
            return outer;
        }
    }
}

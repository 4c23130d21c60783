//! A stack, slab by slab. Each plane is triangulated once, and serves the slabs on both its sides.

use geom_predicates::Point3;
use plane_sets::PlaneSet;
use simplex_mesh::{BuildError, Control, Mesh, RIM, Sink, Streamed};

use crate::assembly::{Assembly, ConeCells};
use crate::overlay::Overlay;
use crate::planar::Planar;
use crate::sheet::{self, Sheet};
use crate::{sweep, whole};

/// The Delaunay cells of each pair of consecutive planes, as one mesh.
///
/// The tie rule makes two slabs agree on the triangles of their common plane, so neighbours go
/// across it. Each slab is convex, and their union need not be.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slabs {
    /// The cells, lowest slab first.
    pub mesh: Mesh,
    /// The cells between planes i and i + 1 are those in `starts[i]..starts[i + 1]`.
    pub starts: Vec<usize>,
}

/// What is left to say when the cells of [`Slabs`] went to a [`Sink`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamedSlabs {
    /// The counts of all slabs together.
    pub streamed: Streamed,
    /// As [`Slabs::starts`].
    pub starts: Vec<usize>,
}

/// Triangulates each slab of the stack `planes`, in parallel.
///
/// ```
/// use dt3_twoplanes::{Control, PlaneSet};
///
/// let points: Vec<_> = (0..12).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from)).collect();
/// let planes = PlaneSet::from_labels(&points, &[0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2])?;
/// assert_eq!(dt3_twoplanes::slabs(&points, &planes, &Control::default())?.starts, [0, 6, 12]);
/// # Ok::<(), dt3_twoplanes::BuildError>(())
/// ```
///
/// # Errors
/// The planes are not parallel, they are not those of `points`, or `control` ended the build.
pub fn slabs(points: &[Point3], planes: &PlaneSet, control: &Control) -> Result<Slabs, BuildError> {
    let sheets = stacked_sheets::<dt2d::Triangles>(points, planes)?;
    let control = control.for_mesh();
    let mut slabs = Slabs {
        mesh: Mesh::default(),
        starts: vec![0],
    };
    (slabs.mesh.duplicates, slabs.mesh.dimension, slabs.mesh.work) = sheet::survey(&sheets);
    let pairs: Vec<_> = sheets.windows(2).collect();
    let quiet = control.for_part();
    let assemble = |pair: &&[Sheet<_>]| {
        (sheet::dimension(pair) == 3)
            .then(|| whole::assemble(&Overlay::projected([&pair[0], &pair[1]]), &quiet))
            .transpose()
    };
    let mut roof = Vec::new();
    // Batches bound the memory that is held twice.
    for batch in pairs.chunks(8 * work_share::threads()) {
        for assembly in work_share::map(batch, assemble) {
            roof = assembly?.map_or(Ok(Vec::new()), |assembly| {
                append(&mut slabs.mesh, assembly, &roof, &control)
            })?;
            slabs.starts.push(slabs.mesh.cells.len());
        }
        control.report(
            slabs.mesh.cells.len() as u64,
            Some(slabs.starts.len() as f64 / sheets.len() as f64),
        )?;
    }
    Ok(slabs)
}

/// Hands the cells of [`slabs`] to `sink` as they are found, lowest slab first, in O(n) memory.
///
/// # Errors
/// Those of [`slabs`], or the sink said to stop.
pub fn stream_slabs(
    points: &[Point3],
    planes: &PlaneSet,
    control: &Control,
    sink: impl Sink,
) -> Result<StreamedSlabs, BuildError> {
    sweep::stream_projected(&stacked_sheets(points, planes)?, control, sink)
}

fn stacked_sheets<P: Planar>(
    points: &[Point3],
    planes: &PlaneSet,
) -> Result<Vec<Sheet<P>>, BuildError> {
    let is_stack = planes.is_stack() || planes.len() <= 2;
    if is_stack {
        sheet::triangulate_planes(points, planes)
    } else {
        Err(BuildError::NotOn("parallel planes"))
    }
}

/// Puts `slab` on top of `mesh`, whose cones under the common plane are `roof`, and returns the new
/// roof.
fn append(
    mesh: &mut Mesh,
    slab: Assembly,
    roof: &[u32],
    control: &Control,
) -> Result<Vec<u32>, BuildError> {
    control.admit((mesh.cells.len() + slab.cells.len()) as u64)?;
    let room = mesh
        .cells
        .try_reserve(slab.cells.len())
        .and(mesh.neighbours.try_reserve(slab.cells.len()));
    room.map_err(|_| BuildError::OutOfMemory)?;
    let start = mesh.cells.len() as u32;
    let moved = |cell: u32| if cell == RIM { RIM } else { cell + start };
    mesh.work += slab.work;
    mesh.cells.extend(slab.cells);
    mesh.neighbours
        .extend(slab.neighbours.into_iter().map(|cells| cells.map(moved)));
    let [floor, ceiling] = slab.cones.map(ConeCells::into_vec);
    for (&below, above) in roof.iter().zip(floor.into_iter().map(moved)) {
        mesh.neighbours[below as usize][3] = above;
        mesh.neighbours[above as usize][3] = below;
    }
    Ok(ceiling.into_iter().map(moved).collect())
}

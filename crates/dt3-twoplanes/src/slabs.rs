//! A stack, slab by slab. Each plane is triangulated once, and serves the slabs on both its sides.

use dt2d::Triangulation;
use geom_predicates::Point3;
use plane_sets::PlaneSet;
use simplex_mesh::{BuildError, Control, Mesh, RIM, Sink, Streamed};

use crate::assembly::{Assembly, ConeCells};
use crate::overlay::Overlay;
use crate::section::{self, Preamble, Section};
use crate::{sweep, whole};

/// How many slabs are built for each thread before they are appended to the mesh.
const SLABS_PER_THREAD: usize = 8;
/// The facet of a cone that lies in a section. It is opposite the apex, which is the last corner.
const BASE: usize = 3;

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
    let sections = section::stacked::<dt2d::Triangles>(points, planes)?;
    let control = control.for_mesh();
    let part_control = control.for_part();
    let assemble = |pair: &&[Section<_>]| {
        if section::dimension(pair) < 3 {
            return Ok(None);
        }
        let overlay = Overlay::projected([&pair[0], &pair[1]]);
        whole::assemble(&overlay, &part_control).map(Some)
    };

    let mut mesh = Preamble::of(&sections).into_mesh();
    let mut starts = vec![0];
    let mut top_cones = Vec::new();
    // A slab is held twice while it is appended, so batches bound the extra memory.
    let pairs: Vec<_> = sections.windows(2).collect();
    for batch in pairs.chunks(SLABS_PER_THREAD * work_share::threads()) {
        for slab in work_share::map(batch, assemble) {
            top_cones = match slab? {
                Some(slab) => append(&mut mesh, slab, &top_cones, &control)?,
                None => Vec::new(),
            };
            starts.push(mesh.cells.len());
        }
        let fraction = starts.len() as f64 / sections.len() as f64;
        control.report(mesh.cells.len() as u64, Some(fraction))?;
    }
    Ok(Slabs { mesh, starts })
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
    stream_projected(&section::stacked(points, planes)?, control, sink)
}

/// Sweeps the projected diagrams of each pair of consecutive `sections` into `sink`.
pub(crate) fn stream_projected(
    sections: &[Section<Triangulation<3>>],
    control: &Control,
    mut sink: impl Sink,
) -> Result<StreamedSlabs, BuildError> {
    stream_each(sections, |pair, streamed| {
        sweep::drain(&Overlay::projected(pair), streamed, control, &mut sink)
    })
}

/// Calls `sweep` for each pair of consecutive `sections` that spans space.
pub(crate) fn stream_each(
    sections: &[Section<Triangulation<3>>],
    mut sweep: impl FnMut([&Section<Triangulation<3>>; 2], &mut Streamed) -> Result<(), BuildError>,
) -> Result<StreamedSlabs, BuildError> {
    let mut streamed = Preamble::of(sections).into_streamed();
    let mut starts = vec![0];
    for pair in sections.windows(2) {
        if section::dimension(pair) == 3 {
            sweep([&pair[0], &pair[1]], &mut streamed)?;
        }
        starts.push(streamed.cells as usize);
    }
    Ok(StreamedSlabs { streamed, starts })
}

/// Puts `slab` on top of `mesh`. `top_cones` has the cell of `mesh` under each triangle of their
/// common section. Returns the same for the slab's upper section.
fn append(
    mesh: &mut Mesh,
    slab: Assembly,
    top_cones: &[u32],
    control: &Control,
) -> Result<Vec<u32>, BuildError> {
    let count = slab.cells.len();
    control.admit((mesh.cells.len() + count) as u64)?;
    let out_of_memory = |_| BuildError::OutOfMemory;
    mesh.cells.try_reserve(count).map_err(out_of_memory)?;
    mesh.neighbours.try_reserve(count).map_err(out_of_memory)?;

    let start = mesh.cells.len() as u32;
    let renumber = |cell: u32| if cell == RIM { RIM } else { cell + start };
    let neighbours = slab.neighbours.into_iter().map(|row| row.map(renumber));
    mesh.work += slab.work;
    mesh.cells.extend(slab.cells);
    mesh.neighbours.extend(neighbours);

    // Each triangle of the common section is the base of a cone below and of a cone above.
    let [lower_cones, upper_cones] = slab.cones.map(ConeCells::into_vec);
    for (&below, above) in top_cones.iter().zip(lower_cones) {
        let above = renumber(above);
        mesh.neighbours[below as usize][BASE] = above;
        mesh.neighbours[above as usize][BASE] = below;
    }
    Ok(upper_cones.into_iter().map(renumber).collect())
}

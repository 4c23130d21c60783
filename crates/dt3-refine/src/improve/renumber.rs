//! Numbers vertices and cells along a curve through space. What follows then finds its neighbours
//! in the cache, and so does a solver.

use bowyer_watson::Complex;
use site_order::{Sites, counting_sort};

use crate::tetrahedra::{FIRST_VERTEX, Facet, Tetrahedra};

/// The same cells without the dead ones. The ghost and the far corners keep their numbers.
pub(super) fn along_a_curve(mesh: &Tetrahedra<Complex>) -> Tetrahedra<Complex> {
    let inserted = (FIRST_VERTEX..mesh.points.len() as u32).collect();
    let curve_order = Sites::among(inserted, |vertex| mesh.point(vertex)).order;
    let vertices: Vec<_> = (0..FIRST_VERTEX).chain(curve_order).collect();
    let vertex_numbers = inverse(&vertices, mesh.points.len());
    let corners = |cell: u32| {
        mesh.corners(cell)
            .map(|corner| vertex_numbers[corner as usize])
    };

    // Each cell goes with the last of its corners along the curve.
    let alive: Vec<_> = mesh
        .cells()
        .map(|cell| (cell, corners(cell).into_iter().fold(0, u32::max)))
        .collect();
    let mut cells = vec![0; alive.len()];
    let last_corner = |&(_, last): &(u32, u32)| last as usize;
    let mut counts = vec![0; vertices.len()];
    counting_sort(
        alive.iter().copied(),
        last_corner,
        &mut counts,
        |at, (cell, _)| cells[at] = cell,
    );
    drop(counts);
    let cell_numbers = inverse(&cells, mesh.materials.len());
    let link = |facet: Facet| {
        let other = mesh.across(facet);
        Facet::new(cell_numbers[other.cell() as usize], other.opposite()).0
    };

    let store = Complex {
        corners: work_share::tabulate(cells.len(), |at| corners(cells[at])),
        links: work_share::tabulate(cells.len(), |at| Facet::all(cells[at]).map(link)),
        dead: vec![false; cells.len()],
        ..Complex::default()
    };
    Tetrahedra {
        store,
        points: vertices.iter().map(|&vertex| mesh.point(vertex)).collect(),
        incident_cells: vertices
            .iter()
            .map(|&vertex| cell_numbers[mesh.incident_cells[vertex as usize] as usize])
            .collect(),
        materials: cells.iter().map(|&cell| mesh.material(cell)).collect(),
    }
}

/// The place in `order` of each number below `count`.
fn inverse(order: &[u32], count: usize) -> Vec<u32> {
    let mut places = vec![0; count];
    for (place, &number) in (0..).zip(order) {
        places[number as usize] = place;
    }
    places
}

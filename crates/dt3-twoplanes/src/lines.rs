//! The mesh of two skew lines.
//!
//! Their diagrams are two sets of strips, and each red edge crosses every blue one. So the cells
//! form a grid, with a row for each red edge and a column for each blue edge.

use geom_predicates::{Point3, orient3d, ties};
use simplex_mesh::{BuildError, Control, RIM};

use crate::assembly::{Assembly, zeroed};
use crate::planar::Planar;

/// About how many cells one task writes.
const CELLS_PER_TASK: usize = 1 << 16;

/// All the cells of two sections that have no triangles, and span space.
pub(crate) fn join<P: Planar>(lines: [&P; 2], control: &Control) -> Result<Assembly, BuildError> {
    let [red, mut blue] = lines.map(sites_in_order);
    // All cells have the orientation of the first.
    let first_cell = [red[0], red[1], blue[0], blue[1]].map(|site| site.point);
    if orient3d(first_cell).is_negative() {
        blue.reverse();
    }
    let rows = red.len() - 1;
    let columns = blue.len() - 1;
    control.admit(rows as u64 * columns as u64)?;

    let mut cells = zeroed(rows * columns)?;
    let mut neighbours = zeroed(rows * columns)?;
    let rows_per_task = CELLS_PER_TASK.div_ceil(columns);
    let task_len = rows_per_task * columns;
    let tasks = cells
        .chunks_mut(task_len)
        .zip(neighbours.chunks_mut(task_len));
    let reports = work_share::map(tasks.enumerate(), |(task, (cells, neighbours))| {
        let task_rows = cells
            .chunks_mut(columns)
            .zip(neighbours.chunks_mut(columns));
        for (row, (cells, neighbours)) in (task * rows_per_task..).zip(task_rows) {
            write_row(&red, &blue, row, cells, neighbours);
        }
        control.report(0, None)
    });
    for report in reports {
        report?;
    }
    Ok(Assembly {
        cells,
        neighbours,
        ..Assembly::default()
    })
}

#[derive(Clone, Copy)]
struct LineSite {
    point: Point3,
    input_index: u32,
}

/// The sites of a section without triangles, from one end of their line to the other.
fn sites_in_order<P: Planar>(line: &P) -> Vec<LineSite> {
    let line_site = |site| LineSite {
        point: line.place(site),
        input_index: line.input_index(site),
    };
    let mut sites: Vec<_> = line.sites().map(line_site).collect();
    // The tie rule ranks points lexicographically, and on a line that is their order along it.
    sites.sort_unstable_by(|a, b| {
        ties::outranks(&a.point, &b.point).cmp(&ties::outranks(&b.point, &a.point))
    });
    sites
}

/// Writes the crossings of red edge number `row` with all the blue edges.
#[inline]
fn write_row(
    red: &[LineSite],
    blue: &[LineSite],
    row: usize,
    cells: &mut [[u32; 4]],
    neighbours: &mut [[u32; 4]],
) {
    let rows = red.len() - 1;
    let columns = blue.len() - 1;
    let link = |exists: bool, other: usize| if exists { other as u32 } else { RIM };
    for (column, (corners, links)) in cells.iter_mut().zip(neighbours).enumerate() {
        let cell = row * columns + column;
        *corners = [
            red[row].input_index,
            red[row + 1].input_index,
            blue[column].input_index,
            blue[column + 1].input_index,
        ];
        *links = [
            link(row + 1 < rows, cell + columns),
            link(row > 0, cell.wrapping_sub(columns)),
            link(column + 1 < columns, cell + 1),
            link(column > 0, cell.wrapping_sub(1)),
        ];
    }
}

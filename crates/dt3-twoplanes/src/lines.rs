//! The mesh of two skew lines. Their diagrams are two sets of strips, and each red edge crosses
//! every blue one.

use geom_predicates::{orient3d, ties};
use simplex_mesh::{BuildError, Control, RIM};

use crate::assembly::{Assembly, zeroed};
use crate::planar::Planar;

/// About how many cells one task writes.
const RUN: usize = 1 << 16;

/// All the cells of two sheets that have no triangles, and span space.
pub(crate) fn join<P: Planar>(lines: [&P; 2], control: &Control) -> Result<Assembly, BuildError> {
    let [red, mut blue] = lines.map(|line| {
        let mut sites: Vec<_> = line
            .sites()
            .map(|site| (line.place(site), line.input_index(site)))
            .collect();
        sites.sort_unstable_by(|a, b| ties::outranks(&a.0, &b.0).cmp(&ties::outranks(&b.0, &a.0)));
        sites
    });
    if orient3d([red[0].0, red[1].0, blue[0].0, blue[1].0]).is_negative() {
        blue.reverse();
    }
    let rows = red.len() - 1;
    let columns = blue.len() - 1;
    control.admit(rows as u64 * columns as u64)?;

    let mut assembly = Assembly {
        cells: zeroed(rows * columns)?,
        neighbours: zeroed(rows * columns)?,
        ..Assembly::default()
    };
    let run = RUN.div_ceil(columns);
    let runs = assembly
        .cells
        .chunks_mut(run * columns)
        .zip(assembly.neighbours.chunks_mut(run * columns));
    let ends = work_share::map(
        (0..).step_by(run).zip(runs),
        |(first_row, (cells, neighbours))| {
            for (row, (cells, neighbours)) in (first_row..).zip(
                cells
                    .chunks_mut(columns)
                    .zip(neighbours.chunks_mut(columns)),
            ) {
                for (column, (corners, links)) in cells.iter_mut().zip(neighbours).enumerate() {
                    let cell = row * columns + column;
                    let link = |exists: bool, other: usize| if exists { other as u32 } else { RIM };
                    *corners = [
                        red[row].1,
                        red[row + 1].1,
                        blue[column].1,
                        blue[column + 1].1,
                    ];
                    *links = [
                        link(row + 1 < rows, cell + columns),
                        link(row > 0, cell.wrapping_sub(columns)),
                        link(column + 1 < columns, cell + 1),
                        link(column > 0, cell.wrapping_sub(1)),
                    ];
                }
            }
            control.report(0, None)
        },
    );
    ends.into_iter().collect::<Result<(), _>>()?;
    Ok(assembly)
}

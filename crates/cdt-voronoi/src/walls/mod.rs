//! The constrained Voronoi diagram, one triangle at a time.
//!
//! The sites are triangulated with the area. From each triangle a [`search`] finds the sites that may own some of it, [`sight`]
//! tells exactly which part of it each can see, and [`pieces`] shares it among them. The [`borders`] are where the pieces on
//! the two sides of a line have different owners. They lie on bisectors, and on the shadows that the ends of walls cast.

mod borders;
mod pieces;
mod search;
mod sight;

use cdt_hier::RIM;
use geom_predicates::{Point2, farther};
use simplex_mesh::{BuildError, Control};

use self::borders::Side;
use self::search::Search;
use self::sight::{Floor, View};
use crate::area::Area;
use crate::overlay::Overlay;
use crate::{PartitionError, Polygon};

/// The triangles of one task.
const RUN: usize = 1 << 10;

/// What is kept of some triangles.
#[derive(Default)]
struct Shared {
    /// For each, the views that own a part of it.
    views: Vec<Vec<View>>,
    sides: Vec<Side>,
}

/// The parts of the cells in `area`, each after its site, or after a greater number if it has none.
pub(crate) fn share(
    area: &Area,
    sites: &[Point2],
    control: &Control,
) -> Result<Vec<(u32, Polygon)>, PartitionError> {
    let floor = Floor::new(area.triangulate(sites, &[], control)?, sites.len());
    let count = floor.triangles.mesh.cells.len();
    let runs = work_share::map((0..count).step_by(RUN), |start| {
        let mut shared = Shared::default();
        let mut search = Search::new(&floor, area);
        for cell in start..count.min(start + RUN) {
            let pieces = search.share(cell);
            shared.sides.extend(pieces.sides());
            shared.views.push(pieces.into_views());
            if cell % 64 == 0 {
                control.report(0, None)?;
            }
        }
        Ok::<_, BuildError>(shared)
    });
    let mut all = Shared::default();
    for run in runs {
        let mut run = run?;
        all.views.append(&mut run.views);
        all.sides.append(&mut run.sides);
    }

    let borders = borders::of_sides(all.sides, &floor, area);
    let owner = |(&place, cell): (&Point2, u32)| {
        let views = all.views.get(cell as usize).into_iter().flatten();
        let seen = views.filter(|view| floor.shows(view, place)).map(|view| view.site);
        seen.min_by(|&a, &b| farther(sites[a as usize], sites[b as usize], place).into()).unwrap_or(RIM)
    };
    let owners = |places: &[Point2]| {
        let cells = floor.triangles.mesh.locate(&floor.triangles.points, places);
        places.iter().zip(cells).map(owner).collect()
    };
    Ok(Overlay::new(area, &borders, control)?.polygons(owners))
}

//! The constrained Voronoi diagram, one triangle at a time.
//!
//! The sites are triangulated with the area. From each triangle a [`search`] finds the sites that
//! may own some of it, [`sight`] tells exactly which part of it each can see, and [`pieces`] shares
//! it among them. Where many triangles are far from all sites, or hidden from them, the sites look
//! for the triangles instead. The [`borders`] are where the pieces on the two sides of a line have
//! different owners. They lie on bisectors, and on the shadows that the ends of walls cast.

mod borders;
mod pieces;
mod search;
mod sight;

use cdt_hier::RIM;
use geom_predicates::{Point2, farther};
use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control};

use self::borders::Side;
use self::pieces::Pieces;
use self::search::Search;
use self::sight::{Floor, View};
use crate::area::Area;
use crate::overlay::Overlay;
use crate::{PartitionError, Polygon};

/// The triangles of one task.
const RUN: usize = 1 << 10;

/// A search that looks at more triangles is put off. Among sites that are evenly spread, hardly any
/// does.
const NEARBY: usize = 256;

/// A long search from a triangle costs about as much as the looks of so many sites, on coasts and
/// among short walls.
const LOOKS_FOR_A_SEARCH: usize = 4;

/// What is kept of the triangles that have been shared.
#[derive(Default)]
struct Shared {
    /// Each triangle, with the views that own a part of it.
    views: Vec<(usize, Vec<View>)>,
    sides: Vec<Side>,
}

impl Shared {
    fn add(&mut self, cell: usize, pieces: Pieces<'_>) {
        self.sides.extend(pieces.sides());
        self.views.push((cell, pieces.into_views()));
    }
}

/// The parts of the cells in `area`, each after its site, or after a greater number if it has none.
pub(crate) fn share(
    area: &Area,
    sites: &[Point2],
    control: &Control,
) -> Result<Vec<(u32, Polygon)>, PartitionError> {
    let floor = Floor::new(area.triangulate(sites, &[], control)?, sites.len());
    let sharing = Sharing {
        floor: &floor,
        area,
        control,
    };
    let mut all = Shared::default();
    let cells: Vec<usize> = (0..floor.triangles.mesh.cells.len()).collect();
    let remote = sharing.search_from_cells(&cells, NEARBY, &mut all)?;
    if sites.len() < LOOKS_FOR_A_SEARCH * remote.len() {
        sharing.look_from_sites(sites.len(), &remote, &mut all)?;
    } else {
        sharing.search_from_cells(&remote, usize::MAX, &mut all)?;
    }
    all.views.sort_unstable_by_key(|&(cell, _)| cell);

    let borders = borders::of_sides(all.sides, &floor, area);
    let owner = |(&place, cell): (&Point2, u32)| {
        let views = all
            .views
            .get(cell as usize)
            .into_iter()
            .flat_map(|(_, views)| views);
        let seen = views
            .filter(|view| floor.shows(view, place))
            .map(|view| view.site);
        seen.min_by(|&a, &b| farther(sites[a as usize], sites[b as usize], place).into())
            .unwrap_or(RIM)
    };
    let owners = |places: &[Point2]| {
        let locator = floor.triangles.mesh.locator(&floor.triangles.points);
        let cells = places
            .iter()
            .map(|&place| locator.holders(place).next().map_or(RIM, |at| at.cell));
        places.iter().zip(cells).map(owner).collect()
    };
    Ok(Overlay::new(area, &borders, control)?.polygons(owners))
}

struct Sharing<'a> {
    floor: &'a Floor,
    area: &'a Area,
    control: &'a Control,
}

impl Sharing<'_> {
    /// Shares `cells` by a search from each. Returns those that would have to look at more than
    /// `most_cells`.
    fn search_from_cells(
        &self,
        cells: &[usize],
        most_cells: usize,
        all: &mut Shared,
    ) -> Result<Vec<usize>, BuildError> {
        let runs = work_share::map(cells.chunks(RUN), |run| {
            let mut shared = Shared::default();
            let mut put_off = Vec::new();
            let mut search = Search::new(self.floor, self.area);
            for (at, &cell) in run.iter().enumerate() {
                match search.share(cell, most_cells) {
                    Some(pieces) => shared.add(cell, pieces),
                    None => put_off.push(cell),
                }
                if at % 64 == 0 {
                    self.control.report(0, None)?;
                }
            }
            Ok::<_, BuildError>((shared, put_off))
        });
        let mut remote = Vec::new();
        for run in runs {
            let (mut shared, mut put_off) = run?;
            all.views.append(&mut shared.views);
            all.sides.append(&mut shared.sides);
            remote.append(&mut put_off);
        }
        Ok(remote)
    }

    /// Shares `cells` by finding all that each of so many sites can see.
    fn look_from_sites(
        &self,
        site_count: usize,
        cells: &[usize],
        all: &mut Shared,
    ) -> Result<(), BuildError> {
        let start = |&cell: &usize| (cell, Pieces::of_corners(self.floor, self.area, cell));
        let mut shares: FxHashMap<usize, Pieces<'_>> = cells.iter().map(start).collect();
        // In a scattered order, few sites take a piece only to lose it again.
        for site in scattered(site_count) {
            let could_win = |cell: usize| {
                shares
                    .get(&cell)
                    .is_some_and(|pieces| pieces.could_lose_to(site))
            };
            for (cell, view) in self.floor.all_views(site, could_win) {
                shares.get_mut(&cell).expect("it was wanted").add(view);
            }
            self.control.report(0, None)?;
        }
        for cell in cells {
            all.add(*cell, shares.remove(cell).expect("each is there once"));
        }
        Ok(())
    }
}

/// The numbers below `count`, by their reversed bits.
fn scattered(count: usize) -> Vec<u32> {
    let mut numbers: Vec<u32> = (0..count as u32).collect();
    numbers.sort_unstable_by_key(|number| number.reverse_bits());
    numbers
}

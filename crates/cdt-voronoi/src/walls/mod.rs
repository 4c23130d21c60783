//! The constrained Voronoi diagram, one triangle at a time.
//!
//! 1. The sites are triangulated with the area, which makes the [`scene`].
//! 2. From each triangle, a [`search`] finds the sites that may own some of it. [`sight`] tells
//!    exactly which part of the triangle each can see, and the triangle is shared among them as
//!    convex [`pieces`].
//! 3. Searches that grow long are deferred. If they are many, as where much of the area is far from
//!    all sites or hidden from them, each site looks for its triangles instead.
//! 4. The [`borders`] are where the pieces on the two sides of a line have different owners. They
//!    lie on bisectors, and on the edges of the shadows that walls cast.
//! 5. The borders are [overlaid](crate::overlay) with the area.

mod borders;
mod pieces;
mod scene;
mod search;
mod sight;

use geom_predicates::{Point2, farther};
use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control};

use self::borders::PieceSide;
use self::pieces::SharedTriangle;
use self::scene::Scene;
use self::search::SiteSearch;
use self::sight::VisibleSite;
use crate::area::Area;
use crate::overlay::{NO_SITE, Overlay};
use crate::{PartitionError, Polygon};

/// The triangles of one task.
const TASK_CELLS: usize = 1 << 10;

/// The searches after which the progress is reported.
const REPORT_SEARCHES: usize = 64;

/// A search that looks at more triangles is deferred. Among sites that are evenly spread, hardly
/// any does.
const NEARBY: usize = 256;

/// A long search from a triangle costs about as much as the looks of so many sites, on coasts and
/// among short walls.
const LOOKS_FOR_A_SEARCH: usize = 4;

/// The parts of the cells in `area`, each after its site, or after [`NO_SITE`].
pub(crate) fn share(
    area: &Area,
    sites: &[Point2],
    control: &Control,
) -> Result<Vec<(u32, Polygon)>, PartitionError> {
    let scene = Scene::new(area.triangulate(sites, &[], control)?, sites.len());
    let sharing = Sharing {
        scene: &scene,
        area,
        control,
    };

    let mut all = Shared::default();
    let cells: Vec<usize> = (0..scene.triangles.mesh.cells.len()).collect();
    let deferred = sharing.search_from_cells(&cells, NEARBY, &mut all)?;
    if sites.len() < LOOKS_FOR_A_SEARCH * deferred.len() {
        sharing.look_from_sites(sites.len(), &deferred, &mut all)?;
    } else {
        sharing.search_from_cells(&deferred, usize::MAX, &mut all)?;
    }
    // Each triangle is there once, so its entry is then at its number.
    all.visible_sites.sort_unstable_by_key(|&(cell, _)| cell);

    let borders = borders::of_sides(all.sides, &scene, area);
    let owners = |places: &[Point2]| {
        let locator = scene.triangles.mesh.locator(&scene.triangles.points);
        let owner = |&place: &Point2| match locator.holders(place).next() {
            Some(at) => {
                let (_, visible) = &all.visible_sites[at.cell as usize];
                nearest_in_sight(&scene, sites, visible, place)
            }
            None => NO_SITE,
        };
        places.iter().map(owner).collect()
    };
    Ok(Overlay::new(area, &borders, control)?.polygons(owners))
}

/// The nearest of the `visible` sites of a triangle that sees `place`, or [`NO_SITE`].
fn nearest_in_sight(
    scene: &Scene,
    sites: &[Point2],
    visible: &[VisibleSite],
    place: Point2,
) -> u32 {
    let in_sight = visible
        .iter()
        .filter(|candidate| candidate.sees(scene, place));
    let by_distance =
        |&a: &u32, &b: &u32| farther(sites[a as usize], sites[b as usize], place).into();
    in_sight
        .map(|candidate| candidate.site)
        .min_by(by_distance)
        .unwrap_or(NO_SITE)
}

/// What is kept of the triangles that have been shared.
#[derive(Default)]
struct Shared {
    /// Each triangle, with the sites that may own a part of it.
    visible_sites: Vec<(usize, Vec<VisibleSite>)>,
    sides: Vec<PieceSide>,
}

impl Shared {
    fn add(&mut self, cell: usize, pieces: SharedTriangle<'_>) {
        pieces.list_sides(&mut self.sides);
        self.visible_sites.push((cell, pieces.into_visible_sites()));
    }
}

/// What the two ways of sharing triangles need.
struct Sharing<'a> {
    scene: &'a Scene,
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
        let runs = work_share::map(cells.chunks(TASK_CELLS), |run| {
            let mut shared = Shared::default();
            let mut deferred = Vec::new();
            let mut search = SiteSearch::new(self.scene, self.area);
            for (at, &cell) in run.iter().enumerate() {
                match search.share(cell, most_cells) {
                    Some(pieces) => shared.add(cell, pieces),
                    None => deferred.push(cell),
                }
                if at % REPORT_SEARCHES == 0 {
                    self.control.report(0, None)?;
                }
            }
            Ok::<_, BuildError>((shared, deferred))
        });

        let mut deferred = Vec::new();
        for run in runs {
            let (mut shared, mut deferred_in_run) = run?;
            all.visible_sites.append(&mut shared.visible_sites);
            all.sides.append(&mut shared.sides);
            deferred.append(&mut deferred_in_run);
        }
        Ok(deferred)
    }

    /// Shares `cells` by finding all that each of so many sites can see.
    fn look_from_sites(
        &self,
        site_count: usize,
        cells: &[usize],
        all: &mut Shared,
    ) -> Result<(), BuildError> {
        let start = |&cell: &usize| {
            (
                cell,
                SharedTriangle::of_corners(self.scene, self.area, cell),
            )
        };
        let mut shares: FxHashMap<usize, SharedTriangle<'_>> = cells.iter().map(start).collect();
        // In a scattered order, few sites take a piece only to lose it again.
        for site in scattered(site_count) {
            let could_win = |cell: usize| {
                shares
                    .get(&cell)
                    .is_some_and(|pieces| pieces.could_lose_to(site))
            };
            for (cell, visible) in sight::of_all_cells(self.scene, site, could_win) {
                shares.get_mut(&cell).expect("it was wanted").add(visible);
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

//! The plain Voronoi diagram, cut to an area.

use dt2d::voronoi::{Rect, Voronoi};
use geom_predicates::Point2;
use geom_predicates::vector::sides;
use simplex_mesh::Control;

use crate::area::Area;
use crate::overlay::{NO_SITE, Overlay};
use crate::{PartitionError, Polygon};

/// The parts of the Voronoi cells in `area`, each after its site, or after [`NO_SITE`] if there are
/// no sites.
pub(crate) fn share(
    area: &Area,
    sites: &[Point2],
    control: &Control,
) -> Result<Vec<(u32, Polygon)>, PartitionError> {
    let diagram = Voronoi::with_control(sites, control)?;
    let polygons = diagram.polygons(Rect::around(area.bounds));

    // Neighbours have the same corners, so each border is listed twice, in opposite directions.
    let borders: Vec<_> = polygons
        .iter()
        .flat_map(sides)
        .filter(|[from, to]| from < to)
        .collect();

    let nearest = |place: Point2| match diagram.nearest(place) {
        Ok(Some(site)) => site,
        _ => NO_SITE,
    };
    let owners = |places: &[Point2]| work_share::tabulate(places.len(), |at| nearest(places[at]));
    Ok(Overlay::new(area, &borders, control)?.polygons(owners))
}

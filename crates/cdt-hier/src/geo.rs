//! Conversions from and to the types of `geo-types`.

use geo_types::{Coord, MultiPolygon, Polygon, Triangle};

use crate::{Region, RegionMesh};

impl From<&Polygon> for Region {
    /// The shell and then the holes. The points that close them are left out.
    fn from(polygon: &Polygon) -> Self {
        with_rings(Self::new(), polygon)
    }
}

impl From<&MultiPolygon> for Region {
    /// One region with the rings of all the parts.
    fn from(polygons: &MultiPolygon) -> Self {
        polygons.iter().fold(Self::new(), with_rings)
    }
}

/// `region` with the shell and the holes of `polygon` added.
fn with_rings(mut region: Region, polygon: &Polygon) -> Region {
    for ring in std::iter::once(polygon.exterior()).chain(polygon.interiors()) {
        let mut points: Vec<[f64; 2]> = ring.coords().map(|&coord| coord.into()).collect();
        // The last point repeats the first.
        points.pop();
        region = region.ring(&points);
    }
    region
}

impl<const D: usize> RegionMesh<D> {
    /// The triangles, in x and y, counterclockwise.
    ///
    /// ```
    /// let lot = geo_types::Rect::new((0.0, 0.0), (2.0, 1.0)).to_polygon();
    /// let mesh = cdt_hier::triangulate(&(&lot).into())?;
    /// assert_eq!((mesh.points.len(), mesh.geo_triangles().count()), (4, 2));
    /// # Ok::<(), cdt_hier::RegionError>(())
    /// ```
    pub fn geo_triangles(&self) -> impl Iterator<Item = Triangle> {
        let corner = |corner: u32| Coord {
            x: self.points[corner as usize][0],
            y: self.points[corner as usize][1],
        };
        self.cells.iter().map(move |cell| cell.map(corner).into())
    }
}

impl<const D: usize> From<&RegionMesh<D>> for MultiPolygon {
    /// One polygon a triangle.
    fn from(mesh: &RegionMesh<D>) -> Self {
        mesh.geo_triangles().map(Triangle::to_polygon).collect()
    }
}

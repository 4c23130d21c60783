//! The triangles of the area and the sites, and the ways between them that no wall blocks.

use cdt_hier::RIM;
use site_order::counting_sort;

use crate::area::Triangulated;
use crate::overlay::NO_SITE;

/// The triangles of the area and the sites.
pub(super) struct Scene {
    pub(super) triangles: Triangulated,
    /// For each triangle, the one opposite each corner, or [`RIM`] beyond a wall.
    pub(super) open_neighbours: Vec<[u32; 3]>,
    /// The first site at each point, or [`NO_SITE`].
    sites: Vec<u32>,
    /// The corners of triangles that are at each site, one site after another. Each is 3 times its
    /// triangle, plus its place in that.
    stars: Vec<usize>,
    /// Where the corners of each site end in `stars`.
    star_ends: Vec<u32>,
}

/// The side of a triangle that is opposite one of its corners.
#[derive(Clone, Copy)]
pub(super) struct SideOfCell {
    pub(super) cell: usize,
    pub(super) corner: usize,
}

impl SideOfCell {
    /// The other two sides of the triangle. For one who enters by this side, the first is on the
    /// right.
    #[inline]
    pub(super) fn other_sides(self) -> [Self; 2] {
        [1, 2].map(|step| Self {
            corner: (self.corner + step) % 3,
            ..self
        })
    }
}

impl Scene {
    /// The first `count` points are the sites.
    pub(super) fn new(triangles: Triangulated, count: usize) -> Self {
        let mesh = &triangles.mesh;
        let mut sites: Vec<u32> = (0..count as u32).collect();
        sites.resize(triangles.points.len() + mesh.added.len(), NO_SITE);
        // A point of a ring stands for the sites that repeat it.
        for duplicate in &mesh.duplicates {
            if (duplicate.index as usize) < count {
                let site = &mut sites[duplicate.first as usize];
                *site = (*site).min(duplicate.index);
            }
        }

        let corners = mesh
            .cells
            .as_flattened()
            .iter()
            .map(|&corner| sites[corner as usize])
            .enumerate();
        let at_sites = corners.filter(|&(_, site)| site != NO_SITE);
        let mut stars = vec![0; at_sites.clone().count()];
        let mut star_ends = vec![0; count];
        let by_site = |&(_, site): &(usize, u32)| site as usize;
        counting_sort(at_sites, by_site, &mut star_ends, |at, (slot, _)| {
            stars[at] = slot
        });

        Self {
            open_neighbours: triangles.open_neighbours(),
            triangles,
            sites,
            stars,
            star_ends,
        }
    }

    /// The first site at `point`, if there is one.
    #[inline]
    pub(super) fn site_at(&self, point: u32) -> Option<u32> {
        let site = self.sites[point as usize];
        (site != NO_SITE).then_some(site)
    }

    /// The side opposite `site` in each of its triangles.
    pub(super) fn sides_around(&self, site: u32) -> impl Iterator<Item = SideOfCell> {
        let site = site as usize;
        let start = if site == 0 {
            0
        } else {
            self.star_ends[site - 1]
        };
        let slots = &self.stars[start as usize..self.star_ends[site] as usize];
        slots.iter().map(|slot| SideOfCell {
            cell: slot / 3,
            corner: slot % 3,
        })
    }

    /// The same side in the triangle beyond, unless it is a wall.
    #[inline]
    pub(super) fn cross(&self, side: SideOfCell) -> Option<SideOfCell> {
        let beyond = self.open_neighbours[side.cell][side.corner];
        if beyond == RIM {
            return None;
        }
        let cell = beyond as usize;
        let corner = self.open_neighbours[cell]
            .iter()
            .position(|&back| back as usize == side.cell)?;
        Some(SideOfCell { cell, corner })
    }

    /// The ends of `side`: the right and the left one, as they are seen from within its triangle.
    #[inline]
    pub(super) fn ends(&self, side: SideOfCell) -> [u32; 2] {
        self.triangles.side(side.cell, side.corner)
    }

    /// The point opposite `side`.
    #[inline]
    pub(super) fn apex(&self, side: SideOfCell) -> u32 {
        self.triangles.mesh.cells[side.cell][side.corner]
    }
}

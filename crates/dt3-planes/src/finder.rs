//! The two ways to find the cells that bring a new site.

use geom_predicates::Point3;
use plane_sets::PlaneSet;
use site_order::Sites;

use crate::entries::Entries;
use crate::sections::Sections;

/// Where the cells come from that bring a new site.
pub(crate) enum Finder<'a> {
    /// The shelling is not prepared yet.
    Undecided,
    /// They were all found beforehand.
    Entries(Entries),
    /// They are found as the paper finds every cell.
    Lemma2(Lemma2<'a>),
}

/// The paper's Lemma 2, which is asked for the cell beyond each new facet.
pub(crate) struct Lemma2<'a> {
    sections: Sections<'a>,
    /// For each plane, the answer of its last query, from which the next one starts.
    hints: Vec<Option<u32>>,
    /// The site for each input index.
    site_of: Vec<u32>,
}

impl<'a> Lemma2<'a> {
    pub(crate) fn new(points: &'a [Point3], planes: &PlaneSet, sites: &Sites) -> Self {
        let mut site_of = vec![0; points.len()];
        for (site, &index) in (0..).zip(&sites.order) {
            site_of[index as usize] = site;
        }
        Self {
            sections: Sections::of_sites(points, planes, sites),
            hints: vec![None; planes.len()],
            site_of,
        }
    }

    /// The site that makes a cell with the Delaunay `facet`, unless that is on the hull, and the
    /// tests made.
    #[inline(always)]
    pub(crate) fn beyond(&mut self, facet: [Point3; 3]) -> (Option<u32>, u64) {
        let (apex, tests) = self.sections.ahead(facet, &mut self.hints);
        (apex.map(|index| self.site_of[index as usize]), tests)
    }
}

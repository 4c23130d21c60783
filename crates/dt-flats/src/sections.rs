//! The cell beyond a facet, from one query in each [section](crate::section).
//!
//! This is Lemma 2 of Boissonnat, Cérézo, Devillers and Teillaud (1991), in any dimension.

use geom_predicates::Span;
use simplex_mesh::BuildError;

use crate::FlatSet;
use crate::apex::ApexSearch;
use crate::forms::Sphere;
use crate::section::Section;

/// Distinct points, numbered flat by flat, and prepared for queries.
pub(crate) struct Sections<const D: usize> {
    pub(crate) points: Vec<[f64; D]>,
    /// The input index of each site.
    pub(crate) indices: Vec<u32>,
    /// For each site, the position of its section in `flats`.
    flat_of: Vec<u32>,
    flats: Vec<Section<D>>,
    /// The tests made so far.
    pub(crate) work: u64,
}

impl<const D: usize> Sections<D> {
    /// Takes the `input` at the distinct `indices`. A point on several flats stays with that of its
    /// first occurrence.
    pub(crate) fn new(
        input: &[[f64; D]],
        mut indices: Vec<u32>,
        set: &FlatSet,
    ) -> Result<Self, BuildError> {
        let mismatch = BuildError::NotOn("the flats given");
        if set.flat_of.len() != input.len() {
            return Err(mismatch);
        }
        let given_flat = |index: u32| set.flat_of[index as usize] as usize;
        indices.sort_by_key(|&index| given_flat(index));
        let points: Vec<_> = indices.iter().map(|&i| input[i as usize]).collect();

        let mut flats = Vec::new();
        let mut flat_of = Vec::new();
        for group in indices.chunk_by(|&a, &b| given_flat(a) == given_flat(b)) {
            let start = flat_of.len();
            let end = start + group.len();

            // The set may have been made for other points, so its flats are checked again.
            let span: Span<D> = points[start..end].iter().copied().collect();
            let dimension = span.dimension();
            if dimension >= D || dimension > set.dimensions()[given_flat(group[0])] {
                return Err(mismatch);
            }

            flat_of.resize(end, flats.len() as u32);
            flats.push(Section::new(&points, start as u32..end as u32, dimension));
        }
        Ok(Self {
            points,
            indices,
            flat_of,
            flats,
            work: 0,
        })
    }

    /// The first site that the spheres through a Delaunay `facet` meet ahead of it. `member` is one
    /// of those spheres.
    ///
    /// The flats that hold a corner of the facet are asked first. Another is not asked at all if
    /// the best sphere so far misses its box.
    pub(crate) fn ahead<const N: usize>(
        &mut self,
        facet: [u32; D],
        member: &Sphere<D, N>,
    ) -> Option<u32> {
        let corners = facet.map(|site| self.points[site as usize]);
        let mut search = ApexSearch::new(&self.points, corners, member);

        let corner_flats = facet.map(|site| self.flat_of[site as usize]);
        for (i, &flat) in corner_flats.iter().enumerate() {
            let was_asked = corner_flats[..i].contains(&flat);
            if !was_asked {
                let on_flat = (i..D).filter(|&k| corner_flats[k] == flat);
                self.flats[flat as usize].ask_around(on_flat.map(|k| facet[k]), &mut search);
            }
        }

        for (flat, section) in (0..).zip(&mut self.flats) {
            if !corner_flats.contains(&flat) && !search.bound().misses(&section.bounds) {
                section.ask(&mut search);
            }
        }

        self.work += search.ray.tests() + search.box_tests + self.flats.len() as u64;
        search.best
    }
}

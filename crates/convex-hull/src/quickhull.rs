//! Quickhull (Barber, Dobkin and Huhdanpaa 1996), in any space that can say which side of a facet a
//! point is on.
//!
//! The hull starts as a simplex. A point *sees* a facet if it is strictly beyond it, and each point
//! outside the hull so far is in the *outside set* of one facet that it sees. While some outside
//! set is not empty:
//!
//! 1. Take its highest point, the *apex*.
//! 2. Find all facets that the apex sees, by a search from that facet. The ridges between them and
//!    the other facets are the *horizon*.
//! 3. Join the apex to each ridge of the horizon, and remove the facets that it sees.
//! 4. Share their outside sets among the new facets. A point that sees none is inside the hull.

use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control, RIM};

use crate::facet::{Facet, Indices, compact};

/// The geometry of a hull.
pub(crate) trait Space {
    /// What speeds up the tests against one facet.
    type Plane;

    /// The plane of the facet with these `corners`.
    fn plane(&self, corners: &[u32]) -> Self::Plane;

    /// The height of `point` over the facet, if it is strictly beyond the facet.
    ///
    /// Whether it is beyond is decided exactly. The height only orders the points, and may be
    /// rough. Swapping the first two corners turns the facet over.
    fn height(&self, plane: &Self::Plane, corners: &[u32], point: u32) -> Option<f64>;
}

/// The facets of the hull of `points`, among which are the corners of `simplex`.
pub(crate) fn facets(
    space: &impl Space,
    simplex: &[u32],
    points: &[u32],
    control: &Control,
) -> Result<Vec<Facet>, BuildError> {
    let mut builder = Builder {
        space,
        facets: Vec::new(),
        vacant: Vec::new(),
        pending: Vec::new(),
        unmatched: FxHashMap::default(),
    };
    let mut first_facets = Vec::new();
    for opposite in 0..simplex.len() {
        first_facets.push(builder.add_simplex_facet(simplex, opposite));
    }
    let others = points
        .iter()
        .copied()
        .filter(|point| !simplex.contains(point));
    builder.assign_to_outside_sets(others, &first_facets);

    while let Some(facet) = builder.pending.pop() {
        // Since it was listed, the facet may have been removed, and its number given to another.
        if let Some(live) = &builder.facets[facet as usize]
            && !live.outside.is_empty()
        {
            builder.add_highest(facet);
            let facet_count = builder.facets.len() - builder.vacant.len();
            control.report(facet_count as u64, None)?;
        }
    }

    let facets = builder
        .facets
        .into_iter()
        .map(|entry| entry.map(|live| live.facet));
    Ok(compact(facets.collect()))
}

/// A facet of a growing hull.
struct LiveFacet<Plane> {
    facet: Facet,
    plane: Plane,
    /// Its outside set.
    outside: Vec<u32>,
    /// The highest point of the outside set, unless that is empty.
    highest: u32,
    greatest_height: f64,
    /// The last apex that was tested against it, so that no apex is tested twice.
    tested_apex: Option<u32>,
    /// Whether that apex sees it.
    is_visible: bool,
}

/// A ridge, named by a facet and the position of the facet's corner that is not on it.
#[derive(Clone, Copy)]
struct FacetRidge {
    facet: u32,
    opposite: usize,
}

struct Builder<'a, S: Space> {
    space: &'a S,
    /// The facets by their numbers. A removed facet leaves `None`.
    facets: Vec<Option<LiveFacet<S::Plane>>>,
    /// The numbers of removed facets, to be used again.
    vacant: Vec<u32>,
    /// Facets whose outside sets may have points.
    pending: Vec<u32>,
    /// The ridges of new facets that have no neighbour yet. All have the apex for a corner, so the
    /// key is their other corners, sorted.
    unmatched: FxHashMap<Indices, FacetRidge>,
}

impl<S: Space> Builder<'_, S> {
    /// Makes the facet of the first `simplex` that is `opposite` a corner. The facets are made in
    /// order, so the number of each is the position of that corner.
    fn add_simplex_facet(&mut self, simplex: &[u32], opposite: usize) -> u32 {
        let neighbours: Indices = (0..simplex.len() as u32)
            .filter(|&i| i as usize != opposite)
            .collect();
        let corners = neighbours.iter().map(|&i| simplex[i as usize]).collect();
        let mut facet = Facet {
            corners,
            neighbours,
        };

        // The facet must face away from the rest of the simplex.
        let plane = self.space.plane(&facet.corners);
        let faces_inward = self
            .space
            .height(&plane, &facet.corners, simplex[opposite])
            .is_some();
        if faces_inward {
            facet.turn_over();
        }
        self.store(facet)
    }

    /// Adds the highest point of the outside set of the facet `start` to the hull.
    fn add_highest(&mut self, start: u32) {
        let first = self.live(start);
        let apex = first.highest;
        first.tested_apex = Some(apex);
        first.is_visible = true;

        // A breadth-first search of the visible facets, which makes a new facet at each ridge of
        // the horizon as it meets that ridge.
        let mut visible = vec![start];
        let mut new_facets = Vec::new();
        let mut next = 0;
        while let Some(&facet) = visible.get(next) {
            next += 1;
            let neighbours = self.live(facet).facet.neighbours.clone();
            for (opposite, neighbour) in neighbours.into_iter().enumerate() {
                let space = self.space;
                let beyond = self.live(neighbour);
                if beyond.tested_apex != Some(apex) {
                    beyond.tested_apex = Some(apex);
                    beyond.is_visible = space
                        .height(&beyond.plane, &beyond.facet.corners, apex)
                        .is_some();
                    if beyond.is_visible {
                        visible.push(neighbour);
                    }
                }
                if !beyond.is_visible {
                    new_facets.push(self.join(apex, FacetRidge { facet, opposite }));
                }
            }
        }

        for facet in visible {
            let removed = self.facets[facet as usize]
                .take()
                .expect("a facet is listed once");
            self.vacant.push(facet);
            let orphans = removed.outside.into_iter().filter(|&point| point != apex);
            self.assign_to_outside_sets(orphans, &new_facets);
        }
    }

    /// Makes the facet from `apex` to a ridge of the `horizon`, given by its visible facet.
    fn join(&mut self, apex: u32, horizon: FacetRidge) -> u32 {
        // With the apex in the place of the lost corner, it faces outward as the old one did.
        let apex_position = horizon.opposite;
        let mut facet = self.live(horizon.facet).facet.clone();
        facet.corners[apex_position] = apex;
        let corners = facet.corners.clone();
        let hidden = facet.neighbours[apex_position];
        let new = self.store(facet);

        // The facet beyond the horizon gets the new facet in the place of the visible one.
        let mut neighbours = self.live(hidden).facet.neighbours.iter_mut();
        let back = neighbours.find(|neighbour| **neighbour == horizon.facet);
        *back.expect("neighbours name each other") = new;

        // Each other ridge is shared with another new facet. The later of the two links them.
        for opposite in (0..corners.len()).filter(|&i| i != apex_position) {
            let mut key: Indices = (0..corners.len())
                .filter(|&i| i != opposite && i != apex_position)
                .map(|i| corners[i])
                .collect();
            key.sort_unstable();
            if let Some(other) = self.unmatched.remove(&key) {
                self.live(other.facet).facet.neighbours[other.opposite] = new;
                self.live(new).facet.neighbours[opposite] = other.facet;
            } else {
                self.unmatched.insert(
                    key,
                    FacetRidge {
                        facet: new,
                        opposite,
                    },
                );
            }
        }
        new
    }

    /// Puts each of `points` into the outside set of the first of `facets` that it sees. A point
    /// that sees none is inside the hull, and is dropped.
    fn assign_to_outside_sets(&mut self, points: impl Iterator<Item = u32>, facets: &[u32]) {
        let space = self.space;
        for point in points {
            for &facet in facets {
                let live = self.live(facet);
                let Some(height) = space.height(&live.plane, &live.facet.corners, point) else {
                    continue;
                };
                let is_first = live.outside.is_empty();
                if is_first || height > live.greatest_height {
                    live.highest = point;
                    live.greatest_height = height;
                }
                live.outside.push(point);
                if is_first {
                    self.pending.push(facet);
                }
                break;
            }
        }
    }

    /// Gives `facet` a number, and an empty outside set.
    fn store(&mut self, facet: Facet) -> u32 {
        let live = Some(LiveFacet {
            plane: self.space.plane(&facet.corners),
            facet,
            outside: Vec::new(),
            highest: RIM,
            greatest_height: 0.0,
            tested_apex: None,
            is_visible: false,
        });
        if let Some(number) = self.vacant.pop() {
            self.facets[number as usize] = live;
            number
        } else {
            self.facets.push(live);
            self.facets.len() as u32 - 1
        }
    }

    #[inline]
    fn live(&mut self, facet: u32) -> &mut LiveFacet<S::Plane> {
        self.facets[facet as usize]
            .as_mut()
            .expect("only facets of the hull are named")
    }
}

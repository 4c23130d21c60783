//! Quickhull (Barber, Dobkin and Huhdanpaa 1996), in any space that can say which side of a facet a
//! point is on.
//!
//! Each point that is outside the hull so far waits at one facet that it sees. The highest point at
//! a facet is added: all facets that it sees go, their horizon is joined to it, and the points that
//! waited at them are dealt to the new ones.

use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control, RIM};
use smallvec::SmallVec;

/// The corners of a facet, or its neighbours opposite those.
pub(crate) type Row = SmallVec<[u32; 4]>;

/// The geometry of a hull.
pub(crate) trait Space {
    /// What speeds up the tests against one facet.
    type Plane;

    fn plane(&self, corners: &[u32]) -> Self::Plane;

    /// If `point` is strictly beyond the facet, which is decided exactly: how soon it should be
    /// added. Swapping the first two corners turns the facet over.
    fn height(&self, plane: &Self::Plane, corners: &[u32], point: u32) -> Option<f64>;
}

/// A facet of a finished hull.
pub(crate) struct Facet {
    pub(crate) corners: Row,
    pub(crate) neighbours: Row,
}

/// A facet of a growing hull.
struct Open<Plane> {
    facet: Facet,
    plane: Plane,
    /// The points that wait here.
    outside: Vec<u32>,
    /// The highest of them, after its height.
    highest: (f64, u32),
    /// The last point that was tested against it, and whether that saw it.
    tested: Option<(u32, bool)>,
}

struct Builder<'a, S: Space> {
    space: &'a S,
    /// With `None` in the places that are `vacant`.
    facets: Vec<Option<Open<S::Plane>>>,
    vacant: Vec<u32>,
    /// Facets at which points may be waiting.
    pending: Vec<u32>,
    /// The ridges of new facets that have no neighbour yet, by their sorted corners: the facet, and
    /// the corner opposite.
    unmatched: FxHashMap<Row, (u32, usize)>,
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
    let first: Vec<u32> = (0..simplex.len())
        .map(|opposite| builder.start(simplex, opposite))
        .collect();
    builder.deal(
        points
            .iter()
            .copied()
            .filter(|point| !simplex.contains(point)),
        &first,
    );

    while let Some(facet) = builder.pending.pop() {
        if builder.facets[facet as usize]
            .as_ref()
            .is_some_and(|open| !open.outside.is_empty())
        {
            builder.add_highest(facet);
            control.report((builder.facets.len() - builder.vacant.len()) as u64, None)?;
        }
    }
    let all = builder
        .facets
        .into_iter()
        .map(|open| open.map(|open| open.facet));
    Ok(compact(all.collect()))
}

/// The `facets` that are there, numbered anew. A neighbour that is not becomes [`RIM`].
pub(crate) fn compact(facets: Vec<Option<Facet>>) -> Vec<Facet> {
    let mut numbers = vec![RIM; facets.len()];
    let mut kept = Vec::new();
    for (number, facet) in numbers.iter_mut().zip(facets) {
        if let Some(facet) = facet {
            *number = kept.len() as u32;
            kept.push(facet);
        }
    }
    for neighbour in kept.iter_mut().flat_map(|facet| &mut facet.neighbours) {
        *neighbour = numbers[*neighbour as usize];
    }
    kept
}

impl Facet {
    pub(crate) fn turn_over(&mut self) {
        self.corners.swap(0, 1);
        self.neighbours.swap(0, 1);
    }
}

impl<S: Space> Builder<'_, S> {
    /// Makes the facet of the first `simplex` that is `opposite` a corner. It gets that corner's
    /// number.
    fn start(&mut self, simplex: &[u32], opposite: usize) -> u32 {
        let neighbours: Row = (0..simplex.len() as u32)
            .filter(|&i| i as usize != opposite)
            .collect();
        let mut facet = Facet {
            corners: neighbours.iter().map(|&i| simplex[i as usize]).collect(),
            neighbours,
        };
        if self
            .space
            .height(
                &self.space.plane(&facet.corners),
                &facet.corners,
                simplex[opposite],
            )
            .is_some()
        {
            facet.turn_over();
        }
        self.store(facet)
    }

    fn add_highest(&mut self, start: u32) {
        let apex = self.open(start).highest.1;
        self.open(start).tested = Some((apex, true));
        let mut visible = vec![start];
        let mut made = Vec::new();
        let mut next = 0;
        while let Some(&old) = visible.get(next) {
            next += 1;
            for (slot, far) in self
                .open(old)
                .facet
                .neighbours
                .clone()
                .into_iter()
                .enumerate()
            {
                let space = self.space;
                let beyond = self.open(far);
                if beyond.tested.is_none_or(|(point, _)| point != apex) {
                    let is_visible = space
                        .height(&beyond.plane, &beyond.facet.corners, apex)
                        .is_some();
                    beyond.tested = Some((apex, is_visible));
                    visible.extend(is_visible.then_some(far));
                }
                if beyond.tested == Some((apex, false)) {
                    made.push(self.join(apex, old, slot));
                }
            }
        }
        for old in visible {
            let gone = self.facets[old as usize]
                .take()
                .expect("a facet is listed once");
            self.vacant.push(old);
            self.deal(
                gone.outside.into_iter().filter(|&point| point != apex),
                &made,
            );
        }
    }

    /// Makes the facet from `apex` to the ridge of the horizon that is opposite `slot` in the
    /// visible facet `old`.
    fn join(&mut self, apex: u32, old: u32, slot: usize) -> u32 {
        // With the apex in the place of the lost corner, it faces outward as the old one did.
        let Facet {
            corners,
            neighbours,
        } = &self.open(old).facet;
        let mut facet = Facet {
            corners: corners.clone(),
            neighbours: neighbours.clone(),
        };
        facet.corners[slot] = apex;
        let corners = facet.corners.clone();
        let far = facet.neighbours[slot];
        let new = self.store(facet);
        let back = self
            .open(far)
            .facet
            .neighbours
            .iter_mut()
            .find(|neighbour| **neighbour == old);
        *back.expect("neighbours name each other") = new;

        for opposite in (0..corners.len()).filter(|&i| i != slot) {
            let mut ridge: Row = (0..corners.len())
                .filter(|&i| i != opposite && i != slot)
                .map(|i| corners[i])
                .collect();
            ridge.sort_unstable();
            if let Some((other, other_slot)) = self.unmatched.remove(&ridge) {
                self.open(other).facet.neighbours[other_slot] = new;
                self.open(new).facet.neighbours[opposite] = other;
            } else {
                self.unmatched.insert(ridge, (new, opposite));
            }
        }
        new
    }

    /// Has each of `points` wait at the first of `facets` that it sees. One that sees none is
    /// inside the hull.
    fn deal(&mut self, points: impl Iterator<Item = u32>, facets: &[u32]) {
        let space = self.space;
        for point in points {
            for &facet in facets {
                let open = self.open(facet);
                let Some(height) = space.height(&open.plane, &open.facet.corners, point) else {
                    continue;
                };
                let is_first = open.outside.is_empty();
                if is_first || height > open.highest.0 {
                    open.highest = (height, point);
                }
                open.outside.push(point);
                self.pending.extend(is_first.then_some(facet));
                break;
            }
        }
    }

    fn store(&mut self, facet: Facet) -> u32 {
        let plane = self.space.plane(&facet.corners);
        let number = self.vacant.pop().unwrap_or_else(|| {
            self.facets.push(None);
            self.facets.len() as u32 - 1
        });
        self.facets[number as usize] = Some(Open {
            facet,
            plane,
            outside: Vec::new(),
            highest: (0.0, RIM),
            tested: None,
        });
        number
    }

    #[inline]
    fn open(&mut self, facet: u32) -> &mut Open<S::Plane> {
        self.facets[facet as usize]
            .as_mut()
            .expect("only facets of the hull are named")
    }
}

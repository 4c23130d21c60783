//! Divide and conquer by maximal disks (after Aichholzer and others 2009).
//!
//! A maximal disk cuts a polygon into parts whose axes meet at its centre, and are independent of
//! each other (Choi, Choi and Moon 1997). Those parts are the [faces](crate::face). They are cut
//! until each has two stretches, between which the axis is one [arc].
//!
//! 1. A disk on top of each hole joins it to a cycle that reaches higher. That leaves one face, and
//!    gives each hole its loop.
//! 2. A disk goes at each place where one element goes on into the next without a convex corner.
//! 3. A face that still has many stretches is cut at the middles of some.
//! 3. A face that still has many stretches is cut by disks at the middles of some of them.
//!
//! A round of disks shares one k-d tree. That takes about O(n log n) time in all.

use std::ops::Range;

use geom_predicates::vector::square_distance;
use simplex_mesh::BuildError;

use crate::arc;
use crate::boundary::Boundary;
use crate::element::{Contact, Element};
use crate::face::{self, Stretch, Touch};
use crate::graph::AxisGraph;
use crate::search::ContactSearch;

/// A face of at most so many stretches is small. Following an arc to its fork tests each of them
/// about fifty times.
const SMALL: usize = 6;

/// A round ends after so many steps of the search for each stretch. On a circle, every disk is near
/// to all stretches, and a few disks are enough.
const ROUND_STEPS: usize = 256;

/// After so many rounds at the middles, a stretch is as short as a rounding, and forks are followed
/// instead.
const MOST_ROUNDS: u32 = 64;

/// The stretches and new edges after which the progress is reported.
const REPORT_WORK: usize = 1 << 10;

/// The faces that a cut leaves, each as its stretches.
type Parts = Vec<Vec<Stretch>>;

/// A face that is still to be divided.
struct Face {
    stretches: Vec<Stretch>,
    /// How often it and its ancestors were cut at the middles.
    rounds: u32,
}

/// Adds the axis of `boundary` to `graph`, and tells `report` of new edges.
pub(crate) fn divide(
    boundary: Boundary,
    tolerance: f64,
    graph: &mut AxisGraph,
    report: &dyn Fn(usize) -> Result<(), BuildError>,
) -> Result<(), BuildError> {
    let mut reported = graph.edges.len();
    let mut division = Division {
        elements: &boundary.elements,
        graph,
    };
    let first_parts = division.join_holes(&boundary.cycles);
    let mut faces: Vec<_> = first_parts
        .into_iter()
        .map(|stretches| Face {
            stretches,
            rounds: 0,
        })
        .collect();

    let mut work = 0;
    while let Some(Face {
        stretches,
        mut rounds,
    }) = faces.pop()
    {
        let open_ends = open_ends(&stretches);
        let parts = if !open_ends.is_empty() {
            division.cut_at_open_ends(&stretches, &open_ends)
        } else if stretches.len() <= 2 {
            work += division.finish_face(&stretches, tolerance)?;
            Vec::new()
        } else if stretches.len() > SMALL && rounds < MOST_ROUNDS {
            rounds += 1;
            division.cut_at_middles(&stretches)
        } else {
            division.cut_at_fork(&stretches)
        };
        faces.extend(
            parts
                .into_iter()
                .map(|stretches| Face { stretches, rounds }),
        );

        work += stretches.len();
        if work > REPORT_WORK || faces.is_empty() {
            work = 0;
            let edges = division.graph.edges.len();
            report(edges - reported)?;
            reported = edges;
        }
    }
    Ok(())
}

/// A probe of a face.
#[derive(Clone, Copy)]
struct ProbePlace {
    /// The position of the stretch.
    stretch: usize,
    parameter: f64,
}

impl ProbePlace {
    fn touched_by(self, node: u32) -> Touch {
        Touch {
            stretch: self.stretch,
            parameter: self.parameter,
            node,
        }
    }
}

/// The end of each stretch that has no gate.
fn open_ends(stretches: &[Stretch]) -> Vec<ProbePlace> {
    let mut ends = Vec::new();
    for (at, stretch) in stretches.iter().enumerate() {
        if stretch.gate.is_none() {
            ends.push(ProbePlace {
                stretch: at,
                parameter: stretch.range[1],
            });
        }
    }
    ends
}

struct Division<'a> {
    elements: &'a [Element],
    graph: &'a mut AxisGraph,
}

impl Division<'_> {
    fn element(&self, stretch: &Stretch) -> &Element {
        &self.elements[stretch.element as usize]
    }

    /// Step 1: joins all `cycles` into one face, by a disk on top of each hole.
    fn join_holes(&mut self, cycles: &[Vec<Stretch>]) -> Parts {
        let stretches = cycles.concat();
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for cycle in cycles {
            let start = ranges.last().map_or(0, |last| last.end);
            ranges.push(start..start + cycle.len());
        }

        // A hole is joined from its highest vertex, by the corner there if that is not straight.
        // The outer cycle is the highest.
        let height = |at: &usize| {
            let element = self.element(&stretches[*at]);
            (element.start()[1], element.start()[0], element.is_corner())
        };
        let order = |a: &usize, b: &usize| {
            height(a)
                .partial_cmp(&height(b))
                .expect("the points are finite")
        };
        let tops: Vec<usize> = ranges
            .iter()
            .filter_map(|range| range.clone().max_by(order))
            .collect();
        let outer = (0..tops.len())
            .max_by(|&a, &b| order(&tops[a], &tops[b]))
            .unwrap_or(0);

        let mut touches = Vec::new();
        if cycles.len() > 1 {
            let mut search = ContactSearch::new(self.elements, &stretches);
            for hole in (0..cycles.len()).filter(|&cycle| cycle != outer) {
                let stretch = tops[hole];
                let (probe, parameter) = self.element(&stretches[stretch]).upward();
                let found = search.first_contact(&probe, |at| !ranges[hole].contains(&at));
                // Only rounding could let the disk escape, and the loop must be there even then.
                let escape = Contact {
                    radius: 0.0,
                    parameter: 0.0,
                    rank: 0.0,
                };
                let (other, contact) = found.unwrap_or((tops[outer], escape));

                let node = self.graph.add(probe.disk(contact.radius));
                touches.push(Touch {
                    stretch,
                    parameter,
                    node,
                });
                touches.push(Touch {
                    stretch: other,
                    parameter: contact.parameter,
                    node,
                });
            }
        }
        face::sort(&mut touches);
        let cycle_ends: Vec<usize> = ranges.iter().map(|range| range.end).collect();
        face::cut(&stretches, &cycle_ends, &touches)
    }

    /// Step 2: cuts a face by disks at its `open_ends`.
    fn cut_at_open_ends(&mut self, stretches: &[Stretch], open_ends: &[ProbePlace]) -> Parts {
        match self.cut_at(stretches, open_ends) {
            Some(parts) => parts,
            None => vec![self.close(stretches, open_ends[0].stretch)],
        }
    }

    /// Step 3: cuts a face by disks at the middles of its stretches.
    fn cut_at_middles(&mut self, stretches: &[Stretch]) -> Parts {
        let middle = |at: usize| ProbePlace {
            stretch: at,
            parameter: stretches[at].middle(),
        };
        let middles: Vec<_> = (0..stretches.len()).map(middle).collect();
        match self.cut_at(stretches, &middles) {
            Some(parts) => parts,
            None => self.cut_at_fork(stretches),
        }
    }

    /// One round: cuts a face by the disks at some of `places`. Returns `None` if no such disk
    /// touches the face a second time.
    fn cut_at(&mut self, stretches: &[Stretch], places: &[ProbePlace]) -> Option<Parts> {
        /// A prime stride spreads the first disks of a round over the whole face.
        const STRIDE: usize = 1_000_003;

        let first_node = self.graph.disks.len() as u32;
        let mut search = ContactSearch::new(self.elements, stretches);
        let mut touches = Vec::new();
        let stride = if places.len().is_multiple_of(STRIDE) {
            1
        } else {
            STRIDE
        };
        for turn in 0..places.len() {
            let place = places[turn * stride % places.len()];
            let own = stretches[place.stretch].element;
            let probe = self.elements[own as usize].probe(place.parameter);
            let found = search.first_contact(&probe, |at| stretches[at].element != own);
            if let Some((other, contact)) = found {
                let node = self.graph.add(probe.disk(contact.radius));
                touches.push(place.touched_by(node));
                touches.push(Touch {
                    stretch: other,
                    parameter: contact.parameter,
                    node,
                });
            }
            if !touches.is_empty() && search.steps > ROUND_STEPS * stretches.len() {
                break;
            }
        }

        face::sort(&mut touches);
        face::uncross(&mut touches, first_node..self.graph.disks.len() as u32);
        (!touches.is_empty()).then(|| face::cut(stretches, &[stretches.len()], &touches))
    }

    /// Gives the `open` stretch a copy of the next gate. This is for a face that is thinner than
    /// rounding, so that no disk fits in it.
    fn close(&mut self, stretches: &[Stretch], open: usize) -> Vec<Stretch> {
        let gate = stretches[open..]
            .iter()
            .find_map(|stretch| stretch.gate)
            .expect("a face ends with a gate");
        let mut stretches = stretches.to_vec();
        stretches[open].gate = Some(self.graph.add(self.graph.disks[gate as usize]));
        stretches
    }

    /// Step 4: follows the arc between a stretch and the one before it until a third is touched,
    /// and cuts the face there into three.
    ///
    /// Each of the three has fewer stretches than the face, whatever rounding does.
    fn cut_at_fork(&mut self, stretches: &[Stretch]) -> Parts {
        let count = stretches.len();
        let gate = |at: usize| {
            self.graph.disks[stretches[at % count].gate.expect("the face is closed") as usize]
        };
        // The stretch whose two gates are farthest apart is the one that is probed.
        let reach = |at: &usize| square_distance(gate(*at).centre, gate(at + count - 1).centre);
        let own = (0..count)
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .expect("a face has stretches");
        let before = (own + count - 1) % count;
        let fork = self.find_fork(stretches, own, before);

        // Of the two contacts, the one that is farther around the disk tells its radius the better.
        let probe = self.element(&stretches[own]).probe(fork.parameter);
        let spread = |&(at, contact): &(usize, Contact)| {
            probe.spread_from(&self.element(&stretches[at]).probe(contact.parameter))
        };
        let best = [fork.contact_before, fork.contact_beyond]
            .into_iter()
            .flatten()
            .max_by(|a, b| spread(a).total_cmp(&spread(b)));
        let disk = match best {
            Some((_, contact)) => probe.disk(contact.radius),
            None => gate(before),
        };

        let foot = |at: usize| {
            let stretch = &stretches[at];
            let parameter = self
                .element(stretch)
                .foot(&probe, disk.radius, stretch.range);
            ProbePlace {
                stretch: at,
                parameter,
            }
        };
        let own_place = ProbePlace {
            stretch: own,
            parameter: fork.parameter,
        };
        let places = [own_place, foot(before), foot(fork.third)];
        let node = self.graph.add(disk);
        let mut touches = places.map(|place| place.touched_by(node));
        face::sort(&mut touches);
        face::cut(stretches, &[count], &touches)
    }

    /// Bisects the stretch `own` for its first fork. Up to the fork, the disk meets the stretch
    /// `before` first, and beyond the fork some other.
    fn find_fork(&self, stretches: &[Stretch], own: usize, before: usize) -> Fork {
        let first_contact = |parameter: f64| {
            let probe = self.element(&stretches[own]).probe(parameter);
            let contacts = stretches.iter().enumerate().filter_map(|(at, stretch)| {
                if stretch.element == stretches[own].element {
                    return None;
                }
                let contact =
                    self.element(stretch)
                        .contact(&probe, stretch.range, f64::INFINITY)?;
                Some((at, contact))
            });
            contacts.min_by(|(_, a), (_, b)| a.rank.total_cmp(&b.rank))
        };

        let [mut low, mut high] = stretches[own].range;
        let mut third = (own + 1) % stretches.len();
        let mut contact_before = None;
        let mut contact_beyond = None;
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            match first_contact(middle) {
                Some((at, found)) if at != before => {
                    high = middle;
                    third = at;
                    contact_beyond = Some((at, found));
                }
                found => {
                    low = middle;
                    contact_before = found;
                }
            }
        }
        Fork {
            parameter: low,
            third,
            contact_before,
            contact_beyond,
        }
    }

    /// Adds the axis of a face of at most two stretches, and returns the number of edges in its
    /// arc.
    fn finish_face(&mut self, stretches: &[Stretch], tolerance: f64) -> Result<usize, BuildError> {
        self.link_joints(stretches);
        match *stretches {
            [first, second] => arc::add(self.elements, [first, second], tolerance, self.graph),
            // One stretch between one gate and itself holds nothing.
            _ => Ok(0),
        }
    }

    /// Links each joint at which a stretch of a finished face ends to the disk that touches there.
    fn link_joints(&mut self, stretches: &[Stretch]) {
        for stretch in stretches {
            let ends_element = stretch.range[0] < 1.0 && stretch.range[1] == 1.0;
            if ends_element && let Some(joint) = self.element(stretch).joint {
                let gate = stretch.gate.expect("the face is closed");
                self.graph.edges.push([joint, gate]);
            }
        }
    }
}

/// Where the disks along a stretch first touch a third one.
struct Fork {
    /// The last parameter before the fork.
    parameter: f64,
    /// The position of the third stretch.
    third: usize,
    /// The last contacts that the bisection found on each side of the fork, with the positions of
    /// their stretches.
    contact_before: Option<(usize, Contact)>,
    contact_beyond: Option<(usize, Contact)>,
}

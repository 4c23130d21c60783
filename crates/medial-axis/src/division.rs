//! Divide and conquer by maximal disks (after Aichholzer and others 2009).
//!
//! A maximal disk cuts a polygon into parts whose axes meet at its centre, and do not bear on each
//! other (Choi, Choi and Moon 1997). Faces are cut until each has two stretches, between which the
//! axis is one arc.
//!
//! 1. A disk on top of each hole joins it to a cycle that reaches higher. That leaves one face, and
//!    gives each hole its loop.
//! 2. A disk goes at each place where one element goes on into the next without a convex corner.
//! 3. A face that still has many stretches is cut at the middles of some.
//! 4. In a small face, the arc from one gate is followed to its fork.
//!
//! A round of disks shares one k-d tree. That takes about O(n log n) time in all.

use std::ops::Range;

use geom_predicates::vector::square_distance;
use simplex_mesh::BuildError;

use crate::arc;
use crate::boundary::{Boundary, Contact, Element};
use crate::face::{self, Stretch, Touch};
use crate::graph::Graph;
use crate::search::Search;

/// A face of at most so many stretches is small. Following an arc takes fifty looks at each.
const SMALL: usize = 6;

/// A round ends after so many steps for each stretch. On a circle every disk is near to all, and a
/// few are enough.
const ROUND_STEPS: usize = 256;

/// After so many rounds at the middles, a stretch is as short as a rounding, and forks are followed
/// instead.
const MOST_ROUNDS: u32 = 64;

/// The faces after which the progress is reported.
const REPORT_FACES: usize = 1 << 10;

struct Face {
    stretches: Vec<Stretch>,
    /// How often it and its ancestors were cut at the middles.
    rounds: u32,
}

/// Adds the axis of `boundary` to `graph`, and tells `report` of new edges.
pub(crate) fn divide(
    boundary: Boundary,
    tolerance: f64,
    graph: &mut Graph,
    report: &dyn Fn(usize) -> Result<(), BuildError>,
) -> Result<(), BuildError> {
    let mut reported = graph.edges.len();
    let mut division = Division {
        elements: &boundary.elements,
        graph,
    };
    let faces = division.join_holes(&boundary.cycles);
    let mut faces: Vec<_> = faces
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
        let is_open = |at: &usize| stretches[*at].gate.is_none();
        let open: Vec<_> = (0..stretches.len())
            .filter(is_open)
            .map(|at| (at, stretches[at].range[1]))
            .collect();
        let parts = if !open.is_empty() {
            division
                .cut_at(&stretches, &open)
                .unwrap_or_else(|| vec![division.close(&stretches, open[0].0)])
        } else if let [first, second] = stretches[..] {
            division.link_joints(&stretches);
            work += arc::add(
                division.elements,
                [first, second],
                tolerance,
                division.graph,
            )?;
            Vec::new()
        } else if stretches.len() > SMALL && rounds < MOST_ROUNDS {
            rounds += 1;
            let middles: Vec<_> = stretches.iter().map(Stretch::middle).enumerate().collect();
            division
                .cut_at(&stretches, &middles)
                .unwrap_or_else(|| division.cut_at_fork(&stretches))
        } else if stretches.len() > 2 {
            division.cut_at_fork(&stretches)
        } else {
            // One stretch between one gate and itself holds nothing.
            division.link_joints(&stretches);
            Vec::new()
        };
        faces.extend(
            parts
                .into_iter()
                .map(|stretches| Face { stretches, rounds }),
        );

        work += stretches.len();
        if work > REPORT_FACES || faces.is_empty() {
            work = 0;
            report(
                division.graph.edges.len()
                    - std::mem::replace(&mut reported, division.graph.edges.len()),
            )?;
        }
    }
    Ok(())
}

struct Division<'a> {
    elements: &'a [Element],
    graph: &'a mut Graph,
}

impl Division<'_> {
    fn element(&self, stretch: &Stretch) -> &Element {
        &self.elements[stretch.element as usize]
    }

    /// Links each joint at which a stretch of a finished face ends to the disk that touches there.
    fn link_joints(&mut self, stretches: &[Stretch]) {
        for stretch in stretches
            .iter()
            .filter(|stretch| stretch.range[0] < 1.0 && stretch.range[1] == 1.0)
        {
            if let Some(joint) = self.element(stretch).joint {
                self.graph
                    .edges
                    .push([joint, stretch.gate.expect("the face is closed")]);
            }
        }
    }

    fn join_holes(&mut self, cycles: &[Vec<Stretch>]) -> Vec<Vec<Stretch>> {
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
        let mut search = (cycles.len() > 1).then(|| Search::new(self.elements, &stretches));
        for hole in (0..cycles.len()).filter(|&cycle| cycle != outer) {
            let Some(search) = &mut search else { break };
            let stretch = tops[hole];
            let (probe, parameter) = self.element(&stretches[stretch]).upward();
            // Only rounding could let the disk escape, and the loop must be there even then.
            let escape = (
                tops[outer],
                Contact {
                    radius: 0.0,
                    parameter: 0.0,
                    rank: 0.0,
                },
            );
            let (other, contact) = search
                .first_contact(&probe, |at| !ranges[hole].contains(&at))
                .unwrap_or(escape);
            let node = self.graph.add(probe.disk(contact.radius));
            touches.extend([
                Touch {
                    stretch,
                    parameter,
                    node,
                },
                Touch {
                    stretch: other,
                    parameter: contact.parameter,
                    node,
                },
            ]);
        }
        face::sort(&mut touches);
        face::cut(
            &stretches,
            &ranges.iter().map(|range| range.end).collect::<Vec<_>>(),
            &touches,
        )
    }

    /// Cuts a face by the disks at some of the `places`, each a stretch and a parameter, unless
    /// none of them touches again.
    fn cut_at(
        &mut self,
        stretches: &[Stretch],
        places: &[(usize, f64)],
    ) -> Option<Vec<Vec<Stretch>>> {
        /// A prime stride spreads the first disks of a round over the whole face.
        const STRIDE: usize = 1_000_003;

        let first_node = self.graph.disks.len() as u32;
        let mut search = Search::new(self.elements, stretches);
        let mut touches = Vec::new();
        let stride = if places.len().is_multiple_of(STRIDE) {
            1
        } else {
            STRIDE
        };
        for (stretch, parameter) in (0..places.len()).map(|i| places[i * stride % places.len()]) {
            let own = stretches[stretch].element;
            let probe = self.elements[own as usize].probe(parameter);
            if let Some((other, contact)) =
                search.first_contact(&probe, |at| stretches[at].element != own)
            {
                let node = self.graph.add(probe.disk(contact.radius));
                touches.extend([
                    Touch {
                        stretch,
                        parameter,
                        node,
                    },
                    Touch {
                        stretch: other,
                        parameter: contact.parameter,
                        node,
                    },
                ]);
            }
            if !touches.is_empty() && search.steps > ROUND_STEPS * stretches.len() {
                break;
            }
        }
        face::sort(&mut touches);
        face::uncross(&mut touches, first_node..self.graph.disks.len() as u32);
        (!touches.is_empty()).then(|| face::cut(stretches, &[stretches.len()], &touches))
    }

    /// Gives the `open` stretch of a face that is thinner than rounding a gate at the place of
    /// another.
    fn close(&mut self, stretches: &[Stretch], open: usize) -> Vec<Stretch> {
        let gate = stretches[open..]
            .iter()
            .find_map(|stretch| stretch.gate)
            .expect("a face ends with a gate");
        let mut stretches = stretches.to_vec();
        stretches[open].gate = Some(self.graph.add(self.graph.disks[gate as usize]));
        stretches
    }

    /// Follows the arc between a stretch and the one before it until a third is touched, and cuts
    /// the face there into three.
    ///
    /// Each of them has fewer stretches, whatever rounding does.
    fn cut_at_fork(&mut self, stretches: &[Stretch]) -> Vec<Vec<Stretch>> {
        let count = stretches.len();
        let gate = |at: usize| {
            self.graph.disks[stretches[at % count].gate.expect("the face is closed") as usize]
        };
        let reach = |at: &usize| square_distance(gate(*at).centre, gate(at + count - 1).centre);
        let own = (0..count)
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .expect("a face has stretches");
        let before = (own + count - 1) % count;
        let element = *self.element(&stretches[own]);
        let contact = |parameter: f64, at: usize| {
            let stretch = &stretches[at];
            let contact = self.element(stretch).contact(
                &element.probe(parameter),
                stretch.range,
                f64::INFINITY,
            );
            contact
                .filter(|_| stretch.element != stretches[own].element)
                .map(|contact| (at, contact))
        };

        // Up to the fork the disk meets the stretch before first, and beyond it some other.
        let [mut low, mut high] = stretches[own].range;
        let mut third = (own + 1) % count;
        let mut last = [None; 2];
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            let others = (0..count)
                .filter(|&at| at != own)
                .filter_map(|at| contact(middle, at));
            match others.min_by(|a, b| a.1.rank.total_cmp(&b.1.rank)) {
                Some((at, found)) if at != before => {
                    high = middle;
                    third = at;
                    last[1] = Some((at, found));
                }
                found => {
                    low = middle;
                    last[0] = found;
                }
            }
        }

        // Of the two contacts, the one that is farther around the disk tells its radius the better.
        let probe = element.probe(low);
        let spread = |&(at, contact): &(usize, Contact)| {
            probe.spread_from(&self.element(&stretches[at]).probe(contact.parameter))
        };
        let best = last
            .into_iter()
            .flatten()
            .max_by(|a, b| spread(a).total_cmp(&spread(b)));
        let disk = best.map_or(gate(before), |(_, contact)| probe.disk(contact.radius));
        let foot = |at: usize| {
            self.element(&stretches[at])
                .foot(&probe, disk.radius, stretches[at].range)
        };
        let places = [(own, low), (before, foot(before)), (third, foot(third))];
        let node = self.graph.add(disk);
        let mut touches = places.map(|(stretch, parameter)| Touch {
            stretch,
            parameter,
            node,
        });
        face::sort(&mut touches);
        face::cut(stretches, &[count], &touches)
    }
}

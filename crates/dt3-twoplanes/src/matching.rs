//! Joining the crossings along each blue edge, without geometry.
//!
//! Two crossings of one blue edge are neighbours when their red edges share a site. Most hinges meet their
//! other side in a table with one place for each half-edge; those that find their place taken meet in a small hash
//! table, or else at the end.

use dt2d::{HalfEdge, PlanarMap, VertexId};

use crate::assembly::Assembly;

/// A hinge of a cell in the assembly.
#[derive(Clone, Copy)]
pub(crate) struct Hinge {
    pub(crate) edge: HalfEdge,
    pub(crate) apex: VertexId,
    pub(crate) slot: u32,
}

/// The hinges on blue edges that have not met their other side.
pub(crate) struct Matching<'a> {
    map: &'a PlanarMap,
    /// For each edge and each of its halves: the apex plus one, or zero, and the slot.
    table: Vec<[[u32; 2]; 2]>,
    /// Hinges that have lost their place, by a hash of the edge and the apex. It is made when the first does.
    lodged: Vec<Option<Hinge>>,
    /// Those that have lost that place too.
    evicted: Vec<Hinge>,
}

impl<'a> Matching<'a> {
    pub(crate) fn new(map: &'a PlanarMap) -> Self {
        Self { map, table: vec![[[0; 2]; 2]; map.capacity() / 2], lodged: Vec::new(), evicted: Vec::new() }
    }

    /// Reads the place of `edge`, to bring it into the cache.
    #[inline(always)]
    pub(crate) fn peek(&self, edge: HalfEdge) -> u32 {
        self.table[edge.min(self.map.twin(edge)).index()][0][0]
    }

    /// Takes in the crossing at `slot` of the blue edge `crossed` and the red edge from `a` to `b`.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        crossed: HalfEdge,
        [a, b]: [VertexId; 2],
        slot: u32,
        assembly: &mut Assembly,
    ) {
        let back = self.map.twin(crossed);
        let (number, way) = (crossed.min(back).index(), usize::from(back < crossed));
        let places = &mut self.table[number];
        let (forth, against) = (places[way], places[1 - way]);
        let (mut new_forth, mut new_against) = ([u32::from(b) + 1, slot], [u32::from(a) + 1, slot + 1]);
        if forth[0] | against[0] == 0 {
            (places[way], places[1 - way]) = (new_forth, new_against);
            return;
        } else if forth[0] == new_against[0] {
            assembly.link(forth[1], slot + 1);
            new_against = [0; 2];
        } else if forth[0] != 0 && against[0] != new_forth[0] {
            self.lodge(Hinge { edge: crossed, apex: VertexId::new(forth[0] - 1), slot: forth[1] }, assembly);
        }
        if against[0] == new_forth[0] {
            assembly.link(against[1], slot);
            new_forth = if new_against[0] == 0 { [0; 2] } else { forth };
        } else if new_against[0] == 0 {
            new_against = against;
        } else if against[0] != 0 {
            self.lodge(Hinge { edge: back, apex: VertexId::new(against[0] - 1), slot: against[1] }, assembly);
        }
        (self.table[number][way], self.table[number][1 - way]) = (new_forth, new_against);
    }

    /// Where two runs of traces take turns along an edge, as on both sides of a medial axis, each evicts the other.
    #[inline(never)]
    fn lodge(&mut self, hinge: Hinge, assembly: &mut Assembly) {
        if self.lodged.is_empty() {
            self.lodged = vec![None; (self.table.len() / 2).next_power_of_two().min(1 << 15)];
        }
        let number = self.number(&hinge);
        // Near edges stay near, since a trace crosses them in a row.
        let at = number.wrapping_add(hinge.apex.index().wrapping_mul(0x9e37)) & (self.lodged.len() - 1);
        match self.lodged[at].replace(hinge) {
            Some(other) if other.apex == hinge.apex && self.number(&other) == number => {
                assembly.link(other.slot, hinge.slot);
                self.lodged[at] = None;
            }
            other => self.evicted.extend(other),
        }
    }

    /// Links what can still be linked, and hands each remaining hinge to `single`. There are fewer than `apexes` apexes.
    pub(crate) fn finish(
        mut self,
        apexes: usize,
        assembly: &mut Assembly,
        mut single: impl FnMut(Hinge, &mut Assembly),
    ) {
        self.evicted.extend(self.lodged.drain(..).flatten());
        let evicted = self.evicted_by_edge();
        let (mut alone, mut group, mut rest) = (vec![None; apexes], Vec::new(), &evicted[..]);
        for (edge, places) in (0..).map(HalfEdge::new).zip(&self.table) {
            let hinge = |edge, [apex, slot]: [u32; 2]| Hinge {
                edge,
                apex: VertexId::new(apex.wrapping_sub(1)),
                slot,
            };
            let is_here = |hinge: &Hinge| self.number(hinge) == edge.index();
            let crowded = rest.first().is_some_and(is_here);
            for (edge, place) in [(edge, places[0]), (self.map.twin(edge), places[1])] {
                match place {
                    [0, _] => {}
                    _ if crowded => group.push(hinge(edge, place)),
                    _ => single(hinge(edge, place), assembly),
                }
            }
            while let Some((&hinge, later)) = rest.split_first().filter(|(hinge, _)| is_here(hinge)) {
                group.push(hinge);
                rest = later;
            }
            for hinge in &group {
                match alone[hinge.apex.index()].take() {
                    Some(other) => assembly.link(other, hinge.slot),
                    None => alone[hinge.apex.index()] = Some(hinge.slot),
                }
            }
            while let Some(hinge) = group.pop() {
                if alone[hinge.apex.index()].take().is_some() {
                    single(hinge, assembly);
                }
            }
        }
    }

    /// Sorts by counting, which keeps the whole in linear time.
    fn evicted_by_edge(&mut self) -> Vec<Hinge> {
        let (mut ends, mut sorted) = (vec![0; self.table.len()], self.evicted.clone());
        let evicted = std::mem::take(&mut self.evicted);
        let edge = |hinge: &Hinge| self.number(hinge);
        site_order::counting_sort(evicted.iter().copied(), edge, &mut ends, |at, hinge| sorted[at] = hinge);
        sorted
    }

    #[inline(always)]
    fn number(&self, hinge: &Hinge) -> usize {
        hinge.edge.min(self.map.twin(hinge.edge)).index()
    }
}

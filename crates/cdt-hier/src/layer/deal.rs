//! Dealing the lines and spots of a layer to its polygons.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Layer, LayerError};
use crate::region::place;
use crate::{Region, RegionError};

/// The part of a layer that one region takes.
#[derive(Default)]
pub(super) struct Share {
    pub(super) polygon: Option<usize>,
    /// The points of lines and spots, ascending.
    points: Vec<u32>,
    edges: Vec<[u32; 2]>,
}

pub(super) fn shares<const D: usize>(layer: &Layer<'_, D>) -> Vec<Share> {
    let links = layer.lines.iter().flat_map(|line| line.clone().skip(1).map(|i| [i as u32 - 1, i as u32]));
    let edges = links.chain(layer.edges.iter().copied());
    if layer.polygons.is_empty() {
        return vec![Share {
            polygon: None,
            points: (0..layer.points.len() as u32).collect(),
            edges: edges.collect(),
        }];
    }
    let mut shares: Vec<_> =
        (0..layer.polygons.len()).map(|i| Share { polygon: Some(i), ..Share::default() }).collect();
    if !layer.has_elements() {
        return shares;
    }
    let boxes =
        layer.boxes().map(|(i, [low, high])| GeomWithData::new(Rectangle::from_corners(low, high), i));
    let (tree, at) = (RTree::bulk_load(boxes.collect()), |i: u32| place(&layer.points[i as usize]));
    let lone = layer.spots.iter().chain(layer.lines.iter().filter(|line| line.len() == 1)).cloned().flatten();
    for [a, b] in edges.chain(lone.map(|i| [i as u32; 2])) {
        for reached in tree.locate_in_envelope_intersecting(AABB::from_corners(at(a), at(b))) {
            let share = &mut shares[reached.data];
            share.points.extend([a, b]);
            share.edges.extend((a != b).then_some([a, b]));
        }
    }
    for share in &mut shares {
        share.points.sort_unstable();
        share.points.dedup();
    }
    shares
}

impl Share {
    pub(super) fn region<const D: usize>(&self, layer: &Layer<'_, D>) -> Region<D> {
        let mut region = if self.polygon.is_some() { Region::new().ring(&[]) } else { Region::new() };
        for ring in self.rings(layer).iter().filter(|ring| !ring.is_empty()) {
            region = region.ring(&layer.points[ring.clone()]);
        }
        let first = region.points.len();
        region.points.extend(self.points.iter().map(|&i| layer.points[i as usize]));
        let local = |end: u32| (first + self.points.partition_point(|&i| i < end)) as u32;
        region.edges(&self.edges.iter().map(|edge| edge.map(local)).collect::<Vec<_>>())
    }

    /// The layer's number for each point of the region.
    pub(super) fn names<const D: usize>(&self, layer: &Layer<'_, D>) -> Vec<u32> {
        let mut names = Vec::new();
        self.rings(layer).iter().for_each(|ring| names.extend(ring.start as u32..ring.end as u32));
        names.extend(&self.points);
        names
    }

    /// An error of the region, in the layer's numbers.
    pub(super) fn blame<const D: usize>(&self, layer: &Layer<'_, D>, mut error: RegionError) -> LayerError {
        if let RegionError::Crossing { edges, .. } = &mut error {
            let names = self.names(layer);
            edges.as_flattened_mut().iter_mut().for_each(|end| *end = names[*end as usize]);
        }
        LayerError { polygon: self.polygon, error }
    }

    fn rings<'a, const D: usize>(&self, layer: &'a Layer<'_, D>) -> &'a [std::ops::Range<usize>] {
        self.polygon.map_or(&[], |polygon| layer.rings_of(polygon))
    }
}

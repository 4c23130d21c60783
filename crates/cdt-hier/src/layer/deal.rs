//! Dealing the lines and spots of a layer to its polygons.

use std::borrow::Cow;
use std::ops::Range;

use geom_predicates::Point2;

use super::elements::Elements;
use super::{Layer, LayerError};
use crate::build::{Job, peak_bytes};
use crate::noding::OUTSIDE_CROSSINGS;
use crate::region::{Edge, place};
use crate::{Crossings, Region, RegionError, RegionMesh};

/// The part of a layer that one region takes.
#[derive(Default)]
pub(super) struct Share {
    pub(super) polygon: Option<usize>,
    /// The points of lines and spots, ascending.
    points: Vec<u32>,
    edges: Vec<[u32; 2]>,
}

pub(super) fn shares<const D: usize>(layer: &Layer<'_, D>) -> Vec<Share> {
    let links = layer
        .lines
        .iter()
        .flat_map(|line| line.clone().skip(1).map(|i| [i as u32 - 1, i as u32]));
    let edges = links.chain(layer.edges.iter().copied());
    if layer.polygons.is_empty() {
        return vec![Share {
            polygon: None,
            points: (0..layer.points.len() as u32).collect(),
            edges: edges.collect(),
        }];
    }
    let polygons = 0..layer.polygons.len();
    if !layer.has_elements() {
        return polygons
            .map(|polygon| Share {
                polygon: Some(polygon),
                ..Share::default()
            })
            .collect();
    }
    let lone = layer
        .spots
        .iter()
        .chain(layer.lines.iter().filter(|line| line.len() == 1))
        .cloned()
        .flatten();
    let mut ends: Vec<[u32; 2]> = edges.chain(lone.map(|i| [i as u32; 2])).collect();
    let at = |i: usize| place(&layer.points[i]);
    // A tree of the spots would not pay for a single polygon, whose own triangulation passes over
    // those outside it.
    let mut boxed = Vec::new();
    if polygons.len() == 1
        && let Some((_, [low, high])) = layer.boxes().next()
    {
        let is_in_box = |p: Point2| (0..2).all(|k| low[k] <= p[k] && p[k] <= high[k]);
        boxed.extend(
            ends.extract_if(.., |[a, b]| a == b)
                .filter(|&[spot, _]| is_in_box(at(spot as usize))),
        );
    }
    let tree = Elements::new(ends.iter().map(|ends| ends.map(|end| at(end as usize))));
    work_share::map(polygons, |polygon| {
        let sides = |ring: &Range<usize>| {
            ring.clone()
                .zip(ring.clone().cycle().skip(1))
                .map(|(a, b)| [at(a), at(b)])
        };
        let (reaching, _) = tree.reaching(layer.rings_of(polygon).iter().flat_map(sides).collect());
        Share::new(
            polygon,
            reaching
                .into_iter()
                .map(|element| ends[element as usize])
                .chain(boxed.iter().copied()),
        )
    })
}

impl Share {
    /// The share of these `elements`, each given by its two ends. Those of a spot are the same.
    fn new(polygon: usize, elements: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut share = Self {
            polygon: Some(polygon),
            ..Self::default()
        };
        for [a, b] in elements {
            share.points.push(a);
            if a != b {
                share.points.push(b);
                share.edges.push([a, b]);
            }
        }
        share.points.sort_unstable();
        share.points.dedup();
        share
    }

    /// How many points the region has.
    pub(super) fn point_count<const D: usize>(&self, layer: &Layer<'_, D>) -> usize {
        self.rings(layer).iter().map(Range::len).sum::<usize>() + self.points.len()
    }

    /// The most bytes that the region and its build hold at once.
    pub(super) fn peak_bytes<const D: usize>(&self, layer: &Layer<'_, D>) -> usize {
        let points = self.point_count(layer);
        let edges = points - self.points.len() + self.edges.len();
        peak_bytes::<D>(points, edges) + size_of::<Edge>() * edges
    }

    pub(super) fn region<const D: usize>(&self, layer: &Layer<'_, D>) -> Region<D> {
        let mut region = if self.polygon.is_some() {
            Region::new().ring(&[])
        } else {
            Region::new()
        };
        let on_rings: usize = self.rings(layer).iter().map(Range::len).sum();
        region.points.reserve_exact(on_rings + self.points.len());
        region.edges.reserve_exact(on_rings + self.edges.len());
        for ring in self.rings(layer).iter().filter(|ring| !ring.is_empty()) {
            region = region.ring(&layer.points[ring.clone()]);
        }
        let first = region.points.len();
        region
            .points
            .extend(self.points.iter().map(|&i| layer.points[i as usize]));
        let local = |end: u32| (first + self.points.partition_point(|&i| i < end)) as u32;
        region.edges(
            &self
                .edges
                .iter()
                .map(|edge| edge.map(local))
                .collect::<Vec<_>>(),
        )
    }

    /// The mesh of the region. Lines that reach a polygon may cross outside it, even if the `job`
    /// rejects crossings.
    pub(super) fn mesh<const D: usize>(
        &self,
        layer: &Layer<'_, D>,
        job: Job<'_>,
    ) -> Result<RegionMesh<D>, RegionError> {
        let rejection = match job.mesh(Cow::Owned(self.region(layer))) {
            Err(error @ RegionError::Crossing { .. })
                if self.polygon.is_some() && !self.edges.is_empty() =>
            {
                error
            }
            other => return other,
        };
        let region = self.region(layer);
        let limit = (OUTSIDE_CROSSINGS * region.points.len()) as u64;
        let splitting = Job {
            options: job.options.crossings(Crossings::Split).max_cells(limit),
            ..job
        };
        let mesh = splitting.mesh(Cow::Borrowed(&region));
        let mesh = mesh.map_err(|error| {
            if error.is_ending() {
                error
            } else {
                rejection.clone()
            }
        })?;
        let is_added = |point: u32| point as usize >= region.points.len();
        let Some(inside) = mesh
            .constraints
            .iter()
            .flat_map(|side| side.ends)
            .find(|&end| is_added(end))
        else {
            return job.admit(mesh.cells.len()).map(|()| mesh);
        };
        let sources = mesh
            .constraints
            .iter()
            .filter(|side| side.ends.contains(&inside))
            .map(|side| side.source);
        let (Some(first), Some(second)) = (sources.clone().min(), sources.max()) else {
            return Err(rejection);
        };
        let at = place(&mesh.points[inside as usize]);
        Err(if first == second {
            rejection
        } else {
            RegionError::Crossing {
                edges: [first, second],
                at,
            }
        })
    }

    /// The layer's number for each point of the region.
    pub(super) fn names<const D: usize>(&self, layer: &Layer<'_, D>) -> Vec<u32> {
        let mut names = Vec::with_capacity(self.point_count(layer));
        for ring in self.rings(layer).iter() {
            names.extend(ring.start as u32..ring.end as u32);
        }
        names.extend(&self.points);
        names
    }

    /// An error of the region, in the layer's numbers.
    pub(super) fn blame<const D: usize>(
        &self,
        layer: &Layer<'_, D>,
        mut error: RegionError,
    ) -> LayerError {
        if let RegionError::Crossing { edges, .. } = &mut error {
            let names = self.names(layer);
            for end in edges.as_flattened_mut().iter_mut() {
                *end = names[*end as usize];
            }
        }
        LayerError {
            polygon: self.polygon.filter(|_| !error.is_ending()),
            error,
        }
    }

    fn rings<'a, const D: usize>(&self, layer: &'a Layer<'_, D>) -> &'a [Range<usize>] {
        self.polygon.map_or(&[], |polygon| layer.rings_of(polygon))
    }
}

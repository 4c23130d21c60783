//! Dealing the lines and spots of a layer to the polygons that they reach.
//!
//! An *element* is a spot or one edge of a line, given by its two ends. Those of a spot are the
//! same. A polygon with its elements is a [`Share`], from which its [`Region`] is made on demand.

use std::borrow::Cow;
use std::ops::Range;

use geom_predicates::Point2;

use super::elements::ElementTree;
use super::error::LayerError;
use super::input::{Layer, ring_edges};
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
    /// The edges of lines, in the layer's numbers.
    edges: Vec<[u32; 2]>,
}

/// One share for each polygon, or a single one of everything if there is no polygon.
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

    let single_point_lines = layer.lines.iter().filter(|line| line.len() == 1);
    let spots = layer
        .spots
        .iter()
        .chain(single_point_lines)
        .cloned()
        .flatten();
    let mut elements: Vec<[u32; 2]> = edges.chain(spots.map(|spot| [spot as u32; 2])).collect();
    let at = |point: usize| place(&layer.points[point]);

    // A tree of the spots would not pay for a single polygon, whose own triangulation passes over
    // those outside it. It gets all the spots in its box.
    let mut spots_in_box = Vec::new();
    if polygons.len() == 1
        && let Some((_, [low, high])) = layer.boxes().next()
    {
        let is_in_box = |p: Point2| (0..2).all(|k| low[k] <= p[k] && p[k] <= high[k]);
        let spots = elements.extract_if(.., |[a, b]| a == b);
        spots_in_box.extend(spots.filter(|&[spot, _]| is_in_box(at(spot as usize))));
    }

    let segments = elements.iter().map(|ends| ends.map(|end| at(end as usize)));
    let tree = ElementTree::new(segments);
    work_share::map(polygons, |polygon| {
        let boundary = layer.rings_of(polygon).iter().flat_map(ring_edges);
        let (reaching, _) = tree.reaching(boundary.map(|ends| ends.map(at)).collect());
        let found = reaching
            .into_iter()
            .map(|element| elements[element as usize]);
        Share::new(polygon, found.chain(spots_in_box.iter().copied()))
    })
}

impl Share {
    /// The share of `polygon` with these `elements`.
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

    /// The region: the points of the rings, and then those of the elements.
    pub(super) fn region<const D: usize>(&self, layer: &Layer<'_, D>) -> Region<D> {
        // An empty ring keeps a polygon without points from standing for a convex hull.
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
        let edges: Vec<_> = self.edges.iter().map(|edge| edge.map(local)).collect();
        region.edges(&edges)
    }

    /// The mesh of the region. Lines that reach a polygon may cross outside it, even if the `job`
    /// rejects crossings.
    pub(super) fn mesh<const D: usize>(
        &self,
        layer: &Layer<'_, D>,
        job: Job<'_>,
    ) -> Result<RegionMesh<D>, RegionError> {
        let has_lines = self.polygon.is_some() && !self.edges.is_empty();
        match job.mesh(Cow::Owned(self.region(layer))) {
            Err(rejection @ RegionError::Crossing { .. }) if has_lines => {
                mesh_with_outside_crossings(&self.region(layer), job, rejection)
            }
            other => other,
        }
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
        match self.polygon {
            Some(polygon) => layer.rings_of(polygon),
            None => &[],
        }
    }
}

/// The mesh of a `region` for which `job` gave the `rejection` of a crossing, if all its crossings
/// prove to lie outside it.
fn mesh_with_outside_crossings<const D: usize>(
    region: &Region<D>,
    job: Job<'_>,
    rejection: RegionError,
) -> Result<RegionMesh<D>, RegionError> {
    let limit = (OUTSIDE_CROSSINGS * region.points.len()) as u64;
    let splitting = Job {
        options: job.options.crossings(Crossings::Split).max_cells(limit),
        ..job
    };
    let mesh = match splitting.mesh(Cow::Borrowed(region)) {
        Ok(mesh) => mesh,
        Err(error) if error.is_ending() => return Err(error),
        Err(_) => return Err(rejection),
    };

    // A crossing is in the region just if its point is an end of a constraint.
    let mut ends = mesh.constraints.iter().flat_map(|side| side.ends);
    let Some(inside) = ends.find(|&end| end as usize >= region.points.len()) else {
        job.admit(mesh.cells.len())?;
        return Ok(mesh);
    };

    // The rejected crossing may be one outside, so name two edges of this one if there are two.
    let sources = mesh
        .constraints
        .iter()
        .filter(|side| side.ends.contains(&inside))
        .map(|side| side.source);
    match (sources.clone().min(), sources.max()) {
        (Some(first), Some(second)) if first != second => Err(RegionError::Crossing {
            edges: [first, second],
            at: place(&mesh.points[inside as usize]),
        }),
        _ => Err(rejection),
    }
}

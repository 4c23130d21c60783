//! A whole map, as a file has it: polygons, lines and points over one array, and one mesh for them
//! all.

mod assembly;
mod carve;
mod deal;
mod drape;
mod elements;
mod enclosure;
mod heights;
mod locate;
mod nearness;
mod weld;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use simplex_mesh::{Control, ensure_memory};

use self::assembly::Assembly;
pub use self::assembly::LayerMesh;
use self::deal::Share;
pub use self::drape::Heights;
use crate::build::Job;
use crate::region::{check, place};
use crate::watch::Watch;
use crate::{Constrained, RegionError, RegionMesh};

/// The most bytes for each point that a layer holds beside its regions: for dealing them out, and
/// for the whole mesh.
const LAYER_BYTES: usize = 128;

/// Polygons, lines and spot points, each given by positions in one array of points.
///
/// Each polygon is a region of its own, so polygons that overlap are each covered. Lines and spots
/// go to every polygon that they reach, and neighbours agree on the vertices that these put on a
/// shared edge. Without polygons, the region is the convex hull of all the points.
///
/// ```
/// use cdt_hier::{Constrained, Crossings, Layer};
///
/// let west = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
/// let east = [[2.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 2.0]];
/// let points = [&west[..], &east, &[[1.0, 1.0], [3.0, 1.0]]].concat();
/// let layer = Layer::new(&points).polygon([0..4]).polygon([4..8]).line(8..10);
/// let mesh = Constrained::new().crossings(Crossings::Split).layer(&layer)?;
/// assert_eq!(mesh.added, [[2.0, 1.0]]);
/// assert_eq!(mesh.regions, [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
/// # Ok::<(), cdt_hier::LayerError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Layer<'a, const D: usize = 2> {
    points: &'a [[f64; D]],
    rings: Vec<Range<usize>>,
    /// The rings of each polygon.
    polygons: Vec<Range<usize>>,
    lines: Vec<Range<usize>>,
    edges: Vec<[u32; 2]>,
    spots: Vec<Range<usize>>,
    seeds: Option<carve::Seeds<'a>>,
    is_welded: bool,
}

/// A [`Layer`] that cannot be triangulated. Points are numbered as in the layer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}{error}", polygon.map(|polygon| format!("polygon {polygon}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct LayerError {
    /// The polygon at fault, if one is.
    pub polygon: Option<usize>,
    /// What is wrong.
    pub error: RegionError,
}

impl<E: Into<RegionError>> From<E> for LayerError {
    fn from(error: E) -> Self {
        Self {
            polygon: None,
            error: error.into(),
        }
    }
}

impl<'a, const D: usize> Layer<'a, D> {
    /// A layer over `points`, with nothing drawn yet.
    pub fn new(points: &'a [[f64; D]]) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// Adds a polygon, whose first ring is its shell. Polygons are numbered from 0.
    pub fn polygon(mut self, rings: impl IntoIterator<Item = Range<usize>>) -> Self {
        let first = self.rings.len();
        self.rings.extend(rings);
        self.polygons.push(first..self.rings.len());
        self
    }

    /// Adds a breakline.
    pub fn line(mut self, points: Range<usize>) -> Self {
        self.lines.push(points);
        self
    }

    /// Adds single constraints.
    pub fn edges(mut self, edges: &[[u32; 2]]) -> Self {
        self.edges.extend_from_slice(edges);
        self
    }

    /// Adds isolated points.
    pub fn spots(mut self, points: Range<usize>) -> Self {
        self.spots.push(points);
        self
    }

    /// Treats constraints as walls, as a `.poly` file does. What they do not shut off from the
    /// outside, or from a seed in `holes`, is removed. The rest gets the [zone](LayerMesh::zones)
    /// of the seed in `zones` that reaches it.
    pub fn seeds(self, holes: &'a [[f64; 2]], zones: &'a [[f64; 2]]) -> Self {
        Self {
            seeds: Some(carve::Seeds { holes, zones }),
            ..self
        }
    }

    /// Makes one mesh of all polygons. They share their vertices, split each other's edges, and
    /// have neighbours across their borders. Where polygons overlap, the smallest takes the area.
    ///
    /// ```
    /// use cdt_hier::{Constrained, Layer};
    ///
    /// let plate = [[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [0.0, 6.0]];
    /// let points = [&plate[..], &[[2.0, 2.0], [4.0, 2.0], [3.0, 4.0]]].concat();
    /// let mesh = Constrained::new().layer(&Layer::new(&points).polygon([0..4]).polygon([4..7]).weld())?;
    /// assert_eq!(mesh.regions, [0, 0, 0, 0, 0, 0, 0, 1]);
    /// assert!(mesh.neighbours[7].iter().all(|&cell| cell < 7));
    /// # Ok::<(), cdt_hier::LayerError>(())
    /// ```
    pub fn weld(self) -> Self {
        Self {
            is_welded: true,
            ..self
        }
    }

    fn rings_of(&self, polygon: usize) -> &[Range<usize>] {
        &self.rings[self.polygons[polygon].clone()]
    }

    /// The edges of all rings and lines, and the single ones.
    fn all_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let rings = self
            .rings
            .iter()
            .flat_map(|ring| ring.clone().zip(ring.clone().cycle().skip(1)));
        let lines = self
            .lines
            .iter()
            .flat_map(|line| line.clone().zip(line.clone().skip(1)));
        let singles = self.edges.iter().map(|edge| edge.map(|end| end as usize));
        rings.chain(lines).map(|(a, b)| [a, b]).chain(singles)
    }

    /// Each polygon that has points, with its bounding box.
    fn boxes(&self) -> impl Iterator<Item = (usize, [[f64; 2]; 2])> {
        let points = |polygon| {
            self.rings_of(polygon)
                .iter()
                .cloned()
                .flatten()
                .map(|i| place(&self.points[i]))
        };
        let boxes = (0..self.polygons.len())
            .map(move |polygon| (polygon, site_order::bounding_box(points(polygon))));
        boxes.filter(|(_, [low, high])| low <= high)
    }

    fn has_elements(&self) -> bool {
        !(self.lines.is_empty() && self.edges.is_empty() && self.spots.is_empty())
    }

    fn check(&self) -> Result<(), RegionError> {
        check(self.points)?;
        if let Some(seeds) = &self.seeds {
            check(seeds.holes).and(check(seeds.zones))?;
        }
        let ranges = self.rings.iter().chain(&self.lines).chain(&self.spots);
        let needed = ranges.map(|range| range.start.max(range.end));
        match needed
            .chain(
                self.edges
                    .as_flattened()
                    .iter()
                    .map(|&end| end as usize + 1),
            )
            .max()
        {
            Some(needed) if needed > self.points.len() => {
                Err(RegionError::NoSuchPoint { index: needed - 1 })
            }
            _ => Ok(()),
        }
    }
}

impl Constrained {
    /// Triangulates the regions of `layer`, in parallel.
    ///
    /// # Errors
    /// As for [`Constrained::mesh`], for the first polygon that fails.
    pub fn layer<const D: usize>(&self, layer: &Layer<'_, D>) -> Result<LayerMesh<D>, LayerError> {
        self.layer_with(layer, &Control::new())
    }

    /// [`Constrained::layer`], under a `control`. Of two limits on the cells, the lower holds.
    ///
    /// # Errors
    /// As for [`Constrained::mesh_with`], for the first polygon that fails.
    pub fn layer_with<const D: usize>(
        &self,
        layer: &Layer<'_, D>,
        control: &Control,
    ) -> Result<LayerMesh<D>, LayerError> {
        layer.check()?;
        ensure_memory(LAYER_BYTES * (layer.points.len() + layer.edges.len()))
            .map_err(RegionError::ended)?;
        let mut mesh = if layer.is_welded && !layer.polygons.is_empty() {
            // The hull has more triangles than the polygons, so the limit is applied at the end.
            let (options, _) = self.under(control, 0);
            let watch = Watch::new(control.clone().max_cells(u64::MAX), layer.points.len());
            LayerMesh {
                is_welded: true,
                ..Job {
                    options,
                    watch: &watch,
                }
                .weld(layer)?
            }
        } else {
            let shares = deal::shares(layer);
            let points = shares.iter().map(|share| share.point_count(layer)).sum();
            let (options, watch) = self.under(control, points);
            Job {
                options,
                watch: &watch,
            }
            .layer(layer, &shares)?
        };
        if let Some(seeds) = &layer.seeds {
            seeds.carve(layer.points, &mut mesh);
        }
        if !mesh.is_welded {
            enclosure::deepen(layer, &mut mesh);
        }
        mesh.outside = if layer.has_elements() {
            mesh.unused(layer)
        } else {
            Vec::new()
        };
        Ok(mesh)
    }
}

impl Job<'_> {
    fn layer<const D: usize>(
        self,
        layer: &Layer<'_, D>,
        shares: &[Share],
    ) -> Result<LayerMesh<D>, LayerError> {
        let mut assembly = Assembly::new(layer);
        // Regions that need not conform are built in batches, whose memory is used again.
        let batch = if layer.has_elements() {
            usize::MAX
        } else {
            64 * work_share::threads().pow(2)
        };
        for shares in shares.chunks(batch) {
            let mut meshes = self.meshes(layer, shares)?;
            if layer.has_elements() {
                let regions = |i: usize| Cow::Owned(shares[i].region(layer));
                self.conform(&regions, &mut Vec::from_iter(&mut meshes))
                    .map_err(|(i, error)| shares[i].blame(layer, error))?;
            }
            for (share, mesh) in shares.iter().zip(meshes) {
                assembly.add(share.polygon, &share.names(layer), mesh);
                self.admit(assembly.mesh.cells.len())?;
            }
        }
        Ok(assembly.finish())
    }

    fn meshes<const D: usize>(
        self,
        layer: &Layer<'_, D>,
        shares: &[Share],
    ) -> Result<Vec<RegionMesh<D>>, LayerError> {
        ensure_memory(shares.iter().map(|share| share.peak_bytes(layer)).sum())
            .map_err(RegionError::ended)?;
        let cells = AtomicUsize::new(0);
        let build = |share: &Share| {
            // Once the limit is passed, the regions that are left fail at once.
            self.admit(cells.load(Relaxed))?;
            let mesh = share
                .mesh(layer, self)
                .map_err(|error| share.blame(layer, error))?;
            cells.fetch_add(mesh.cells.len(), Relaxed);
            Ok(mesh)
        };
        work_share::map_by_size(shares, |share| share.point_count(layer), build)
            .into_iter()
            .collect()
    }
}

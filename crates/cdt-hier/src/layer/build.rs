//! From a layer to its mesh.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use simplex_mesh::{Control, ensure_memory};

use super::assembly::{Assembly, LayerMesh};
use super::deal::{self, Share};
use super::enclosure;
use super::error::LayerError;
use super::input::Layer;
use crate::build::Job;
use crate::watch::Watch;
use crate::{Constrained, RegionError, RegionMesh};

/// The most bytes for each point that a layer holds beside its regions: for dealing them out, and
/// for the whole mesh.
const LAYER_BYTES: usize = 128;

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
        let bytes = LAYER_BYTES * (layer.points.len() + layer.edges.len());
        ensure_memory(bytes).map_err(RegionError::ended)?;

        let mut mesh = if layer.is_welded && !layer.polygons.is_empty() {
            // The hull has more triangles than the polygons, so the limit is applied at the end.
            let (options, _) = self.under(control, 0);
            let watch = Watch::new(control.clone().max_cells(u64::MAX), layer.points.len());
            let job = Job {
                options,
                watch: &watch,
            };
            job.weld(layer)?
        } else {
            let shares = deal::shares(layer);
            let points = shares.iter().map(|share| share.point_count(layer)).sum();
            let (options, watch) = self.under(control, points);
            let job = Job {
                options,
                watch: &watch,
            };
            job.layer(layer, &shares)?
        };

        if let Some(seeds) = &layer.seeds {
            seeds.carve(layer.points, &mut mesh);
        }
        if !mesh.is_welded {
            enclosure::deepen(layer, &mut mesh);
        }
        if layer.has_elements() {
            mesh.outside = mesh.unused(layer);
        }
        Ok(mesh)
    }
}

impl Job<'_> {
    /// Triangulates each of `shares` as a region, and joins the meshes.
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
                let mut borrowed: Vec<_> = meshes.iter_mut().collect();
                self.conform(&regions, &mut borrowed)
                    .map_err(|blamed| shares[blamed.region].blame(layer, blamed.error))?;
            }
            for (share, mesh) in shares.iter().zip(meshes) {
                assembly.add(share.polygon, &share.names(layer), mesh);
                self.admit(assembly.mesh.cells.len())?;
            }
        }
        Ok(assembly.finish())
    }

    /// The mesh of each of `shares`, built in parallel.
    fn meshes<const D: usize>(
        self,
        layer: &Layer<'_, D>,
        shares: &[Share],
    ) -> Result<Vec<RegionMesh<D>>, LayerError> {
        let bytes = shares.iter().map(|share| share.peak_bytes(layer)).sum();
        ensure_memory(bytes).map_err(RegionError::ended)?;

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

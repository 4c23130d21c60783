//! The options of a mesh, and the steps that make it: estimate, refine, improve, extract.

use std::collections::BTreeMap;

use geom_predicates::vector::distance;
use simplex_mesh::Control;

use crate::goal::{Goal, Kind};
use crate::{Domain, MaterialMesh, OUTSIDE, RefineError, estimate, improve, refine};

/// A mesh of more cells than this would take tens of gigabytes, and is taken to come from a
/// mistaken unit.
const MAX_CELLS: f64 = 2e8;

/// The defaults, as shares of the diagonal of the domain's box.
const DEFAULT_SIZE: f64 = 1.0 / 16.0;
const DEFAULT_TOLERANCE: f64 = 1.0 / 1000.0;

/// The options of a mesh.
///
/// ```
/// use dt3_refine::{Implicit, Refinement};
///
/// let torus = |[x, y, z]: [f64; 3]| u32::from((x.hypot(y) - 2.0).hypot(z) < 1.0);
/// let domain = Implicit::new([[-3.0, -3.0, -1.0], [3.0, 3.0, 1.0]], torus);
/// let surface = Refinement::new().tolerance(0.02).surface(&domain)?.surface(1);
/// assert_eq!(surface.triangles.len(), 2 * surface.points.len()); // as on any torus
/// # Ok::<(), dt3_refine::RefineError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Refinement {
    size: Option<f64>,
    sizes: BTreeMap<u32, f64>,
    tolerance: Option<f64>,
    min_volume: f64,
    control: Control,
}

impl Refinement {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the edges, to within a tenth. The default is a sixteenth of the diagonal of the
    /// domain's box.
    pub fn size(self, length: f64) -> Self {
        Self {
            size: Some(length),
            ..self
        }
    }

    /// Gives one material a size of its own. An interface has the lesser size of its two sides. The
    /// outside has none.
    pub fn size_of(mut self, material: u32, length: f64) -> Self {
        self.sizes.insert(material, length);
        self
    }

    /// Bounds the distance from the triangles to the domain's surface. The default is a thousandth
    /// of the diagonal.
    ///
    /// No more than a quarter of the largest size is used.
    pub fn tolerance(self, length: f64) -> Self {
        Self {
            tolerance: Some(length),
            ..self
        }
    }

    /// Also leaves out the parts, and fills the cavities, that are smaller than `volume`.
    pub fn min_volume(self, volume: f64) -> Self {
        Self {
            min_volume: volume,
            ..self
        }
    }

    /// Sets a callback that may stop the work, and a limit on the tetrahedra of a solid or the
    /// triangles of a surface.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Triangles between the materials of `domain`, and no tetrahedra.
    ///
    /// # Errors
    /// The error names the option or the seed at fault, or the control ended the work.
    pub fn surface(&self, domain: &impl Domain) -> Result<MaterialMesh, RefineError> {
        self.mesh(domain, Kind::Surface)
    }

    /// Tetrahedra that fill the materials of `domain`, and the triangles between those.
    ///
    /// # Errors
    /// Those of [`surface`](Self::surface).
    pub fn solid(&self, domain: &impl Domain) -> Result<MaterialMesh, RefineError> {
        self.mesh(domain, Kind::Solid)
    }

    fn mesh(&self, domain: &dyn Domain, kind: Kind) -> Result<MaterialMesh, RefineError> {
        let goal = self.goal(domain, kind)?;
        let estimate = estimate::cells(&goal);
        // The estimate is rough, so a limit that it only just passes is left to the work itself.
        if estimate > MAX_CELLS || self.control.admit((estimate / 2.0) as u64).is_err() {
            return Err(RefineError::TooFine { estimate });
        }
        goal.oracle.check_precision()?;

        let refined = refine::run(&goal, &self.control)?;
        let improved = improve::run(refined.tetrahedra, &goal, &self.control)?;
        let mesh = MaterialMesh::new(&improved, kind, refined.lost);

        let count = if kind == Kind::Solid {
            mesh.cells.len()
        } else {
            mesh.triangles.len()
        };
        self.control.admit(count as u64)?;
        Ok(mesh)
    }

    /// Checks the options and the domain's box, and fills in the defaults.
    fn goal<'a>(&self, domain: &'a dyn Domain, kind: Kind) -> Result<Goal<'a>, RefineError> {
        let bounds @ [low, high] = domain.bounds();
        let diagonal = distance(low, high);
        if !(1e-25..=1e25).contains(&diagonal) || (0..3).any(|axis| low[axis] > high[axis]) {
            return Err(RefineError::Bounds(bounds));
        }

        let length = |option: &'static str, value: f64| {
            if value > 0.0 && value.is_finite() {
                // A length beyond twice the diagonal bounds nothing.
                Ok(value.min(2.0 * diagonal))
            } else {
                Err(RefineError::NotALength { option, value })
            }
        };
        let size = length("size", self.size.unwrap_or(DEFAULT_SIZE * diagonal))?;
        let tolerance = length(
            "tolerance",
            self.tolerance.unwrap_or(DEFAULT_TOLERANCE * diagonal),
        )?;
        let mut sizes = Vec::new();
        for (&material, &size) in self.sizes.range(OUTSIDE + 1..) {
            sizes.push((material, length("size", size)?));
        }
        if !(0.0..=f64::MAX).contains(&self.min_volume) {
            return Err(RefineError::NotAVolume(self.min_volume));
        }
        Ok(Goal::new(
            domain,
            kind,
            size,
            sizes,
            tolerance,
            self.min_volume,
        ))
    }
}

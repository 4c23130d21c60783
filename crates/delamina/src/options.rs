//! The options of a triangulation, which the choice of algorithm in each dimension reads.
//!
//! The public methods that set them, and that start a build, are in [`builder`](crate::builder).

use crate::{Algorithm, BuildError, Control, FlatSet, PlaneSet};

/// How to triangulate.
///
/// ```
/// use delamina::{Algorithm, Control, Delaunay};
///
/// let cube: Vec<[f64; 3]> = (0..8).map(|i| [i % 2, i / 2 % 2, i / 4].map(f64::from)).collect();
/// let outcome = Delaunay::new().control(Control::default().max_cells(100)).mesh(&cube)?;
/// assert_eq!((outcome.algorithm, outcome.planes), (Algorithm::TwoPlanes, 2));
/// # Ok::<(), delamina::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Delaunay<'a> {
    pub(crate) algorithm: Algorithm,
    pub(crate) planes: Option<&'a PlaneSet>,
    pub(crate) flats: Option<&'a FlatSet>,
    pub(crate) control: Control,
    pub(crate) shelling: dt3_planes::Options,
}

impl Delaunay<'_> {
    /// The algorithm for a mesh or a stream in space. An option of shelling selects shelling.
    pub(crate) fn chosen_in_space(&self) -> Result<Algorithm, BuildError> {
        if !self.has_shelling_options() {
            return Ok(self.algorithm);
        }
        match self.algorithm {
            Algorithm::Auto | Algorithm::Shelling => Ok(Algorithm::Shelling),
            other => Err(other.cannot("take an observer or queries")),
        }
    }

    /// The algorithm for slabs or for other dimensions, where an option of shelling is an error.
    pub(crate) fn chosen(&self) -> Result<Algorithm, BuildError> {
        // If the algorithm never takes such an option, that is the error to report.
        self.chosen_in_space()?;
        if self.has_shelling_options() {
            let job = "take an observer or queries for slabs, or in other than three dimensions";
            return Err(Algorithm::Shelling.cannot(job));
        }
        Ok(self.algorithm)
    }

    fn has_shelling_options(&self) -> bool {
        self.shelling != dt3_planes::Options::default()
    }
}

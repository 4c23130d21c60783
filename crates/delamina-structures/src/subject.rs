//! One structure of a file: its rings, what the file says of it, and errors that name places among
//! them.

use std::ops::Range;
use std::path::Path;

use contour_solid::{BuildError, ContourError, Overlaps, PlaneName, Reconstruction, Slices};
use delamina_io::{Declared, Error, PointFile, Selection, Spelling, Structure};
use section_field::Grid;

/// One structure of a file.
pub struct Subject {
    /// Its name as the stem of a file. No other chosen structure has the same.
    pub stem: String,
    /// The slices that the structures of its file show, within its frame of reference.
    pub slices: Slices,
    /// The place of the first name that chose it.
    pub(crate) rank: usize,
    structure: Structure,
    file: PointFile,
    closed: Vec<ClosedContour>,
}

struct ClosedContour {
    /// Its number among all the contours of the structure, from 1.
    number: usize,
    /// Its points in the file.
    points: Range<usize>,
}

/// `volume` in cm³, if the length of its `unit` is known in millimetres.
pub fn cubic_centimetres(volume: f64, unit: Option<f64>) -> Option<f64> {
    unit.map(|unit| volume * unit.powi(3) / 1000.0)
}

impl Subject {
    /// Moves each contour to the middle of its slab, if the file says that it is not there.
    pub(crate) fn new(
        mut file: PointFile,
        path: &Path,
        selection: &Selection,
    ) -> Result<Self, Error> {
        if file.dimension != 3 {
            let dimension = file.dimension;
            let problem = format!("contours need three coordinates, and these have {dimension}");
            return Err(Error::about(path, problem));
        }
        if file.declared.is_in_voxels
            && let Some(affine) = selection.voxels
        {
            let grid =
                Grid::from_affine([1; 3], affine).map_err(|error| Error::about(path, error))?;
            for p in file.coordinates.as_chunks_mut::<3>().0 {
                *p = grid.point(*p);
            }
            file.declared.spacing = Some(grid.thickness(2));
        }
        Ok(Self::of_file(file))
    }

    /// The structure whose closed contours are `rings`.
    pub fn of_rings(
        name: &str,
        colour: Option<[u8; 3]>,
        rings: &[impl AsRef<[[f64; 3]]>],
        declared: Declared,
    ) -> Self {
        let mut structure = Structure::default();
        name.clone_into(&mut structure.name);
        structure.colour = colour;
        structure.contours = rings.iter().map(|ring| ring.as_ref().len()).collect();
        structure.closed = vec![true; rings.len()];
        let mut file = PointFile::default();
        file.dimension = 3;
        file.coordinates = rings
            .iter()
            .flat_map(|ring| ring.as_ref().as_flattened())
            .copied()
            .collect();
        file.structures = vec![structure];
        file.declared = declared;
        Self::of_file(file)
    }

    fn of_file(mut file: PointFile) -> Self {
        let structure = file.structures.first().cloned().unwrap_or_default();
        let mut closed = Vec::new();
        let mut start = 0;
        let contours = structure.contours.iter().zip(&structure.closed);
        for (at, (&size, &is_closed)) in contours.enumerate() {
            let points = start..start + size;
            start = points.end;
            if let Some(offset) = file.declared.offsets.get(at) {
                for p in &mut file.coordinates.as_chunks_mut::<3>().0[points.clone()] {
                    *p = [0, 1, 2].map(|k| p[k] + offset[k]);
                }
            }
            if is_closed {
                closed.push(ClosedContour {
                    number: at + 1,
                    points,
                });
            }
        }
        Self {
            stem: String::new(),
            slices: Slices::new(),
            rank: 0,
            structure,
            file,
            closed,
        }
    }

    /// Its name in the file.
    pub fn name(&self) -> &str {
        &self.structure.name
    }

    /// The red, green and blue in which it is shown.
    pub fn colour(&self) -> Option<[u8; 3]> {
        self.structure.colour
    }

    /// What the file says of it.
    pub fn declared(&self) -> &Declared {
        &self.file.declared
    }

    /// Its closed contours.
    pub fn rings(&self) -> Vec<&[[f64; 3]]> {
        let points = self.file.coordinates.as_chunks().0;
        self.closed
            .iter()
            .map(|contour| &points[contour.points.clone()])
            .collect()
    }

    /// The number that the closed contour `ring` has among all the contours, from 1.
    pub(crate) fn contour_number(&self, ring: usize) -> usize {
        self.closed[ring].number
    }

    /// Whether it has any closed contours.
    pub fn has_rings(&self) -> bool {
        !self.closed.is_empty()
    }

    /// How many contours are open, or are points.
    pub fn skipped(&self) -> usize {
        self.structure.contours.len() - self.closed.len()
    }

    /// The warnings that are known before it is rebuilt. Each is a sentence that names the
    /// structure.
    pub fn warnings(&self) -> Vec<String> {
        let name = self.name();
        let mut warnings = self.file.warnings.clone();
        if self.structure.contours.is_empty() {
            warnings.push(format!("structure {name:?} has no contours"));
        }
        if self.skipped() > 0 {
            warnings.push(format!(
                "structure {name:?}: open contours and points were skipped: {}",
                self.skipped()
            ));
        }
        let offsets = self
            .declared()
            .offsets
            .iter()
            .map(|[x, y, z]| x.hypot(*y).hypot(*z));
        if let Some(farthest) = offsets.reduce(f64::max) {
            warnings.push(format!(
                "structure {name:?}: the contours were moved by up to {farthest}, to where the \
                 file puts their slabs"
            ));
        }
        warnings
    }

    /// `options`, with what the file says.
    pub fn options(&self, options: Reconstruction) -> Reconstruction {
        let Declared {
            spacing, is_xor, ..
        } = *self.declared();
        as_declared(options, self.slices.clone(), spacing, is_xor)
    }

    /// `error`, with its place in the file and the option that helps.
    pub fn explain(&self, error: &ContourError, spelling: Spelling) -> String {
        let option = |name: &str, value: &str| match spelling {
            Spelling::Flag => spelling.option(name, value),
            Spelling::Keyword => spelling.bare(name),
        };
        let place =
            |ring: usize, point: usize| self.file.place(self.closed[ring].points.start + point);
        let plane = |plane: PlaneName| {
            let number = self.contour_number(plane.ring);
            format!("contour {number} (height {})", plane.height as f32)
        };

        // An error about one point names its place in the file, and any other names the structure.
        let problem = match *error {
            ContourError::OutOfRange { ring, point, value } => {
                let place = place(ring, point);
                return format!("{place}: the coordinate {value:e} is beyond 1e60");
            }
            ContourError::OffPlane {
                ring,
                point,
                distance,
                limit,
            } => {
                let place = place(ring, point);
                let snap = option("snap", "TOL");
                return format!(
                    "{place}: the point is {distance:.3e} off its plane, and may move only \
                     {limit:.3e}; {snap} lets it move farther"
                );
            }
            ContourError::SectionsCut(a, b) => {
                let [a, b] = [a, b].map(plane);
                let advice = advice_for_cutting_sections(spelling);
                format!("the sections of {a} and {b} cut each other; {advice}")
            }
            ContourError::NoThickness => {
                format!("{error}; give it with {}", option("thickness", "D"))
            }
            ContourError::BeyondSingle => format!("{error}; .ply, .obj and .vtp hold them"),
            ContourError::Build(BuildError::TooManyCells { limit })
                if limit != simplex_mesh::MAX_CELLS =>
            {
                format!("{error}, the limit of --max-cells")
            }
            _ => error.to_string(),
        };
        format!("structure {:?}: {problem}", self.name())
    }
}

/// `options` for a structure among `slices`, with the `spacing` that its file declares. Contours
/// that the file declares to cancel do so, whatever was chosen for the others.
pub fn as_declared(
    options: Reconstruction,
    mut slices: Slices,
    spacing: Option<f64>,
    is_xor: bool,
) -> Reconstruction {
    if let Some(spacing) = spacing {
        slices = slices.declared_spacing(spacing);
    }
    let options = options.slices(slices);
    if is_xor {
        options.overlaps(Overlaps::Xor)
    } else {
        options
    }
}

/// What to do with sections that cut each other.
pub fn advice_for_cutting_sections(spelling: Spelling) -> &'static str {
    match spelling {
        Spelling::Flag => {
            "`delamina mask` fits a label map to such sections, and `reconstruct` takes that"
        }
        Spelling::Keyword => "delamina.mask fits a label map to such sections",
    }
}

/// Whether `error` only says that a structure has nothing to rebuild, which is no failure among
/// others.
pub fn is_emptiness(error: &ContourError) -> bool {
    matches!(
        error,
        ContourError::NoArea | ContourError::AllDropped { .. }
    )
}

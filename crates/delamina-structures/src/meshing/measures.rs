//! What is reported of a mesh: each structure's surface, volume and distance from its input, and
//! the angles.

use delamina_io::{Frame, MaterialParts, MeshParts, Spelling};
use dt3_refine::{MaterialMesh, OUTSIDE, Surface};
use geom_predicates::vector::distance;
use section_field::Materials;
use simplex_mesh::{Angles, MeshView};
use surface_check::Shape;

use super::input::StructureInfo;
use super::options::Lengths;
use super::warnings::structure_warnings;
use crate::UniqueStems;
use crate::wording::spelled;

/// The share of the tolerance by which rounding may move a point.
const ROUNDING: f64 = 0.1;

/// The least dihedral angle, in degrees, that needs no warning.
const POOR_ANGLE: f64 = 10.0;

/// The mesh, before it is [measured](Self::measure).
pub struct Meshed {
    /// Its materials are positions in the input, from 1.
    pub(super) mesh: MaterialMesh,
    pub(super) structures: Vec<StructureInfo>,
    pub(super) materials: Materials,
    pub(super) frame: Frame,
    pub(super) lengths: Lengths,
    pub(super) spelling: Spelling,
    pub(super) warnings: Vec<String>,
    pub(super) errors: Vec<String>,
    pub(super) unmatched: Vec<String>,
}

/// A mesh with all that is said of it.
pub struct Measured {
    /// Its materials are the labels, or the numbers of the structures from 1.
    pub mesh: MaterialMesh,
    /// The structures that are in it.
    pub bodies: Vec<Body>,
    /// Each of their materials, with its name.
    pub names: Vec<(u32, String)>,
    /// What its coordinates mean.
    pub frame: Frame,
    /// The lengths that were used.
    pub lengths: Lengths,
    /// The angles of the tetrahedra, or else of the triangles.
    pub angles: Option<Angles>,
    /// The parts that are too thin or too small, and were left out.
    pub lost_parts: usize,
    /// The cavities that are too thin or too small, and were filled.
    pub lost_cavities: usize,
    /// All warnings, with those of the bodies.
    pub warnings: Vec<String>,
    /// Why some structures are not in it.
    pub errors: Vec<String>,
    /// A sentence for each name that chose nothing.
    pub unmatched: Vec<String>,
}

/// One structure of a mesh.
pub struct Body {
    /// Its label, or its number from 1.
    pub material: u32,
    /// Its name in the input.
    pub name: String,
    /// Its name as the stem of a file. No other body has the same.
    pub stem: String,
    /// Its red, green and blue.
    pub colour: Option<[u8; 3]>,
    /// Its boundary.
    pub surface: Surface,
    /// Its parts, holes and cavities.
    pub shape: Shape,
    /// How many tetrahedra it has.
    pub cells: usize,
    /// The volume that its contours or its voxels show.
    pub input_volume: f64,
    /// The mean distance from its input to its surface.
    pub mean_distance: f64,
    /// The greatest distance from its input to its surface.
    pub greatest_distance: f64,
    /// Each is a sentence that names it.
    pub warnings: Vec<String>,
}

impl Meshed {
    /// Measures the mesh, and gives it the materials of the input.
    pub fn measure(self) -> Measured {
        let Self {
            mut mesh,
            structures,
            materials,
            frame,
            lengths,
            spelling,
            mut warnings,
            errors,
            unmatched,
        } = self;
        relabel(&mut mesh, &structures);

        let lost_of = |material: u32| {
            mesh.lost
                .iter()
                .filter(|lost| lost.material == material)
                .count()
        };

        let mut bodies = work_share::map(structures.iter().enumerate(), |(position, structure)| {
            let mut body = Body::new(structure, &mesh);
            let volume = body.surface.volume();
            let lost = lost_of(body.material);
            let own = structure_warnings(&materials, &structures, position, volume, lost, spelling);
            body.warnings.extend(own);
            body
        });
        let mut stems = UniqueStems::default();
        for body in &mut bodies {
            body.stem = stems.of(&body.name);
            warnings.extend_from_slice(&body.warnings);
        }
        bodies.retain(|body| !body.surface.triangles.is_empty());

        let lost_cavities = lost_of(OUTSIDE);
        if lost_cavities > 0 {
            warnings.push(format!(
                "cavities that are too thin or too small were filled: {lost_cavities}"
            ));
        }
        let dihedral = Angles::of_tetrahedra(mesh.view());
        if let Some(Angles { least, .. }) = &dihedral
            && *least < POOR_ANGLE
        {
            let warning = format!(
                "the least angle of a tetrahedron is {least:.1}°; more {{smooth}} or \
                 {{tolerance}} may help"
            );
            warnings.push(spelled(&warning, spelling));
        }
        Measured {
            angles: dihedral
                .or_else(|| Angles::of_triangles(MeshView::new(&mesh.points, &mesh.triangles))),
            names: bodies
                .iter()
                .map(|body| (body.material, body.name.clone()))
                .collect(),
            lost_parts: mesh.lost.len() - lost_cavities,
            lost_cavities,
            mesh,
            bodies,
            frame,
            lengths,
            warnings,
            errors,
            unmatched,
        }
    }
}

/// Replaces the materials of `mesh`, which are positions in `structures` from 1, by those that the
/// structures have in the input.
fn relabel(mesh: &mut MaterialMesh, structures: &[StructureInfo]) {
    let of_cells = mesh.materials.iter_mut();
    let of_triangles = mesh.sides.as_flattened_mut();
    let of_lost = mesh.lost.iter_mut().map(|lost| &mut lost.material);
    for material in of_cells.chain(of_triangles).chain(of_lost) {
        if *material != OUTSIDE {
            *material = structures[*material as usize - 1].material;
        }
    }
}

impl Body {
    fn new(structure: &StructureInfo, mesh: &MaterialMesh) -> Self {
        let material = structure.material;
        let surface = mesh.surface(material);
        let distances =
            surface_check::distances(&surface.points, &surface.triangles, &structure.samples);
        Self {
            material,
            name: structure.name.clone(),
            stem: String::new(),
            colour: structure.colour,
            shape: Shape::of_surface(&surface.points, &surface.triangles),
            surface,
            cells: mesh
                .materials
                .iter()
                .filter(|&&own| own == material)
                .count(),
            input_volume: structure.volume,
            mean_distance: distances.iter().sum::<f64>() / distances.len().max(1) as f64,
            greatest_distance: distances.into_iter().fold(0.0, f64::max),
            warnings: structure.warnings.clone(),
        }
    }

    /// Its surface, for a file.
    pub fn parts<'a>(&'a self, frame: &Frame) -> MeshParts<'a> {
        let mut parts = MeshParts::from(self.surface.view());
        parts.name = Some(&self.name);
        parts.colour = self.colour;
        parts.space = frame.space;
        parts.unit = frame.unit;
        parts
    }
}

impl Measured {
    /// The tetrahedra, for a file.
    pub fn parts(&self) -> MeshParts<'_> {
        let MaterialMesh {
            materials,
            triangles,
            sides,
            ..
        } = &self.mesh;
        let mut parts = MeshParts::from(self.mesh.view());
        parts.materials = Some(MaterialParts {
            of_cells: materials,
            names: &self.names,
            triangles,
            sides,
        });
        parts.space = self.frame.space;
        parts
    }
}

/// Checks that the surface of `triangles`, which has this `tolerance`, is still sound once its
/// `points` are rounded to `f32`.
///
/// # Errors
/// A sentence that says why not.
pub fn check_single_precision(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    tolerance: f64,
) -> Result<(), String> {
    let rounded: Vec<_> = points
        .iter()
        .map(|point| point.map(|x| f64::from(x as f32)))
        .collect();
    let farthest = points
        .iter()
        .zip(&rounded)
        .map(|(&a, &b)| distance(a, b))
        .fold(0.0, f64::max);
    // The mesher makes its points such floats wherever those are fine enough.
    if farthest == 0.0
        || (farthest < ROUNDING * tolerance && surface_check::check(&rounded, triangles).is_ok())
    {
        return Ok(());
    }
    Err(format!(
        "so far from the origin, the 32-bit floats of this format would spoil the surface by \
         moving its points up to {farthest:.1e}; .ply and .obj keep every digit"
    ))
}

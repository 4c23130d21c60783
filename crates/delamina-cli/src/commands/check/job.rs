//! The flags of `delamina check`.

use std::path::PathBuf;

use clap::Args;
use delamina_io::MeshFile;

#[derive(Args)]
pub(crate) struct Job {
    /// A .vtu or .npz mesh, or a surface: .stl, .ply, .obj, .vtp or .glb
    /// Also the .ele of Triangle or TetGen
    /// Also .3mf, and the tetrahedra of .msh and .inp
    /// Also the triangles of .msh
    #[arg(value_name = "MESH", verbatim_doc_comment)]
    pub(crate) path: PathBuf,
    /// The mesh's format, as an extension. The path - is standard input
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<String>,
    /// Also fail if the mesh is not Delaunay
    #[arg(long)]
    pub(crate) require_delaunay: bool,
    /// Do not require cells to fill the convex hull of the points, nor a surface to be closed
    #[arg(long)]
    pub(crate) any_shape: bool,
    /// Do not first orient the cells, or merge equal points
    #[arg(long)]
    pub(crate) strict: bool,
}

impl Job {
    /// Merges the equal points of `mesh` unless `--strict` forbids it, and notes that in the mesh.
    /// Returns whether any were merged.
    pub(super) fn merge_equal_points(&self, mesh: &mut MeshFile) -> bool {
        if self.strict {
            return false;
        }
        let count = mesh.merge_equal_points();
        if count > 0 {
            let note = format!("{count} points were merged with equal ones, which was allowed");
            mesh.notes.push(note);
        }
        count > 0
    }
}

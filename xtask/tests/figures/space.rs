//! Drawing things in space: one view, one light, and faces that are painted from the back.

use delamina::refine::MaterialMesh;
use delamina_svg::{Colour, Picture, Style};
use geom_predicates::Point3;
use geom_predicates::vector::{area_vector, dot, mean};
use test_kit::phantoms::Ring;

/// The red, green and blue of a face in full light, each up to 255.
pub(super) type Tint = [f64; 3];

/// The pixels along the side of a panel, which shows the cube from -1 to 1.
pub(super) const SIDE: f64 = 320.0;
pub(super) const BLUE: Tint = [150.0, 195.0, 240.0];
/// The directions to the right, up and toward the eye.
const VIEW: [Point3; 3] = [
    [0.96, 0.28, 0.0],
    [-0.0784, 0.2688, 0.96],
    [0.2688, -0.9216, 0.28],
];
/// The direction of the light, in the coordinates of [`seen`].
const LIGHT: Point3 = [-0.36, 0.48, 0.8];

/// A flat face of `N` corners, in the coordinates of [`seen`].
pub(super) struct Face<const N: usize> {
    pub(super) corners: [Point3; N],
    pub(super) tint: Tint,
}

impl<const N: usize> Face<N> {
    fn normal(&self) -> Point3 {
        area_vector([self.corners[0], self.corners[1], self.corners[2]])
    }

    fn nearness(&self) -> f64 {
        self.corners.iter().map(|corner| corner[2]).sum()
    }
}

pub(super) fn blank() -> Picture {
    Picture::new([[-0.95; 2], [0.95; 2]], SIDE)
}

/// How far `p` is to the right, up and toward the eye.
pub(super) fn seen(p: Point3) -> Point3 {
    VIEW.map(|axis| dot(&axis, &p))
}

fn flat([x, y, _]: Point3) -> [f64; 2] {
    [x, y]
}

pub(super) fn contours(rings: &[Ring]) -> Picture {
    let mut picture = blank();
    add_rings(&mut picture, rings, Style::stroke(Colour::INK, 1.2));
    picture
}

pub(super) fn add_rings(picture: &mut Picture, rings: &[Ring], style: Style) {
    for ring in rings {
        picture.polygon(ring.iter().map(|&p| flat(seen(p))), style);
    }
}

pub(super) fn surface(triangles: impl Iterator<Item = [Point3; 3]>) -> Picture {
    painted(triangles.map(|corners| Face {
        corners,
        tint: BLUE,
    }))
}

/// The triangles of `mesh` that face the outside. `tints` are those of its materials, from 1.
pub(super) fn outside(mesh: &MaterialMesh, tints: &[Tint]) -> Picture {
    let mut faces = Vec::new();
    for (&triangle, &[behind, in_front]) in mesh.triangles.iter().zip(&mesh.sides) {
        if in_front == 0 {
            faces.push(face(mesh, triangle, tints[behind as usize - 1]));
        }
    }
    painted(faces.into_iter())
}

/// The tetrahedra of `mesh` whose centres are behind the plane y = 0.
pub(super) fn cut(mesh: &MaterialMesh, tints: &[Tint]) -> Picture {
    let mut kept = vec![Vec::new(); tints.len()];
    for (&cell, &material) in mesh.cells.iter().zip(&mesh.materials) {
        let [_, y, _] = mean(cell.map(|corner| mesh.points[corner as usize]));
        if y > 0.0 {
            kept[material as usize - 1].push(cell);
        }
    }
    let mut faces = Vec::new();
    for (cells, &tint) in kept.iter().zip(tints) {
        for triangle in delamina::rim(cells) {
            faces.push(face(mesh, triangle, tint));
        }
    }
    painted(faces.into_iter())
}

fn face(mesh: &MaterialMesh, triangle: [u32; 3], tint: Tint) -> Face<3> {
    let corners = triangle.map(|corner| seen(mesh.points[corner as usize]));
    Face { corners, tint }
}

/// Paints the faces that turn toward the eye, the farthest first.
pub(super) fn painted<const N: usize>(faces: impl Iterator<Item = Face<N>>) -> Picture {
    let mut front: Vec<_> = faces.filter(|face| face.normal()[2] > 0.0).collect();
    front.sort_by(|a, b| a.nearness().total_cmp(&b.nearness()));

    let mut picture = blank();
    for face in front {
        let normal = face.normal();
        let cosine = dot(&normal, &LIGHT) / dot(&normal, &normal).sqrt();
        let light = 0.45 + 0.55 * cosine.max(0.0);
        let shade = |gain: f64| Colour(face.tint.map(|full| (full * light * gain) as u8));
        let style = Style::stroke(shade(0.85), 0.4).filled(shade(1.0));
        picture.polygon(face.corners.map(flat), style);
    }
    picture
}

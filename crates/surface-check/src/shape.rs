//! The topology and the measures of a surface.

use geom_predicates::Point3;
use geom_predicates::vector::{along, area_vector, difference, dot, length, mean};
use planar_map::UnionFind;

/// What a closed surface bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// The connected pieces of the solid.
    pub parts: usize,
    /// The tunnels through it: the genus, summed over the shells of the surface. A torus has one.
    pub holes: usize,
    /// The hollows that it encloses.
    pub cavities: usize,
}

/// A connected piece of a manifold surface.
pub struct Shell {
    /// Its first triangle.
    pub triangle: usize,
    /// What it encloses, rounded: negative around a cavity.
    pub volume: f64,
    /// The centre of that, times the volume.
    moment: Point3,
    /// Twice the Euler characteristic, if it is closed.
    twice_euler: isize,
}

/// The shells of a surface, and which one each triangle is in.
pub fn shells(points: &[Point3], triangles: &[[u32; 3]]) -> (Vec<Shell>, Vec<u32>) {
    let mut connected = UnionFind::new(points.len());
    for &[a, b, c] in triangles {
        connected.unite(a, b);
        connected.unite(a, c);
    }

    let mut shells = Vec::new();
    let mut shell_of_root = vec![None; points.len()];
    let mut shell_of = Vec::with_capacity(triangles.len());
    for (triangle, corners) in triangles.iter().enumerate() {
        let root = connected.find(corners[0]) as usize;
        let number = *shell_of_root[root].get_or_insert(shells.len() as u32);
        if number as usize == shells.len() {
            shells.push(Shell {
                triangle,
                volume: 0.0,
                moment: [0.0; 3],
                twice_euler: 0,
            });
        }
        shell_of.push(number);

        // Each triangle adds its cone to one point of the shell. The volumes are summed sixfold,
        // and divided once at the end.
        let shell = &mut shells[number as usize];
        let apex = points[root];
        let [a, b, c] = corners.map(|v| points[v as usize]);
        let six_volumes = dot(&area_vector([a, b, c]), &difference(&a, &apex));
        shell.volume += six_volumes;
        shell.moment = along(shell.moment, mean([a, b, c, apex]), six_volumes / 6.0);
        shell.twice_euler -= 1;
    }

    // A closed surface has 2E = 3F, so 2 (V - E + F) = 2V - F. The triangles were counted above.
    for v in 0..points.len() as u32 {
        if let Some(number) = shell_of_root[connected.find(v) as usize] {
            shells[number as usize].twice_euler += 2;
        }
    }
    for shell in &mut shells {
        shell.volume /= 6.0;
    }
    (shells, shell_of)
}

impl Shape {
    /// The shape of a surface that is known to be valid. Cavities are told by their rounded
    /// volumes, which is far quicker than a check.
    #[doc(hidden)]
    pub fn of_surface(points: &[Point3], triangles: &[[u32; 3]]) -> Self {
        let (shells, _) = shells(points, triangles);
        let cavities = shells.iter().filter(|shell| shell.volume < 0.0).count();
        Self::of(&shells, cavities)
    }

    /// The shape that closed `shells` bound, of which so many are `cavities`.
    #[doc(hidden)]
    pub fn of(shells: &[Shell], cavities: usize) -> Self {
        // A shell of genus g has the Euler characteristic 2 - 2g.
        let holes = shells
            .iter()
            .map(|shell| (4 - shell.twice_euler) as usize / 4)
            .sum();
        Self {
            parts: shells.len() - cavities,
            holes,
            cavities,
        }
    }
}

/// The centre of what `shells` enclose.
pub fn centroid(shells: &[Shell]) -> Point3 {
    let volume: f64 = shells.iter().map(|shell| shell.volume).sum();
    let mut moment = [0.0; 3];
    for shell in shells {
        moment = along(moment, shell.moment, 1.0);
    }
    moment.map(|x| x / volume)
}

/// The area of `triangles`.
pub fn area(points: &[Point3], triangles: &[[u32; 3]]) -> f64 {
    let twice_area =
        |triangle: &[u32; 3]| length(area_vector(triangle.map(|v| points[v as usize])));
    triangles.iter().map(twice_area).sum::<f64>() / 2.0
}

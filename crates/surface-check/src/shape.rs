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
    let mut sets = UnionFind::new(points.len());
    for &[a, b, c] in triangles {
        sets.unite(a, b);
        sets.unite(a, c);
    }
    let mut shells = Vec::new();
    let mut numbers = vec![None; points.len()];
    let place = |(triangle, corners): (usize, &[u32; 3])| {
        let root = sets.find(corners[0]) as usize;
        let number = *numbers[root].get_or_insert_with(|| {
            shells.push(Shell {
                triangle,
                volume: 0.0,
                moment: [0.0; 3],
                twice_euler: 0,
            });
            shells.len() as u32 - 1
        });
        let shell = &mut shells[number as usize];
        let corners = corners.map(|v| points[v as usize]);
        // Each triangle adds its cone to one point of the shell.
        let volume = dot(
            &area_vector(corners),
            &difference(&corners[0], &points[root]),
        );
        shell.volume += volume;
        shell.moment = along(
            shell.moment,
            mean(corners.into_iter().chain([points[root]])),
            volume / 6.0,
        );
        shell.twice_euler -= 1;
        number
    };
    let places = triangles.iter().enumerate().map(place).collect();
    for number in (0..points.len() as u32).filter_map(|v| numbers[sets.find(v) as usize]) {
        shells[number as usize].twice_euler += 2;
    }
    for shell in &mut shells {
        shell.volume /= 6.0;
    }
    (shells, places)
}

impl Shape {
    /// Of a surface that is known to be valid. Cavities are told by their rounded volumes, which is
    /// far quicker than a check.
    #[doc(hidden)]
    pub fn of_surface(points: &[Point3], triangles: &[[u32; 3]]) -> Self {
        let (shells, _) = shells(points, triangles);
        Self::of(
            &shells,
            shells.iter().filter(|shell| shell.volume < 0.0).count(),
        )
    }

    /// Of closed `shells`, of which so many are `cavities`.
    #[doc(hidden)]
    pub fn of(shells: &[Shell], cavities: usize) -> Self {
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
    shells
        .iter()
        .fold([0.0; 3], |sum, shell| along(sum, shell.moment, 1.0))
        .map(|x| x / volume)
}

/// The area of `triangles`.
pub fn area(points: &[Point3], triangles: &[[u32; 3]]) -> f64 {
    triangles
        .iter()
        .map(|triangle| length(area_vector(triangle.map(|v| points[v as usize]))))
        .sum::<f64>()
        / 2.0
}

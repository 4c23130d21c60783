//! Points grouped by flat, and the exact check that they lie there.

use geom_predicates::Span;
use geom_predicates::exact::dot;
use site_order::InputError;

/// Groups of points, each exactly on a flat of fewer dimensions than the space.
#[derive(Clone, Debug)]
pub struct FlatSet {
    /// The flat of each point. They are numbered in the order of their labels.
    pub(crate) flat_of: Vec<u32>,
    dimensions: Vec<usize>,
}

impl FlatSet {
    /// Groups the points that have equal `labels`. Each group may span `most` dimensions, and never
    /// all `D`.
    ///
    /// # Errors
    /// A point is not finite, or is off the flat that holds the most of its group.
    ///
    /// # Panics
    /// If there is not one label for each point.
    pub fn from_labels<const D: usize>(
        points: &[[f64; D]],
        labels: &[u32],
        most: usize,
    ) -> Result<Self, InputError> {
        assert_eq!(points.len(), labels.len(), "each point has one label");
        site_order::check(points)?;
        let mut by_label: Vec<u32> = (0..points.len() as u32).collect();
        let most = most.min(D - 1);
        by_label.sort_by_key(|&i| labels[i as usize]);
        let mut set = Self {
            flat_of: vec![0; points.len()],
            dimensions: Vec::new(),
        };
        for (flat, group) in
            (0..).zip(by_label.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]))
        {
            let (span, basis) = widest(points, group.iter().copied(), most + 1);
            if basis.len() > most + 1 {
                return Err(off_flat(points, group, most));
            }
            for &i in group.iter() {
                set.flat_of[i as usize] = flat;
            }
            set.dimensions.push(span.dimension());
        }
        Ok(set)
    }

    /// How many dimensions each flat has, in the order of the labels.
    pub fn dimensions(&self) -> &[usize] {
        &self.dimensions
    }
}

/// The span of the `members`, as far as `most` dimensions, and those that widened it.
fn widest<const D: usize>(
    points: &[[f64; D]],
    members: impl Iterator<Item = u32>,
    most: usize,
) -> (Span<D>, Vec<u32>) {
    let mut span = Span::default();
    let basis = members
        .filter(|&i| span.include(points[i as usize]))
        .take(most + 1)
        .collect();
    (span, basis)
}

/// Blames a point of a `group` that spans more than `dimension` dimensions.
///
/// A lone stray is in every basis of the group, so leaving out each point of one basis in turn
/// finds the true flat. The group is read in a scattered order, so that a run of strays seldom
/// gives two of that basis.
fn off_flat<const D: usize>(points: &[[f64; D]], group: &[u32], dimension: usize) -> InputError {
    let mut scattered: Vec<u32> = group.to_vec();
    scattered.sort_by_key(|i| (i + 1).wrapping_mul(0x9e37_79b9));
    let strays = |suspect: u32| {
        let (span, _) = widest(
            points,
            scattered.iter().copied().filter(|&i| i != suspect),
            dimension,
        );
        (
            group
                .iter()
                .copied()
                .filter(|&i| !span.contains(points[i as usize]))
                .collect::<Vec<_>>(),
            span,
        )
    };
    let (_, suspects) = widest(points, scattered.iter().copied(), dimension + 1);
    let (strays, span) = suspects
        .into_iter()
        .map(strays)
        .min_by_key(|found| found.0.len())
        .expect("a basis has points");
    let distances = strays
        .into_iter()
        .map(|i| (i as usize, distance(span.basis(), points[i as usize])));
    let (index, distance) = distances
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the group is on no such flat");
    InputError::OffFlat {
        index,
        dimension,
        distance,
    }
}

/// Roughly how far `p` is from the flat through `basis` (Gram, Schmidt).
fn distance<const D: usize>(basis: &[[f64; D]], p: [f64; D]) -> f64 {
    let mut axes = Vec::<[f64; D]>::new();
    let mut length = 0.0;
    for point in basis[1..].iter().chain([&p]) {
        // Eighths keep the differences and their lengths finite.
        let mut rest: [f64; D] = std::array::from_fn(|k| point[k] / 8.0 - basis[0][k] / 8.0);
        for axis in &axes {
            let along = dot(&rest, axis);
            for k in 0..D {
                rest[k] -= along * axis[k];
            }
        }
        length = rest.into_iter().fold(0.0, f64::hypot);
        axes.extend((length > 0.0).then(|| rest.map(|x| x / length)));
    }
    8.0 * length
}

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
        let most = most.min(D - 1);

        let label = |i: u32| labels[i as usize];
        let mut by_label: Vec<u32> = (0..points.len() as u32).collect();
        by_label.sort_by_key(|&i| label(i));
        let groups = by_label.chunk_by(|&a, &b| label(a) == label(b));

        let mut set = Self {
            flat_of: vec![0; points.len()],
            dimensions: Vec::new(),
        };
        for (flat, group) in (0..).zip(groups) {
            // One dimension too many is enough to show that the group is on no such flat.
            let (span, _) = span_of(points, group.iter().copied(), most + 1);
            if span.dimension() > most {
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

/// The span of the `members`, and those of them that widened it. Stops at `most` dimensions.
fn span_of<const D: usize>(
    points: &[[f64; D]],
    members: impl Iterator<Item = u32>,
    most: usize,
) -> (Span<D>, Vec<u32>) {
    let mut span = Span::default();
    let mut basis = Vec::new();
    for member in members {
        if span.include(points[member as usize]) {
            basis.push(member);
            if basis.len() > most {
                break;
            }
        }
    }
    (span, basis)
}

/// Blames a point of a `group` that spans more than `dimension` dimensions.
///
/// If only one point is off the true flat, that outlier is in every basis of the group. So leaving
/// out each point of one basis in turn finds the true flat: the one with the fewest outliers.
fn off_flat<const D: usize>(points: &[[f64; D]], group: &[u32], dimension: usize) -> InputError {
    // The group is read in the order of a multiplicative hash, so that a run of outliers seldom
    // puts two of them in the basis.
    let mut scattered: Vec<u32> = group.to_vec();
    scattered.sort_by_key(|i| (i + 1).wrapping_mul(0x9e37_79b9));
    let (_, suspects) = span_of(points, scattered.iter().copied(), dimension + 1);

    let flat_without = |suspect: u32| {
        let others = scattered.iter().copied().filter(|&i| i != suspect);
        let (span, _) = span_of(points, others, dimension);
        span
    };
    let outliers = |flat: Span<D>| {
        let indices = group.iter().map(|&i| i as usize);
        indices.filter(move |&i| !flat.contains(points[i]))
    };
    let flat = suspects
        .into_iter()
        .map(flat_without)
        .min_by_key(|&flat| outliers(flat).count())
        .expect("a basis has points");

    let (index, distance) = outliers(flat)
        .map(|i| (i, distance(flat.basis(), points[i])))
        .max_by(|(_, a), (_, b)| a.total_cmp(b))
        .expect("the group is on no such flat");
    InputError::OffFlat {
        index,
        dimension,
        distance,
    }
}

/// Roughly how far `p` is from the flat through `basis`.
///
/// Each point in turn loses its parts along the axes found so far, and what is left is the next
/// axis (Gram, Schmidt). What is left of `p` is its distance.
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
        if length > 0.0 {
            axes.push(rest.map(|x| x / length));
        }
    }
    8.0 * length
}

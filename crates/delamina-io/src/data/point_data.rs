//! The numbers that Triangle and TetGen keep with each point.

/// The boundary markers and the attributes of points. Each list is empty, or has entries for every
/// point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PointData {
    /// One for each point. 0 means none.
    pub markers: Vec<i32>,
    /// Row by row. A height is not among them.
    pub attributes: Vec<f64>,
    /// How many attributes a point has.
    pub width: usize,
}

impl PointData {
    /// Whether there are neither markers nor attributes.
    pub fn is_empty(&self) -> bool {
        self.markers.is_empty() && self.attributes.is_empty()
    }

    /// The attributes of one point.
    pub fn attributes_of(&self, point: usize) -> &[f64] {
        &self.attributes[point * self.width..][..self.width]
    }

    /// The data of several sets of points as one. Each set is its number of points and its data. A
    /// marker that a set lacks is 0, and an attribute NaN.
    pub(crate) fn join(sets: &[(usize, &Self)]) -> Self {
        let width = sets.iter().map(|(_, set)| set.width).max().unwrap_or(0);
        let has_markers = sets.iter().any(|(_, set)| !set.markers.is_empty());
        let mut joined = Self {
            width,
            ..Self::default()
        };

        for &(count, set) in sets {
            if has_markers {
                let marker = |point: usize| set.markers.get(point).copied().unwrap_or(0);
                joined.markers.extend((0..count).map(marker));
            }
            if width > 0 {
                for point in 0..count {
                    let padding = std::iter::repeat_n(f64::NAN, width - set.width);
                    joined.attributes.extend(set.attributes_of(point));
                    joined.attributes.extend(padding);
                }
            }
        }
        joined
    }
}

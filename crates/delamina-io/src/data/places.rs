//! Where in its file a point or a feature was found.

/// A way to say in words where the item with some index is.
#[derive(Clone, Debug, Default)]
pub(crate) enum Places {
    /// The rows of an array, from 0.
    #[default]
    Rows,
    /// A noun, and the number of the first item.
    Counted(&'static str, usize),
    /// The line on which each item starts.
    Lines(Vec<u64>),
    /// Records from 1, among which those at these ascending positions gave no item.
    Records { skipped: Vec<usize> },
    /// The items of several files, one file after another.
    Files(Vec<FilePlaces>),
    /// There is one item, which is all of the file.
    Whole,
    /// Points, from 0 within their features. `ends` has the number of points up to the end of each
    /// feature.
    Within {
        ends: Vec<usize>,
        features: Box<Self>,
    },
}

/// The items that one of several files gave.
#[derive(Clone, Debug)]
pub(crate) struct FilePlaces {
    pub(crate) name: String,
    /// The index of its first item among those of all the files.
    pub(crate) first: usize,
    pub(crate) places: Places,
}

impl Places {
    pub(crate) fn name(&self, index: usize) -> String {
        match self {
            Self::Counted(noun, first) => format!("{noun} {}", index.saturating_add(*first)),
            Self::Lines(lines) if index < lines.len() => format!("line {}", lines[index]),
            Self::Rows | Self::Lines(_) => format!("row {index}"),
            Self::Records { skipped } => {
                // The k-th skipped record, at the position `at`, has `at - k` items before it. So
                // it comes before this item if that is at most `index`.
                let before = skipped
                    .iter()
                    .enumerate()
                    .take_while(|&(k, &at)| at - k <= index)
                    .count();
                format!("record {}", index.saturating_add(before + 1))
            }
            Self::Files(files) => match files.iter().rfind(|file| file.first <= index) {
                Some(file) if matches!(file.places, Self::Whole) => file.name.clone(),
                Some(file) => format!("{} of {}", file.places.name(index - file.first), file.name),
                None => Self::Rows.name(index),
            },
            Self::Whole => "the file".to_owned(),
            Self::Within { features, .. } if matches!(**features, Self::Whole) => {
                format!("point {index}")
            }
            Self::Within { ends, features } => {
                let feature = ends.partition_point(|&end| end <= index);
                let start = ends[..feature].last().unwrap_or(&0);
                format!("{}, point {}", features.name(feature), index - start)
            }
        }
    }
}

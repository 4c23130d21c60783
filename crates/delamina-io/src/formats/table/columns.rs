//! Which columns of a table are the coordinates, and which names the planes.

use rustc_hash::FxHashSet;

use super::geometries;
use super::headings::{HEIGHTS, Heading, PAIRS, STRUCTURES, SURVEY_HEIGHTS};
use super::ids::{Numbering, numbering};
use super::layout::Layout;
use crate::Selection;
use crate::base::error::{Problem, Result, refuse};
use crate::bytes::number::is_number;

const CHOOSE: &str = "choose the coordinates with --columns";

/// The roles of a table's columns.
pub(super) struct Columns {
    /// The header, or the numbers of the columns from 1.
    pub(super) names: Vec<Heading>,
    pub(super) coordinates: Vec<usize>,
    pub(super) planes: Option<Planes>,
    /// The column whose runs of equal values are closed rings.
    pub(super) contour: Option<usize>,
    pub(super) structure: Option<Names>,
    /// The columns that were left out only because their first values are no numbers.
    pub(super) labels: Vec<usize>,
}

/// A column that says which points share a plane.
#[derive(Clone, Copy)]
pub(super) enum Planes {
    /// Those with equal values do.
    Labels(usize),
    /// Consecutive rows with equal values do.
    Contours(usize),
}

impl Planes {
    pub(super) fn column(self) -> usize {
        let (Self::Labels(column) | Self::Contours(column)) = self;
        column
    }
}

/// A column that names the structure of each contour.
#[derive(Clone, Copy)]
pub(super) enum Names {
    Chosen(usize),
    /// Its heading suggests so.
    Found(usize),
}

impl Columns {
    /// Reads the roles from the header, or else from the values. `is_xyz` is for the format of that
    /// name.
    pub(super) fn new(layout: &Layout<'_>, selection: &Selection, is_xyz: bool) -> Result<Self> {
        let numbered = || {
            (1..=layout.sample[0].width())
                .map(|i| Heading::new(&i.to_string()))
                .collect()
        };

        let names = layout.header.clone().unwrap_or_else(numbered);
        let mut columns = Self {
            names,
            coordinates: Vec::new(),
            planes: None,
            contour: None,
            structure: None,
            labels: Vec::new(),
        };

        columns.contour = columns.find(&["contour"])?;
        columns.structure = match selection.name_column.as_deref() {
            Some("none") if columns.require("none").is_err() => None,
            Some(name) => Some(Names::Chosen(columns.require(name)?)),
            None => {
                let headed = |key: &&str| columns.names.iter().position(|name| name.key == *key);
                STRUCTURES.iter().find_map(headed).map(Names::Found)
            }
        };

        let plane_column = match &selection.plane_column {
            Some(name) => Some(columns.require(name)?),
            None => columns.find(&["plane"])?,
        };
        columns.planes = match plane_column {
            Some(column) => Some(Planes::Labels(column)),
            None => columns.contour.map(Planes::Contours),
        };

        columns.coordinates = match &selection.columns[..] {
            [] if layout.header.is_some() => columns.by_name()?,
            [] => columns.by_value(layout, is_xyz)?,
            chosen => chosen
                .iter()
                .map(|name| columns.require(name))
                .collect::<Result<_>>()?,
        };

        let mut seen = FxHashSet::default();
        for &column in &columns.coordinates {
            if !seen.insert(column) {
                refuse!("--columns names column {} twice", column + 1);
            }
        }
        Ok(columns)
    }

    /// The last column that has a role.
    pub(super) fn last_used(&self) -> usize {
        let plane = self.planes.map(Planes::column);
        self.coordinates
            .iter()
            .copied()
            .chain(plane)
            .chain(self.contour)
            .max()
            .unwrap_or(0)
    }

    /// The coordinates of a table with a header.
    fn by_name(&self) -> Result<Vec<usize>> {
        let [plain, surveyed @ ..] = PAIRS;
        if let Some(pair) = self.find_pair(plain)? {
            return self.with_height(pair, &[]);
        }

        let mut pairs = Vec::new();
        for names in surveyed {
            pairs.extend(self.find_pair(names)?);
        }
        match pairs[..] {
            [] => self.numbered_axes(),
            [pair] => self.with_height(pair, SURVEY_HEIGHTS),
            _ => refuse!(
                "the columns {:?} have two sets of coordinates; {CHOOSE}",
                self.texts()
            ),
        }
    }

    /// The columns that have one of the `first` names and one of the `second`, if both are there.
    fn find_pair(&self, [first, second]: [&[&str]; 2]) -> Result<Option<[usize; 2]>> {
        let first = self.find(first)?;
        let second = self.find(second)?;
        Ok(first.zip(second).map(Into::into))
    }

    /// The columns `x` and `y`, and that of the heights if there is one. It may have one of the
    /// usual names, or one of these `further_names`.
    fn with_height(&self, [x, y]: [usize; 2], further_names: &[&str]) -> Result<Vec<usize>> {
        if let Some(z) = self.find(&["z"])? {
            return Ok(vec![x, y, z]);
        }
        if let Some(z) = self.find(&[HEIGHTS, further_names].concat())? {
            return Ok(vec![x, y, z]);
        }

        // To leave out a column that may be the heights would flatten the points in silence.
        let hints_at_heights = |name: &&Heading| {
            let mut words = name.key.split(' ');
            matches!(name.key.as_str(), "depth" | "tiefe" | "h" | "ele")
                || words.any(|word| word == "z" || HEIGHTS.contains(&word))
        };
        if let Some(name) = self.names.iter().find(hints_at_heights) {
            refuse!(
                "the column {:?} may or may not be a third coordinate; {CHOOSE}",
                name.text
            );
        }
        Ok(vec![x, y])
    }

    /// The columns x1, x2 and so on, or the same from x0.
    fn numbered_axes(&self) -> Result<Vec<usize>> {
        // The number in each such heading, and its column.
        let mut axes = Vec::new();
        for (column, name) in self.names.iter().enumerate() {
            if let Some(number) = name.axis() {
                axes.push((number, column));
            }
        }
        axes.sort_unstable();
        let (numbers, columns): (Vec<usize>, Vec<usize>) = axes.into_iter().unzip();

        let counts_up = numbers.array_windows().all(|[a, b]| b - a == 1);
        let is_run = matches!(numbers[..], [0 | 1, _, ..]) && counts_up;
        // Beside y1, x1 and x2 belong to two points.
        let has_y1 = self
            .names
            .iter()
            .any(|name| matches!(name.key.as_str(), "y1" | "y 1"));
        if is_run && !has_y1 {
            return Ok(columns);
        }

        let texts = self.texts();
        if let Some(name) = texts.iter().find(|name| geometries::is_usual(name)) {
            refuse!(
                "the first rows have no WKT in the column {name:?}, and no columns are x and y; \
                 {CHOOSE}"
            );
        }
        refuse!("the columns {texts:?} do not include x and y; {CHOOSE}")
    }

    /// The coordinates of a table without a header: its columns of numbers, but for one of ids.
    fn by_value(&mut self, layout: &Layout<'_>, is_xyz: bool) -> Result<Vec<usize>> {
        let is_plane =
            |i: &usize| matches!(self.planes, Some(Planes::Labels(label)) if label == *i);
        let is_label = |&i: &usize| {
            layout
                .sample
                .iter()
                .all(|row| !starts_as_number(row.field(i)))
        };

        let candidates = (0..self.names.len()).filter(|i| !is_plane(i));
        let (labels, mut columns): (Vec<_>, Vec<_>) = candidates.partition(is_label);
        self.labels = labels;
        if columns.len() < 2 {
            let row = &layout.sample[0];
            return Err(row.problem(format!(
                "{:?} is not a row of two numbers or more",
                row.text
            )));
        }

        // Ids are dropped from the first column only if that is sure, and three coordinates remain.
        if columns.len() > 2 {
            match numbering(layout, &columns) {
                Numbering::No => {}
                Numbering::Yes if columns.len() == 4 => {
                    columns.remove(0);
                }
                _ => return Err(may_be_id(columns[0], &columns[1..])),
            }
        }

        if columns.len() > 3 && !is_xyz {
            let count = columns.len();
            let example = example(&columns);
            refuse!(
                "there is no header, and {count} columns hold numbers; {CHOOSE}, such as \
                 --columns {example}"
            );
        }

        columns.truncate(3);

        // Ids may also come after x and y.
        if let [_, _, last] = columns[..]
            && let Numbering::Yes = numbering(layout, &[last, columns[0], columns[1]])
        {
            return Err(may_be_id(last, &columns[..2]));
        }
        Ok(columns)
    }

    /// The column whose heading has one of these `keys`.
    fn find(&self, keys: &[&str]) -> Result<Option<usize>> {
        self.only(|name| keys.contains(&name.key.as_str()))
    }

    /// The column whose heading `fits`. It is an error if two do.
    fn only(&self, fits: impl Fn(&Heading) -> bool) -> Result<Option<usize>> {
        let mut matches = (0..self.names.len()).filter(|&i| fits(&self.names[i]));
        match (matches.next(), matches.next()) {
            (Some(a), Some(b)) => refuse!(
                "columns {} and {}, {:?} and {:?}, name the same thing; rename one, or choose by \
                 number with --columns",
                a + 1,
                b + 1,
                self.names[a].text,
                self.names[b].text
            ),
            (found, _) => Ok(found),
        }
    }

    /// The column that a user means by `name`: by its exact heading, or else by its number from 1,
    /// or else by the key of its heading.
    fn require(&self, name: &str) -> Result<usize> {
        let wanted = Heading::new(name.trim());
        if let Some(exact) = self.only(|name| name.text.eq_ignore_ascii_case(&wanted.text))? {
            return Ok(exact);
        }

        let found = match wanted.text.parse::<usize>() {
            Ok(number @ 1..) => (number <= self.names.len()).then_some(number - 1),
            _ => self.only(|name| name.is_called(&wanted))?,
        };
        match found {
            Some(column) => Ok(column),
            None => refuse!(
                "there is no column {name:?}; the columns are {:?}",
                self.texts()
            ),
        }
    }

    fn texts(&self) -> Vec<&str> {
        self.names.iter().map(|name| name.text.as_str()).collect()
    }
}

/// Whether `field` is a number, or may be a damaged one such as `12.5m` or `(3)`.
pub(super) fn starts_as_number(field: &str) -> bool {
    is_number(field)
        || field
            .trim_start_matches(|c: char| !c.is_alphanumeric())
            .starts_with(char::is_numeric)
}

fn may_be_id(column: usize, others: &[usize]) -> Problem {
    let column = column + 1;
    let example = example(others);
    format!(
        "there is no header, and column {column} may be an id or a coordinate; {CHOOSE}, such as \
         --columns {example}"
    )
    .into()
}

/// The first three of `columns`, as `--columns` takes them.
fn example(columns: &[usize]) -> String {
    columns
        .iter()
        .take(3)
        .map(|column| (column + 1).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

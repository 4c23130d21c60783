//! Which columns of a table are the coordinates, and which names the planes.

use rustc_hash::FxHashSet;

use super::headings::{HEIGHTS, Heading, PAIRS, STRUCTURES};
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
        columns.planes = match &selection.plane_column {
            Some(name) => Some(Planes::Labels(columns.require(name)?)),
            None => columns
                .find(&["plane"])?
                .map(Planes::Labels)
                .or(columns.contour.map(Planes::Contours)),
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
        if let Some(&twice) = columns
            .coordinates
            .iter()
            .find(|&&column| !seen.insert(column))
        {
            refuse!("--columns names column {} twice", twice + 1);
        }
        Ok(columns)
    }

    /// The last column that has a role.
    pub(super) fn last_used(&self) -> usize {
        let plane = self
            .planes
            .map(|(Planes::Labels(column) | Planes::Contours(column))| column);
        self.coordinates
            .iter()
            .copied()
            .chain(plane)
            .chain(self.contour)
            .max()
            .unwrap_or(0)
    }

    fn by_name(&self) -> Result<Vec<usize>> {
        let mut pairs = Vec::new();
        for (kind, [first, second]) in PAIRS.iter().enumerate() {
            if let (Some(x), Some(y)) = (self.find(first)?, self.find(second)?) {
                pairs.push((kind, [x, y]));
            }
            if let [(0, _)] = pairs[..] {
                break;
            }
        }
        match pairs[..] {
            [] => self.numbered_axes(),
            [(kind, [x, y])] => Ok([x, y].into_iter().chain(self.height(kind > 0)?).collect()),
            _ => refuse!(
                "the columns {:?} have two sets of coordinates; {CHOOSE}",
                self.texts()
            ),
        }
    }

    fn height(&self, is_survey: bool) -> Result<Option<usize>> {
        let heights = HEIGHTS[..=usize::from(is_survey)].concat();
        if let Some(column) = self
            .find(&["z"])?
            .map_or_else(|| self.find(&heights), |z| Ok(Some(z)))?
        {
            return Ok(Some(column));
        }
        let hints = |name: &&Heading| {
            matches!(name.key.as_str(), "depth" | "tiefe" | "h" | "ele")
                || name
                    .key
                    .split(' ')
                    .any(|word| word == "z" || HEIGHTS[0].contains(&word))
        };
        match self.names.iter().find(hints) {
            Some(name) => {
                refuse!(
                    "the column {:?} may or may not be a third coordinate; {CHOOSE}",
                    name.text
                )
            }
            None => Ok(None),
        }
    }

    /// The columns x1, x2 and so on, or the same from x0.
    fn numbered_axes(&self) -> Result<Vec<usize>> {
        let mut axes: Vec<_> = self
            .names
            .iter()
            .zip(0..)
            .filter_map(|(name, i)| Some((name.axis()?, i)))
            .collect();
        axes.sort_unstable();
        let is_run = axes.len() > 1
            && axes[0].0 <= 1
            && axes.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1);
        // Beside y1, x1 and x2 belong to two points.
        if !is_run
            || self
                .names
                .iter()
                .any(|name| matches!(name.key.as_str(), "y1" | "y 1"))
        {
            if let Some(name) = self
                .texts()
                .iter()
                .find(|name| super::geometries::is_usual(name))
            {
                refuse!(
                    "the first rows have no WKT in the column {name:?}, and no columns are x and y; {CHOOSE}"
                );
            }
            refuse!(
                "the columns {:?} do not include x and y; {CHOOSE}",
                self.texts()
            );
        }
        Ok(axes.into_iter().map(|(_, column)| column).collect())
    }

    /// The columns of numbers, without one that numbers the rows.
    fn by_value(&mut self, layout: &Layout<'_>, is_xyz: bool) -> Result<Vec<usize>> {
        let is_plane =
            |i: &usize| matches!(self.planes, Some(Planes::Labels(label)) if label == *i);
        let is_label = |&i: &usize| {
            layout
                .sample
                .iter()
                .all(|row| !starts_as_number(row.field(i)))
        };
        let mut columns: Vec<_>;
        (self.labels, columns) = (0..self.names.len())
            .filter(|i| !is_plane(i))
            .partition(is_label);
        if columns.len() < 2 {
            let row = &layout.sample[0];
            return Err(row.problem(format!(
                "{:?} is not a row of two numbers or more",
                row.text
            )));
        }
        match if columns.len() > 2 {
            numbering(layout, &columns)
        } else {
            Numbering::No
        } {
            Numbering::No => {}
            Numbering::Yes if columns.len() == 4 => drop(columns.remove(0)),
            _ => return Err(may_be_id(columns[0], &columns[1..])),
        }
        if columns.len() > 3 && !is_xyz {
            let count = columns.len();
            let example = example(&columns);
            refuse!(
                "there is no header, and {count} columns hold numbers; {CHOOSE}, such as --columns {example}"
            );
        }
        columns.truncate(3);
        if let [_, _, last] = columns[..]
            && let Numbering::Yes = numbering(layout, &[last, columns[0], columns[1]])
        {
            return Err(may_be_id(last, &columns[..2]));
        }
        Ok(columns)
    }

    fn find(&self, keys: &[&str]) -> Result<Option<usize>> {
        self.only(|name| keys.contains(&name.key.as_str()))
    }

    fn only(&self, fits: impl Fn(&Heading) -> bool) -> Result<Option<usize>> {
        let mut matches = (0..self.names.len()).filter(|&i| fits(&self.names[i]));
        match (matches.next(), matches.next()) {
            (Some(a), Some(b)) => refuse!(
                "columns {} and {}, {:?} and {:?}, name the same thing; rename one, or choose by number with --columns",
                a + 1,
                b + 1,
                self.names[a].text,
                self.names[b].text
            ),
            (found, _) => Ok(found),
        }
    }

    fn require(&self, name: &str) -> Result<usize> {
        let wanted = Heading::new(name.trim());
        let numbered = wanted
            .text
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1));
        let found = match self.only(|name| name.text.eq_ignore_ascii_case(&wanted.text))? {
            None if numbered.is_some() => numbered.filter(|&i| i < self.names.len()),
            None => self.only(|name| name.is_called(&wanted))?,
            exact => exact,
        };
        found.map_or_else(
            || {
                refuse!(
                    "there is no column {name:?}; the columns are {:?}",
                    self.texts()
                )
            },
            Ok,
        )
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
    format!("there is no header, and column {column} may be an id or a coordinate; {CHOOSE}, such as --columns {example}").into()
}

fn example(columns: &[usize]) -> String {
    columns
        .iter()
        .take(3)
        .map(|column| (column + 1).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

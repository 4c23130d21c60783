//! The names of columns, as people write them.

use super::records::{BLANKS, Record};
use crate::Selection;

/// The names of the first two coordinates. Where a table has x and y, the others are ordinary
/// columns.
pub(super) const PAIRS: [[&[&str]; 2]; 3] = [
    [&["x"], &["y"]],
    [
        &["easting", "eastings", "east", "e", "rechtswert"],
        &["northing", "northings", "north", "n", "hochwert"],
    ],
    [&["longitude", "lon", "long", "lng"], &["latitude", "lat"]],
];
/// The names of a third coordinate, where there is no z.
pub(super) const HEIGHTS: &[&str] = &[
    "elevation",
    "elev",
    "height",
    "altitude",
    "alt",
    "höhe",
    "hoehe",
];
/// Surveyors' names for it, which do not count beside x and y.
pub(super) const SURVEY_HEIGHTS: &[&str] = &["h", "el", "ele", "rl", "level"];

/// The headings of a column that names structures, the likeliest first.
pub(super) const STRUCTURES: [&str; 8] = [
    "object",
    "structure",
    "roi",
    "object name",
    "structure name",
    "roi name",
    "name",
    "label",
];

const UNITS: [&str; 26] = [
    "nm", "um", "µm", "μm", "mm", "cm", "m", "km", "in", "ft", "px", "deg", "micron", "microns",
    "metre", "metres", "meter", "meters", "inch", "inches", "foot", "feet", "pixel", "pixels",
    "degree", "degrees",
];
/// Words that say only that a column is a coordinate.
const FILLERS: [&str; 9] = [
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "position",
    "pos",
    "location",
    "points",
    "point",
];

/// The name of a column.
#[derive(Clone)]
pub(super) struct Heading {
    /// As written.
    pub(super) text: String,
    /// Its words in lower case, without units and fillers: `x` for `Pos X (mm)`.
    pub(super) key: String,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        // The full-width forms of East Asian text are ASCII at a fixed offset.
        let narrow = |c| match c {
            '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
            _ => c,
        };

        let name = text.chars().map(narrow).collect::<String>().to_lowercase();
        let name = name.split(['(', '[']).next().unwrap_or_default();
        let mut words: Vec<_> = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        if words.len() > 1 && words.last().is_some_and(|word| UNITS.contains(word)) {
            words.pop();
        }

        let key = match words[..] {
            // As ParaView writes them.
            ["points", "0"] => "x".to_owned(),
            ["points", "1"] => "y".to_owned(),
            ["points", "2"] => "z".to_owned(),
            _ => words
                .into_iter()
                .filter_map(without_filler)
                .collect::<Vec<_>>()
                .join(" "),
        };
        Self {
            text: text.to_owned(),
            key,
        }
    }

    /// The length in millimetres of the unit that ends the name, as in `x (mm)` or `x_um`.
    pub(super) fn millimetres(&self) -> Option<f64> {
        let name = self.text.to_lowercase();
        let mut words = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty());
        // A name of one word, such as `m`, has no unit.
        let unit = words.next_back()?;
        words.next()?;
        match unit {
            "nm" => Some(1e-6),
            "um" | "µm" | "μm" | "micron" | "microns" => Some(1e-3),
            "mm" => Some(1.0),
            "cm" => Some(10.0),
            "in" | "inch" | "inches" => Some(25.4),
            "m" | "metre" | "metres" | "meter" | "meters" => Some(1e3),
            _ => None,
        }
    }

    /// The number k of a column xk.
    pub(super) fn axis(&self) -> Option<usize> {
        self.key.strip_prefix('x')?.trim_start().parse().ok()
    }

    /// Whether `--columns` means this column by `name`.
    pub(super) fn is_called(&self, name: &Self) -> bool {
        self.text.eq_ignore_ascii_case(&name.text) || (!self.key.is_empty() && self.key == name.key)
    }
}

/// `x` for `posx` or `xcoord`, nothing for a bare filler, and any other `word` as it is.
fn without_filler(word: &str) -> Option<&str> {
    for filler in FILLERS {
        match word.strip_prefix(filler).or(word.strip_suffix(filler)) {
            Some("") => return None,
            Some(axis @ ("x" | "y" | "z")) => return Some(axis),
            _ => {}
        }
    }
    Some(word)
}

/// The names in `header`, one for each field of the row `below` if they can be made so.
pub(super) fn of(header: &Record<'_>, separator: u8, below: Option<&Record<'_>>) -> Vec<Heading> {
    // Between blanks, a unit in brackets belongs to the name before it.
    let mut names: Vec<String> = Vec::new();
    for field in &header.fields[..header.width()] {
        match names.last_mut() {
            Some(name) if separator == BLANKS && field.starts_with(['(', '[']) => {
                name.extend([" ", field])
            }
            _ => names.push(field.to_string()),
        }
    }

    if let Some(below) = below
        && below.width() != names.len()
    {
        // Names with spaces in them may stand apart by tabs, or by several spaces.
        let aligned = header
            .text
            .split('\t')
            .flat_map(|part| part.split("  "))
            .map(str::trim);
        let aligned: Vec<_> = aligned
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect();
        if separator == BLANKS && aligned.len() == below.width() {
            names = aligned;
        } else if below.width() == names.len() + 1 && is_from_r(header, below) {
            names.insert(0, String::new());
        }
    }
    names.iter().map(|name| Heading::new(name)).collect()
}

/// R quotes its header, and starts each row with a quoted name that has no heading.
fn is_from_r(header: &Record<'_>, below: &Record<'_>) -> bool {
    header.text.starts_with('"')
        && below.text.starts_with('"')
        && !below.text.trim_end().ends_with('"')
}

/// Two columns or more that `names` calls coordinates, or the columns that `selection` calls by
/// name.
pub(super) fn name_coordinates(names: &[Heading], selection: &Selection) -> Option<Vec<usize>> {
    if let Some(chosen) = chosen_by_name(names, selection) {
        return Some(chosen);
    }

    let find = |keys: &[&str]| {
        names
            .iter()
            .position(|name| keys.contains(&name.key.as_str()))
    };
    for [first, second] in PAIRS {
        if let Some(x) = find(first)
            && let Some(y) = find(second)
        {
            return Some(vec![x, y]);
        }
    }

    let numbered: Vec<_> = (0..names.len())
        .filter(|&i| names[i].axis().is_some())
        .collect();
    (numbered.len() > 1).then_some(numbered)
}

/// The columns that `selection` calls by name and not by number, if `names` has them all.
fn chosen_by_name(names: &[Heading], selection: &Selection) -> Option<Vec<usize>> {
    let mut columns = Vec::new();
    for wanted in &selection.columns {
        if wanted.parse::<usize>().is_err() {
            let wanted = Heading::new(wanted);
            columns.push(names.iter().position(|name| name.is_called(&wanted))?);
        }
    }
    (!columns.is_empty() && names.len() > 1).then_some(columns)
}

/// Whether `row` holds only units, or only rules, as may stand below a header.
pub(super) fn are_units(row: &Record<'_>) -> bool {
    row.fields.iter().all(|field| is_unit(field))
}

/// Whether `field` is a unit, a rule, or empty.
pub(super) fn is_unit(field: &str) -> bool {
    let is_bracketed = field.starts_with(['(', '[']) && field.ends_with([')', ']']);
    UNITS.contains(&field.to_lowercase().as_str())
        || field.chars().all(|c| "-=:+°%".contains(c))
        || (is_bracketed && !field.contains(char::is_numeric))
}

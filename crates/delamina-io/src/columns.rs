//! Which columns of a table are the coordinates, and which names the planes.

use crate::Selection;
use crate::error::{Result, refuse};

/// The roles of a table's columns.
pub(crate) struct Columns {
    /// The header, or the numbers of the columns from 1.
    pub(crate) names: Vec<String>,
    pub(crate) has_header: bool,
    pub(crate) coordinates: Vec<usize>,
    pub(crate) planes: Option<Planes>,
    /// The column whose runs of equal values are closed rings.
    pub(crate) contour: Option<usize>,
}

/// A column that says which points share a plane.
#[derive(Clone, Copy)]
pub(crate) enum Planes {
    /// Those with equal values do.
    Labels(usize),
    /// Consecutive rows with equal values do.
    Contours(usize),
}

impl Columns {
    /// Reads the roles from the `first` row. It is a header if it names a coordinate or has no number.
    pub(crate) fn new(first: &[&str], selection: &Selection) -> Result<Self> {
        let has_header = first.iter().all(|field| field.parse::<f64>().is_err())
            || first.iter().any(|field| field.eq_ignore_ascii_case("x") || field.eq_ignore_ascii_case("x1"));
        let name =
            |(i, field): (usize, &&str)| if has_header { field.to_string() } else { (i + 1).to_string() };
        let names = first.iter().enumerate().map(name).collect();
        let mut columns = Self { names, has_header, coordinates: Vec::new(), planes: None, contour: None };
        columns.contour = columns.find("contour")?;
        columns.planes = match &selection.plane_column {
            Some(name) => Some(Planes::Labels(columns.require(name)?)),
            None => columns.find("plane")?.map(Planes::Labels).or(columns.contour.map(Planes::Contours)),
        };
        columns.coordinates = match &selection.columns[..] {
            [] => columns.usual_coordinates()?,
            chosen => chosen.iter().map(|name| columns.require(name)).collect::<Result<_>>()?,
        };
        Ok(columns)
    }

    fn usual_coordinates(&self) -> Result<Vec<usize>> {
        if !self.has_header {
            let is_label = |i: &usize| matches!(self.planes, Some(Planes::Labels(label)) if label == *i);
            return Ok((0..self.names.len()).filter(|i| !is_label(i)).collect());
        }
        let leading = |names: &mut dyn Iterator<Item = String>| {
            names.map_while(|name| self.find(&name).transpose()).collect::<Result<Vec<_>>>()
        };
        for found in
            [leading(&mut "xyz".chars().map(String::from))?, leading(&mut (1..).map(|k| format!("x{k}")))?]
        {
            if found.len() >= 2 {
                return Ok(found);
            }
        }
        refuse!("the columns {:?} do not include x and y; name the coordinates with --columns", self.names)
    }

    fn find(&self, name: &str) -> Result<Option<usize>> {
        let mut matches = (0..self.names.len()).filter(|&i| self.names[i].eq_ignore_ascii_case(name));
        match (matches.next(), matches.next()) {
            (_, Some(_)) => refuse!("two columns are named {name:?}; choose by number with --columns"),
            (found, None) => Ok(found),
        }
    }

    fn require(&self, name: &str) -> Result<usize> {
        let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < self.names.len());
        match self.find(name)?.or_else(numbered) {
            Some(column) => Ok(column),
            None => refuse!("there is no column {name:?}; the columns are {:?}", self.names),
        }
    }
}

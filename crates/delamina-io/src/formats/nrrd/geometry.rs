//! Where the voxels of an NRRD file are.

use std::array::from_fn;

use geom_predicates::Point3;
use label_map::Grid;

use super::UNITS;
use super::header::Header;
use crate::Space;
use crate::base::error::{Result, refuse};
use crate::data::axes::normal;
use crate::data::labels::{Frame, GridFile};

/// The axes of the array, the fastest first.
pub(super) struct Axes {
    pub(super) sizes: Vec<u64>,
    /// Those that run through space. There are two or three.
    pub(super) spatial: Vec<usize>,
    /// The others that have more than one entry: layers, colours or times.
    pub(super) others: Vec<usize>,
    /// For each axis the way to the next voxel, or nothing if the header gives no directions.
    directions: Vec<Option<Point3>>,
}

impl Axes {
    pub(super) fn of(header: &Header) -> Result<Self> {
        header.required("sizes")?;
        let sizes: Vec<u64> = header.numbers("sizes")?;
        if header.numbers::<usize>("dimension")? != [sizes.len()] || sizes.contains(&0) {
            refuse!("the field `sizes` does not have a positive number for each `dimension`");
        }
        let directions = vectors(header, "space directions")?;
        if !directions.is_empty() && directions.len() != sizes.len() {
            refuse!(
                "the field `space directions` does not have an entry for each of {} axes",
                sizes.len()
            );
        }

        // An axis is spatial if it has a direction. Without directions, its kind says so.
        let kinds = header.field("kinds").unwrap_or_default().to_lowercase();
        let kinds: Vec<_> = kinds.split_whitespace().collect();
        let is_spatial = |axis: usize| match directions.get(axis) {
            Some(direction) => direction.is_some_and(|direction| direction != [0.0; 3]),
            None => kinds
                .get(axis)
                .is_none_or(|kind| matches!(*kind, "domain" | "space" | "???" | "none")),
        };

        // A fourth such axis is time.
        let spatial: Vec<_> = (0..sizes.len())
            .filter(|&axis| is_spatial(axis))
            .take(3)
            .collect();
        if spatial.len() < 2 {
            refuse!(
                "{} of its axes run through space, and an image has two or three",
                spatial.len()
            );
        }

        let others = (0..sizes.len())
            .filter(|axis| !spatial.contains(axis) && sizes[*axis] > 1)
            .collect();
        Ok(Self {
            sizes,
            spatial,
            others,
            directions,
        })
    }
}

pub(super) fn has_spacing(header: &Header) -> bool {
    header
        .field("space directions")
        .or(header.field("spacings"))
        .is_some()
}

pub(super) fn grid(header: &Header, axes: &Axes) -> Result<GridFile> {
    let size = from_fn(|at| axes.spatial.get(at).map_or(1, |&axis| axes.sizes[axis]));
    if axes.directions.is_empty() {
        unplaced_grid(header, axes, size)
    } else {
        placed_grid(header, axes, size)
    }
}

/// The grid of a header without `space directions`.
fn unplaced_grid(header: &Header, axes: &Axes, size: [u64; 3]) -> Result<GridFile> {
    let known = if has_spacing(header) {
        "only the spacing of its voxels is known"
    } else {
        "each voxel is 1 wide"
    };

    let mut warnings = vec![format!(
        "it has no space directions, so {known}, and the grid has no place in a patient"
    )];
    let frame = Frame {
        unit: unit(header.field("units"), &mut warnings),
        ..Frame::default()
    };
    let grid = along_the_axes(header, axes, size)?;
    Ok(GridFile {
        grid,
        frame,
        warnings,
    })
}

/// The grid of a header with `space directions`.
fn placed_grid(header: &Header, axes: &Axes, size: [u64; 3]) -> Result<GridFile> {
    let mut origin = vectors(header, "space origin")?
        .first()
        .copied()
        .flatten()
        .unwrap_or_default();
    let mut steps: Vec<_> = axes
        .spatial
        .iter()
        .filter_map(|&axis| axes.directions[axis])
        .collect();
    if let [across, down] = steps[..] {
        steps.push(normal(&across, &down));
    }

    let name = header.field("space").unwrap_or_default().to_lowercase();
    let space = match name.trim_end_matches("-time") {
        "left-posterior-superior" | "lps" | "lpst" => Some(Space::Lps),
        "right-anterior-superior" | "ras" | "rast" => Some(Space::Ras),
        "left-anterior-superior" | "las" | "last" => {
            // Mirroring x makes this RAS. Unlike negation, subtraction leaves no negative zero.
            for vector in steps.iter_mut().chain([&mut origin]) {
                vector[0] = 0.0 - vector[0];
            }
            Some(Space::Ras)
        }
        _ => None,
    };

    let mut warnings = Vec::new();
    let unit = match header.field("space units") {
        // ITK and 3D Slicer write no unit, and measure a patient in millimetres.
        None if space.is_some() => Some(1.0),
        names => unit(names, &mut warnings),
    };

    let grid = Grid::new(size, origin, from_fn(|axis| steps[axis]))?;
    Ok(GridFile {
        grid,
        frame: Frame {
            space,
            unit,
            reference: None,
        },
        warnings,
    })
}

/// The grid of a header that has at most `spacings` and `axis mins`, in which NaN stands for no
/// value.
fn along_the_axes(header: &Header, axes: &Axes, size: [u64; 3]) -> Result<Grid> {
    let of_axis = |numbers: &[f64], at: usize| {
        numbers
            .get(*axes.spatial.get(at)?)
            .copied()
            .filter(|x| !x.is_nan())
    };
    let spacings = header.numbers("spacings")?;
    let minima = header.numbers("axis mins")?;
    let centres = header
        .field("centers")
        .or(header.field("centerings"))
        .unwrap_or_default();

    let mut affine = [[0.0; 4]; 3];
    for (at, row) in affine.iter_mut().enumerate() {
        row[at] = of_axis(&spacings, at).unwrap_or(1.0);
        if let Some(minimum) = of_axis(&minima, at) {
            // Unless the samples are nodes, an axis starts at the edge of its first voxel.
            let is_node = centres.split_whitespace().nth(axes.spatial[at]) == Some("node");
            row[3] = if is_node {
                minimum
            } else {
                minimum + row[at] / 2.0
            };
        }
    }
    Ok(Grid::from_affine(size, affine)?)
}

/// The millimetres of the unit that the first three of these quoted `names` share.
fn unit(names: Option<&str>, warnings: &mut Vec<String>) -> Option<f64> {
    let names = names?;
    let length = |name: &str| {
        let name = name.to_lowercase();
        UNITS
            .iter()
            .find(|(_, known)| known.contains(&name.trim_end_matches('s')))
            .map(|&(length, _)| length)
    };

    let words = names
        .split(['"', ' ', '\t'])
        .filter(|word| !word.is_empty());
    let lengths: Vec<_> = words.take(3).map(length).collect();
    let first = *lengths.first()?;
    if first.is_none() || lengths.iter().any(|&other| other != first) {
        warnings.push(format!(
            "its units {names} are not one known length, and are ignored"
        ));
        return None;
    }
    first
}

/// The entries of a field such as `none (1,0,0) (0, 1, 0)`. A vector in the plane gets a z of 0,
/// and a time is dropped.
fn vectors(header: &Header, name: &str) -> Result<Vec<Option<Point3>>> {
    let mut rest = header.field(name).unwrap_or_default();
    let mut entries = Vec::new();
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix("none") {
            entries.push(None);
            rest = after.trim_start();
            continue;
        }

        let Some((inside, after)) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')'))
        else {
            refuse!("the field `{name}` has {rest:?} where a vector should be");
        };
        let numbers: Option<Vec<f64>> = inside
            .split(',')
            .map(|word| word.trim().parse().ok())
            .collect();
        entries.push(match numbers.as_deref() {
            // Some writers spell `none` so.
            Some(numbers) if numbers.iter().all(|x| x.is_nan()) => None,
            Some(&[x, y]) => Some([x, y, 0.0]),
            Some(&[x, y, z] | &[x, y, z, _]) => Some([x, y, z]),
            _ => refuse!("the field `{name}` has ({inside}), which is no vector in space"),
        });
        rest = after.trim_start();
    }
    Ok(entries)
}

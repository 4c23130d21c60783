//! Where the slices or frames of an image lie (PS3.3, sections C.7.6.2 and C.7.6.16), and the grid
//! that they make.

use std::array::from_fn;

use geom_predicates::Point3;
use geom_predicates::exact::{difference, dot};
use label_map::Grid;

use super::data_set::DataSet;
use super::tags::{self, Tag};
use crate::base::error::{Result, refuse};
use crate::data::axes::normal;
use crate::{Frame, Space};

/// The part of a voxel by which a plane may miss its place in the grid. Positions are decimals,
/// often of few digits.
pub(super) const SLACK: f64 = 0.1;

/// One slice, or one frame.
#[derive(Clone)]
pub(super) struct ImagePlane {
    /// The pixels in a row, and the rows.
    size: [u64; 2],
    /// The centre of the first pixel.
    position: Point3,
    /// The way to the next pixel in a row, and to the next row.
    steps: [Point3; 2],
    pub(super) thickness: Option<f64>,
    /// The distance to the next slice, as the file declares it.
    pub(super) spacing: Option<f64>,
}

/// The elements that describe one frame. DICOM sorts them into functional groups, each of which is
/// the frame's own or is shared by all.
#[derive(Clone, Copy)]
pub(super) struct FunctionalGroups<'a> {
    root: &'a DataSet<'a>,
    own: Option<&'a DataSet<'a>>,
}

impl<'a> FunctionalGroups<'a> {
    /// The groups of each frame of the data set `root`. An image without any is one frame.
    pub(super) fn of_each_frame(root: &'a DataSet<'a>) -> Vec<Self> {
        match root.items(tags::FRAME_GROUPS) {
            Some(frames @ [_, ..]) => frames
                .iter()
                .map(|own| Self {
                    root,
                    own: Some(own),
                })
                .collect(),
            _ => vec![Self { root, own: None }],
        }
    }

    /// The item of the functional `group`: the frame's own, or else the shared one, or else the
    /// data set itself.
    pub(super) fn item(self, group: Tag) -> &'a DataSet<'a> {
        let shared = self.root.items(tags::SHARED_GROUPS).and_then(<[_]>::first);
        let holders = [self.own, shared];
        holders
            .into_iter()
            .flatten()
            .find_map(|holder| holder.items(group)?.first())
            .unwrap_or(self.root)
    }

    pub(super) fn plane(self) -> Result<ImagePlane> {
        const NO_SIZE: &str = "it lacks Rows (0028,0010) or Columns (0028,0011)";
        let Some([columns]) = self.root.shorts(tags::COLUMNS) else {
            refuse!("{NO_SIZE}");
        };
        let Some([rows]) = self.root.shorts(tags::ROWS) else {
            refuse!("{NO_SIZE}");
        };

        let Some(position) = self.item(tags::PLANE_POSITION).decimals(tags::POSITION) else {
            refuse!(
                "it has no Image Position (0020,0032) of three numbers, so it has no place in a \
                 patient"
            );
        };

        let orientation = self.item(tags::PLANE_ORIENTATION);
        let Some(cosines) = orientation.decimals::<6>(tags::ORIENTATION) else {
            refuse!("it has no Image Orientation (0020,0037) of six numbers");
        };
        let measures = self.item(tags::PIXEL_MEASURES);
        let Some([between_rows, between_columns]) = measures.decimals(tags::PIXEL_SPACING) else {
            refuse!("it has no Pixel Spacing (0028,0030) of two numbers");
        };

        let length = |tag| {
            measures
                .decimals(tag)
                .map(|[length]| length.abs())
                .filter(|&length| length > 0.0)
        };
        Ok(ImagePlane {
            size: [columns.into(), rows.into()],
            position,
            steps: [
                from_fn(|axis| cosines[axis] * between_columns),
                from_fn(|axis| cosines[3 + axis] * between_rows),
            ],
            thickness: length(tags::SLICE_THICKNESS),
            spacing: length(tags::SLICE_SPACING),
        })
    }
}

impl ImagePlane {
    /// Checks that it could be a slice of a grid, and so has a normal.
    pub(super) fn check(&self) -> Result<()> {
        self.grid(1, self.normal()).map(drop)
    }

    pub(super) fn normal(&self) -> Point3 {
        normal(&self.steps[0], &self.steps[1])
    }

    /// How far `other` lies along the normal.
    pub(super) fn height_of(&self, other: &Self) -> f64 {
        dot(&self.normal(), &difference(&other.position, &self.position))
    }

    /// The width of a pixel, or its height if that is less.
    pub(super) fn pixel(&self) -> f64 {
        let [width, height] = self.steps.map(|step| dot(&step, &step).sqrt());
        width.min(height)
    }

    /// Whether `other` has the same pixels but for a shift, even at the far end of a row or a
    /// column.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let agrees = |axis: usize| {
            let error = difference(&self.steps[axis], &other.steps[axis]);
            dot(&error, &error).sqrt() * self.size[axis] as f64 <= SLACK * self.pixel()
        };
        self.size == other.size && agrees(0) && agrees(1)
    }

    /// The grid of this plane alone. Without a declared thickness it is 1 mm thick, which
    /// `warnings` then say.
    pub(super) fn alone(&self, thickness: Option<f64>, warnings: &mut Vec<String>) -> Result<Grid> {
        if thickness.is_none() {
            warnings.push(
                "its one slice declares no thickness, and is taken to be 1 mm thick".to_owned(),
            );
        }
        self.grid(1, self.normal().map(|x| x * thickness.unwrap_or(1.0)))
    }

    /// The grid that has this plane as its first slice, and reaches `last` in so many `steps`.
    pub(super) fn up_to(&self, last: &Self, steps: u64) -> Result<Grid> {
        // `upright` is the part of the way that runs along the normal.
        let way = difference(&last.position, &self.position);
        let upright = self.normal().map(|x| x * self.height_of(last));
        // A tilted gantry shifts each slice within its plane. A far smaller shift is only the
        // rounding of the positions.
        let shift = difference(&way, &upright);
        let is_tilted = dot(&shift, &shift).sqrt() > SLACK / 2.0 * self.pixel();
        let way = if is_tilted { way } else { upright };
        self.grid(steps.saturating_add(1), way.map(|x| x / steps as f64))
    }

    fn grid(&self, depth: u64, step: Point3) -> Result<Grid> {
        Ok(Grid::new(
            [self.size[0], self.size[1], depth],
            self.position,
            [self.steps[0], self.steps[1], step],
        )?)
    }

    /// The slice of `grid` that this plane is, if it is one.
    pub(super) fn slice_in(&self, grid: &Grid) -> Option<usize> {
        let [i, j, k] = grid.index(self.position);
        let slice = k.round();
        let is_in_place = [i, j, k - slice].iter().all(|error| error.abs() <= SLACK);
        (is_in_place && (0.0..grid.size()[2] as f64).contains(&slice)).then_some(slice as usize)
    }
}

/// The meaning of the coordinates in the data set `root`.
pub(super) fn frame(root: &DataSet<'_>) -> Frame {
    let uid = root.value(tags::IMAGE_FRAME);
    let reference = (!uid.is_empty()).then(|| String::from_utf8_lossy(uid).into_owned());
    Frame {
        space: Some(Space::Lps),
        unit: Some(1.0),
        reference,
    }
}

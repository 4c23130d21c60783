//! What a person should be told about a solid.

use std::fmt;

use crate::PlaneName;

/// Gaps are named up to this many.
const NAMED: usize = 10;

/// Something about a solid that may not be what its contours meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Neighbouring planes were too far apart to be joined. [`Solid::gaps`](crate::Solid::gaps)
    /// lists them.
    #[non_exhaustive]
    Gaps {
        /// The planes on either side of each gap.
        #[doc(hidden)]
        planes: Vec<[PlaneName; 2]>,
        /// The [`max_gap`](crate::Reconstruction::max_gap) that joins them all.
        widest: f64,
        /// Whether the planes are parallel, so that their heights tell them apart.
        #[doc(hidden)]
        is_stack: bool,
    },
    /// Planes were joined over [slices](crate::Slices) on which the structure has no contour.
    #[non_exhaustive]
    Bridged {
        /// How many slices.
        slices: usize,
        /// A [`max_gap`](crate::Reconstruction::max_gap) that bridges none.
        #[doc(hidden)]
        max_gap: f64,
    },
    /// Rings [partly overlap](crate::Overlaps), and the overlap was left out.
    #[non_exhaustive]
    Overlaps {
        /// On how many planes.
        planes: usize,
    },
    /// The volume is more than a tenth from [area times spacing](crate::Solid::area_times_spacing).
    #[non_exhaustive]
    Volume {
        /// The volume divided by area times spacing.
        ratio: f64,
    },
    /// The surface was [rounded](crate::Repairs::rounded) to single precision.
    #[non_exhaustive]
    Rounded {
        /// Whether it was then found to have no flat or crossing triangles.
        is_valid: bool,
    },
}

/// An option that deals with a [`Warning`]. Each front end has its own way to spell it.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub struct Remedy {
    /// The name of the method of [`Reconstruction`](crate::Reconstruction).
    pub option: &'static str,
    /// A number, or the name of a choice.
    pub value: String,
    /// What it would do.
    pub effect: &'static str,
}

impl Warning {
    /// The option that would change this, if there is one.
    #[doc(hidden)]
    pub fn remedy(&self) -> Option<Remedy> {
        let (option, value, effect) = match self {
            Self::Gaps { widest, .. } => ("max_gap", brief(*widest).to_string(), "bridges them"),
            Self::Bridged { max_gap, .. } => {
                ("max_gap", brief(*max_gap).to_string(), "keeps them empty")
            }
            Self::Overlaps { .. } => ("overlaps", "union".to_owned(), "keeps it"),
            Self::Volume { .. } | Self::Rounded { .. } => return None,
        };
        Some(Remedy {
            option,
            value,
            effect,
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gaps {
                planes, is_stack, ..
            } => write_gaps(f, planes, *is_stack),
            Self::Bridged { slices, .. } => {
                write!(f, "slices without a contour of it were filled in: {slices}")
            }
            Self::Overlaps { planes } => {
                write!(
                    f,
                    "rings partly overlap on {planes} of its planes, and the overlap was left out"
                )
            }
            Self::Volume { ratio } => {
                write!(f, "the volume is {ratio:.2} times its area × spacing")
            }
            Self::Rounded { is_valid: true } => {
                write!(
                    f,
                    "the surface was rounded to single precision; it was checked, and is still \
                     valid"
                )
            }
            Self::Rounded { is_valid: false } => write!(
                f,
                "the surface was rounded to single precision, so its thinnest triangles are flat \
                 or cross; .ply, .obj and .vtp are exact"
            ),
        }
    }
}

/// Lists the first gaps: by their heights in a stack, and otherwise by their rings.
fn write_gaps(f: &mut fmt::Formatter<'_>, gaps: &[[PlaneName; 2]], is_stack: bool) -> fmt::Result {
    let name = |[a, b]: &[PlaneName; 2]| {
        if is_stack {
            format!("{} to {}", a.height as f32, b.height as f32)
        } else {
            format!("{} to {}", a.ring, b.ring)
        }
    };
    let names: Vec<_> = gaps.iter().take(NAMED).map(name).collect();
    let names = names.join(", ");
    let measure = if is_stack {
        "heights"
    } else {
        "rings (counted from 0)"
    };

    write!(f, "gaps were not bridged, at {measure} {names}")?;
    if gaps.len() > NAMED {
        write!(f, " and {} more", gaps.len() - NAMED)?;
    }
    Ok(())
}

/// `x` to four digits, which is within the slack of `max_gap`.
fn brief(x: f64) -> f64 {
    format!("{x:.3e}").parse().unwrap_or(x)
}

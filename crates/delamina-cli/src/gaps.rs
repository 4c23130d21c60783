//! The flags that `reconstruct`, `mask` and `mesh` share for finding and joining sections.

use clap::Args;
use delamina_structures::Rules;

use crate::parse::{distance, positive_distance};

/// How planes are found and joined.
#[derive(Args)]
pub(crate) struct Gaps {
    /// Join planes up to this far apart [default: 2.5 times the spacing nearby]
    /// Without this flag, the file's own slices decide first, where it shows them
    #[arg(long, value_name = "D", value_parser = distance, allow_negative_numbers = true)]
    #[arg(verbatim_doc_comment)]
    max_gap: Option<f64>,
    /// The thickness of a section that is joined to no other [default: the spacing]
    #[arg(long, value_name = "D", value_parser = positive_distance, allow_negative_numbers = true)]
    thickness: Option<f64>,
    /// How far a point may move to lie on its plane [default: 1% to 10% of the spacing]
    #[arg(long, value_name = "TOL", value_parser = distance, allow_negative_numbers = true)]
    snap: Option<f64>,
}

impl Gaps {
    pub(crate) fn rules(&self) -> Rules {
        Rules {
            max_gap: self.max_gap,
            thickness: self.thickness,
            snap: self.snap,
            ..Rules::default()
        }
    }
}

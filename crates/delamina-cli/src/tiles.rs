//! `--memory`: the flags, the reading and the summary that the commands share when they work by
//! tiles.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use delamina::BuildError;
use delamina::tiles::{Summary, TileError};
use delamina_clouds::PROGRAM;
use delamina_io::{Cloud, Crs, Gathering, ScratchFolder, Selection};

use crate::progress::Bar;
use crate::report::{Report, note, warn};

#[derive(Args, Clone)]
#[command(next_help_heading = "More points than memory holds")]
pub(crate) struct Limits {
    /// Work by tiles on disk, in at most this much memory, such as 2G or 500M. The cells are the
    /// same
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) memory: Option<u64>,
    /// Where the tiles go [default: the folder of the output]
    #[arg(long, value_name = "FOLDER")]
    scratch: Option<PathBuf>,
}

/// A number of bytes. `M` is a million and `Mi` is 2²⁰, so `--memory 500M` stays within a system's
/// limit of "500M", whichever of the two that means.
fn size(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "it must be a size of at least 1M, such as 2G, 500M or 1.5GiB";

    let lower = text.to_lowercase();
    let unit_start = lower.find(char::is_alphabetic).unwrap_or(lower.len());
    let (number, unit) = lower.split_at(unit_start);

    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = match unit.strip_suffix('i') {
        Some(prefix) => (prefix, 1024f64),
        None => (unit, 1000f64),
    };
    let power = match prefix {
        "" => 0,
        "k" => 1,
        "m" => 2,
        "g" => 3,
        "t" => 4,
        _ => return Err(ADVICE),
    };

    let number: f64 = number.trim().parse().map_err(|_| ADVICE)?;
    let bytes = number * base.powi(power);
    if bytes >= 1e6 {
        Ok(bytes as u64)
    } else {
        Err(ADVICE)
    }
}

/// The memory and the scratch folder of a job by tiles.
pub(crate) struct Resources {
    pub(crate) memory: u64,
    pub(crate) scratch: ScratchFolder,
}

impl Resources {
    /// `output` is the file beside which the tiles go by default.
    pub(crate) fn new(limits: &Limits, memory: u64, output: Option<&Path>) -> Result<Self> {
        if memory < PROGRAM * 4 / 3 {
            note(
                "warning",
                "the program and its buffers can take 48M, so --memory below 64M may be exceeded",
            );
        }
        Ok(Self {
            memory,
            scratch: ScratchFolder::new(limits.scratch.as_deref(), output)?,
        })
    }

    /// Reads the points of `paths` into the scratch folder.
    ///
    /// A terrain sets `refuses_shapes`: lines and polygons would be its breaklines and outlines,
    /// which tiles cannot honour.
    pub(crate) fn read(
        &self,
        paths: &[PathBuf],
        selection: &Selection,
        crs: Option<&Crs>,
        refuses_shapes: bool,
    ) -> Result<Cloud> {
        let bar = Bar::new("reading");
        let control = bar.control(None);
        let progress = |done: f64| {
            // For a single file the bar only spins.
            let share = (paths.len() > 1).then_some(done);
            _ = control.report(0, share);
        };
        let gathering = Gathering {
            selection,
            crs,
            refuses_shapes,
            scratch: &self.scratch,
            memory: self.memory,
            threads: rayon::current_num_threads(),
            progress: &progress,
        };
        let cloud = gathering.read(paths)?;
        drop(bar);
        warn(&cloud.warnings);
        Ok(cloud)
    }

    /// The job of triangulating `cloud`, which moves `bar`.
    pub(crate) fn job<'a>(
        &'a self,
        cloud: &'a Cloud,
        bar: &Bar,
        max_cells: Option<u64>,
        keeps_cells: bool,
    ) -> delamina_clouds::Job<'a> {
        delamina_clouds::Job {
            cloud,
            scratch: &self.scratch,
            memory: self.memory,
            control: bar.control(max_cells),
            keeps_cells,
        }
    }

    /// Words `error` with the flag that would help.
    pub(crate) fn explain(&self, error: TileError) -> anyhow::Error {
        match error {
            TileError::Io(error) => anyhow!(
                "{}; --scratch names another folder",
                self.scratch.blame(error)
            ),
            TileError::Stuck { .. } => anyhow!("{error}; raise --memory"),
            TileError::Ended(BuildError::TooManyCells { .. }) => {
                anyhow!("{error}, the limit of --max-cells")
            }
            TileError::Ended(BuildError::OutOfMemory) => {
                anyhow!("{error}; give --memory no more than there is")
            }
            other => other.into(),
        }
    }
}

impl Report {
    /// Adds how the work was divided.
    pub(crate) fn tiles(&mut self, summary: &Summary) {
        let rounds: Vec<_> = summary.rounds.iter().map(u64::to_string).collect();
        let rounds = rounds.join(", ");
        let tiles = summary.tiles;
        self.say("tiles", format!("{tiles}, in rounds of {rounds} points"));
        self.set("tiles", summary.tiles);
        self.set("rounds", summary.rounds.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes() {
        let read = ["2G", "300mb", "1.5 GiB", "4000000", "2048Ki"].map(|text| size(text).unwrap());
        assert_eq!(
            read,
            [2_000_000_000, 300_000_000, 3 << 29, 4_000_000, 2 << 20]
        );
        assert!(
            ["300", "G", "-1G", "2X", "nan", "inf", "1GG", ""]
                .iter()
                .all(|text| size(text).is_err())
        );
    }
}

//! Timing the stages of a command.

use std::time::Instant;

/// Measures stages that follow one another.
pub(crate) struct Stopwatch {
    lap_start: Instant,
}

impl Stopwatch {
    pub(crate) fn start() -> Self {
        Self {
            lap_start: Instant::now(),
        }
    }

    /// The seconds since the previous lap ended, or since the start.
    pub(crate) fn lap(&mut self) -> f64 {
        let now = Instant::now();
        let seconds = (now - self.lap_start).as_secs_f64();
        self.lap_start = now;
        seconds
    }
}

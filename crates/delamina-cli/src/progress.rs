//! The progress bar, which appears on a terminal once the work has taken a while.

use std::ops::ControlFlow;
use std::time::Duration;

use delamina::Control;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const STEPS: u64 = 1000;
const SPINNER: &str = "{prefix} {spinner} {elapsed}";
const BAR: &str = "{prefix} {wide_bar} {percent:>3}% {elapsed}";

/// A bar that is cleared when it is dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    /// `work` says what is being done.
    pub(crate) fn new(work: &'static str) -> Self {
        Self(ProgressBar::new(STEPS).with_prefix(work))
    }

    /// A control that moves the bar, or spins it where the share done is not known, and allows
    /// `max_cells`.
    pub(crate) fn control(&self, max_cells: Option<u64>) -> Control {
        let spinner_style = style(SPINNER);
        let bar_style = style(BAR);
        let bar = self.0.clone();
        let mut control = Control::default();
        if let Some(limit) = max_cells {
            control = control.max_cells(limit);
        }
        control.progress(move |done| {
            if bar.elapsed() > DELAY && !bar.is_hidden() {
                let style = if done.is_some() {
                    &bar_style
                } else {
                    &spinner_style
                };
                bar.set_style(style.clone());
                bar.set_position((done.unwrap_or(0.0) * STEPS as f64) as u64);
            }
            ControlFlow::Continue(())
        })
    }

    /// Runs `work`, which cannot report its progress, and spins meanwhile.
    pub(crate) fn spin_during<R>(self, work: impl FnOnce() -> R) -> R {
        if !self.0.is_hidden() {
            self.0.set_style(style(SPINNER));
            self.0.enable_steady_tick(DELAY);
        }
        work()
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are well formed")
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

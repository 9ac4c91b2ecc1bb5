//! The progress bar, and `--timings`.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::args::InputFlags;
use super::console::{current_folder, tell};
use crate::corpus::Workspace;
use crate::parallel::lock;
use crate::progress::Progress;
use crate::{Error, Options};

/// A run that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);

pub(super) struct ProgressDisplay {
    bar: Option<ProgressBar>,
    began: Instant,
    prints_timings: bool,
    phases: Mutex<Vec<(&'static str, Instant)>>,
}

impl ProgressDisplay {
    pub fn new(prints_timings: bool) -> ProgressDisplay {
        let bar = io::stderr().is_terminal().then(ProgressBar::hidden);
        ProgressDisplay { bar, began: Instant::now(), prints_timings, phases: Mutex::default() }
    }

    /// Starts the threads too.
    pub fn begin(flags: &InputFlags) -> Result<ProgressDisplay, Error> {
        flags.start_threads()?;
        Ok(ProgressDisplay::new(flags.timings == Some(true)))
    }

    /// Works in the current folder, and then clears the bar for what is printed next.
    pub fn show_while<T>(&self, options: &Options, work: impl FnOnce(Workspace) -> T) -> T {
        let done = work(Workspace { options, folder: &current_folder(), progress: self });
        self.hide();
        done
    }

    fn hide(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }

    pub fn finish(&self) {
        if !self.prints_timings {
            return;
        }
        let phases = lock(&self.phases);
        let ends = phases.iter().skip(1).map(|&(_, start)| start).chain([Instant::now()]);
        let mut totals: Vec<(&str, Duration)> = Vec::new();
        for (&(phase, start), end) in phases.iter().zip(ends) {
            match totals.iter_mut().find(|(known, _)| *known == phase) {
                Some((_, total)) => *total += end - start,
                None => totals.push((phase, end - start)),
            }
        }
        for (phase, total) in totals {
            tell("time", &format!("{phase} {:.3} s", total.as_secs_f64()));
        }
    }
}

impl Progress for ProgressDisplay {
    fn start(&self, phase: &'static str, steps: u64) {
        lock(&self.phases).push((phase, Instant::now()));
        let Some(bar) = &self.bar else { return };
        let template = if steps == 0 { "{msg:9} …" } else { "{msg:9} {bar:40} {percent:>3}%" };
        let style = ProgressStyle::with_template(template);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_length(steps);
        bar.set_position(0);
        bar.set_message(phase);
    }

    fn advance(&self, steps: u64) {
        let Some(bar) = &self.bar else { return };
        if self.began.elapsed() > PATIENCE && bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(steps);
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        self.hide();
    }
}

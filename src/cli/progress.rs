//! Standard error: progress on a terminal, messages, and the time and memory of each stage.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::json;

use super::process::{peak_memory, processor_seconds};
use crate::support::{Observer, locked};

/// A run that is shorter shows no progress.
const MOMENT: Duration = Duration::from_millis(400);

pub struct Progress {
    bar: ProgressBar,
    verbose: bool,
    /// Whether anyone will look at the marks.
    measures: bool,
    stages: Mutex<Stages>,
}

#[derive(Default)]
struct Stages {
    /// Its name, and the two clocks at its start.
    current: Option<(&'static str, Instant, f64)>,
    marks: Vec<serde_json::Value>,
}

impl Progress {
    pub fn new(quiet: bool, verbose: bool, reports: bool) -> Progress {
        let bar = ProgressBar::hidden();
        if !quiet && io::stderr().is_terminal() {
            let bar = bar.clone();
            std::thread::spawn(move || {
                std::thread::sleep(MOMENT);
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            });
        }
        Progress { bar, verbose, measures: verbose || reports, stages: Mutex::default() }
    }

    /// A message that nobody can read is no reason to fail.
    pub fn say(&self, message: impl std::fmt::Display) {
        self.bar.suspend(|| drop(writeln!(io::stderr(), "{message}")));
    }

    /// Takes the bar away for good, as results may be about to reach its terminal or the run is over.
    pub fn hide(&self) {
        self.bar.finish_and_clear();
    }

    /// Ends the last stage, and returns what `--report-json` writes.
    pub fn finish(&self) -> serde_json::Value {
        self.hide();
        self.switch(None);
        json!({"marks": locked(&self.stages).marks})
    }

    fn switch(&self, next: Option<&'static str>) {
        let mut stages = locked(&self.stages);
        if let Some((label, start, processor)) = stages.current.filter(|_| self.measures) {
            let (seconds, processor) =
                (start.elapsed().as_secs_f64(), processor_seconds() - processor);
            let peak = peak_memory();
            let mark = json!({"label": label, "seconds": seconds, "cpu_seconds": processor, "hwm_max_bytes": peak});
            stages.marks.push(mark);
            if self.verbose {
                let peak = HumanBytes(peak).to_string();
                self.say(format!(
                    "{label:<18}{seconds:8.3} s {processor:8.3} s CPU {peak:>12} peak"
                ));
            }
        }
        stages.current = next.map(|label| (label, Instant::now(), processor_seconds()));
    }

    /// Starts the bar anew, with this after the stage's name.
    fn show(&self, length: u64, template: &str) {
        let style = ProgressStyle::with_template(&format!("{{spinner}} {{msg}}{template}"));
        self.bar.set_position(0);
        self.bar.set_length(length);
        self.bar.set_style(style.expect("the templates are valid"));
    }
}

impl Observer for Progress {
    fn stage(&self, name: &'static str) {
        self.switch(Some(name));
        self.show(u64::MAX, "");
        self.bar.set_message(name);
    }

    fn expect_bytes(&self, total: Option<u64>) {
        match total {
            Some(total) => self.show(total, " [{bar:30}] {bytes} of {total_bytes}"),
            None => self.show(u64::MAX, " {bytes}"),
        }
    }

    fn expect_items(&self, total: u64) {
        self.show(total, " [{bar:30}] {percent}%");
    }

    fn advance(&self, count: u64) {
        self.bar.inc(count);
    }
}

//! A line on the terminal while something takes long.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::excerpt::shorten;
use crate::terminal::{printable, takes_escapes};
use crate::{Job, Options};

/// Also how long work may take before anything is shown.
const TICK: Duration = Duration::from_millis(250);
/// How long a file may take before the rule that is running is named.
const RULE_AFTER: Duration = Duration::from_secs(1);
const LONGEST_NAME: usize = 24;
const CLEAR_LINE: &str = "\r\x1b[K";
/// A line that wrapped could not be cleared, so the terminal is told to cut it.
const NO_WRAP: &str = "\x1b[?7l";
const WRAP: &str = "\x1b[?7h";

/// Shows a label, the seconds so far and a detail until it is dropped. Without a terminal on
/// stderr, it shows nothing.
pub struct StatusLine {
    detail: Arc<Mutex<String>>,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl StatusLine {
    /// Starts the clock.
    pub fn start(label: &str) -> StatusLine {
        let detail = Arc::new(Mutex::new(String::new()));
        let (stop, stopped) = mpsc::channel();
        let (label, shared, start) = (printable(label), Arc::clone(&detail), Instant::now());
        let tick = move || {
            let mut is_shown = false;
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let detail = printable(&shared.lock().unwrap_or_else(PoisonError::into_inner));
                let (seconds, comma) =
                    (start.elapsed().as_secs(), if detail.is_empty() { "" } else { ", " });
                let line =
                    format!("{CLEAR_LINE}{NO_WRAP}{label}: {seconds} s{comma}{detail}{WRAP}");
                _ = io::stderr().write_all(line.as_bytes());
                is_shown = true;
            }
            if is_shown {
                _ = write!(io::stderr(), "{CLEAR_LINE}");
            }
        };
        let ticker = takes_escapes(&io::stderr()).then(|| thread::Builder::new().spawn(tick).ok());
        StatusLine { detail, ticker: ticker.flatten().map(|ticker| (stop, ticker)) }
    }

    /// Replaces the detail.
    pub fn show(&self, detail: String) {
        set(&self.detail, detail);
    }

    /// A line for the validation of `job`, and options that keep it up to date.
    pub(crate) fn validating(job: &Job, options: &Options) -> (StatusLine, Options) {
        let name = job.path.file_name().unwrap_or_default().to_string_lossy();
        let line = StatusLine::start(&format!("validating {}", shorten(&name, LONGEST_NAME)));
        let mut options = options.clone();
        if line.ticker.is_some() {
            let percent = Arc::new(AtomicUsize::new(0));
            let (detail, reached, start) =
                (Arc::clone(&line.detail), Arc::clone(&percent), Instant::now());
            options.checks.progress = Some(Arc::new(move |done, total| {
                reached.fetch_max(done * 100 / total, Ordering::Relaxed);
            }));
            options.checks.running = Some(Arc::new(move |rule| {
                let percent = percent.load(Ordering::Relaxed);
                set(
                    &detail,
                    match start.elapsed() < RULE_AFTER {
                        true => format!("{percent}%"),
                        false => format!("{percent}%, in {rule}"),
                    },
                );
            }));
        }
        (line, options)
    }
}

fn set(detail: &Mutex<String>, text: String) {
    *detail.lock().unwrap_or_else(PoisonError::into_inner) = text;
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if let Some((stop, ticker)) = self.ticker.take() {
            drop(stop);
            _ = ticker.join();
        }
    }
}

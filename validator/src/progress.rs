//! A line on the terminal while a long file is checked.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::terminal::{printable, takes_escapes};

/// Also how long a file may take before anything is shown.
const TICK: Duration = Duration::from_millis(250);
/// A line that wrapped could not be cleared.
const LONGEST_NAME: usize = 32;
const CLEAR_LINE: &str = "\r\x1b[K";

/// Shows progress until it is dropped, then clears it.
pub(crate) struct Progress {
    percent: Arc<AtomicUsize>,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// `None` unless stderr is a terminal.
    pub fn start(path: &str) -> Option<Progress> {
        takes_escapes(&io::stderr()).then_some(())?;
        let name = printable(path.rsplit(['/', '\\']).next().unwrap_or(path));
        let name: String = name.chars().take(LONGEST_NAME).collect();
        let percent = Arc::new(AtomicUsize::new(0));
        let (stop, stopped) = mpsc::channel();
        let (shared, start) = (Arc::clone(&percent), Instant::now());
        let tick = move || {
            let mut is_shown = false;
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (percent, seconds) =
                    (shared.load(Ordering::Relaxed), start.elapsed().as_secs());
                _ = write!(io::stderr(), "{CLEAR_LINE}validating {name}: {percent}%, {seconds} s");
                is_shown = true;
            }
            if is_shown {
                _ = write!(io::stderr(), "{CLEAR_LINE}");
            }
        };
        Some(Progress { percent, ticker: Some((stop, thread::Builder::new().spawn(tick).ok()?)) })
    }

    pub fn callback(&self) -> Arc<dyn Fn(usize, usize) + Send + Sync> {
        let percent = Arc::clone(&self.percent);
        Arc::new(move |done, total| _ = percent.fetch_max(done * 100 / total, Ordering::Relaxed))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, ticker)) = self.ticker.take() {
            drop(stop);
            _ = ticker.join();
        }
    }
}

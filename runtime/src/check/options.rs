//! How to validate.

use std::sync::Arc;
use std::time::Instant;

use crate::stop::{Cancel, Stop};

/// How to validate.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The number of threads; by default, one for each core.
    pub jobs: Option<usize>,
    /// Also give a note for each rule that is UNKNOWN.
    pub show_unknown: bool,
    /// Fill in [`Report::rule_times`](crate::Report::rule_times).
    pub time_rules: bool,
    /// The steps that one rule may take; by default, as in [`limits`](crate::limits).
    pub work_limit: Option<u64>,
    /// Rules to leave out, or findings to drop: a rule's name, the part of it before the dot, or a
    /// finding's code.
    pub ignore: Vec<String>,
    /// Names that the file's header may give besides the schema's own, with no warning.
    pub schema_aliases: Vec<String>,
    /// Called from any thread with the tasks done and the tasks in all.
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
    /// Called from any thread, hundreds of times a second, with a rule that is running.
    pub running: Option<Arc<dyn Fn(&'static str) + Send + Sync>>,
    /// Stops the run when it is cancelled. The report is then [unfinished](crate::Unfinished).
    pub cancel: Option<Cancel>,
    /// Stops the run at this time. The report is then [unfinished](crate::Unfinished).
    pub deadline: Option<Instant>,
    /// The most findings to keep: errors before warnings, and then the earliest. The rest are
    /// counted in [`Report::omitted`](crate::Report::omitted).
    pub max_findings: Option<usize>,
}

impl Options {
    pub(super) fn ignores(&self, name: &str) -> bool {
        let owner = name.split('.').next().unwrap_or(name);
        self.ignore.iter().any(|it| it.eq_ignore_ascii_case(name) || it.eq_ignore_ascii_case(owner))
    }

    pub(super) fn stop(&self) -> Stop {
        Stop { cancel: self.cancel.clone(), deadline: self.deadline }
    }
}

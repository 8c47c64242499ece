//! Validation: every check on a population, split into tasks that run side by side.
//!
//! The split depends only on the file, and each task starts with nothing remembered. So even a
//! rule near a limit ends the same way on any number of threads.

mod checker;
mod file;
mod instance;
mod report;
mod single;
mod type_rules;
mod unique;
mod values;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use checker::Checker;
use express_part21::{LineCursor, parallel};
use foldhash::HashMap;
pub use report::{Code, Finding, Report, RuleCounts, RuleTime, Severity};

use crate::Population;
use crate::eval::limits::{self, Halt};
use crate::schema::tables::{GlobalRule, UniqueRule};

/// The fewest instances in one task, and the most such tasks.
const MIN_RUN: usize = 4096;
const MAX_RUNS: usize = 128;

/// How to validate.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The number of threads; by default, one for each core.
    pub jobs: Option<usize>,
    /// Also give a note for each rule that is UNKNOWN.
    pub show_unknown: bool,
    /// Fill in [`Report::rule_times`].
    pub time_rules: bool,
    /// The steps that one rule may take; by default, as in [`limits`].
    pub work_limit: Option<u64>,
    /// Rules to leave out, or findings to drop: a rule's name, the part of it before the dot, or a
    /// finding's code.
    pub ignore: Vec<String>,
    /// Names that the file's header may give besides the schema's own, with no warning.
    pub schema_aliases: Vec<String>,
    /// Called from any thread with the tasks done and the tasks in all.
    pub progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl Options {
    fn ignores(&self, name: &str) -> bool {
        let owner = name.split('.').next().unwrap_or(name);
        self.ignore.iter().any(|it| it.eq_ignore_ascii_case(name) || it.eq_ignore_ascii_case(owner))
    }
}

enum Task {
    Global(&'static GlobalRule),
    Unique(&'static UniqueRule),
    Instances(Range<u32>),
}

impl Population {
    /// Runs every check and every rule.
    pub fn validate(&self, options: &Options) -> Report {
        let mut findings = file::findings(self, options);
        let mut tasks = Vec::new();
        match self.linked.tables.rules {
            _ if self.file.is_foreign() => {}
            Some(rules) => {
                // These are the longest tasks, so they start first.
                tasks.extend(rules.global_rules.iter().map(Task::Global));
                let applies = |rule: &&UniqueRule| {
                    self.bindings.iter().any(|it| it.layout.types.contains(rule.owner))
                };
                tasks.extend(rules.unique_rules.iter().filter(applies).map(Task::Unique));
            }
            None => {
                let message = format!("no rule was run: {}", Halt::NoRules.reason());
                findings.push(Finding::new(Code::NotEvaluated, message));
            }
        }
        let count = self.file.records().len();
        let run = MIN_RUN.max(count.div_ceil(MAX_RUNS));
        let runs = (0..count).step_by(run).map(|at| at as u32..count.min(at + run) as u32);
        tasks.extend(runs.map(Task::Instances));
        self.run(tasks, findings, options)
    }

    fn run(&self, tasks: Vec<Task>, findings: Vec<Finding>, options: &Options) -> Report {
        let jobs = options.jobs.unwrap_or_else(parallel::default_jobs);
        self.uses(jobs);
        let (done, total) = (AtomicUsize::new(0), tasks.len());
        let parts = parallel::map_on_stacks(jobs, limits::STACK, tasks, |task| {
            let mut checker = Checker::new(self, options);
            match task {
                Task::Global(rule) => checker.global_rule(rule),
                Task::Unique(rule) => checker.unique_rule(rule),
                Task::Instances(range) => range.for_each(|instance| checker.instance(instance)),
            }
            if let Some(progress) = &options.progress {
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
            }
            checker.finish()
        });
        let mut report = Report { instances: self.instance_count(), findings, ..Report::default() };
        for part in parts {
            report.rules.passed += part.rules.passed;
            report.rules.failed += part.rules.failed;
            report.rules.unknown += part.rules.unknown;
            report.findings.extend(part.findings);
            report.rule_times.extend(part.rule_times);
        }
        report.rule_times = total_times(report.rule_times);
        report.findings.retain(|finding| {
            !options.ignores(finding.code.name())
                && !finding.rule.as_ref().is_some_and(|rule| options.ignores(rule))
        });
        self.place(&mut report.findings);
        report
    }

    /// Sorts findings by their place in the file, and gives them lines and columns.
    fn place(&self, findings: &mut [Finding]) {
        findings.sort_by_key(|it| it.range.as_ref().map_or(usize::MAX, |range| range.start));
        let mut cursor = LineCursor::new(self.file.source());
        for finding in findings {
            let position = finding.range.as_ref().map(|range| cursor.position(range.start));
            finding.line = position.map(|position| position.line);
            finding.column = position.map(|position| position.column);
        }
    }
}

fn total_times(parts: Vec<RuleTime>) -> Vec<RuleTime> {
    let mut totals: HashMap<&str, RuleTime> = HashMap::default();
    for part in parts {
        let add = |total: &mut RuleTime| {
            total.runs += part.runs;
            total.time += part.time;
        };
        totals.entry(part.rule).and_modify(add).or_insert(part);
    }
    let mut totals: Vec<_> = totals.into_values().collect();
    totals.sort_by_key(|it| (std::cmp::Reverse(it.time), it.rule));
    totals
}

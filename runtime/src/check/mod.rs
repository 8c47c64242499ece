//! Validation: every check on a population, split into tasks that run side by side.
//!
//! The split depends only on the file, and each task starts with nothing remembered. So even a
//! rule near a limit ends the same way on any number of threads.
//!
//! Imports point one way. `report`, `options` and `gather` are the data; `checker` is one task's
//! state; `type_rules`, `values`, `redeclared`, `instance`, `unique`, `global` and `standing`
//! add the checks, each on those before it.

mod checker;
mod file;
mod gather;
mod global;
mod instance;
mod options;
mod redeclared;
mod report;
#[cfg(feature = "model")]
pub(crate) mod single;
mod standing;
mod type_rules;
mod unfinished;
mod unique;
mod values;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use checker::Checker;
use express_part21::{lean, parallel};
pub use options::Options;
pub use report::{Finding, Omitted, Report, RuleCounts, RuleTime, Unfinished};
use unfinished::Undone;

use crate::code::Code;
use crate::eval::limits::{self, Halt};
use crate::eval::{Closures, Part};
use crate::population::Population;
use crate::schema::Rule;
use crate::schema::tables::{GlobalRule, UniqueRule};

/// The fewest instances in one task, and the most such tasks.
const MIN_RUN: usize = 4096;
const MAX_RUNS: usize = 128;

enum Task {
    Global(&'static GlobalRule, Part),
    Standing,
    Unique(&'static UniqueRule),
    Instances(Range<u32>),
}

/// What one task leaves.
#[derive(Default)]
struct Done {
    report: Report,
    undone: Undone,
    integer_for_real: Option<(u32, u32)>,
    global: Option<(&'static GlobalRule, Part, global::Clauses)>,
    vacuous: Vec<&'static Rule>,
}

impl Population {
    /// Runs every check and every rule.
    pub fn validate(&self, options: &Options) -> Report {
        let mut report = Report { instances: self.instance_count(), ..Report::default() };
        if let Some(message) = self.short_names_message() {
            report.findings.push(Finding::new(Code::NotEvaluated, message));
            return Report { unfinished: Some(Unfinished::ShortNames), ..report };
        }
        let other_schema = file::other_schema(self, options);
        for finding in file::findings(self) {
            report.add(finding, options);
        }
        if let Some((_, about_header)) = &other_schema {
            report.add(about_header.clone(), options);
        }
        if self.linked.tables.rules.is_none() && !self.file.is_foreign() {
            let message = format!("no rule was run: {}", Halt::NoRules.reason());
            report.add(Finding::new(Code::NotEvaluated, message), options);
        }
        self.run(options, &mut report);
        report.total_times();
        report.cap(options);
        report.place(&self.file);
        // It may explain all the others.
        if let Some((named, finding)) = other_schema
            && let Some(at) = report.findings.iter().position(|it| it.message == finding.message)
        {
            let first = report.findings.remove(at);
            report.findings.insert(0, first);
            report.other_schema = Some(named);
        }
        report
    }

    fn tasks(&self, options: &Options) -> Vec<Task> {
        let mut tasks = Vec::new();
        if let Some(rules) = self.linked.tables.rules.filter(|_| !self.file.is_foreign()) {
            // These are the longest tasks, so they start first.
            for rule in rules.global_rules {
                if !rule.clauses.iter().all(|clause| options.ignores(clause.name)) {
                    let count = global::part_count(self, rule);
                    for number in 0..count {
                        tasks.push(Task::Global(rule, Part { number, count }));
                    }
                }
            }
            if !(rules.dependent.is_empty() && rules.not_imported.is_empty()) {
                tasks.push(Task::Standing);
            }
            for rule in rules.unique_rules {
                if self.bindings.iter().any(|it| it.layout.types.contains(rule.owner)) {
                    tasks.push(Task::Unique(rule));
                }
            }
        }
        for run in self.runs(MIN_RUN, MAX_RUNS) {
            tasks.push(Task::Instances(run));
        }
        tasks
    }

    fn run(&self, options: &Options, report: &mut Report) {
        let (tasks, jobs) =
            (self.tasks(options), options.jobs.unwrap_or_else(parallel::default_jobs));
        self.index_uses(jobs, &options.stop());
        let (done, total) = (AtomicUsize::new(0), tasks.len());
        let closures = Arc::default();
        let parts = parallel::map_on_stacks(jobs, limits::STACK, tasks, |task| {
            let part = self.run_task(task, options, &closures);
            if let Some(progress) = &options.progress {
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
            }
            part
        });
        let (mut undone, mut integer_for_real) = (Undone::default(), None);
        let (mut last, mut clauses) = (Checker::new(self, options), global::Clauses::new());
        for mut part in parts {
            report.absorb(part.report);
            last.vacuous.append(&mut part.vacuous);
            if let Some((rule, Part { number, count }, outcomes)) = part.global {
                match number {
                    0 => clauses = outcomes,
                    _ => global::merge(&mut clauses, outcomes),
                }
                if number + 1 == count {
                    undone.rules.append(&mut last.conclude(rule, std::mem::take(&mut clauses)));
                }
            }
            undone.rules.append(&mut part.undone.rules);
            undone.instances.append(&mut part.undone.instances);
            undone.has_other_checks |= part.undone.has_other_checks;
            integer_for_real = integer_for_real.or(part.integer_for_real);
        }
        let mut vacuous = std::mem::take(&mut last.vacuous);
        report.absorb(last.finish());
        lean::sort_by_key(&mut vacuous, &|rule| rule.name);
        vacuous.dedup();
        for &rule in &vacuous {
            let Some(slip) = rule.slip else { continue };
            let message = format!("{} can never fail: {slip}", rule.name);
            report.add(Finding::new(Code::VacuousRule, message).of_rule(rule), options);
        }
        if let Some((instance, cell)) = integer_for_real {
            report.add(file::integer_for_real(self, instance, cell), options);
        }
        undone.report(self, options, report);
    }

    fn run_task(&self, task: Task, options: &Options, closures: &Arc<Closures>) -> Done {
        let (mut done, mut checker) = (Done::default(), Checker::new(self, options));
        _ = checker.cx.closures.set(Arc::clone(closures));
        let is_stopped = options.stop().is_due();
        match task {
            Task::Global(rule, part) => {
                let clauses = if is_stopped {
                    global::stopped(rule)
                } else {
                    checker.global_rule(rule, part)
                };
                done.global = Some((rule, part, clauses));
            }
            Task::Standing if is_stopped => done.undone.has_other_checks = true,
            Task::Standing => checker.standing(),
            Task::Unique(rule) => {
                if (is_stopped || !checker.unique_rule(rule)) && !options.ignores(rule.rule.name) {
                    done.undone.rules.push(&rule.rule);
                }
            }
            Task::Instances(all) => {
                let next = if is_stopped { all.start } else { checker.instances(all.clone()) };
                if next < all.end {
                    done.undone.instances.push(next..all.end);
                }
            }
        }
        let (integer_for_real, vacuous) =
            (checker.integer_for_real, std::mem::take(&mut checker.vacuous));
        Done { report: checker.finish(), integer_for_real, vacuous, ..done }
    }
}

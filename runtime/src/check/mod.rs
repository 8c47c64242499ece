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
use express_part21::parallel;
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
        let about_header = other_schema.iter().map(|it| it.1.clone());
        file::findings(self).chain(about_header).for_each(|it| report.add(it, options));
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
            report.findings[..=at].rotate_right(1);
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
                    tasks.extend(global::parts(self, rule).map(|part| Task::Global(rule, part)));
                }
            }
            let has_imports = !(rules.dependent.is_empty() && rules.not_imported.is_empty());
            tasks.extend(has_imports.then_some(Task::Standing));
            let applies = |rule: &&UniqueRule| {
                self.bindings.iter().any(|it| it.layout.types.contains(rule.owner))
            };
            tasks.extend(rules.unique_rules.iter().filter(applies).map(Task::Unique));
        }
        let count = self.file.records().len();
        let run = MIN_RUN.max(count.div_ceil(MAX_RUNS));
        let runs = (0..count).step_by(run).map(|at| at as u32..count.min(at + run) as u32);
        tasks.extend(runs.map(Task::Instances));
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
        for part in parts {
            report.absorb(part.report);
            last.vacuous.extend(part.vacuous);
            if let Some((rule, Part { number, count }, outcomes)) = part.global {
                match number {
                    0 => clauses = outcomes,
                    _ => global::merge(&mut clauses, outcomes),
                }
                if number + 1 == count {
                    undone.rules.extend(last.conclude(rule, std::mem::take(&mut clauses)));
                }
            }
            undone.rules.extend(part.undone.rules);
            undone.instances.extend(part.undone.instances);
            undone.has_other_checks |= part.undone.has_other_checks;
            integer_for_real = integer_for_real.or(part.integer_for_real);
        }
        let mut vacuous = std::mem::take(&mut last.vacuous);
        report.absorb(last.finish());
        vacuous.sort_by_key(|rule| rule.name);
        vacuous.dedup();
        for (rule, slip) in vacuous.into_iter().filter_map(|rule| Some((rule, rule.slip?))) {
            let message = format!("{} can never fail: {slip}", rule.name);
            report.add(Finding::new(Code::VacuousRule, message).of_rule(rule), options);
        }
        if let Some((instance, cell)) = integer_for_real {
            report.add(file::integer_for_real(self, instance, cell), options);
        }
        undone.report(self, options, report);
    }

    fn run_task(&self, task: Task, options: &Options, closures: &Arc<Closures>) -> Done {
        let (mut undone, mut global) = (Undone::default(), None);
        let mut checker = (!options.stop().is_due()).then(|| Checker::new(self, options));
        checker.iter().for_each(|it| _ = it.cx.closures.set(Arc::clone(closures)));
        match task {
            Task::Global(rule, part) => {
                let clauses = checker.as_mut().map(|it| it.global_rule(rule, part));
                global = Some((rule, part, clauses.unwrap_or_else(|| global::stopped(rule))));
            }
            Task::Standing => match &mut checker {
                Some(checker) => checker.standing(),
                None => undone.has_other_checks = true,
            },
            Task::Unique(rule) => {
                let is_done = checker.as_mut().is_some_and(|it| it.unique_rule(rule));
                undone.rules.extend((!is_done).then_some(&rule.rule));
            }
            Task::Instances(all) => {
                let next = checker.as_mut().map_or(all.start, |it| it.instances(all.clone()));
                undone.instances.extend((next < all.end).then_some(next..all.end));
            }
        }
        undone.rules.retain(|rule| !options.ignores(rule.name));
        let integer_for_real = checker.as_ref().and_then(|it| it.integer_for_real);
        let vacuous =
            checker.as_mut().map(|it| std::mem::take(&mut it.vacuous)).unwrap_or_default();
        let report = checker.map(Checker::finish).unwrap_or_default();
        Done { report, undone, integer_for_real, global, vacuous }
    }
}

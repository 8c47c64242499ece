//! Validation of one instance, cheap enough to call for each instance in turn.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::sync::{Mutex, PoisonError};

use express_part21::lean::Map;
use express_part21::parallel;

use super::checker::{Checker, not_evaluated};
use super::file;
use super::options::Options;
use super::report::{Finding, Report};
use crate::code::Code;
use crate::eval::limits::{self, Halt};
use crate::population::Population;

/// How much of the caller's stack is used. Rust gives a thread sixteen times as much.
pub(crate) const BORROWED_STACK: usize = 128 << 10;

/// The findings that take a pass over many instances. They hold until the population is edited.
#[derive(Default)]
pub(crate) struct SharedFindings(Mutex<Map<Pass, ByInstance>>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pass {
    Reading,
    /// The UNIQUE rule with this number.
    Unique(usize),
}

type ByInstance = Map<u64, Vec<Finding>>;

impl SharedFindings {
    #[inline]
    fn on(&self, id: u64, pass: Pass, run: &dyn Fn() -> Vec<Finding>) -> Vec<Finding> {
        let mut passes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = match passes.get(&pass) {
            Some(known) => known,
            None => passes.or_insert(pass, by_instance(run())),
        };
        found.get(&id).cloned().unwrap_or_default()
    }
}

/// A clash is a finding on both its instances.
#[inline]
fn by_instance(findings: Vec<Finding>) -> ByInstance {
    let mut found = ByInstance::default();
    for finding in findings {
        let others = finding.related.iter().copied().filter(|_| finding.code == Code::Unique);
        for id in others.filter(|&id| Some(id) != finding.instance).chain(finding.instance) {
            found.or_insert(id, Vec::new()).push(finding.clone());
        }
    }
    found
}

impl Population {
    /// Runs every check on `instance`, and the UNIQUE rules that cover it, but no global rule.
    #[inline]
    pub(crate) fn validate_instance(&self, instance: u32, shared: &SharedFindings) -> Report {
        let (id, types) = (self.id(instance), &self.layout(instance).types);
        let own = self.check_here_if_shallow(&|checker| {
            checker.instance(instance);
            if let Some((instance, cell)) = checker.integer_for_real {
                checker.report.findings.push(file::integer_for_real(self, instance, cell));
            }
        });
        let mut report = Report { instances: 1, ..own };
        report.findings.retain(|it| it.instance == Some(id));
        let rules = self.linked.tables.rules.map_or(&[][..], |rules| rules.unique_rules);
        for (number, rule) in rules.iter().enumerate().filter(|it| types.contains(it.1.owner)) {
            let run = || self.check_here_if_shallow(&|it| _ = it.unique_rule(rule)).findings;
            report.findings.extend(shared.on(id, Pass::Unique(number), &run));
        }
        report.findings.extend(shared.on(id, Pass::Reading, &|| file::findings(self)));
        if self.linked.tables.rules.is_none() {
            report.findings.push(not_evaluated("each rule", Halt::NoRules));
        }
        report.place(&self.file);
        report
    }

    /// Runs `check` on this thread. If a rule is too deep for that, runs it again on a large stack.
    #[inline]
    fn check_here_if_shallow(&self, check: &(dyn Fn(&mut Checker<'_>) + Sync)) -> Report {
        let options = Options::default();
        let run = |stack| {
            let mut checker = Checker::with_stack(self, &options, stack);
            check(&mut checker);
            checker.finish()
        };
        let report = run(BORROWED_STACK);
        let is_too_deep = |it: &Finding| {
            it.code == Code::NotEvaluated && it.message.contains(&Halt::Depth.reason())
        };
        if !report.findings.iter().any(is_too_deep) {
            return report;
        }
        let stack = vec![limits::STACK - limits::STACK_MARGIN];
        parallel::map_on_stacks(1, limits::STACK, stack, run).pop().unwrap_or(report)
    }
}

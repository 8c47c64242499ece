//! Brings findings together into one report: what is dropped, what is kept, and in what order.

use std::cmp::Reverse;

use express_part21::Exchange;
use foldhash::HashMap;

use super::options::Options;
use super::report::{Finding, Omitted, Report, RuleTime};
use crate::code::Severity;

/// How far past the cap a task's findings may grow before they are cut back.
const SLACK: usize = 1024;

impl Report {
    /// Takes in the report of another task.
    pub(super) fn absorb(&mut self, part: Report) {
        self.rules.passed += part.rules.passed;
        self.rules.failed += part.rules.failed;
        self.rules.unknown += part.rules.unknown;
        self.findings.extend(part.findings);
        self.omitted.extend(part.omitted);
        self.rule_times.extend(part.rule_times);
    }

    /// Adds a finding, unless it is ignored. Memory stays in proportion to the cap.
    pub(super) fn add(&mut self, finding: Finding, options: &Options) {
        if options.ignores(finding.code.name())
            || finding.rule.as_ref().is_some_and(|rule| options.ignores(rule))
        {
            return;
        }
        self.findings.push(finding);
        if options.max_findings.is_some_and(|cap| self.findings.len() / 2 > cap.max(SLACK)) {
            self.cap(options);
        }
    }

    /// Counts and drops the findings past the cap. The sort is stable, so those that stay in the
    /// end do not depend on when this is called.
    pub(super) fn cap(&mut self, options: &Options) {
        let Some(cap) = options.max_findings else { return };
        sort(&mut self.findings, true);
        let dropped = self.findings.drain(cap.min(self.findings.len())..);
        let dropped = dropped.map(|it| Omitted { code: it.code, rule: it.rule, count: 1 });
        let (mut totals, mut places) = (Vec::new(), HashMap::default());
        for part in self.omitted.drain(..).chain(dropped) {
            let at = *places.entry((part.code, part.rule.clone())).or_insert(totals.len());
            match totals.get_mut(at) {
                Some(Omitted { count, .. }) => *count += part.count,
                None => totals.push(part),
            }
        }
        self.omitted = totals;
    }

    /// Sorts findings by their place in the file, and gives them lines and columns.
    pub(super) fn place(&mut self, file: &Exchange) {
        sort(&mut self.findings, false);
        let mut cursor = file.cursor();
        for finding in &mut self.findings {
            let position = finding.range.as_ref().map(|range| cursor.position(range.start));
            finding.line = position.map(|position| position.line);
            finding.column = position.map(|position| position.column);
        }
    }

    /// Sums the times of each rule, and puts the slowest first.
    pub(super) fn total_times(&mut self) {
        let mut totals: HashMap<&str, RuleTime> = HashMap::default();
        for part in self.rule_times.drain(..) {
            let add = |total: &mut RuleTime| {
                total.runs += part.runs;
                total.time += part.time;
            };
            totals.entry(part.rule).and_modify(add).or_insert(part);
        }
        self.rule_times.extend(totals.into_values());
        self.rule_times.sort_unstable_by_key(|it| (Reverse(it.time), it.rule));
    }
}

/// A stable sort by place. Both orders share it, as each sort adds much to a user's build.
fn sort(findings: &mut [Finding], worst_first: bool) {
    findings.sort_by_key(|it| {
        let severity = if worst_first { it.code.severity() } else { Severity::Error };
        (Reverse(severity), it.range.as_ref().map_or(usize::MAX, |range| range.start))
    });
}

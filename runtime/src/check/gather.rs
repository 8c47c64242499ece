//! Brings findings together into one report: what is dropped, what is kept, and in what order.

use std::cmp::Reverse;

use express_part21::Exchange;
use express_part21::lean::{self, Map};

use super::options::Options;
use super::report::{Finding, Omitted, Report, RuleTime};
use crate::code::Severity;

/// How far past the cap a task's findings may grow before they are cut back.
const SLACK: usize = 1024;

impl Report {
    /// Takes in the report of another task.
    pub(super) fn absorb(&mut self, mut part: Report) {
        self.rules.passed += part.rules.passed;
        self.rules.failed += part.rules.failed;
        self.rules.unknown += part.rules.unknown;
        self.findings.append(&mut part.findings);
        self.omitted.append(&mut part.omitted);
        self.rule_times.append(&mut part.rule_times);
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
        let (mut totals, mut places) = (Vec::<Omitted>::new(), Map::default());
        let mut count = |part: Omitted| {
            let at = *places.or_insert((part.code, part.rule.clone()), totals.len());
            if at < totals.len() { totals[at].count += part.count } else { totals.push(part) }
        };
        for part in &self.omitted {
            count(part.clone());
        }
        for it in self.findings.get(cap..).unwrap_or_default() {
            count(Omitted { code: it.code, rule: it.rule.clone(), count: 1 });
        }
        self.findings.truncate(cap);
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
        let (mut totals, mut places) = (Vec::<RuleTime>::new(), Map::default());
        for part in &self.rule_times {
            match totals.get_mut(*places.or_insert(part.rule, places.entries().len())) {
                Some(total) => {
                    (total.runs, total.time) = (total.runs + part.runs, total.time + part.time)
                }
                None => totals.push(*part),
            }
        }
        lean::sort_by_key(&mut totals, &|it| (Reverse(it.time), it.rule));
        self.rule_times = totals;
    }
}

/// A stable sort by place.
fn sort(findings: &mut [Finding], worst_first: bool) {
    lean::sort_by_key(findings, &|it| {
        let severity = if worst_first { it.code.severity() } else { Severity::Error };
        (Reverse(severity), it.range.as_ref().map_or(usize::MAX, |range| range.start))
    });
}

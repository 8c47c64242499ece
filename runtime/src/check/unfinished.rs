//! The findings for what a stopped run left undone.

use std::ops::Range;

use super::options::Options;
use super::report::{Finding, Report, Unfinished};
use crate::code::Code;
use crate::population::Population;
use crate::schema::Rule;

/// What the tasks of a run did not get to.
#[derive(Default)]
pub(super) struct Undone {
    /// UNIQUE rules, and clauses of global rules.
    pub rules: Vec<&'static Rule>,
    pub instances: Vec<Range<u32>>,
    /// The check that instances of imported entities may stand where they do.
    pub has_other_checks: bool,
}

impl Undone {
    /// Marks `report` as unfinished, if anything is undone.
    pub fn report(self, population: &Population, options: &Options, report: &mut Report) {
        if self.rules.is_empty() && self.instances.is_empty() && !self.has_other_checks {
            return;
        }
        let (unfinished, why) = match options.stop().is_cancelled() {
            true => (Unfinished::Cancelled, "the run was cancelled"),
            false => (Unfinished::Deadline, "the deadline passed"),
        };
        report.unfinished = Some(unfinished);
        let finding = |what: String| Finding::new(Code::NotEvaluated, format!("{what}: {why}"));

        let mut by_shape = vec![0; population.bindings.len()];
        for Range { start, end } in self.instances {
            let records = &population.file.records()[start as usize..end as usize];
            records.iter().for_each(|record| by_shape[record.shape()] += 1);
        }
        let rules = population.linked.tables.rules.map_or(&[][..], |rules| rules.where_rules);
        let (mut unchecked, mut by_rule) = (0, vec![0; rules.len()]);
        for (binding, count) in population.bindings.iter().zip(by_shape).filter(|it| it.1 > 0) {
            unchecked += if binding.entity.is_empty() { 0 } else { count };
            binding.layout.where_rules.iter().for_each(|&(number, _)| by_rule[number] += count);
        }
        if unchecked > 0 {
            let what = format!("checks were left undone on {}", instances(unchecked));
            report.add(finding(what), options);
        }
        if self.has_other_checks {
            report.add(
                finding("instances of imported entities were not checked".to_owned()),
                options,
            );
        }
        for (rule, count) in rules.iter().map(|it| &it.rule).zip(by_rule).filter(|it| it.1 > 0) {
            let what = format!("{} was not evaluated on {}", rule.name, instances(count));
            report.add(finding(what).of_rule(rule), options);
        }
        for rule in self.rules {
            report.add(finding(format!("{} was not evaluated", rule.name)).of_rule(rule), options);
        }
    }
}

fn instances(count: usize) -> String {
    format!("{count} instance{}", if count == 1 { "" } else { "s" })
}

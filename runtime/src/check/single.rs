//! Validation of one instance.

use express_part21::parallel;

use super::checker::{Checker, not_evaluated};
use super::file;
use super::options::Options;
use super::report::{Finding, Report};
use crate::Population;
use crate::code::Code;
use crate::eval::limits::{self, Halt};

impl Population {
    /// Runs every check on `instance`, and the UNIQUE rules that cover it, but no global rule.
    pub(crate) fn validate_instance(&self, instance: u32) -> Report {
        let (options, id) = (Options::default(), self.id(instance));
        let check = |()| {
            let mut checker = Checker::new(self, &options);
            checker.instance(instance);
            let counts = checker.report.rules;
            let types = &self.layout(instance).types;
            let rules = self.linked.tables.rules.iter().flat_map(|rules| rules.unique_rules);
            rules.filter(|it| types.contains(it.owner)).for_each(|it| _ = checker.unique_rule(it));
            if let Some((instance, cell)) = checker.integer_for_real {
                checker.report.findings.push(file::integer_for_real(self, instance, cell));
            }
            Report { rules: counts, ..checker.finish() }
        };
        let report = parallel::map_on_stacks(1, limits::STACK, vec![()], check).pop();
        let mut report = Report { instances: 1, ..report.unwrap_or_default() };
        report.findings.extend(file::findings(self));
        let is_clash = |it: &Finding| it.code == Code::Unique && it.related.contains(&id);
        report.findings.retain(|it| it.instance == Some(id) || is_clash(it));
        if self.linked.tables.rules.is_none() {
            report.findings.push(not_evaluated("each rule", Halt::NoRules));
        }
        report.place(&self.file);
        report
    }
}

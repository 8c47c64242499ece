//! Each rule of the probe schema is labelled with its verdict: `t_`, `f_` or `u_`.

use anyhow::Result;

use super::{Harness, Tally};

const SCHEMA: &str = "cases/semantics/probes.exp";
const DATA: &str = "cases/semantics/probes.p21";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let report = harness.validate(&[DATA], &["--show-unknown", "--schema", SCHEMA])?.remove(0);
    let text = harness.text(SCHEMA)?;
    let labels = text.lines().filter_map(|line| Some(line.split_once(':')?.0.trim()));
    let mut true_rules = 0;
    for label in labels {
        let wanted = match label.split_once('_').filter(|it| it.1.parse::<u32>().is_ok()) {
            Some(("t", _)) => None,
            Some(("f", _)) => Some("where-rule"),
            Some(("u", _)) => Some("unknown"),
            _ => continue,
        };
        true_rules += usize::from(wanted.is_none());
        let rule = Some(format!("probe.{label}"));
        let found = report.findings.iter().find(|finding| finding.rule == rule);
        tally.equal(label, found.map(|finding| finding.code.as_str()), wanted);
    }
    // A rule that never ran has no finding either.
    anyhow::ensure!(report.rules.passed == true_rules, "{} rules passed", report.rules.passed);
    Ok(())
}

//! The end of a file's report: counts by rule, the verdict, and what qualifies it.

use std::io::{self, Write};

use express_runtime::{RuleTime, Severity};

use super::Group;
use crate::terminal::{Palette, printable};
use crate::{Checked, Settings};

const SLOWEST_SHOWN: usize = 10;

pub(super) fn write(
    out: &mut dyn Write,
    name: &str,
    Checked { population, report, note }: &Checked,
    groups: &[Group<'_>],
    settings: &Settings,
    palette: Palette,
) -> io::Result<()> {
    if settings.slowest {
        writeln!(out, "{}", palette.bold("slowest rules:"))?;
        let most = if settings.all { usize::MAX } else { SLOWEST_SHOWN };
        for RuleTime { rule, runs, time, .. } in report.rule_times.iter().take(most) {
            let (milliseconds, runs) = (time.as_secs_f64() * 1e3, count(*runs as usize, "run"));
            writeln!(out, "{milliseconds:>10.1} ms  {rule} ({runs})")?;
        }
        writeln!(out)?;
    }
    if groups.len() > 1 {
        for Group { code, rule, findings } in groups {
            let code = palette.severity(code.severity(), code.name());
            let rule = rule.map(|rule| format!(" {}", printable(rule))).unwrap_or_default();
            writeln!(out, "{:>7}  {code}{rule}", findings.len())?;
        }
        writeln!(out)?;
    }

    let verdict = if report.is_valid() { palette.green("valid") } else { palette.red("invalid") };
    write!(out, "{name}: {verdict} under {}", population.schema().name())?;
    let totals = [Severity::Error, Severity::Warning, Severity::Note].map(|severity| {
        let total = report.findings.iter().filter(|it| it.code.severity() == severity).count();
        (total > 0).then(|| count(total, severity.name()))
    });
    let totals: Vec<_> = totals.into_iter().flatten().collect();
    writeln!(out, "{}{}", if totals.is_empty() { "" } else { ": " }, totals.join(", "))?;

    let (passed, failed, unknown) =
        (report.rules.passed, report.rules.failed, report.rules.unknown);
    let instances = count(report.instances, "instance");
    writeln!(out, "  {instances}; rules: {passed} passed, {failed} failed, {unknown} unknown")?;
    if !settings.ignore.is_empty() {
        writeln!(out, "  {}: {}", palette.bold("ignored"), printable(&settings.ignore.join(", ")))?;
    }
    let mut lines = note.iter().flat_map(|note| note.lines());
    lines.try_for_each(|line| writeln!(out, "  {}", printable(line)))
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

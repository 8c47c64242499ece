//! The report for people: findings grouped by rule, then a summary.

mod excerpt;
mod finding;
mod summary;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Write};

use express_runtime::{Code, Finding};
use finding::Printer;

use crate::terminal::{Palette, printable, wants_colour};
use crate::{Checked, Outcome, Settings};

/// How many findings of one rule, and instances of one finding, are shown without `--all`.
const FIRST_FEW: usize = 3;

pub(crate) fn write(
    out: &mut dyn Write,
    name: &str,
    outcome: &Outcome,
    settings: &Settings,
) -> io::Result<()> {
    let palette = Palette::new(wants_colour(&io::stdout()));
    let name = &printable(if name == "-" { "<stdin>" } else { name });
    match outcome {
        Outcome::Checked(checked) => write_checked(out, name, checked, settings, palette),
        Outcome::Damaged(why) => {
            writeln!(out, "{}: {}", palette.red("error[syntax]"), palette.bold(printable(why)))?;
            writeln!(out, " {} {name}:1:1\n", palette.frame("-->"))?;
            writeln!(out, "{name}: {}: 1 error", palette.red("invalid"))
        }
        // The reason goes to stderr.
        Outcome::Refused(_) => writeln!(out, "{name}: {}", palette.bold("not checked")),
    }
}

fn write_checked(
    out: &mut dyn Write,
    name: &str,
    checked: &Checked,
    settings: &Settings,
    palette: Palette,
) -> io::Result<()> {
    let groups = group(&checked.report.findings);
    let most = if settings.all { usize::MAX } else { FIRST_FEW };
    let shown = groups.iter().flat_map(|group| group.findings.iter().copied().take(most));
    let printer = Printer::new(name, checked.population.file(), shown, most, palette);
    for group in &groups {
        for (at, finding) in group.findings.iter().take(most).enumerate() {
            printer.write(out, finding, at == 0)?;
        }
        if let Some(rest @ 1..) = group.findings.len().checked_sub(most) {
            let what = printable(group.rule.unwrap_or(group.code.name()));
            writeln!(out, "... and {rest} more of {what} (--all shows every finding)\n")?;
        }
    }
    summary::write(out, name, checked, &groups, settings, palette)
}

/// The findings of one rule, or of one code that has no rules.
struct Group<'r> {
    code: Code,
    rule: Option<&'r str>,
    findings: Vec<&'r Finding>,
}

/// Errors first; then in the order in which the file first shows each.
fn group(findings: &[Finding]) -> Vec<Group<'_>> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for finding in findings {
        let (code, rule) = (finding.code, finding.rule.as_deref());
        let at = *places.entry((code, rule)).or_insert_with(|| {
            groups.push(Group { code, rule, findings: Vec::new() });
            groups.len() - 1
        });
        groups[at].findings.push(finding);
    }
    groups.sort_by_key(|group| Reverse(group.code.severity()));
    groups
}

//! The report for a terminal: findings grouped by rule, then a summary.

mod finding;
mod summary;

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use finding::Printer;

use super::Layout;
use super::outline::Outline;
use crate::terminal::{Palette, printable};
use crate::verdict::State;
use crate::{Finding, Verdict};

/// How many findings of one rule, and instances of one finding, are shown without `--all`.
const FIRST_FEW: usize = 3;

/// The findings that may follow from an instance's fault, by its id.
type Effects<'v> = HashMap<u64, Vec<&'v Finding>>;

pub(crate) fn write(
    out: &mut dyn Write,
    verdict: &Verdict,
    layout: Layout,
    colour: bool,
) -> io::Result<()> {
    let palette = Palette::new(colour);
    let name = &printable(if verdict.name == "-" { "<stdin>" } else { &verdict.name });
    match &verdict.state {
        State::Checked(checked) => {
            write_checked(out, name, Outline { verdict, checked }, layout, palette)
        }
        State::Damaged => {
            let why = printable(&verdict.findings[0].message);
            writeln!(out, "{}: {}", palette.red("error[syntax]"), palette.bold(why))?;
            writeln!(out, " {} {name}:1:1\n", palette.frame("-->"))?;
            writeln!(out, "{name}: {}: 1 error", palette.red("invalid"))
        }
        // The reason goes to stderr.
        State::Refused => writeln!(out, "{name}: {}", palette.bold("not checked")),
    }
}

fn write_checked(
    out: &mut dyn Write,
    name: &str,
    outline: Outline<'_>,
    layout: Layout,
    palette: Palette,
) -> io::Result<()> {
    let (own, mut effects) = set_effects_aside(outline);
    let groups = outline.group(own.into_iter());
    let most = if layout.all { usize::MAX } else { FIRST_FEW };
    let shown = groups.iter().flat_map(|group| group.findings.iter().take(most));
    let lines = outline.lines_of(shown.flat_map(|it| it.related.iter().copied().take(most)));
    let printer = Printer { name, outline, most, lines, palette };
    for group in &groups {
        for (at, finding) in group.findings.iter().take(most).enumerate() {
            let effects = cause(finding).and_then(|id| effects.remove(&id)).unwrap_or_default();
            printer.write(out, finding, at == 0, &effects)?;
        }
        if let Some(rest @ 1..) = group.findings.len().checked_sub(most) {
            let what = printable(group.name());
            writeln!(out, "... and {rest} more of {what} (--all shows every finding)\n")?;
        }
    }
    summary::write(out, name, outline, layout, palette)
}

/// The findings to show on their own, and those to show under their cause.
fn set_effects_aside(outline: Outline<'_>) -> (Vec<&Finding>, Effects<'_>) {
    let causes: HashSet<u64> = outline.fresh().filter_map(cause).collect();
    let (mut own, mut effects) = (Vec::new(), Effects::new());
    for finding in outline.fresh() {
        match finding.follows.filter(|id| causes.contains(id)) {
            Some(id) => effects.entry(id).or_default().push(finding),
            None => own.push(finding),
        }
    }
    (own, effects)
}

/// The instance, if this is a fault in its values, which other findings may follow from.
fn cause(finding: &Finding) -> Option<u64> {
    finding
        .instance
        .filter(|_| finding.is_error() && finding.rule.is_none() && finding.follows.is_none())
}

//! The end of a file's report: counts by rule, the verdict, what qualifies it, and the topics.

use std::io::{self, Write};

use express_runtime::RuleTime;

use crate::Finding;
use crate::report::Layout;
use crate::report::outline::{Outline, TopicLine, count};
use crate::terminal::{Palette, printable};

const SLOWEST_SHOWN: usize = 10;

pub(super) fn write(
    out: &mut dyn Write,
    name: &str,
    outline: Outline<'_>,
    layout: Layout,
    palette: Palette,
) -> io::Result<()> {
    if outline.checked.is_timed {
        writeln!(out, "{}", palette.bold("slowest rules:"))?;
        let most = if layout.all { usize::MAX } else { SLOWEST_SHOWN };
        for RuleTime { rule, runs, time, .. } in outline.checked.report.rule_times.iter().take(most)
        {
            let (milliseconds, runs) = (time.as_secs_f64() * 1e3, count(*runs as usize, "run"));
            writeln!(out, "{milliseconds:>10.1} ms  {rule} ({runs})")?;
        }
        writeln!(out)?;
    }
    let groups = outline.group(outline.fresh());
    if groups.len() > 1 {
        for group in &groups {
            let Finding { severity, code, rule, .. } = group.first();
            let rule =
                rule.as_ref().map(|rule| format!(" {}", printable(rule))).unwrap_or_default();
            writeln!(
                out,
                "{:>7}  {}{rule}",
                group.findings.len(),
                palette.severity(*severity, code)
            )?;
        }
        writeln!(out)?;
    }

    let is_valid = outline.verdict.valid() == Some(true);
    let verdict = if is_valid { palette.green("valid") } else { palette.red("invalid") };
    writeln!(out, "{name}: {verdict} {}", printable(&outline.judgement()))?;
    outline.remarks().iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
    for TopicLine { topic, severity, summary } in outline.topic_lines() {
        let summary = severity.map_or(summary.clone(), |it| palette.severity(it, summary));
        writeln!(out, "  {}: {summary}", printable(topic))?;
    }
    Ok(())
}

//! The report as one page, with no script and nothing to load.
//!
//! Past the first few, a rule's findings are plain text in closed blocks. A browser lays those out
//! only when they are opened, so the page opens quickly however many there are.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use express_runtime::Severity;

use super::outline::{Group, Outline, TopicLine, count, declared};
use crate::excerpt::shorten;
use crate::verdict::State;
use crate::{Finding, Verdict, printable};

mod style;

/// How many cases of a rule are laid out in full, and how many of the rest share a block.
const IN_FULL: usize = 5;
const BLOCK: usize = 1000;
/// The most characters of an instance, and of a message.
const LONGEST_INSTANCE: usize = 400;
const LONGEST_MESSAGE: usize = 600;

pub(crate) fn write_start(out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Validation report</title>\n<style>{}</style>\n</head>\n<body>\n",
        style::SHEET
    )
}

pub(crate) fn write_end(out: &mut dyn Write) -> io::Result<()> {
    let version = env!("CARGO_PKG_VERSION");
    writeln!(out, "<footer>Checked by expressc {version}</footer>\n</body>\n</html>")
}

/// One file's part of the page.
pub(crate) fn write(out: &mut dyn Write, verdict: &Verdict) -> io::Result<()> {
    let (class, word) = match verdict.valid() {
        Some(true) => ("good", "Valid"),
        Some(false) => ("error", "Invalid"),
        None => ("warning", "Not checked"),
    };
    writeln!(out, "<article>\n<h1>{}</h1>", Escaped(&verdict.name))?;
    write!(out, "<p class=\"verdict\"><b class=\"{class}\">{word}</b>")?;
    match &verdict.state {
        State::Checked(checked) => write_checked(out, Outline { verdict, checked })?,
        _ => writeln!(out, "</p>\n<pre>{}</pre>", Lines(&verdict.findings[0].message))?,
    }
    writeln!(out, "</article>")
}

fn write_checked(out: &mut dyn Write, outline: Outline<'_>) -> io::Result<()> {
    writeln!(out, " {}</p>", Escaped(&outline.judgement()))?;
    writeln!(out, "<p class=\"aside remarks\">{}</p>", Lines(&outline.remarks().join("\n")))?;
    let topics = outline.topic_lines();
    writeln!(out, "<table>")?;
    for TopicLine { topic, severity, summary } in &topics {
        let (topic, class) = (Escaped(topic), severity.map_or("good", Severity::name));
        writeln!(out, "<tr><th>{topic}</th><td class=\"{class}\">{}</td></tr>", Escaped(summary))?;
    }
    writeln!(out, "</table>")?;

    let groups = outline.group(outline.fresh());
    let lines = outline.lines_of(outline.fresh().flat_map(|it| it.related.iter().copied()));
    for TopicLine { topic, .. } in &topics {
        let own = groups.iter().filter(|group| *group.first().topic == **topic);
        for (at, group) in own.enumerate() {
            if at == 0 {
                writeln!(out, "<h2>{}</h2>", Escaped(topic))?;
            }
            write_group(out, outline, group, &lines)?;
        }
    }
    Ok(())
}

fn write_group(
    out: &mut dyn Write,
    outline: Outline<'_>,
    group: &Group<'_>,
    lines: &BTreeMap<u64, u32>,
) -> io::Result<()> {
    let (first, severity) = (group.first(), group.first().severity.name());
    let (name, total) = (Escaped(group.name()), count(group.findings.len(), severity));
    writeln!(
        out,
        "<section class=\"of-{severity}\">\n<h3>{name} <span class=\"{severity}\">{total}</span></h3>"
    )?;
    if let Some(requires) = outline.requires(first) {
        writeln!(out, "<p><b>Requires:</b> {}</p>", Lines(requires))?;
    }
    if let Some((rule, place)) = first.declaration.zip(declared(first)) {
        let (place, text) = (Escaped(&place), Lines(rule.text));
        writeln!(
            out,
            "<details><summary>The rule, at {place}</summary><pre>{text}</pre></details>"
        )?;
    }

    let cases: Vec<_> = group.findings.iter().flat_map(|it| cases(outline, it, lines)).collect();
    let (in_full, rest) = cases.split_at(cases.len().min(IN_FULL));
    for Case { place, message, text } in in_full {
        write!(
            out,
            "<p class=\"case\"><span class=\"aside\">{}</span> {}</p>",
            Escaped(place),
            Escaped(message)
        )?;
        text.iter().try_for_each(|text| writeln!(out, "<pre>{}</pre>", Escaped(text)))?;
    }
    for (from, block) in (IN_FULL + 1..).step_by(BLOCK).zip(rest.chunks(BLOCK)) {
        let (to, total) = (from + block.len() - 1, cases.len());
        write!(out, "<details><summary>{from} to {to} of {total}</summary><pre>")?;
        for Case { place, message, text } in block {
            writeln!(out, "{} {}", Escaped(place), Escaped(message))?;
            text.iter().try_for_each(|text| writeln!(out, "    {}", Escaped(text)))?;
        }
        writeln!(out, "</pre></details>")?;
    }
    writeln!(out, "</section>")
}

/// One place to look at.
struct Case {
    place: String,
    message: String,
    text: Option<String>,
}

/// The finding's own place, then each related instance.
fn cases(outline: Outline<'_>, finding: &Finding, lines: &BTreeMap<u64, u32>) -> Vec<Case> {
    let place = [
        finding.elsewhere.as_ref().map(|it| it.0.clone()),
        finding.line.map(|line| format!("line {line}")),
        Some(outline.subject(finding)).filter(|it| !it.is_empty()),
    ];
    // The heading has the rule's name, so what it read is all that is new.
    let is_plain =
        finding.rule.as_ref().is_some_and(|it| finding.title() == format!("{it} is violated"));
    let message = if is_plain { &finding.read().join(", ") } else { &finding.message };
    let mut message = shorten(message, LONGEST_MESSAGE);
    if let Some(id) = finding.follows.filter(|_| outline.checked.subject.has_ids()) {
        message += &format!(" (this may follow from a fault in #{id})");
    }
    let is_instance = finding.elsewhere.is_none() && outline.checked.subject.has_ids();
    let whole = finding.instance.filter(|_| is_instance && finding.code != "duplicate-id");
    let whole = whole.and_then(|id| outline.text_of(id, LONGEST_INSTANCE));
    let text = whole.or_else(|| outline.excerpt(finding).map(|it| it.text));
    let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let related = finding.related.iter().map(|&id| Case {
        place: lines.get(&id).map_or(format!("#{id}"), |line| format!("line {line}")),
        message: if finding.instance.is_some() { "(related)" } else { "" }.to_owned(),
        text: outline.text_of(id, LONGEST_INSTANCE),
    });
    let has_more_to_say = !place.is_empty() || !message.is_empty() || finding.related.is_empty();
    has_more_to_say.then_some(Case { place, message, text }).into_iter().chain(related).collect()
}

/// Text on one line that can be nothing but text.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = printable(self.0).replace('&', "&amp;").replace('<', "&lt;");
        out.write_str(&text.replace('>', "&gt;").replace('"', "&quot;"))
    }
}

/// The same, keeping its lines.
struct Lines<'a>(&'a str);

impl Display for Lines<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.lines().map(|line| Escaped(line).to_string()).collect();
        out.write_str(&lines.join("\n"))
    }
}

//! The JSON report: one object a line. Written by hand to spare every validator's build serde.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use express_runtime::{Code, Finding, Report, RuleTime, Schema};

use crate::terminal::is_unsafe;
use crate::{Checked, Outcome, Settings};

pub(crate) fn write(
    out: &mut dyn Write,
    file: &str,
    schema: &Schema,
    outcome: &Outcome,
    settings: &Settings,
) -> io::Result<()> {
    write!(out, r#"{{"file":{},"schema":{},"#, Text(file), Text(schema.name()))?;
    match outcome {
        Outcome::Checked(checked) => write_checked(out, checked, settings)?,
        Outcome::Damaged(why) => write_unread(out, Some(false), Code::Syntax, why)?,
        Outcome::Refused(why) => write_unread(out, None, Code::NotEvaluated, why)?,
    }
    writeln!(out, "}}")
}

fn write_checked(out: &mut dyn Write, checked: &Checked, settings: &Settings) -> io::Result<()> {
    let report = &checked.report;
    write_totals(out, Some(report.is_valid()), report)?;
    write!(out, r#","findings":{}"#, List(report.findings.iter().map(FindingObject)))?;
    if let Some(note) = &checked.note {
        write!(out, r#","note":{}"#, Text(note))?;
    }
    if !settings.ignore.is_empty() {
        write!(out, r#","ignored":{}"#, List(settings.ignore.iter().map(|name| Text(name))))?;
    }
    if settings.slowest {
        let object = |RuleTime { rule, runs, time, .. }: &RuleTime| {
            format!(r#"{{"rule":{},"runs":{runs},"seconds":{}}}"#, Text(rule), time.as_secs_f64())
        };
        write!(out, r#","rule_times":{}"#, List(report.rule_times.iter().map(object)))?;
    }
    Ok(())
}

/// A file with no contents to speak of still has an error, so that no script takes it for clean.
fn write_unread(out: &mut dyn Write, valid: Option<bool>, code: Code, why: &str) -> io::Result<()> {
    write_totals(out, valid, &Report::default())?;
    let place = valid.map(|_| 1);
    let (code, place, why) = (code.name(), Nullable(place), Text(why));
    write!(out, r#","findings":[{{"severity":"error","code":"{code}","rule":null,"#)?;
    write!(out, r#""instance":null,"entity":null,"line":{place},"column":{place},"#)?;
    write!(out, r#""message":{why},"related":[]}}]"#)
}

fn write_totals(out: &mut dyn Write, valid: Option<bool>, report: &Report) -> io::Result<()> {
    let (passed, failed, unknown) =
        (report.rules.passed, report.rules.failed, report.rules.unknown);
    write!(out, r#""valid":{},"instances":{},"#, Nullable(valid), report.instances)?;
    write!(out, r#""rules":{{"passed":{passed},"failed":{failed},"unknown":{unknown}}}"#)
}

struct FindingObject<'a>(&'a Finding);

impl Display for FindingObject<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { code, rule, instance, entity, line, column, message, .. } = self.0;
        let (severity, code) = (code.severity().name(), code.name());
        let [rule, entity] = [rule.as_deref(), entity.as_deref()].map(|it| Nullable(it.map(Text)));
        write!(out, r#"{{"severity":"{severity}","code":"{code}","rule":{rule},"#)?;
        write!(out, r#""instance":{},"entity":{entity},"#, Nullable(*instance))?;
        write!(out, r#""line":{},"column":{},"#, Nullable(*line), Nullable(*column))?;
        write!(out, r#""message":{},"related":{}"#, Text(message), List(self.0.related.iter()))?;
        if !self.0.values.is_empty() {
            let object = |(read, value): &(&str, String)| {
                format!(r#"{{"expression":{},"value":{}}}"#, Text(read), Text(value))
            };
            write!(out, r#","values":{}"#, List(self.0.values.iter().map(object)))?;
        }
        out.write_char('}')
    }
}

struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        let mut start = 0;
        for (at, special) in self.0.match_indices(|c| matches!(c, '"' | '\\') || is_unsafe(c)) {
            out.write_str(&self.0[start..at])?;
            match special {
                "\"" | "\\" => write!(out, "\\{special}")?,
                "\n" => out.write_str("\\n")?,
                _ => special.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?,
            }
            start = at + special.len();
        }
        out.write_str(&self.0[start..])?;
        out.write_char('"')
    }
}

struct Nullable<T>(Option<T>);

impl<T: Display> Display for Nullable<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(out),
            None => out.write_str("null"),
        }
    }
}

struct List<I>(I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('[')?;
        for (at, item) in self.0.clone().enumerate() {
            write!(out, "{}{item}", if at == 0 { "" } else { "," })?;
        }
        out.write_char(']')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_reads_back_and_is_safe_on_a_terminal() {
        let text: String = ('\0'..'\u{2100}').chain(['🔩']).collect();
        let written = Text(&text).to_string();
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), text);
        assert!(!written.contains(is_unsafe));
    }
}

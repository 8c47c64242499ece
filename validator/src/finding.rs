//! A finding as reports show it, whether the runtime made it or the program around it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use express_runtime::{Code, Rule, Severity};

use crate::json::{Json, Nullable, Text};
use crate::topics::FILE_STRUCTURE;

/// One thing that is wrong with a file, or worth knowing about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// Its kind.
    pub code: Cow<'static, str>,
    /// What it is about.
    pub topic: Arc<str>,
    /// What is wrong. It may quote the file, control characters included.
    pub message: String,
    /// The rule's name.
    pub rule: Option<Cow<'static, str>>,
    /// The id of the instance at fault.
    pub instance: Option<u64>,
    /// That instance's entity.
    pub entity: Option<String>,
    /// What the file calls the thing at fault, if it has no instances.
    pub identifier: Option<String>,
    /// Another file that holds the fault, with the text of the line there.
    pub elsewhere: Option<(String, String)>,
    /// The line, from 1.
    pub line: Option<u32>,
    /// The column, in characters from 1.
    pub column: Option<u32>,
    /// The ids of other instances that are part of the fault.
    pub related: Vec<u64>,
    /// The instance whose fault may have caused this one.
    pub follows: Option<u64>,
    /// Whether the baseline has it.
    pub is_known: bool,
    pub(crate) declaration: Option<&'static Rule>,
    pub(crate) range: Option<Range<usize>>,
    pub(crate) values: Vec<(&'static str, String)>,
}

impl Finding {
    /// A finding with no place. Given an `instance` and no line, the report points at that.
    pub fn new(
        severity: Severity,
        code: impl Into<Cow<'static, str>>,
        topic: &str,
        message: impl Into<String>,
    ) -> Finding {
        Finding {
            severity,
            code: code.into(),
            topic: topic.into(),
            message: message.into(),
            rule: None,
            instance: None,
            entity: None,
            identifier: None,
            elsewhere: None,
            line: None,
            column: None,
            related: Vec::new(),
            follows: None,
            is_known: false,
            declaration: None,
            range: None,
            values: Vec::new(),
        }
    }

    pub(crate) fn about_the_file(code: Code, message: String) -> Finding {
        Finding::new(code.severity(), code.name(), FILE_STRUCTURE, message)
    }

    pub(crate) fn from_runtime(found: express_runtime::Finding, topic: Arc<str>) -> Finding {
        Finding {
            severity: found.code.severity(),
            code: found.code.name().into(),
            topic,
            message: found.message,
            rule: found.rule,
            instance: found.instance,
            entity: found.entity,
            identifier: None,
            elsewhere: None,
            line: found.line,
            column: found.column,
            related: found.related,
            follows: found.follows,
            is_known: false,
            declaration: found.declaration,
            range: found.range,
            values: found.values,
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message, less the values that it lists: reports give those lines of their own.
    pub(crate) fn title(&self) -> String {
        match &self.read()[..] {
            [] => self.message.clone(),
            values => self.message.replacen(&format!(": {}", values.join(", ")), "", 1),
        }
    }

    /// What the rule read.
    pub(crate) fn read(&self) -> Vec<String> {
        self.values.iter().map(|(read, value)| format!("{read} = {value}")).collect()
    }

    /// What a caller can set, for a validator in another process.
    pub(crate) fn to_handed(&self) -> String {
        let (severity, code, topic) = (self.severity.name(), Text(&self.code), Text(&self.topic));
        let (file, text) = self.elsewhere.as_ref().map(|it| (Text(&it.0), Text(&it.1))).unzip();
        format!(
            "{{\"severity\":\"{severity}\",\"code\":{code},\"topic\":{topic},\"message\":{},\
             \"rule\":{},\"instance\":{},\"file\":{},\"text\":{},\"line\":{},\"column\":{}}}",
            Text(&self.message),
            Nullable(self.rule.as_deref().map(Text)),
            Nullable(self.instance),
            Nullable(file),
            Nullable(text),
            Nullable(self.line),
            Nullable(self.column),
        )
    }

    pub(crate) fn from_handed(json: &Json) -> Option<Finding> {
        let mut severities = [Severity::Error, Severity::Warning, Severity::Note].into_iter();
        let severity = severities.find(|it| json.get("severity").text() == Some(it.name()))?;
        let (code, topic) = (json.get("code").string()?, json.get("topic").text()?);
        Some(Finding {
            rule: json.get("rule").string().map(Cow::Owned),
            instance: json.get("instance").number(),
            elsewhere: json.get("file").string().zip(json.get("text").string()),
            line: json.get("line").number(),
            column: json.get("column").number(),
            ..Finding::new(severity, code, topic, json.get("message").text()?)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Reader;

    #[test]
    fn a_callers_finding_reaches_another_process_whole() {
        let finding = Finding {
            rule: Some("a".into()),
            instance: Some(u64::MAX),
            elsewhere: Some(("b".into(), "\"c\t".into())),
            line: Some(1),
            column: Some(2),
            ..Finding::new(Severity::Warning, "d", "e", "f")
        };
        let handed = Finding::from_handed(&Reader::new(&finding.to_handed()).value().unwrap());
        assert_eq!(format!("{handed:?}"), format!("{:?}", Some(finding)));
    }
}

//! Tells the findings that an earlier report had from those that are new.
//!
//! Exporters renumber instances, so a finding is known by its kind and by a *fingerprint* of each
//! instance at fault: the instance's own values, less its references and time stamps.

use std::collections::HashMap;
use std::sync::Arc;

use express_runtime::Code;
use express_runtime::part21::{Exchange, Parameter};

use crate::json::{Json, Reader};
use crate::{Finding, Subject};

/// Seconds since 1970, from 2001 to 2100. They change with each export.
const TIME_STAMPS: std::ops::Range<i64> = 1_000_000_000..4_102_444_800;

/// An earlier JSON report, on one file or several.
#[derive(Clone, Debug)]
pub struct Baseline {
    files: Arc<[(String, Known)]>,
}

/// What a baseline has on one file: a mark for each instance at fault in each finding.
pub(crate) type Known = Vec<String>;

impl Baseline {
    /// Reads a report.
    ///
    /// # Errors
    ///
    /// Why the text is no JSON report.
    pub fn parse(text: &str) -> Result<Baseline, String> {
        let (mut reader, mut files) = (Reader::new(text), Vec::new());
        while files.is_empty() || !reader.is_done() {
            let report = reader.value()?;
            let (Json::Text(file), Json::List(findings)) =
                (report.get("file"), report.get("findings"))
            else {
                return Err("it is not a report of `validate --format json`".to_owned());
            };
            files.push((file.clone(), findings.iter().flat_map(marks).collect()));
        }
        Ok(Baseline { files: files.into() })
    }

    /// The report on the same path, or else on the only file of the same name. A lone report also
    /// serves a lone file, whatever their names.
    pub(crate) fn known(&self, path: &str, is_alone: bool) -> Option<Known> {
        let name = |path: &str| path.rsplit(['/', '\\']).next().map(str::to_owned);
        let exact = self.files.iter().find(|it| it.0 == path);
        let found = exact.or_else(|| {
            let namesakes: Vec<_> =
                self.files.iter().filter(|it| name(&it.0) == name(path)).collect();
            match (&namesakes[..], &self.files[..]) {
                ([only], _) => Some(*only),
                (_, [only]) if is_alone => Some(only),
                _ => None,
            }
        });
        found.map(|it| it.1.clone())
    }
}

fn marks(finding: &Json) -> Vec<String> {
    let text = |key| finding.get(key).text();
    let message = text("message").unwrap_or_default();
    let kind = kind(text("code").unwrap_or_default(), text("rule"), text("entity"), message);
    match text("fingerprint") {
        Some(prints) => prints.split(' ').map(|it| format!("{kind}\t{it}")).collect(),
        // Without fingerprints, only the numbers can be compared.
        None if *finding.get("instance") == Json::Null => {
            vec![kind; finding.get("related").items().len().max(1)]
        }
        None => vec![kind],
    }
}

/// A message tells which attribute is at fault, where there is no rule to tell it.
fn kind(code: &str, rule: Option<&str>, entity: Option<&str>, message: &str) -> String {
    let what = rule.map_or_else(|| without_places(message), str::to_owned);
    format!("{code}\t{}\t{what}", entity.unwrap_or_default())
}

/// Drops the numbers of instances and of lines.
fn without_places(message: &str) -> String {
    let mut kept = String::new();
    for c in message.chars() {
        if !(c.is_ascii_digit() && (kept.ends_with('#') || kept.ends_with("line "))) {
            kept.push(c);
        }
    }
    kept
}

/// Sets [`Finding::is_known`]. Each mark excuses one fault, so one more of a kind is new.
pub(crate) fn compare(findings: &mut [Finding], known: &Known, subject: &dyn Subject) {
    let mut left: HashMap<&str, usize> = HashMap::new();
    known.iter().for_each(|mark| *left.entry(mark).or_default() += 1);
    let mut take =
        |mark: &str| left.get_mut(mark).filter(|it| **it > 0).map(|it| *it -= 1).is_some();
    // A rule that was not evaluated may hide anything.
    for finding in findings.iter_mut().filter(|it| it.code != Code::NotEvaluated.name()) {
        let Finding { code, rule, entity, message, .. } = &*finding;
        let kind = kind(code, rule.as_deref(), entity.as_deref(), message);
        let prints = fingerprint(finding, subject);
        let new = prints.split(' ').filter(|it| !take(&format!("{kind}\t{it}")) && !take(&kind));
        finding.is_known = new.count() == 0;
    }
}

/// A word for the instance at fault, or for each that a global rule blames.
pub(crate) fn fingerprint(finding: &Finding, subject: &dyn Subject) -> String {
    let file = subject.population().file();
    let of_instance = |&id: &u64| {
        let mut hash = Hash::new();
        if let Some(at) = file.find(id) {
            file.parameters(&file.records()[at as usize]).for_each(|cell| hash.value(file, cell));
        }
        hash.word()
    };
    let of_text = |text: &str| {
        let mut hash = Hash::new();
        hash.bytes(text.as_bytes());
        hash.word()
    };
    match finding {
        Finding { elsewhere: Some((_, text)), .. } | Finding { identifier: Some(text), .. } => {
            of_text(text)
        }
        Finding { instance: Some(id), .. } => of_instance(id),
        Finding { related, .. } if related.is_empty() => of_text(""),
        Finding { related, .. } => related.iter().map(of_instance).collect::<Vec<_>>().join(" "),
    }
}

/// 32-bit FNV-1a. Users keep reports, so what goes into it must never change.
struct Hash(u32);

impl Hash {
    fn new() -> Hash {
        Hash(0x811c_9dc5)
    }

    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes.iter().chain(b",") {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }

    fn value(&mut self, file: &Exchange, cell: u32) {
        match file.parameter(cell) {
            Parameter::Integer(number) if TIME_STAMPS.contains(&number) => {}
            Parameter::Integer(number) => self.bytes(&number.to_le_bytes()),
            Parameter::Real(number) => self.bytes(&number.to_le_bytes()),
            Parameter::Text(text) | Parameter::Binary(text) => {
                self.bytes(file.text(text).as_bytes())
            }
            Parameter::Item(item) => self.bytes(file.name(item).as_bytes()),
            Parameter::List(list) => file.elements(list).for_each(|it| self.value(file, it)),
            Parameter::Typed(_, value) => self.value(file, value),
            _ => {}
        }
    }

    fn word(&self) -> String {
        format!("{:08x}", self.0)
    }
}

//! Collects what is wrong with the XML itself.

use std::ops::Range;

use express_runtime::{Code, Finding};
use foldhash::HashMap;

/// The most characters of the file's text that a message quotes.
const LONGEST_QUOTE: usize = 80;

#[derive(Default)]
pub(super) struct Findings {
    each: Vec<(Code, u32, String)>,
    /// By message: the code, the first place and the count.
    counted: HashMap<String, (Code, u32, usize)>,
}

impl Findings {
    pub fn add(&mut self, code: Code, at: u32, message: String) {
        self.each.push((code, at, message));
    }

    /// A finding that is given once, at its first place, however often it is met.
    pub fn once(&mut self, code: Code, at: u32, message: String) {
        let (_, first, count) = self.counted.entry(message).or_insert((code, at, 0));
        (*first, *count) = (at.min(*first), *count + 1);
    }

    /// Something has no place in the model, or was assumed.
    pub fn unmapped(&mut self, at: u32, message: String) {
        self.once(Code::Unmapped, at, message);
    }

    pub fn finish(mut self, source: &str) -> Vec<Finding> {
        for (message, (code, at, count)) in self.counted {
            let message = if count > 1 { format!("{message} ({count} times)") } else { message };
            self.each.push((code, at, message));
        }
        self.each.sort_unstable_by(|a, b| (a.1, &a.2).cmp(&(b.1, &b.2)));
        let mut findings = Vec::new();
        for (code, at, message) in self.each {
            let mut finding = Finding::new(code, message);
            finding.range = Some(tag_at(source, at));
            findings.push(finding);
        }
        findings
    }
}

/// The `<` at `at`, and the name after it.
pub(super) fn tag_at(source: &str, at: u32) -> Range<usize> {
    let start = source.len().min(at as usize);
    let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"/><".contains(byte);
    let rest = source.as_bytes()[start..].iter().skip(1);
    let length = rest.take_while(|byte| !ends_name(byte)).count();
    start..source.len().min(start + 1 + length)
}

/// A text of the file, as a message shows it.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

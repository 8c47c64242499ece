//! An XML element that remembers which of its parts were read, so that none is dropped unseen.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use express_runtime::Code;

use super::findings::{Findings, quote};

/// The name under which `xsi:type` is kept. Other names lose their prefix.
pub(super) const TYPE: &str = "xsi:type";

#[derive(Default)]
pub(super) struct Element<'s> {
    pub name: Cow<'s, str>,
    /// The offset of its `<`.
    pub at: u32,
    pub end: u32,
    pub attributes: Vec<Attribute<'s>>,
    pub text: Cow<'s, str>,
    pub children: Vec<Element<'s>>,
    /// The children of a long list, which are parsed one at a time.
    pub parts: Vec<Range<u32>>,
    /// Whether the XML breaks off before its end tag.
    pub is_cut: bool,
    progress: Cell<Progress>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    #[default]
    Unread,
    Entered,
    TextRead,
    Settled,
}

pub(super) struct Attribute<'s> {
    pub name: Cow<'s, str>,
    pub value: Cow<'s, str>,
    is_read: Cell<bool>,
}

impl<'s> Element<'s> {
    pub fn new(name: Cow<'s, str>, at: u32) -> Self {
        Element { name, at, end: at, ..Element::default() }
    }

    pub fn add_attribute(&mut self, name: Cow<'s, str>, value: Cow<'s, str>) {
        self.attributes.push(Attribute { name, value, is_read: Cell::new(false) });
    }

    fn advance(&self, progress: Progress) {
        self.progress.set(self.progress.get().max(progress));
    }

    /// Counts it as read, but not what it holds.
    pub fn enter(&self) -> &Self {
        self.advance(Progress::Entered);
        self
    }

    /// Counts all that it holds as read.
    pub fn settle(&self) {
        self.advance(Progress::Settled);
    }

    /// A child, which is not thereby read.
    pub fn peek(&self, name: &str) -> Option<&Element<'s>> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element<'s>> {
        self.peek(name).map(Element::enter)
    }

    pub fn each(&self, name: &str) -> Vec<&Element<'s>> {
        self.children.iter().filter(|child| child.name == name).map(Element::enter).collect()
    }

    pub fn attribute(&self, name: &str) -> Option<&Cow<'s, str>> {
        let attribute = self.attributes.iter().find(|it| it.name == name)?;
        attribute.is_read.set(true);
        Some(&attribute.value)
    }

    /// Its `xsi:type`, with no prefix and no `_Type`.
    pub fn kind(&self) -> Option<&str> {
        let name = self.attribute(TYPE)?.rsplit(':').next()?;
        Some(name.strip_suffix("_Type").unwrap_or(name))
    }

    /// Its text, less any lines of white space that lay it out.
    pub fn text(&self) -> &str {
        self.advance(Progress::TextRead);
        let is_layout = |edge: &str| edge.contains('\n');
        let text: &str = &self.text;
        let start = text.len() - text.trim_ascii_start().len();
        let text = if is_layout(&text[..start]) { &text[start..] } else { text };
        let end = text.trim_ascii_end().len();
        if is_layout(&text[end..]) { &text[..end] } else { text }
    }

    /// Reports all within it that was not read.
    pub fn sweep(&self, findings: &mut Findings) {
        let mut report = |at: u32, what: &str, name: &str| {
            let message = format!("{what} {} has no place in the model", quote(name));
            findings.unmapped(at, message);
        };
        match self.progress.get() {
            Progress::Unread => return report(self.at, "the element", &self.name),
            Progress::Settled => return,
            Progress::Entered if !self.text.trim_ascii().is_empty() => {
                report(self.at, "text directly in", &self.name);
            }
            _ => {}
        }
        // A type that nothing asked for is that of an element that can have only one.
        for attribute in self.attributes.iter().filter(|it| !it.is_read.get() && it.name != TYPE) {
            report(self.at, "the attribute", &attribute.name);
        }
        let mut read: Vec<&str> = Vec::new();
        for child in &self.children {
            let is_known = read.contains(&&*child.name);
            match child.progress.get() {
                Progress::Unread if is_known => {
                    let (parent, name) = (quote(&self.name), quote(&child.name));
                    findings.add(
                        Code::AttributeCount,
                        child.at,
                        format!("{parent} takes one {name}, and this is another"),
                    );
                    continue;
                }
                Progress::Unread => {}
                _ => read.extend((!is_known).then_some(&*child.name)),
            }
            child.sweep(findings);
        }
    }
}

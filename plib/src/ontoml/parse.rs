//! Streams through the XML. The first pass keeps an outline, and only notes where each class,
//! property or item is. Each is then parsed alone, so memory holds one at a time.

use std::borrow::Cow;
use std::ops::Range;

use express_runtime::Code;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::element::{Element, TYPE};
use super::findings::{Findings, quote};
use super::{MAX_DEPTH, draft};

/// What follows `urn:iso:std:iso:` in the draft's namespace and the two published ones.
const NAMESPACES: [&str; 3] = ["cd:13584:-32", "is:13584:-32", "13584:-32"];

/// The elements whose children are parsed one at a time.
const LONG_LISTS: [&str; 7] = [
    "contained_classes",
    "contained_datatypes",
    "contained_documents",
    "contained_named_types",
    "contained_properties",
    "contained_suppliers",
    "population",
];

/// The `ontoml` element, with the children of long lists left in [`Element::parts`], and whether it
/// is in the draft's namespace.
pub(super) fn outline<'s>(source: &'s str, findings: &mut Findings) -> (Option<Element<'s>>, bool) {
    let mut parser = Parser::new(source, 0..source.len(), true, findings);
    let mut root = parser.search();
    if root.is_none() && !parser.is_broken {
        parser.fail(0, "this XML has no `ontoml` element".to_owned());
    }
    root.iter_mut().for_each(draft::upgrade);
    (root, parser.is_draft)
}

/// One of [`Element::parts`].
pub(super) fn part<'s>(
    source: &'s str,
    range: &Range<u32>,
    findings: &mut Findings,
) -> Element<'s> {
    let mut parser = Parser::new(source, range.start as usize..range.end as usize, false, findings);
    let mut element = match parser.next() {
        Some(Token::Open(tag)) => parser.element(&tag),
        _ => Element::default(),
    };
    draft::upgrade(&mut element);
    element
}

enum Token<'s> {
    Open(Tag<'s>),
    Close,
    Text(Cow<'s, str>),
}

struct Tag<'s> {
    at: u32,
    name: &'s str,
    /// The name and the attributes.
    content: &'s str,
    is_empty: bool,
}

struct Parser<'s, 'f> {
    source: &'s str,
    /// Where the reader's text starts in the source.
    base: usize,
    reader: Reader<&'s [u8]>,
    depth: usize,
    is_first_pass: bool,
    is_broken: bool,
    is_draft: bool,
    findings: &'f mut Findings,
}

impl<'s, 'f> Parser<'s, 'f> {
    fn new(
        source: &'s str,
        range: Range<usize>,
        is_first_pass: bool,
        findings: &'f mut Findings,
    ) -> Self {
        let (base, reader) = (range.start, Reader::from_str(&source[range]));
        Parser {
            source,
            base,
            reader,
            depth: 0,
            is_first_pass,
            is_broken: false,
            is_draft: false,
            findings,
        }
    }

    fn position(&self) -> usize {
        self.base + self.reader.buffer_position() as usize
    }

    fn fail(&mut self, at: usize, message: String) {
        self.is_broken = true;
        self.findings.add(Code::Syntax, at as u32, message);
    }

    /// `None` at the end, and after a fault from which XML has no way on.
    fn next(&mut self) -> Option<Token<'s>> {
        while !self.is_broken {
            let at = self.position();
            match self.reader.read_event() {
                Ok(Event::Start(tag)) => return self.open(&tag, false),
                Ok(Event::Empty(tag)) => return self.open(&tag, true),
                Ok(Event::End(_)) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Some(Token::Close);
                }
                Ok(Event::Text(text)) => return Some(Token::Text(text.into_inner())),
                Ok(Event::CData(text)) => return Some(Token::Text(text.into_inner())),
                Ok(Event::GeneralRef(name)) => return Some(Token::Text(self.resolve(&name, at))),
                Ok(Event::DocType(_)) => {
                    let message = "the DOCTYPE is not read, and its entities are not expanded";
                    self.findings.unmapped(at as u32, message.to_owned());
                }
                Ok(Event::Comment(_) | Event::Decl(_) | Event::PI(_)) => {}
                Ok(Event::Eof) if self.depth == 0 => break,
                Ok(Event::Eof) => {
                    let end = self.source.trim_ascii_end().len();
                    self.fail(end, "the file is cut short: it ends inside an element".to_owned());
                }
                Err(error) => {
                    let at = self.base + self.reader.error_position() as usize;
                    self.fail(at, format!("the XML cannot be read from here on: {error:.200}"));
                }
            }
        }
        None
    }

    fn open(&mut self, tag: &BytesStart<'_>, is_empty: bool) -> Option<Token<'s>> {
        let end = self.position() - if is_empty { "/>".len() } else { ">".len() };
        let start = end - tag.len();
        if self.depth == MAX_DEPTH {
            self.fail(
                start - 1,
                format!("elements nest more than {MAX_DEPTH} deep, which is the limit"),
            );
            return None;
        }
        if !is_empty {
            self.depth += 1;
        }
        let content = &self.source[start..end];
        let name = &content[..tag.name().0.len()];
        Some(Token::Open(Tag { at: start as u32 - 1, name, content, is_empty }))
    }

    fn resolve(&mut self, name: &BytesRef<'_>, at: usize) -> Cow<'s, str> {
        if let Some(text) = escape::resolve_xml_entity(name) {
            return text.into();
        } else if let Ok(Some(character)) = name.resolve_char_ref() {
            return character.to_string().into();
        }
        let written = format!("&{};", &**name);
        if self.is_first_pass {
            let message = format!(
                "{} is not one of XML's own entities, and is not expanded",
                quote(&written)
            );
            self.findings.once(Code::Syntax, at as u32, message);
        }
        written.into()
    }

    /// Finds the `ontoml` element, which may be inside another root.
    fn search(&mut self) -> Option<Element<'s>> {
        let (mut around, mut root, mut has_root) = (Vec::new(), None, false);
        while let Some(token) = self.next() {
            match token {
                Token::Open(tag) if around.is_empty() && has_root => {
                    self.fail(
                        tag.at as usize,
                        "XML has one root element, and this is another".to_owned(),
                    );
                }
                Token::Open(tag) if local(tag.name) == "ontoml" => {
                    has_root = true;
                    self.check_namespace(&tag, &around);
                    let element = self.element(&tag);
                    if root.is_some() {
                        let message = "only the first `ontoml` element is read".to_owned();
                        self.findings.add(Code::NotEvaluated, tag.at, message);
                    }
                    root.get_or_insert(element);
                }
                Token::Open(tag) => {
                    has_root = true;
                    let message = format!(
                        "the element {} is outside `ontoml`, and is not read",
                        quote(tag.name)
                    );
                    self.findings.unmapped(tag.at, message);
                    around.extend((!tag.is_empty).then_some(tag));
                }
                Token::Close => _ = around.pop(),
                Token::Text(text) if around.is_empty() && !text.trim_ascii().is_empty() => {
                    let at = self.position().saturating_sub(text.trim_ascii_start().len());
                    self.fail(at, "there is text outside the root element".to_owned());
                }
                Token::Text(_) => {}
            }
        }
        root
    }

    fn check_namespace(&mut self, tag: &Tag<'s>, around: &[Tag<'s>]) {
        let key =
            tag.name.split_once(':').map_or("xmlns".to_owned(), |it| format!("xmlns:{}", it.0));
        let declares = |tag: &Tag<'s>| {
            tag.attributes().map_while(Result::ok).find(|it| it.key.0 == key).map(|it| it.value)
        };
        let namespace = declares(tag).or_else(|| around.iter().rev().find_map(declares));
        let rest = namespace.as_deref().and_then(|it| it.strip_prefix("urn:iso:std:iso:"));
        self.is_draft = rest.is_some_and(|rest| rest.starts_with(NAMESPACES[0]));
        if !rest.is_some_and(|rest| NAMESPACES.iter().any(|it| rest.starts_with(it))) {
            let found = namespace.as_deref().map_or("no namespace".to_owned(), quote);
            let message = format!("`ontoml` needs the namespace of ISO 13584-32, but has {found}");
            self.findings.add(Code::WrongType, tag.at, message);
        }
    }

    fn element(&mut self, tag: &Tag<'s>) -> Element<'s> {
        let mut element = Element::new(spelled(tag.name), tag.at);
        self.attributes(tag, &mut element);
        let is_long = self.is_first_pass && LONG_LISTS.contains(&&*element.name);
        let mut is_leaf = true;
        loop {
            match if tag.is_empty { Some(Token::Close) } else { self.next() } {
                Some(Token::Open(child)) => {
                    is_leaf = false;
                    if !is_long {
                        element.children.push(self.element(&child));
                    } else if child.is_empty || self.skip() {
                        element.parts.push(child.at..self.position() as u32);
                    }
                }
                Some(Token::Text(text)) if !is_leaf && text.trim_ascii().is_empty() => {}
                Some(Token::Text(text)) if element.text.is_empty() => element.text = text,
                Some(Token::Text(text)) => element.text.to_mut().push_str(&text),
                Some(Token::Close) => break,
                None => {
                    element.is_cut = true;
                    break;
                }
            }
        }
        element.end = self.position() as u32;
        if is_leaf && element.text.contains('\r') {
            element.text = element.text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        element
    }

    /// Passes the rest of an element, and says whether it has an end.
    fn skip(&mut self) -> bool {
        let depth = self.depth;
        while self.depth >= depth && self.next().is_some() {}
        !self.is_broken
    }

    fn attributes(&mut self, tag: &Tag<'s>, element: &mut Element<'s>) {
        for attribute in tag.attributes() {
            let attribute = match attribute {
                Ok(attribute) => attribute,
                Err(error) => return self.bad_attribute(tag, &error),
            };
            let name = match attribute.key.0.split_once(':').unwrap_or(("", attribute.key.0)) {
                ("xmlns", _) | ("", "xmlns") | (_, "schemaLocation") => continue,
                (prefix, "type") if !prefix.is_empty() => TYPE.into(),
                (_, name) => spelled(name),
            };
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.inspect_err(|error| self.bad_attribute(tag, error));
            let value = match value.unwrap_or(attribute.value) {
                Cow::Borrowed(value) => value.trim_ascii().into(),
                Cow::Owned(value) => value.trim_ascii().to_owned().into(),
            };
            element.add_attribute(name, value);
        }
    }

    fn bad_attribute(&mut self, tag: &Tag<'s>, error: &dyn std::error::Error) {
        let message = format!("an attribute of {} cannot be read: {error:.200}", quote(tag.name));
        self.findings.add(Code::Syntax, tag.at, message);
    }
}

impl<'s> Tag<'s> {
    fn attributes(&self) -> Attributes<'s> {
        Attributes::new(self.content, self.name.len())
    }
}

fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// A name with no prefix. The draft's items have `-` where the published ones have `_`.
fn spelled(name: &str) -> Cow<'_, str> {
    let name = local(name);
    if name.bytes().any(|byte| byte == b'-') { name.replace('-', "_").into() } else { name.into() }
}

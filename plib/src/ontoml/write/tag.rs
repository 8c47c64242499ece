//! An element to write, and its text as XML.

use std::borrow::Cow;

#[derive(Default)]
pub(super) struct Tag {
    pub name: Cow<'static, str>,
    pub attributes: Vec<(&'static str, String)>,
    pub text: String,
    pub children: Vec<Tag>,
}

impl Tag {
    pub fn new(name: impl Into<Cow<'static, str>>) -> Tag {
        Tag { name: name.into(), ..Tag::default() }
    }

    pub fn leaf(name: &'static str, text: &str) -> Tag {
        Tag { text: text.to_owned(), ..Tag::new(name) }
    }

    /// Adds an attribute, if there is a value for it.
    pub fn set(&mut self, name: &'static str, value: Option<&str>) {
        self.attributes.extend(value.map(|value| (name, value.to_owned())));
    }

    pub fn set_kind(&mut self, kind: &str) {
        self.attributes.push(("xsi:type", format!("ontoml:{kind}_Type")));
    }

    pub fn with(mut self, name: &'static str, value: Option<&str>) -> Tag {
        self.set(name, value);
        self
    }

    pub fn holding(mut self, child: Tag) -> Tag {
        self.children.push(child);
        self
    }

    pub fn absorb(&mut self, mut other: Tag) {
        self.attributes.append(&mut other.attributes);
        self.children.append(&mut other.children);
    }
}

#[derive(Default)]
pub(super) struct Xml {
    pub text: String,
    /// The characters that XML does not allow, and that were replaced.
    pub replaced: usize,
    open: Vec<Cow<'static, str>>,
}

impl Xml {
    /// Writes a tag and its children, and leaves it open for more.
    pub fn open(&mut self, tag: &Tag) {
        self.start(tag);
        self.text.push_str(">\n");
        self.open.push(tag.name.clone());
        tag.children.iter().for_each(|child| self.write(child));
    }

    pub fn close(&mut self) {
        let name = self.open.pop().unwrap_or_default();
        self.indent();
        self.text.extend(["</", &name, ">\n"]);
    }

    pub fn write(&mut self, tag: &Tag) {
        if !tag.children.is_empty() {
            self.open(tag);
            return self.close();
        }
        self.start(tag);
        if tag.text.is_empty() {
            return self.text.push_str("/>\n");
        }
        self.text.push('>');
        self.escape(&tag.text, false);
        self.text.extend(["</", &tag.name, ">\n"]);
    }

    fn indent(&mut self) {
        self.text.extend(self.open.iter().map(|_| "  "));
    }

    fn start(&mut self, tag: &Tag) {
        self.indent();
        self.text.extend(["<", &tag.name]);
        for (name, value) in &tag.attributes {
            self.text.extend([" ", name, "=\""]);
            self.escape(value, true);
            self.text.push('"');
        }
    }

    fn escape(&mut self, text: &str, is_attribute: bool) {
        for character in text.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '\t' | '\n' | '"' if !is_attribute => self.text.push(character),
                '\t' | '\n' | '"' | '\r' => self.text.push_str(&format!("&#{};", character as u8)),
                ..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                    self.replaced += 1;
                    self.text.push(char::REPLACEMENT_CHARACTER);
                }
                _ => self.text.push(character),
            }
        }
    }
}

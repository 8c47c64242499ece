//! Colour, and text that is safe to show.

use std::env;
use std::fmt::Display;
use std::io::IsTerminal;

use express_runtime::Severity;

/// Whether to colour `stream`: a terminal, unless NO_COLOR is set; anything, with CLICOLOR_FORCE.
pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_forced =
        is_set("CLICOLOR_FORCE") && !env::var("CLICOLOR_FORCE").is_ok_and(|it| it == "0");
    !is_set("NO_COLOR") && (is_forced || takes_escapes(stream))
}

/// `text` on one line, with whatever could command a terminal written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => shown.push(' '),
            _ if is_unsafe(c) => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// A file's name as a POSIX shell needs it.
pub fn quoted(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "-_./:+,@".contains(c));
    if is_plain { name.to_owned() } else { format!("'{}'", printable(name).replace('\'', r"'\''")) }
}

/// Control characters, line separators, and the marks that reorder a line.
pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn takes_escapes(stream: &impl IsTerminal) -> bool {
    let is_capable = match env::var_os("TERM") {
        Some(term) => term != "dumb",
        None => !cfg!(windows) || env::var_os("WT_SESSION").is_some(),
    };
    is_capable && stream.is_terminal()
}

#[derive(Clone, Copy)]
pub(crate) struct Palette {
    is_on: bool,
}

impl Palette {
    pub fn new(is_on: bool) -> Self {
        Palette { is_on }
    }

    pub fn severity(self, severity: Severity, text: impl Display) -> String {
        match severity {
            Severity::Error => self.red(text),
            Severity::Warning => self.paint("1;33", text),
            Severity::Note => self.paint("1;36", text),
        }
    }

    pub fn red(self, text: impl Display) -> String {
        self.paint("1;31", text)
    }

    pub fn green(self, text: impl Display) -> String {
        self.paint("1;32", text)
    }

    pub fn frame(self, text: impl Display) -> String {
        self.paint("1;34", text)
    }

    pub fn bold(self, text: impl Display) -> String {
        self.paint("1", text)
    }

    fn paint(self, style: &str, text: impl Display) -> String {
        if self.is_on { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_string() }
    }
}

//! Lays out data: tables, and the arguments of macros. Code goes through prettyplease.

use proc_macro2::{Literal, TokenStream};

const WIDTH: usize = 100;
pub(super) const INDENT: &str = "    ";

/// A value that may hold a list of others.
pub(super) enum Data {
    Plain(String),
    /// What opens the list, its elements, and what closes it.
    List(String, Vec<Data>, &'static str),
}

impl Data {
    /// `open`, which ends in a bracket, then plain elements.
    pub fn list(open: &str, elements: impl Iterator<Item = String>, close: &'static str) -> Data {
        Data::List(open.to_owned(), elements.map(Data::Plain).collect(), close)
    }

    /// On one line if that fits, else with one element a line. The first line is not indented,
    /// and room is left for the caller to indent them all.
    pub fn laid_out(&self, depth: usize) -> String {
        let flat = self.flat();
        match self {
            Data::List(open, elements, close)
                if (depth + 1) * INDENT.len() + flat.len() >= WIDTH =>
            {
                let indent = INDENT.repeat(depth);
                let line = |it: &Data| format!("{indent}{INDENT}{},\n", it.laid_out(depth + 1));
                format!("{open}\n{}{indent}{close}", elements.iter().map(line).collect::<String>())
            }
            _ => flat,
        }
    }

    fn flat(&self) -> String {
        match self {
            Data::Plain(text) => text.clone(),
            Data::List(open, elements, close) => {
                let elements: Vec<_> = elements.iter().map(Data::flat).collect();
                format!("{open}{}{close}", elements.join(", "))
            }
        }
    }
}

/// `open`, `head`, then `words` with commas between, then `close`; with lines as full as they get.
pub(super) fn filled(open: &str, head: &str, words: &[String], close: &str) -> String {
    let flat = format!("{open}{}{close}", format!("{head} {}", words.join(", ")).trim());
    if flat.len() <= WIDTH {
        return flat + "\n";
    }
    let mut lines: Vec<String> = (!head.is_empty()).then(|| head.to_owned()).into_iter().collect();
    let first = lines.len();
    for word in words {
        match lines[first..].last_mut() {
            Some(line) if INDENT.len() + line.len() + word.len() + 2 <= WIDTH => {
                *line += &format!(" {word},");
            }
            _ => lines.push(format!("{word},")),
        }
    }
    format!("{open}\n{}{close}\n", indented(&lines.join("\n")))
}

/// Each line one level deeper.
pub(super) fn indented(text: &str) -> String {
    let line = |it: &str| if it.is_empty() { "\n".to_owned() } else { format!("{INDENT}{it}\n") };
    text.lines().map(line).collect()
}

/// A string literal.
pub(super) fn quoted(text: &str) -> String {
    Literal::string(text).to_string()
}

/// Paths, calls and types, whose string literals hold only names.
pub(super) fn spelt(tokens: &TokenStream) -> String {
    tokens.to_string().replace(' ', "").replace(',', ", ")
}

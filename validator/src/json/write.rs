//! Values that display as JSON.

use std::fmt::{self, Display, Write as _};

use crate::terminal::is_unsafe;

#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub &'a str);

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

pub(crate) struct Nullable<T>(pub Option<T>);

impl<T: Display> Display for Nullable<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(out),
            None => out.write_str("null"),
        }
    }
}

pub(crate) struct List<I>(pub I);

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

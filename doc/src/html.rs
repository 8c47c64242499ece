//! Text in HTML and SVG.

use std::fmt;

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        _ = write!($out, $($format)*);
    }};
}
pub(crate) use put;

/// Shows as itself, in an element or in a quoted attribute.
pub(crate) struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for (at, character) in self.0.char_indices() {
            let replacement = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\n' | '\t' => continue,
                _ if character.is_whitespace() && character.is_control() => " ",
                _ if character.is_control() => "\u{fffd}",
                _ => continue,
            };
            out.write_str(&self.0[written..at])?;
            out.write_str(replacement)?;
            written = at + character.len_utf8();
        }
        out.write_str(&self.0[written..])
    }
}

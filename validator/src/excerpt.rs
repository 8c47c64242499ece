//! A piece of a data line that fits a terminal, however long the line is and whatever is in it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::terminal::printable;

/// The characters in a whole excerpt; in the marked part; and before it, when the line is cut.
const WIDTH: usize = 110;
const MOST_MARKED: usize = 60;
const LEAST_BEFORE: usize = 30;
/// Enough bytes to fill an excerpt and still have the edge, which may split a character, cut off.
const WINDOW: usize = 4 * (WIDTH + 2);
const LONGEST_ID: usize = 10;
const CUT: &str = "...";

/// Turns a piece of the source into text.
type Decode<'a> = &'a dyn Fn(&[u8]) -> String;

pub(crate) struct Excerpt {
    pub text: String,
    /// In terminal cells.
    indent: usize,
    marked: usize,
}

impl Excerpt {
    /// The line on which `range` starts; `None` if it is blank, or is not text.
    pub fn around(source: &[u8], range: Range<usize>, decode: Decode<'_>) -> Option<Excerpt> {
        let start = range.start.min(source.len());
        let before = &source[start.saturating_sub(WINDOW)..start];
        let before = before.rsplit(is_break).next().unwrap_or_default();
        let rest = first_line(&source[start..]);
        let (marked, after) = rest.split_at(range.len().min(rest.len()));
        let [before, marked, after] = [before, marked, after].map(decode);

        let length = |text: &str| text.chars().count();
        let (marked, after) =
            match length(&marked) > MOST_MARKED && length(&marked) + length(&before) > WIDTH {
                true => (shorten(&marked, MOST_MARKED), String::new()),
                false => (marked, after),
            };
        let room = WIDTH.saturating_sub(length(&marked));
        let kept = room.saturating_sub(length(&after)).max(LEAST_BEFORE).min(length(&before));
        // Cutting a few characters would only make the id look like another.
        let kept = if length(&before) - kept <= LONGEST_ID { length(&before) } else { kept };
        let cut = if kept < length(&before) { CUT } else { "" };
        let before: String =
            cut.chars().chain(before.chars().skip(length(&before) - kept)).collect();
        let after = shorten(&after, room.saturating_sub(kept));

        let [before, marked, after] = [before, marked, after].map(|part| printable(&part));
        let text = format!("{before}{marked}{after}").trim_end().to_owned();
        let is_text = !text.is_empty() && !rest.starts_with(b"\0");
        is_text.then(|| Excerpt { text, indent: before.width(), marked: marked.width().max(1) })
    }

    /// The first `most` characters of the text in `range`, on one line.
    pub fn start_of(
        source: &[u8],
        range: Range<usize>,
        most: usize,
        decode: Decode<'_>,
    ) -> Option<String> {
        let text = decode(source.get(range.start..range.end.min(range.start + 4 * (most + 2)))?);
        let lines: Vec<_> = text.split(['\r', '\n']).map(str::trim).collect();
        Some(shorten(&lines.concat(), most))
    }

    /// The line that goes under the text.
    pub fn marks(&self) -> String {
        " ".repeat(self.indent) + &"^".repeat(self.marked)
    }
}

pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}{CUT}", &text[..end]),
        None => text.to_owned(),
    }
}

fn first_line(bytes: &[u8]) -> &[u8] {
    bytes[..bytes.len().min(WINDOW)].split(is_break).next().unwrap_or_default()
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

pub(crate) fn as_utf8(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(before: &str, value: &str, after: &str) -> (String, String) {
        let source = format!("{before}{value}{after}");
        let excerpt =
            Excerpt::around(source.as_bytes(), before.len()..before.len() + value.len(), &as_utf8);
        excerpt.map(|it| (it.text.clone(), it.marks())).unwrap()
    }

    #[test]
    fn marks_stay_under_the_value_after_wide_and_control_characters() {
        let (text, marks) = marked("DATA;\r\n#1=A('螺栓\x1b',", "12", ");\r\n#2=B();");
        assert_eq!(text, "#1=A('螺栓\\u{1b}',12);");
        assert_eq!(marks, "                  ^^");
    }

    #[test]
    fn a_huge_line_is_cut_on_both_sides() {
        let (text, marks) = marked(&"é".repeat(100_000), "$", &"ü".repeat(100_000));
        assert_eq!(text, format!("...{}${}...", "é".repeat(30), "ü".repeat(79)));
        assert_eq!(marks, format!("{}^", " ".repeat(33)));
    }

    #[test]
    fn a_huge_value_is_cut() {
        let (text, _) = marked("#1=A(", &"7".repeat(100_000), ");");
        assert_eq!(text, format!("#1=A({}...", "7".repeat(60)));
    }
}

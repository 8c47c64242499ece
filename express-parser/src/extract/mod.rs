//! Pulls the EXPRESS out of a standard's text or Markdown.
//!
//! Standards put `*)` before each listing and `(*` after it, so that the prose is a remark. Scans
//! lose and mangle those markers, so fences and the shape of the code are weighed as well.

mod line;
mod shape;

use crate::FileId;
use crate::lexer::{lex, remark_length};
use crate::token::Kind;
use line::{Fence, Line, Marker};

/// The EXPRESS in `document`, each line on the line that it has there.
///
/// Markers, fences and Markdown's escapes are removed, and prose becomes empty lines. Code is
/// never repaired: parse the result to learn what is damaged. A line that is left out from
/// within a listing, and the first line of a declaration taken for an example, stay as remarks.
pub fn extract(document: &str) -> String {
    let lines = line::read(document);
    let mut extractor = Extractor {
        has_schema: lines.iter().any(|line| {
            line.fence != Fence::Foreign && shape::starts(&line.text) == Some(Kind::Schema)
        }),
        next_marker: next_markers(&lines),
        lines: &lines,
        ..Extractor::default()
    };
    (0..lines.len()).map(|at| extractor.line(at).trim_end().to_owned() + "\n").collect()
}

/// For each line, the first marker after its text.
fn next_markers(lines: &[Line]) -> Vec<Option<Marker>> {
    let mut next = None;
    let scan = |line: &Line| {
        let own = if line.ends_code { Some(Marker::End) } else { next };
        let starts_code = line.starts_code || shape::closes_remark(line.text.trim());
        next = if starts_code { Some(Marker::Start) } else { own };
        own
    };
    let mut markers: Vec<_> = lines.iter().rev().map(scan).collect();
    markers.reverse();
    markers
}

#[derive(Default)]
struct Extractor<'a> {
    lines: &'a [Line],
    next_marker: Vec<Option<Marker>>,
    has_schema: bool,
    last_marker: Option<Marker>,
    /// No code has come since the last `*)`.
    is_fresh: bool,
    in_code: bool,
    /// The last code was in the fence that is still open.
    in_code_fence: bool,
    in_schema: bool,
    in_example: bool,
    /// Lines before this one continue a remark in the code.
    remark_end: usize,
    open: Open,
}

/// What the code so far has left unfinished.
#[derive(Default)]
struct Open {
    /// The token that ends the item.
    closer: Option<Kind>,
    algorithms: usize,
    last_token: Option<Kind>,
}

impl Extractor<'_> {
    fn line(&mut self, at: usize) -> String {
        let line = &self.lines[at];
        if matches!(line.fence, Fence::Edge | Fence::Foreign) {
            self.in_code_fence = false;
            return String::new();
        }
        if at < self.remark_end {
            let is_last = at + 1 == self.remark_end;
            let after = line.whole.rsplit_once("*)").filter(|_| is_last);
            self.follow(after.map_or("", |(_, code)| code));
            return line.whole.clone();
        }
        if line.starts_code {
            self.mark(Marker::Start);
        }
        let text = match line.text.trim() {
            "" => String::new(),
            _ if self.in_code => self.code(at),
            _ => self.prose(at),
        };
        if line.ends_code && self.remark_end <= at {
            self.mark(Marker::End);
        }
        text
    }

    fn mark(&mut self, marker: Marker) {
        self.last_marker = Some(marker);
        self.in_code = marker == Marker::Start;
        self.is_fresh = self.in_code;
        self.in_example = false;
    }

    fn prose(&mut self, at: usize) -> String {
        let line = &self.lines[at];
        let text = line.text.trim();
        let is_remark = self.last_marker == Some(Marker::End);
        if is_remark && shape::closes_remark(text) {
            self.mark(Marker::Start);
            return String::new();
        }
        if text.starts_with("(*") && remark_length(text.as_bytes()).is_none() {
            self.mark(Marker::End);
        }
        let start =
            shape::starts(text).or(shape::lone_keyword(text).filter(|_| line.fence != Fence::None));
        let start = start.filter(|_| {
            line.fence != Fence::None
                || !text.starts_with(char::is_lowercase)
                || text.ends_with(';')
        });
        let is_in_schema = self.in_schema || !self.has_schema || start == Some(Kind::Schema);
        if start.is_some() {
            let is_labelled = self
                .neighbour(at, -1, false)
                .is_some_and(|label| shape::is_listing_label(&label.text));
            let is_remarked_out =
                is_remark && self.next_marker[at] == Some(Marker::Start) && !is_labelled;
            let is_closed = self.next_marker[at] == Some(Marker::End);
            self.in_example = is_remarked_out || !(is_in_schema || is_closed || is_labelled);
            if self.in_example {
                return format!("-- left out, as it seems to be an example: {text}");
            }
        }
        // A closer or a tagged fence with no known start is damaged code, which must be seen.
        let is_damaged = !self.in_example
            && is_in_schema
            && (shape::is_closer(text) || line.fence == Fence::Express && !is_remark);
        if start.is_some() || is_damaged {
            self.in_code = true;
            self.is_fresh = true;
            return self.keep(at);
        }
        String::new()
    }

    fn code(&mut self, at: usize) -> String {
        let line = &self.lines[at];
        let text = line.text.trim();
        let is_open = self.open.closer.is_some() || self.open.algorithms > 0;
        let is_prose = line.fence == Fence::None && (line.is_heading || shape::is_prose(text));
        if self.is_page_furniture(at) || is_prose && is_open {
            return format!("-- {text}");
        }
        let is_marked =
            self.last_marker == Some(Marker::Start) && self.next_marker[at] == Some(Marker::End);
        let is_sentence = is_prose || line.fence == Fence::None && shape::has_sentence(text);
        let is_code = is_open
            || (self.is_fresh || is_marked) && !is_sentence
            || self.in_code_fence
            || text.starts_with("--") && !text.starts_with("---")
            || text.starts_with("(*")
            || self.in_schema && shape::starts(text).or(shape::lone_keyword(text)).is_some();
        if is_code {
            return self.keep(at);
        }
        self.in_code = false;
        self.prose(at)
    }

    fn keep(&mut self, at: usize) -> String {
        let line = &self.lines[at];
        let mut text = line.text.as_str();
        let lexed = lex(FileId::default(), text);
        let unclosed = lexed.tokens.iter().find(|token| token.kind == Kind::UnclosedRemark);
        if let Some(start) = unclosed.map(|token| token.start as usize) {
            self.follow(&text[..start]);
            match self.remark_last_line(at, &text[start..]) {
                Some(last) => self.remark_end = last + 1,
                // It is the end marker, with prose straight after it.
                None => {
                    text = &text[..start];
                    self.mark(Marker::End);
                }
            }
        } else {
            self.follow(text);
        }
        self.in_code_fence = line.fence != Fence::None;
        text.to_owned()
    }

    /// Where a remark that starts on line `at` ends, unless it runs to a marker.
    fn remark_last_line(&self, at: usize, start: &str) -> Option<usize> {
        const LONGEST: usize = 200;
        let mut remark = start.to_owned();
        for (index, line) in self.lines.iter().enumerate().skip(at + 1).take(LONGEST) {
            if line.starts_code || line.ends_code || line.is_heading {
                return None;
            }
            remark.push('\n');
            remark.push_str(&line.whole);
            if line.whole.contains("*)") && remark_length(remark.as_bytes()).is_some() {
                return Some(index);
            }
        }
        None
    }

    /// Notes what `code` opens and closes.
    fn follow(&mut self, code: &str) {
        let lexed = lex(FileId::default(), code);
        let count = lexed.tokens.len() - 1;
        if count > 0 && std::mem::take(&mut self.is_fresh) && shape::starts(code).is_some() {
            self.open = Open::default();
        }
        let open = &mut self.open;
        for at in 0..count {
            let kind = lexed.kind(at);
            let is_keyword =
                lexed.kind(at + 1) != Kind::Colon && open.last_token != Some(Kind::End);
            match kind {
                Kind::Function | Kind::Procedure | Kind::Rule if is_keyword => open.algorithms += 1,
                Kind::EndFunction | Kind::EndProcedure | Kind::EndRule => {
                    open.algorithms = open.algorithms.saturating_sub(1)
                }
                Kind::Schema | Kind::Use | Kind::Reference if is_keyword => {
                    self.in_schema |= kind == Kind::Schema;
                    open.closer = Some(Kind::Semicolon);
                }
                Kind::EndSchema => (self.in_schema, *open) = (false, Open::default()),
                Kind::Constant if is_keyword => open.closer = Some(Kind::EndConstant),
                _ if open.closer == Some(kind) => open.closer = None,
                _ => {
                    open.closer = open.closer.or(kind
                        .declaration_end()
                        .filter(|_| is_keyword && (count == 1 || lexed.kind(at + 1).is_name())))
                }
            }
            open.last_token = Some(kind);
        }
    }

    /// A running head, a copyright line or a page number.
    fn is_page_furniture(&self, at: usize) -> bool {
        let line = &self.lines[at];
        if shape::is_running_head(&line.text) {
            return true;
        }
        // A number alone may be code, so it needs a sign of a page break, or to be out of place.
        let is_break = |line: &Line| line.starts_page || shape::is_running_head(&line.text);
        let beside = || [-1, 1].map(|step| self.neighbour(at, step, true));
        shape::is_page_number(&line.text)
            && (is_break(line)
                || self.open.last_token == Some(Kind::Semicolon)
                || beside().into_iter().flatten().any(is_break)
                || line.fence == Fence::None
                    && beside()
                        .iter()
                        .all(|line| line.is_some_and(|line| line.fence == Fence::Edge)))
    }

    /// The nearest line with text, a few lines up or down.
    fn neighbour(&self, at: usize, step: isize, stops_at_breaks: bool) -> Option<&Line> {
        let near =
            (1..=8).map_while(|distance| self.lines.get(at.checked_add_signed(step * distance)?));
        near.into_iter().find(|line| {
            !line.text.trim().is_empty()
                || stops_at_breaks && (line.starts_page || line.fence == Fence::Edge)
        })
    }
}

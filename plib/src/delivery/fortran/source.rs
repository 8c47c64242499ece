//! Lines in fixed or free form, to statements.

use std::path::Path;

use crate::delivery::{Fault, Spot};

/// Fixed form ignores what comes after this column. Cards were numbered there, up to `CARD`.
const LAST_COLUMN: usize = 72;
const CARD: usize = 80;

/// One statement, without its comments.
#[derive(Default)]
pub(super) struct Statement {
    pub label: Option<u32>,
    /// ASCII in upper case, with no blanks, since fixed form ignores them. A string is one `'`.
    pub text: String,
    /// Of each byte of `text`.
    spots: Vec<Spot>,
    pub strings: Vec<String>,
    /// Where it has a count, an `H`, and so many characters.
    pub hollerith: Option<Spot>,
}

impl Statement {
    pub fn spot(&self, offset: usize) -> Spot {
        self.spots.get(offset).or(self.spots.last()).copied().unwrap_or((1, 1))
    }
}

pub(super) fn statements(text: &str, path: &Path, faults: &mut Vec<Fault>) -> Vec<Statement> {
    // These are reported as characters, and should not spoil the statements as well.
    let text = text.replace(['\u{feff}', '\u{1a}', '\u{c}'], "");
    let lines: Vec<Vec<char>> = text.split('\n').map(|it| it.chars().collect()).collect();
    let is_fixed = is_fixed_form(&lines, path);
    let mut reader = Reader {
        is_fixed,
        faults,
        done: Vec::new(),
        open: Statement::default(),
        inside: Inside::Code,
    };
    let mut is_continued = false;
    for (number, line) in (1..).zip(&lines) {
        match is_fixed {
            true => reader.fixed_line(number, line),
            false => reader.free_line(number, line, &mut is_continued),
        }
    }
    reader.finish();
    reader.done
}

/// A file does not say which form it is in. Each line that only one form allows is a vote.
fn is_fixed_form(lines: &[Vec<char>], path: &Path) -> bool {
    let (mut fixed, mut free) = (0, 0);
    let mut follows_ampersand = false;
    for line in lines {
        let indent = line.iter().take_while(|it| **it == ' ').count();
        if line.get(indent).is_none_or(|&it| it == '!' && indent != 5) {
            continue;
        }
        let code: String = line.iter().take_while(|&&it| it != '!').collect();
        let ends_in_ampersand = code.trim_end().ends_with('&');
        let field = || line.iter().take(5).take_while(|&&it| it != '\t');
        match line[..] {
            _ if follows_ampersand => {}
            ['*', ..] => fixed += 1,
            ['C' | 'c', ..] if code[1..].trim_start().starts_with(['=', '(', '%']) => {}
            ['C' | 'c'] | ['C' | 'c', ' ' | '-' | '*' | '.', ..] => fixed += 1,
            ['C' | 'c', ..] => {}
            _ if field().any(|it| !matches!(it, ' ' | '0'..='9')) || ends_in_ampersand => free += 1,
            _ if indent == 5 && line[5].is_ascii_alphabetic() => {}
            _ if indent == 5 => fixed += 1,
            _ if code.trim_end().len() > CARD => free += 1,
            _ => {}
        }
        follows_ampersand =
            ends_in_ampersand && !matches!(line[..], ['*', ..] | ['C' | 'c', ' ', ..]);
    }
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    fixed > free
        || fixed == free && !["f90", "f95", "f03", "f08"].iter().any(|it| extension == **it)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Code,
    /// With its quote.
    String(char),
    /// With the number of characters left.
    Hollerith(usize),
}

struct Reader<'f> {
    is_fixed: bool,
    faults: &'f mut Vec<Fault>,
    done: Vec<Statement>,
    open: Statement,
    inside: Inside,
}

impl Reader<'_> {
    fn fixed_line(&mut self, number: u32, line: &[char]) {
        let first = line.iter().take(LAST_COLUMN).position(|it| !it.is_whitespace());
        if first.is_none_or(|at| matches!(line[0], 'C' | 'c' | '*') || line[at] == '!' && at != 5) {
            return;
        }
        let tab = line.iter().take(6).position(|&it| it == '\t');
        let label = &line[..tab.unwrap_or(5).min(line.len())];
        let (start, is_continuation) = match (tab, line.get(tab.map_or(5, |at| at + 1))) {
            (Some(at), Some('1'..='9')) => (at + 2, true),
            (Some(at), _) => (at + 1, false),
            (None, mark) => (6, mark.is_some_and(|it| !matches!(it, ' ' | '0'))),
        };
        if let Some(at) = label.iter().position(|it| !matches!(it, ' ' | '0'..='9')) {
            self.finish();
            self.fault("in fixed form, a statement starts in column 7", (number, at as u32 + 1));
            self.characters(number, line, 0);
            return;
        }
        if !is_continuation {
            self.finish();
            self.characters(number, label, 0);
        }
        let (code, rest) = line.split_at(line.len().min(LAST_COLUMN));
        let has_comment = self.characters(number, code, start) == Some('!');
        let rest = String::from_iter(rest.iter().take_while(|&&it| it != '!'));
        let is_number = rest.trim_end().len() <= CARD - LAST_COLUMN
            && rest.chars().all(|it| it.is_ascii_alphanumeric() || " _&".contains(it));
        if !has_comment && !is_number && !rest.trim().is_empty() {
            let message =
                format!("in fixed form, what comes after column {LAST_COLUMN} is ignored");
            self.faults.push(
                Fault::warning("program-syntax", message).at((number, LAST_COLUMN as u32 + 1)),
            );
        }
        // A short line counts as filled with blanks.
        if let Inside::Hollerith(left) = self.inside {
            self.count_down(left, LAST_COLUMN - code.len());
        }
    }

    fn free_line(&mut self, number: u32, line: &[char], is_continued: &mut bool) {
        let Some(first) =
            line.iter().position(|it| !it.is_whitespace()).filter(|&at| line[at] != '!')
        else {
            return;
        };
        let start = if *is_continued && line[first] == '&' { first + 1 } else { 0 };
        *is_continued = self.characters(number, line, start) == Some('&');
        if !*is_continued {
            self.finish();
        }
    }

    /// Reads `line` from `start`. Returns the `!` or `&` at which it ended early.
    fn characters(&mut self, number: u32, line: &[char], start: usize) -> Option<char> {
        let mut at = start;
        while let Some(&character) = line.get(at) {
            at += 1;
            let spot = (number, at as u32);
            if character == '&' && !self.is_fixed {
                let next = line[at..].iter().find(|it| !it.is_whitespace());
                if next.is_none() || next == Some(&'!') && self.inside == Inside::Code {
                    return Some('&');
                }
            }
            match (self.inside, character) {
                (Inside::Hollerith(left), _) => self.count_down(left, 1),
                (Inside::String(quote), _)
                    if character != quote || line.get(at) == Some(&quote) =>
                {
                    self.open.strings.last_mut().into_iter().for_each(|it| it.push(character));
                    if character == quote {
                        at += 1;
                    }
                }
                (Inside::String(_), _) => self.inside = Inside::Code,
                (_, '!') => return Some('!'),
                (_, ';') => self.finish(),
                (_, '\'' | '"') => {
                    self.inside = Inside::String(character);
                    self.open.strings.push(String::new());
                    self.push('\'', spot);
                }
                (_, 'H' | 'h') => self.letter_h(spot),
                _ if character.is_whitespace() => {}
                _ => self.push(character, spot),
            }
        }
        None
    }

    /// A number that follows punctuation can run into an `H` only as a count.
    fn letter_h(&mut self, spot: Spot) {
        let before = self.open.text.trim_end_matches(|it: char| it.is_ascii_digit());
        let is_format =
            before.trim_start_matches(|it: char| it.is_ascii_digit()).starts_with("FORMAT(");
        let is_after_descriptor = is_format && before.ends_with(['X', '\'']);
        let count = self.open.text[before.len()..].parse().ok().filter(|&it| it > 0);
        match count.filter(|_| before.ends_with(['(', ',', '/', '=', ':']) || is_after_descriptor) {
            Some(count) => {
                self.open.hollerith.get_or_insert(self.open.spots[before.len()]);
                self.inside = Inside::Hollerith(count);
                self.push('\'', spot);
            }
            None => self.push('H', spot),
        }
    }

    fn count_down(&mut self, left: usize, by: usize) {
        self.inside = if left > by { Inside::Hollerith(left - by) } else { Inside::Code };
    }

    fn push(&mut self, character: char, spot: Spot) {
        self.open.text.push(if character.is_ascii() {
            character.to_ascii_uppercase()
        } else {
            '?'
        });
        self.open.spots.push(spot);
    }

    fn finish(&mut self) {
        let mut statement = std::mem::take(&mut self.open);
        if std::mem::replace(&mut self.inside, Inside::Code) != Inside::Code {
            let form = if self.is_fixed { "fixed" } else { "free" };
            let message = format!("this string is not closed, with the file read in {form} form");
            self.fault(&message, statement.spot(statement.text.len()));
        }
        let digits = statement.text.bytes().take_while(u8::is_ascii_digit).count();
        statement.label = statement.text.drain(..digits).as_str().parse().ok();
        statement.spots.drain(..digits);
        if !statement.text.is_empty() {
            self.done.push(statement);
        }
    }

    fn fault(&mut self, message: &str, spot: Spot) {
        self.faults.push(Fault::error("program-syntax", message).at(spot));
    }
}

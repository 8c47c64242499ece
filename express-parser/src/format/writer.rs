//! Chooses the line breaks, by Oppen's method, and puts the remarks back between the tokens.
//!
//! A remark that follows code on its line goes on doing so, and one that starts a line still
//! starts one. Nothing else of the old layout counts but blank lines, which makes this idempotent.

use std::ops::Range;

use crate::lexer::{Lexed, runs_into};
use crate::token::Kind;

const WIDTH: usize = 100;
/// Deeper nesting is not indented further, which leaves room for the code.
const DEEPEST_INDENT: usize = 60;

/// One step of a layout.
#[derive(Clone, Copy)]
pub(super) enum Op {
    Token { index: usize, is_keyword: bool },
    Space,
    Break { when: When, spaced: bool, indent: usize },
    Begin,
    End,
}

/// When a break becomes a new line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum When {
    Always,
    /// The group that holds it does not fit on the line.
    GroupIsLong,
    /// What follows, up to the group's next break, does not fit on the line.
    NextIsLong,
}

pub(super) struct Writer<'a> {
    lexed: &'a Lexed<'a>,
    out: String,
    column: usize,
    indent: usize,
    /// The line breaks owed before the next text: 2 leaves a blank line.
    breaks: usize,
    /// Whether a blank line in the source is kept here.
    keeps_blank: bool,
    space: bool,
}

impl<'a> Writer<'a> {
    pub fn new(lexed: &'a Lexed<'a>) -> Self {
        let out = String::with_capacity(lexed.text.len());
        Writer { lexed, out, column: 0, indent: 0, breaks: 0, keeps_blank: false, space: false }
    }

    pub fn start_line(&mut self, indent: usize, blank_line: bool) {
        self.indent = indent.min(DEEPEST_INDENT);
        self.breaks = 1 + usize::from(blank_line);
        self.keeps_blank = true;
    }

    pub fn write(&mut self, ops: &[Op]) {
        let mut long_groups = Vec::new();
        for (op, size) in ops.iter().zip(self.sizes(ops)) {
            let column =
                if self.breaks > 0 { self.indent } else { self.column + usize::from(self.space) };
            let is_long = column + size > WIDTH;
            match *op {
                Op::Token { index, is_keyword } => self.token(index, is_keyword),
                Op::Space => self.space = true,
                Op::Begin => long_groups.push(is_long),
                Op::End => drop(long_groups.pop()),
                Op::Break { when, spaced, indent } => {
                    let is_taken = match when {
                        When::Always => true,
                        When::GroupIsLong => long_groups.last() == Some(&true),
                        When::NextIsLong => is_long,
                    };
                    if is_taken {
                        self.start_line(indent, false);
                        self.keeps_blank = when == When::Always;
                    }
                    self.space |= spaced;
                }
            }
        }
    }

    /// For each group and break, the width on one line up to the next break outside it.
    fn sizes(&self, ops: &[Op]) -> Vec<usize> {
        let mut sizes = vec![0; ops.len()];
        let mut position = 0;
        // Each open group's `Begin` and latest break. Until it is known, a size holds a position.
        let mut open: Vec<(usize, Option<usize>)> = Vec::new();
        let mut waiting: Vec<usize> = Vec::new();
        for (at, op) in ops.iter().enumerate() {
            sizes[at] = position;
            match *op {
                Op::Token { index, .. } => position += self.lexed.token_text(index).chars().count(),
                Op::Space => position += 1,
                Op::Begin => open.push((at, None)),
                Op::End => waiting.extend(
                    open.pop()
                        .into_iter()
                        .flat_map(|(begin, last)| last.into_iter().chain([begin])),
                ),
                Op::Break { when, spaced, .. } => {
                    waiting.extend(open.last_mut().and_then(|(_, last)| last.replace(at)));
                    waiting.drain(..).for_each(|at| sizes[at] = position - sizes[at]);
                    position += if when == When::Always { WIDTH + 1 } else { usize::from(spaced) };
                }
            }
        }
        waiting.into_iter().for_each(|at| sizes[at] = position - sizes[at]);
        sizes
    }

    pub fn token(&mut self, index: usize, is_keyword: bool) {
        self.remarks_before(index);
        let kind = self.lexed.kind(index);
        let text = if is_keyword { kind.spelling() } else { self.lexed.token_text(index) };
        // `- -x` and `1 .x` need their space.
        if matches!(kind, Kind::Minus | Kind::Dot) && index > 0 {
            self.space |= runs_into(self.lexed.token_text(index - 1), text);
        }
        self.put(text);
    }

    /// Ends the text. From `token` on it is not EXPRESS, and is copied.
    pub fn finish_from(mut self, token: usize) -> String {
        self.remarks_before(token);
        let rest = self.lexed.text[self.lexed.gap_before(token).end..].trim_ascii_end();
        if !rest.is_empty() {
            self.put(rest);
        }
        self.out + "\n"
    }

    fn remarks_before(&mut self, token: usize) {
        let lexed = self.lexed;
        let gap = lexed.gap_before(token);
        let (mut at, mut starts_line) = (gap.start, self.out.is_empty());
        let mut owed = if starts_line { 0 } else { self.breaks };
        self.breaks = 0;
        for remark in lexed.remarks_before(token) {
            let breaks = line_breaks(lexed, at..remark.start);
            if breaks > 0 {
                self.breaks = breaks.max(std::mem::take(&mut owed));
                starts_line = true;
            }
            self.space = true;
            let text = &lexed.text[remark.clone()];
            self.put(text.trim_ascii_end());
            owed = owed.max(usize::from(text.starts_with("--")));
            self.space = true;
            at = remark.end;
        }
        let breaks = line_breaks(lexed, at..gap.end);
        self.breaks = match (starts_line, self.keeps_blank) {
            (true, _) => breaks,
            (false, true) => owed.max(breaks),
            (false, false) => owed,
        };
    }

    fn put(&mut self, text: &str) {
        let start = self.out.len();
        if start > 0 && self.breaks > 0 {
            self.out.extend(std::iter::repeat_n('\n', self.breaks));
            self.out.extend(std::iter::repeat_n(' ', self.indent));
        } else if start > 0 && self.space {
            self.out.push(' ');
        }
        self.out.push_str(text);
        self.column = match self.out[start..].rsplit_once('\n') {
            Some((_, line)) => line.chars().count(),
            None => self.column + self.out[start..].chars().count(),
        };
        (self.breaks, self.space) = (0, false);
        self.keeps_blank &= text.starts_with("--") || text.starts_with("(*");
    }
}

/// Whether a remark puts `token` on a new line.
pub(super) fn follows_remark_line(lexed: &Lexed, token: usize) -> bool {
    let mut at = lexed.gap_before(token).start;
    lexed.remarks_before(token).iter().any(|remark| {
        let starts_line = line_breaks(lexed, at..remark.start) > 0;
        at = remark.end;
        starts_line || lexed.text[remark.start..].starts_with("--")
    })
}

fn line_breaks(lexed: &Lexed, space: Range<usize>) -> usize {
    let space = &lexed.text[space];
    let breaks = space.matches('\n').count();
    if breaks > 0 { breaks.min(2) } else { usize::from(space.contains('\r')) }
}

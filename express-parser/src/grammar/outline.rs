//! Cuts a file's tokens into top-level pieces, whether or not they parse.
//!
//! Each piece is parsed alone, so an error in one cannot hide another.

use std::collections::HashMap;
use std::ops::Range;

use crate::lexer::Lexed;
use crate::token::Kind;

/// A run of tokens that should be one top-level item. It is empty where an item is missing.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub role: Role,
    pub tokens: Range<usize>,
    /// The token that names the schema or the declaration.
    pub name: Option<usize>,
}

/// What a piece should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// `SCHEMA name;`, or what stands outside any schema.
    Head,
    Interface,
    Declaration,
    /// The word `CONSTANT`.
    ConstantsStart,
    Constant,
    ConstantsEnd,
    End,
    /// What follows the last schema and declares nothing.
    Trailer,
}

pub(crate) fn outline(lexed: &Lexed) -> Vec<Piece> {
    let mut cutter =
        Cutter { lexed, algorithm_ends: algorithm_ends(lexed), at: 0, pieces: Vec::new() };
    let last_code = (0..lexed.tokens.len()).rfind(|&at| is_surely_code(lexed, at));
    while lexed.kind(cutter.at) != Kind::EndOfFile {
        if cutter.at > 0 && last_code.is_none_or(|last| last < cutter.at) {
            cutter.cut(Role::Trailer, lexed.tokens.len() - 1, None);
        } else {
            cutter.schema();
        }
    }
    cutter.pieces
}

struct Cutter<'a> {
    lexed: &'a Lexed<'a>,
    algorithm_ends: HashMap<usize, usize>,
    at: usize,
    pieces: Vec<Piece>,
}

impl Cutter<'_> {
    fn schema(&mut self) {
        let has_head = self.kind() == Kind::Schema;
        if has_head {
            self.cut(Role::Head, self.end_after(self.at + 1, Kind::Semicolon), Some(self.at + 1));
        } else {
            self.cut(Role::Head, self.next_item(self.at), None);
        }
        loop {
            match self.kind() {
                Kind::EndSchema => return self.closer(Role::End, Kind::EndSchema),
                Kind::EndOfFile | Kind::Schema if has_head => {
                    return self.cut(Role::End, self.at, None);
                }
                Kind::EndOfFile | Kind::Schema => return,
                Kind::Use | Kind::Reference => {
                    self.cut(Role::Interface, self.end_after(self.at + 1, Kind::Semicolon), None);
                }
                Kind::Constant => self.constants(),
                _ => self.declaration(),
            }
        }
    }

    fn constants(&mut self) {
        self.cut(Role::ConstantsStart, self.at + 1, None);
        while self.kind() != Kind::EndConstant && !starts_item(self.lexed, self.at) {
            let is_last = |at: usize| {
                matches!(self.lexed.kind(at), Kind::Semicolon | Kind::UnclosedString)
                    && (self.may_start_constant(at + 1)
                        || self.lexed.text[self.lexed.gap_before(at + 1)].contains('\n'))
                    || self.lexed.kind(at + 1) == Kind::EndConstant
                    || starts_item(self.lexed, at + 1)
            };
            let last =
                (self.at..self.lexed.tokens.len()).find(|&at| is_last(at)).unwrap_or(self.at);
            // `END_CONSTNT;` is the closer, misspelt.
            if last == self.at + 1 && starts_item(self.lexed, last + 1) {
                return self.cut(Role::ConstantsEnd, last + 1, None);
            }
            self.cut(Role::Constant, last + 1, Some(self.at));
        }
        self.closer(Role::ConstantsEnd, Kind::EndConstant);
    }

    /// `name :`, or a misspelt `END_CONSTANT;`. Anything else on the line is the rest of a damaged
    /// constant.
    fn may_start_constant(&self, at: usize) -> bool {
        let is_closer =
            self.lexed.kind(at + 1) == Kind::Semicolon && starts_item(self.lexed, at + 2);
        is_closer || self.lexed.kind(at + 1) == Kind::Colon
    }

    fn declaration(&mut self) {
        let from = *self.algorithm_ends.get(&self.at).unwrap_or(&(self.at + 1));
        let end = (from..self.lexed.tokens.len())
            .find(|&at| {
                starts_item(self.lexed, at)
                    || at > from + 1
                        && self.lexed.kind(at - 1) == Kind::Semicolon
                        && self.closes_declaration(self.lexed.kind(at - 2))
            })
            .unwrap_or(from);
        // The keyword may be misspelt, but the second word of stray prose names nothing.
        let is_declaration = self.kind().declaration_end().is_some()
            || (self.at..end).any(|at| self.lexed.kind(at).ends_declaration());
        self.cut(Role::Declaration, end, is_declaration.then_some(self.at + 1));
    }

    fn closes_declaration(&self, kind: Kind) -> bool {
        match self.kind().declaration_end() {
            Some(closer) => kind == closer,
            None => kind.ends_declaration(),
        }
    }

    fn closer(&mut self, role: Role, keyword: Kind) {
        let present = [keyword, Kind::Semicolon].into_iter().zip(self.at..);
        let length = present.take_while(|&(kind, at)| self.lexed.kind(at) == kind).count();
        self.cut(role, self.at + length, None);
    }

    /// Just after the next `last`, or the start of the next item if that comes first.
    fn end_after(&self, from: usize, last: Kind) -> usize {
        let limit = self.next_item(from);
        (from..limit).find(|&at| self.lexed.kind(at) == last).map_or(limit, |at| at + 1)
    }

    fn next_item(&self, from: usize) -> usize {
        (from..self.lexed.tokens.len()).find(|&at| starts_item(self.lexed, at)).unwrap_or(from)
    }

    fn kind(&self) -> Kind {
        self.lexed.kind(self.at)
    }

    fn cut(&mut self, role: Role, end: usize, name: Option<usize>) {
        let name = name.filter(|&at| at < end && self.lexed.kind(at).is_name());
        self.pieces.push(Piece { role, tokens: self.at..end, name });
        self.at = end;
    }
}

/// Stray text may follow the last schema, but a declaration there must not pass unnoticed.
fn is_surely_code(lexed: &Lexed, at: usize) -> bool {
    use Kind::*;
    match lexed.kind(at) {
        EndOfFile => false,
        EndSchema | EndConstant | UnclosedRemark => true,
        kind if starts_item(lexed, at) => {
            lexed.token_text(at) == kind.spelling()
                || matches!(lexed.kind(at + 2), Semicolon | Equal | Open)
        }
        kind => kind.ends_declaration(),
    }
}

/// Whether an item starts here. In `type : STRING` and `END ENTITY;` none does.
fn starts_item(lexed: &Lexed, at: usize) -> bool {
    use Kind::*;
    match lexed.kind(at) {
        EndOfFile | EndSchema => true,
        Schema | Entity | Type | Function | Procedure | Rule => lexed.kind(at + 1).is_name(),
        Constant => lexed.kind(at + 1).is_name() || lexed.kind(at + 1) == EndConstant,
        Use | Reference => lexed.kind(at + 1) == From,
        SubtypeConstraint => lexed.kind(at + 1).is_name() && lexed.kind(at + 2) == For,
        _ => false,
    }
}

/// Pairs each FUNCTION, PROCEDURE and RULE with its closer, since they hold declarations.
/// One whose closer is lost has no entry, and so ends where the next item starts.
fn algorithm_ends(lexed: &Lexed) -> HashMap<usize, usize> {
    use Kind::*;
    let mut ends = HashMap::new();
    let mut open: Vec<usize> = Vec::new();
    let mut in_statements = false;
    for (at, token) in lexed.tokens.iter().enumerate() {
        match token.kind {
            EndFunction | EndProcedure | EndRule => {
                if let Some(start) = open.pop()
                    && lexed.kind(start).declaration_end() == Some(token.kind)
                {
                    ends.insert(start, at);
                }
                in_statements = false;
            }
            Return | If | Repeat | Case => in_statements = true,
            kind if starts_item(lexed, at) => {
                // Nothing is declared after a statement, and these never nest.
                if in_statements || matches!(kind, Rule | Schema | EndSchema | Use | Reference) {
                    open.clear();
                }
                if matches!(kind, Function | Procedure | Rule) {
                    open.push(at);
                }
                in_statements = false;
            }
            _ => {}
        }
    }
    ends
}

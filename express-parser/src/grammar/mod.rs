//! Cuts a file into pieces, and runs the pest grammar over the tokens of each.

pub(crate) mod errors;
pub(crate) mod loose;
pub(crate) mod outline;

use std::ops::Range;

use pest::Parser;

use crate::MAX_NESTING;
use crate::lexer::Lexed;
use crate::token::Kind;
use outline::{Piece, Role};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/express.pest"]
#[grammar = "grammar/required.pest"]
struct Grammar;

pub(crate) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Tokens as the grammar reads them.
pub(crate) struct Stream {
    text: String,
    /// For each byte of `text`, and its end, the index of the token in the file.
    tokens: Vec<u32>,
}

/// The first place where tokens leave the grammar.
pub(crate) struct Mismatch {
    pub token: usize,
    pub expected: String,
    /// The rules open there with their first tokens, outermost first.
    pub within: Vec<(Rule, usize)>,
}

impl Stream {
    /// `kinds` are the tokens from index `first` on.
    pub fn new(first: usize, kinds: impl ExactSizeIterator<Item = Kind>) -> Stream {
        let capacity = kinds.len() * 5 + 8;
        let (mut text, mut tokens) =
            (String::with_capacity(capacity), Vec::with_capacity(capacity));
        for (kind, index) in kinds.chain([Kind::EndOfFile]).zip(first as u32..) {
            text.push_str(kind.spelling());
            text.push(' ');
            tokens.resize(text.len(), index);
        }
        tokens.extend(tokens.last().copied());
        Stream { text, tokens }
    }

    pub fn parse(&self, role: Role) -> Result<Pair<'_>, Mismatch> {
        let entry = match role {
            Role::Head | Role::Trailer => Rule::head_piece,
            Role::Interface | Role::Declaration | Role::ConstantsStart => Rule::body_piece,
            Role::Constant => Rule::constant_piece,
            Role::ConstantsEnd => Rule::constants_end_piece,
            Role::End => Rule::end_piece,
        };
        let mut mismatch = Mismatch {
            token: self.tokens[0] as usize,
            expected: "valid EXPRESS".to_owned(),
            within: Vec::new(),
        };
        // The grammar matches any input; pest itself gives up only when it is out of stack.
        let Ok(pairs) = Grammar::parse(entry, &self.text) else {
            return Err(mismatch);
        };
        let is_complete =
            pairs.clone().next_back().is_some_and(|last| last.as_rule() == Rule::complete);
        if is_complete && let Some(item) = pairs.peek() {
            return Ok(item);
        }
        // Only the error and its ancestors reach the end of the input.
        for pair in pairs.flatten().filter(|pair| pair.as_span().end() == self.text.len()) {
            mismatch.token = self.tokens(&pair).start;
            match expectation(pair.as_rule()) {
                Some(expected) => {
                    return Err(Mismatch { expected, ..mismatch });
                }
                None => mismatch.within.push((pair.as_rule(), mismatch.token)),
            }
        }
        Err(mismatch)
    }

    /// The indices in the file of the tokens that `pair` matched.
    pub fn tokens(&self, pair: &Pair) -> Range<usize> {
        let span = pair.as_span();
        self.tokens[span.start()] as usize..self.tokens[span.end()] as usize
    }
}

pub(crate) fn stream(lexed: &Lexed, piece: &Piece) -> Stream {
    let tokens = &lexed.tokens[piece.tokens.clone()];
    Stream::new(piece.tokens.start, tokens.iter().map(|token| token.kind))
}

/// The token that opens one level too many. The grammar recurses only through these.
pub(crate) fn too_deep(lexed: &Lexed, piece: &Piece) -> Option<usize> {
    use Kind::*;
    let mut depth = 0_usize;
    piece.tokens.clone().find(|&at| {
        match lexed.kind(at) {
            Open | OpenBracket | OpenBrace | If | Repeat | Case | Begin | Alias | Function
            | Procedure | Rule => depth += 1,
            Close | CloseBracket | CloseBrace | EndIf | EndRepeat | EndCase | End | EndAlias
            | EndFunction | EndProcedure | EndRule => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    })
}

/// What a `no_*` rule found missing.
fn expectation(rule: Rule) -> Option<String> {
    let name = format!("{rule:?}");
    let words = match name.strip_prefix("no_")? {
        "name" => "a name",
        "expression" => "an expression",
        "type" => "a type",
        "statement" => "a statement",
        "declaration" => "a declaration",
        "choices" => "`(` or `BASED_ON`",
        "comparison" => "`<` or `<=`",
        "semi" => "`;`",
        "colon" => "`:`",
        "assign" => "`:=`",
        "equals" => "`=`",
        "dot" => "`.`",
        "backslash" => "`\\`",
        "member" => "`<*`",
        "bar" => "`|`",
        "open" => "`(`",
        "close" => "`)`",
        "close_bracket" => "`]`",
        "close_brace" => "`}`",
        keyword => return Some(format!("`{}`", keyword.to_ascii_uppercase())),
    };
    Some(words.to_owned())
}

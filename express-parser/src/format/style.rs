//! The house style: what goes between each two parts of each construct.

use super::writer::{Op, When, follows_remark_line};
use crate::grammar::{Pair, Rule, Stream};
use crate::lexer::Lexed;
use crate::token::Kind;

/// One level of indentation.
pub(super) const STEP: usize = 2;

/// The layout of a parsed piece that starts at `indent`.
pub(super) fn arrange(lexed: &Lexed, stream: &Stream, pair: Pair, indent: usize) -> Vec<Op> {
    let mut arranger = Arranger { lexed, stream, ops: Vec::new() };
    arranger.node(pair, indent);
    arranger.ops
}

/// A construct's own token, or a construct inside it.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Token(Kind),
    Node(Rule),
}

struct Part<'a> {
    shape: Shape,
    first_token: usize,
    token_count: usize,
    pair: Option<Pair<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Gap {
    None,
    Space,
    /// A new line, so many steps in.
    Line(usize),
    /// A space or a new line, one step in.
    Soft(When),
    /// Nothing or a new line, one step in.
    Tight(When),
}

fn gap(parent: Rule, left: Shape, right: Shape) -> Gap {
    use Kind as K;
    use Rule as R;
    use Shape::{Node, Token};
    use When::{GroupIsLong, NextIsLong};
    let is_list = matches!(parent, R::names | R::interface_list | R::one_of | R::parameters);
    match (parent, left, right) {
        (R::block, _, _) => Gap::Line(0),
        (_, _, Token(K::Semicolon | K::Comma | K::Close | K::CloseBracket | K::CloseBrace)) => {
            Gap::None
        }

        (_, _, Token(kind)) if kind == K::Else || kind.spelling().starts_with("END") => {
            Gap::Line(0)
        }
        (_, _, Node(R::derive_clause | R::inverse_clause | R::unique_clause | R::where_clause)) => {
            Gap::Line(0)
        }
        (R::function | R::procedure | R::global_rule | R::entity | R::subtype_constraint, _, _)
        | (R::derive_clause | R::inverse_clause | R::unique_clause | R::where_clause, _, _)
        | (R::locals | R::constants, _, _)
        | (_, _, Node(R::block | R::case_arm | R::otherwise | R::subtypes | R::subtype_of)) => {
            Gap::Line(1)
        }

        (_, Token(K::Open), _) if is_list => Gap::Tight(GroupIsLong),
        (_, Token(K::Comma | K::Semicolon), _) if is_list => Gap::Soft(GroupIsLong),
        (R::aggregate | R::arguments, Token(K::OpenBracket | K::Open), _) => Gap::Tight(NextIsLong),
        (_, Token(K::Comma), _) => Gap::Soft(NextIsLong),
        (R::counter, _, Token(K::To | K::By)) => Gap::Soft(NextIsLong),
        (R::counter, _, _) => Gap::Space,
        (_, Token(K::Assign), _) | (R::case_arm | R::otherwise, Token(K::Colon), _) => {
            Gap::Soft(NextIsLong)
        }
        (R::inverse_attribute, _, Token(K::For)) | (_, _, Token(K::Renamed)) => {
            Gap::Soft(NextIsLong)
        }
        (
            R::explicit_attribute | R::derived_attribute | R::inverse_attribute,
            Token(K::Colon),
            _,
        ) => Gap::Soft(NextIsLong),
        (R::repeat_head, Node(_), _) | (R::interval, _, Node(R::comparison)) => {
            Gap::Soft(NextIsLong)
        }
        (_, _, Token(K::Bar | K::And | K::Andor)) => Gap::Soft(GroupIsLong),

        (_, Token(K::Open | K::OpenBracket | K::OpenBrace | K::Dot | K::Backslash), _)
        | (_, _, Token(K::Dot | K::Backslash))
        | (
            _,
            _,
            Node(R::arguments | R::parameters | R::width | R::attribute | R::group | R::index),
        )
        | (R::query, Token(K::Query), _)
        | (R::bounds | R::index | R::generic_type, _, _)
        | (R::aggregate_of, Token(K::Colon), _)
        | (R::aggregate_of, _, Token(K::Colon))
        | (R::unary, Token(K::Plus | K::Minus), _) => Gap::None,
        _ => Gap::Space,
    }
}

struct Arranger<'a> {
    lexed: &'a Lexed<'a>,
    stream: &'a Stream,
    ops: Vec<Op>,
}

impl Arranger<'_> {
    fn node(&mut self, pair: Pair, indent: usize) {
        let rule = pair.as_rule();
        if rule == Rule::name {
            let index = self.stream.tokens(&pair).start;
            return self.ops.push(Op::Token { index, is_keyword: false });
        }
        let parts = self.parts(pair);
        if matches!(rule, Rule::expression | Rule::simple_expression) {
            return self.chain(
                &parts,
                &[Rule::comparison, Rule::addition, Rule::multiplication, Rule::power],
                indent,
            );
        }
        // `SIZEOF(QUERY(` stays together, however long the query is.
        let hugs =
            rule == Rule::arguments && matches!(&parts[..], [_, only, _] if only.token_count > 8);
        // The head of a block hangs further in than its body.
        let is_block_head = matches!(
            rule,
            Rule::if_statement
                | Rule::case_statement
                | Rule::function_head
                | Rule::procedure_head
                | Rule::rule_head
        );
        let hanging = indent + if rule == Rule::repeat_head { 2 * STEP } else { STEP };
        let mut inner = indent + if is_block_head { STEP } else { 0 };
        self.ops.push(Op::Begin);
        for (at, part) in parts.iter().enumerate() {
            let gap = match at {
                0 => Gap::None,
                _ if hugs => Gap::None,
                _ => gap(rule, parts[at - 1].shape, part.shape),
            };
            match gap {
                Gap::None => {}
                Gap::Space => self.ops.push(Op::Space),
                Gap::Line(steps) => {
                    inner = indent + steps * STEP;
                    self.line(When::Always, true, inner, part);
                }
                Gap::Soft(when) | Gap::Tight(when) => {
                    inner = hanging;
                    self.line(when, gap == Gap::Soft(when), inner, part);
                }
            }
            // What comes before a query's `|` hangs further in than the `|`.
            let is_source =
                parts.get(at + 1).is_some_and(|next| next.shape == Shape::Token(Kind::Bar));
            self.part(part, if is_source { hanging } else { inner });
        }
        self.ops.push(Op::End);
    }

    /// Groups a flat expression by precedence, so that it breaks at its loosest operators first.
    fn chain(&mut self, parts: &[Part], levels: &[Rule], indent: usize) {
        let Some((&level, tighter)) = levels.split_first() else {
            return self.operand(parts, indent);
        };
        let is_operator = |part: &Part| part.shape == Shape::Node(level);
        let operators: Vec<&Part> = parts.iter().filter(|part| is_operator(part)).collect();
        if operators.is_empty() {
            return self.chain(parts, tighter, indent);
        }
        let operands: Vec<&[Part]> = parts.split(is_operator).collect();
        // `= 0` is not worth a line.
        let is_glued = matches!(operands[..], [_, [only]] if only.token_count == 1 && self.lexed.token_text(only.first_token).len() < 8);
        let is_logical = operators.iter().any(|part| {
            matches!(
                self.lexed.kind(part.first_token),
                Kind::And | Kind::Or | Kind::Xor | Kind::Combine
            )
        });
        let when = if is_logical { When::GroupIsLong } else { When::NextIsLong };
        let inner = if is_glued { indent } else { indent + STEP };
        self.ops.push(Op::Begin);
        self.chain(operands[0], tighter, inner);
        for (operator, operand) in operators.into_iter().zip(&operands[1..]) {
            if is_glued {
                self.ops.push(Op::Space);
            } else {
                self.line(when, true, inner, operator);
            }
            self.part(operator, inner);
            self.ops.push(Op::Space);
            self.chain(operand, tighter, inner);
        }
        self.ops.push(Op::End);
    }

    /// A primary and its qualifiers. A long path may break before a dot.
    fn operand(&mut self, parts: &[Part], indent: usize) {
        for (at, part) in parts.iter().enumerate() {
            if at > 1 && part.shape == Shape::Node(Rule::attribute) {
                self.ops.push(Op::Begin);
                self.line(When::NextIsLong, false, indent + STEP, part);
                self.ops.push(Op::End);
            }
            self.part(part, indent);
        }
    }

    fn part(&mut self, part: &Part, indent: usize) {
        match &part.pair {
            Some(pair) => self.node(pair.clone(), indent),
            None => {
                let index = part.first_token;
                self.ops.push(Op::Token { index, is_keyword: self.lexed.kind(index).is_keyword() });
            }
        }
    }

    fn line(&mut self, when: When, spaced: bool, indent: usize, before: &Part) {
        let is_forced = follows_remark_line(self.lexed, before.first_token);
        self.ops.push(Op::Break {
            when: if is_forced { When::Always } else { when },
            spaced,
            indent,
        });
    }

    fn parts<'p>(&self, pair: Pair<'p>) -> Vec<Part<'p>> {
        let token = |index: usize| Part {
            shape: Shape::Token(self.lexed.kind(index)),
            first_token: index,
            token_count: 1,
            pair: None,
        };
        let mut rest = self.stream.tokens(&pair);
        let mut parts = Vec::new();
        for child in pair.into_inner() {
            let tokens = self.stream.tokens(&child);
            parts.extend((rest.start..tokens.start).map(token));
            rest.start = tokens.end;
            if child.as_rule() == Rule::sign {
                parts.push(token(tokens.start));
            } else if !tokens.is_empty() {
                parts.push(Part {
                    shape: Shape::Node(child.as_rule()),
                    first_token: tokens.start,
                    token_count: tokens.len(),
                    pair: Some(child),
                });
            }
        }
        parts.extend(rest.map(token));
        parts
    }
}

//! `loose-syntax`: what our grammar takes because its meaning is plain, and the standard's does not.

use super::outline::{Piece, Role};
use super::{Pair, Rule, Stream};
use crate::lexer::Lexed;
use crate::token::Kind;
use crate::{Diagnostic, Span};

/// The liberties taken inside one piece.
pub(crate) fn within(lexed: &Lexed, stream: &Stream, piece: Pair) -> Vec<Diagnostic> {
    let mut search = Search { lexed, stream, found: Vec::new() };
    search.visit(piece);
    search.found
}

/// The liberties taken in the order of pieces: imports, one block of constants, then the rest.
pub(crate) fn between(lexed: &Lexed, pieces: &[Piece]) -> Vec<Diagnostic> {
    let fault = |pair: &[Piece]| {
        let message = match (pair[0].role, pair[1].role) {
            (Role::Declaration | Role::ConstantsEnd, Role::Interface) => {
                "USE and REFERENCE come before all declarations"
            }
            (Role::Declaration | Role::ConstantsEnd, Role::ConstantsStart) => {
                "a schema has one CONSTANT block, before its other declarations"
            }
            (Role::ConstantsStart, Role::ConstantsEnd) => "this CONSTANT block is empty",
            _ => return None,
        };
        Some(warning(lexed.span(pair[1].tokens.start), message))
    };
    pieces.windows(2).filter_map(fault).collect()
}

fn warning(span: Span, message: &str) -> Diagnostic {
    Diagnostic::warning("loose-syntax", span, message)
}

struct Search<'a> {
    lexed: &'a Lexed<'a>,
    stream: &'a Stream,
    found: Vec<Diagnostic>,
}

impl Search<'_> {
    fn visit(&mut self, pair: Pair) {
        let (rule, tokens) = (pair.as_rule(), self.stream.tokens(&pair));
        let children: Vec<Pair> = pair.into_inner().collect();
        if let Some(message) = self.fault(rule, tokens.start, tokens.end, &children) {
            self.found.push(warning(self.lexed.span_of(tokens), message));
        }
        for neighbours in children.windows(2) {
            if let Some(message) = misplaced(&neighbours[0], &neighbours[1]) {
                let tokens = self.stream.tokens(&neighbours[1]);
                self.found.push(warning(self.lexed.span_of(tokens), message));
            }
        }
        children.into_iter().for_each(|child| self.visit(child));
    }

    /// What is wrong with a `rule` made of the tokens from `start` up to `end`.
    fn fault(
        &self,
        rule: Rule,
        start: usize,
        end: usize,
        children: &[Pair],
    ) -> Option<&'static str> {
        let (first, last) = (self.lexed.kind(start), self.lexed.kind(end.saturating_sub(1)));
        let child = |rule: Rule| children.iter().find(|it| it.as_rule() == rule);
        let has = |rule: Rule| child(rule).is_some();
        let is_empty = |it: &Pair| self.stream.tokens(it).is_empty();
        Some(match rule {
            Rule::derive_clause
            | Rule::inverse_clause
            | Rule::unique_clause
            | Rule::where_clause
            | Rule::constants
            | Rule::locals
                if children.is_empty() =>
            {
                "this clause is empty, and must have at least one item"
            }
            Rule::function
            | Rule::if_statement
            | Rule::repeat_statement
            | Rule::compound_statement
            | Rule::alias_statement
                if children.iter().any(|it| it.as_rule() == Rule::block && is_empty(it)) =>
            {
                "a block of statements here is empty; it needs at least `;`"
            }
            Rule::parameters if children.is_empty() => "with no parameters, leave out the `()`",
            Rule::enumeration | Rule::select if last == Kind::Close && !has(Rule::names) => {
                "a list in parentheses needs at least one name"
            }
            Rule::choices if has(Rule::entities_only) && has(Rule::enumeration) => {
                "only a SELECT can be GENERIC_ENTITY"
            }
            Rule::choices if has(Rule::entities_only) && !has(Rule::extensible) => {
                "a GENERIC_ENTITY SELECT must be EXTENSIBLE"
            }
            Rule::aggregate_of if has(Rule::optional) && first != Kind::Array => {
                "only an ARRAY can have OPTIONAL elements"
            }
            Rule::aggregate_of
                if has(Rule::unique) && !matches!(first, Kind::Array | Kind::List) =>
            {
                "only an ARRAY or a LIST can be OF UNIQUE"
            }
            Rule::unique_rule if children.iter().any(|it| it.clone().into_inner().len() > 2) => {
                "RENAMED belongs in a redeclaration, not in a UNIQUE rule"
            }
            Rule::return_statement if end - start > 2 && !self.is_enclosed(children.first()) => {
                "RETURN takes one value, in parentheses"
            }
            Rule::unary if children.get(1).is_some_and(|it| it.as_rule() == Rule::sign) => {
                "two prefix operators in a row need parentheses between them"
            }
            Rule::literal if first == Kind::RealLiteral => {
                let has_point = self.lexed.token_text(start).contains('.');
                return (!has_point).then_some("a real needs a decimal point, as in `1.E6`");
            }
            _ => return None,
        })
    }

    fn is_enclosed(&self, expression: Option<&Pair>) -> bool {
        let operands = expression.into_iter().flat_map(|it| it.clone().into_inner());
        operands.map(|it| it.as_rule()).eq([Rule::parenthesized])
    }
}

/// Why `second` may not follow `first`.
fn misplaced(first: &Pair, second: &Pair) -> Option<&'static str> {
    use Rule::*;
    Some(match (first.as_rule(), second.as_rule()) {
        (subtype_of, subtypes) => "SUPERTYPE comes before SUBTYPE OF",
        (abstract_supertype | total_over | constraint_expression, abstract_supertype)
        | (constraint_expression, total_over) => {
            "the order here is ABSTRACT SUPERTYPE, TOTAL_OVER, then the expression"
        }
        (locals | constants, block | where_clause) | (constants, locals) => return None,
        (locals | constants, _) => {
            "an algorithm has its declarations, then one CONSTANT block, then one LOCAL block"
        }
        (parenthesized | query | aggregate | interval, attribute | group | index) => {
            "only a name or a call can be qualified; put the value in a variable first"
        }
        _ => return None,
    })
}

//! Expressions: precedence, literals, and the limit on a tree's height.

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Children, Lowering};
use crate::ast::{BinaryOp, Element, Expr, ExprKind, Literal, UnaryOp};
use crate::grammar::errors::too_nested;
use crate::grammar::{Pair, Rule};
use crate::token::Kind;
use crate::{Diagnostic, MAX_DEPTH, MAX_NESTING, Span};

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    PrattParser::new()
        .op(Op::infix(Rule::comparison, Assoc::Left))
        .op(Op::infix(Rule::addition, Assoc::Left))
        .op(Op::infix(Rule::multiplication, Assoc::Left))
        .op(Op::infix(Rule::power, Assoc::Left))
        .op(Op::postfix(Rule::attribute) | Op::postfix(Rule::group) | Op::postfix(Rule::index))
});

/// An expression on its way into a larger one.
struct Operand {
    expr: Expr,
    /// With its parentheses.
    outer: Span,
    height: usize,
}

/// The height of the tallest child taken so far.
#[derive(Default)]
struct Height(usize);

impl Height {
    fn take(&mut self, child: Operand) -> Expr {
        self.0 = self.0.max(child.height);
        child.expr
    }

    fn boxed(&mut self, child: Operand) -> Box<Expr> {
        Box::new(self.take(child))
    }
}

impl Lowering<'_> {
    pub(super) fn expr(&self, pair: Pair) -> Expr {
        self.operand(pair).expr
    }

    pub(super) fn optional_expr(&self, children: &mut Children) -> Option<Expr> {
        children.take(Rule::expression).map(|pair| self.expr(pair))
    }

    fn operand(&self, pair: Pair) -> Operand {
        self.chain(pair.into_inner())
    }

    fn chain<'i>(&self, pairs: impl Iterator<Item = Pair<'i>>) -> Operand {
        PRECEDENCE
            .map_primary(|pair| self.primary(pair))
            .map_postfix(|base, qualifier| self.qualified(base, qualifier))
            .map_infix(|left, op, right| self.binary(left, op, right))
            .parse(pairs)
    }

    fn primary(&self, pair: Pair) -> Operand {
        let (span, token) = (self.span(&pair), self.first_token(&pair));
        let mut height = Height::default();
        let kind = match pair.as_rule() {
            Rule::literal => self.literal(token),
            Rule::name => ExprKind::Name(self.name(pair)),
            Rule::reference => {
                let name = super::name(self.lexed, token);
                match pair.into_inner().nth(1) {
                    None => ExprKind::Name(name),
                    Some(list) => ExprKind::Call {
                        callee: name,
                        arguments: list
                            .into_inner()
                            .map(|pair| height.take(self.operand(pair)))
                            .collect(),
                    },
                }
            }
            Rule::parenthesized => {
                return Operand { outer: span, ..self.operand(Children::of(pair).next()) };
            }
            Rule::unary => return self.unary(Children::of(pair)),
            Rule::query => {
                let mut children = Children::of(pair);
                ExprKind::Query {
                    variable: self.name(children.next()),
                    source: height.boxed(self.operand(children.next())),
                    condition: height.boxed(self.operand(children.next())),
                }
            }
            Rule::aggregate => {
                let elements = pair.into_inner().map(Children::of).map(|mut element| Element {
                    value: height.take(self.operand(element.next())),
                    repetition: element
                        .take(Rule::expression)
                        .map(|pair| height.take(self.operand(pair))),
                });
                ExprKind::Aggregate(elements.collect())
            }
            _ => {
                let mut children = Children::of(pair);
                ExprKind::Interval {
                    low: height.boxed(self.operand(children.next())),
                    low_op: binary_op(self.first_kind(&children.next())),
                    item: height.boxed(self.operand(children.next())),
                    high_op: binary_op(self.first_kind(&children.next())),
                    high: height.boxed(self.operand(children.next())),
                }
            }
        };
        self.node(kind, span, height)
    }

    fn unary(&self, mut children: Children) -> Operand {
        let signs: Vec<usize> =
            children.take_all(Rule::sign).map(|sign| self.first_token(&sign)).collect();
        if let Some(&sign) = signs.get(MAX_NESTING) {
            self.report(too_nested(self.lexed.span(sign)));
        }
        signs.into_iter().rfold(self.chain(children.0), |operand, sign| {
            let op = match self.lexed.kind(sign) {
                Kind::Not => UnaryOp::Not,
                Kind::Minus => UnaryOp::Minus,
                _ => UnaryOp::Plus,
            };
            let span = self.lexed.span(sign).to(operand.outer);
            let mut height = Height::default();
            let operand = height.boxed(operand);
            self.node(ExprKind::Unary { op, operand }, span, height)
        })
    }

    fn qualified(&self, base: Operand, qualifier: Pair) -> Operand {
        let (rule, span) = (qualifier.as_rule(), base.outer.to(self.span(&qualifier)));
        let mut height = Height::default();
        let base = height.boxed(base);
        let mut children = Children::of(qualifier);
        let kind = match rule {
            Rule::attribute => ExprKind::Attribute { base, name: self.name(children.next()) },
            Rule::group => ExprKind::Group { base, entity: self.name(children.next()) },
            _ => ExprKind::Index {
                base,
                index: height.boxed(self.operand(children.next())),
                end: children.take(Rule::expression).map(|pair| height.boxed(self.operand(pair))),
            },
        };
        self.node(kind, span, height)
    }

    fn binary(&self, left: Operand, operator: Pair, right: Operand) -> Operand {
        let op = binary_op(self.first_kind(&operator));
        if let ExprKind::Binary { op: inner, .. } = left.expr.kind
            && left.outer == left.expr.span
            && inner.precedence() == op.precedence()
        {
            self.check_chain(&operator);
        }
        let span = left.outer.to(right.outer);
        let mut height = Height::default();
        let (left, right) = (height.boxed(left), height.boxed(right));
        self.node(ExprKind::Binary { op, left, right }, span, height)
    }

    /// The standard lets neither comparisons nor `**` chain.
    fn check_chain(&self, operator: &Pair) {
        let span = self.span(operator);
        self.report(match operator.as_rule() {
            Rule::comparison => Diagnostic::warning(
                "chained-comparison",
                span,
                "this compares the result of the comparison before it",
            )
            .with_help("add parentheses, or write a range as `{low < x < high}`"),
            Rule::power => Diagnostic::error("syntax", span, "`**` cannot be chained")
                .with_help("write `(a ** b) ** c` or `a ** (b ** c)`"),
            _ => return,
        });
    }

    /// A tree that is too tall is cut here, so that not even dropping it recurses far.
    fn node(&self, mut kind: ExprKind, span: Span, children: Height) -> Operand {
        let mut height = children.0 + 1;
        if height > MAX_DEPTH {
            let message = format!("this expression is more than {MAX_DEPTH} operations deep");
            self.report(
                Diagnostic::error("too-deep", span, message)
                    .with_help("group the chain with parentheses, or split it"),
            );
            (kind, height) = (ExprKind::Literal(Literal::Indeterminate), 1);
        }
        Operand { expr: Expr { kind, span }, outer: span, height }
    }

    fn literal(&self, token: usize) -> ExprKind {
        let text = self.lexed.token_text(token);
        ExprKind::Literal(match self.lexed.kind(token) {
            Kind::SelfValue => return ExprKind::SelfValue,
            Kind::Pi => return ExprKind::Pi,
            Kind::ConstE => return ExprKind::ConstE,
            Kind::True => Literal::True,
            Kind::False => Literal::False,
            Kind::Unknown => Literal::Unknown,
            Kind::Question => Literal::Indeterminate,
            Kind::BinaryLiteral => Literal::Binary(text[1..].to_owned()),
            Kind::RealLiteral => self.real(token),
            Kind::IntegerLiteral => text.parse().map(Literal::Integer).unwrap_or_else(|_| {
                let message = "this integer does not fit in 64 bits, so it is read as a real";
                self.report(Diagnostic::warning("large-integer", self.lexed.span(token), message));
                self.real(token)
            }),
            _ => Literal::String(self.string(token)),
        })
    }

    fn real(&self, token: usize) -> Literal {
        match self.lexed.token_text(token).parse::<f64>() {
            Ok(value) if value.is_finite() => Literal::Real(value),
            _ => {
                let message = "this number is too large; the largest is about 1.8E308";
                self.report(Diagnostic::error("syntax", self.lexed.span(token), message));
                Literal::Indeterminate
            }
        }
    }

    pub(super) fn string(&self, token: usize) -> String {
        let (text, span) = (self.lexed.token_text(token), self.lexed.span(token));
        let body = &text[1..text.len() - 1];
        if self.lexed.kind(token) == Kind::EncodedLiteral {
            return decode_string(body).unwrap_or_else(|| {
                let message = "an encoded string holds eight hex digits for each Unicode character";
                self.report(
                    Diagnostic::error("syntax", span, message)
                        .with_help("plain strings are quoted with `'`"),
                );
                String::new()
            });
        }
        if body.contains('\n') {
            let message = "this string runs over a line break, which becomes part of it";
            self.report(
                Diagnostic::warning("multi-line-string", span, message)
                    .with_help("close it on each line and join the parts with `+`"),
            );
        }
        body.replace("''", "'")
    }
}

fn decode_string(digits: &str) -> Option<String> {
    let character = |digits: &[u8]| {
        let code = digits
            .iter()
            .try_fold(0, |code, &digit| Some(code << 4 | char::from(digit).to_digit(16)?))?;
        char::from_u32(code).filter(|_| digits.len() == 8)
    };
    digits.as_bytes().chunks(8).map(character).collect()
}

fn binary_op(kind: Kind) -> BinaryOp {
    match kind {
        Kind::Power => BinaryOp::Power,
        Kind::Star => BinaryOp::Multiply,
        Kind::Slash => BinaryOp::Divide,
        Kind::Div => BinaryOp::Div,
        Kind::Mod => BinaryOp::Mod,
        Kind::And => BinaryOp::And,
        Kind::Combine => BinaryOp::Combine,
        Kind::Plus => BinaryOp::Add,
        Kind::Minus => BinaryOp::Subtract,
        Kind::Or => BinaryOp::Or,
        Kind::Xor => BinaryOp::Xor,
        Kind::Equal => BinaryOp::Equal,
        Kind::NotEqual => BinaryOp::NotEqual,
        Kind::Less => BinaryOp::Less,
        Kind::LessEqual => BinaryOp::LessEqual,
        Kind::Greater => BinaryOp::Greater,
        Kind::GreaterEqual => BinaryOp::GreaterEqual,
        Kind::Same => BinaryOp::Same,
        Kind::NotSame => BinaryOp::NotSame,
        Kind::In => BinaryOp::In,
        Kind::Like => BinaryOp::Like,
        other => unreachable!("the grammar has no operator {other:?}"),
    }
}

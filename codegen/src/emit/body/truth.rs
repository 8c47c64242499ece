//! Expressions that give a truth value.

use express_sema::model::{BinaryOp, Literal};
use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::code::{Binds, Code};
use super::printer::Body;
use crate::ir::{Expr, Op, Query, Sort};

impl Body<'_> {
    /// A logical operation, as a `Logical` or a `bool`.
    pub(super) fn test(&mut self, expr: &Expr) -> Code {
        let boolean = |tokens| Code::of(Sort::Bool, tokens);
        let logical = |tokens| Code::of(Sort::Logical, tokens);
        match expr.parts() {
            (Op::Holds, [inner]) => self.is(inner, true, false),
            (Op::Not | Op::And | Op::Or, _) if self.routine.sort(expr) == Sort::Bool => {
                self.is(expr, true, false)
            }
            (Op::Not, [inner]) => self.negation(inner),
            (op @ (Op::And | Op::Or | Op::Xor), [left, right]) => {
                let left = self.code(left).truth().within(Binds::Postfix);
                let right = self.code(right).logical();
                logical(match op {
                    Op::And => quote!(#left.and(|| #right)),
                    Op::Or => quote!(#left.or(|| #right)),
                    _ => quote!(#left.xor(#right)),
                })
            }
            (Op::Compare(op), [left, right]) => self.comparison(*op, left, right),
            (Op::Exists, [value]) => {
                let value = self.code(value);
                let value = if value.sort() == Sort::Number {
                    value.within(Binds::Postfix)
                } else {
                    value.receiver()
                };
                boolean(quote!(#value.exists()))
            }
            (Op::Odd, [value]) => {
                let value = self.code(value).number().within(Binds::Postfix);
                logical(quote!(#value.is_odd()))
            }
            (Op::Between(with_low, with_high), [low, item, high]) => {
                let (low, high) = (self.code(low).operand(), self.code(high).operand());
                self.on(
                    item,
                    "is_between",
                    [quote!((#low, #with_low)), quote!((#high, #with_high))],
                    Sort::Logical,
                )
            }
            (Op::IsAmong, [element, choices @ ..]) => {
                let choices: Vec<_> = choices.iter().map(|it| self.code(it).owned()).collect();
                self.on(element, "is_among", [quote!(&[#(#choices),*])], Sort::Logical)
            }
            (Op::IsText(text), [value]) => {
                self.on(value, "is_text", [quote!(#text)], Sort::Logical)
            }
            (Op::IsAnyText(texts), [value]) => {
                self.on(value, "is_any_text", [quote!(&[#(#texts),*])], Sort::Logical)
            }
            (Op::Is(ty), [value]) => self.on(value, "is", [self.names.ty(*ty)], Sort::Bool),
            (Op::IsAny(types), [value]) => {
                self.on(value, "is_any", [self.emitter.type_ids(types)], Sort::Bool)
            }
            (Op::IsSimple(name), [value]) => {
                let name = ident(&name.to_upper_camel_case());
                self.on(value, "is_simple", [quote!(Simple::#name)], Sort::Bool)
            }
            (Op::IsUndeclared(name), _) => boolean(quote!(Value::is_of_undeclared_type(#name))),
            (Op::Answer(test), [value]) => {
                let (test, value) =
                    (self.binding(*test).map(|it| it.0), self.code(value).borrowed());
                boolean(quote!(#test.holds(cx, #value)))
            }
            (op, operands) => unreachable!("{op:?} is never given {} operands", operands.len()),
        }
    }

    /// NOT, written into the operation below it where that has an opposite.
    fn negation(&mut self, inner: &Expr) -> Code {
        let inner = self.after_lets(inner);
        match inner.parts() {
            (Op::Not, [twice]) => self.code(twice).truth(),
            (Op::Query(Query::None), [source, lambda]) => {
                self.query(Query::None, source, lambda, true)
            }
            (Op::Compare(op), [left, right]) if self.has_opposite(*op, left, right) => {
                self.comparison(opposite(*op), left, right)
            }
            _ => self.code(inner).truth().negated_if(true),
        }
    }

    /// Subsets have no total order, so only numbers can have any comparison turned round.
    fn has_opposite(&self, op: BinaryOp, left: &Expr, right: &Expr) -> bool {
        matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) || self.compares_numbers(op, left, right)
    }

    /// Nothing but a number has an order with a number. It may still be unequal to one.
    fn compares_numbers(&self, op: BinaryOp, left: &Expr, right: &Expr) -> bool {
        let numbers = [left, right].map(|it| self.routine.sort(it).is_number());
        numbers == [true; 2]
            || (numbers.contains(&true) && !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual))
    }

    fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Code {
        let method = ident(match op {
            BinaryOp::Equal => "equals",
            BinaryOp::NotEqual => "differs",
            BinaryOp::Less => "below",
            BinaryOp::LessEqual => "at_most",
            BinaryOp::Greater => "above",
            _ => "at_least",
        });
        let is_numeric =
            self.routine.sort(left).is_number() && self.compares_numbers(op, left, right);
        let (left, right) = (self.code(left), self.code(right));
        let tokens = if is_numeric {
            let (left, right) = (left.number().within(Binds::Postfix), right.numeric());
            quote!(#left.#method(#right))
        } else {
            let (left, right) = (left.receiver(), right.operand());
            quote!(#left.#method(cx, #right))
        };
        Code::of(Sort::Logical, tokens)
    }

    /// As a `bool`: whether `expr` is `wanted`, or with `is_negated` whether it is anything else.
    pub(super) fn is(&mut self, expr: &Expr, wanted: bool, is_negated: bool) -> Code {
        let expr = self.after_lets(expr);
        let (code, wanted) = match expr.parts() {
            (Op::Not, [inner]) => return self.is(inner, !wanted, is_negated),
            (op @ (Op::And | Op::Or), [left, right]) => {
                let (left, right) =
                    (self.is(left, wanted, is_negated), self.is(right, wanted, is_negated));
                return match ((*op == Op::And) == wanted) != is_negated {
                    true => left.infix(quote!(&&), Binds::And, &right, Sort::Bool),
                    false => left.infix(quote!(||), Binds::Or, &right, Sort::Bool),
                };
            }
            (Op::Literal(value @ (Literal::True | Literal::False)), _) => {
                let answer = ((*value == Literal::True) == wanted) != is_negated;
                return Code::of(Sort::Bool, quote!(#answer));
            }
            (Op::Compare(op), [left, right]) if self.has_opposite(*op, left, right) => {
                let op = if wanted { *op } else { opposite(*op) };
                match operator(op).filter(|_| !is_negated && self.compares_numbers(op, left, right))
                {
                    Some(operator) => {
                        let (left, right) = (self.numeric(left).number(), self.numeric(right));
                        return left.infix(operator, Binds::Comparison, &right, Sort::Bool);
                    }
                    None => (self.comparison(op, left, right), true),
                }
            }
            (Op::Query(Query::None), [source, lambda]) => {
                (self.query(Query::None, source, lambda, !wanted), true)
            }
            _ => (self.code(expr), wanted),
        };
        let subject = match code.sort() {
            Sort::Bool => return code.negated_if(wanted == is_negated),
            Sort::Logical => code.within(Binds::Postfix),
            _ => code.receiver(),
        };
        let method = ident(if wanted { "is_true" } else { "is_false" });
        Code::of(Sort::Bool, quote!(#subject.#method())).negated_if(is_negated)
    }
}

fn opposite(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Equal => BinaryOp::NotEqual,
        BinaryOp::NotEqual => BinaryOp::Equal,
        BinaryOp::Less => BinaryOp::GreaterEqual,
        BinaryOp::LessEqual => BinaryOp::Greater,
        BinaryOp::Greater => BinaryOp::LessEqual,
        _ => BinaryOp::Less,
    }
}

/// Rust's `!=` is true for `?`, so `<>` has no operator.
fn operator(op: BinaryOp) -> Option<TokenStream> {
    match op {
        BinaryOp::Equal => Some(quote!(==)),
        BinaryOp::Less => Some(quote!(<)),
        BinaryOp::LessEqual => Some(quote!(<=)),
        BinaryOp::Greater => Some(quote!(>)),
        BinaryOp::GreaterEqual => Some(quote!(>=)),
        _ => None,
    }
}

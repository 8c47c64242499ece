//! Statements.

use express_sema::model::BinaryOp;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::super::identifiers::ident;
use super::code::Binds;
use super::printer::{Binding, Body, Returns};
use crate::ir::{Action, Expr, Frame, Op, Sort, Statement, Var};

impl Body<'_> {
    /// The whole body. One that is remembered is so by `site` and `arguments`.
    pub fn print(mut self, site: &TokenStream, arguments: &[Ident]) -> TokenStream {
        let body = &self.routine.body[..];
        let (shortcuts, rest) =
            body.split_at(body.partition_point(|it| matches!(it.action, Action::Shortcut(_))));
        let shortcuts = self.block(shortcuts, false);
        let entry = match self.routine.frame {
            Frame::Bare => quote!(),
            Frame::Nested => quote!(descend!(cx);),
            Frame::Remembered => quote!(let call = enter!(cx, #site #(, #arguments)*);),
        };
        self.is_in_call = self.routine.frame == Frame::Remembered;
        let (rest, constants) = (self.block(rest, true), self.constants());
        quote!(#constants #shortcuts #entry #rest)
    }

    /// With `is_tail`, the function ends where the block does.
    fn block(&mut self, block: &[Statement], is_tail: bool) -> TokenStream {
        self.scoped(|body| {
            let print = |(at, statement): (usize, &Statement)| {
                let tokens = body.statement(statement, is_tail && at + 1 == block.len());
                let lets = std::mem::take(&mut body.lets);
                quote!(#lets #tokens)
            };
            block.iter().enumerate().map(print).collect()
        })
    }

    fn statement(&mut self, statement: &Statement, is_tail: bool) -> TokenStream {
        match statement.parts() {
            (Action::Let(var), [value], _) => {
                let (value, pattern) =
                    (self.held_as(value, self.sort_of(*var)), self.pattern(*var));
                if self.is_shared(*var) {
                    quote!(let #pattern = &Shared::new(#value);)
                } else {
                    quote!(let #pattern = #value;)
                }
            }
            (Action::Keep(var), [value], _) => self.lazy(*var, value),
            (Action::Assign(var), [value], _) => self.assign(*var, value),
            (Action::AssignPart(var), [path @ .., value], _) => {
                let Some((name, _)) = self.binding(*var) else { return quote!() };
                let value = self.code(value).given();
                if let [Expr { op: Op::ToIndex, operands }] = path {
                    let index = self.numeric(&operands[0]);
                    return quote!(#name.set_at(cx, #index, #value););
                }
                let path = path.iter().map(|step| self.code(step));
                quote!(#name.set_part(cx, &[#(#path),*], #value);)
            }
            (Action::Change(var, method), operands, _) => {
                let Some((name, _)) = self.binding(*var) else { return quote!() };
                let (signature, method) = (method.signature(), ident(method.signature().name));
                let arguments = self.arguments(signature.operands, operands);
                quote!(#name.#method(cx, #(#arguments),*);)
            }
            (Action::Call(results), [call], _) => {
                let (call, names) = (self.code(call), results.iter().map(|&it| self.pattern(it)));
                if results.is_empty() { quote!(#call;) } else { quote!(let [#(#names),*] = #call;) }
            }
            (Action::If, [test], [then, otherwise]) => self.branch(test, then, otherwise, is_tail),
            (Action::Loop(Some(counter)), [from, to, step], [body]) => {
                self.counted(*counter, [from, to, step], body)
            }
            (Action::Loop(_), _, [body]) => match body.split_first() {
                Some((Statement { action: Action::While, operands, .. }, rest))
                    if !keeps(&operands[0]) =>
                {
                    let (test, rest) = (
                        self.is(&operands[0], true, false).within(Binds::And),
                        self.block(rest, false),
                    );
                    quote!(while cx.step() && #test { #rest })
                }
                _ => {
                    let body = self.block(body, false);
                    quote!(while cx.step() { #body })
                }
            },
            (Action::While, [test], _) => {
                let is_over = self.is(test, true, true);
                quote!(if #is_over { break; })
            }
            (Action::Escape, ..) => quote!(break;),
            (Action::Skip, ..) => quote!(continue;),
            (Action::Labelled(name), _, [inner]) => {
                let (label, inner) = (label(name), self.block(inner, false));
                quote!(#label: { #inner })
            }
            (Action::Leave(name), ..) => {
                let label = label(name);
                quote!(break #label;)
            }
            (Action::Return, values, _) => {
                let result = self.result(values);
                if is_tail { result } else { quote!(return #result;) }
            }
            (Action::Shortcut(var), [attempt, result], _) => {
                let attempt = self.code(attempt);
                self.scoped(|body| {
                    let (name, result) =
                        (body.bind(*var, Binding::Owned), body.code(result).owned());
                    let lets = &body.lets;
                    quote!(if let Some(#name) = #attempt { #lets return #result; })
                })
            }
            (Action::Blame, [element], _) => {
                let element = self.code(element).borrowed();
                quote!(cx.blame(#element);)
            }
            (Action::Clause(is_shared), [test], _) => self.scoped(|body| {
                let (test, method) = (
                    body.code(test).logical(),
                    ident(if *is_shared { "shared_clause" } else { "clause" }),
                );
                let test = body.with_lets(quote!(#test));
                quote!(cx.#method(|| #test);)
            }),
            (action, operands, _) => {
                unreachable!("{action:?} is never given {} operands", operands.len())
            }
        }
    }

    fn assign(&mut self, var: Var, value: &Expr) -> TokenStream {
        let (Some((name, binding)), sort) = (self.binding(var), self.sort_of(var)) else {
            return quote!();
        };
        if let (Op::Arithmetic(op), [left, right], Sort::Number) =
            (&value.op, &value.operands[..], sort)
            && left.is(var)
            && let Some(operator) = compound(*op)
        {
            let right = self.numeric(right);
            return quote!(#name #operator #right;);
        }
        let value = self.held_as(value, sort);
        if binding == Binding::Shared {
            quote!(#name.set(#value);)
        } else {
            quote!(#name = #value;)
        }
    }

    fn branch(
        &mut self,
        test: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
        is_tail: bool,
    ) -> TokenStream {
        let (test, then) = (self.is(test, true, false), self.block(then, is_tail));
        let otherwise = match otherwise {
            [] => quote!(),
            [next @ Statement { action: Action::If, .. }] => {
                let next = self.statement(next, is_tail);
                quote!(else #next)
            }
            _ => {
                let otherwise = self.block(otherwise, is_tail);
                quote!(else { #otherwise })
            }
        };
        quote!(if #test { #then } #otherwise)
    }

    fn counted(&mut self, counter: Var, range: [&Expr; 3], block: &[Statement]) -> TokenStream {
        let [from, to, step] = range.map(|it| self.numeric(it));
        let rounds = match self.sort_of(counter) {
            Sort::Primitive => quote!(#from..=#to),
            _ if *range[2] == Expr::integer(1) => quote!(Rounds::new(cx, #from, #to)),
            _ => quote!(Rounds::by(cx, #from, #to, #step)),
        };
        let conversion = (self.sort_of(counter) == Sort::Value).then(|| quote!(.map(Value::from)));
        self.scoped(|body| {
            let pattern = body.pattern(counter);
            let cell =
                body.is_shared(counter).then(|| quote!(let #pattern = &Shared::new(#pattern);));
            let block = body.block(block, false);
            quote!(for #pattern in #rounds #conversion { #cell #block })
        })
    }

    fn result(&mut self, values: &[Expr]) -> TokenStream {
        let mut codes: Vec<_> = values.iter().map(|it| self.code(it)).collect();
        match (self.returns, codes.pop()) {
            (Returns::Values, last) => {
                let values = codes.iter().chain(&last).map(|it| it.owned());
                quote!([#(#values),*])
            }
            (Returns::Logical, Some(code)) => code.logical().operand(),
            (Returns::Value, Some(code)) if self.is_in_call => {
                let value = code.given();
                quote!(call.give(#value))
            }
            (Returns::Value, Some(code)) => code.owned(),
            _ => quote!(),
        }
    }
}

/// Whether `expr` needs a `let` before it.
fn keeps(expr: &Expr) -> bool {
    expr.has(&|it| matches!(it.op, Op::Keep(_) | Op::KeepByType(_) | Op::Targets(..)))
}

fn compound(op: BinaryOp) -> Option<TokenStream> {
    match op {
        BinaryOp::Add => Some(quote!(+=)),
        BinaryOp::Subtract => Some(quote!(-=)),
        BinaryOp::Multiply => Some(quote!(*=)),
        BinaryOp::Divide => Some(quote!(/=)),
        _ => None,
    }
}

fn label(name: &str) -> Lifetime {
    Lifetime::new(&format!("'{name}"), Span::call_site())
}

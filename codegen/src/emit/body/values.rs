//! Expressions.

use express_sema::model::{AttributeId, BinaryOp, Literal, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::super::names::Callable;
use super::super::tables::{integer, kind_name};
use super::code::{Binds, Code, Form};
use super::printer::{Binding, Body};
use crate::ir::{Access, Expr, Method, Op, Query, Sort, Taker, Var, Want};

impl Body<'_> {
    /// `expr`, in the type that it has by itself.
    pub(super) fn code(&mut self, expr: &Expr) -> Code {
        match expr.parts() {
            (Op::Literal(value), _) => literal(value),
            (Op::SelfValue, _) => Code::new(Form::Borrowed, quote!(this)),
            (Op::Variable(var), _) => self.variable(*var, false),
            (Op::Moved(var), _) => self.variable(*var, true),
            (Op::Cell(var), _) => {
                let name = self.binding(*var).map(|it| it.0);
                Code::new(Form::Borrowed, name.map_or(quote!(&Shared::default()), |it| quote!(#it)))
            }
            (Op::Item(ty, key), _) => {
                let (ty, item) = (self.names.ty(*ty), self.names.item(key));
                Code::value(
                    item.map_or(quote!(Value::Indeterminate), |it| quote!(Value::item(#ty, #it))),
                )
            }
            (Op::Constant(id), _) => self.call(self.names.path(Callable::Constant(*id)), []),
            (Op::Call(id), arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|it| self.code(it).borrowed()).collect();
                self.call(self.names.path(Callable::Algorithm(*id)), arguments)
            }
            (Op::Extent(entity), _) => self.call(quote!(Value::all), [self.names.ty(*entity)]),
            (Op::ReadableExtent(entity), _) => {
                self.call(quote!(Value::all_readable), [self.names.ty(*entity)])
            }
            (Op::SharedExtent(entity), _) => {
                self.call(quote!(Value::share_of), [self.names.ty(*entity)])
            }
            (Op::Method(Method::Combine), [base, Expr { op: Op::Construct(parts), operands }])
                if parts.len() == 1 =>
            {
                let values: Vec<_> = operands.iter().map(|it| self.code(it).owned()).collect();
                self.on(
                    base,
                    "with_part",
                    [self.names.ty(parts[0]), quote!([#(#values),*])],
                    Sort::Value,
                )
            }
            (Op::Method(method), [receiver, rest @ ..]) => self.method(*method, receiver, rest),
            (Op::Attribute(key, _, access), [base]) => {
                let name = self.names.attribute(key).unwrap_or_default();
                match *access {
                    Access::ByName => self.on(base, "get", [name], Sort::Value),
                    Access::Of(entity) => {
                        self.on(base, "get_of", [self.names.ty(entity), name], Sort::Value)
                    }
                    Access::In(entity) => {
                        self.on(base, "get_in", [self.names.ty(entity), name], Sort::Value)
                    }
                }
            }
            (Op::Group(entity), [base]) => {
                self.on(base, "group", [self.names.ty(*entity)], Sort::Value)
            }
            (Op::Part(entity), [base]) => {
                self.on(base, "part", [self.names.ty(*entity)], Sort::Value)
            }
            (Op::UsedIn(entity, attribute), [target]) => {
                self.on(target, "used_in", [self.role(*entity, *attribute)], Sort::Value)
            }
            (Op::CountTypes(types), [subject]) => {
                self.on(subject, "count_types", [self.emitter.type_ids(types)], Sort::Number)
            }
            (Op::Nvl, [value, substitute]) => {
                let (value, substitute) = (self.code(value).owned(), self.code(substitute).owned());
                Code::value(quote!(#value.or_else(|| #substitute)))
            }
            (Op::Noted(text), [value]) => match self.code(value) {
                code if code.sort() == Sort::Number => {
                    let number = code.within(Binds::Postfix);
                    Code::of(Sort::Number, quote!(#number.noted(cx, #text)))
                }
                code => {
                    let value = code.receiver();
                    Code::new(Form::Borrowed, quote!(#value.noted(cx, #text)))
                }
            },
            (Op::Conform(ty, Taker::Variable | Taker::Converter), [value])
                if *value == Op::List.alone() =>
            {
                let ty = self.type_reference(ty);
                Code::value(quote!(Value::empty_as(cx, #ty)))
            }
            (Op::Conform(ty, taker), [value, bounds @ ..]) => {
                let (value, ty) = (self.code(value), self.type_reference(ty));
                self.conformed(&value, &ty, *taker, bounds)
            }
            (Op::Empty(_) | Op::List | Op::Repeated | Op::Construct(_), _) => self.new_value(expr),
            (Op::Arithmetic(_) | Op::Negate | Op::Math(_), _) => self.arithmetic(expr),
            (Op::Query(form), [source, lambda]) => self.query(*form, source, lambda, false),
            (Op::Keep(_) | Op::KeepByType(_), _) => {
                let inner = self.after_lets(expr);
                self.code(inner)
            }
            (Op::Kept(var), _) => {
                let name = self.binding(*var).map(|it| it.0);
                Code::new(Form::Borrowed, quote!(#name.value(cx)))
            }
            (Op::Otherwise, [attempt, other]) => {
                let (attempt, other) = (self.code(attempt), self.code(other).owned());
                Code::value(quote!(#attempt.unwrap_or_else(|| #other)))
            }
            (Op::UsedExtent(..) | Op::Beyond | Op::Union(..) | Op::Targets(..), _) => {
                self.attempt(expr)
            }
            (Op::ToAttribute(..) | Op::ToIndex | Op::ToSlice, _) => self.qualifier(expr),
            _ => self.test(expr),
        }
    }

    /// `expr` as a `Number` or a primitive.
    pub(super) fn numeric(&mut self, expr: &Expr) -> Code {
        let (Op::Method(Method::Index), [all, index]) = expr.parts() else {
            return self.code(expr).numeric();
        };
        let index = self.numeric(index).operand();
        self.on(all, "number_at", [index], Sort::Number)
    }

    fn call(&self, path: TokenStream, arguments: impl IntoIterator<Item = TokenStream>) -> Code {
        let arguments = arguments.into_iter();
        Code::value(quote!(#path(cx, #(#arguments),*)))
    }

    /// `receiver.method(cx, arguments)`
    pub(super) fn on<const N: usize>(
        &mut self,
        receiver: &Expr,
        method: &str,
        arguments: [TokenStream; N],
        result: Sort,
    ) -> Code {
        let (receiver, method) = (self.code(receiver).receiver(), ident(method));
        Code::of(result, quote!(#receiver.#method(cx, #(#arguments),*)))
    }

    fn method(&mut self, method: Method, receiver: &Expr, rest: &[Expr]) -> Code {
        let (signature, receiver) = (method.signature(), self.code(receiver));
        let receiver = if signature.operands[0] == Want::Take {
            receiver.owned()
        } else {
            receiver.receiver()
        };
        let (name, arguments) =
            (ident(signature.name), self.arguments(&signature.operands[1..], rest));
        Code::of(signature.result, quote!(#receiver.#name(cx, #(#arguments),*)))
    }

    pub(super) fn arguments(&mut self, wants: &[Want], operands: &[Expr]) -> Vec<TokenStream> {
        let print = |(want, operand): (&Want, &Expr)| match (want, self.code(operand)) {
            (Want::Read, code) => code.operand(),
            (Want::Take, code) => code.given(),
            (Want::Number, code) => code.numeric().operand(),
        };
        wants.iter().zip(operands).map(print).collect()
    }

    fn role(&self, entity: TypeId, attribute: AttributeId) -> TokenStream {
        let (entity, name) =
            (self.names.ty(entity), self.names.attribute(&self.model[attribute].name.key));
        quote!(#entity, #name)
    }

    fn conformed(&mut self, value: &Code, ty: &TokenStream, taker: Taker, bounds: &[Expr]) -> Code {
        let method = ident(match (taker, bounds.is_empty()) {
            (Taker::Parameter, true) => "passed_as",
            (Taker::Parameter, false) => "passed_within",
            (Taker::Variable, true) => "typed",
            (Taker::Converter, true) => "converted",
            (Taker::Variable | Taker::Converter, false) => "typed_within",
            (Taker::Elements, _) => "each_typed",
        });
        let value = if taker == Taker::Parameter { value.receiver() } else { value.owned() };
        let bounds: Vec<_> = bounds.iter().map(|it| self.held_as(it, Sort::Number)).collect();
        let pairs = bounds.chunks(2).map(|pair| quote!([#(#pair),*]));
        let bounds = (!bounds.is_empty()).then(|| quote!(, &[#(#pairs),*]));
        Code::value(quote!(#value.#method(cx, #ty #bounds)))
    }

    /// `expr` as what a variable of this sort holds.
    pub(super) fn held_as(&mut self, expr: &Expr, sort: Sort) -> TokenStream {
        match (sort, *expr == Expr::INDETERMINATE) {
            (Sort::Number, true) => quote!(Number::Indeterminate),
            (Sort::Logical, true) => quote!(Logical::Unknown),
            _ => self.code(expr).held_as(sort),
        }
    }

    fn new_value(&mut self, expr: &Expr) -> Code {
        let codes: Vec<_> = expr.operands.iter().map(|it| self.code(it)).collect();
        let owned = codes.iter().map(Code::owned);
        let are_all = |test: fn(&Expr) -> bool| !codes.is_empty() && expr.operands.iter().all(test);
        let are_alike_numbers = are_all(|it| matches!(it.op, Op::Literal(Literal::Integer(_))))
            || are_all(|it| matches!(it.op, Op::Literal(Literal::Real(_))))
            || codes.iter().all(|it| it.sort() == Sort::Number);
        let (name, arguments) = match &expr.op {
            Op::Empty(kind) => {
                let kind = ident(kind_name(*kind));
                ("empty", quote!(Kind::#kind))
            }
            Op::Construct(parts) => {
                let parts = self.parts_reference(parts);
                let values = match are_alike_numbers && codes.len() > 1 {
                    true => quote!([#(#codes),*].map(Value::from)),
                    false => quote!([#(#owned),*]),
                };
                ("construct", quote!(#parts, #values))
            }
            Op::Repeated => {
                let runs = codes.chunks(2).map(|run| {
                    let (value, count) = (run[0].owned(), run[1].clone().number());
                    quote!((#value, #count))
                });
                ("repeated", quote!(&[#(#runs),*]))
            }
            _ if codes.is_empty() => ("empty", quote!(Kind::Any)),
            _ if are_all(|it| matches!(it.op, Op::Literal(Literal::String(_)))) => {
                ("texts", quote!(&[#(#codes),*]))
            }
            _ if are_alike_numbers => ("list", quote!([#(#codes),*])),
            _ => ("list", quote!([#(#owned),*])),
        };
        let name = ident(name);
        self.call(quote!(Value::#name), [arguments])
    }

    fn arithmetic(&mut self, expr: &Expr) -> Code {
        let mut operands =
            expr.operands.iter().map(|it| self.numeric(it)).collect::<Vec<_>>().into_iter();
        let (Some(left), right) = (operands.next(), operands.next()) else {
            return literal(&Literal::Indeterminate);
        };
        let method = match (&expr.op, &right) {
            (Op::Math(name), _) => name,
            (Op::Arithmetic(BinaryOp::Div), _) => "whole_div",
            (Op::Arithmetic(BinaryOp::Mod), _) => "modulo",
            (Op::Arithmetic(BinaryOp::Power), _) => "pow",
            (Op::Arithmetic(op), Some(right)) => {
                let left = if right.sort() == Sort::Primitive { left.number() } else { left };
                let (operator, binds) = match op {
                    BinaryOp::Add => (quote!(+), Binds::Sum),
                    BinaryOp::Subtract => (quote!(-), Binds::Sum),
                    BinaryOp::Multiply => (quote!(*), Binds::Product),
                    _ => (quote!(/), Binds::Product),
                };
                return left.infix(operator, binds, right, Sort::Number);
            }
            _ => {
                let operand = left.number().within(Binds::Postfix);
                return Code::of(Sort::Number, quote!(-#operand)).binding(Binds::Prefix);
            }
        };
        let (left, method) = (left.number().within(Binds::Postfix), ident(method));
        Code::of(Sort::Number, quote!(#left.#method(#right)))
    }

    /// With `is_negated`, a search for any match in place of one for none.
    pub(super) fn query(
        &mut self,
        form: Query,
        source: &Expr,
        lambda: &Expr,
        is_negated: bool,
    ) -> Code {
        let (method, sort) = match form {
            Query::Filter => ("filter", Sort::Value),
            Query::Count => ("count", Sort::Number),
            Query::None if is_negated => ("any", Sort::Logical),
            Query::None => ("none", Sort::Logical),
            Query::Forbid => ("forbid", Sort::Logical),
            Query::Map => ("map", Sort::Value),
        };
        let (source, method) = (self.code(source).receiver(), ident(method));
        let closure = self.closure(lambda, form != Query::Map);
        Code::of(sort, quote!(#source.iter(cx).#method(#closure)))
    }

    /// A lambda that gives whether its body is TRUE, or else its value.
    fn closure(&mut self, lambda: &Expr, is_test: bool) -> TokenStream {
        let (&Op::Lambda(var), [value]) = lambda.parts() else { return TokenStream::new() };
        self.scoped(|body| {
            let name = body.bind(var, Binding::Borrowed);
            let value = if is_test {
                body.is(value, true, false).operand()
            } else {
                body.code(value).owned()
            };
            let value = body.with_lets(value);
            quote!(|#name| #value)
        })
    }

    /// `value`, in a block after the `let`s that it needs if there are any.
    pub(super) fn with_lets(&mut self, value: TokenStream) -> TokenStream {
        let lets = std::mem::take(&mut self.lets);
        if lets.is_empty() { value } else { quote!({ #lets #value }) }
    }

    /// Writes a `let` for each thing that `expr` keeps, and gives the expression that uses them.
    pub(super) fn after_lets<'x>(&mut self, mut expr: &'x Expr) -> &'x Expr {
        while let (Op::Keep(var) | Op::KeepByType(var), [kept, inner]) = expr.parts() {
            let declaration = if matches!(expr.op, Op::Keep(_)) {
                self.lazy(*var, kept)
            } else {
                let (test, name) = (self.closure(kept, true), self.bind(*var, Binding::Owned));
                quote!(let #name = ByType::new(#test);)
            };
            self.lets.extend(declaration);
            expr = inner;
        }
        expr
    }

    /// The `let` of a value that is computed on first use.
    pub(super) fn lazy(&mut self, var: Var, value: &Expr) -> TokenStream {
        let (value, name) = (self.code(value).owned(), self.bind(var, Binding::Owned));
        quote!(let #name = Lazy::new(|| #value);)
    }

    /// An `Option<Value>`.
    fn attempt(&mut self, expr: &Expr) -> Code {
        match expr.parts() {
            (Op::UsedExtent(entity, roles), _) => {
                let roles = roles.iter().map(|&(user, attribute)| self.role(user, attribute));
                self.call(
                    quote!(Value::all_used_in),
                    [self.names.ty(*entity), quote!(&[#((#roles)),*])],
                )
            }
            (&Op::Union(id, _) | &Op::Targets(id, ..), [start, next, own]) => {
                let (site, name) = (self.names.site(Callable::Algorithm(id)), self.claim("reach"));
                let [next, own] = [next, own].map(|it| self.closure(it, false));
                self.lets
                    .extend(quote!(let #name = Reach { site: #site, next: &#next, own: &#own };));
                let start = self.code(start).borrowed();
                Code::value(match expr.op {
                    Op::Targets(_, entity, attribute) => {
                        let (entity, key) =
                            (self.names.ty(entity), self.emitter.attribute_key(attribute));
                        quote!(#name.targets(cx, #start, #entity, (#key)))
                    }
                    Op::Union(_, true) => quote!(#name.union(cx, #start)),
                    _ => quote!(#name.acyclic_union(cx, #start)),
                })
            }
            (_, [start, avoided, next]) => {
                let (next, name) = (self.closure(next, false), self.claim("next"));
                self.lets.extend(quote!(let #name: &dyn Fn(&Value) -> Value = &#next;));
                let avoided = self.code(avoided).borrowed();
                self.on(start, "beyond", [avoided, quote!(#name)], Sort::Value)
            }
            _ => Code::value(quote!(None)),
        }
    }

    fn qualifier(&mut self, expr: &Expr) -> Code {
        let indices: Vec<_> = expr.operands.iter().map(|it| self.numeric(it)).collect();
        Code::value(match &expr.op {
            Op::ToAttribute(key, owner) => {
                let owner =
                    owner.map(|it| self.names.ty(it)).map_or(quote!(None), |it| quote!(Some(#it)));
                let name = self.names.attribute(key);
                quote!(Step::Attribute(#owner, #name))
            }
            Op::ToIndex => quote!(Step::at(#(#indices),*)),
            _ => quote!(Step::slice(#(#indices),*)),
        })
    }
}

fn literal(literal: &Literal) -> Code {
    let primitive = |tokens, is_negative| {
        Code::of(Sort::Primitive, tokens).binding(if is_negative {
            Binds::Prefix
        } else {
            Binds::Postfix
        })
    };
    match literal {
        Literal::Indeterminate => Code::value(quote!(Value::Indeterminate)),
        Literal::True => Code::of(Sort::Bool, quote!(true)),
        Literal::False => Code::of(Sort::Bool, quote!(false)),
        Literal::Unknown => Code::of(Sort::Logical, quote!(Logical::Unknown)),
        Literal::Integer(value) => primitive(integer(*value), *value < 0),
        Literal::Real(value) => {
            let sign = value.is_sign_negative().then(|| quote!(-));
            let size =
                syn::LitFloat::new(&format!("{:?}", value.abs()), proc_macro2::Span::call_site());
            primitive(quote!(#sign #size), sign.is_some())
        }
        Literal::String(text) => Code::new(Form::Text, quote!(#text)),
        Literal::Binary(bits) => Code::value(quote!(Value::binary(#bits))),
    }
}

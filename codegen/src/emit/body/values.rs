//! Expressions as values.

use express_sema::model::{
    AlgorithmId, AttributeId, BinaryOp, Expr, ExprKind, Literal, Type, TypeId, TypeKind, UnaryOp,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::super::names::Callable;
use super::super::tables::integer;
use super::Body;

impl<'e> Body<'e> {
    /// `expr` as a `Value`.
    pub fn value(&mut self, expr: &'e Expr) -> TokenStream {
        match self.hoisted(expr) {
            Some(invariant) => quote!(#invariant.clone()),
            None => self.computed(expr),
        }
    }

    /// `expr` as a `&Value`.
    pub(super) fn borrowed(&mut self, expr: &'e Expr) -> TokenStream {
        match expr.kind {
            ExprKind::SelfValue if self.has_self => quote!(this),
            ExprKind::Variable(variable) => self.borrowed_variable(variable),
            _ => self.hoisted(expr).unwrap_or_else(|| {
                let value = self.computed(expr);
                quote!(&#value)
            }),
        }
    }

    /// `cx.method(&a, &b, ..)`
    pub(super) fn apply(
        &mut self,
        method: &str,
        operands: impl IntoIterator<Item = &'e Expr>,
    ) -> TokenStream {
        let (method, operands) = (ident(method), operands.into_iter().map(|it| self.borrowed(it)));
        quote!(cx.#method(#(#operands),*))
    }

    /// `expr` as a `Value`, computed where it stands.
    pub(super) fn computed(&mut self, expr: &'e Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::SelfValue if self.has_self => quote!(this.clone()),
            ExprKind::SelfValue => quote!(Value::Indeterminate),
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Constant(id) => {
                let path = self.path_to(Callable::Constant(*id));
                quote!(#path(cx))
            }
            ExprKind::Item { ty, key } => {
                let ty = self.names.ty(*ty);
                self.names
                    .item(key)
                    .map_or(quote!(Value::Indeterminate), |it| quote!(Value::item(#ty, #it)))
            }
            ExprKind::Extent(entity) => {
                let entity = self.names.ty(*entity);
                quote!(cx.extent(#entity))
            }
            ExprKind::Call { function, arguments } => self.call(*function, arguments),
            ExprKind::Builtin { function, arguments } => self.builtin(expr, *function, arguments),
            ExprKind::Construct { .. } | ExprKind::Binary { op: BinaryOp::Combine, .. } => {
                self.instance(expr)
            }
            ExprKind::Attribute { base, key, attribute } => self.attribute(base, key, *attribute),
            ExprKind::Group { base, entity } => {
                let (base, entity) = (self.borrowed(base), self.names.ty(*entity));
                quote!(cx.group(#base, #entity))
            }
            ExprKind::Index { base, index } => self.apply("index", [&**base, index]),
            ExprKind::Slice { base, start, end } => self.apply("slice", [&**base, start, end]),
            ExprKind::Unary { op: UnaryOp::Plus, operand } => self.value(operand),
            ExprKind::Unary { op: UnaryOp::Minus, operand } => match operand.kind {
                ExprKind::Literal(Literal::Integer(value @ 0..)) => {
                    literal(&Literal::Integer(-value))
                }
                ExprKind::Literal(Literal::Real(value)) => literal(&Literal::Real(-value)),
                _ => self.apply("neg", [&**operand]),
            },
            ExprKind::Binary { op, left, right } => match op {
                BinaryOp::Add | BinaryOp::Subtract => self.sum(*op, left, right),
                BinaryOp::Multiply => self.apply("mul", [&**left, right]),
                BinaryOp::Divide => self.apply("divide", [&**left, right]),
                BinaryOp::Div => self.apply("div", [&**left, right]),
                BinaryOp::Mod => self.apply("modulo", [&**left, right]),
                BinaryOp::Power => self.apply("pow", [&**left, right]),
                _ => self.logical_value(expr),
            },
            ExprKind::Unary { op: UnaryOp::Not, .. } | ExprKind::Interval { .. } => {
                self.logical_value(expr)
            }
            ExprKind::Aggregate(elements) => self.initializer(elements),
            ExprKind::Query { .. } => self.query("query", expr),
        }
    }

    pub(super) fn call(&mut self, callee: AlgorithmId, arguments: &'e [Expr]) -> TokenStream {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.borrowed(argument)).collect();
        self.call_with(callee, arguments)
    }

    pub(super) fn call_with(
        &mut self,
        callee: AlgorithmId,
        mut arguments: Vec<TokenStream>,
    ) -> TokenStream {
        arguments.extend(self.emitter.captures.of(callee).map(|it| self.captured_variable(it)));
        let path = self.path_to(Callable::Algorithm(callee));
        quote!(#path(cx, #(#arguments),*))
    }

    fn attribute(
        &mut self,
        base: &'e Expr,
        key: &str,
        attribute: Option<AttributeId>,
    ) -> TokenStream {
        let Some(name) = self.names.attribute(key) else { return quote!(Value::Indeterminate) };
        let (method, base, entity) = match (&base.kind, attribute) {
            (ExprKind::Group { base, entity }, _) => ("get_in", &**base, Some(*entity)),
            (_, Some(id)) => ("get", base, Some(self.model[self.model.origin(id)].owner)),
            (_, None) => ("get_any", base, None),
        };
        // A renamed attribute has its new name only from the entity that renames it.
        let renamer = attribute
            .filter(|&id| method == "get" && self.model[self.model.origin(id)].name.key != key);
        let entity = renamer.map(|id| self.model[id].owner).or(entity);
        let entity = entity.map(|entity| self.names.ty(entity)).into_iter();
        let (method, base) = (ident(method), self.borrowed(base));
        quote!(cx.#method(#base, #(#entity,)* #name))
    }

    /// `+` and `-`, which reuse their left operand. Only types can tell an aggregate that is an
    /// element from one whose elements are meant.
    fn sum(&mut self, op: BinaryOp, left: &'e Expr, right: &'e Expr) -> TokenStream {
        let method = ident(match op {
            BinaryOp::Add if self.is_element_of(&right.ty, &left.ty) => "append",
            BinaryOp::Add if self.is_element_of(&left.ty, &right.ty) => "prepend",
            BinaryOp::Add => "add",
            _ if self.is_element_of(&right.ty, &left.ty) => "without",
            _ => "sub",
        });
        let (left, right) = (self.value(left), self.borrowed(right));
        quote!(cx.#method(#left, #right))
    }

    /// Whether a value of type `inner` may be an aggregate, yet is an element of an `outer`.
    fn is_element_of(&self, inner: &Type, outer: &Type) -> bool {
        let ((inner_depth, inner_is_open), (outer_depth, outer_is_open)) =
            (self.depth(inner), self.depth(outer));
        let is_member = match (inner, self.model.underlying(outer)) {
            (Type::Named(id), Type::Aggregate(outer)) => self.selects(&outer.element, *id),
            _ => false,
        };
        let is_select = matches!(self.model.underlying(inner),
            Type::Named(id) if matches!(self.model[*id].kind, TypeKind::Select { .. }));
        let is_shallower = inner_depth + 1 == outer_depth && (outer_is_open || !inner_is_open);
        (inner_depth > 0 && (is_member || is_shallower)) || (is_select && is_member)
    }

    /// How many aggregates deep `ty` is, and whether GENERIC at the bottom could make it deeper.
    fn depth(&self, ty: &Type) -> (usize, bool) {
        let mut ty = self.model.underlying(ty);
        let mut depth = 0;
        // A defined type may be an aggregate of itself.
        while let (Type::Aggregate(aggregate), ..=64) = (ty, depth) {
            (ty, depth) = (self.model.underlying(&aggregate.element), depth + 1);
        }
        (depth, *ty == Type::Generic)
    }

    /// Whether `ty` is `member`, or a select that holds it.
    fn selects(&self, ty: &Type, member: TypeId) -> bool {
        let (mut open, mut seen) = (vec![ty.clone()], Vec::new());
        while let Some(Type::Named(id)) = open.pop() {
            if id == member {
                return true;
            } else if !seen.contains(&id) {
                seen.push(id);
                match &self.model[id].kind {
                    TypeKind::Select { members, .. } => {
                        open.extend(members.iter().copied().map(Type::Named));
                    }
                    TypeKind::Defined(inner @ Type::Named(_)) => open.push(inner.clone()),
                    _ => {}
                }
            }
        }
        false
    }

    fn initializer(&mut self, elements: &'e [(Expr, Option<Expr>)]) -> TokenStream {
        if elements.iter().all(|(_, repetition)| repetition.is_none()) {
            let values = elements.iter().map(|(value, _)| self.value(value));
            return quote!(cx.list(vec![#(#values),*]));
        }
        let runs = elements.iter().map(|(value, repetition)| {
            let value = self.borrowed(value);
            let count = repetition.as_ref().map_or(quote!(&Value::int(1)), |it| self.borrowed(it));
            quote!((#value, #count))
        });
        quote!(cx.repeated(&[#(#runs),*]))
    }

    /// A constructor or `||`. A chain of constructors makes its instance in one step.
    fn instance(&mut self, expr: &'e Expr) -> TokenStream {
        let (mut parts, mut arguments) = (Vec::new(), Vec::new());
        if gather_constructors(expr, &mut parts, &mut arguments) {
            let parts = self.emitter.type_ids(&parts);
            let arguments = arguments.into_iter().map(|argument| self.value(argument));
            return quote!(cx.construct(#parts, vec![#(#arguments),*]));
        }
        let mut operands = Vec::new();
        expr.for_each_child(|operand| {
            operands.push(match &operand.kind {
                ExprKind::Group { base, entity } => {
                    let (base, entity) = (self.borrowed(base), self.names.ty(*entity));
                    quote!(&cx.part(#base, #entity))
                }
                _ => self.borrowed(operand),
            });
        });
        quote!(cx.combine(#(#operands),*))
    }
}

fn gather_constructors<'e>(
    expr: &'e Expr,
    parts: &mut Vec<TypeId>,
    all: &mut Vec<&'e Expr>,
) -> bool {
    match &expr.kind {
        ExprKind::Construct { entity, arguments } if !parts.contains(entity) => {
            parts.push(*entity);
            all.extend(arguments);
            true
        }
        ExprKind::Binary { op: BinaryOp::Combine, left, right } => {
            gather_constructors(left, parts, all) && gather_constructors(right, parts, all)
        }
        _ => false,
    }
}

fn literal(literal: &Literal) -> TokenStream {
    match literal {
        Literal::Indeterminate => quote!(Value::Indeterminate),
        Literal::True => quote!(Value::TRUE),
        Literal::False => quote!(Value::FALSE),
        Literal::Unknown => quote!(Value::UNKNOWN),
        Literal::Integer(value) => {
            let value = integer(*value);
            quote!(Value::int(#value))
        }
        Literal::Real(value) => {
            let sign = value.is_sign_negative().then(|| quote!(-));
            let size =
                syn::LitFloat::new(&format!("{:?}", value.abs()), proc_macro2::Span::call_site());
            quote!(Value::real(#sign #size))
        }
        Literal::String(text) => quote!(Value::text(&#text)),
        Literal::Binary(bits) => quote!(Value::binary(#bits)),
    }
}

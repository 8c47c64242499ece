//! The built-in functions that give a value.

use express_sema::model::{AggregateKind, Builtin, Expr, ExprKind, Literal, Type, VariableKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::Body;

impl<'e> Body<'e> {
    pub(super) fn builtin(
        &mut self,
        call: &'e Expr,
        function: Builtin,
        arguments: &'e [Expr],
    ) -> TokenStream {
        let method = match function {
            Builtin::Exists | Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique => {
                return self.logical_value(call);
            }
            Builtin::Acos => return self.math("acos", arguments),
            Builtin::Asin => return self.math("asin", arguments),
            Builtin::Cos => return self.math("cos", arguments),
            Builtin::Exp => return self.math("exp", arguments),
            Builtin::Log => return self.math("ln", arguments),
            Builtin::Log2 => return self.math("log2", arguments),
            Builtin::Log10 => return self.math("log10", arguments),
            Builtin::Sin => return self.math("sin", arguments),
            Builtin::Sqrt => return self.math("sqrt", arguments),
            Builtin::Tan => return self.math("tan", arguments),
            Builtin::Nvl => {
                let (value, substitute) = (self.value(&arguments[0]), self.value(&arguments[1]));
                return quote!(cx.nvl(#value, &|| #substitute));
            }
            Builtin::Sizeof => return self.size_of(&arguments[0]),
            Builtin::Usedin => return self.used_in(&arguments[0], &arguments[1]),
            Builtin::Lobound => return self.declared_bound("lo_bound", &arguments[0], |it| &it.0),
            Builtin::Hibound => return self.declared_bound("hi_bound", &arguments[0], |it| &it.1),
            Builtin::Abs => "abs",
            Builtin::Atan => "atan",
            Builtin::Blength | Builtin::Length => "length",
            Builtin::Format => "format",
            Builtin::Hiindex => "hi_index",
            Builtin::Loindex => "lo_index",
            Builtin::Rolesof => "roles_of",
            Builtin::Typeof => "type_of",
            Builtin::Value => "value",
        };
        self.apply(method, arguments)
    }

    fn math(&mut self, function: &str, arguments: &'e [Expr]) -> TokenStream {
        let (function, argument) = (ident(function), self.borrowed(&arguments[0]));
        quote!(cx.math(#argument, f64::#function))
    }

    fn size_of(&mut self, aggregate: &'e Expr) -> TokenStream {
        if let Some((subject, types)) = self.type_count(aggregate) {
            let subject = self.borrowed(subject);
            return quote!(cx.count_types(#subject, #types));
        }
        match aggregate.kind {
            ExprKind::Query { .. } => self.query("count", aggregate),
            _ => self.apply("size_of", [aggregate]),
        }
    }

    fn used_in(&mut self, target: &'e Expr, role: &'e Expr) -> TokenStream {
        if let ExprKind::Literal(Literal::String(role)) = &role.kind
            && let Some((entity, attribute)) = self.model.find_role(role)
        {
            let (target, entity) = (self.borrowed(target), self.names.ty(entity));
            let declared = self.emitter.attribute_key(self.model.origin(attribute));
            return quote!(cx.used_in(#target, #entity, (#declared)));
        }
        self.apply("used_in_role", [target, role])
    }

    /// A variable's bounds are those of its declaration, whatever value it was given. Only an
    /// ARRAY's belong to the value.
    fn declared_bound(
        &mut self,
        method: &str,
        aggregate: &'e Expr,
        pick: fn(&(Expr, Expr)) -> &Expr,
    ) -> TokenStream {
        if let ExprKind::Variable(variable) = aggregate.kind
            && let VariableKind::Local | VariableKind::Constant = self.model[variable].kind
            && let Type::Aggregate(declared) = self.model.underlying(&self.model[variable].ty)
            && declared.kind != AggregateKind::Array
        {
            // The bound could itself ask for this one.
            let is_plain = |bound: &Expr| {
                let mut is_plain = true;
                bound.walk(&mut |it| {
                    is_plain &= !matches!(
                        it.kind,
                        ExprKind::Builtin { function: Builtin::Lobound | Builtin::Hibound, .. }
                    )
                });
                is_plain
            };
            if let Some(bound) = declared.bounds.as_ref().map(pick).filter(|it| is_plain(it)) {
                return self.value(bound);
            }
        }
        self.apply(method, [aggregate])
    }
}

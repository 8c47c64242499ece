//! Giving a value the type of the variable, parameter or result that takes it.

use express_sema::model::{AggregateKind, Expr, ExprKind, Type, TypeKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::captures::bounds_in;
use super::super::identifiers::{ident, shouty};
use super::super::tables::{fixed_bound, kind_name};
use super::Body;

impl<'e> Body<'e> {
    /// The value of `expr`, as a `ty`.
    pub fn conformed(&mut self, expr: &'e Expr, ty: &'e Type) -> TokenStream {
        if let (ExprKind::Aggregate(elements), Type::Aggregate(declared)) = (&expr.kind, ty)
            && elements.is_empty()
            && declared.bounds.as_ref().is_none_or(|(low, high)| {
                [low, high].map(|bound| fixed_bound(self.model, bound))
                    == [Some(Some(0)), Some(None)]
            })
        {
            let kind = ident(kind_name(declared.kind));
            return quote!(cx.empty(Kind::#kind));
        }
        let value = self.value(expr);
        self.conform(value, ty)
    }

    pub(super) fn conform(&mut self, value: TokenStream, ty: &'e Type) -> TokenStream {
        if !self.changes_values(ty) {
            return value;
        }
        let described = self.type_reference(ty);
        if !self.has_computed_bounds(ty) {
            return quote!(cx.conform(#value, #described));
        }
        let bounds: Vec<_> = bounds_in(ty).map(|bounds| self.bounds(bounds)).collect();
        quote!(cx.conform_within(#value, #described, &[#(#bounds),*]))
    }

    /// `[low, high]`
    pub(super) fn bounds(&mut self, bounds: Option<&'e (Expr, Expr)>) -> TokenStream {
        let Some((low, high)) = bounds else {
            return quote!([Value::Indeterminate, Value::Indeterminate]);
        };
        let (low, high) = (self.value(low), self.value(high));
        quote!([#low, #high])
    }

    /// Whether `ty` gives a value an aggregate kind or a defined type.
    pub(super) fn changes_values(&self, ty: &Type) -> bool {
        match (ty, self.model.underlying(ty)) {
            (Type::Aggregate(aggregate), _) => aggregate.kind != AggregateKind::Aggregate,
            (Type::Named(_), Type::Named(base)) => {
                ty != self.model.underlying(ty)
                    && matches!(self.model[*base].kind, TypeKind::Enumeration { .. })
            }
            (Type::Named(_), _) => true,
            _ => false,
        }
    }

    /// Whether `ty` has bounds that need code, and that can be evaluated here.
    pub(super) fn has_computed_bounds(&self, ty: &Type) -> bool {
        let bounds = || bounds_in(ty).flatten().flat_map(|(low, high)| [low, high]);
        let mut needs_self = false;
        bounds().for_each(|it| it.walk(&mut |part| needs_self |= part.kind == ExprKind::SelfValue));
        !needs_self && bounds().any(|bound| fixed_bound(self.model, bound).is_none())
    }

    /// A `&'static Type`. An aggregate's is a constant at the top of the function.
    fn type_reference(&mut self, ty: &Type) -> TokenStream {
        let tokens = self.emitter.type_tokens(ty, "", &mut |_, _| quote!(Bound::Open));
        if !matches!(ty, Type::Aggregate(_)) {
            return quote!(&#tokens);
        }
        let text = tokens.to_string();
        let known = self.types.iter().find(|(_, known)| known.to_string() == text);
        let name = known.map(|(name, _)| name.clone()).unwrap_or_else(|| {
            let name = self.locals.claim(shouty(&self.type_in_words(ty)));
            self.types.push((name.clone(), tokens));
            name
        });
        let name = ident(&name);
        quote!(#name)
    }

    fn type_in_words(&self, ty: &Type) -> String {
        match ty {
            Type::Aggregate(it) => {
                format!("{} of {}", kind_name(it.kind), self.type_in_words(&it.element))
            }
            Type::Named(id) => self.model[*id].header.name.text.clone(),
            Type::Generic | Type::GenericEntity => "generic".to_owned(),
            Type::Number => "number".to_owned(),
            Type::Integer => "integer".to_owned(),
            Type::Real => "real".to_owned(),
            Type::Boolean => "boolean".to_owned(),
            Type::Logical => "logical".to_owned(),
            Type::String(_) => "string".to_owned(),
            Type::Binary(_) => "binary".to_owned(),
        }
    }

    /// The constants that the code so far refers to.
    pub fn type_constants(&mut self) -> TokenStream {
        let declare = |(name, value): (String, TokenStream)| {
            let name = ident(&name);
            quote!(const #name: &Type = &#value;)
        };
        self.types.drain(..).map(declare).collect()
    }
}

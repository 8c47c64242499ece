//! Variables and their parts: reading them, and assigning to them.

use express_sema::model::{AggregateKind, Expr, ExprKind, Type, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Binding, Body};

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Place<'e> {
    pub root: VariableId,
    steps: Vec<Step>,
    pub ty: &'e Type,
}

#[derive(Clone)]
enum Step {
    /// The declaring entity if known, and the name unless no entity has it.
    Attribute(Option<TokenStream>, Option<TokenStream>),
    Index(TokenStream),
    Slice(TokenStream, TokenStream),
}

impl Place<'_> {
    pub fn is_whole(&self) -> bool {
        self.steps.is_empty()
    }
}

impl<'e> Body<'e> {
    /// A variable's value. One that is out of reach, as from a type local to a function, is `?`.
    pub(super) fn variable(&mut self, variable: VariableId) -> TokenStream {
        match self.variables.get(&variable).cloned() {
            Some(Binding::Owned(name)) if self.spent.take_if(|it| *it == variable).is_some() => {
                quote!(#name)
            }
            Some(Binding::Owned(name) | Binding::Borrowed(name)) => quote!(#name.clone()),
            Some(Binding::Shared(name)) => quote!(#name.get()),
            Some(Binding::Alias(place)) => self.read(&place),
            None => quote!(Value::Indeterminate),
        }
    }

    pub(super) fn borrowed_variable(&mut self, variable: VariableId) -> TokenStream {
        match self.variables.get(&variable) {
            Some(Binding::Borrowed(name)) => quote!(#name),
            Some(Binding::Owned(name)) => quote!(&#name),
            _ => {
                let value = self.variable(variable);
                quote!(&#value)
            }
        }
    }

    /// The variable as the extra argument of a nested algorithm.
    pub(super) fn captured_variable(&mut self, variable: VariableId) -> TokenStream {
        match self.variables.get(&variable) {
            Some(Binding::Shared(name)) => quote!(#name),
            _ if self.emitter.captures.is_shared(variable) => quote!(&Shared::default()),
            _ => self.borrowed_variable(variable),
        }
    }

    /// `expr` as a place, if it is one. With `frozen`, each index is first put in a new local.
    pub(super) fn place(
        &mut self,
        expr: &'e Expr,
        mut frozen: Option<&mut Vec<(Ident, TokenStream)>>,
    ) -> Option<Place<'e>> {
        let base = match &expr.kind {
            ExprKind::Variable(root) => {
                return Some(match self.variables.get(root)? {
                    Binding::Alias(place) => place.clone(),
                    _ => Place { root: *root, steps: Vec::new(), ty: &self.model[*root].ty },
                });
            }
            ExprKind::Attribute { base, .. }
            | ExprKind::Group { base, .. }
            | ExprKind::Index { base, .. }
            | ExprKind::Slice { base, .. } => base,
            _ => return None,
        };
        let mut place = self.place(base, frozen.as_deref_mut())?;
        let mut index = |expr| {
            let value = self.value(expr);
            let Some(frozen) = &mut frozen else { return value };
            let name = self.claim("index");
            frozen.push((name.clone(), value));
            quote!(#name.clone())
        };
        place.steps.push(match &expr.kind {
            ExprKind::Index { index: at, .. } => Step::Index(index(at)),
            ExprKind::Slice { start, end, .. } => Step::Slice(index(start), index(end)),
            ExprKind::Attribute { key, attribute, .. } => {
                let owner = attribute.map(|id| self.names.ty(self.model[id].owner));
                Step::Attribute(owner, self.names.attribute(key))
            }
            _ => return Some(place),
        });
        // The runtime knows an attribute's type better than its static one.
        let is_attribute = matches!(expr.kind, ExprKind::Attribute { .. });
        place.ty = if is_attribute { &Type::Generic } else { &expr.ty };
        Some(place)
    }

    pub(super) fn read(&mut self, place: &Place<'e>) -> TokenStream {
        place.steps.iter().fold(self.variable(place.root), |base, step| match step {
            Step::Attribute(Some(owner), Some(name)) => quote!(cx.get(&#base, #owner, #name)),
            Step::Attribute(None, Some(name)) => quote!(cx.get_any(&#base, #name)),
            Step::Attribute(_, None) => quote!(Value::Indeterminate),
            Step::Index(index) => quote!(cx.index(&#base, &#index)),
            Step::Slice(start, end) => quote!(cx.slice(&#base, &#start, &#end)),
        })
    }

    /// The statement `place := value`.
    pub(super) fn write(&mut self, place: &Place<'e>, mut value: TokenStream) -> TokenStream {
        if !place.is_whole() {
            let steps = place.steps.iter().map(|step| match step {
                Step::Attribute(Some(owner), Some(name)) => {
                    quote!(Step::Attribute(Some(#owner), #name))
                }
                Step::Attribute(None, Some(name)) => quote!(Step::Attribute(None, #name)),
                Step::Attribute(_, None) => quote!(Step::Index(Value::Indeterminate)),
                Step::Index(index) => quote!(Step::Index(#index)),
                Step::Slice(start, end) => quote!(Step::Slice(#start, #end)),
            });
            let whole = self.whole_to_change(place.root);
            value = quote!(cx.assign(&[#(#steps),*], #value, #whole));
        }
        match self.variables.get(&place.root) {
            Some(Binding::Shared(name)) => quote!(#name.set(#value);),
            Some(Binding::Owned(name) | Binding::Borrowed(name)) => quote!(#name = #value;),
            _ => quote!(),
        }
    }

    /// A variable's value, moved out so that a part can be changed in place.
    fn whole_to_change(&mut self, variable: VariableId) -> TokenStream {
        let bounds = match self.model.underlying(&self.model[variable].ty) {
            Type::Aggregate(it) if it.kind == AggregateKind::Array => it.bounds.as_ref(),
            _ => None,
        };
        let bounds = bounds.map(|bounds| self.bounds(Some(bounds)));
        let whole = self.moved(variable);
        match bounds {
            Some(bounds) => quote!(cx.blank_array(#bounds, #whole)),
            None => whole,
        }
    }

    pub(super) fn moved(&mut self, variable: VariableId) -> TokenStream {
        self.spent = Some(variable);
        let value = self.variable(variable);
        self.spent = None;
        value
    }
}

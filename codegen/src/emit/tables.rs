//! The static facts about each entity and defined type.

use express_sema::model::{
    AggregateKind, AttributeId, AttributeKind, Entity, Expr, SubtypeExpr, Type, TypeId, TypeKind,
    Width,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::identifiers::ident;
use super::names::reported_name;
use super::text::{Data, INDENT, quoted, spelt};
use crate::lower::fixed_bound;

impl<'m> Emitter<'m> {
    /// An expression, not a static of its own, which would cost rustc twice as much.
    pub(super) fn type_table(&self, id: TypeId) -> String {
        let declared = &self.model[id];
        let mut calls = match &declared.kind {
            TypeKind::Entity(entity) => self.entity_table(entity),
            TypeKind::Defined(ty) => {
                let ty = self.declared_type(ty, &self.bound_prefix(id, None));
                vec![Data::list("Definition::Defined(", [spelt(&ty)].into_iter(), ")")]
            }
            TypeKind::Enumeration { items, .. } => {
                let items = items.iter().filter_map(|item| self.names.item(&item.key));
                vec![Data::list("Definition::Enumeration(&[", items.map(|it| spelt(&it)), "])")]
            }
            TypeKind::Select { members, .. } => vec![self.listed("Definition::Select(&[", members)],
        };
        let name = quoted(&reported_name(declared));
        let keyword = declared.keyword.as_deref().map(quoted);
        let keyword = keyword.map_or("None".to_owned(), |it| format!("Some({it})"));
        let type_names = self.names.type_names.get(&id).into_iter().flatten().map(|it| quoted(it));
        calls.push(Data::list(&format!(".named({name}, {keyword}, &["), type_names, "])"));

        let first = calls.remove(0).laid_out(0);
        let others = calls.iter().map(|call| format!("\n{INDENT}{}", call.laid_out(1)));
        format!("&{first}{}", others.collect::<String>())
    }

    fn entity_table(&self, entity: &Entity) -> Vec<Data> {
        let kind = if entity.is_abstract { "Entity::ABSTRACT" } else { "Entity::CONCRETE" };
        let constraints = entity.constraints.iter().map(|it| self.subtypes(it));
        let attributes = entity.attributes.iter().map(|&id| spelt(&self.attribute_table(id)));
        let mut calls = vec![
            Data::Plain(kind.to_owned()),
            self.listed(".subtype_of(&[", &entity.supertypes),
            Data::List(".supertype_of(&[".to_owned(), constraints.collect(), "])"),
            Data::list(".with(&[", attributes, "])"),
        ];
        calls.retain(|call| !matches!(call, Data::List(_, elements, _) if elements.is_empty()));
        calls
    }

    /// A subtype that the root does not need is never present, like an empty ONEOF.
    fn subtypes(&self, expression: &SubtypeExpr) -> Data {
        let (variant, parts) = match expression {
            SubtypeExpr::Entity(id) if self.names.is_needed(*id) => {
                return Data::Plain(format!("Subtypes::Entity({})", spelt(&self.names.ty(*id))));
            }
            SubtypeExpr::TotalOver(ids) => return self.listed("Subtypes::TotalOver(&[", ids),
            SubtypeExpr::Entity(_) => ("OneOf", &[][..]),
            SubtypeExpr::OneOf(parts) => ("OneOf", &parts[..]),
            SubtypeExpr::And(parts) => ("And", &parts[..]),
            SubtypeExpr::AndOr(parts) => ("AndOr", &parts[..]),
        };
        let parts = parts.iter().map(|part| self.subtypes(part));
        Data::List(format!("Subtypes::{variant}(&["), parts.collect(), "])")
    }

    /// A call that takes a slice of those of `ids` that are needed.
    fn listed(&self, open: &str, ids: &[TypeId]) -> Data {
        let ids = ids.iter().filter(|&&id| self.names.is_needed(id));
        Data::list(open, ids.map(|&id| spelt(&self.names.ty(id))), "])")
    }

    fn attribute_table(&self, id: AttributeId) -> TokenStream {
        let attribute = &self.model[id];
        let name = self.names.attribute(&attribute.name.key);
        let ty = self.declared_type(&attribute.ty, &self.bound_prefix(attribute.owner, Some(id)));
        let role = match attribute.kind {
            AttributeKind::Explicit { optional: false } => quote!(Role::Required),
            AttributeKind::Explicit { optional: true } => quote!(Role::Optional),
            AttributeKind::Derived(_) => quote!(Role::Derived),
            AttributeKind::Inverse { entity, attribute } => {
                let (entity, attribute) = (self.names.ty(entity), self.attribute_key(attribute));
                quote!(Role::Inverse(#entity, (#attribute)))
            }
        };
        let origin = attribute.redeclares.map(|origin| self.attribute_key(origin)).into_iter();
        quote!(Attribute::new(#name, #role, #ty) #(.redeclaring(#origin))*)
    }

    /// `ty::OWNER, attr::NAME`
    pub(super) fn attribute_key(&self, id: AttributeId) -> TokenStream {
        let attribute = &self.model[id];
        let (owner, name) =
            (self.names.ty(attribute.owner), self.names.attribute(&attribute.name.key));
        quote!(#owner, #name)
    }

    pub(super) fn type_ids(&self, ids: &[TypeId]) -> TokenStream {
        let ids = ids.iter().filter(|&&id| self.names.is_needed(id)).map(|&id| self.names.ty(id));
        quote!(&[#(#ids),*])
    }

    /// What the computed bounds of a defined type or an attribute are named after.
    pub(super) fn bound_prefix(&self, owner: TypeId, attribute: Option<AttributeId>) -> String {
        let owner = self.names.type_constant(owner).to_ascii_lowercase();
        attribute.map_or(owner.clone(), |id| format!("{owner}.{}", self.model[id].name.key))
    }

    fn declared_type(&self, ty: &'m Type, prefix: &str) -> TokenStream {
        self.type_tokens(ty, prefix, &mut |name, _| quote!(Bound::Computed(&#name)))
    }

    /// The bounds and widths in `ty` that need code, each with its name.
    pub(super) fn computed_bounds(&self, ty: &'m Type, prefix: &str) -> Vec<(String, &'m Expr)> {
        let mut found = Vec::new();
        self.type_tokens(ty, prefix, &mut |name, bound| {
            found.push((name, bound));
            TokenStream::new()
        });
        found
    }

    /// The runtime's form of `ty`. `computed` gives each bound that is not a plain number.
    pub(super) fn type_tokens<'t>(
        &self,
        ty: &'t Type,
        prefix: &str,
        computed: &mut dyn FnMut(String, &'t Expr) -> TokenStream,
    ) -> TokenStream {
        let mut bound = |which: &str, expr: &'t Expr| match fixed_bound(self.model, expr) {
            Some(Some(value)) => {
                let value = integer(value);
                quote!(Bound::At(#value))
            }
            Some(None) => quote!(Bound::Open),
            None => computed(format!("{prefix}.{which}"), expr),
        };
        let mut width = |width: &'t Option<Width>| {
            let Some(Width { width, fixed }) = width else { return quote!(Width::Any) };
            let width = bound("width", width);
            if *fixed { quote!(Width::Exactly(#width)) } else { quote!(Width::AtMost(#width)) }
        };
        let (variant, inner) = match ty {
            Type::Generic | Type::GenericEntity => return quote!(Type::Generic),
            Type::Number => return quote!(Type::Number),
            Type::Integer => return quote!(Type::Integer),
            Type::Real => return quote!(Type::Real),
            Type::Boolean => return quote!(Type::Boolean),
            Type::Logical => return quote!(Type::Logical),
            Type::String(it) => ("String", width(it)),
            Type::Binary(it) => ("Binary", width(it)),
            Type::Named(id) => ("Named", self.names.ty(*id)),
            Type::Aggregate(aggregate) => {
                let bounds = aggregate.bounds.as_ref().map(|(low, high)| {
                    let (low, high) = (bound("low", low), bound("high", high));
                    quote!(.bounded(#low, #high))
                });
                let element =
                    self.type_tokens(&aggregate.element, &format!("{prefix}.element"), computed);
                let kind = ident(kind_name(aggregate.kind));
                let gaps = aggregate.optional.then(|| quote!(.with_gaps()));
                let unique = aggregate.unique.then(|| quote!(.with_no_repeats()));
                ("Aggregate", quote!(&Kind::#kind.of(#element) #bounds #gaps #unique))
            }
        };
        let variant = ident(variant);
        quote!(Type::#variant(#inner))
    }
}

pub(super) fn kind_name(kind: AggregateKind) -> &'static str {
    match kind {
        AggregateKind::Array => "Array",
        AggregateKind::Bag => "Bag",
        AggregateKind::List => "List",
        AggregateKind::Set => "Set",
        AggregateKind::Aggregate => "Any",
    }
}

pub(super) fn integer(value: i64) -> TokenStream {
    let size = proc_macro2::Literal::u64_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#size) } else { quote!(#size) }
}

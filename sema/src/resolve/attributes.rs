//! Declares attributes, and ties each redeclaration and each INVERSE to what it names.

use express_parser::{Diagnostic, Span, ast};
use foldhash::HashMap;

use super::{Resolver, indeterminate};
use crate::declared;
use crate::model::{Attribute, AttributeId, AttributeKind, Name, Type, TypeId};
use crate::suggest;

/// An attribute as written.
#[derive(Clone, Copy)]
pub(super) enum Syntax<'a> {
    Explicit(&'a ast::ExplicitAttribute),
    Derived(&'a ast::DerivedAttribute),
    Inverse(&'a ast::InverseAttribute),
}

impl<'a> Syntax<'a> {
    pub fn ty(self) -> &'a ast::Type {
        self.parts().1
    }

    fn name(self) -> &'a ast::AttributeName {
        self.parts().0
    }

    fn parts(self) -> (&'a ast::AttributeName, &'a ast::Type, &'a Option<String>, Span) {
        match self {
            Syntax::Explicit(it) => (&it.name, &it.ty, &it.doc, it.span),
            Syntax::Derived(it) => (&it.name, &it.ty, &it.doc, it.span),
            Syntax::Inverse(it) => (&it.name, &it.ty, &it.doc, it.span),
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_attributes(&mut self) {
        // An ancestor's lineage is shorter, so its attributes exist before they are redeclared.
        let mut order: Vec<TypeId> = self.declared.type_ids().collect();
        order.sort_by_key(|&id| self.model.lineage(id).len());
        for id in order {
            if let ast::DeclarationKind::Entity(entity) = self.enter_type(id) {
                self.declare_own_attributes(id, entity);
            }
        }
        for index in 0..self.model.attributes.len() {
            if let Syntax::Inverse(written) = self.attribute_syntax[index] {
                self.enter_type(self.model.attributes[index].owner);
                if let Some(kind) = self.inverse(AttributeId(index as u32), written) {
                    self.model.attributes[index].kind = kind;
                }
            }
        }
        self.index_attributes();
    }

    /// The attribute `name` of `entity`, reporting an error if it has none.
    pub(super) fn require_attribute(&mut self, entity: TypeId, name: &Name) -> Option<AttributeId> {
        let found = self.model.find_attribute(entity, &name.key);
        if found.is_none() && !self.incomplete.contains(&entity) {
            let owner = self.type_name(entity);
            let message = format!("entity `{owner}` has no attribute `{}`", name.text);
            let mut error = Diagnostic::error("undeclared-name", name.span, message);
            error.help = suggest::did_you_mean(&name.key, self.attribute_keys(entity));
            self.diagnostics.push(error);
        }
        found
    }

    pub(super) fn attribute_keys(&self, entity: TypeId) -> impl Iterator<Item = &str> {
        let attributes = self.model.all_attributes(entity);
        attributes.map(|id| self.model[id].name.key.as_str())
    }

    /// The attribute that `SELF\supertype.name` means in `entity`.
    pub(super) fn qualified_attribute(
        &mut self,
        entity: TypeId,
        supertype: &Name,
        name: &Name,
    ) -> Option<AttributeId> {
        let group = self.named_group(supertype, Some(entity))?;
        let is_ancestor = self.model.inherits(entity, group);
        if is_ancestor && let Some(found) = self.model.find_attribute(group, &name.key) {
            return Some(found);
        }
        if self.incomplete.contains(&entity) {
            return None;
        }
        let (group_name, entity_name) = (&supertype.text, self.type_name(entity));
        match self.model.find_attribute(entity, &name.key) {
            Some(found) => {
                let owner = self.type_name(self.model[found].owner);
                let message = format!(
                    "`{entity_name}` has `{}` from `{owner}`, not from `{group_name}`",
                    name.text
                );
                self.warn("doubtful-redeclaration", supertype.span, message);
                Some(found)
            }
            None if is_ancestor => self.require_attribute(group, name),
            None => {
                let message = format!("`{group_name}` is not a supertype of `{entity_name}`");
                self.error("not-a-supertype", supertype.span, message);
                None
            }
        }
    }

    fn declare_own_attributes(&mut self, id: TypeId, entity: &'a ast::Entity) {
        let written = (entity.explicit.iter().map(Syntax::Explicit))
            .chain(entity.derived.iter().map(Syntax::Derived))
            .chain(entity.inverse.iter().map(Syntax::Inverse));
        let mut own: Vec<Option<(Syntax, Attribute)>> = Vec::new();
        let mut new_names: HashMap<&str, &Name> = HashMap::default();
        let mut redeclared: HashMap<AttributeId, usize> = HashMap::default();
        for syntax in written {
            let Some(attribute) = self.attribute(id, syntax) else {
                continue;
            };
            let name = syntax.name();
            let new_name = name.renamed.as_ref();
            if let Some(new_name) = new_name.or(name.supertype.is_none().then_some(&name.name))
                && let Some(first) = new_names.insert(&new_name.key, new_name)
            {
                self.diagnostics.push(declared::duplicate(first, new_name));
                continue;
            }
            if let Some(origin) = attribute.redeclares
                && let Some(earlier) = redeclared.insert(origin, own.len())
            {
                let message = format!("`{}` is redeclared twice; the last counts", name.name.text);
                self.warn("doubtful-redeclaration", name.name.span, message);
                own[earlier] = None;
            }
            own.push(Some((syntax, attribute)));
        }
        for (syntax, attribute) in own.into_iter().flatten() {
            let attribute_id = AttributeId(self.model.attributes.len() as u32);
            self.model.attributes.push(attribute);
            self.attribute_syntax.push(syntax);
            self.update_entity(id, |entity| entity.attributes.push(attribute_id));
        }
    }

    /// `None` for a redeclaration that can have no effect.
    fn attribute(&mut self, owner: TypeId, syntax: Syntax<'a>) -> Option<Attribute> {
        let (written, ty, doc, span) = syntax.parts();
        let name = &written.name;
        let ty = self.shape(ty);
        let mut inherited = match &written.supertype {
            Some(supertype) => {
                if supertype.key == self.model[owner].header.name.key
                    && !self.has_namesake_above(owner)
                {
                    let message =
                        format!("`{}` is this entity, not one of its supertypes", supertype.text);
                    self.warn("doubtful-redeclaration", supertype.span, message);
                }
                let renamed = written.renamed.iter().filter(|it| it.key != name.key);
                renamed.for_each(|it| self.warn_if_hiding(owner, it));
                self.qualified_attribute(owner, supertype, name)
            }
            None => {
                self.warn_if_hiding(owner, name);
                None
            }
        };
        match (syntax, inherited.map(|it| self.attribute_syntax[it.0 as usize])) {
            (Syntax::Explicit(_), Some(Syntax::Derived(_) | Syntax::Inverse(_))) => {
                let message = format!("`{}` is computed, and cannot become explicit", name.text);
                if written.renamed.is_none() {
                    self.warn("doubtful-redeclaration", name.span, message);
                    return None;
                }
                self.error("wrong-kind", name.span, message);
            }
            (Syntax::Inverse(_), Some(Syntax::Explicit(_) | Syntax::Derived(_))) => {
                let message = format!("`{}` is not an inverse; this is a new attribute", name.text);
                self.warn("doubtful-redeclaration", name.span, message);
                inherited = None;
            }
            _ => {}
        }
        Some(Attribute {
            name: written.renamed.as_ref().unwrap_or(name).clone(),
            owner,
            redeclares: inherited.map(|it| self.model.origin(it)),
            ty,
            // Derivations and inverses are filled in once all attributes exist.
            kind: match syntax {
                Syntax::Explicit(it) => AttributeKind::Explicit { optional: it.optional },
                _ => AttributeKind::Derived(indeterminate(span)),
            },
            doc: doc.clone(),
            span,
        })
    }

    fn has_namesake_above(&self, entity: TypeId) -> bool {
        let key = |id: TypeId| &self.model[id].header.name.key;
        self.model.lineage(entity).iter().any(|&it| it != entity && key(it) == key(entity))
    }

    fn warn_if_hiding(&mut self, owner: TypeId, name: &Name) {
        if let Some(hidden) = self.model.find_attribute(owner, &name.key) {
            let hidden = &self.model[hidden];
            let (supertype, text) = (self.type_name(hidden.owner), &name.text);
            let message =
                format!("`{text}` is a new attribute that hides the one of `{supertype}`");
            let warning = Diagnostic::warning("hidden-attribute", name.span, message)
                .with_label(hidden.name.span, "the inherited attribute")
                .with_help(format!("to redeclare it, write `SELF\\{supertype}.{text}`"));
            self.diagnostics.push(warning);
        }
    }

    fn inverse(
        &mut self,
        id: AttributeId,
        written: &ast::InverseAttribute,
    ) -> Option<AttributeKind> {
        let ty = &self.model[id].ty;
        let element = self.model.aggregate(ty).map_or(ty, |it| &it.element);
        let user = self.model.named(element);
        let Some(mut entity) = user.filter(|&it| self.model.entity(it).is_some()) else {
            if !is_unresolved(&written.ty, self.model.underlying(element)) {
                let message = "an inverse attribute must be an entity, or a SET or BAG of one";
                self.error("wrong-kind", written.ty.span, message);
            }
            return None;
        };
        let mut holder = entity;
        if let Some(name) = &written.for_entity {
            holder = self.named_group(name, Some(entity))?;
            if self.model.inherits(holder, entity) {
                entity = holder;
            }
        }
        let name = &written.for_attribute;
        let found = self.require_attribute(holder, name)?;
        let attribute = self.model.origin(found);
        match self.attribute_syntax[attribute.0 as usize] {
            Syntax::Explicit(_) => {}
            Syntax::Derived(_) => {
                let message =
                    format!("`{}` is derived; its computed values count as uses", name.text);
                self.warn("derived-inverse", name.span, message);
            }
            Syntax::Inverse(_) => {
                let message = format!("`{}` is itself an inverse attribute", name.text);
                self.error("wrong-kind", name.span, message);
            }
        }
        Some(AttributeKind::Inverse { entity, attribute })
    }
}

/// Whether `element` is GENERIC only because the name in `written` is already reported.
fn is_unresolved(written: &ast::Type, element: &Type) -> bool {
    match &written.kind {
        ast::TypeKind::Aggregate(aggregate) => is_unresolved(&aggregate.element, element),
        ast::TypeKind::Named(_) => *element == Type::Generic,
        _ => false,
    }
}

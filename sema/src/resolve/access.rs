//! `base.name`: attributes, read directly or through selects and unannounced downcasts.

use express_parser::{Diagnostic, ast};
use foldhash::{HashMap, HashSet};

use super::expressions::Typed;
use super::{Resolver, typing, values};
use crate::declared::Symbol;
use crate::model::*;
use crate::suggest;

/// What is needed to look for an attribute that the static type does not have.
#[derive(Default)]
pub(super) struct Downcasts<'a> {
    by_name: HashMap<String, Vec<AttributeId>>,
    families: Vec<TypeId>,
    known: HashMap<(Option<TypeId>, &'a str), Option<Found>>,
}

type Found = (Option<AttributeId>, Type);

impl<'a> Resolver<'a> {
    pub(super) fn dotted(&mut self, base: &'a ast::Expr, name: &'a Name) -> Option<Typed> {
        if let ast::ExprKind::Name(qualifier) = &base.kind {
            let local = self.local_type(&qualifier.key);
            // An attribute often has the name of its enumeration, and has no attributes itself.
            if let Some(enumeration) = self.peek_choice(&qualifier.key)
                && local.is_none_or(|ty| {
                    self.holder(enumeration, &name.key).is_some() && !self.has_attribute(ty, name)
                })
            {
                self.require(qualifier, "type")?;
                return self.qualified_item(enumeration, name);
            }
            if local.is_none()
                && let Some(group) = self.group_without_self(qualifier)
            {
                return Some(self.attribute_of(group, name));
            }
        }
        let errors_before = self.diagnostics.len();
        let base = self.expr(base);
        let is_lost = base.kind == ExprKind::Literal(Literal::Indeterminate);
        if is_lost && self.diagnostics.len() > errors_before {
            return None;
        }
        Some(self.attribute_of(base, name))
    }

    pub(super) fn attribute_of(&mut self, base: Expr, name: &'a Name) -> Typed {
        let owner = self.model.named(&base.ty);
        let found = match owner.and_then(|owner| self.direct(owner, name)) {
            Some(found) => Some(found),
            None if owner.is_some() || is_generic(self.model.underlying(&base.ty)) => {
                self.downcast(owner, &name.key)
            }
            None => None,
        };
        let (attribute, ty) = found.unwrap_or_else(|| {
            self.unknown_attribute(&base.ty, name);
            (None, Type::Generic)
        });
        let kind = ExprKind::Attribute { base: Box::new(base), key: name.key.clone(), attribute };
        (kind, ty)
    }

    pub(super) fn index_attributes(&mut self) {
        for (id, attribute) in (0..).map(AttributeId).zip(&self.model.attributes) {
            let key = attribute.name.key.clone();
            self.downcasts.by_name.entry(key).or_default().push(id);
        }
        self.downcasts.families = self.model.families();
    }

    fn has_attribute(&self, ty: &Type, name: &Name) -> bool {
        let has_it = |id| self.model.find_attribute(id, &name.key).is_some();
        let owner = self.model.named(ty);
        owner.is_some_and(|id| self.model.alternatives(id).into_iter().any(has_it))
    }

    /// `entity.name` within that entity or a subtype, written for `SELF\entity.name`.
    fn group_without_self(&mut self, qualifier: &Name) -> Option<Expr> {
        let this = self.site.this?;
        let Some(Symbol::Type(entity)) = self.peek(&qualifier.key) else {
            return None;
        };
        if !self.model.inherits(this, entity) {
            return None;
        }
        self.mention(Symbol::Type(entity), qualifier.span);
        let message = format!("entity `{0}` is read as `SELF\\{0}`", qualifier.text);
        self.warn("entity-as-value", qualifier.span, message);
        let base = Box::new(values::self_at(this, qualifier));
        Some(Expr {
            kind: ExprKind::Group { base, entity },
            ty: Type::Named(entity),
            span: qualifier.span,
        })
    }

    fn direct(&mut self, entity: TypeId, name: &Name) -> Option<Found> {
        let model = &self.model;
        let attributes = model.all_attributes(entity).rev();
        let mut named = attributes.filter(|&it| model[it].name.key == name.key);
        let nearest = named.next()?;
        let rival = named.find(|&it| {
            let is_hidden = model[it].owner != model[nearest].owner
                && model.inherits(model[nearest].owner, model[it].owner);
            model.origin(it) != model.origin(nearest) && !is_hidden
        });
        let found = (Some(nearest), model[nearest].ty.clone());
        if let Some(rival) = rival {
            let [taken, other] =
                [nearest, rival].map(|it| self.type_name(model[model.origin(it)].owner));
            let (entity, text) = (self.type_name(entity), &name.text);
            let message = format!("`{entity}` has `{text}` from both `{other}` and `{taken}`");
            let warning = Diagnostic::warning("ambiguous-attribute", name.span, message).with_help(
                format!("it is read as `\\{taken}.{text}`; write the entity to be sure"),
            );
            self.diagnostics.push(warning);
        }
        Some(found)
    }

    fn downcast(&mut self, owner: Option<TypeId>, key: &'a str) -> Option<Found> {
        if let Some(known) = self.downcasts.known.get(&(owner, key)) {
            return known.clone();
        }
        let found = self.search(owner, key);
        self.downcasts.known.insert((owner, key), found.clone());
        found
    }

    /// Looks among all the attributes of that name which an instance of `owner` could have.
    fn search(&self, owner: Option<TypeId>, key: &str) -> Option<Found> {
        let model = &self.model;
        let mut candidates = self.downcasts.by_name.get(key)?.clone();
        let mut attribute = None;
        if let Some(owner) = owner {
            let entities = model.alternatives(owner).into_iter();
            let entities: Vec<TypeId> =
                entities.map(|it| model.named(&Type::Named(it)).unwrap_or(it)).collect();
            let family = |id: TypeId| self.downcasts.families[id.0 as usize];
            let families: HashSet<TypeId> = entities.iter().map(|&it| family(it)).collect();
            candidates.retain(|&it| families.contains(&family(model[it].owner)));
            attribute = shared_attribute(model, &entities, key);
            match attribute {
                Some(shared) => candidates = vec![shared],
                None => keep_lineal(model, &entities, &mut candidates),
            }
        }
        if candidates.is_empty() {
            return None;
        }
        // A guess must not make a needed declaration refer to one that may not be needed.
        if candidates.iter().all(|&it| model[model[it].owner].header.needed) {
            let types = candidates.iter().map(|&it| &model[it].ty);
            Some((attribute, typing::common(model, types)))
        } else {
            Some((None, Type::Generic))
        }
    }

    fn unknown_attribute(&mut self, base: &Type, name: &Name) {
        let is_open = self.scopes.of(self.site.schema).is_open;
        if is_open || !self.incomplete.is_empty() || self.declared.has_broken() {
            return;
        }
        let message = match is_generic(base) {
            true => format!("no entity has an attribute `{}`", name.text),
            false => format!("`{}` has no attribute `{}`", self.model.describe(base), name.text),
        };
        let mut warning = Diagnostic::warning(
            "unknown-attribute",
            name.span,
            message + ", so this is always `?`",
        );
        if self.may_suggest()
            && let Some(owner) = self.model.named(base)
        {
            let entities = self.model.alternatives(owner).into_iter();
            let keys = entities.flat_map(|it| self.attribute_keys(it));
            warning.help = suggest::did_you_mean(&name.key, keys);
        }
        self.diagnostics.push(warning);
    }
}

fn is_generic(ty: &Type) -> bool {
    matches!(ty, Type::Generic | Type::GenericEntity)
}

/// The one attribute that all of `entities` know as `key`.
fn shared_attribute(model: &Model, entities: &[TypeId], key: &str) -> Option<AttributeId> {
    let mut origins = entities.iter().map(|&it| Some(model.origin(model.find_attribute(it, key)?)));
    let first = origins.next()??;
    origins.all(|origin| origin == Some(first)).then_some(first)
}

/// Keeps the candidates that an ancestor or a descendant declares, if there are any.
fn keep_lineal(model: &Model, entities: &[TypeId], candidates: &mut Vec<AttributeId>) {
    let ancestors: HashSet<TypeId> =
        entities.iter().flat_map(|&it| model.lineage(it)).copied().collect();
    let entities: HashSet<TypeId> = entities.iter().copied().collect();
    let is_lineal = |&id: &AttributeId| {
        let owner = model[id].owner;
        ancestors.contains(&owner) || model.lineage(owner).iter().any(|it| entities.contains(it))
    };
    if candidates.iter().any(is_lineal) {
        candidates.retain(is_lineal);
    }
}

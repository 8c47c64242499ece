//! Gathers the occurrences from the model, and from the syntax where the model keeps no span.

use express_parser::{Sources, Span, ast};
use foldhash::HashMap;

use super::{Index, Occurrence, Target, attributes_named, strings};
use crate::analysis::Resolved;
use crate::declared::Symbol;
use crate::lint::for_each_expression;
use crate::model::*;

/// An attribute name with more possible meanings than this is left with none.
const MOST_MEANINGS: usize = 32;

pub(super) fn index(sources: &Sources, resolved: Resolved<'_>) -> Index {
    let mut collector = Collector {
        sources,
        resolved: &resolved,
        model: &resolved.model,
        found: Vec::new(),
        meanings: HashMap::default(),
    };
    collector.declarations();
    collector.mentions();
    collector.interfaces();
    collector.expressions();
    let attribute_types = collector.entities();
    let mut occurrences = collector.found;
    occurrences.sort_unstable();
    // An enumeration and its extension share the items of both.
    occurrences.dedup_by_key(|it| (it.span, it.target.name(&resolved.model).span));

    let visible = (0..resolved.model.schemas.len() as u32).map(|schema| {
        let bindings = resolved.scopes.of(SchemaId(schema)).iter();
        let named = bindings.filter_map(|(key, binding)| {
            let target = Target::of(binding.symbol)?;
            Some((target, (target.name(&resolved.model).key != key).then(|| key.into())))
        });
        named.collect()
    });
    Index { visible: visible.collect(), model: resolved.model, occurrences, attribute_types }
}

struct Collector<'r, 'a> {
    sources: &'r Sources,
    resolved: &'r Resolved<'a>,
    model: &'r Model,
    found: Vec<Occurrence>,
    meanings: HashMap<(Option<TypeId>, &'r str), Vec<AttributeId>>,
}

impl<'r> Collector<'r, '_> {
    fn add(&mut self, span: Span, target: Target) {
        self.found.push(Occurrence { span, target });
    }

    fn declarations(&mut self) {
        let model = self.model;
        let ids = |count: usize| 0..count as u32;
        let all = Target::declarations(model)
            .chain(ids(model.schemas.len()).map(SchemaId).map(Target::Schema))
            .chain(ids(model.attributes.len()).map(AttributeId).map(Target::Attribute))
            .chain(ids(model.variables.len()).map(VariableId).map(Target::Variable))
            .chain(model.types_with_ids().flat_map(|(id, _)| Target::items(model, id)));
        all.for_each(|target| self.add(target.name(model).span, target));
    }

    fn mentions(&mut self) {
        for mention in &self.resolved.mentions {
            let target = match mention.symbol {
                Symbol::Type(id) if mention.is_item => {
                    let written = self.sources.text(mention.span);
                    let mut items = Target::items(self.model, id);
                    items.find(|it| it.name(self.model).key.eq_ignore_ascii_case(written))
                }
                symbol => Target::of(symbol),
            };
            self.found.extend(target.map(|target| Occurrence { span: mention.span, target }));
        }
    }

    fn interfaces(&mut self) {
        let schemas = &self.resolved.declared.schemas;
        for interface in schemas.iter().flat_map(|schema| &schema.interfaces) {
            let Ok(from) = schemas.binary_search_by(|it| it.name.key.cmp(&interface.schema.key))
            else {
                continue;
            };
            let from = SchemaId(from as u32);
            self.add(interface.schema.span, Target::Schema(from));
            for item in interface.items.iter().flatten() {
                let binding = self.resolved.scopes.of(from).get(&item.name.key).first();
                if let Some(target) = binding.and_then(|it| Target::of(it.symbol)) {
                    self.add(item.name.span, target);
                    item.alias.iter().for_each(|alias| self.add(alias.span, target));
                }
            }
        }
    }

    fn expressions(&mut self) {
        let model = self.model;
        for_each_expression(model, &mut |expr| self.expression(expr));
        let defined = model.types.iter().filter_map(|it| match &it.kind {
            TypeKind::Defined(ty) => Some(ty),
            _ => None,
        });
        let results = model.algorithms.iter().filter_map(|it| match &it.kind {
            AlgorithmKind::Function { result } => Some(result),
            _ => None,
        });
        let types = (defined.chain(results))
            .chain(model.attributes.iter().map(|it| &it.ty))
            .chain(model.constants.iter().map(|it| &it.ty))
            .chain(model.variables.iter().map(|it| &it.ty));
        types.for_each(|ty| ty.for_each_bound(&mut |bound| self.expression(bound)));
    }

    fn expression(&mut self, expr: &'r Expr) {
        let model = self.model;
        if let Some(value) = model.string(expr) {
            let scopes = &self.resolved.scopes;
            return self.found.extend(strings::names(
                model,
                scopes,
                self.sources,
                &value,
                expr.span,
            ));
        }
        match &expr.kind {
            ExprKind::Variable(id) => {
                if let Some(span) = self.last_word(expr.span, &model[*id].name.key) {
                    self.add(span, Target::Variable(*id));
                }
            }
            ExprKind::Attribute { base, key, attribute } => {
                if let Some(span) = self.last_word(expr.span, key) {
                    self.attribute(span, &base.ty, key, *attribute);
                }
            }
            _ => {}
        }
        expr.for_each_child(|child| self.expression(child));
    }

    fn attribute(&mut self, span: Span, base: &Type, key: &'r str, known: Option<AttributeId>) {
        if let Some(id) = known {
            return self.add(span, Target::Attribute(id));
        }
        let model = self.model;
        let entry = self.meanings.entry((model.named(base), key));
        let meanings = entry.or_insert_with(|| attributes_named(model, base, key));
        if meanings.len() <= MOST_MEANINGS {
            let occurrence = |&id| Occurrence { span, target: Target::Attribute(id) };
            self.found.extend(meanings.iter().map(occurrence));
        }
    }

    /// The end of `span`, if it reads `key`. Where sema dropped a conversion, it does not.
    fn last_word(&self, span: Span, key: &str) -> Option<Span> {
        let start = span.end.checked_sub(key.len() as u32)?;
        let word = self.sources.file_text(span.file).get(start as usize..span.end as usize)?;
        word.eq_ignore_ascii_case(key).then_some(Span { start, ..span })
    }

    /// The attributes that RENAMED, FOR and UNIQUE name. Returns the span of each attribute's type.
    fn entities(&mut self) -> Vec<Span> {
        let model = self.model;
        let mut types: Vec<Span> = model.attributes.iter().map(|it| it.name.span).collect();
        for (id, entry) in (0..).map(TypeId).zip(&self.resolved.declared.types) {
            let ast::DeclarationKind::Entity(entity) = &entry.ast.kind else { continue };
            let written = (entity.explicit.iter().map(|it| (&it.name, &it.ty, None)))
                .chain(entity.derived.iter().map(|it| (&it.name, &it.ty, None)))
                .chain(entity.inverse.iter().map(|it| (&it.name, &it.ty, Some(&it.for_attribute))));
            for (name, ty, role) in written {
                let span = name.renamed.as_ref().unwrap_or(&name.name).span;
                let own = model.own_attributes(id).iter().find(|&&it| model[it].name.span == span);
                let Some(&own) = own else { continue };
                types[own.0 as usize] = ty.span;
                if let Some(origin) = model[own].redeclares {
                    self.add(name.name.span, Target::Attribute(origin));
                }
                if let (Some(role), AttributeKind::Inverse { attribute, .. }) =
                    (role, &model[own].kind)
                {
                    self.add(role.span, Target::Attribute(*attribute));
                }
            }
            let resolved = model.entity(id).map_or(&[][..], |it| &it.unique_rules);
            for (written, rule) in entity.unique_rules.iter().zip(resolved) {
                if written.attributes.len() == rule.attributes.len() {
                    let pairs = written.attributes.iter().zip(&rule.attributes);
                    pairs.for_each(|(it, &id)| self.add(it.name.span, Target::Attribute(id)));
                }
            }
        }
        types
    }
}

//! The built-in schemas declare what ISO's listings do.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use express_codegen::{Builder, Compiled};
use express_sema::model::{AttributeKind, Entity, Model, SubtypeExpr, Type, TypeId, TypeKind};
use expressc::Manifest;

use super::{Harness, Tally};
use crate::workspace;

const PART_25_ENTITIES: usize = 218;

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let (part_25, part_42) = (compile("liim25")?, compile("dictionary-ed2")?);
    let (part_25, part_42) = (Declarations::new(&part_25), Declarations::new(&part_42));
    tally.equal("liim25", part_25.entities().count(), PART_25_ENTITIES);
    // The second edition takes from Part 25 what its own listing lacks.
    for (name, listings) in
        [("plib_core", &[&part_25][..]), ("plib_core_ed2", &[&part_42, &part_25])]
    {
        compare(tally, name, &Declarations::new(&compile(name)?), listings);
        let warnings = harness.check(&[name, "--strict"])?.into_iter().map(|it| it.message);
        tally.same(&format!("{name}, lints"), warnings, []);
    }
    Ok(())
}

/// Each type and entity is declared as in the first listing that has it, and `ours` has all the
/// entities of the very first.
fn compare(tally: &mut Tally, target: &str, ours: &Declarations, listings: &[&Declarations]) {
    for (name, &id) in ours.ids.iter().filter(|it| ours.aliased_select(*it.1).is_none()) {
        let case = format!("{target}, {name}");
        match listings.iter().find_map(|it| Some((it, *it.ids.get(name)?))) {
            Some((listing, theirs)) => {
                tally.equal(&case, ours.layout(id, listing), listing.layout(theirs, listing));
            }
            None => tally.check(false, format_args!("{case}: no listing has it")),
        }
    }
    let lacking = listings[0].entities().map(|it| it.0).filter(|it| !ours.ids.contains_key(it));
    tally.same(&format!("{target}, entities"), lacking, []);

    let is_covered = |pair: &[&str; 2]| pair.iter().all(|name| ours.ids.contains_key(name));
    let kept_apart = ours.exclusive_pairs();
    let published = listings.iter().flat_map(|it| it.exclusive_pairs());
    let may_meet = published.filter(|it| is_covered(it) && !kept_apart.contains(it));
    tally.same(&format!("{target}, ONEOF"), may_meet, []);
}

fn compile(name: &str) -> Result<Compiled> {
    let manifest = Manifest::bundled()?;
    let target = manifest.target(name).context("no such target")?;
    let builder = manifest.add_files(target, &workspace::listings(), Builder::new())?;
    Ok(target.add_amendments(builder.root(&target.root))?.compile()?)
}

/// The types and entities of one model, by name.
struct Declarations<'m> {
    compiled: &'m Compiled,
    model: &'m Model,
    ids: BTreeMap<&'m str, TypeId>,
}

impl<'m> Declarations<'m> {
    fn new(compiled: &'m Compiled) -> Self {
        let model = compiled.model();
        let ids = model.types_with_ids().map(|(id, it)| (it.header.name.key.as_str(), id));
        Declarations { compiled, model, ids: ids.collect() }
    }

    fn name(&self, id: TypeId) -> &'m str {
        &self.model[id].header.name.key
    }

    fn entities(&self) -> impl Iterator<Item = (&'m str, &'m Entity)> {
        self.ids.iter().filter_map(|(&name, &id)| Some((name, self.model.entity(id)?)))
    }

    /// All that a data file depends on. A select's members count only if they are in `scope`.
    fn layout(&self, id: TypeId, scope: &Declarations) -> Vec<String> {
        match &self.model[id].kind {
            TypeKind::Entity(entity) => self.entity_layout(entity),
            TypeKind::Defined(ty) => vec![self.spell(ty)],
            TypeKind::Enumeration { items, .. } => items.iter().map(|it| it.key.clone()).collect(),
            TypeKind::Select { .. } => {
                let is_covered = |id: &TypeId| {
                    self.model.entity(*id).is_none() || scope.ids.contains_key(self.name(*id))
                };
                let members = self.model.alternatives(id).into_iter().filter(is_covered);
                let names: BTreeSet<_> = members.map(|id| self.name(id).to_owned()).collect();
                names.into_iter().collect()
            }
        }
    }

    fn entity_layout(&self, entity: &Entity) -> Vec<String> {
        let supertypes: Vec<_> = entity.supertypes.iter().map(|&id| self.name(id)).collect();
        let (mut slots, mut narrowed) = (Vec::new(), BTreeSet::new());
        for attribute in entity.attributes.iter().map(|&id| &self.model[id]) {
            let kind = match attribute.kind {
                AttributeKind::Explicit { optional: true } => "optional",
                AttributeKind::Explicit { optional: false } => "required",
                AttributeKind::Derived(_) if attribute.redeclares.is_some() => {
                    narrowed.insert(format!("derived {}", attribute.name.key));
                    continue;
                }
                _ => continue,
            };
            let line = format!("{}: {kind} {}", attribute.name.key, self.spell(&attribute.ty));
            match attribute.redeclares {
                Some(_) => _ = narrowed.insert(format!("redeclared {line}")),
                None => slots.push(line),
            }
        }
        let head = format!("abstract: {}, subtype of {supertypes:?}", entity.is_abstract);
        [head].into_iter().chain(slots).chain(narrowed).collect()
    }

    /// The select that a defined type gives another name, which a file never shows.
    fn aliased_select(&self, id: TypeId) -> Option<TypeId> {
        match self.model[id].kind {
            TypeKind::Defined(Type::Named(under)) => {
                matches!(self.model[under].kind, TypeKind::Select { .. }).then_some(under)
            }
            _ => None,
        }
    }

    /// `ty` with its bounds and widths.
    fn spell(&self, ty: &Type) -> String {
        let text = |span| self.compiled.sources().text(span);
        match ty {
            Type::Named(id) => self.name(self.aliased_select(*id).unwrap_or(*id)).to_owned(),
            Type::Aggregate(it) => {
                let bounds = it.bounds.as_ref().map(|it| (text(it.0.span), text(it.1.span)));
                let shape = (it.kind, bounds.unwrap_or(("0", "?")), it.optional, it.unique);
                format!("{shape:?} of {}", self.spell(&it.element))
            }
            Type::String(Some(it)) | Type::Binary(Some(it)) => {
                format!("{} {:?}", self.model.describe(ty), (text(it.width.span), it.fixed))
            }
            _ => self.model.describe(ty).to_ascii_lowercase(),
        }
    }

    /// The pairs of entities that a ONEOF keeps apart, each in both orders.
    fn exclusive_pairs(&self) -> BTreeSet<[&'m str; 2]> {
        let mut pairs = BTreeSet::new();
        let mut pending: Vec<_> = self.entities().flat_map(|it| &it.1.constraints).collect();
        while let Some(expression) = pending.pop() {
            if let SubtypeExpr::OneOf(choices) = expression {
                let groups: Vec<_> = choices.iter().map(|it| self.mentioned(it)).collect();
                for (at, group) in groups.iter().enumerate() {
                    for &other in groups[..at].iter().flatten() {
                        pairs.extend(group.iter().flat_map(|&it| [[it, other], [other, it]]));
                    }
                }
            }
            pending.extend(operands(expression));
        }
        pairs
    }

    fn mentioned(&self, expression: &SubtypeExpr) -> Vec<&'m str> {
        match expression {
            SubtypeExpr::Entity(id) => vec![self.name(*id)],
            _ => operands(expression).iter().flat_map(|it| self.mentioned(it)).collect(),
        }
    }
}

fn operands(expression: &SubtypeExpr) -> &[SubtypeExpr] {
    match expression {
        SubtypeExpr::OneOf(parts) | SubtypeExpr::And(parts) | SubtypeExpr::AndOr(parts) => parts,
        SubtypeExpr::Entity(_) | SubtypeExpr::TotalOver(_) => &[],
    }
}

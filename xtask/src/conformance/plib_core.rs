//! `plib_core` against amended `liim25`: the same declarations, and the same errors.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use express_codegen::{Builder, Compiled};
use express_sema::model::{AttributeKind, Entity, Model, SubtypeExpr, Type, TypeId, TypeKind};
use expressc::Manifest;

use super::report::{Finding, Report};
use super::{Harness, Tally};
use crate::workspace;

/// Faults that leave a value unreadable, or an identifier with two meanings.
const DAMAGE: [&str; 4] = ["missing-value", "wrong-type", "unique", "inverse"];

/// Each type and entity is declared as in ISO's listing, and the rest are listed as out of scope.
pub fn layouts(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let (ours, theirs) = (compile("plib_core")?, compile("liim25")?);
    let (ours, theirs) = (Declarations::new(&ours), Declarations::new(&theirs));
    for (name, &id) in &ours.ids {
        let published = theirs.ids.get(name).map(|&id| theirs.layout(id, &ours));
        tally.equal(name, Some(ours.layout(id, &ours)), published);
    }

    let listed = expressc::bundled_file("plib_core/out_of_scope.txt").context("no list")?;
    let lacking = theirs.entities().map(|it| it.0).filter(|name| !ours.ids.contains_key(name));
    tally.same("out_of_scope.txt", listed.lines(), lacking);

    let is_covered = |pair: &[&str; 2]| pair.iter().all(|name| ours.ids.contains_key(name));
    let kept_apart = ours.exclusive_pairs();
    let may_meet = theirs.exclusive_pairs().into_iter().filter(|it| !kept_apart.contains(it));
    tally.same("ONEOF", may_meet.filter(is_covered), []);

    let warnings = harness.check(&["plib_core"])?.into_iter().map(|it| it.message);
    tally.same("lints", warnings, []);
    Ok(())
}

/// The files of `plib_core`'s own tests have the same errors under ISO's listing.
pub fn faults(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let sound = plib_core_tests::SOUND.map(|(name, text)| (name.to_owned(), text.into()));
    let faulty = (plib_core_tests::faults().into_iter())
        .map(|fault| (format!("faults.txt:{}", fault.line), fault.text.into_bytes()));
    compare(harness, tally, &Vec::from_iter(sound.into_iter().chain(faulty)))?;
    Ok(())
}

/// Validates named files under both schemas, and returns how many are valid.
///
/// The verdicts must agree. So must the instances in error, but for those that ISO's listing blames
/// because it never ends on cyclic data.
pub fn compare(harness: &Harness, tally: &mut Tally, cases: &[(String, Vec<u8>)]) -> Result<usize> {
    let write = |(at, case): (usize, &(_, _))| harness.write(&format!("case-{at}.p21"), &case.1);
    let files = cases.iter().enumerate().map(write).collect::<Result<Vec<_>>>()?;
    let ours = harness.validate(&files, &["--schema", "plib_core"])?;
    let theirs = harness.validate(&files, &["--schema", "liim25"])?;
    let gave_up = |report: &Report| report.findings.iter().any(|it| it.code == "not-evaluated");
    for ((name, _), (ours, theirs)) in cases.iter().zip(ours.iter().zip(&theirs)) {
        let (extra, missing) = (errors_only_in(ours, theirs), errors_only_in(theirs, ours));
        let places_agree = gave_up(theirs) || extra.is_empty() && missing.is_empty();
        tally.check(
            ours.valid == theirs.valid && places_agree && !gave_up(ours),
            format_args!(
                "{name}: plib_core {} {extra:?}; liim25 {} {missing:?}",
                verdict(ours),
                verdict(theirs)
            ),
        );
    }
    Ok(ours.iter().filter(|report| report.valid).count())
}

fn verdict(report: &Report) -> &'static str {
    if report.valid { "valid" } else { "invalid" }
}

/// The errors of `report` on instances on which `other` has none.
///
/// The rules of each schema stumble over [`DAMAGE`] in their own places. So in a damaged file,
/// only the damage itself counts.
fn errors_only_in(report: &Report, other: &Report) -> Vec<String> {
    let blamed: BTreeSet<_> = other.errors().map(|error| error.instance).collect();
    let is_damage = |error: &Finding| DAMAGE.contains(&error.code.as_str());
    let is_damaged = report.errors().any(is_damage);
    let counted = report.errors().filter(|error| !is_damaged || is_damage(error));
    let only_here = counted.filter(|error| !blamed.contains(&error.instance));
    let place = |id: Option<u64>| id.map(|id| format!(" #{id}")).unwrap_or_default();
    only_here.map(|it| it.rule.as_ref().unwrap_or(&it.code).clone() + &place(it.instance)).collect()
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
                AttributeKind::Derived(_) if attribute.redeclares.is_some() => "derived",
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

    /// `ty` with its bounds and widths.
    fn spell(&self, ty: &Type) -> String {
        let text = |span| self.compiled.sources().text(span);
        match ty {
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

//! `doubtful-redeclaration` and `doubtful-inverse` (ISO 10303-11, 9.2.1.3, 9.2.3.4 and 9.2.7).

use express_parser::Diagnostic;

use super::Linter;
use super::sorts::Sorts;
use crate::model::*;

/// Types may be aggregates of themselves, so a comparison stops here.
const DEPTH_LIMIT: u32 = 6;

impl Linter<'_> {
    pub(super) fn check_attributes(&mut self) {
        for attribute in &self.model.attributes {
            self.check_redeclaration(attribute);
            if let AttributeKind::Inverse { entity, attribute: role } = attribute.kind {
                self.check_inverse(attribute, entity, role);
            }
        }
    }

    /// A redeclaration must narrow every declaration that it inherits.
    fn check_redeclaration(&mut self, new: &Attribute) {
        let (model, Some(origin)) = (self.model, new.redeclares) else {
            return;
        };
        let inherited = model.all_attributes(new.owner).filter(|&it| model.origin(it) == origin);
        for old in inherited.map(|it| &model[it]).filter(|it| it.owner != new.owner) {
            if let Some(message) = self.widening(new, old) {
                let warning = Diagnostic::warning("doubtful-redeclaration", new.name.span, message);
                let label =
                    if old.redeclares.is_none() { "first declared here" } else { "narrowed here" };
                return self.diagnostics.push(warning.with_label(old.name.span, label));
            }
        }
    }

    fn widening(&mut self, new: &Attribute, old: &Attribute) -> Option<String> {
        use AttributeKind::{Derived, Explicit, Inverse};
        let name = &new.name.text;
        match (&new.kind, &old.kind) {
            (Explicit { optional: true }, Explicit { optional: false }) => {
                Some(format!("`{name}` is required, and cannot become OPTIONAL"))
            }
            (Derived(_), Inverse { .. }) => {
                Some(format!("`{name}` is an inverse, and cannot become derived"))
            }
            _ if self.narrows(&new.ty, &old.ty, 0) && keeps_rules(self.model, &new.ty, &old.ty) => {
                None
            }
            _ => Some(match [new, old].map(|it| self.model.describe(&it.ty)) {
                [new, old] if new == old => {
                    format!("this `{new}` has looser limits than the one it redeclares")
                }
                [new, old] => format!("`{new}` does not narrow `{old}`"),
            }),
        }
    }

    /// Whether `new` is `old` or a specialization of it. When in doubt, it is.
    fn narrows(&mut self, new: &Type, old: &Type, depth: u32) -> bool {
        use Type::*;
        let model = self.model;
        let is_select = |id: TypeId| matches!(model[id].kind, TypeKind::Select { .. });
        match (model.underlying(new), model.underlying(old)) {
            _ if depth > DEPTH_LIMIT => true,
            (_, Generic) | (GenericEntity, GenericEntity) => true,
            (Named(a), Named(b)) if a == b => true,
            (_, &Named(select)) if is_select(select) => self.narrows_select(new, select, depth),
            (&Named(select), _) if is_select(select) => {
                let alternatives = model.alternatives(select);
                alternatives.into_iter().all(|it| self.narrows(&Named(it), old, depth + 1))
            }
            (Named(_), GenericEntity) => self.sorter.of(new) == Sorts::ENTITY,
            (&Named(a), &Named(b)) => match (&model[a].kind, &model[b].kind) {
                (TypeKind::Enumeration { items, .. }, TypeKind::Enumeration { items: all, .. }) => {
                    self.overlap.exists(new, old)
                        && items.iter().all(|item| all.iter().any(|it| it.key == item.key))
                }
                _ => model.inherits(a, b),
            },
            (Integer, Integer | Real | Number) | (Real, Real | Number) | (Number, Number) => true,
            (Boolean, Boolean | Logical) | (Logical, Logical) => true,
            (String(new), String(old)) | (Binary(new), Binary(old)) => old
                .as_ref()
                .is_none_or(|old| new.as_ref().is_some_and(|new| is_narrower(model, new, old))),
            (Aggregate(new), Aggregate(old)) => {
                is_tighter(model, new, old) && self.narrows(&new.element, &old.element, depth + 1)
            }
            _ => false,
        }
    }

    fn narrows_select(&mut self, new: &Type, select: TypeId, depth: u32) -> bool {
        let model = self.model;
        let allowed = model.alternatives(select);
        let mut is_allowed = |ty: &Type| {
            let lineage = model.named(ty).map_or(&[][..], |it| model.lineage(it));
            lineage.iter().any(|it| allowed.binary_search(it).is_ok())
                || allowed.iter().any(|&it| self.narrows(ty, &Type::Named(it), depth + 1))
        };
        match new {
            _ if allowed.is_empty() => true,
            &Type::Named(id) => {
                model.alternatives(id).into_iter().all(|it| is_allowed(&Type::Named(it)))
            }
            plain => is_allowed(plain),
        }
    }

    fn check_inverse(&mut self, inverse: &Attribute, user: TypeId, role: AttributeId) {
        let model = self.model;
        let is_written_well = match &inverse.ty {
            Type::Aggregate(it) => matches!(it.kind, AggregateKind::Set | AggregateKind::Bag),
            ty => model.aggregate(ty).is_none(),
        };
        if !is_written_well {
            let message = "an inverse attribute is an entity, or a SET or BAG of one";
            self.diagnostics.push(Diagnostic::warning(
                "doubtful-inverse",
                inverse.name.span,
                message,
            ));
        }
        let mut declarations = model.all_attributes(user).filter(|&it| model.origin(it) == role);
        let role = &model[declarations.next_back().unwrap_or(role)];
        if !can_hold(model, &role.ty, inverse.owner, 0) {
            let (owner, ty) = (&model[inverse.owner].header.name.text, model.describe(&role.ty));
            let message =
                format!("`{}` is `{ty}`, so it never refers to `{owner}`", role.name.text);
            let warning = Diagnostic::warning("doubtful-inverse", inverse.name.span, message);
            self.diagnostics.push(warning.with_label(role.name.span, "declared here"));
        }
    }
}

/// Whether a value of `ty` can be, or can contain, an instance of `entity` or of a subtype.
fn can_hold(model: &Model, ty: &Type, entity: TypeId, depth: u32) -> bool {
    let shares_a_subtype = |other: TypeId| {
        let mut all = model.types_with_ids();
        all.any(|(id, _)| model.inherits(id, entity) && model.inherits(id, other))
    };
    match model.underlying(ty) {
        _ if depth > DEPTH_LIMIT => true,
        Type::Generic | Type::GenericEntity => true,
        Type::Aggregate(aggregate) => can_hold(model, &aggregate.element, entity, depth + 1),
        &Type::Named(id) => match model[id].kind {
            TypeKind::Entity(_) => model.inherits(entity, id) || shares_a_subtype(id),
            TypeKind::Select { .. } => {
                let alternatives = model.alternatives(id);
                alternatives.is_empty()
                    || alternatives.iter().any(|&it| model.inherits(entity, it))
                    || alternatives
                        .iter()
                        .any(|&it| can_hold(model, &Type::Named(it), entity, depth + 1))
            }
            _ => false,
        },
        _ => false,
    }
}

/// Whether `new` is built on each defined type under `old` that has rules. A select is narrowed by
/// its members.
fn keeps_rules(model: &Model, new: &Type, old: &Type) -> bool {
    let chain = |ty: &Type| {
        let named = |ty: &Type| match ty {
            Type::Named(id) => Some(*id),
            _ => None,
        };
        let under = |id: &TypeId| match &model[*id].kind {
            TypeKind::Defined(ty) => named(ty),
            _ => None,
        };
        Vec::from_iter(std::iter::successors(named(ty), under))
    };
    let is_plain = |ty: &Type| model.named(ty).is_none();
    match (new, old) {
        (Type::Aggregate(new), Type::Aggregate(old)) => {
            keeps_rules(model, &new.element, &old.element)
        }
        _ if !is_plain(new) || !is_plain(old) => true,
        _ => {
            chain(old).iter().all(|it| model[*it].where_rules.is_empty() || chain(new).contains(it))
        }
    }
}

fn is_narrower(model: &Model, new: &Width, old: &Width) -> bool {
    let widths = model.integer(&new.width).zip(model.integer(&old.width));
    match old.fixed {
        true => new.fixed && widths.is_none_or(|(new, old)| new == old),
        false => widths.is_none_or(|(new, old)| new <= old),
    }
}

fn is_tighter(model: &Model, new: &AggregateType, old: &AggregateType) -> bool {
    use AggregateKind::{Aggregate, Array, Bag, Set};
    let range = |aggregate: &AggregateType| match &aggregate.bounds {
        None => {
            ((aggregate.kind != Array).then_some(0), (aggregate.kind != Array).then_some(i64::MAX))
        }
        Some((low, high)) if high.kind == ExprKind::Literal(Literal::Indeterminate) => {
            (model.integer(low), Some(i64::MAX))
        }
        Some((low, high)) => (model.integer(low), model.integer(high)),
    };
    let ((new_low, new_high), (old_low, old_high)) = (range(new), range(old));
    let holds = |inner: Option<i64>, outer: Option<i64>| {
        inner
            .zip(outer)
            .is_none_or(|(inner, outer)| inner == outer || inner < outer && old.kind != Array)
    };
    old.kind == Aggregate
        || (new.kind == old.kind || (new.kind, old.kind) == (Set, Bag))
            && holds(old_low, new_low)
            && holds(new_high, old_high)
            && new.optional <= old.optional
            && new.unique >= old.unique
}

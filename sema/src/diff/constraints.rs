//! Changes to how an entity's subtypes may combine.

use std::collections::BTreeSet;

use super::side::Side;
use super::{Break, Comparison};
use crate::model::{Entity, SubtypeExpr, TypeId};

impl Comparison<'_> {
    pub(super) fn constraints(&mut self, old: &Entity, new: &Entity) {
        let (old_side, new_side) = (self.old, self.new);
        let is_needed = |side: &Side, id: TypeId| side.model[id].header.needed;
        let was = Demands::of(old_side, old, &|id| is_needed(old_side, id));
        let is = Demands::of(new_side, new, &|id| is_needed(new_side, id));
        if was == is {
            return;
        }
        // A subtype that only one side has is listed as added or removed, with what that breaks.
        let was = Demands::of(old_side, old, &|id| new_side.counterpart(old_side, id).is_some());
        let is = Demands::of(new_side, new, &|id| old_side.counterpart(new_side, id).is_some());
        if was == is {
            self.note("subtype constraint lists other subtypes", &[]);
        } else if is.is_implied_by(&was) {
            self.note("subtype constraint loosened", &[Break::Verdicts]);
        } else {
            self.note("subtype constraint tightened", &[Break::Data]);
        }
    }
}

type Group<'s> = BTreeSet<&'s str>;

/// What an entity's constraints ask of an instance, however they are written.
#[derive(Default, PartialEq)]
struct Demands<'s> {
    /// Of each of these sets of groups, at most one group is present.
    exclusive: BTreeSet<BTreeSet<Group<'s>>>,
    /// Of each of these sets of groups, all or none are present.
    joint: BTreeSet<BTreeSet<Group<'s>>>,
    /// Each of these groups is present.
    total: BTreeSet<Group<'s>>,
}

impl<'s> Demands<'s> {
    /// Only the entities that `counts` accepts can be present.
    fn of(side: &'s Side<'_>, entity: &Entity, counts: &dyn Fn(TypeId) -> bool) -> Self {
        let group = |expr: &SubtypeExpr| -> Group<'s> {
            let entities = expr.entities().into_iter().filter(|&it| counts(it));
            entities.map(|it| side.type_name(it)).collect()
        };
        let mut demands = Demands::default();
        for constraint in &entity.constraints {
            constraint.walk(&mut |expr| match expr {
                SubtypeExpr::OneOf(operands) => {
                    let groups = operands.iter().map(group).filter(|it| !it.is_empty());
                    let groups: BTreeSet<Group> = groups.collect();
                    demands.exclusive.extend((groups.len() > 1).then_some(groups));
                }
                SubtypeExpr::And(operands) => {
                    let groups: BTreeSet<Group> = operands.iter().map(group).collect();
                    demands.joint.extend((groups.len() > 1).then_some(groups));
                }
                SubtypeExpr::TotalOver(_) => _ = demands.total.insert(group(expr)),
                SubtypeExpr::Entity(_) | SubtypeExpr::AndOr(_) => {}
            });
        }
        demands
    }

    /// Whether whatever meets `stricter` plainly meets this too.
    fn is_implied_by(&self, stricter: &Demands<'_>) -> bool {
        self.exclusive
            .iter()
            .all(|groups| stricter.exclusive.iter().any(|it| separates(it, groups)))
            && self.joint.is_subset(&stricter.joint)
            && self.total.iter().all(|group| stricter.total.iter().any(|it| it.is_subset(group)))
    }
}

/// Whether `outer` keeps apart every two entities that `inner` does.
fn separates(outer: &BTreeSet<Group<'_>>, inner: &BTreeSet<Group<'_>>) -> bool {
    let touched_once =
        |group: &Group| inner.iter().filter(|it| !it.is_disjoint(group)).count() <= 1;
    let is_covered = |name: &&str| outer.iter().any(|it| it.contains(name));
    inner.iter().flatten().all(is_covered) && outer.iter().all(touched_once)
}

//! All the checks on one instance.

use std::ops::Range;

use express_part21::Parameter;

use super::checker::{Checker, POLL, Pending, between, not_evaluated};
use super::report::Finding;
use super::values::Site;
use crate::code::Code;
use crate::doubt::Mark;
use crate::schema::tables::{AttributeName, Kind, Role, Type, TypeId};
use crate::schema::{Base, Slot, Source};
use crate::value::Value;

/// The most users that an inverse finding lists.
const MAX_RELATED: usize = 1000;

impl Checker<'_> {
    /// Checks instances until the run is stopped, and returns the first that is not checked.
    pub fn instances(&mut self, instances: Range<u32>) -> u32 {
        for instance in instances.clone() {
            if instance % POLL == 0 && self.stop.is_due() {
                return instance;
            }
            let counts = self.report.rules;
            self.examine(instance);
            if !self.pending.is_empty() {
                let is_given_up = |it: &Pending| it.finding.code == Code::NotEvaluated;
                if self.pending.iter().any(is_given_up) && self.stop.is_due() {
                    self.report.rules = counts;
                    return instance;
                }
                self.flush(instance);
            }
            self.cx.tidy();
        }
        instances.end
    }

    #[cfg(feature = "model")]
    pub fn instance(&mut self, instance: u32) {
        self.examine(instance);
        self.flush(instance);
    }

    /// Leaves the findings pending.
    fn examine(&mut self, instance: u32) {
        let population = self.population;
        let binding = population.binding(instance);
        let layout = &binding.layout;
        if let Some((code, message)) = &binding.fault {
            self.fault(Finding::new(*code, message));
        }
        let this = Value::Instance(instance);
        let first_cell = population.file.records()[instance as usize].first_cell();
        for slot in &layout.slots[..layout.width] {
            let known = self.pending.len();
            self.attribute(
                first_cell + slot.position,
                &Site { owner: &this, slot, was_select: slot.was_select },
            );
            self.located(known, slot.position);
        }
        // A value derived from a faulty one would only repeat the fault.
        let is_sound = self.pending.is_empty();
        for &position in &layout.checked_slots {
            let slot = &layout.slots[position];
            match slot.source {
                Source::Inverse(_, role)
                    if slot.may_be_unused && !population.uses(1).has(instance, role) => {}
                Source::Inverse(user, attribute) => self.inverses(instance, slot, user, attribute),
                _ if is_sound => self.derived(&this, slot),
                _ => {}
            }
        }
        self.where_rules(&layout.where_rules, &this);
    }

    #[inline]
    fn attribute(&mut self, cell: u32, site: &Site<'_>) {
        let slot = site.slot;
        match (self.population.file.parameter(cell), slot.source) {
            (Parameter::Unset, Source::Stored) if slot.is_optional => {}
            (Parameter::Reference(target), Source::Stored)
                if slot.is_plain && self.population.layout(target).types.contains(slot.tag) => {}
            (_, Source::Stored) => {
                let known = self.pending.len();
                self.value(cell, slot.ty, site);
                for ty in &slot.other_types {
                    // Only the narrowest declaration says whether a number is written as a real.
                    let noted = self.integer_for_real;
                    if self.pending.len() == known {
                        self.value(cell, ty, site);
                    }
                    self.integer_for_real = noted;
                }
                if !slot.wider.is_empty() && self.pending.len() == known {
                    self.cx.begin();
                    self.wider_limits(&self.cx.read(site.owner, slot), site);
                }
            }
            (Parameter::Derived, _) => {}
            _ => {
                let (entity, found) =
                    (self.cx.linked.named(slot.owner).name, self.cx.describe_cell(cell));
                let message = format!("is derived in {entity}, so it must be `*`, not {found}");
                self.value_fault(Code::WrongType, site, &message);
            }
        }
    }

    fn derived(&mut self, this: &Value, slot: &Slot) {
        self.cx.begin();
        let value = self.cx.read(this, slot);
        match self.cx.halted() {
            Some(halt) => {
                let name = self.attribute_name(slot.owner, slot.name);
                let finding = not_evaluated(&format!("the derived attribute {name}"), halt);
                self.fault(Finding { rule: Some(name.into()), ..finding });
            }
            None if self.cx.choices() != Mark::default() => {}
            None => {
                let known = self.pending.len();
                self.rules_within(&value, slot.ty, 0);
                if self.pending.len() == known {
                    self.wider_limits(&value, &Site { owner: this, slot, was_select: false });
                    // The sizes and widths of derived values are not checked.
                    let found = self.pending.split_off(known).into_iter();
                    let found = found.filter(|it| it.finding.rule.is_some());
                    self.pending.extend(found.map(|it| Pending { path: Vec::new(), ..it }));
                }
            }
        }
    }

    /// Checks each declaration of an inverse attribute, from the narrowest, until one fails.
    fn inverses(&mut self, instance: u32, slot: &Slot, user: TypeId, attribute: u32) {
        let known = self.pending.len();
        self.inverse(instance, (slot.owner, slot.name, slot.ty), user, attribute);
        for &(owner, wider) in slot.wider.iter().rev() {
            if let Role::Inverse(user, (entity, name)) = wider.role
                && let Some(attribute) = self.cx.linked.find_origin(entity, name)
                && self.pending.len() == known
            {
                self.inverse(instance, (owner, wider.name, &wider.ty), user, attribute);
            }
        }
    }

    fn inverse(
        &mut self,
        instance: u32,
        (owner, name, ty): (TypeId, AttributeName, &'static Type),
        user: TypeId,
        attribute: u32,
    ) {
        let (cx, this) = (&self.cx, Value::Instance(instance));
        cx.begin();
        let (low, high, with_repeats) = match cx.linked.base(ty) {
            Base::Plain(Type::Aggregate(ty)) => {
                (cx.bound(ty.low, &this), cx.bound(ty.high, &this), ty.kind == Kind::Bag)
            }
            _ => (Some(1), Some(1), false),
        };
        let mut count = 0;
        cx.for_each_user(instance, user, attribute, with_repeats, &mut |_| count += 1);
        let is_short = low.is_some_and(|low| count < low) && !cx.has_met_damage();
        if cx.halted().is_none() && !is_short && high.is_none_or(|high| count <= high) {
            return;
        }
        let name = self.attribute_name(owner, name);
        let finding = match cx.halted() {
            Some(halt) => not_evaluated(&format!("the inverse attribute {name}"), halt),
            None => {
                let mut related = Vec::new();
                let list = &mut |user| related.push(self.population.id(user));
                cx.for_each_user(instance, user, attribute, false, list);
                related.truncate(MAX_RELATED);
                let role =
                    cx.linked.attribute_name(cx.linked.attributes[attribute as usize].1.name);
                let (user, wanted) = (cx.linked.named(user).name, between(low, high));
                let message = format!(
                    "{name} needs {wanted} {user} to refer here by {role}, but has {count}"
                );
                Finding { related, ..Finding::new(Code::Inverse, message) }
            }
        };
        self.fault(Finding { rule: Some(name.into()), ..finding });
    }

    /// `entity.attribute`
    fn attribute_name(&self, owner: TypeId, name: AttributeName) -> String {
        let linked = self.cx.linked;
        format!("{}.{}", linked.named(owner).name, linked.attribute_name(name))
    }

    /// Whether the rule of `failed` is about a value that is faulty but kept, which the evaluator
    /// cannot tell from a sound one.
    fn follows_kept_fault(&self, failed: &Pending, instance: u32) -> bool {
        let Some(rule) = failed.finding.declaration else { return false };
        let is_mentioned = |position: &u32| {
            let slot = &self.population.layout(instance).slots[*position as usize];
            let name = self.cx.linked.attribute_name(slot.name);
            let mut words = rule.text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
            words.any(|word| word.eq_ignore_ascii_case(name))
        };
        let kept = [Code::AggregateSize, Code::DuplicateElement, Code::Width];
        let mut faults = self.pending.iter().filter(|it| kept.contains(&it.finding.code));
        faults.any(|fault| match failed.path.is_empty() {
            true => fault.path.last().is_some_and(is_mentioned),
            false => fault.path.ends_with(&failed.path),
        })
    }

    #[cold]
    fn flush(&mut self, instance: u32) {
        for at in 0..self.pending.len() {
            let it = &self.pending[at];
            if it.finding.code == Code::WhereRule && self.follows_kept_fault(it, instance) {
                self.pending[at].finding.follows.get_or_insert(self.population.id(instance));
            }
        }
        for mut pending in std::mem::take(&mut self.pending) {
            match pending.repeats {
                0 => {}
                1 => pending.finding.message += " (and 1 more element like it)",
                more => pending.finding.message += &format!(" (and {more} more elements like it)"),
            }
            pending.path.reverse();
            self.report_on(instance, &pending.path, pending.finding);
        }
    }
}

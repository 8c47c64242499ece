//! The WHERE rules of defined types, on each value that has one.

use express_part21::MAX_NESTING;

use super::checker::Checker;
use crate::Logical;
use crate::eval::Outcome;
use crate::schema::Base;
use crate::schema::tables::{Definition, Type, TypeId};
use crate::value::Value;

impl Checker<'_> {
    /// Runs the rules of `declared`, of the value's own type, and of all the types between and
    /// below them. Elements are left to the caller.
    pub fn type_rules(&mut self, value: &Value, declared: TypeId) {
        let linked = self.cx.linked;
        if !value.is_known() {
            return;
        }
        if linked.facts(declared).has_select_rules {
            self.select_rules(value, declared);
        }
        for id in self.chain(value, declared) {
            self.where_rules(&linked.facts(id).where_rules, value);
        }
    }

    /// Runs the rules on [`Self::way_through`]. Nearly always the first way holds, and then its
    /// rules need not run twice.
    fn select_rules(&mut self, value: &Value, declared: TypeId) {
        let (linked, counts, known) = (self.cx.linked, self.report.rules, self.pending.len());
        let mut first = Vec::new();
        self.find_way(value, declared, false, &mut Vec::new(), &mut first);
        for &id in &first {
            self.where_rules(&linked.facts(id).where_rules, value);
        }
        if self.pending.len() > known {
            self.pending.truncate(known);
            self.report.rules = counts;
            for id in self.way_through(value, declared) {
                self.where_rules(&linked.facts(id).where_rules, value);
            }
        }
    }

    /// The types whose rules [`Self::type_rules`] runs.
    pub fn rule_owners(&mut self, value: &Value, declared: TypeId) -> Vec<TypeId> {
        let mut owners = self.way_through(value, declared);
        for id in self.chain(value, declared) {
            owners.push(id);
        }
        owners
    }

    /// The value's defined type, and each that it is made from.
    fn chain(&self, value: &Value, declared: TypeId) -> impl Iterator<Item = TypeId> + use<> {
        let linked = self.cx.linked;
        let own = value.tag().filter(|&own| linked.type_set(own).contains(declared));
        let is_plain = !matches!(linked.facts(declared).base, Base::Select(_) | Base::Entity);
        std::iter::successors(own.or(is_plain.then_some(declared)), |&id| {
            match linked.named(id).definition {
                Definition::Defined(Type::Named(underlying)) => Some(underlying),
                _ => None,
            }
        })
    }

    /// The selects with rules that `value` is in on its way from `declared` down to its own type.
    /// It need only satisfy one way, so a way whose rules hold is preferred.
    fn way_through(&mut self, value: &Value, declared: TypeId) -> Vec<TypeId> {
        let mut way = Vec::new();
        if self.cx.linked.facts(declared).has_select_rules
            && !self.find_way(value, declared, true, &mut Vec::new(), &mut way)
        {
            self.find_way(value, declared, false, &mut Vec::new(), &mut way);
        }
        way
    }

    fn find_way(
        &mut self,
        value: &Value,
        id: TypeId,
        must_hold: bool,
        visited: &mut Vec<TypeId>,
        way: &mut Vec<TypeId>,
    ) -> bool {
        let linked = self.cx.linked;
        if visited.contains(&id) || !self.cx.has_type(value, id) {
            return false;
        } else if !linked.facts(id).has_select_rules {
            return true;
        }
        visited.push(id);
        let fails = |&(number, rule): &_| {
            let outcome = self.judge(number, rule, value);
            matches!(outcome, Some(Outcome::Verdict(Logical::False) | Outcome::Halted(_)))
        };
        if must_hold && linked.facts(id).where_rules.iter().any(fails) {
            return false;
        }
        let mut members = linked.members(id).iter();
        let found = members.any(|&member| self.find_way(value, member, must_hold, visited, way));
        way.extend(found.then_some(id));
        found
    }

    /// Runs the type rules on a computed value and its elements.
    pub fn rules_within(&mut self, value: &Value, ty: &'static Type, depth: usize) {
        let linked = self.cx.linked;
        if !linked.reaches_rules(ty) || depth > MAX_NESTING {
            return;
        }
        let mut base = linked.base(ty);
        if let Type::Named(id) = *ty {
            self.type_rules(value, id);
            base = value.tag().map_or(base, |own| linked.facts(own).base);
        }
        if let Base::Plain(Type::Aggregate(aggregate)) = base {
            let items: Vec<Value> = self.cx.items(value).map_or(Vec::new(), |it| it.to_vec());
            let first = self.pending.len();
            for item in &items {
                let known = self.pending.len();
                self.rules_within(item, &aggregate.element, depth + 1);
                self.fold_repeats(first, known);
            }
        }
    }
}

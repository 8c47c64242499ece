//! Whether instances of entities that the root schema does not USE may stand where they do.

use super::checker::Checker;
use super::report::Finding;
use crate::code::Code;
use crate::population::Binding;
use crate::schema::Source;
use crate::schema::tables::{Rules, TypeId};

impl Checker<'_> {
    pub fn standing(&mut self) {
        let (population, linked) = (self.population, self.cx.linked);
        let Some(rules) = linked.tables.rules else { return };
        let schema = linked.tables.name;
        let (mut foreign, mut dependent) = (Vec::new(), Vec::new());
        for binding in &population.bindings {
            foreign.push(binding.layout.entities.iter().find(|it| rules.not_imported.contains(it)));
            dependent.push(self.dependent_entity(binding, rules));
        }
        let records = population.file.records();
        let (mut is_idle, mut busy) = (vec![false; records.len()], Vec::new());
        for at in 0..records.len() {
            let shape = records[at].shape();
            if let Some(&entity) = foreign[shape] {
                let name = linked.named(entity).name;
                let message = format!(
                    "{schema} does not import {name}; importing a SELECT does not import its members"
                );
                self.report_on(at as u32, &[], Finding::new(Code::UnknownEntity, message));
            }
            is_idle[at] = dependent[shape].is_some() && foreign[shape].is_none();
            if !is_idle[at] {
                busy.push(at as u32);
            }
        }
        // What is lost may have been the user.
        if population.file.is_cut_short() {
            return;
        }
        self.put_to_work(busy, &mut is_idle);
        // One finding serves all that an idle instance holds. Only rings are left after the heads.
        let is_head = |it: u32| population.uses(1).of(it).iter().all(|used| used.user == it);
        for heads_only in [true, false] {
            for at in 0..records.len() {
                if let (true, Some(entity)) = (is_idle[at], dependent[records[at].shape()])
                    && (!heads_only || is_head(at as u32))
                {
                    let name = linked.named(entity).name;
                    let message = format!(
                        "{schema} does not USE {name}, so it may only serve another instance, but serves none"
                    );
                    self.report_on(at as u32, &[], Finding::new(Code::DependentEntity, message));
                    is_idle[at] = false;
                    self.put_to_work(vec![at as u32], &mut is_idle);
                }
            }
        }
    }

    /// An entity that keeps such an instance from standing alone: no USEd subtype speaks for it.
    fn dependent_entity(&self, binding: &Binding, rules: &Rules) -> Option<TypeId> {
        let (linked, entities) = (self.cx.linked, &binding.layout.entities);
        let is_free = |it: &TypeId| !rules.dependent.contains(it);
        let is_spoken_for =
            |it: TypeId| entities.iter().any(|by| is_free(by) && linked.type_set(*by).contains(it));
        entities.iter().rfind(|it| !is_free(it) && !is_spoken_for(**it)).copied()
    }

    /// Clears `is_idle` for all that `holders` hold, in explicit or inverse attributes, at any depth.
    fn put_to_work(&self, mut holders: Vec<u32>, is_idle: &mut [bool]) {
        while let Some(holder) = holders.pop() {
            let hold = &mut |held: u32| {
                if std::mem::take(&mut is_idle[held as usize]) {
                    holders.push(held);
                }
            };
            self.population.for_each_use_by(holder, &mut |held, _| hold(held));
            for slot in &self.population.layout(holder).slots {
                if let Source::Inverse(user, attribute) = slot.source {
                    self.cx.begin();
                    self.cx.for_each_user(holder, user, attribute, false, hold);
                }
            }
        }
    }
}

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
        let foreign = |it: &Binding| {
            it.layout.entities.iter().copied().find(|it| rules.not_imported.contains(it))
        };
        let foreign: Vec<_> = population.bindings.iter().map(foreign).collect();
        let dependent: Vec<_> =
            population.bindings.iter().map(|it| self.dependent_entity(it, rules)).collect();
        let shapes = || population.file.records().iter().map(|it| it.shape());
        for (instance, entity) in
            (0..).zip(shapes()).filter_map(|(at, it)| Some((at, foreign[it]?)))
        {
            let name = linked.named(entity).name;
            let message = format!(
                "{schema} does not import {name}; importing a SELECT does not import its members"
            );
            self.report_on(instance, &[], Finding::new(Code::UnknownEntity, message));
        }
        // What is lost may have been the user.
        if population.file.is_cut_short() {
            return;
        }
        let mut is_idle: Vec<bool> =
            shapes().map(|it| dependent[it].is_some() && foreign[it].is_none()).collect();
        let busy = (0..).zip(&is_idle).filter(|it| !it.1).map(|it| it.0).collect();
        self.put_to_work(busy, &mut is_idle);
        // One finding serves all that an idle instance holds. Only rings are left after the heads.
        let idle: Vec<u32> = (0..).zip(&is_idle).filter(|it| *it.1).map(|it| it.0).collect();
        let is_head = |&it: &u32| population.uses(1).of(it).iter().all(|used| used.user == it);
        let (heads, held): (Vec<_>, Vec<_>) = idle.into_iter().partition(is_head);
        for instance in heads.into_iter().chain(held) {
            let entity = dependent[population.file.records()[instance as usize].shape()];
            if let (true, Some(entity)) = (std::mem::take(&mut is_idle[instance as usize]), entity)
            {
                let name = linked.named(entity).name;
                let message = format!(
                    "{schema} does not USE {name}, so it may only serve another instance, but serves none"
                );
                self.report_on(instance, &[], Finding::new(Code::DependentEntity, message));
                self.put_to_work(vec![instance], &mut is_idle);
            }
        }
    }

    /// An entity that keeps such an instance from standing alone: no USEd subtype speaks for it.
    fn dependent_entity(&self, binding: &Binding, rules: &Rules) -> Option<TypeId> {
        let linked = self.cx.linked;
        let (dependent, free): (Vec<_>, Vec<_>) =
            binding.layout.entities.iter().partition(|it| rules.dependent.contains(it));
        let is_spoken_for =
            |it: TypeId| free.iter().any(|&free| linked.type_set(free).contains(it));
        dependent.into_iter().rfind(|&it| !is_spoken_for(it))
    }

    /// Clears `is_idle` for all that `holders` hold, in explicit or inverse attributes, at any depth.
    fn put_to_work(&self, mut holders: Vec<u32>, is_idle: &mut [bool]) {
        while let Some(holder) = holders.pop() {
            let hold = &mut |held: u32| {
                holders.extend(std::mem::take(&mut is_idle[held as usize]).then_some(held));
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

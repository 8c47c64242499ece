//! Who uses an instance: USEDIN, ROLESOF and inverse attributes; and the instances of an entity.

use std::rc::Rc;

use express_part21::lean;

use super::aggregates::first_way;
use super::context::Context;
use super::state::DerivedUses;
use crate::doubt;
use crate::population::Use;
use crate::schema::tables::{AttributeName, Kind, Type, TypeId};
use crate::schema::{Base, Declared, Slot};
use crate::value::{Aggregate, Value};

/// Entries in the cache of inverse attributes.
const CACHED_INVERSES: usize = 1 << 10;

impl<'p> Context<'p> {
    /// The instances of `entity` and its subtypes, as a SET.
    pub(crate) fn extent(&self, entity: TypeId) -> Value {
        self.with_unreadable_instances(self.readable_extent(entity), entity)
    }

    /// `readable`, and any of the unreadable instances that were meant as an `entity`.
    #[inline]
    pub(super) fn with_unreadable_instances(&self, readable: Value, entity: TypeId) -> Value {
        if !self.may_hide || !self.population.may_lack(entity) {
            return readable;
        }
        self.meet_damage();
        self.with_unreadable(
            readable,
            self.population.count_where(&|it| it.intended.contains(entity)),
        )
    }

    /// `readable`, and any of so many unreadable instances that may belong with them.
    #[cold]
    fn with_unreadable(&self, mut readable: Value, count: usize) -> Value {
        if self.population.file.is_cut_short() {
            return first_way(readable);
        }
        // Past a few, the ways are too many to try in any case.
        for _ in (0..count.min(100)).filter(|_| doubt::either()) {
            if let Some(owned) = self.own(&mut readable) {
                owned.edit().push(Value::Hidden(true));
                owned.contents.has_gap = true;
            }
        }
        readable
    }

    /// [`Self::extent`], for a test that a missing instance cannot make fail.
    pub(crate) fn readable_extent(&self, entity: TypeId) -> Value {
        if let Some(known) = self.caches.extents.borrow().get(&entity) {
            return known.clone();
        }
        let all = Aggregate::new(Kind::Set, as_values(&self.population.instances_of(entity)));
        self.caches.extents.borrow_mut().or_insert(entity, all.into()).clone()
    }

    /// The part of [`Self::readable_extent`] that falls to the running part of a global rule.
    pub(crate) fn share_of(&self, entity: TypeId) -> Value {
        let (part, all) = (self.part.get(), self.population.file.records().len());
        let [start, end] = [0, 1].map(|it| (all * (part.number + it) / part.count) as u32);
        match part.count {
            1 => self.readable_extent(entity),
            _ => self.set_of(&self.population.instances_among(entity, start..end)),
        }
    }

    pub(super) fn set_of(&self, instances: &[u32]) -> Value {
        self.aggregate(Kind::Set, as_values(instances))
    }

    /// The instances of `entity` that may be used in one of `roles`, in the file's order. `None`
    /// if any may be.
    pub(crate) fn extent_in_roles(
        &self,
        entity: TypeId,
        roles: &[(TypeId, AttributeName)],
    ) -> Option<Value> {
        let mut all = Vec::new();
        for &(user, name) in roles {
            let attribute = self.origin_of(user, name).filter(|_| !self.may_hide)?;
            all.extend(self.referred_to(entity, &self.population.instances_of(user), attribute)?);
        }
        lean::sort_numbers(&mut all);
        all.dedup();
        Some(self.set_of(&all))
    }

    /// [`Linked::find_origin`](crate::schema::Linked::find_origin), which is slow for an inherited name.
    #[inline]
    fn origin_of(&self, entity: TypeId, name: AttributeName) -> Option<u32> {
        let mut origins = self.caches.origins.borrow_mut();
        match origins.get(&(entity, name)) {
            Some(&known) => known,
            None => *origins.or_insert((entity, name), self.linked.find_origin(entity, name)),
        }
    }

    /// The instances of `entity` that `users` refer to by the attribute with this number, in the
    /// file's order. `None` if one of them derives it.
    pub(super) fn referred_to(
        &self,
        entity: TypeId,
        users: &[u32],
        attribute: u32,
    ) -> Option<Vec<u32>> {
        let population = self.population;
        let derivers = &self.linked.derived_in[attribute as usize];
        let mut targets = Vec::new();
        for &user in users {
            if derivers.iter().any(|&it| population.layout(user).types.contains(it)) {
                return None;
            }
            population.for_each_target_of(user, attribute, &mut |target| targets.push(target));
        }
        self.spend(users.len() + targets.len());
        targets.retain(|&target| population.layout(target).types.contains(entity));
        lean::sort_numbers(&mut targets);
        targets.dedup();
        Some(targets)
    }

    /// `USEDIN(target, 'SCHEMA.ENTITY.NAME')`.
    pub(crate) fn used_in(&self, target: &Value, entity: TypeId, name: AttributeName) -> Value {
        let role = self.origin_of(entity, name).map(|attribute| (entity, attribute));
        self.users_as(Kind::Bag, target, role, false)
    }

    /// `USEDIN(target, '')`.
    pub(crate) fn users(&self, target: &Value) -> Value {
        let Value::Instance(instance) = *target else {
            return self.users_as(Kind::Bag, target, None, false);
        };
        let (uses, mut users) = (self.readable_uses(instance), Vec::new());
        for at in 0..uses.len() {
            if at == 0 || uses[at - 1] != uses[at] {
                users.push(Value::Instance(uses[at].user));
            }
        }
        let users = self.aggregate(Kind::Bag, users);
        self.with_unreadable_users(users, instance)
    }

    /// USEDIN with a role that is computed or unknown.
    pub(crate) fn used_in_role(&self, target: &Value, role: &Value) -> Value {
        match self.text_of(role) {
            Some("") => self.users(target),
            None if role.is_hidden() => Value::Hidden(true),
            role => self.users_as(Kind::Bag, target, role.and_then(|it| self.find_role(it)), false),
        }
    }

    #[inline]
    fn with_unreadable_users(&self, readable: Value, target: u32) -> Value {
        if !self.may_hide {
            return readable;
        }
        let uses = self.population.uses(1).of(target);
        self.with_unreadable(readable, uses.len() - count_readable(uses))
    }

    /// ROLESOF.
    pub(crate) fn roles_of(&self, target: &Value) -> Value {
        let began_at = self.now();
        let uses = if let Value::Instance(it) = target { self.readable_uses(*it) } else { &[] };
        if target.is_hidden() || (self.met_since(began_at).damage && !doubt::admits_first_way()) {
            return Value::Hidden(true);
        }
        let (mut roles, mut last) = (Vec::new(), None);
        for it in uses {
            if last.replace(it.attribute) != last {
                let (owner, attribute) = self.linked.attributes[it.attribute as usize];
                let name = self.linked.attribute_name(attribute.name).to_ascii_uppercase();
                for owner in self.linked.named(owner).type_names {
                    roles.push(Value::from(format!("{owner}.{name}")));
                }
            }
        }
        self.aggregate(Kind::Set, roles)
    }

    fn find_role(&self, role: &str) -> Option<(TypeId, u32)> {
        let (entity, name) = role.rsplit_once('.')?;
        let entity = self.linked.type_named(&entity.to_ascii_uppercase())?;
        let attributes = self.linked.attributes_of(&self.linked.lineage(&[entity]));
        let is_it =
            |it: &&Declared| self.linked.attribute_name(it.1.name).eq_ignore_ascii_case(name);
        Some((entity, self.linked.origin(attributes.iter().rfind(is_it)?.0)))
    }

    /// The value of an inverse attribute. One that is no aggregate is `?` unless it has one user.
    pub(super) fn inverse(&self, base: &Value, slot: &Slot, user: TypeId, attribute: u32) -> Value {
        let gather = || match self.linked.base(slot.ty) {
            Base::Plain(Type::Aggregate(ty)) => {
                let role = Some((user, attribute));
                let users = self.users_as(ty.kind, base, role, ty.kind == Kind::Bag);
                self.with_bounds(users, self.bound(ty.low, base), self.bound(ty.high, base))
            }
            _ => {
                let users = self.users_as(Kind::Set, base, Some((user, attribute)), false);
                let only = self.items(&users).filter(|it| it.len() == 1);
                only.map_or_else(|| Value::failing(&[&users]), |it| it.get(0))
            }
        };
        let Value::Instance(instance) = *base else { return gather() };
        let key = (instance, slot.origin);
        let at = instance.wrapping_add(slot.origin.wrapping_mul(97)) as usize % CACHED_INVERSES;
        if let Some((known, value)) = self.caches.inverses.borrow().get(at)
            && *known == key
        {
            return value.clone();
        }
        let began_at = self.now();
        let value = gather();
        if self.now() == began_at && self.halted().is_none() {
            let mut cache = self.caches.inverses.borrow_mut();
            cache.resize(CACHED_INVERSES, ((u32::MAX, 0), Value::Indeterminate));
            cache[at] = (key, value.clone());
        }
        value
    }

    fn users_as(
        &self,
        kind: Kind,
        target: &Value,
        role: Option<(TypeId, u32)>,
        with_repeats: bool,
    ) -> Value {
        let (&Value::Instance(target), Some((entity, attribute))) = (target, role) else {
            return if target.is_hidden() { Value::Hidden(true) } else { self.empty(kind) };
        };
        let mut users = Vec::new();
        let push = &mut |user| users.push(Value::Instance(user));
        self.for_each_user(target, entity, attribute, with_repeats, push);
        let is_derived_from_damage = self.may_hide
            && self.caches.derived_uses.borrow().get(&attribute).is_some_and(|it| it.met.damage);
        match is_derived_from_damage {
            true => first_way(self.aggregate(kind, users)),
            false => self.with_unreadable_users(self.aggregate(kind, users), target),
        }
    }

    /// Calls `visit` with each `entity` that uses `target` in the attribute with this number.
    #[inline]
    pub(crate) fn for_each_user(
        &self,
        target: u32,
        entity: TypeId,
        attribute: u32,
        with_repeats: bool,
        visit: &mut impl FnMut(u32),
    ) {
        let mut last = None;
        let mut offer = |user: u32| {
            let is_repeat = last.replace(user) == Some(user);
            if (with_repeats || !is_repeat) && self.population.layout(user).types.contains(entity) {
                visit(user);
            }
        };
        let uses = self.readable_uses(target);
        let from_role = &uses[uses.partition_point(|it| it.attribute < attribute)..];
        let mut count = 0;
        while let Some(it) = from_role.get(count)
            && it.attribute == attribute
        {
            offer(it.user);
            count += 1;
        }
        self.spend(count);
        if self.linked.derived_in.get(attribute as usize).is_some_and(|it| !it.is_empty()) {
            let derived = self.derived_uses(attribute);
            let from_target = &derived.pairs[derived.pairs.partition_point(|it| it.0 < target)..];
            for &(_, user) in &from_target[..from_target.partition_point(|it| it.0 == target)] {
                offer(user);
            }
        }
    }

    #[inline]
    fn readable_uses(&self, target: u32) -> &'p [Use] {
        let uses = self.population.uses(1).of(target);
        let has_unreadable = uses.last().is_some_and(|it| it.attribute == Use::UNREADABLE);
        if has_unreadable || self.population.file.is_cut_short() {
            self.meet_damage();
            return &uses[..count_readable(uses)];
        }
        uses
    }

    fn derived_uses(&self, attribute: u32) -> Rc<DerivedUses> {
        let all = &self.caches.derived_uses;
        if let Some(known) = all.borrow().get(&attribute) {
            // Another instance's faulty value says nothing of this one's users.
            if known.met.damage {
                self.meet_damage();
            }
            return Rc::clone(known);
        }
        // A derivation that asks for this very role sees the explicit uses only.
        all.borrow_mut().insert(attribute, Rc::default());
        let began_at = self.now();
        let mut pairs = Vec::new();
        for &entity in &self.linked.derived_in[attribute as usize] {
            for user in self.population.instances_of(entity) {
                if let Some(slot) = self.population.layout(user).slot_of(attribute) {
                    let value = doubt::apart(false, || self.read(&Value::Instance(user), slot));
                    self.for_each_instance_in(&value, &mut |target| pairs.push((target, user)));
                }
            }
        }
        lean::sort_by(&mut pairs, &Ord::cmp);
        pairs.dedup();
        let found = Rc::new(DerivedUses { pairs, met: self.met_since(began_at) });
        match self.halted() {
            Some(_) => _ = all.borrow_mut().remove(&attribute),
            None => all.borrow_mut().insert(attribute, Rc::clone(&found)),
        }
        found
    }

    pub(crate) fn for_each_instance_in(&self, value: &Value, visit: &mut dyn FnMut(u32)) {
        if let Value::Instance(instance) = value {
            visit(*instance);
        } else if let Some(items) = self.items(value) {
            self.nested(|| items.iter().for_each(|item| self.for_each_instance_in(&item, visit)));
        }
    }
}

fn as_values(instances: &[u32]) -> Vec<Value> {
    instances.iter().map(|&it| Value::Instance(it)).collect()
}

fn count_readable(uses: &[Use]) -> usize {
    uses.partition_point(|it| it.attribute != Use::UNREADABLE)
}

//! Who uses an instance: USEDIN, ROLESOF and inverse attributes; and the instances of an entity.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::Context;
use crate::population::Use;
use crate::schema::tables::{AttributeName, Kind, Type, TypeId};
use crate::schema::{Base, Slot};
use crate::value::{Aggregate, Value};

/// Entries in the cache of inverse attributes.
const CACHED_INVERSES: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Usage {
    extents: RefCell<HashMap<TypeId, Value>>,
    /// By instance and attribute number; a later entry evicts an earlier one.
    inverses: RefCell<Vec<((u32, u32), Value)>>,
    derived_uses: RefCell<HashMap<u32, Rc<DerivedUses>>>,
    /// The lists whose bounds are being computed.
    bounding: RefCell<Vec<u32>>,
}

/// The uses through one attribute by the instances that derive it.
#[derive(Default)]
struct DerivedUses {
    /// Target and user, sorted.
    pairs: Vec<(u32, u32)>,
    met_damage: bool,
}

impl Usage {
    pub fn start_bounding(&self, list: u32) -> bool {
        let mut bounding = self.bounding.borrow_mut();
        let is_new = !bounding.contains(&list);
        bounding.extend(is_new.then_some(list));
        is_new
    }

    pub fn end_bounding(&self) {
        self.bounding.borrow_mut().pop();
    }
}

impl<'p> Context<'p> {
    /// The instances of `entity` and its subtypes, as a SET.
    pub fn extent(&self, entity: TypeId) -> Value {
        if self.population.may_lack(entity) {
            self.meet_damage();
        }
        self.readable_extent(entity)
    }

    /// [`Self::extent`], for a test that a missing instance cannot make fail.
    pub fn readable_extent(&self, entity: TypeId) -> Value {
        let gather = || {
            let instances = self.population.instances_of(entity).into_iter().map(Value::Instance);
            Value::from(Aggregate::new(Kind::Set, instances.collect()))
        };
        self.usage.extents.borrow_mut().entry(entity).or_insert_with(gather).clone()
    }

    /// `USEDIN(target, 'SCHEMA.ENTITY.NAME')`; `declared` is where that attribute is declared.
    pub fn used_in(
        &self,
        target: &Value,
        entity: TypeId,
        declared: (TypeId, AttributeName),
    ) -> Value {
        let attribute = self.linked.find_origin(declared.0, declared.1);
        self.users_as(Kind::Bag, target, attribute.map(|attribute| (entity, attribute)), false)
    }

    /// USEDIN with a role that is empty, computed or unknown.
    pub fn used_in_role(&self, target: &Value, role: &Value) -> Value {
        match (self.text_of(role), target) {
            (Some(""), Value::Instance(target)) => {
                let users = self.readable_uses(*target).chunk_by(|a, b| a == b);
                self.aggregate(Kind::Bag, users.map(|it| Value::Instance(it[0].user)).collect())
            }
            (role, _) => {
                self.users_as(Kind::Bag, target, role.and_then(|it| self.find_role(it)), false)
            }
        }
    }

    /// ROLESOF.
    pub fn roles_of(&self, target: &Value) -> Value {
        let uses = if let Value::Instance(it) = target { self.readable_uses(*it) } else { &[] };
        let roles = uses.chunk_by(|a, b| a.attribute == b.attribute).flat_map(|uses| {
            let (owner, attribute) = self.linked.attributes[uses[0].attribute as usize];
            let name = self.linked.attribute_name(attribute.name).to_ascii_uppercase();
            let owners = self.linked.named(owner).type_names.iter();
            owners.map(move |owner| Value::from(format!("{owner}.{name}")))
        });
        self.aggregate(Kind::Set, roles.collect())
    }

    fn find_role(&self, role: &str) -> Option<(TypeId, u32)> {
        let (entity, name) = role.rsplit_once('.')?;
        let entity = self.linked.type_named(&entity.to_ascii_uppercase())?;
        let lineage = self.linked.lineage(&[entity]).into_iter().rev();
        let (number, _) = lineage
            .flat_map(|ancestor| self.linked.own_attributes(ancestor))
            .find(|(_, it)| self.linked.attribute_name(it.name).eq_ignore_ascii_case(name))?;
        Some((entity, self.linked.origin(number)))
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
                self.items(&users)
                    .filter(|it| it.len() == 1)
                    .map(|it| it.get(0))
                    .unwrap_or_default()
            }
        };
        let Value::Instance(instance) = *base else { return gather() };
        let key = (instance, slot.origin);
        let at = instance.wrapping_add(slot.origin.wrapping_mul(97)) as usize % CACHED_INVERSES;
        if let Some((known, value)) = self.usage.inverses.borrow().get(at)
            && *known == key
        {
            return value.clone();
        }
        let damage = self.damage_met.get();
        let value = gather();
        if self.damage_met.get() == damage && self.halted().is_none() {
            let mut cache = self.usage.inverses.borrow_mut();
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
        let mut users = Vec::new();
        if let (Value::Instance(target), Some((entity, attribute))) = (target, role) {
            let push = &mut |user| users.push(Value::Instance(user));
            self.for_each_user(*target, entity, attribute, with_repeats, push);
        }
        self.aggregate(kind, users)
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
        let in_role = from_role.iter().take_while(|it| it.attribute == attribute);
        self.spend(in_role.map(|it| offer(it.user)).count());
        if self.linked.derived_in.get(attribute as usize).is_some_and(|it| !it.is_empty()) {
            let derived = self.derived_uses(attribute);
            let from_target = &derived.pairs[derived.pairs.partition_point(|it| it.0 < target)..];
            from_target.iter().take_while(|it| it.0 == target).for_each(|it| offer(it.1));
        }
    }

    #[inline]
    fn readable_uses(&self, target: u32) -> &'p [Use] {
        let uses = self.population.uses(1).of(target);
        let has_unreadable = uses.last().is_some_and(|it| it.attribute == Use::UNREADABLE);
        if has_unreadable || self.population.file.is_cut_short() {
            self.meet_damage();
            return &uses[..uses.partition_point(|it| it.attribute != Use::UNREADABLE)];
        }
        uses
    }

    fn derived_uses(&self, attribute: u32) -> Rc<DerivedUses> {
        let all = &self.usage.derived_uses;
        if let Some(known) = all.borrow().get(&attribute) {
            if known.met_damage {
                self.meet_damage();
            }
            return Rc::clone(known);
        }
        // A derivation that asks for this very role sees the explicit uses only.
        all.borrow_mut().insert(attribute, Rc::default());
        let damage = self.damage_met.get();
        let mut pairs = Vec::new();
        for &entity in &self.linked.derived_in[attribute as usize] {
            for user in self.population.instances_of(entity) {
                if let Some(slot) = self.population.layout(user).slot_of(attribute) {
                    let value = self.read(&Value::Instance(user), slot);
                    self.for_each_instance_in(&value, &mut |target| pairs.push((target, user)));
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let found = Rc::new(DerivedUses { pairs, met_damage: self.damage_met.get() != damage });
        match self.halted() {
            Some(_) => all.borrow_mut().remove(&attribute),
            None => all.borrow_mut().insert(attribute, Rc::clone(&found)),
        };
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

//! Reading attributes, and constructing instances.

use std::rc::Rc;

use express_part21::lean::Listing;
use express_part21::{Parameter, Symbol};

use super::conform::Taker;
use super::context::Context;
use super::limits::{self, Halt};
use crate::schema::tables::{AttributeName, Type, TypeId};
use crate::schema::{Base, Layout, Slot, Source};
use crate::value::{Built, Contents, Value};

impl Context<'_> {
    /// `base.name`, where `base` is expected to be an `entity`.
    pub(crate) fn get(&self, base: &Value, entity: TypeId, name: AttributeName) -> Value {
        self.read_named(base, Some(entity), name)
    }

    /// `base\entity.name`.
    pub(crate) fn get_in(&self, base: &Value, entity: TypeId, name: AttributeName) -> Value {
        match self.has_type(base, entity) {
            true => self.get(base, entity, name),
            false => Value::failing(&[base]),
        }
    }

    /// `base.name`, where the type of `base` does not say which attribute that is.
    pub(crate) fn get_any(&self, base: &Value, name: AttributeName) -> Value {
        self.read_named(base, None, name)
    }

    /// `base\entity`.
    pub(crate) fn group(&self, base: &Value, entity: TypeId) -> Value {
        match self.layout_of(base) {
            Some(layout) if layout.types.contains(entity) => base.clone(),
            _ => Value::failing(&[base]),
        }
    }

    #[inline(always)]
    fn read_named(&self, base: &Value, entity: Option<TypeId>, name: AttributeName) -> Value {
        if let Value::Instance(instance) = *base {
            let layout = self.population.layout(instance);
            let first = self.population.file.records()[instance as usize].first_cell();
            if let Some((position, ty)) = layout.reference_slot(name)
                && let Some(target) = self.reference_to(first + position, ty)
            {
                return Value::Instance(target);
            } else if let Some(slot) = layout.only_slot(name) {
                return match slot.source {
                    Source::Stored => self.read_cell(base, slot, first + slot.position),
                    _ => self.compute(base, slot),
                };
            }
        }
        self.read_by_slot(base, entity, name)
    }

    #[inline(never)]
    fn read_by_slot(&self, base: &Value, entity: Option<TypeId>, name: AttributeName) -> Value {
        let Some(layout) = self.layout_of(base) else { return Value::failing(&[base]) };
        match layout.slot(self.linked, entity, name) {
            Some(slot) => self.read(base, slot),
            None => Value::Indeterminate,
        }
    }

    #[inline(always)]
    pub(crate) fn layout_of<'v>(&'v self, value: &'v Value) -> Option<&'v Layout> {
        match value {
            Value::Instance(instance) => Some(self.population.layout(*instance)),
            Value::Built(built) => Some(&built.layout),
            _ => None,
        }
    }

    /// The value in one of the slots of `base`.
    #[inline(always)]
    pub(crate) fn read(&self, base: &Value, slot: &Slot) -> Value {
        if let (Value::Instance(instance), Source::Stored) = (base, slot.source) {
            let cell =
                self.population.file.records()[*instance as usize].first_cell() + slot.position;
            return self.read_cell(base, slot, cell);
        }
        self.compute(base, slot)
    }

    /// The commonest forms need no call, and so no register saved.
    #[inline(never)]
    fn read_cell(&self, owner: &Value, slot: &Slot, cell: u32) -> Value {
        let (file, tag) = (&self.population.file, slot.tag);
        match (file.parameter(cell), slot.base) {
            (Parameter::Real(value), Base::Plain(Type::Real)) => Value::Real(tag, value),
            (Parameter::Text(text), Base::Plain(Type::String(_))) => Value::StoredText(tag, text),
            (Parameter::List(list), Base::Plain(Type::Aggregate(ty)))
                if !ty.has_computed_bounds() =>
            {
                Value::Stored(slot.was_select, tag, list, ty)
            }
            (Parameter::Unset, _) if slot.is_optional => Value::Indeterminate,
            (Parameter::Typed(name, inner), Base::Select(_)) => {
                self.read_selected(owner, slot, cell, name, inner)
            }
            _ => self.read_any_cell(owner, slot, cell),
        }
    }

    /// `cell` is `name(..)` around the cell `inner`.
    #[inline(never)]
    fn read_selected(
        &self,
        owner: &Value,
        slot: &Slot,
        cell: u32,
        name: Symbol,
        inner: u32,
    ) -> Value {
        if let Some(id) = self.population.meanings[name.index()].ty
            && self.linked.known_type_set(id).is_some_and(|it| it.contains(slot.tag))
            && let Base::Plain(own) = self.linked.facts(id).base
        {
            match (self.population.file.parameter(inner), own) {
                (Parameter::Real(value), Type::Real) => return Value::Real(id, value),
                (Parameter::Integer(value), Type::Integer) => return Value::Integer(id, value),
                (Parameter::Text(text), Type::String(_)) => return Value::StoredText(id, text),
                _ => {}
            }
        }
        self.read_any_cell(owner, slot, cell)
    }

    #[inline(never)]
    fn read_any_cell(&self, owner: &Value, slot: &Slot, cell: u32) -> Value {
        let value = self.decode_as(cell, slot.tag, slot.base, slot.was_select, owner);
        self.minding_faults(value, cell, slot.is_optional)
    }

    #[inline(never)]
    fn compute(&self, base: &Value, slot: &Slot) -> Value {
        match (slot.source, base) {
            (Source::Stored, Value::Built(built)) => built.values[slot.position as usize].clone(),
            (Source::Stored | Source::Absent, _) => Value::Indeterminate,
            (Source::Inverse(user, attribute), _) => self.inverse(base, slot, user, attribute),
            (Source::Derived(Some(derive)), _) => {
                let site = self.memo.attribute_site(slot.origin);
                let value = || match slot.keeps_values() {
                    true => derive(self, base),
                    false => self.conform_in(Taker::Attribute, derive(self, base), slot.ty, base),
                };
                self.derive(site, base, value)
            }
            (Source::Derived(None), _) => {
                self.stop(Halt::NoRules);
                Value::Indeterminate
            }
        }
    }

    /// Constructors joined by `||`: `values` are those of all the `parts`, in order.
    pub(crate) fn construct(&self, parts: &[TypeId], mut values: Vec<Value>) -> Value {
        let layout = self.layout_for(parts);
        if layout.width != values.len() {
            return Value::Indeterminate;
        }
        for (value, slot) in values.iter_mut().zip(&layout.slots) {
            *value = self.take_as(Taker::Attribute, std::mem::take(value), slot.ty);
        }
        self.build(layout, values)
    }

    pub(super) fn build(&self, layout: Rc<Layout>, values: Vec<Value>) -> Value {
        let depth = Contents::of(&values).depth;
        if depth > limits::MAX_VALUE_DEPTH {
            self.stop(Halt::Size);
            return Value::Indeterminate;
        }
        Value::Built(Rc::new(Built { layout, values, depth }))
    }

    pub(super) fn layout_for(&self, parts: &[TypeId]) -> Rc<Layout> {
        let mut layouts = self.caches.layouts.borrow_mut();
        if let Some(known) = layouts.get(parts) {
            return Rc::clone(known);
        }
        let layout = Rc::new(Layout::new(self.linked, parts.to_vec()));
        layouts.insert(parts.to_vec(), Rc::clone(&layout));
        layout
    }

    /// `left || right`. A part that both have is taken from the left.
    pub(crate) fn combine(&self, left: &Value, right: &Value) -> Value {
        let (Some(first), Some(second)) = (self.layout_of(left), self.layout_of(right)) else {
            return Value::failing(&[left, right]);
        };
        let mut parts = first.parts.clone();
        parts.extend(second.parts.iter().filter(|part| !first.parts.contains(part)));
        self.copy_parts(&parts, &[left, right])
    }

    /// `base\entity` as an operand of `||`: that part alone.
    pub(crate) fn part(&self, base: &Value, entity: TypeId) -> Value {
        if self.has_type(base, entity) {
            self.copy_parts(&[entity], &[base])
        } else {
            Value::failing(&[base])
        }
    }

    /// A new instance of `parts`, with each value from the first of `sources` that has it.
    pub(super) fn copy_parts(&self, parts: &[TypeId], sources: &[&Value]) -> Value {
        let layout = self.layout_for(parts);
        let value_of = |slot: &Slot| {
            let read_from = |&source: &&Value| {
                let theirs = self.layout_of(source)?;
                let found = theirs.slot_of(slot.origin)?;
                ((found.position as usize) < theirs.width).then(|| self.read(source, found))
            };
            let is_stored = matches!(slot.source, Source::Stored);
            is_stored.then(|| sources.iter().find_map(read_from)).flatten().unwrap_or_default()
        };
        let values = layout.slots[..layout.width].iter().map(value_of).to_list();
        self.build(layout, values)
    }
}

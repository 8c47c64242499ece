//! Assignment: giving a value its variable's type, and changing part of one. It always copies.

use std::cell::RefCell;
use std::rc::Rc;

use super::Context;
use super::limits::{self, Halt};
use crate::schema::tables::{AggregateType, AttributeName, Bound, Kind, Type, TypeId};
use crate::schema::{Base, Source};
use crate::value::Value;

/// One qualifier on the left of `:=`.
#[derive(Clone, Debug)]
pub enum Step {
    /// `.name`, with the entity that declares it if that is known.
    Attribute(Option<TypeId>, AttributeName),
    /// `[index]`
    Index(Value),
    /// `[start:end]`
    Slice(Value, Value),
}

/// A variable that an algorithm nested in its own assigns.
#[derive(Debug, Default)]
pub struct Shared(RefCell<Value>);

impl Shared {
    /// A variable with this value.
    pub fn new(value: Value) -> Self {
        Shared(RefCell::new(value))
    }

    /// Its value.
    pub fn get(&self) -> Value {
        self.0.borrow().clone()
    }

    /// Assigns it.
    pub fn set(&self, value: Value) {
        self.0.replace(value);
    }
}

impl Context<'_> {
    /// `value` as a variable, parameter or result of type `ty` holds it.
    #[inline]
    pub fn conform(&self, value: Value, ty: &'static Type) -> Value {
        match ty {
            Type::Aggregate(aggregate) if value.kind() == Some(aggregate.kind) => value,
            _ => self.conform_in(value, ty, &Value::Indeterminate),
        }
    }

    /// `owner` is SELF for any bound that is computed.
    #[inline(never)]
    pub(super) fn conform_in(&self, mut value: Value, ty: &'static Type, owner: &Value) -> Value {
        match self.linked.base(ty) {
            Base::Entity | Base::Select(_) => return value,
            Base::Plain(Type::Aggregate(aggregate)) if value.kind() != Some(aggregate.kind) => {
                value = self.change_kind(value, aggregate, owner);
            }
            Base::Plain(Type::Aggregate(aggregate)) if owner.exists() => {
                value = self.with_declared_bounds(value, aggregate, owner);
            }
            _ => {}
        }
        match *ty {
            Type::Named(id) if value.tag().is_none() => value.tagged(id),
            _ => value,
        }
    }

    fn change_kind(&self, mut value: Value, ty: &'static AggregateType, owner: &Value) -> Value {
        if ty.kind == Kind::Any {
            return value;
        } else if self.is_empty(&value).is_true() {
            if let (Kind::Bag | Kind::List | Kind::Set, Bound::At(0), Bound::Open) =
                (ty.kind, ty.low, ty.high)
            {
                return self.empty(ty.kind);
            }
            value = self.empty(ty.kind);
        } else if let Some(aggregate) = self.own(&mut value) {
            if !matches!(self.linked.base(&ty.element), Base::Entity | Base::Select(_)) {
                for item in aggregate.edit() {
                    *item = self.conform_in(std::mem::take(item), &ty.element, owner);
                }
            }
            self.convert(aggregate, ty.kind);
        }
        self.with_declared_bounds(value, ty, owner)
    }

    fn with_declared_bounds(&self, value: Value, ty: &AggregateType, owner: &Value) -> Value {
        self.with_bounds(value, self.bound(ty.low, owner), self.bound(ty.high, owner))
    }

    pub(super) fn with_bounds(
        &self,
        mut value: Value,
        low: Option<i64>,
        high: Option<i64>,
    ) -> Value {
        if let Some(known) = self.declared_bounds(&value)
            && known != (low.unwrap_or(known.0), high)
            && let Some(aggregate) = self.own(&mut value)
        {
            (aggregate.low, aggregate.high) = (low.unwrap_or(known.0), high);
        }
        value
    }

    /// Like [`Self::conform`] for a variable whose bounds are computed, with one pair for each
    /// level. What was already an ARRAY keeps its own index range.
    pub fn conform_within(&self, value: Value, ty: &'static Type, bounds: &[[Value; 2]]) -> Value {
        let (Type::Aggregate(aggregate), [[low, high], inner @ ..]) = (ty, bounds) else {
            return self.conform(value, ty);
        };
        if value.kind() == Some(aggregate.kind) {
            return value;
        }
        let mut value = value;
        if let (false, Some(owned)) = (inner.is_empty(), self.own(&mut value)) {
            for item in owned.edit() {
                *item = self.conform_within(std::mem::take(item), &aggregate.element, inner);
            }
        }
        self.with_bounds(self.conform(value, ty), low.integer(), high.integer())
    }

    /// An ARRAY variable with no initial value, as its first element is assigned: all `?`.
    pub fn blank_array(&self, [low, high]: [Value; 2], current: Value) -> Value {
        if current.exists() {
            return current;
        }
        let count = self.add(self.sub(high.clone(), &low), &Value::int(1));
        let blanks = self.repeated(&[(&Value::Indeterminate, &count)]);
        let array =
            self.conform(blanks, const { &Type::Aggregate(&Kind::Array.of(Type::Generic)) });
        self.with_bounds(array, low.integer(), high.integer())
    }

    /// `whole` with the part that `path` leads to replaced. A path that leads nowhere changes nothing.
    pub fn assign(&self, path: &[Step], new: Value, mut whole: Value) -> Value {
        let Some((step, rest)) = path.split_first() else { return new };
        match step {
            Step::Attribute(entity, name) => {
                self.assign_attribute(whole, *entity, *name, rest, new)
            }
            Step::Slice(start, end) => self.assign_characters(whole, start, end, &new),
            Step::Index(index) => {
                let Some(len) = self.items(&whole).map(|items| items.len()) else {
                    return self.assign_characters(whole, index, index, &new);
                };
                let next = self.first_index(&whole).and_then(|first| first.checked_add(len as i64));
                // Published functions fill a list by assigning just past its end.
                if rest.is_empty() && index.integer() == next && whole.kind() != Some(Kind::Array) {
                    return self.append(whole, &new);
                }
                if let (Some(at), Some(owned)) =
                    (self.position(&whole, index, len), self.own(&mut whole))
                {
                    let item = &mut owned.edit()[at];
                    *item = self.assign(rest, new, std::mem::take(item));
                    owned.contents = owned.contents.with(owned.items[at].contents());
                    if !self.is_within_limits(owned) {
                        return Value::Indeterminate;
                    }
                }
                whole
            }
        }
    }

    fn assign_attribute(
        &self,
        mut whole: Value,
        entity: Option<TypeId>,
        name: AttributeName,
        rest: &[Step],
        new: Value,
    ) -> Value {
        if let Value::Instance(instance) = whole {
            whole = self.copy_parts(&self.population.layout(instance).parts, &[&whole]);
        }
        let Value::Built(built) = &mut whole else { return whole };
        let layout = Rc::clone(&built.layout);
        if let Some(slot) = layout.slot(self.linked, entity, name)
            && matches!(slot.source, Source::Stored)
        {
            let built = Rc::make_mut(built);
            let value = &mut built.values[slot.position as usize];
            *value = self.conform(self.assign(rest, new, std::mem::take(value)), slot.ty);
            built.depth = built.depth.max(value.contents().depth);
            if built.depth > limits::MAX_VALUE_DEPTH {
                self.stop(Halt::Size);
                return Value::Indeterminate;
            }
        }
        whole
    }

    fn assign_characters(&self, whole: Value, start: &Value, end: &Value, new: &Value) -> Value {
        let (Some(text), Some(new)) = (self.characters(&whole), self.characters(new)) else {
            return whole;
        };
        let Some(range) = self.byte_range(text, start, end) else { return whole };
        if text.len() + new.len() > limits::MAX_TEXT {
            self.stop(Halt::Size);
            return Value::Indeterminate;
        }
        self.spend((text.len() + new.len()) / 16);
        let changed = [&text[..range.start], new, &text[range.end..]].concat();
        if matches!(whole, Value::Binary(..)) {
            Value::binary(&changed)
        } else {
            Value::from(changed)
        }
    }

    /// INSERT: `list` with `element` after the position `after`, which may be 0.
    pub fn insert(&self, element: Value, after: Value, mut list: Value) -> Value {
        let at = after.integer().and_then(|it| usize::try_from(it).ok());
        let Some((at, owned)) =
            at.zip(self.own(&mut list)).filter(|(at, it)| *at <= it.items.len())
        else {
            return Value::Indeterminate;
        };
        self.spend((owned.items.len() - at) / 16);
        owned.contents = owned.contents.with(element.contents());
        owned.edit().insert(at, element);
        if self.is_within_limits(owned) { list } else { Value::Indeterminate }
    }

    /// REMOVE: `list` without the element at `position`.
    pub fn remove(&self, position: Value, mut list: Value) -> Value {
        let at = self.items(&list).and_then(|items| self.position(&list, &position, items.len()));
        let Some((at, owned)) = at.zip(self.own(&mut list)) else { return Value::Indeterminate };
        self.spend((owned.items.len() - at) / 16);
        owned.edit().remove(at);
        list
    }
}

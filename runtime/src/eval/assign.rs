//! Changing a part of a value. It always changes a copy.

use std::rc::Rc;

use super::conform::Taker;
use super::context::Context;
use super::limits::{self, Halt};
use crate::number::Number;
use crate::schema::Source;
use crate::schema::tables::{AttributeName, Kind, TypeId};
use crate::value::Value;

/// One qualifier on the left of `:=`.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// `.name`, with the entity that declares it if that is known.
    Attribute(Option<TypeId>, AttributeName),
    /// `[index]`
    Index(Number),
    /// `[start:end]`
    Slice(Number, Number),
}

impl Step {
    /// `[index]`
    #[inline]
    pub fn at(index: impl Into<Number>) -> Step {
        Step::Index(index.into())
    }

    /// `[start:end]`
    #[inline]
    pub fn slice(start: impl Into<Number>, end: impl Into<Number>) -> Step {
        Step::Slice(start.into(), end.into())
    }
}

impl Context<'_> {
    /// `whole` with the part that `path` leads to replaced. A path that leads nowhere changes nothing.
    pub(crate) fn assign(&self, path: &[Step], new: Value, mut whole: Value) -> Value {
        let Some((step, rest)) = path.split_first() else { return new };
        match *step {
            _ if whole.is_hidden() => whole,
            Step::Index(Number::Hidden)
            | Step::Slice(Number::Hidden, _)
            | Step::Slice(_, Number::Hidden) => Value::HIDDEN,
            Step::Attribute(entity, name) => self.assign_attribute(whole, entity, name, rest, new),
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
            let new = self.assign(rest, new, std::mem::take(value));
            *value = self.take_as(Taker::Attribute, new, slot.ty);
            built.depth = built.depth.max(value.contents().depth);
            if built.depth > limits::MAX_VALUE_DEPTH {
                self.stop(Halt::Size);
                return Value::Indeterminate;
            }
        }
        whole
    }

    fn assign_characters(&self, whole: Value, start: Number, end: Number, new: &Value) -> Value {
        let (Some(text), Some(new)) = (self.characters(&whole), self.characters(new)) else {
            return if new.is_hidden() { Value::HIDDEN } else { whole };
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
    pub(crate) fn insert(&self, element: Value, after: Number, mut list: Value) -> Value {
        let at = after.integer().and_then(|it| usize::try_from(it).ok());
        let Some((at, owned)) =
            at.zip(self.own(&mut list)).filter(|(at, it)| *at <= it.items.len())
        else {
            return Value::failing(&[&list, &after.into()]);
        };
        self.spend((owned.items.len() - at) / 16);
        owned.contents = owned.contents.with(element.contents());
        owned.edit().insert(at, element);
        if self.is_within_limits(owned) { list } else { Value::Indeterminate }
    }

    /// REMOVE: `list` without the element at `position`.
    pub(crate) fn remove(&self, position: Number, mut list: Value) -> Value {
        let at = self.items(&list).and_then(|items| self.position(&list, position, items.len()));
        let Some((at, owned)) = at.zip(self.own(&mut list)) else {
            return Value::failing(&[&list, &position.into()]);
        };
        self.spend((owned.items.len() - at) / 16);
        owned.edit().remove(at);
        list
    }
}

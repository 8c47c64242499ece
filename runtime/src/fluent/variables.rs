//! Changing a part of a variable.

use std::cell::RefCell;
use std::mem::take;

use crate::eval::{Context, Step};
use crate::number::Number;
use crate::value::Value;

impl Value {
    /// `self[index] := new`.
    #[inline]
    pub fn set_at(&mut self, cx: &Context<'_>, index: impl Into<Number>, new: impl Into<Value>) {
        self.set_part(cx, &[Step::at(index)], new);
    }

    /// Assigns the part that `path` leads to. A path that leads nowhere changes nothing.
    #[inline]
    pub fn set_part(&mut self, cx: &Context<'_>, path: &[Step], new: impl Into<Value>) {
        *self = cx.assign(path, new.into(), take(self));
    }

    /// INSERT.
    #[inline]
    pub fn insert(
        &mut self,
        cx: &Context<'_>,
        element: impl Into<Value>,
        after: impl Into<Number>,
    ) {
        *self = cx.insert(element.into(), after.into(), take(self));
    }

    /// REMOVE.
    #[inline]
    pub fn remove(&mut self, cx: &Context<'_>, position: impl Into<Number>) {
        *self = cx.remove(position.into(), take(self));
    }

    /// Makes an ARRAY that has no value yet all `?`, so that its elements can be assigned.
    #[inline]
    pub fn allocate(&mut self, cx: &Context<'_>, low: impl Into<Number>, high: impl Into<Number>) {
        if matches!(self, Value::Indeterminate) {
            *self = cx.blank_array(low.into(), high.into());
        }
    }
}

/// A variable that an algorithm nested in its own assigns. Its methods are those of [`Value`].
#[derive(Debug, Default)]
pub struct Shared(RefCell<Value>);

#[allow(missing_docs, reason = "each is documented on `Value`")]
impl Shared {
    pub fn new(value: Value) -> Self {
        Shared(RefCell::new(value))
    }

    pub fn value(&self) -> Value {
        self.0.borrow().clone()
    }

    pub fn set(&self, value: Value) {
        self.0.replace(value);
    }

    pub fn set_at(&self, cx: &Context<'_>, index: impl Into<Number>, new: impl Into<Value>) {
        self.0.borrow_mut().set_at(cx, index, new);
    }

    pub fn set_part(&self, cx: &Context<'_>, path: &[Step], new: impl Into<Value>) {
        self.0.borrow_mut().set_part(cx, path, new);
    }

    pub fn insert(&self, cx: &Context<'_>, element: impl Into<Value>, after: impl Into<Number>) {
        self.0.borrow_mut().insert(cx, element, after);
    }

    pub fn remove(&self, cx: &Context<'_>, position: impl Into<Number>) {
        self.0.borrow_mut().remove(cx, position);
    }

    pub fn allocate(&self, cx: &Context<'_>, low: impl Into<Number>, high: impl Into<Number>) {
        self.0.borrow_mut().allocate(cx, low, high);
    }
}

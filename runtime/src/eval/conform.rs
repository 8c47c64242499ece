//! Giving a value the type of the variable, parameter or attribute that takes it.

use super::context::Context;
use crate::number::Number;
use crate::schema::Base;
use crate::schema::tables::{AggregateType, Bound, Kind, Type};
use crate::value::Value;

/// What takes a value, which decides what becomes of its defined type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taker {
    /// An argument has only its own type.
    Parameter,
    /// A value that has no defined type gains the declared one. Its elements are left alone if it
    /// is of the right kind already.
    Variable,
    /// The same, for elements that may be of another type.
    Converter,
    /// The value is of the declared type, or of one made from that.
    Attribute,
}

impl Context<'_> {
    /// `value` as a variable or a result of type `ty` holds it.
    #[inline]
    pub(crate) fn conform(&self, value: Value, ty: &'static Type) -> Value {
        self.take_as(Taker::Variable, value, ty)
    }

    #[inline]
    pub(crate) fn take_as(&self, taker: Taker, value: Value, ty: &'static Type) -> Value {
        match ty {
            Type::Aggregate(it) if value.kind() == Some(it.kind) && taker != Taker::Converter => {
                value
            }
            _ => self.conform_in(taker, value, ty, &Value::Indeterminate),
        }
    }

    /// `[]` as a variable or a result of type `ty` holds it.
    pub(crate) fn empty_as(&self, ty: &'static Type) -> Value {
        match ty {
            Type::Aggregate(it) if is_unbounded(it) => self.empty_of(it.kind, self.members_in(it)),
            _ => self.conform(self.empty(Kind::Any), ty),
        }
    }

    /// `owner` is SELF for any bound that is computed.
    #[inline(never)]
    pub(super) fn conform_in(
        &self,
        taker: Taker,
        mut value: Value,
        ty: &'static Type,
        owner: &Value,
    ) -> Value {
        match self.linked.base(ty) {
            Base::Entity | Base::Select(_) => return value,
            Base::Plain(Type::Aggregate(aggregate)) if value.kind() != Some(aggregate.kind) => {
                value = self.change_kind(taker, value, aggregate, owner);
            }
            Base::Plain(Type::Aggregate(aggregate)) => {
                if taker == Taker::Converter {
                    self.conform_elements(taker, &mut value, &aggregate.element, owner);
                }
                if owner.is_known() {
                    value = self.with_declared_bounds(value, aggregate, owner);
                }
            }
            _ => {}
        }
        match (*ty, value.tag(), taker) {
            (_, _, Taker::Parameter) => value,
            (Type::Named(id), None, _) => value.tagged(id),
            (Type::Named(id), Some(own), Taker::Attribute) => {
                if self.linked.type_set(own).contains(id) { value } else { value.tagged(id) }
            }
            _ => value,
        }
    }

    /// Gives each element of `value` the type `element`, and leaves its own kind.
    pub(crate) fn conform_elements(
        &self,
        taker: Taker,
        value: &mut Value,
        element: &'static Type,
        owner: &Value,
    ) {
        let changes = match (element, self.linked.base(element)) {
            (_, Base::Entity | Base::Select(_)) => false,
            (_, Base::Plain(Type::Aggregate(_))) => true,
            (ty, _) => matches!(ty, Type::Named(_)) && taker != Taker::Parameter,
        };
        if changes && let Some(aggregate) = self.own(value) {
            self.spend(aggregate.items.len() / 4);
            self.nested(|| {
                for item in aggregate.edit() {
                    *item = self.conform_in(taker, std::mem::take(item), element, owner);
                }
            });
            aggregate.contents =
                aggregate.contents.with(crate::value::Contents::of(&aggregate.items));
        }
    }

    fn change_kind(
        &self,
        taker: Taker,
        mut value: Value,
        ty: &'static AggregateType,
        owner: &Value,
    ) -> Value {
        let (Some(kind), Some(items)) = (value.kind(), self.items(&value)) else { return value };
        if ty.kind == Kind::Any {
            return value;
        } else if ty.kind == Kind::Set && items.len() > 1 && self.hides(&value) {
            return Value::HIDDEN;
        }
        let was_set = taker == Taker::Parameter && (kind, ty.kind) == (Kind::Set, Kind::Bag);
        if items.len() == 0 && !was_set {
            value = self.empty_of(ty.kind, self.members_in(ty));
            if is_unbounded(ty) {
                return value;
            }
        } else {
            self.conform_elements(taker, &mut value, &ty.element, owner);
            let members = match ty.element {
                Type::Generic => self.members_of(&value),
                _ => self.members_in(ty),
            };
            if let Some(aggregate) = self.own(&mut value) {
                aggregate.members = members;
                self.convert(aggregate, ty.kind);
                aggregate.was_set = was_set;
            }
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

    /// Like [`Self::take_as`] where bounds are computed, with one pair for each level. What was
    /// already an ARRAY keeps its own index range.
    pub(crate) fn take_within(
        &self,
        taker: Taker,
        mut value: Value,
        ty: &'static Type,
        bounds: &[[Number; 2]],
    ) -> Value {
        let (Type::Aggregate(aggregate), [[low, high], inner @ ..]) = (ty, bounds) else {
            return self.take_as(taker, value, ty);
        };
        let has_its_kind = value.kind() == Some(aggregate.kind);
        if has_its_kind && taker != Taker::Converter {
            return value;
        } else if aggregate.kind == Kind::Array && low.is_hidden() {
            return Value::HIDDEN;
        }
        if let (false, Some(owned)) = (inner.is_empty(), self.own(&mut value)) {
            for item in owned.edit() {
                *item = self.take_within(taker, std::mem::take(item), &aggregate.element, inner);
            }
        }
        match self.take_as(taker, value, ty) {
            value if has_its_kind => value,
            value => self.with_bounds(value, low.integer(), high.integer()),
        }
    }

    /// An ARRAY that is all `?`.
    pub(crate) fn blank_array(&self, low: Number, high: Number) -> Value {
        let blanks = self.repeated(&[(Value::Indeterminate, high - low + 1)]);
        let array =
            self.conform(blanks, const { &Type::Aggregate(&Kind::Array.of(Type::Generic)) });
        self.with_bounds(array, low.integer(), high.integer())
    }
}

fn is_unbounded(ty: &AggregateType) -> bool {
    matches!(
        (ty.kind, ty.low, ty.high),
        (Kind::Bag | Kind::List | Kind::Set, Bound::At(0), Bound::Open)
    )
}

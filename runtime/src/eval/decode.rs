//! Reads a cell as a value of its declared type. A value that does not fit reads as `?`.

use std::rc::Rc;

use express_part21::lean::Listing;
use express_part21::{Parameter, Symbol};

use super::context::Context;
use super::limits::Halt;
use super::state::Met;
use crate::logical::Logical;
use crate::schema::Base;
use crate::schema::tables::{AggregateType, Bound, Kind, Type, TypeId};
use crate::value::{Aggregate, Tag, UNTAGGED, Value};

impl Context<'_> {
    /// `was_select` lets the value carry a type's name even though `ty` is no SELECT. `owner` is
    /// SELF for any bound that is computed.
    #[inline(always)]
    pub(crate) fn decode(
        &self,
        cell: u32,
        ty: &'static Type,
        was_select: bool,
        owner: &Value,
    ) -> Value {
        if let Type::Named(id) = *ty
            && let Some(target) = self.reference_to(cell, id)
        {
            return Value::Instance(target);
        }
        self.decode_any(cell, ty, was_select, owner)
    }

    /// The instance that `cell` refers to, if it is a `ty`.
    #[inline(always)]
    pub(crate) fn reference_to(&self, cell: u32, ty: TypeId) -> Option<u32> {
        let population = self.population;
        population.file.reference(cell).filter(|&it| population.layout(it).types.contains(ty))
    }

    /// [`Self::decode`] with no short cut for references, and with one for the other common forms.
    #[inline(always)]
    pub(super) fn decode_any(
        &self,
        cell: u32,
        ty: &'static Type,
        was_select: bool,
        owner: &Value,
    ) -> Value {
        let tag = if let Type::Named(id) = *ty { id } else { UNTAGGED };
        let file = &self.population.file;
        match (file.parameter(cell), self.linked.base(ty)) {
            (Parameter::Real(value), Base::Plain(Type::Real)) => Value::Real(tag, value),
            (Parameter::Text(text), Base::Plain(Type::String(_))) => Value::StoredText(tag, text),
            (Parameter::List(list), Base::Plain(Type::Aggregate(ty)))
                if !ty.has_computed_bounds() =>
            {
                Value::Stored(was_select, tag, list, ty)
            }
            (_, base) => self.decode_as(cell, tag, base, was_select, owner),
        }
    }

    pub(crate) fn decode_as(
        &self,
        cell: u32,
        tag: Tag,
        base: Base,
        was_select: bool,
        owner: &Value,
    ) -> Value {
        let population = self.population;
        match (population.file.parameter(cell), base) {
            (Parameter::Real(value), Base::Plain(Type::Real | Type::Number | Type::Generic)) => {
                Value::Real(tag, value)
            }
            (Parameter::Integer(value), Base::Plain(Type::Real)) => Value::Real(tag, value as f64),
            (
                Parameter::Integer(value),
                Base::Plain(Type::Integer | Type::Number | Type::Generic),
            ) => Value::Integer(tag, value),
            (Parameter::Text(text), Base::Plain(Type::String(_) | Type::Generic)) => {
                Value::StoredText(tag, text)
            }
            (Parameter::Binary(bits), Base::Plain(Type::Binary(_) | Type::Generic)) => {
                Value::Binary(tag, Rc::new(population.file.text(bits).to_owned()))
            }
            (Parameter::Item(name), _) => self.decode_item(name, tag, base).unwrap_or_default(),
            (Parameter::List(list), Base::Plain(Type::Aggregate(ty))) => {
                if ty.has_computed_bounds() {
                    return self.decode_with_bounds(list, ty, was_select, owner).tagged(tag);
                }
                Value::Stored(was_select, tag, list, ty)
            }
            (Parameter::List(list), Base::Plain(Type::Generic)) => {
                Value::Stored(was_select, tag, list, const { &Kind::List.of(Type::Generic) })
            }
            (Parameter::Typed(name, inner), _) => {
                let Some(id) = self.typed_as(name, tag, base, was_select) else {
                    return Value::Indeterminate;
                };
                match (population.file.parameter(inner), self.linked.facts(id).base) {
                    (Parameter::Real(value), Base::Plain(Type::Real)) => Value::Real(id, value),
                    (_, own) => self.decode_as(inner, id, own, false, owner),
                }
            }
            (Parameter::Reference(target), _) => {
                let binding = population.binding(target);
                if !binding.is_readable {
                    self.meet_damage();
                    return Value::Hidden(true);
                } else if binding.layout.types.contains(tag)
                    || matches!(base, Base::Plain(Type::Generic))
                {
                    return Value::Instance(target);
                }
                Value::Indeterminate
            }
            (Parameter::Dangling(_), _) if !population.file.is_cut_short() => Value::Indeterminate,
            (Parameter::Dangling(_) | Parameter::Outside(_), _) => {
                match population.file.constant(cell) {
                    Some(name) => self.decode_constant(name, tag, base),
                    None if !self.may_hide => Value::Indeterminate,
                    None => {
                        self.meet_damage();
                        Value::Hidden(true)
                    }
                }
            }
            _ => Value::Indeterminate,
        }
    }

    /// The schema's constant `name`, if it is a value of the type `tag` with this `base`.
    #[cold]
    fn decode_constant(&self, name: &str, tag: Tag, base: Base) -> Value {
        self.named_constant(name).and_then(|it| self.fitted(it, tag, base)).unwrap_or_default()
    }

    fn fitted(&self, value: Value, tag: Tag, base: Base) -> Option<Value> {
        let value = match (&value, base) {
            (_, Base::Plain(Type::Generic)) => return Some(value),
            (_, Base::Entity | Base::Select(_)) => {
                return self.has_type(&value, tag).then_some(value);
            }
            (Value::Item(_, item), Base::Enumeration(items)) if items.contains(item) => value,
            (Value::Logical(_, Logical::Unknown), Base::Plain(Type::Boolean)) => return None,
            (Value::Logical(..), Base::Plain(Type::Boolean | Type::Logical))
            | (Value::Integer(..), Base::Plain(Type::Integer | Type::Number))
            | (Value::Real(..), Base::Plain(Type::Real | Type::Number))
            | (Value::Binary(..), Base::Plain(Type::Binary(_))) => value,
            (&Value::Integer(_, whole), Base::Plain(Type::Real)) => Value::real(whole as f64),
            (_, Base::Plain(Type::String(_))) if self.text_of(&value).is_some() => value,
            (_, Base::Plain(whole @ Type::Aggregate(ty))) => {
                let tag = if let Type::Named(id) = ty.element { id } else { UNTAGGED };
                let fit = |item: Value| match item.is_known() || !ty.optional {
                    true => {
                        self.nested(|| self.fitted(item, tag, self.linked.base(&ty.element)))?
                    }
                    false => Some(item),
                };
                let mut items = self.items(&value)?.to_vec();
                for item in &mut items {
                    *item = fit(std::mem::take(item))?;
                }
                self.conform(self.list(items), whole)
            }
            _ => return None,
        };
        Some(value.tagged(tag))
    }

    /// Passes on the value read from `cell`, and notes it if it is `?` through a fault.
    #[inline(always)]
    pub(super) fn minding_faults(&self, value: Value, cell: u32, may_be_unset: bool) -> Value {
        if matches!(value, Value::Indeterminate)
            && !(may_be_unset && self.population.file.parameter(cell) == Parameter::Unset)
        {
            self.meet(Met { fault: Some(cell), ..Met::default() });
        }
        value
    }

    pub(crate) fn decode_item(&self, name: Symbol, tag: Tag, base: Base) -> Option<Value> {
        let meaning = &self.population.meanings[name.index()];
        match base {
            Base::Enumeration(items) => {
                meaning.item.filter(|item| items.contains(item)).map(|item| Value::Item(tag, item))
            }
            Base::Plain(Type::Boolean) if meaning.logical == Some(Logical::Unknown) => None,
            Base::Plain(Type::Boolean | Type::Logical | Type::Generic) => {
                meaning.logical.map(|value| Value::Logical(tag, value))
            }
            _ => None,
        }
    }

    /// The type of `NAME(..)`, if it may stand where the type `tag` with this `base` is declared.
    #[inline]
    pub(crate) fn typed_as(
        &self,
        name: Symbol,
        tag: Tag,
        base: Base,
        was_select: bool,
    ) -> Option<TypeId> {
        let id = self.population.meanings[name.index()].ty?;
        let own_base = self.linked.facts(id).base;
        let fits = match (base, own_base) {
            (Base::Select(_), Base::Plain(_)) => self.linked.type_set(id).contains(tag),
            (_, Base::Entity) => false,
            // Only a new name for a select is written around a member; a select itself never is.
            (_, Base::Select(select)) if select == id => false,
            (Base::Plain(Type::Generic), _) => true,
            (Base::Select(_), _) => self.linked.type_set(id).contains(tag),
            _ if !was_select => false,
            _ if tag != UNTAGGED => self.linked.type_set(id).contains(tag),
            (Base::Plain(declared), Base::Plain(own)) => is_specialisation(own, declared),
            _ => false,
        };
        fits.then_some(id)
    }

    #[cold]
    fn decode_with_bounds(
        &self,
        list: u32,
        ty: &'static AggregateType,
        was_select: bool,
        owner: &Value,
    ) -> Value {
        // A bound may read the very attribute that it bounds.
        let bounding = &self.caches.bounding;
        if bounding.borrow().contains(&list) {
            return Value::Stored(was_select, UNTAGGED, list, ty);
        }
        bounding.borrow_mut().push(list);
        let cells = self.population.file.elements(list);
        self.spend(cells.len());
        let items = cells.map(|cell| self.decode(cell, &ty.element, was_select, owner)).to_list();
        let mut aggregate = Aggregate::new(ty.kind, items);
        aggregate.low = self.bound(ty.low, owner).unwrap_or(aggregate.low);
        aggregate.high = self.bound(ty.high, owner);
        aggregate.members = self.members_in(ty);
        bounding.borrow_mut().pop();
        self.finish(aggregate)
    }

    /// The value of a bound or a width; `None` if it is open or `?`.
    #[inline]
    pub(crate) fn bound(&self, bound: Bound, owner: &Value) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(value) => Some(value),
            Bound::Computed(name) => self.compute_bound(name, owner),
        }
    }

    #[cold]
    fn compute_bound(&self, name: &str, owner: &Value) -> Option<i64> {
        let Some(compute) = self.linked.bounds.get(name) else {
            self.stop(Halt::NoRules);
            return None;
        };
        self.nested(|| compute(self, owner))?.integer()
    }
}

fn is_specialisation(own: &Type, declared: &Type) -> bool {
    matches!(
        (own, declared),
        (Type::Integer, Type::Real | Type::Number)
            | (Type::Real, Type::Number)
            | (Type::Boolean, Type::Logical)
    ) || std::mem::discriminant(own) == std::mem::discriminant(declared)
}

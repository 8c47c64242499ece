//! TYPEOF, and the tests on it that need no set of strings.

use super::aggregates::undecided;
use super::context::Context;
use crate::doubt;
use crate::logical::Logical;
use crate::number::Number;
use crate::schema::TypeSet;
use crate::schema::tables::{Kind, Simple, TypeId};
use crate::value::Value;

impl Context<'_> {
    /// Whether `value` can be seen to be a `ty`.
    #[inline]
    pub(crate) fn has_type(&self, value: &Value, ty: TypeId) -> bool {
        self.named_types(value).is_some_and(|types| types.contains(ty))
    }

    /// `'SCHEMA.NAME' IN TYPEOF(value)`.
    pub(crate) fn is(&self, value: &Value, ty: TypeId) -> bool {
        if let Value::Instance(instance) = *value {
            return self.population.layout(instance).types.contains(ty);
        }
        match value.tag().and_then(|tag| self.linked.known_type_set(tag)) {
            Some(types) => types.contains(ty),
            None => self.is_otherwise(value, ty),
        }
    }

    #[inline(never)]
    fn is_otherwise(&self, value: &Value, ty: TypeId) -> bool {
        self.named_types(value).map_or_else(|| may_be_anything(value), |types| types.contains(ty))
    }

    /// `'INTEGER' IN TYPEOF(value)`, and the like.
    pub(crate) fn is_simple(&self, value: &Value, ty: Simple) -> bool {
        simple_types(value) >> ty as u16 & 1 != 0 || may_be_anything(value)
    }

    /// `['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(value) <> []`.
    pub(crate) fn is_any(&self, value: &Value, among: &[TypeId]) -> bool {
        match self.named_types(value) {
            Some(types) => among.iter().any(|&ty| types.contains(ty)),
            None => !among.is_empty() && may_be_anything(value),
        }
    }

    /// `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(value))`.
    pub(crate) fn count_types(&self, value: &Value, among: &[TypeId]) -> Number {
        match self.named_types(value) {
            Some(types) => (among.iter().filter(|&&ty| types.contains(ty)).count() as i64).into(),
            None if value.is_hidden() => Number::Hidden,
            None => Number::Integer(0),
        }
    }

    /// `name IN TYPEOF(value)`, for a name that is computed.
    pub(crate) fn is_named(&self, value: &Value, name: &Value) -> Logical {
        let Some(name) = self.text_of(name) else {
            return if name.is_known() { Logical::False } else { undecided(&[name]) };
        };
        Logical::from(match self.linked.type_named(name) {
            Some(ty) => self.is(value, ty),
            None => Simple::ALL.iter().any(|it| *it.1 == name && self.is_simple(value, it.0)),
        })
    }

    /// TYPEOF.
    pub(crate) fn type_of(&self, value: &Value) -> Value {
        if value.is_hidden() {
            return Value::Hidden(true);
        }
        let named = self.named_types(value);
        let key = (named.map_or(0, |set| std::ptr::from_ref(set).addr()), simple_types(value));
        if let Some(known) = self.caches.type_sets.borrow().get(&key) {
            return known.clone();
        }
        let mut names = Vec::new();
        for id in named.unwrap_or(&TypeSet::default()).iter() {
            for name in self.linked.named(id).type_names {
                names.push(Value::text(name));
            }
        }
        for &(ty, name) in &Simple::ALL {
            if self.is_simple(value, ty) {
                names.push(Value::text(name));
            }
        }
        let names = self.aggregate(Kind::Set, names);
        self.caches.type_sets.borrow_mut().or_insert(key, names).clone()
    }

    #[inline(always)]
    fn named_types<'v>(&'v self, value: &'v Value) -> Option<&'v TypeSet> {
        match self.layout_of(value) {
            Some(layout) => Some(&layout.types),
            None => value.tag().map(|tag| self.linked.type_set(tag)),
        }
    }
}

#[inline]
fn may_be_anything(value: &Value) -> bool {
    value.is_hidden() && doubt::either()
}

fn simple_types(value: &Value) -> u16 {
    let bits = |types: &[Simple]| types.iter().fold(0, |all, &ty| all | 1 << ty as u16);
    match value {
        Value::Integer(..) => bits(&[Simple::Integer, Simple::Real, Simple::Number]),
        Value::Real(..) => bits(&[Simple::Real, Simple::Number]),
        Value::Logical(_, Logical::Unknown) => bits(&[Simple::Logical]),
        Value::Logical(..) => bits(&[Simple::Boolean, Simple::Logical]),
        Value::Literal(..) | Value::StoredText(..) | Value::Text(..) => bits(&[Simple::String]),
        Value::Binary(..) => bits(&[Simple::Binary]),
        Value::Aggregate(_, it) if it.was_set => bits(&[Simple::Set, Simple::Bag]),
        _ if value.kind() == Some(Kind::Set) => bits(&[Simple::Set, Simple::Bag]),
        _ => bits(value.kind().and_then(Kind::simple_type).as_slice()),
    }
}

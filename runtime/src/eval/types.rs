//! TYPEOF, and the tests on it that need no set of strings.

use foldhash::HashMap;

use super::Context;
use crate::Logical;
use crate::schema::TypeSet;
use crate::schema::tables::{Kind, Simple, TypeId};
use crate::value::Value;

/// Results of TYPEOF, by the address of the named types and a bit for each simple type.
pub(super) type TypeSets = HashMap<(usize, u16), Value>;

impl Context<'_> {
    /// `'SCHEMA.NAME' IN TYPEOF(value)`.
    pub fn is(&self, value: &Value, ty: TypeId) -> bool {
        self.named_types(value).is_some_and(|types| types.contains(ty))
    }

    /// `'INTEGER' IN TYPEOF(value)`, and the like.
    pub fn is_simple(&self, value: &Value, ty: Simple) -> bool {
        simple_types(value) >> ty as u16 & 1 != 0
    }

    /// `name IN TYPEOF(..)` for a name that the schema does not have, which is never so.
    #[inline(always)]
    pub fn names_no_type(&self, _name: &str) -> bool {
        false
    }

    /// `['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(value) <> []`.
    pub fn is_any(&self, value: &Value, among: &[TypeId]) -> bool {
        self.named_types(value).is_some_and(|types| among.iter().any(|&ty| types.contains(ty)))
    }

    /// `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(value))`.
    pub fn count_types(&self, value: &Value, among: &[TypeId]) -> Value {
        let count = |types: &TypeSet| among.iter().filter(|&&ty| types.contains(ty)).count();
        Value::int(self.named_types(value).map_or(0, count) as i64)
    }

    /// `name IN TYPEOF(value)`, for a name that is computed.
    pub fn is_named(&self, value: &Value, name: &Value) -> Logical {
        let Some(name) = self.text_of(name) else {
            return if name.exists() { Logical::False } else { Logical::Unknown };
        };
        Logical::from(match self.linked.type_named(name) {
            Some(ty) => self.is(value, ty),
            None => Simple::ALL.iter().any(|it| *it.1 == name && self.is_simple(value, it.0)),
        })
    }

    /// TYPEOF.
    pub fn type_of(&self, value: &Value) -> Value {
        let named = self.named_types(value);
        let key = (named.map_or(0, |set| std::ptr::from_ref(set).addr()), simple_types(value));
        let list = || {
            let ids = named.into_iter().flat_map(TypeSet::iter);
            let named = ids.flat_map(|id| self.linked.named(id).type_names);
            let simple = Simple::ALL.into_iter().filter(|it| self.is_simple(value, it.0));
            self.aggregate(Kind::Set, named.chain(simple.map(|it| it.1)).map(Value::text).collect())
        };
        self.type_sets.borrow_mut().entry(key).or_insert_with(list).clone()
    }

    #[inline(always)]
    fn named_types<'v>(&'v self, value: &'v Value) -> Option<&'v TypeSet> {
        match self.layout_of(value) {
            Some(layout) => Some(&layout.types),
            None => value.tag().map(|tag| self.linked.type_set(tag)),
        }
    }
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
        _ => bits(value.kind().and_then(Kind::simple_type).as_slice()),
    }
}

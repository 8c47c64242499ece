//! QUERY, and the forms of it that need no result built.

use super::aggregates::undecided;
use super::context::Context;
use crate::doubt::{self, Mark};
use crate::logical::Logical;
use crate::number::Number;
use crate::schema::tables::Kind;
use crate::value::Value;

type Test<'t> = &'t dyn Fn(&Value) -> bool;

impl Context<'_> {
    /// QUERY. An ARRAY keeps its shape, with `?` in the rejected places.
    pub(crate) fn query(&self, source: &Value, keeps: Test<'_>) -> Value {
        let (Some(items), Some(kind)) = (self.items(source), source.kind()) else {
            return Value::failing(&[source]);
        };
        let mut kept = Vec::new();
        items.all(|item| {
            let is_gap = kind == Kind::Array && matches!(item, Value::Indeterminate);
            if !is_gap && keeps(item) {
                if kept.is_empty() {
                    kept.reserve(items.len().min(32));
                }
                kept.push(item.clone());
            } else if kind == Kind::Array {
                kept.push(Value::Indeterminate);
            }
            self.step()
        });
        let result = self.selection(source, kind, kept);
        match self.declared_bounds(source) {
            Some((low, high)) if kind == Kind::Array => self.with_bounds(result, Some(low), high),
            _ => result,
        }
    }

    /// One attribute of each element, for a QUERY that runs often and compares only that.
    pub(crate) fn column(&self, source: &Value, attribute: &dyn Fn(&Value) -> Value) -> Value {
        let Some(items) = self.items(source) else { return Value::failing(&[source]) };
        let kind = if source.kind() == Some(Kind::Array) { Kind::Array } else { Kind::List };
        self.spend(items.len());
        let mut column = Vec::with_capacity(items.len());
        for at in 0..items.len() {
            column.push(attribute(&items.get(at)));
        }
        self.aggregate(kind, column)
    }

    /// `SIZEOF(QUERY(..))`.
    pub(crate) fn count(&self, source: &Value, keeps: Test<'_>) -> Number {
        let Some(items) = self.items(source).filter(|_| source.kind() != Some(Kind::Array)) else {
            return self.size_of(source);
        };
        let mut count = 0;
        items.all(|item| {
            count += i64::from(keeps(item));
            self.step()
        });
        Number::Integer(count)
    }

    /// `SIZEOF(QUERY(..)) = 0`, which stops at the first match.
    pub(crate) fn none(&self, source: &Value, keeps: Test<'_>) -> Logical {
        match self.items(source) {
            None => undecided(&[source]),
            Some(_) if source.kind() == Some(Kind::Array) => self.is_empty(source),
            Some(_) if self.may_hide => self.search(source, keeps, false),
            Some(items) => Logical::from(items.all(|item| !keeps(item) && self.step())),
        }
    }

    /// [`Self::none`] where a match breaks the rule, so that the report names every match.
    pub(crate) fn forbid(&self, source: &Value, is_fault: Test<'_>) -> Logical {
        match source.kind() {
            Some(kind) if kind != Kind::Array && self.is_explaining.get() => {
                self.search(source, is_fault, true)
            }
            _ => self.none(source, is_fault),
        }
    }

    /// One sure match settles the search, however many elements are in doubt.
    fn search(&self, source: &Value, matches: Test<'_>, blames: bool) -> Logical {
        let Some(items) = self.items(source) else { return Logical::Unknown };
        let (mut has_match, mut may_match, mut seems_to_match) = (false, false, false);
        items.all(|item| {
            match self.surely(&|| matches(item)) {
                Ok(true) if self.halted().is_none() => {
                    has_match = true;
                    if blames {
                        self.blame_if_explaining(item);
                    }
                }
                Ok(_) => {}
                Err(answer) => (may_match, seems_to_match) = (true, seems_to_match || answer),
            }
            (blames || !has_match) && self.step()
        });
        match (has_match, may_match) {
            (false, true) if doubt::admits_first_way() => Logical::from(!seems_to_match),
            (false, true) => Logical::from(doubt::either()),
            _ => Logical::from(!has_match),
        }
    }

    /// The answer of `test`, which is an error if hidden values may change it.
    #[inline]
    fn surely(&self, test: &dyn Fn() -> bool) -> Result<bool, bool> {
        if !self.may_hide {
            return Ok(test());
        }
        let is_trying_others = doubt::is_trying_others();
        doubt::apart(is_trying_others, || {
            let answer = test();
            let is_sure = self.choices() == Mark::default()
                || self.halted().is_some()
                || ((answer || is_trying_others) && self.is_always(&|| test() == answer));
            if is_sure { Ok(answer) } else { Err(answer) }
        })
    }

    pub(crate) fn blame_if_explaining(&self, item: &Value) {
        match item {
            _ if !self.is_explaining.get() => {}
            Value::Instance(instance) => self.explanation.borrow_mut().culprits.push(*instance),
            other => self.add_note("the first element at fault", other),
        }
    }
}

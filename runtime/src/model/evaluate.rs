//! Runs generated code for a typed caller: on the caller's thread, unless it recurses deeply.

use std::thread;

use express_part21::MAX_NESTING;

use super::id::CONSTRUCTED;
use super::store::Instance;
use super::{AnyId, Binary, Error, Generic, Key, Store};
use crate::eval::Context;
use crate::eval::limits::{self, Halt};
use crate::schema::tables::Kind;
use crate::schema::{Base, Slot};
use crate::value::{UNTAGGED, Value};

/// How much of the caller's stack is used. Rust gives a thread sixteen times as much.
const BORROWED_STACK: usize = 128 << 10;

/// A generated function, given as many arguments as it has parameters.
pub type Function = fn(&Context<'_>, &[Value]) -> Value;

type Run<'r> = &'r (dyn Fn(&Context<'_>, &[Value]) -> Value + Sync);

enum Failure {
    Halted(Halt),
    Argument(String),
    Other(String),
}

impl Store {
    pub(super) fn call(
        &self,
        name: &str,
        arguments: &[Generic],
        function: Function,
    ) -> Result<Generic, Error> {
        self.evaluate(arguments, &function).map_err(|failure| failure.at(name.to_owned()))
    }

    /// The value in a slot that is derived or inverse, or belongs to a constructed instance.
    pub(super) fn compute(&self, id: AnyId, key: Key, slot: &Slot) -> Result<Generic, Error> {
        let value = self.evaluate(&[Generic::Instance(id)], &|cx, this| cx.read(&this[0], slot));
        value.map_err(|failure| failure.at(format!("{} of {id}", self.place(key))))
    }

    fn evaluate(&self, arguments: &[Generic], run: Run<'_>) -> Result<Generic, Failure> {
        match self.attempt(arguments, run, BORROWED_STACK) {
            Err(Failure::Halted(Halt::Depth)) => thread::scope(|scope| {
                let deep = || self.attempt(arguments, run, limits::STACK - limits::STACK_MARGIN);
                let thread = thread::Builder::new().stack_size(limits::STACK);
                let refused = |why| Failure::Other(format!("it needs a thread of its own: {why}"));
                let result = thread.spawn_scoped(scope, deep).map_err(refused)?.join();
                result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }),
            result => result,
        }
    }

    fn attempt(
        &self,
        arguments: &[Generic],
        run: Run<'_>,
        stack: usize,
    ) -> Result<Generic, Failure> {
        let steps = limits::steps(self.population.file.records().len());
        let cx = Context::new(&self.population, steps, stack);
        let arguments = self.import_all(&cx, arguments, 0).map_err(Failure::Argument)?;
        let result = self.export(&cx, &run(&cx, &arguments), 0);
        match cx.halted() {
            Some(halt) => Err(Failure::Halted(halt)),
            None if cx.has_met_damage() => Err(Failure::Other(
                "it depends on a part of the file that is unreadable".to_owned(),
            )),
            None => Ok(result),
        }
    }

    fn import_all(
        &self,
        cx: &Context<'_>,
        values: &[Generic],
        depth: usize,
    ) -> Result<Vec<Value>, String> {
        values.iter().map(|value| self.import(cx, value, depth + 1)).collect()
    }

    fn import(&self, cx: &Context<'_>, value: &Generic, depth: usize) -> Result<Value, String> {
        if depth > 4 * MAX_NESTING {
            return Err("it nests too deeply".to_owned());
        }
        let foreign = || format!("{} is not of this schema", self.describe(value));
        Ok(match value {
            Generic::Unset => Value::Indeterminate,
            Generic::Logical(value) => Value::from(*value),
            Generic::Integer(value) => Value::int(*value),
            Generic::Real(value) if value.is_finite() => Value::real(*value),
            Generic::Real(value) => return Err(format!("{value} is not a finite real")),
            Generic::Text(text) => Value::from(text.clone()),
            Generic::Binary(bits) => Value::binary(&bits.to_string()),
            Generic::Item(name) => {
                let item = cx.linked.items.get(name.to_ascii_uppercase().as_str());
                Value::item(UNTAGGED, *item.ok_or_else(foreign)?)
            }
            Generic::Instance(id) => match self.instance(*id).map_err(|why| why.to_string())? {
                Instance::Stored(index, _) => Value::Instance(index),
                Instance::Constructed(it) => {
                    cx.construct(&it.layout.parts, self.import_all(cx, &it.values, depth)?)
                }
            },
            Generic::List(values) => cx.aggregate(Kind::Any, self.import_all(cx, values, depth)?),
            Generic::Typed(name, inner) => {
                let id = self.own_type(*name).ok_or_else(foreign)?;
                let inner = self.import(cx, inner, depth + 1)?;
                match cx.linked.facts(id).base {
                    Base::Plain(ty) => cx.conform(inner, ty).tagged(id),
                    _ => inner.tagged(id),
                }
            }
        })
    }

    fn export(&self, cx: &Context<'_>, value: &Value, depth: usize) -> Generic {
        if depth > MAX_NESTING {
            cx.stop(Halt::Size);
        }
        // Shared parts are copied out each time they occur, which the work limit bounds.
        if !cx.spend(4) {
            return Generic::Unset;
        }
        let inner = |value: &Value| self.export(cx, value, depth + 1);
        let plain = match value {
            Value::Logical(_, value) => Generic::Logical(*value),
            Value::Integer(_, value) => Generic::Integer(*value),
            Value::Real(_, value) => Generic::Real(*value),
            Value::Item(_, item) => Generic::Item(cx.linked.tables.item_names[item.0 as usize]),
            Value::Binary(_, bits) => Generic::Binary(Binary::from_digits(bits)),
            Value::Instance(index) => Generic::Instance(self.id(*index)),
            Value::Built(built) => {
                let values = built.values.iter().map(inner).collect();
                let index = self.constructions.keep(cx.linked, &built.layout.parts, values);
                Generic::Instance(self.id(index | CONSTRUCTED))
            }
            _ => match (cx.items(value), cx.text_of(value)) {
                (Some(items), _) => Generic::List(items.iter().map(|it| inner(&it)).collect()),
                (_, Some(text)) => Generic::Text(text.to_owned()),
                _ => Generic::Unset,
            },
        };
        match value.tag() {
            Some(id) => plain.typed(self.population.schema(), id),
            None => plain,
        }
    }
}

impl Failure {
    fn at(self, place: String) -> Error {
        match self {
            Failure::Halted(halt) => Error::NotEvaluated { place, reason: halt.reason() },
            Failure::Other(reason) => Error::NotEvaluated { place, reason },
            Failure::Argument(why) => {
                Error::misfit(None, &place, format!("cannot take an argument: {why}"))
            }
        }
    }
}

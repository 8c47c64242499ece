//! Runs generated code for a typed caller: on the caller's thread, unless it recurses deeply.

use express_part21::lean::Listing;
use express_part21::{MAX_NESTING, parallel};

use super::id::CONSTRUCTED;
use super::store::Instance;
use super::{AnyId, Binary, Convert, Error, Generic, Key, Store};
use crate::check::single::BORROWED_STACK;
use crate::eval::Context;
use crate::eval::limits::{self, Halt};
use crate::schema::tables::Kind;
use crate::schema::{Base, Slot};
use crate::value::{UNTAGGED, Value};

/// A generated function, given as many arguments as it has parameters.
pub type Function = fn(&Context<'_>, &[Value]) -> Value;

/// A generated procedure, which gives the last value of each VAR parameter.
pub type Procedure = fn(&Context<'_>, &[Value]) -> Vec<Value>;

type Run<'r> = &'r (dyn Fn(&Context<'_>, &[Value]) -> Vec<Value> + Sync);

/// What a function or a procedure gave, to be taken one by one.
pub struct Outputs<'s> {
    store: &'s Store,
    name: &'s str,
    values: std::vec::IntoIter<Generic>,
}

impl Outputs<'_> {
    /// The next value.
    ///
    /// # Errors
    ///
    /// If it is no `T`.
    pub fn take<T: Convert>(&mut self) -> Result<T, Error> {
        let value = T::from_generic(self.values.next().unwrap_or_default(), self.store);
        value.ok_or_else(|| Error::misfit(None, self.name, "gives a value of another type"))
    }
}

enum Failure {
    Halted(Halt),
    Argument(String),
    Other(String),
}

impl Store {
    pub(super) fn call<'s>(
        &'s self,
        name: &'s str,
        arguments: &[Generic],
        run: Run<'_>,
    ) -> Result<Outputs<'s>, Error> {
        let values =
            self.evaluate(arguments, run).map_err(|failure| failure.at(name.to_owned()))?;
        Ok(Outputs { store: self, name, values: values.into_iter() })
    }

    /// The value in a slot that is derived or inverse, or belongs to a constructed instance.
    pub(super) fn compute(&self, id: AnyId, key: Key, slot: &Slot) -> Result<Generic, Error> {
        match self.evaluate(&[Generic::Instance(id)], &|cx, this| vec![cx.read(&this[0], slot)]) {
            Ok(mut values) => Ok(values.pop().unwrap_or_default()),
            Err(failure) => Err(failure.at(format!("{} of {id}", self.place(key)))),
        }
    }

    fn evaluate(&self, arguments: &[Generic], run: Run<'_>) -> Result<Vec<Generic>, Failure> {
        match self.attempt(arguments, run, BORROWED_STACK) {
            Err(Failure::Halted(Halt::Depth)) => {
                let mut result = Err(Failure::Halted(Halt::Depth));
                let stack = limits::STACK - limits::STACK_MARGIN;
                let ran = parallel::on_stack(limits::STACK, &mut || {
                    result = self.attempt(arguments, run, stack)
                });
                ran.map_err(|why| Failure::Other(format!("it needs a thread of its own: {why}")))?;
                result
            }
            result => result,
        }
    }

    fn attempt(
        &self,
        arguments: &[Generic],
        run: Run<'_>,
        stack: usize,
    ) -> Result<Vec<Generic>, Failure> {
        let steps = limits::steps(self.population.file.records().len());
        let cx = Context::new(&self.population, steps, stack);
        let arguments = self.import_all(&cx, arguments, 0).map_err(Failure::Argument)?;
        let result = run(&cx, &arguments).iter().map(|it| self.export(&cx, it, 0)).to_list();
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
        values.iter().map(|value| self.import(cx, value, depth + 1)).try_list()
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
            Value::Real(_, value) if value.is_finite() => Generic::Real(*value),
            Value::Item(_, item) => Generic::Item(cx.linked.tables.item_names[item.0 as usize]),
            Value::Binary(_, bits) => Generic::Binary(Binary::from_digits(bits)),
            Value::Instance(index) => Generic::Instance(self.id(*index)),
            Value::Built(built) => {
                let values = built.values.iter().map(inner).to_list();
                let index = self.constructions.keep(cx.linked, &built.layout.parts, values);
                Generic::Instance(self.id(index | CONSTRUCTED))
            }
            _ => match (cx.items(value), cx.text_of(value)) {
                (Some(items), _) => Generic::List(items.iter().map(|it| inner(&it)).to_list()),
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

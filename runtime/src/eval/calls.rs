//! Calls. EXPRESS functions have no side effects, so results are remembered where that pays.

use std::hash::{BuildHasher, Hasher};
use std::mem::take;
use std::rc::Rc;

use express_part21::lean::Listing;
use foldhash::fast::FixedState;

use super::aggregates::first_way;
use super::context::Context;
use super::limits::Halt;
use super::state::{Entry, Met, Store};
use crate::doubt::{self, Mark};
use crate::schema::tables::Site;
use crate::value::{Value, address};

/// A site remembers while its debt is below this. A miss adds 1.
const CREDIT: i16 = 256;
/// A hit takes off the steps that it saved, up to this many.
const HIT_REWARD: i16 = 16;
const LEAST_DEBT: i16 = CREDIT - 4096;
/// Past its credit, a site runs this many calls unremembered and then tries again.
const REST: i16 = 1024;
const RETRY_CREDIT: i16 = 48;
/// A call of this many steps always earns its place, which keeps recursion from going exponential.
const DEAR: i64 = 200;
/// Longer aggregates are told apart by address, and not by their elements.
const SHORT: usize = 8;
/// A store is emptied when it holds this many values. That of cheap calls must stay in cache, or
/// a look-up would cost more than the call.
const CAPACITY: [usize; 2] = [1 << 16, 1 << 21];
/// Entries in the cache of recent calls.
const RECENT: usize = 1 << 9;
/// Cycles are looked for from this depth on.
const SUSPICIOUS_DEPTH: u32 = 32;

/// A call in progress.
#[derive(Debug)]
pub(crate) struct Frame {
    site: Site,
    hash: Option<u64>,
    steps_left: i64,
    began_at: u64,
    choices: Mark,
    is_landmark: bool,
}

#[inline(always)]
fn recent_slot(site: Site, instance: u32) -> usize {
    instance.wrapping_add(site.0.wrapping_mul(97)) as usize % RECENT
}

impl Context<'_> {
    /// Starts a call of a function that reads only `arguments`, unless its result is at hand.
    pub(crate) fn open(&self, site: Site, arguments: &[&Value]) -> Result<Frame, Value> {
        if let [&Value::Instance(instance)] = *arguments
            && let Some((key, result)) = self.memo.recent.borrow().get(recent_slot(site, instance))
            && *key == (site.0, instance)
        {
            return Err(result.clone());
        }
        // Most calls are shallow, and at a site where remembering has not paid.
        let (depth, steps_left) = (self.depth.get(), self.steps_left());
        if !self.remembers(site)
            && depth < SUSPICIOUS_DEPTH
            && !self.may_hide
            && self.goes_deeper_at_once()
        {
            let (began_at, choices) = (self.now(), Mark::default());
            return Ok(Frame {
                site,
                hash: None,
                steps_left,
                began_at,
                choices,
                is_landmark: false,
            });
        }
        self.open_unless_stored(site, arguments)
    }

    #[inline(always)]
    fn remembers(&self, site: Site) -> bool {
        self.memo.sites[site.0 as usize].debt.get() < CREDIT && self.memo.is_on
    }

    #[inline(never)]
    fn open_unless_stored(&self, site: Site, arguments: &[&Value]) -> Result<Frame, Value> {
        let debt = &self.memo.sites[site.0 as usize].debt;
        let hash = if self.remembers(site) { self.hash_call(site, arguments) } else { None };
        if let Some(hash) = hash
            && let Some(entry) = self.recall(&self.memo.stores.borrow(), hash, site, arguments)
        {
            debt.set(LEAST_DEBT.max(debt.get() - entry.reward));
            return Err(self.reused(&entry.result, entry.met).clone());
        }
        let (steps_left, depth) = (self.steps_left(), self.depth.get());
        if depth >= SUSPICIOUS_DEPTH {
            self.watch_for_cycle(site, arguments);
        }
        if !self.go_deeper() {
            return Err(Value::Indeterminate);
        }
        let is_landmark = depth >= SUSPICIOUS_DEPTH && depth.is_power_of_two();
        if is_landmark {
            let arguments = arguments.iter().copied().cloned().to_list();
            self.memo.landmarks.borrow_mut().push((site, arguments));
        }
        let (began_at, choices) = (self.now(), self.choices());
        Ok(Frame { site, hash, steps_left, began_at, choices, is_landmark })
    }

    /// Ends a call, and remembers its result if that pays.
    ///
    /// The result is changed in place, since a value is slow to copy just after it is written.
    pub(crate) fn close(&self, frame: &Frame, arguments: &[&Value], result: &mut Value) {
        self.depth.set(self.depth.get() - 1);
        if frame.is_landmark {
            self.memo.landmarks.borrow_mut().pop();
        }
        let is_dear = frame.steps_left - self.steps_left() > DEAR;
        let debt = &self.memo.sites[frame.site.0 as usize].debt;
        debt.set(match debt.get() + 1 {
            owed if is_dear => owed.min(CREDIT - 1),
            owed if owed > CREDIT + REST => CREDIT - RETRY_CREDIT,
            owed => owed,
        });
        if self.choices() != frame.choices {
            // A cheap call can run again for each way that its choices could fall.
            if is_dear {
                let (kept, met) = self.fit_to_keep(take(result), frame.began_at, frame.choices);
                self.remember(frame, arguments, &kept, met, true);
                *result = first_way(kept);
            }
        } else if frame.hash.is_some() {
            self.remember(frame, arguments, result, self.met_since(frame.began_at), is_dear);
        }
    }

    /// The result of `body`, which reads only `arguments`.
    #[inline]
    pub(super) fn call(
        &self,
        site: Site,
        arguments: &[&Value],
        body: impl FnOnce() -> Value,
    ) -> Value {
        match self.open(site, arguments) {
            Ok(frame) => {
                let mut result = body();
                self.close(&frame, arguments, &mut result);
                result
            }
            Err(known) => known,
        }
    }

    /// A derived attribute of `owner`. An instance that it constructs is the same on each read.
    pub(super) fn derive(&self, site: Site, owner: &Value, body: impl FnOnce() -> Value) -> Value {
        let (constructs, key) =
            (&self.memo.sites[site.0 as usize].constructs, (site, address(owner)));
        if constructs.get()
            && let Some((_, value, met)) = self.memo.constructed.borrow().get(&key)
        {
            return self.reused(value, *met).clone();
        }
        let (began_at, choices) = (self.now(), self.choices());
        let value = self.call(site, &[owner], body);
        if !value.contents().has_built || self.halted().is_some() {
            return value;
        }
        let (value, met) = self.fit_to_keep(value, began_at, choices);
        constructs.set(true);
        self.memo.constructed.borrow_mut().insert(key, (owner.clone(), value.clone(), met));
        self.reused(&value, met).clone()
    }

    /// A value whose computing began at that moment and mark, as it may be kept, and what it met.
    #[inline]
    pub(crate) fn fit_to_keep(&self, value: Value, began_at: u64, mark: Mark) -> (Value, Met) {
        let met = Met { choice: self.choices() != mark, ..self.met_since(began_at) };
        if met.choice {
            doubt::withdraw(mark);
        }
        (if met.choice && doubt::is_trying_others() { Value::HIDDEN } else { value }, met)
    }

    /// A kept value, for one more use.
    #[inline]
    pub(crate) fn reused<'v>(&self, value: &'v Value, met: Met) -> &'v Value {
        self.meet(met);
        if met.choice && !doubt::admits_first_way() { &Value::Hidden(false) } else { value }
    }

    #[inline]
    fn recall<'s>(
        &self,
        stores: &'s [Store; 2],
        hash: u64,
        site: Site,
        arguments: &[&Value],
    ) -> Option<&'s Entry> {
        let in_use = 1 + usize::from(self.memo.sites[site.0 as usize].has_dear_calls.get());
        let find = |store: &'s Store| {
            let is_it = |at: usize| {
                let entry = &store.entries[at];
                let known = &store.arguments[entry.first_argument as usize..];
                entry.site == site && self.are_alike(known, arguments)
            };
            Some(&store.entries[store.index.find(hash, is_it)?])
        };
        let entry = stores[..in_use].iter().find_map(find)?;
        if entry.met == Met::default()
            && let [&Value::Instance(instance)] = *arguments
        {
            let mut recent = self.memo.recent.borrow_mut();
            recent.resize(RECENT, ((u32::MAX, 0), Value::Indeterminate));
            recent[recent_slot(site, instance)] = ((site.0, instance), entry.result.clone());
        }
        Some(entry)
    }

    /// The value of a constant, computed once.
    pub(crate) fn kept_constant(&self, site: Site, value: &dyn Fn() -> Value) -> Value {
        if let Some(known) = self.memo.constants.borrow().get(&site) {
            return known.clone();
        }
        let result = self.nested(value).unwrap_or_default();
        if self.halted().is_none() {
            self.memo.constants.borrow_mut().insert(site, result.clone());
        }
        result
    }

    /// The value of the constant that a data file calls `name`, if the schema has one.
    pub(crate) fn named_constant(&self, name: &str) -> Option<Value> {
        let Some(rules) = self.linked.tables.rules else {
            self.stop(Halt::NoRules);
            return Some(Value::Indeterminate);
        };
        rules.constants.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1(self))
    }

    #[cold]
    fn watch_for_cycle(&self, site: Site, arguments: &[&Value]) {
        let repeats = |it: &(Site, Vec<Value>)| it.0 == site && self.are_alike(&it.1, arguments);
        if self.memo.landmarks.borrow().last().is_some_and(repeats) {
            self.stop(Halt::Cycle(self.site_name(site)));
        }
    }

    fn site_name(&self, site: Site) -> &'static str {
        match site.0.checked_sub(self.memo.function_count) {
            Some(at) => self.linked.attribute_name(self.linked.attributes[at as usize].1.name),
            None => self.linked.tables.rules.map_or("", |rules| rules.sites[site.0 as usize]),
        }
    }

    #[inline(never)]
    fn remember(
        &self,
        frame: &Frame,
        arguments: &[&Value],
        result: &Value,
        met: Met,
        is_dear: bool,
    ) {
        // Each call constructs a new instance.
        let (Some(hash), None, false) = (frame.hash, self.halted(), result.contents().has_built)
        else {
            return;
        };
        if is_dear {
            self.memo.sites[frame.site.0 as usize].has_dear_calls.set(true);
        }
        let store = &mut self.memo.stores.borrow_mut()[usize::from(is_dear)];
        if store.weight > CAPACITY[usize::from(is_dear)] {
            store.entries.clear();
            store.index.clear();
            store.arguments.clear();
            store.weight = 0;
        }
        let weight = |value: &Value| match value {
            Value::Aggregate(_, aggregate) => 4 + aggregate.items.len(),
            Value::Text(_, text) => 2 + text.len() / 16,
            _ => 1,
        };
        let (site, first_argument) = (frame.site, store.arguments.len() as u32);
        store.weight += 2 + weight(result);
        for &argument in arguments {
            store.weight += weight(argument);
            store.arguments.push(argument.clone());
        }
        let reward = match arguments {
            // Its later hits are among the recent calls, where none is counted.
            [Value::Instance(_)] => HIT_REWARD,
            _ => (frame.steps_left - self.steps_left()).clamp(0, HIT_REWARD.into()) as i16,
        };
        let entry = Entry { site, first_argument, reward, met, result: result.clone() };
        store.index.insert(hash, store.entries.len());
        store.entries.push(entry);
    }

    /// `None` if an argument is a constructed instance, which is unlikely to come again.
    #[inline]
    fn hash_call(&self, site: Site, arguments: &[&Value]) -> Option<u64> {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write_u32(site.0);
        for argument in arguments {
            hasher.write_u64(match argument {
                Value::Instance(instance) => u64::from(*instance),
                Value::Built(_) => return None,
                Value::Aggregate(_, aggregate) if aggregate.items.len() > SHORT => {
                    Rc::as_ptr(aggregate).addr() as u64
                }
                Value::Aggregate(_, aggregate) => {
                    let mix = |all: u64, item| all.rotate_left(21) ^ self.hash_argument(item);
                    aggregate.items.iter().fold(0, mix)
                }
                other => self.hash_argument(other),
            });
        }
        Some(hasher.finish())
    }

    #[inline]
    fn hash_argument(&self, value: &Value) -> u64 {
        match value {
            Value::Instance(index) | Value::Stored(_, _, index, _) => u64::from(*index),
            Value::Aggregate(_, aggregate) => Rc::as_ptr(aggregate).addr() as u64,
            simple => self.hash_simple(simple),
        }
    }

    #[inline]
    fn are_alike(&self, known: &[Value], arguments: &[&Value]) -> bool {
        known.iter().zip(arguments).all(|pair| match pair {
            (Value::Instance(a), Value::Instance(b)) => a == b,
            (Value::Aggregate(a_tag, a), Value::Aggregate(b_tag, b)) if a.items.len() <= SHORT => {
                (a_tag, a.kind, a.low, a.high, a.members, a.was_set, a.items.len())
                    == (b_tag, b.kind, b.low, b.high, b.members, b.was_set, b.items.len())
                    && a.items.iter().zip(&b.items).all(|(a, b)| self.is_alike(a, b))
            }
            (a, b) => self.is_alike(a, b),
        })
    }

    /// Whether no function could tell the two apart. A no is always safe.
    #[inline]
    fn is_alike(&self, a: &Value, b: &Value) -> bool {
        let same_content = match (a, b) {
            (Value::Instance(a), Value::Instance(b)) => return a == b,
            (Value::Indeterminate, Value::Indeterminate) => true,
            (Value::Hidden(a), Value::Hidden(b)) => a == b,
            (Value::Logical(_, a), Value::Logical(_, b)) => a == b,
            (Value::Integer(_, a), Value::Integer(_, b)) => a == b,
            (Value::Real(_, a), Value::Real(_, b)) => a.to_bits() == b.to_bits(),
            (Value::Item(_, a), Value::Item(_, b)) => a == b,
            (Value::Stored(_, _, a, _), Value::Stored(_, _, b, _)) => a == b,
            (Value::Binary(_, a), Value::Binary(_, b)) => a == b,
            (Value::Aggregate(_, a), Value::Aggregate(_, b)) => Rc::ptr_eq(a, b),
            (Value::Built(a), Value::Built(b)) => Rc::ptr_eq(a, b),
            _ => self.text_of(a).is_some_and(|a| Some(a) == self.text_of(b)),
        };
        same_content && a.tag() == b.tag()
    }
}

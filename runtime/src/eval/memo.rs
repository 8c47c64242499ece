//! Calls. EXPRESS functions have no side effects, so results are remembered where that pays.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, Hasher};
use std::rc::Rc;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::Context;
use super::limits::Halt;
use crate::schema::Linked;
use crate::schema::tables::Site;
use crate::value::Value;

/// A site remembers while it has credit. A miss costs 1.
const FIRST_CREDIT: i32 = 256;
const HIT_REWARD: i32 = 16;
const MOST_CREDIT: i32 = 4096;
/// With no credit left, a site runs this many calls unremembered and then tries again.
const REST: i32 = 1024;
const RETRY_CREDIT: i32 = 48;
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

pub(super) struct Memo {
    credit: Vec<Cell<i32>>,
    function_count: u32,
    /// By site: whether it has had a dear call.
    is_dear: Vec<Cell<bool>>,
    /// Of cheap calls, and of dear ones.
    stores: RefCell<[Store; 2]>,
    constants: RefCell<HashMap<Site, Value>>,
    /// In front of `stores`, for calls on one instance: by site and instance, evicting freely.
    recent: RefCell<Vec<((u32, u32), Value)>>,
    /// The call in progress at the last depth that was a power of two (Brent's cycle test).
    landmark: RefCell<Option<(Site, Vec<Value>)>>,
}

#[derive(Default)]
struct Store {
    entries: HashTable<Entry>,
    arguments: Vec<Value>,
    weight: usize,
}

struct Entry {
    hash: u64,
    site: Site,
    first_argument: u32,
    met_damage: bool,
    result: Value,
}

impl Memo {
    pub fn new(linked: &Linked) -> Self {
        let functions = linked.tables.rules.map_or(0, |rules| rules.sites.len());
        let sites = functions + linked.attributes.len() + 1;
        Memo {
            credit: vec![Cell::new(FIRST_CREDIT); sites],
            is_dear: vec![Cell::new(false); sites],
            constants: RefCell::default(),
            function_count: functions as u32,
            stores: RefCell::default(),
            recent: RefCell::default(),
            landmark: RefCell::default(),
        }
    }

    /// The site of copying a stored aggregate.
    pub fn copy_site(&self) -> Site {
        Site(self.credit.len() as u32 - 1)
    }

    /// The site of the derived attribute with this number.
    pub fn attribute_site(&self, number: u32) -> Site {
        Site(self.function_count + number)
    }
}

#[inline(always)]
fn recent_slot(site: Site, instance: u32) -> usize {
    instance.wrapping_add(site.0.wrapping_mul(97)) as usize % RECENT
}

impl Context<'_> {
    /// Runs the body of a function that reads only `arguments`, or gives its remembered result.
    pub fn call(&self, site: Site, arguments: &[&Value], body: &dyn Fn() -> Value) -> Value {
        if let [&Value::Instance(instance)] = *arguments
            && let Some((key, result)) = self.memo.recent.borrow().get(recent_slot(site, instance))
            && *key == (site.0, instance)
        {
            return result.clone();
        }
        self.call_unless_stored(site, arguments, body)
    }

    #[inline(never)]
    fn call_unless_stored(
        &self,
        site: Site,
        arguments: &[&Value],
        body: &dyn Fn() -> Value,
    ) -> Value {
        let credit = &self.memo.credit[site.0 as usize];
        let hash = if credit.get() > 0 { self.hash_call(site, arguments) } else { None };
        if let Some(hash) = hash
            && let Some(entry) = self.recall(&self.memo.stores.borrow(), hash, site, arguments)
        {
            credit.set(MOST_CREDIT.min(credit.get() + HIT_REWARD));
            return entry.result.clone();
        }
        let (steps, damage) = (self.steps_left.get(), self.damage_met.get());
        let result = if self.depth.get() < SUSPICIOUS_DEPTH {
            self.call_afresh(body)
        } else {
            self.call_watching_for_cycles(site, arguments, body)
        };
        // A function must construct a new instance on each call, and an attribute keep its one.
        let constructs = result.contents().has_built;
        let is_function = site.0 < self.memo.function_count;
        let is_dear = steps - self.steps_left.get() > DEAR || (constructs && !is_function);
        credit.set(match credit.get() - 1 {
            left if is_dear => left.max(1),
            left if left < -REST => RETRY_CREDIT,
            left => left,
        });
        if let Some(hash) = hash
            && self.halted().is_none()
            && !(constructs && is_function)
        {
            let met_damage = self.damage_met.get() != damage;
            let entry = Entry { hash, site, first_argument: 0, met_damage, result: result.clone() };
            self.remember(entry, arguments, is_dear);
        }
        result
    }

    #[inline]
    fn recall<'s>(
        &self,
        stores: &'s [Store; 2],
        hash: u64,
        site: Site,
        arguments: &[&Value],
    ) -> Option<&'s Entry> {
        let in_use = 1 + usize::from(self.memo.is_dear[site.0 as usize].get());
        let entry = stores[..in_use].iter().find_map(|store| {
            store.entries.find(hash, |entry| {
                let known = &store.arguments[entry.first_argument as usize..];
                entry.hash == hash && entry.site == site && self.are_alike(known, arguments)
            })
        })?;
        if entry.met_damage {
            self.meet_damage();
        } else if let [&Value::Instance(instance)] = *arguments {
            let mut recent = self.memo.recent.borrow_mut();
            recent.resize(RECENT, ((u32::MAX, 0), Value::Indeterminate));
            recent[recent_slot(site, instance)] = ((site.0, instance), entry.result.clone());
        }
        Some(entry)
    }

    /// Runs the body of a procedure, or of a function that reads its parent's variables.
    #[inline]
    pub fn call_afresh(&self, body: &dyn Fn() -> Value) -> Value {
        // With no `Option` around the result, the body writes it straight to the caller.
        let Some(_level) = self.descend() else { return Value::Indeterminate };
        body()
    }

    /// Runs the body of a procedure, which gives the new values of its VAR parameters.
    pub fn call_procedure<const N: usize>(&self, body: &dyn Fn() -> [Value; N]) -> [Value; N] {
        self.nested(body).unwrap_or([const { Value::Indeterminate }; N])
    }

    /// The value of a constant, computed once.
    pub fn constant(&self, site: Site, value: &dyn Fn() -> Value) -> Value {
        if let Some(known) = self.memo.constants.borrow().get(&site) {
            return known.clone();
        }
        let result = self.call_afresh(value);
        if self.halted().is_none() {
            self.memo.constants.borrow_mut().insert(site, result.clone());
        }
        result
    }

    #[cold]
    fn call_watching_for_cycles(
        &self,
        site: Site,
        arguments: &[&Value],
        body: &dyn Fn() -> Value,
    ) -> Value {
        let landmark = &self.memo.landmark;
        let repeats = |it: &(Site, Vec<Value>)| it.0 == site && self.are_alike(&it.1, arguments);
        if landmark.borrow().as_ref().is_some_and(repeats) {
            self.stop(Halt::Cycle(self.site_name(site)));
        }
        if !self.depth.get().is_power_of_two() {
            return self.call_afresh(body);
        }
        let outer = landmark.replace(Some((site, arguments.iter().copied().cloned().collect())));
        let result = self.call_afresh(body);
        landmark.replace(outer);
        result
    }

    fn site_name(&self, site: Site) -> &'static str {
        match site.0.checked_sub(self.memo.function_count) {
            Some(at) => self.linked.attribute_name(self.linked.attributes[at as usize].1.name),
            None => self.linked.tables.rules.map_or("", |rules| rules.sites[site.0 as usize]),
        }
    }

    fn remember(&self, mut entry: Entry, arguments: &[&Value], is_dear: bool) {
        if is_dear {
            self.memo.is_dear[entry.site.0 as usize].set(true);
        }
        let store = &mut self.memo.stores.borrow_mut()[usize::from(is_dear)];
        if store.weight > CAPACITY[usize::from(is_dear)] {
            store.entries.clear();
            store.arguments.clear();
            store.weight = 0;
        }
        let weight = |value: &&Value| match value {
            Value::Aggregate(_, aggregate) => 4 + aggregate.items.len(),
            Value::Text(_, text) => 2 + text.len() / 16,
            _ => 1,
        };
        store.weight += 2 + weight(&&entry.result) + arguments.iter().map(weight).sum::<usize>();
        entry.first_argument = store.arguments.len() as u32;
        store.arguments.extend(arguments.iter().copied().cloned());
        store.entries.insert_unique(entry.hash, entry, |entry| entry.hash);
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
            simple => self.hash(simple),
        }
    }

    #[inline]
    fn are_alike(&self, known: &[Value], arguments: &[&Value]) -> bool {
        known.iter().zip(arguments).all(|pair| match pair {
            (Value::Instance(a), Value::Instance(b)) => a == b,
            (Value::Aggregate(a_tag, a), Value::Aggregate(b_tag, b)) if a.items.len() <= SHORT => {
                (a_tag, a.kind, a.low, a.high, a.items.len())
                    == (b_tag, b.kind, b.low, b.high, b.items.len())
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

//! What is reached from an instance by taking one step over and over.
//!
//! The optimiser uses this for functions that walk every path of a graph. Each method gives `None`
//! where the data is not what it expects, and the function then runs as written.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use foldhash::{HashMap, HashSet};

use super::aggregates::first_way;
use super::context::Context;
use super::state::{Passes, Reached, Table};
use crate::doubt::{self, Mark};
use crate::schema::tables::{AttributeName, Kind, Site, TypeId};
use crate::value::Value;

/// Up to this size, each instance of a cycle gets its members in the order that a walk from it
/// meets them. Those of a larger one share one order.
const SMALL_CYCLE: usize = 64;
/// Entries in the cache of sets as values.
const CACHED_SETS: usize = 1 << 8;

type Compute<'r> = &'r dyn Fn(&Value) -> Value;

/// The union `f(x) = own(x) + f(each of next(x))`, in the order of a depth-first walk.
#[derive(Clone, Copy)]
pub struct Reach<'r> {
    /// The function that it stands in for.
    pub site: Site,
    /// The instances one step on.
    pub next: Compute<'r>,
    /// What an instance adds to the union.
    pub own: Compute<'r>,
}

/// An instance whose union is not yet known.
struct Node {
    instance: u32,
    own: Vec<u32>,
    next: Vec<u32>,
    /// Whether both of those were aggregates of instances.
    is_regular: bool,
    has_met_damage: bool,
    /// The lowest place on the stack that it is known to reach (Tarjan's algorithm).
    low: usize,
}

impl Context<'_> {
    /// The instances that steps from `start` lead to, without passing it or one of `avoided`.
    #[inline]
    pub(crate) fn beyond(
        &self,
        start: &Value,
        avoided: &Value,
        next: Compute<'_>,
    ) -> Option<Value> {
        let Value::Instance(start) = *start else { return None };
        let mut seen: HashSet<u32> = self.instances_in(avoided)?.into_iter().collect();
        seen.remove(&start);
        let (mut open, mut found, _level) = (vec![start], Vec::new(), self.descend()?);
        while let Some(instance) = open.pop().filter(|_| self.step()) {
            if seen.insert(instance) {
                found.extend((instance != start).then_some(Value::Instance(instance)));
                let step = next(&Value::Instance(instance));
                if self.hides(&step) {
                    return Some(Value::HIDDEN);
                }
                open.extend(self.instances_in(&step)?.into_iter().rev());
            }
        }
        Some(self.aggregate(Kind::Set, found))
    }

    /// The elements of a BAG, LIST or SET, if all are instances of the population.
    #[inline]
    fn instances_in(&self, value: &Value) -> Option<Vec<u32>> {
        let items = self.items(value).filter(|_| value.kind() != Some(Kind::Array))?;
        let instance = |item| if let Value::Instance(it) = item { Some(it) } else { None };
        items.iter().map(instance).collect()
    }

    #[inline]
    fn as_value(&self, members: &Arc<[u32]>) -> Value {
        let address = Arc::as_ptr(members).addr();
        let mut cache = self.caches.reached.borrow_mut();
        cache.resize(CACHED_SETS, (0, Value::Indeterminate));
        let slot = &mut cache[(address >> 4) % CACHED_SETS];
        if slot.0 != address {
            *slot = (address, self.set_of(members));
        }
        slot.1.clone()
    }

    /// The elements of `value` as a SET, if all are instances of the population.
    #[inline]
    pub(crate) fn instance_set(&self, value: &Value) -> Option<Value> {
        let (instances, mut union) = (self.instances_in(value)?, Union::default());
        self.spend(instances.len());
        union.add(&instances);
        Some(self.set_of(&union.members))
    }
}

impl Reach<'_> {
    /// The union for `start`.
    #[inline]
    pub fn union(&self, cx: &Context<'_>, start: &Value) -> Option<Value> {
        self.find(cx, start, true)
    }

    /// The same for a function that would never end on a cycle: `None` if one is reached.
    #[inline]
    pub fn acyclic_union(&self, cx: &Context<'_>, start: &Value) -> Option<Value> {
        self.find(cx, start, false)
    }

    /// The instances of `entity` that the members of [`Self::acyclic_union`] refer to by the
    /// `declared` attribute, in the file's order.
    #[inline]
    pub fn targets(
        &self,
        cx: &Context<'_>,
        start: &Value,
        entity: TypeId,
        declared: (TypeId, AttributeName),
    ) -> Option<Value> {
        let union = self.acyclic_union(cx, start)?;
        let Value::Aggregate(_, members) = &union else { return Some(union) };
        let key = (entity, cx.linked.find_origin(declared.0, declared.1)?);
        // Neighbours in a file mostly have one union.
        let mut last = cx.caches.targets.borrow_mut();
        if !last.as_ref().is_some_and(|it| Rc::ptr_eq(&it.0, members) && it.1 == key) {
            let targets = cx.referred_to(entity, &cx.instances_in(&union)?, key.1)?;
            *last = Some((Rc::clone(members), key, cx.set_of(&targets)));
        }
        last.as_ref().map(|it| cx.with_unreadable_instances(it.2.clone(), entity))
    }

    #[inline]
    fn find(&self, cx: &Context<'_>, start: &Value, allows_cycles: bool) -> Option<Value> {
        let Value::Instance(start) = *start else { return None };
        let table = self.table(cx);
        if table.get(start).is_none() {
            self.uncharged(cx, || self.settle(cx, &table, start));
        }
        let Reached::Set { members, passes } = table.get(start)? else { return None };
        let union = match members {
            _ if passes.cycle && !allows_cycles => return None,
            Some(members) => cx.as_value(members),
            None => {
                let expand = &mut |instance| match members_of(&table, instance) {
                    Some(_) => None,
                    None => Some(self.node(cx, instance, 0)).map(|node| (node.own, node.next)),
                };
                cx.set_of(&self.uncharged(cx, || walk(&table, start, expand))?)
            }
        };
        cx.spend(cx.items(&union).map_or(0, |it| it.len() / 16));
        if passes.damage {
            cx.meet_damage();
            return Some(first_way(union));
        }
        Some(union)
    }

    #[allow(clippy::redundant_allocation, reason = "threads would contend for the one count")]
    #[inline]
    fn table(&self, cx: &Context<'_>) -> Rc<Arc<Table>> {
        let mut tables = cx.caches.tables.borrow_mut();
        if let Some((_, table)) = tables.iter().find(|it| it.0 == self.site) {
            return Rc::clone(table);
        }
        let closures = cx.closures.get_or_init(Arc::default);
        let table = Rc::new(closures.table(self.site, cx.population.file.records().len()));
        tables.push((self.site, Rc::clone(&table)));
        table
    }

    /// How much is left to do depends on other tasks, so the rule that asks does not pay for it.
    #[inline]
    fn uncharged<T>(&self, cx: &Context<'_>, work: impl FnOnce() -> T) -> Option<T> {
        let (steps, _level) = (cx.steps_left(), cx.descend()?);
        let result = cx.unseen(work);
        cx.halted().is_none().then(|| {
            cx.resume(steps);
            result
        })
    }

    /// Fills in the table for `start` and all that it reaches, one strongly connected part at a time.
    #[inline]
    fn settle(&self, cx: &Context<'_>, table: &Table, start: u32) {
        let mut stack = vec![self.node(cx, start, 0)];
        let mut places: HashMap<u32, usize> = HashMap::default();
        // The nodes on the way down, each with how many of its steps have been taken.
        let mut path = vec![(0, 0)];
        while let Some((at, taken)) = path.pop().filter(|_| cx.halted().is_none()) {
            let Some(&next) = stack[at].next.get(taken) else {
                match (stack[at].low, path.last()) {
                    (low, Some(&(parent, _))) if low < at => {
                        stack[parent].low = stack[parent].low.min(low);
                    }
                    _ => {
                        stack[at..].iter().for_each(|node| _ = places.remove(&node.instance));
                        finish(table, &stack[at..]);
                        stack.truncate(at);
                    }
                }
                continue;
            };
            path.push((at, taken + 1));
            if let Some(place) = (next == start).then_some(0).or_else(|| places.get(&next).copied())
            {
                stack[at].low = stack[at].low.min(place);
            } else if table.get(next).is_none() {
                places.insert(next, stack.len());
                path.push((stack.len(), 0));
                stack.push(self.node(cx, next, stack.len()));
            }
        }
    }

    #[inline]
    fn node(&self, cx: &Context<'_>, instance: u32, place: usize) -> Node {
        let (this, began_at) = (Value::Instance(instance), cx.now());
        if cx.halted().is_none() {
            cx.resume(cx.step_limit);
        }
        cx.step();
        let read = || {
            let [own, next] = [self.own, self.next].map(|it| cx.instances_in(&it(&this)));
            (own.zip(next), cx.choices() != Mark::default())
        };
        let (found, has_chosen) = if cx.may_hide { doubt::apart(false, read) } else { read() };
        let (is_regular, has_met_damage) =
            (found.is_some(), has_chosen || cx.met_since(began_at).damage);
        let (own, next) = found.unwrap_or_default();
        Node { instance, own, next, is_regular, has_met_damage, low: place }
    }
}

/// Enters the unions of a strongly connected part, all of whose other successors have theirs.
#[inline]
fn finish(table: &Table, part: &[Node]) {
    let is_cycle = part.len() > 1 || part[0].next.contains(&part[0].instance);
    let mut passes = Passes { cycle: is_cycle, damage: part.iter().any(|it| it.has_met_damage) };
    let (mut is_regular, mut is_whole) = (part.iter().all(|it| it.is_regular), true);
    for reached in part.iter().flat_map(|node| &node.next).filter_map(|&it| table.get(it)) {
        match reached {
            Reached::Set { members, passes: further } => {
                is_whole &= members.is_some();
                passes = Passes {
                    cycle: passes.cycle || further.cycle,
                    damage: passes.damage || further.damage,
                };
            }
            Reached::Irregular => is_regular = false,
        }
    }
    let _turn = passes.cycle.then(|| table.cycles.lock().unwrap_or_else(PoisonError::into_inner));
    let kept = |members: Vec<u32>| {
        let size = members.len() as isize;
        let has_room = size <= 8 || table.room.fetch_sub(size, Ordering::Relaxed) > size;
        Reached::Set { members: has_room.then(|| members.into()), passes }
    };
    if !is_regular || !is_whole {
        let verdict =
            if is_regular { Reached::Set { members: None, passes } } else { Reached::Irregular };
        return part.iter().for_each(|node| table.set(node.instance, verdict.clone()));
    } else if !is_cycle {
        let shared = |members| Reached::Set { members: Some(members), passes };
        return table.set(part[0].instance, unite(table, &part[0]).map_or_else(kept, shared));
    }
    let inside: HashMap<u32, &Node> = part.iter().map(|node| (node.instance, node)).collect();
    let from = |start| {
        let expand = &mut |it| inside.get(&it).map(|node| (node.own.clone(), node.next.clone()));
        kept(walk(table, start, expand))
    };
    let first = part.iter().map(|node| node.instance).min().filter(|_| part.len() > SMALL_CYCLE);
    let common = first.map(from);
    for node in part {
        table.set(node.instance, common.clone().unwrap_or_else(|| from(node.instance)));
    }
}

/// The union for a node that is in no cycle: a successor's set if it is just that, else a new one.
#[inline]
fn unite(table: &Table, node: &Node) -> Result<Arc<[u32]>, Vec<u32>> {
    let sets =
        || node.next.iter().filter_map(|&it| members_of(table, it)).filter(|it| !it.is_empty());
    let first = sets().next().filter(|_| node.own.is_empty());
    if let Some(first) = first.filter(|first| sets().all(|it| Arc::ptr_eq(it, first))) {
        return Ok(Arc::clone(first));
    }
    let mut union = Union::default();
    union.add(&node.own);
    sets().for_each(|set| union.add_shared(set));
    first.filter(|first| first.len() == union.members.len()).cloned().ok_or(union.members)
}

#[inline]
fn members_of(table: &Table, instance: u32) -> Option<&Arc<[u32]>> {
    match table.get(instance)? {
        Reached::Set { members, .. } => members.as_ref(),
        _ => None,
    }
}

/// What an instance adds and where it leads, or `None` to take its set from the table.
type Expand<'e> = &'e mut dyn FnMut(u32) -> Option<(Vec<u32>, Vec<u32>)>;

/// The union for `start`, by a depth-first walk.
#[inline]
fn walk(table: &Table, start: u32, expand: Expand<'_>) -> Vec<u32> {
    let (mut union, mut seen, mut open) = (Union::default(), HashSet::default(), vec![start]);
    while let Some(instance) = open.pop() {
        match seen.insert(instance).then(|| expand(instance)) {
            Some(Some((own, next))) => {
                union.add(&own);
                open.extend(next.into_iter().rev());
            }
            Some(None) => {
                members_of(table, instance).into_iter().for_each(|it| union.add_shared(it))
            }
            None => {}
        }
    }
    union.members
}

/// Instances in the order first met.
#[derive(Default)]
struct Union {
    members: Vec<u32>,
    /// The same, once there are too many to search.
    hashed: HashSet<u32>,
    /// The addresses of the long sets that are in already.
    added: HashSet<usize>,
}

impl Union {
    const FEW: usize = 16;

    #[inline]
    fn add(&mut self, instances: &[u32]) {
        for &instance in instances {
            if self.members.len() == Self::FEW && self.hashed.is_empty() {
                self.hashed.extend(&self.members);
            }
            let is_few = self.members.len() < Self::FEW;
            if if is_few { !self.members.contains(&instance) } else { self.hashed.insert(instance) }
            {
                self.members.push(instance);
            }
        }
    }

    #[inline]
    fn add_shared(&mut self, set: &Arc<[u32]>) {
        if set.len() < Self::FEW || self.added.insert(Arc::as_ptr(set).addr()) {
            self.add(set);
        }
    }
}

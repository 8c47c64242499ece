//! The state of evaluating rules on one thread: its limits, and what it has met.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use super::limits::{self, Halt};
use super::state::{Caches, Closures, Explanation, Memo, Met, Outcome, Part, Poll};
use crate::doubt::{self, Mark};
use crate::population::Population;
use crate::schema::Linked;

/// The steps between two polls.
const STRETCH: i64 = 1 << 15;

/// The state of evaluating rules on one thread.
pub struct Context<'p> {
    pub(crate) population: &'p Population,
    pub(crate) linked: &'static Linked,
    /// The rule that is running, for the poll.
    pub(crate) rule: Cell<&'static str>,
    pub(crate) poll: Option<Poll<'p>>,
    pub(crate) closures: OnceCell<Arc<Closures>>,
    /// Whether any value can be hidden. If not, no choice is ever made.
    pub(super) may_hide: bool,
    /// The steps until the next poll. Negative once halted.
    steps_at_hand: Cell<i64>,
    steps_in_reserve: Cell<i64>,
    pub(super) step_limit: i64,
    halt: Cell<Option<Halt>>,
    pub(super) depth: Cell<u32>,
    /// The address near which the stack was when this was made, and how far from it it may go.
    stack: (usize, usize),
    /// Ticks at each read of something unreadable or faulty.
    clock: Cell<u64>,
    began_at: Cell<u64>,
    damage_at: Cell<u64>,
    /// When the last faulty value was read, and its cell.
    fault_at: Cell<(u64, u32)>,
    pub(super) is_explaining: Cell<bool>,
    pub(super) explanation: RefCell<Explanation>,
    pub(super) part: Cell<Part>,
    pub(super) clauses: RefCell<Vec<(Outcome, Explanation)>>,
    pub(super) memo: Memo,
    pub(super) caches: Caches,
}

impl<'p> Context<'p> {
    /// A context that gives each rule `steps` steps, and may use `stack` bytes of this thread's.
    pub(crate) fn new(population: &'p Population, steps: u64, stack: usize) -> Self {
        let cx = Context {
            population,
            linked: population.linked,
            rule: Cell::new(""),
            poll: None,
            closures: OnceCell::new(),
            may_hide: population.may_hide(),
            steps_at_hand: Cell::new(STRETCH),
            steps_in_reserve: Cell::new(0),
            step_limit: steps.min(1 << 62) as i64,
            halt: Cell::new(None),
            depth: Cell::new(0),
            stack: (stack_address(), stack),
            clock: Cell::new(0),
            began_at: Cell::new(0),
            damage_at: Cell::new(0),
            fault_at: Cell::new((0, 0)),
            is_explaining: Cell::new(false),
            explanation: RefCell::default(),
            part: Cell::new(Part::WHOLE),
            clauses: RefCell::default(),
            memo: Memo::new(population.linked),
            caches: Caches::default(),
        };
        cx.begin();
        cx
    }

    /// Starts a new evaluation, with all its steps.
    #[inline]
    pub(crate) fn begin(&self) {
        self.resume(self.step_limit);
        self.began_at.set(self.clock.get());
        if self.may_hide {
            doubt::reset();
        }
    }

    /// Goes on after any halt, with so many steps.
    #[inline]
    pub(super) fn resume(&self, steps: i64) {
        // The stretch runs on from rule to rule, so that many short ones reach a poll too.
        let at_hand = self.steps_at_hand.get();
        let at_hand = steps.min(if at_hand < 0 { STRETCH } else { at_hand });
        self.halt.set(None);
        self.steps_at_hand.set(at_hand);
        self.steps_in_reserve.set(steps - at_hand);
    }

    #[inline]
    pub(super) fn steps_left(&self) -> i64 {
        self.steps_at_hand.get() + self.steps_in_reserve.get()
    }

    /// Takes one step, and says whether to go on.
    #[inline(always)]
    pub fn step(&self) -> bool {
        self.spend(1)
    }

    #[inline(always)]
    pub(crate) fn spend(&self, steps: usize) -> bool {
        let left = self.steps_at_hand.get().wrapping_sub(steps as i64);
        self.steps_at_hand.set(left);
        left >= 0 || self.draw_on_reserve()
    }

    #[cold]
    fn draw_on_reserve(&self) -> bool {
        match self.steps_left() {
            ..0 => self.stop(Halt::Work),
            _ if self.must_stop() => self.stop(Halt::Stopped),
            left => self.resume(left),
        }
        self.halt.get().is_none()
    }

    /// Tells the caller which rule is running, and asks whether to give up.
    fn must_stop(&self) -> bool {
        self.poll.as_ref().is_some_and(|poll| poll(self.rule.get()))
    }

    #[cold]
    pub(crate) fn stop(&self, why: Halt) {
        self.halt.set(self.halt.get().or(Some(why)));
        self.steps_at_hand.set(-1);
        self.steps_in_reserve.set(0);
    }

    #[inline]
    pub(crate) fn halted(&self) -> Option<Halt> {
        self.halt.get()
    }

    /// Runs `inner` one level deeper, unless that passes a limit.
    #[inline(always)]
    pub(crate) fn nested<T>(&self, inner: impl FnOnce() -> T) -> Option<T> {
        self.descend().map(|_level| inner())
    }

    /// One more level of depth, for as long as the result lives.
    #[inline(always)]
    pub fn descend(&self) -> Option<Level<'_>> {
        self.go_deeper().then(|| Level(&self.depth))
    }

    /// Adds a level of depth, unless that passes a limit.
    #[inline(always)]
    pub(super) fn go_deeper(&self) -> bool {
        let depth = self.depth.get();
        if depth >= limits::MAX_DEPTH || !self.has_stack() {
            self.stop(Halt::Depth);
        }
        let goes_on = self.step();
        if goes_on {
            self.depth.set(depth + 1);
        }
        goes_on
    }

    /// [`Self::go_deeper`] at a small depth, if no limit or poll is near. Else it does nothing.
    #[inline(always)]
    pub(super) fn goes_deeper_at_once(&self) -> bool {
        let steps = self.steps_at_hand.get();
        let goes_on = steps > 0 && self.has_stack();
        if goes_on {
            self.steps_at_hand.set(steps - 1);
            self.depth.set(self.depth.get() + 1);
        }
        goes_on
    }

    #[inline(always)]
    fn has_stack(&self) -> bool {
        self.stack.0.abs_diff(stack_address()) <= self.stack.1
    }

    /// The moment, to ask later what was met since.
    #[inline(always)]
    pub(crate) fn now(&self) -> u64 {
        self.clock.get()
    }

    #[inline]
    pub(crate) fn met_since(&self, moment: u64) -> Met {
        let (fault_at, cell) = self.fault_at.get();
        Met {
            damage: self.damage_at.get() > moment,
            fault: (fault_at > moment).then_some(cell),
            choice: false,
        }
    }

    /// What this evaluation has met.
    #[inline]
    pub(super) fn met(&self) -> Met {
        self.met_since(self.began_at.get())
    }

    #[inline]
    pub(crate) fn meet(&self, met: Met) {
        if met != Met::default() {
            self.clock.set(self.clock.get() + 1);
            if met.damage {
                self.damage_at.set(self.now());
            }
            if let Some(cell) = met.fault {
                self.fault_at.set((self.now(), cell));
            }
        }
    }

    #[cold]
    pub(crate) fn meet_damage(&self) {
        self.meet(Met { damage: true, ..Met::default() });
    }

    #[inline]
    pub(crate) fn has_met_damage(&self) -> bool {
        self.met().damage
    }

    /// Runs `inner`, and forgets what it met.
    pub(super) fn unseen<T>(&self, inner: impl FnOnce() -> T) -> T {
        let (damage_at, fault_at) = (self.damage_at.get(), self.fault_at.get());
        let result = inner();
        self.damage_at.set(damage_at);
        self.fault_at.set(fault_at);
        result
    }

    /// How many choices have been made.
    #[inline]
    pub(crate) fn choices(&self) -> Mark {
        if self.may_hide { doubt::mark() } else { Mark::default() }
    }
}

/// Gives back a level of depth when it is dropped.
pub struct Level<'c>(&'c Cell<u32>);

impl Drop for Level<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

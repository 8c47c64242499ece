//! Judging a rule that reads what cannot be seen: an unreadable instance, or one in another file.
//!
//! Such a value is *hidden*. A test on it is a choice, and a rule is violated only if it is FALSE
//! however the choices fall. So a rule that is FALSE after a choice runs again for the other ways.
//! A result that is kept for reuse holds for the first way alone: the first run takes it as it is,
//! and the others take it as hidden.
//!
//! The choices belong to the thread, which lets `a < b` make one with no context at hand.

use std::cell::RefCell;

use crate::logical::Logical;

/// Past either of these, the answer is taken to depend on what is hidden.
const MOST_CHOICES: usize = 64;
const MOST_RUNS: usize = 256;

thread_local! {
    static TRAIL: RefCell<Trail> = const { RefCell::new(Trail::new()) };
}

/// The choices of one run, which the next run repeats up to the last that has a way left.
#[derive(Debug)]
pub(crate) struct Trail {
    /// Each choice, and how many ways it had.
    choices: Vec<(u8, u8)>,
    /// How many this run has made.
    made: usize,
    /// Set when a run chose among more ways than can be tried.
    is_lost: bool,
    /// Set when choices were withdrawn, so that earlier runs no longer line up with later ones.
    is_stale: bool,
    /// Whether the first run is over.
    is_trying_others: bool,
}

impl Trail {
    const fn new() -> Trail {
        Trail {
            choices: Vec::new(),
            made: 0,
            is_lost: false,
            is_stale: false,
            is_trying_others: false,
        }
    }

    /// Moves to the next way through, and says whether there is one.
    fn advance(&mut self) -> bool {
        self.choices.truncate(std::mem::take(&mut self.made));
        self.is_trying_others = true;
        if std::mem::take(&mut self.is_stale) {
            self.choices.clear();
            return true;
        }
        while self.choices.pop_if(|(taken, ways)| *taken + 1 == *ways).is_some() {}
        self.choices.last_mut().map(|(taken, _)| *taken += 1).is_some()
    }
}

#[cold]
fn choose(ways: u8) -> u8 {
    TRAIL.with_borrow_mut(|trail| {
        trail.made += 1;
        if trail.made > MOST_CHOICES {
            trail.is_lost = true;
        } else if trail.made > trail.choices.len() {
            trail.choices.push((0, ways));
        }
        trail.choices.get(trail.made - 1).map_or(0, |it| it.0)
    })
}

/// The answer to a question of yes or no about a hidden value. The first run says no.
pub(crate) fn either() -> bool {
    choose(2) == 1
}

/// The truth of a test on a hidden value. The first run says UNKNOWN.
pub(crate) fn any_truth() -> Logical {
    match choose(3) {
        0 => Logical::Unknown,
        1 => Logical::True,
        _ => Logical::False,
    }
}

/// Notes a choice among too many ways, such as how often a loop runs.
#[cold]
pub(crate) fn give_up() {
    either();
    TRAIL.with_borrow_mut(|trail| trail.is_lost = true);
}

/// Starts with no choice made.
pub(crate) fn reset() {
    TRAIL.set(Trail::new());
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    made: u32,
    is_lost: bool,
}

pub(crate) fn mark() -> Mark {
    TRAIL.with_borrow(|trail| Mark { made: trail.made as u32, is_lost: trail.is_lost })
}

pub(crate) fn is_trying_others() -> bool {
    TRAIL.with_borrow(|trail| trail.is_trying_others)
}

/// Whether a result that holds for the first way alone may be used. If not, it is hidden.
#[cold]
pub(crate) fn admits_first_way() -> bool {
    let is_first = !is_trying_others();
    if is_first {
        either();
        TRAIL.with_borrow_mut(|trail| trail.is_stale = true);
    }
    is_first
}

/// Withdraws the choices made since `mark`, for a caller that keeps the result they led to.
pub(crate) fn withdraw(mark: Mark) {
    TRAIL.with_borrow_mut(|trail| {
        (trail.made, trail.is_lost, trail.is_stale) = (mark.made as usize, mark.is_lost, true);
        trail.choices.truncate(trail.made);
    });
}

/// Runs `inner` with choices of its own, which the run around it never sees.
pub(crate) fn apart<T>(is_trying_others: bool, inner: impl FnOnce() -> T) -> T {
    let outer = TRAIL.replace(Trail { is_trying_others, ..Trail::new() });
    let result = inner();
    TRAIL.set(outer);
    result
}

/// After one run, whether `agrees` holds for every other way that its choices could fall.
pub(crate) fn all_others(agrees: &mut dyn FnMut() -> bool) -> bool {
    for _ in 0..MOST_RUNS {
        let (is_lost, has_next) = TRAIL.with_borrow_mut(|trail| {
            // What the first run could not follow, the others may take as hidden.
            trail.is_lost &= !trail.is_stale;
            (trail.is_lost, trail.advance())
        });
        if is_lost || !has_next {
            return !is_lost;
        } else if !agrees() {
            return false;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_is_tried_once() {
        let mut ways = Vec::new();
        let mut run = || {
            ways.push(either().then(any_truth));
            true
        };
        reset();
        assert!(run() && all_others(&mut run));
        let truths = [Logical::Unknown, Logical::True, Logical::False].map(Some);
        assert_eq!(ways, [&[None][..], &truths].concat());
    }

    #[test]
    fn too_many_ways_settle_nothing() {
        let mut run = || (0..20).filter(|_| either()).count() <= 20;
        reset();
        assert!(run() && !all_others(&mut run));
    }
}

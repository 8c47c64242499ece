//! How deep a schema may nest, and a stack that is enough for it.

use std::cell::Cell;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::{io, panic};

/// The most brackets, statements and declarations that may be open at once, and the most
/// aggregate levels in a type or prefix operators in a row.
pub const MAX_NESTING: usize = 256;

/// The greatest height of an expression's tree. Each link of `a + b + c` or `a.b.c` adds one.
pub const MAX_DEPTH: usize = 2000;

/// Address space only: pages are taken as they are touched.
const STACK_BYTES: usize = 256 << 20;

thread_local! {
    static ON_DEEP_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a stack that can recurse over any tree within the limits.
///
/// The outermost call starts a thread and inner calls are free, so wrap a whole stage. If the
/// system refuses a thread, `work` runs on the caller's stack.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if ON_DEEP_STACK.get() {
        return work();
    }
    let mut work = Some(work);
    let mut run = || work.take().map(|work| work());
    let on_thread = thread::scope(|scope| spawn(scope, &mut run).ok().and_then(join));
    on_thread.or_else(run).expect("the work is left when no thread took it")
}

/// Maps `items` in order, on deep stacks, with a thread for each core if there are many.
pub(crate) fn parallel_map<T: Sync, U: Send>(items: &[T], map: impl Fn(&T) -> U + Sync) -> Vec<U> {
    const BATCH: usize = 32;
    let next = AtomicUsize::new(0);
    let drain = || {
        let claim = || {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let batch = items.chunks(BATCH).nth(at)?;
            Some((at, batch.iter().map(&map).collect::<Vec<U>>()))
        };
        std::iter::from_fn(claim).collect::<Vec<_>>()
    };
    let threads = match items.len() / (4 * BATCH) {
        0 | 1 => 1,
        useful => useful.min(thread::available_parallelism().map_or(1, NonZero::get)),
    };
    let mut batches = thread::scope(|scope| {
        let others: Vec<_> = (1..threads).flat_map(|_| spawn(scope, drain)).collect();
        let mut batches = with_deep_stack(drain);
        batches.extend(others.into_iter().flat_map(join));
        batches
    });
    batches.sort_by_key(|(at, _)| *at);
    batches.into_iter().flat_map(|(_, batch)| batch).collect()
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn_scoped(scope, || {
        ON_DEEP_STACK.set(true);
        work()
    })
}

fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

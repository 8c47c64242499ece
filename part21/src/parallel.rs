//! Runs numbered tasks on a few threads. Results never depend on how many.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{io, thread};

/// The number of threads to use when the user asks for none in particular.
pub fn default_jobs() -> usize {
    // Finding out reads several of the system's files.
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Applies `work` to each task and returns the results in order.
pub fn map<T: Send, R: Send>(jobs: usize, tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    // A thread that the caller went on beside would often be left waiting for the caller's core.
    let threads = if jobs <= 1 || tasks.len() <= 1 { 0 } else { jobs.min(tasks.len()) };
    map_with(Crew { threads, stack: 2 << 20 }, tasks, &work)
}

/// Like [`map`], but always on new threads with `stack` bytes of stack each.
pub fn map_on_stacks<T: Send, R: Send>(
    jobs: usize,
    stack: usize,
    tasks: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let threads = jobs.min(tasks.len()).max(1);
    map_with(Crew { threads, stack }, tasks, &work)
}

/// Runs `work` on a new thread with `stack` bytes of stack.
///
/// # Errors
///
/// If the system refuses the thread.
pub fn on_stack(stack: usize, work: &mut (dyn FnMut() + Send)) -> io::Result<()> {
    let work = Mutex::new(work);
    Crew { threads: 1, stack }.each_runs(&|| work.lock().unwrap_or_else(PoisonError::into_inner)())
}

/// Who does the work.
#[derive(Clone, Copy)]
struct Crew {
    /// How many to start.
    threads: usize,
    stack: usize,
}

enum Slot<T, R> {
    Waiting(T),
    Running,
    Done(R),
}

fn map_with<T: Send, R: Send>(crew: Crew, tasks: Vec<T>, work: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
    let mut slots = Vec::with_capacity(tasks.len());
    for task in tasks {
        slots.push(Slot::Waiting(task));
    }
    let (count, slots) = (slots.len(), Mutex::new(slots));
    let swap = |at: usize, new: Slot<T, R>| {
        std::mem::replace(&mut slots.lock().unwrap_or_else(PoisonError::into_inner)[at], new)
    };
    crew.run(count, &|at| {
        if let Slot::Waiting(task) = swap(at, Slot::Running) {
            swap(at, Slot::Done(work(task)));
        }
    });
    let mut results = Vec::with_capacity(count);
    for at in 0..count {
        if let Slot::Done(result) = swap(at, Slot::Running) {
            results.push(result);
        }
    }
    results
}

impl Crew {
    /// Calls `work` once with each number below `count`. It is not generic, as threads are much
    /// code to compile.
    fn run(self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let next = AtomicUsize::new(0);
        let drain = || {
            while let at = next.fetch_add(1, Ordering::Relaxed)
                && at < count
            {
                work(at);
            }
        };
        // None may be wanted, or the system may refuse them all.
        if self.threads == 0 || self.each_runs(&drain).is_err() {
            drain();
        }
    }

    /// Runs `work` on each thread that can be had. It fails if there is none.
    fn each_runs(self, work: &(dyn Fn() + Sync)) -> io::Result<()> {
        thread::scope(|scope| {
            let mut workers = Vec::new();
            while workers.len() < self.threads {
                match thread::Builder::new().stack_size(self.stack).spawn_scoped(scope, work) {
                    Ok(worker) => workers.push(worker),
                    Err(refusal) if workers.is_empty() => return Err(refusal),
                    Err(_) => break,
                }
            }
            while let Some(worker) = workers.pop() {
                if let Err(panic) = worker.join() {
                    std::panic::resume_unwind(panic);
                }
            }
            Ok(())
        })
    }
}

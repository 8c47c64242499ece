//! Runs numbered tasks on a few threads. Results never depend on how many.

use std::sync::Mutex;
use std::thread;

/// The number of threads to use when the user asks for none in particular.
pub fn default_jobs() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Applies `work` to each task and returns the results in order.
pub fn map<T: Send, R: Send>(jobs: usize, tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    if jobs <= 1 || tasks.len() <= 1 {
        return tasks.into_iter().map(work).collect();
    }
    map_on_stacks(jobs, 2 << 20, tasks, work)
}

/// Like [`map`], but always on new threads with `stack` bytes of stack each.
pub fn map_on_stacks<T: Send, R: Send>(
    jobs: usize,
    stack: usize,
    tasks: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let threads = jobs.min(tasks.len()).max(1);
    let queue = Mutex::new(tasks.into_iter().enumerate());
    let take = || queue.lock().ok()?.next();
    let drain = || -> Vec<(usize, R)> {
        std::iter::from_fn(take).map(|(at, task)| (at, work(task))).collect()
    };
    let mut results = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(stack).spawn_scoped(scope, drain).ok();
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        let mut results = Vec::new();
        for worker in workers {
            results.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        // Tasks are left only if the system refused every thread.
        results.extend(drain());
        results
    });
    results.sort_unstable_by_key(|&(at, _)| at);
    results.into_iter().map(|(_, result)| result).collect()
}

//! Stable sorts that share one copy of std's.

use std::cmp::Ordering;

/// A stable sort, quick where runs are in order already.
pub fn sort_numbers(numbers: &mut [u32]) {
    numbers.sort();
}

/// A stable sort.
pub fn sort_by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    let sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    arrange(sources, &mut |a, b| items.swap(a, b));
}

/// A stable sort.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: &dyn Fn(&T) -> K) {
    sort_by(items, &|a, b| key(a).cmp(&key(b)));
}

/// For each place, the one whose item belongs there.
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    sources
}

/// Brings each item to its place, one cycle of places at a time.
fn arrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            swap(at, source);
            at = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_stable_sort_of_std() {
        let mut random = fastrand::Rng::with_seed(21);
        for count in 0..200 {
            let mut items: Vec<_> = (0..count).map(|at| (random.u8(..20), at)).collect();
            let mut wanted = items.clone();
            wanted.sort_by_key(|it| it.0);
            sort_by_key(&mut items, &|it| it.0);
            assert_eq!(items, wanted);
        }
    }
}

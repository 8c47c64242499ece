//! Counts the cases of one set.

use std::fmt::{Debug, Display};

const MOST_SHOWN: usize = 8;

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failures: Vec<String>,
}

impl Tally {
    /// A case that passes if `holds`.
    pub fn check(&mut self, holds: bool, otherwise: impl Display) {
        match holds {
            true => self.passed += 1,
            false => self.failures.push(otherwise.to_string()),
        }
    }

    /// A case that passes if the two are equal.
    pub fn equal<T: PartialEq + Debug>(&mut self, case: &str, found: T, wanted: T) {
        self.check(found == wanted, format_args!("{case}: found {found:?}, wanted {wanted:?}"));
    }

    /// A case that passes if both have the same items as often, in any order.
    pub fn same<T: PartialEq + Debug>(
        &mut self,
        case: &str,
        found: impl IntoIterator<Item = T>,
        wanted: impl IntoIterator<Item = T>,
    ) {
        let (mut extra, mut missing) = (Vec::from_iter(found), Vec::new());
        for item in wanted {
            match extra.iter().position(|it| *it == item) {
                Some(at) => _ = extra.remove(at),
                None => missing.push(item),
            }
        }
        let show =
            |items: &[T]| format!("{} {:?}", items.len(), &items[..items.len().min(MOST_SHOWN)]);
        let holds = extra.is_empty() && missing.is_empty();
        self.check(
            holds,
            format_args!("{case}: extra {}; missing {}", show(&extra), show(&missing)),
        );
    }

    pub fn is_empty(&self) -> bool {
        self.passed == 0 && self.failures.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_does_not_count_but_repeats_do() {
        let mut tally = Tally::default();
        tally.same("order", [1, 2, 2], [2, 1, 2]);
        tally.same("repeats", [1, 1, 2], [1, 2, 2]);
        assert_eq!(tally.passed, 1);
        assert_eq!(tally.failures, ["repeats: extra 1 [1]; missing 1 [2]"]);
    }
}

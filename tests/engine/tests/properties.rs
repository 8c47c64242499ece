//! Seeded property tests: the logic laws, the aggregate operators and LIKE.

use engine_tests::{algebra, summary, validate};
use express_runtime::generated::like;
use express_runtime::{Logical, Options};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..Config::default() }
}

fn logical() -> impl Strategy<Value = Logical> {
    prop::sample::select(vec![Logical::False, Logical::Unknown, Logical::True])
}

/// How often each of 0, 1, 2 .. occurs. Some are long enough to be hashed.
fn counts(most: usize) -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![prop::collection::vec(0..=most, 0..4), prop::collection::vec(0..=most, 150)]
}

/// An instance of `algebra` whose expected results are worked out on the counts.
fn algebra_case(entity: &str, most: usize, a: &[usize], b: &[usize]) -> String {
    let count = |counts: &[usize], value: usize| counts.get(value).copied().unwrap_or(0);
    let values = 0..a.len().max(b.len());
    let list = |times: &dyn Fn(usize, usize) -> usize, is_reversed: bool| {
        let repeat =
            |value: usize| vec![value.to_string(); times(count(a, value), count(b, value))];
        let mut elements: Vec<_> = values.clone().flat_map(repeat).collect();
        if is_reversed {
            elements.reverse();
        }
        format!("({})", elements.join(","))
    };
    let always = |test: fn(&usize, &usize) -> bool| {
        if values.clone().all(|it| test(&count(a, it), &count(b, it))) { ".T." } else { ".F." }
    };
    let (left, right) = (list(&|a, _| a, false), list(&|_, b| b, true));
    let sum = list(&|a, b| (a + b).min(most), true);
    let (difference, product) = (list(&usize::saturating_sub, true), list(&usize::min, false));
    let (is_subset, is_equal) = (always(usize::le), always(usize::eq));
    format!("#1={entity}({left},{right},{sum},{difference},{product},{is_subset},{is_equal});")
}

/// LIKE by plain backtracking.
fn matches(text: &[char], pattern: &[char]) -> bool {
    let one = |test: &dyn Fn(char) -> bool, rest| {
        text.first().is_some_and(|&it| test(it)) && matches(&text[1..], rest)
    };
    let class = |symbol: char, it: char| match symbol {
        '@' => it.is_alphabetic(),
        '^' => it.is_uppercase(),
        '#' => it.is_ascii_digit(),
        _ => symbol == '?' || symbol == it,
    };
    match pattern {
        [] => text.is_empty(),
        ['*', rest @ ..] => (0..=text.len()).any(|taken| matches(&text[taken..], rest)),
        ['&', rest @ ..] => matches(&[], rest),
        ['$', rest @ ..] => matches(
            &text[text.iter().position(|&it| it == ' ').map_or(text.len(), |at| at + 1)..],
            rest,
        ),
        ['!', '\\', literal, rest @ ..] => one(&|it| it != *literal, rest),
        ['!', symbol, rest @ ..] => one(&|it| !class(*symbol, it), rest),
        ['\\', literal, rest @ ..] => one(&|it| it == *literal, rest),
        [symbol, rest @ ..] => one(&|it| class(*symbol, it), rest),
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn logic_laws(a in logical(), b in logical(), c in logical()) {
        prop_assert_eq!(a.and(|| b), a.min(b));
        prop_assert_eq!(a.or(|| b), a.max(b));
        prop_assert_eq!(!a.and(|| b), (!a).or(|| !b));
        prop_assert_eq!(a.and(|| b.or(|| c)), a.and(|| b).or(|| a.and(|| c)));
        prop_assert_eq!(a.xor(b), a.and(|| !b).or(|| b.and(|| !a)));
        prop_assert_eq!(!!a, a);
    }

    #[test]
    fn aggregate_operators_agree_with_counting(bags in (counts(3), counts(3)), sets in (counts(1), counts(1))) {
        for data in [algebra_case("BAGS", usize::MAX, &bags.0, &bags.1), algebra_case("SETS", 1, &sets.0, &sets.1)] {
            let report = validate(&algebra::SCHEMA, &data, &Options::default());
            prop_assert_eq!(report.rules.passed, 5, "{}", summary(&report));
        }
    }

    #[test]
    fn like_agrees_with_backtracking(texts in prop::collection::vec("[aÄ1 *]{0,4}", 60), pattern in r"[a @^#?*&$!\\]{0,4}") {
        let symbols: Vec<char> = pattern.chars().collect();
        for text in texts {
            let characters: Vec<char> = text.chars().collect();
            prop_assert_eq!(like(&text, &pattern), matches(&characters, &symbols), "{:?}", text);
        }
    }
}

#[test]
fn like_copes_with_a_pattern_that_defeats_backtracking() {
    assert!(!like(&"a".repeat(500), &format!("{}b", "*a".repeat(100))));
}

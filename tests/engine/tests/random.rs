//! Random functions compile, and give the same results with no pass and nothing remembered.

use engine_tests::{random, random_plain, validate};
use express_runtime::{Code, Options};
use fastrand::Rng;

const NODES: usize = 12;

fn nodes(rng: &mut Rng) -> String {
    let mut one_of = |choices: &[&str]| choices[rng.usize(..choices.len())].to_owned();
    let mut node = |id: usize| {
        let [next, first, second] = [2, 3, 5].map(|stride| format!("#{}", id * stride % NODES + 1));
        let values = [
            one_of(&["$", "0", "1", "2", "-3", "7"]),
            one_of(&["0.", "2.", "-0.25"]),
            one_of(&["'a'", "'b'", "'abc'", "''"]),
            one_of(&[".T.", ".F.", ".U."]),
            one_of(&["$", &next, &next]),
            one_of(&["()", "(1)", "(2,0,2)", "(3,1,4,1)"]),
            one_of(&["()", &format!("({first})"), &format!("({next},{second})")]),
        ];
        format!("#{id}={}({});\n", one_of(&["NODE", "LEAF"]), values.join(","))
    };
    (1..=NODES).map(&mut node).collect()
}

#[test]
fn the_optimiser_and_remembering_change_no_result() {
    let mut options = Options::default();
    options.show_unknown = true;
    let mut rng = Rng::with_seed(21);
    for _ in 0..12 {
        let data = nodes(&mut rng);
        let [fast, plain] =
            [&random::SCHEMA, &random_plain::SCHEMA].map(|it| validate(it, &data, &options));
        for (fast, plain) in fast.findings.iter().zip(&plain.findings) {
            assert_eq!(
                (&fast.message, &fast.related),
                (&plain.message, &plain.related),
                "in\n{data}"
            );
            assert_ne!(fast.code, Code::NotEvaluated, "{}", fast.message);
        }
        assert_eq!(fast.rules, plain.rules);
        // The results are worth comparing.
        let known = fast.findings.iter().filter(|it| it.values.iter().any(|value| value.1 != "?"));
        assert!(known.count() > 10 * NODES && fast.rules.passed > 0);
    }
}

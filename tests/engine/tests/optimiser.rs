//! The passes fire where they should and nowhere else, and change no finding.

use engine_tests::{graphs, graphs_plain, validate};
use express_codegen::{Builder, Source};
use express_runtime::{Code, Options, Report};
use fastrand::Rng;

const GRAPHS: &str = include_str!("../schemas/graphs.exp");

/// What the optimiser leaves in the code.
const TRACES: [&str; 9] = [
    ".beyond(",
    ".union(",
    ".acyclic_union(",
    ".targets(",
    "all_used_in(",
    "ByType::new",
    "share_of(",
    ".map(",
    ".instance_set(",
];

/// Each function of the schema in which a pass has fired, with the traces of that.
fn traces(text: &str) -> Vec<String> {
    let builder = Builder::new().schema_source(Source::new("graphs.exp", text)).types(false);
    let code = builder.compile().unwrap().to_module();
    let traces = |function: &str| {
        let found: Vec<_> = TRACES.into_iter().filter(|it| function.contains(it)).collect();
        (!found.is_empty())
            .then(|| format!("{} {}", function.split('(').next().unwrap(), found.join(" ")))
    };
    let mut found: Vec<_> = code.split("fn ").filter_map(traces).collect();
    found.sort();
    found
}

#[test]
fn each_pass_fires_on_its_shape_and_not_on_a_near_miss() {
    let expected = [
        "ancestors .beyond(",
        "fits .targets( all_used_in( ByType::new share_of( .map(",
        "happens_at .acyclic_union(",
        "plans_with .union(",
        "to_set .instance_set(",
    ];
    assert_eq!(traces(GRAPHS), expected);
    let renamed = |text: &str| {
        text.replace("ancestors", "aa").replace("happens_at", "hh").replace("plans", "pp")
    };
    assert_eq!(traces(&renamed(GRAPHS)), expected.map(renamed));
}

#[test]
fn a_repeated_path_gets_a_name_unless_its_variables_change() {
    let builder = Builder::new().schema_source(Source::new("graphs.exp", GRAPHS)).types(false);
    let code = builder.without("hoist").compile().unwrap().to_module();
    let named = code.split("fn path_").skip(1).filter_map(|function| {
        let body = function.split("///").next()?;
        body.contains("Lazy::new").then(|| body.split('(').next())?
    });
    let mut named: Vec<_> = named.collect();
    named.sort_unstable();
    assert_eq!(named, ["in_query", "in_rounds", "thrice"]);
}

/// Steps that each have a few below them, with plans, notes and places. With `has_cycles`, one may
/// be below an earlier one or itself.
fn graph(rng: &mut Rng, steps: usize, has_cycles: bool) -> String {
    let some = |rng: &mut Rng, among: usize| {
        let mut ids: Vec<_> =
            (0..rng.usize(..3).min(among)).map(|_| rng.usize(1..=among)).collect();
        ids.dedup();
        ids.iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(",")
    };
    let mut data = String::new();
    for id in 1..=steps {
        let (below, weight) = (some(rng, if has_cycles { steps } else { id - 1 }), rng.u8(..4));
        data += &match rng.u8(..5) {
            0 => format!("#{id}=PAUSE(({below}),{weight});\n"),
            1 => format!("#{id}=(DETOUR()PAUSE()STEP(({below}),{weight}));\n"),
            _ => format!("#{id}=STEP(({below}),{weight});\n"),
        };
    }
    for id in 100..104 {
        data += &format!("#{id}=PLACE({});\n", rng.u8(..4));
        data += &format!("#2{id}=PLAN(({}),#{});\n", some(rng, steps), rng.u8(100..104));
        data += &format!("#3{id}=NOTE(({}));\n", some(rng, steps));
    }
    data
}

/// A rule that never ends is blamed on whichever function is seen to repeat first.
fn findings(report: &Report) -> Vec<String> {
    let line = |it: &express_runtime::Finding| match it.code {
        Code::NotEvaluated => format!("{:?} is not evaluated", it.rule),
        _ => format!("{:?} {} {:?}", it.instance, it.message, it.related),
    };
    report.findings.iter().map(line).collect()
}

#[test]
fn findings_are_the_same_on_random_graphs() {
    let (mut rng, mut given_up) = (Rng::with_seed(214), 0);
    for round in 0..200 {
        let data = graph(&mut rng, 2 + round % 9, round % 2 == 1);
        let [fast, plain] = [&graphs::SCHEMA, &graphs_plain::SCHEMA]
            .map(|it| validate(it, &data, &Options::default()));
        assert_eq!(findings(&fast), findings(&plain), "in\n{data}");
        assert_eq!(fast.rules, plain.rules);
        given_up += usize::from(fast.findings.iter().any(|it| it.code == Code::NotEvaluated));
    }
    assert!(
        (20..=100).contains(&given_up),
        "the search ends only where it meets no cycle: {given_up}"
    );
}

fn only(rules: &[&str]) -> Options {
    let mut options = Options::default();
    let others = graphs::SCHEMA.rules().map(|it| it.name).filter(|it| !rules.contains(it));
    options.ignore = others.map(str::to_owned).collect();
    options
}

#[test]
fn a_ladder_of_diamonds_takes_few_steps() {
    let rung = |at: usize| {
        format!(
            "#{}=STEP((#{2},#{3}),0);#{}=STEP((#{2},#{3}),0);",
            2 * at + 1,
            2 * at + 2,
            2 * at - 1,
            2 * at
        )
    };
    let rungs: String = (1..60).map(rung).collect();
    let data = format!("#1=STEP((),9);#2=STEP((),0);{rungs}#200=PLACE(1);#201=PLAN((#120),#200);");
    let mut options = only(&["step.plans", "fits.joined"]);
    options.work_limit = Some(20_000);
    let report = validate(&graphs::SCHEMA, &data, &options);
    assert_eq!(report.findings[0].values[0].1, "[#201 (plan)]");
    assert_eq!(report.findings.last().unwrap().related, [1]);
    assert!(report.findings.iter().all(|it| it.code != Code::NotEvaluated));
}

#[test]
fn a_large_cycle_and_a_long_chain_give_whole_unions() {
    let count = 2_000;
    for last in ["#1", ""] {
        let below = |id: usize| if id < count { format!("#{}", id + 1) } else { last.to_owned() };
        let row = |id: usize| {
            format!("#{id}=STEP(({}),0);#{}=PLAN((#{id}),#9999);", below(id), count + id)
        };
        let data = (1..=count).map(row).collect::<String>() + "#9999=PLACE(1);";
        let report = validate(&graphs::SCHEMA, &data, &only(&["step.plans"]));
        assert_eq!(report.findings.len(), count);
        for (at, finding) in (1..).zip(&report.findings).skip(5) {
            let size = if last.is_empty() { at } else { count };
            assert!(
                finding.message.ends_with(&format!("... {size} in all]")),
                "{}",
                finding.message
            );
        }
    }
}

#[test]
fn a_shared_out_rule_names_the_culprits_of_every_share() {
    let culprits = [7, 9_000, 19_999];
    let row = |id: u64| match culprits.contains(&id) {
        true => format!("#{id}=(DETOUR()PAUSE()STEP((),0));"),
        false => format!("#{id}=PAUSE((),0);"),
    };
    let data: String = (1..20_000).map(row).collect();
    let report = validate(&graphs::SCHEMA, &data, &only(&["fits.one_kind"]));
    assert_eq!((report.findings.len(), report.rules.failed), (1, 1));
    assert_eq!(report.findings[0].related, culprits);
}

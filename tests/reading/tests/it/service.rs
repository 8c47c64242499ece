//! Runs that are cancelled, out of time, or capped.

use std::sync::Arc;
use std::time::{Duration, Instant};

use express_runtime::{Cancel, Code, Options, Population, Report, Severity, Unfinished};
use reading_tests::SCHEMA;

use super::{data, summary};

fn run(instances: &str, set: impl FnOnce(&mut Options)) -> Report {
    let mut options = Options::default();
    set(&mut options);
    Population::read(&SCHEMA, data(instances)).validate(&options)
}

fn planks(count: usize, sign: &str) -> String {
    (1..=count).map(|id| format!("#{id}=WOODEN_PLANK('a',{sign}{id}.);\n")).collect()
}

#[test]
fn a_run_past_its_deadline_names_each_rule_and_is_never_valid() {
    let report = run(&planks(3, ""), |it| it.deadline = Some(Instant::now()));
    let wanted = "not-evaluated; wooden_plank.is_long; towers.run_down; wooden_plank.one_span";
    assert_eq!(
        (summary(&report).as_str(), report.unfinished),
        (wanted, Some(Unfinished::Deadline))
    );
    assert!(report.findings.iter().all(|it| it.code == Code::NotEvaluated));

    let hushed = run(&planks(3, ""), |it| {
        (it.deadline, it.ignore) = (Some(Instant::now()), vec!["not-evaluated".to_owned()]);
    });
    assert!(hushed.findings.is_empty() && !hushed.is_valid());
    let in_time =
        run(&planks(3, ""), |it| it.deadline = Some(Instant::now() + Duration::from_secs(3600)));
    assert!(in_time.is_valid());
}

#[test]
fn a_rule_that_never_ends_is_stopped() {
    for (instance, rule) in [("CLOCK", "clock.runs_down"), ("TOWER_CLOCK", "towers.run_down")] {
        let report = run(&format!("#1={instance}(1);"), |it| {
            it.work_limit = Some(1 << 60);
            it.deadline = Some(Instant::now() + Duration::from_millis(50));
        });
        assert_eq!(report.unfinished, Some(Unfinished::Deadline));
        assert_eq!(report.errors().filter(|it| it.rule.as_deref() == Some(rule)).count(), 1);
    }
}

#[test]
fn a_cancelled_run_keeps_what_it_found() {
    let (cancel, population) = (Cancel::new(), Population::read(&SCHEMA, data(&planks(5000, "-"))));
    let mut options = Options::default();
    (options.jobs, options.cancel) = (Some(1), Some(cancel.clone()));
    options.progress = Some(Arc::new(move |done, total| {
        if done + 1 == total {
            cancel.cancel();
        }
    }));
    let report = population.validate(&options);
    assert_eq!((report.unfinished, report.rules.failed), (Some(Unfinished::Cancelled), 4096));
    let last = &report.findings.last().unwrap().message;
    assert_eq!(
        last,
        "wooden_plank.is_long was not evaluated on 904 instances: the run was cancelled"
    );
    assert_eq!(population.validate(&Options::default()).rules.failed, 5000);
}

#[test]
fn a_cap_keeps_the_first_errors_and_all_the_counts() {
    let instances = format!(r"#9999=WOODEN_PLANK('\',$);{}", planks(9000, "-"));
    let whole = run(&instances, |_| {});
    for (cap, jobs) in [(0, 1), (3, 1), (3, 4), (5000, 2), (9001, 2)] {
        let capped = run(&instances, |it| (it.max_findings, it.jobs) = (Some(cap), Some(jobs)));
        assert!(capped.errors().eq(whole.errors().take(cap)));
        assert_eq!((capped.findings.len(), capped.rules), (cap, whole.rules));
        assert_eq!([Severity::Error, Severity::Warning].map(|it| capped.count(it)), [9000, 1]);
        assert!(!capped.is_valid());
    }
    let ignored = run(&instances, |it| {
        (it.max_findings, it.ignore) = (Some(0), vec!["where-rule".to_owned()]);
    });
    assert!(ignored.is_valid() && ignored.omitted.len() == 1);
}

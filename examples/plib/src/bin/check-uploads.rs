//! Checks files as a service would: several at once, each with a deadline and a cap.

use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use plib_core::express_runtime::{Options, Population, Report, Severity};

fn main() -> ExitCode {
    let paths: Vec<String> = env::args().skip(1).collect();
    let mut all_valid = true;
    thread::scope(|scope| {
        let runs: Vec<_> = paths.iter().map(|path| scope.spawn(|| check(path))).collect();
        for (path, run) in paths.iter().zip(runs) {
            let result = run.join().expect("validation does not panic");
            all_valid &= result.as_ref().is_ok_and(Report::is_valid);
            match result {
                Ok(report) => print(path, &report),
                Err(error) => println!("{path}: not checked: {error}"),
            }
        }
    });
    if all_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check(path: &str) -> io::Result<Report> {
    let mut options = Options::default();
    options.deadline = Some(Instant::now() + Duration::from_secs(30));
    options.max_findings = Some(1);
    options.jobs = Some(1);
    Ok(Population::read(&plib_core::SCHEMA, fs::read(path)?).validate(&options))
}

fn print(path: &str, report: &Report) {
    let verdict = if report.is_valid() { "valid" } else { "not valid" };
    println!("{path}: {verdict}, errors: {}", report.count(Severity::Error));
    for finding in report.errors() {
        println!("  line {}: {:?}", finding.line.unwrap_or(1), finding.message);
    }
}

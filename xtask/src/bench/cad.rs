//! Real CAD exports beside Open CASCADE, and how time and memory grow with a file.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Bench;
use super::measure::{Figure, Table};
use crate::listed::cad_files;

const ROUNDS: usize = 7;
const AP214: &str = "protocols/10303-214-aim-long.exp";
const REPEATED: &str = "cad/small/io1-cm-214.stp";

/// Prints the median time of `ReadFile` for each file, with the library loaded already.
const OPEN_CASCADE: &str = "import statistics, sys, time
from OCP.STEPControl import STEPControl_Reader
for path in sys.argv[2:]:
    times = []
    for _ in range(int(sys.argv[1])):
        reader = STEPControl_Reader()
        start = time.perf_counter()
        reader.ReadFile(path)
        times.append(time.perf_counter() - start)
    print('seconds', statistics.median(times), flush=True)";

/// Each large file under its listing as published.
pub fn files(bench: &Bench, table: &mut Table) -> Result<()> {
    let mut files = cad_files(&bench.shared)?;
    files.retain(|it| it.file.starts_with("cad/large/"));
    let paths: Vec<PathBuf> = files.iter().map(|it| bench.shared.join(&it.file)).collect();
    for (listed, path) in files.iter().zip(&paths) {
        table.add_verdict(
            &listed.file,
            bench.validate(path, bench.shared.join(&listed.listing), &[]),
        );
    }
    table.measure(ROUNDS)?;
    let ours: Vec<f64> = (0..files.len()).map(|row| table.median(row, Figure::Time)).collect();
    table.add_times("All", vec![ours.iter().sum()]);
    match open_cascade(&paths) {
        Ok(theirs) => {
            let worst = ours.iter().zip(&theirs).map(|(a, b)| a / b).fold(0.0, f64::max);
            table.add_times("Open CASCADE, `ReadFile` of all", vec![theirs.iter().sum()]);
            table.note(format!("The worst file takes {worst:.2} times its read."));
        }
        Err(why) => table.note(format!("Not run: Open CASCADE: {why:#}")),
    }
    Ok(())
}

fn open_cascade(paths: &[PathBuf]) -> Result<Vec<f64>> {
    let output = Command::new("python3")
        .args(["-c", OPEN_CASCADE, &ROUNDS.to_string()])
        .args(paths)
        .output()?;
    ensure!(output.status.success(), "it needs `pip install cadquery-ocp-novtk`");
    let text = String::from_utf8_lossy(&output.stdout);
    text.lines().filter_map(|it| it.strip_prefix("seconds ")).map(|it| Ok(it.parse()?)).collect()
}

/// The two shapes that make the rules as written quadratic, and a real file many times over.
pub fn growth(bench: &Bench, table: &mut Table) -> Result<()> {
    let real = fs::read_to_string(bench.shared.join(REPEATED))?;
    let shape =
        |name: &str, points: usize| made_by(&bench.shared.join("tools/cad-shapes"), name, points);
    for (name, [time, memory], texts) in [
        (
            "colours",
            ["Time, colours", "Memory, colours"],
            [shape("colours", 3_000)?, shape("colours", 30_000)?],
        ),
        (
            "contexts",
            ["Time, contexts", "Memory, contexts"],
            [shape("contexts", 3_000)?, shape("contexts", 30_000)?],
        ),
        (
            "repeated",
            ["Time, repeated", "Memory, repeated"],
            [repeated(&real, 10)?, repeated(&real, 100)?],
        ),
    ] {
        let mut rows = Vec::new();
        for (size, text) in ["small", "tenfold"].into_iter().zip(texts) {
            let file = bench.input(&format!("{name}-{size}.stp"), text)?;
            rows.push(table.add_verdict(
                &format!("{name}, {size}"),
                bench.validate(&file, bench.shared.join(AP214), &[]),
            ));
        }
        table.ratio(time, Figure::Time, rows[1], rows[0]);
        table.ratio(memory, Figure::Memory, rows[1], rows[0]);
    }
    table.measure(ROUNDS)
}

fn made_by(script: &Path, shape: &str, points: usize) -> Result<String> {
    let output = Command::new("python3").arg(script).args([shape, &points.to_string()]).output()?;
    ensure!(output.status.success(), "{} failed", script.display());
    Ok(String::from_utf8(output.stdout)?)
}

/// `text` with its DATA so many times, each with ids of its own.
fn repeated(text: &str, times: u64) -> Result<String> {
    let start = text.find("DATA;").context("no DATA")? + "DATA;".len();
    let end = text.rfind("ENDSEC;").context("no ENDSEC")?;
    let mut whole = text[..start].to_owned();
    for shift in (0..times).map(|it| it * 1_000_000) {
        let mut pieces = text[start..end].split('#');
        whole += pieces.next().unwrap_or_default();
        for piece in pieces {
            let (id, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
            _ = write!(
                whole,
                "#{}{rest}",
                id.parse().map_or(String::new(), |id: u64| (id + shift).to_string())
            );
        }
    }
    Ok(whole + &text[end..])
}

//! Runs commands in turn, and tabulates their medians.

use std::fmt::Write;
use std::fs;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

const MIB: f64 = (1 << 20) as f64;

#[derive(Clone, Copy)]
pub enum Figure {
    Time,
    Memory,
}

struct Row {
    name: String,
    command: Command,
    /// Any other exit status means that it did not do the work.
    statuses: Vec<i32>,
    /// Seconds and peak bytes, by [`Figure`].
    runs: Vec<[f64; 2]>,
}

enum Divisor {
    Row(usize),
    Constant(f64),
}

#[derive(Default)]
pub struct Table {
    rows: Vec<Row>,
    ratios: Vec<(&'static str, Figure, usize, Divisor)>,
    /// Times that a group took itself, in seconds.
    waits: Vec<(String, Vec<f64>)>,
    notes: Vec<String>,
}

impl Table {
    /// Adds a command that must exit with `status`, and returns its row.
    pub fn add(&mut self, name: &str, command: Command, status: i32) -> usize {
        self.add_row(name, command, vec![status])
    }

    /// Adds a `validate` whose verdict may be either, and returns its row.
    pub fn add_verdict(&mut self, name: &str, command: Command) -> usize {
        self.add_row(name, command, vec![0, 1])
    }

    fn add_row(&mut self, name: &str, command: Command, statuses: Vec<i32>) -> usize {
        self.rows.push(Row { name: name.to_owned(), command, statuses, runs: Vec::new() });
        self.rows.len() - 1
    }

    /// Adds a peer, or notes why it is not at hand.
    pub fn add_peer(&mut self, name: &str, command: Result<Command>) -> Option<usize> {
        let command = command.map_err(|why| self.notes.push(format!("Not run: {name}: {why:#}")));
        command.ok().map(|command| self.add(name, command, 0))
    }

    /// Adds a row for what is not one run of a command.
    pub fn add_times(&mut self, name: &str, seconds: Vec<f64>) {
        self.waits.push((name.to_owned(), seconds));
    }

    /// Adds a line below the table.
    pub fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub fn ratio(&mut self, name: &'static str, figure: Figure, row: usize, divisor: usize) {
        self.ratios.push((name, figure, row, Divisor::Row(divisor)));
    }

    pub fn memory_over_size(&mut self, name: &'static str, row: usize, size: u64) {
        self.ratios.push((name, Figure::Memory, row, Divisor::Constant(size as f64)));
    }

    /// Runs all once to warm up, then in turn, so that a noisy spell hits them alike.
    pub fn measure(&mut self, rounds: usize) -> Result<()> {
        self.run_each()?;
        self.rows.iter_mut().for_each(|row| row.runs.clear());
        (0..rounds).try_for_each(|_| self.run_each())
    }

    pub fn run_each(&mut self) -> Result<()> {
        for row in &mut self.rows {
            forget_own_peak();
            let start = Instant::now();
            let ended = row.command.stdout(Stdio::null()).spawn()?.wait4()?;
            let is_done = ended.status.code().is_some_and(|code| row.statuses.contains(&code));
            ensure!(is_done, "{}: {}", row.name, ended.status);
            row.runs.push([start.elapsed().as_secs_f64(), ended.rusage.maxrss as f64]);
        }
        Ok(())
    }

    pub fn median(&self, row: usize, figure: Figure) -> f64 {
        median(self.rows[row].runs.iter().map(|run| run[figure as usize]).collect())
    }

    pub fn finish(self) -> String {
        let mut text = "| Work | Median | Peak memory |\n|---|--:|--:|\n".to_owned();
        for (at, row) in self.rows.iter().enumerate() {
            let (time, memory) = (self.median(at, Figure::Time), self.median(at, Figure::Memory));
            _ = writeln!(text, "| {} | {time:.3} s | {:.0} MiB |", row.name, memory / MIB);
        }
        for (name, seconds) in &self.waits {
            _ = writeln!(text, "| {name} | {:.3} s | |", median(seconds.clone()));
        }
        for (name, figure, row, divisor) in &self.ratios {
            let divisor = match *divisor {
                Divisor::Row(other) => self.median(other, *figure),
                Divisor::Constant(size) => size,
            };
            _ = writeln!(text, "| {name} | {:.2} times | |", self.median(*row, *figure) / divisor);
        }
        self.notes.iter().for_each(|note| _ = writeln!(text, "\n{note}"));
        text
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// On Linux a child's peak memory starts at ours, which making the inputs has raised.
fn forget_own_peak() {
    _ = fs::write("/proc/self/clear_refs", "5");
}

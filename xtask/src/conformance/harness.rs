//! Runs the real program, as a user's script would.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::report::{Diagnostic, Report};
use crate::workspace;

pub struct Harness {
    /// The program runs here, so paths in arguments may be relative to it.
    pub shared: PathBuf,
    program: PathBuf,
    scratch: TempDir,
}

impl Harness {
    pub fn new(shared: PathBuf) -> Result<Harness> {
        Ok(Harness { shared, program: workspace::program()?, scratch: TempDir::new()? })
    }

    /// Runs `expressc`. Any exit status but 0 and 1 is an error.
    pub fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<Output> {
        let output = self.command().args(arguments).output()?;
        let (status, stderr) = (output.status, String::from_utf8_lossy(&output.stderr));
        ensure!(matches!(status.code(), Some(0 | 1)), "expressc ended with {status}: {stderr}");
        Ok(output)
    }

    /// `expressc`, with the listings and a cache that lasts between runs.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(&self.shared).env("EXPRESS_LISTINGS", &self.shared);
        if env::var_os("EXPRESSC_CACHE").is_none() {
            command.env("EXPRESSC_CACHE", workspace::target().join("validators"));
        }
        command
    }

    /// One report for each file. `options` choose the schema.
    pub fn validate(&self, files: &[impl AsRef<str>], options: &[&str]) -> Result<Vec<Report>> {
        let arguments = ["validate", "--format=json"].iter().chain(options).copied();
        let output = self.run(arguments.chain(files.iter().map(AsRef::as_ref)))?;
        let reports: Vec<Report> = json_lines(&output)?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        ensure!(reports.len() == files.len(), "not every file has a report: {stderr}");
        let all_valid = reports.iter().all(|report| report.valid);
        ensure!(output.status.success() == all_valid, "the exit status belies the reports");
        Ok(reports)
    }

    /// The diagnostics of `expressc check`.
    pub fn check(&self, arguments: &[&str]) -> Result<Vec<Diagnostic>> {
        let output = self.run(["check", "--format=json"].iter().chain(arguments))?;
        let diagnostics: Vec<Diagnostic> = json_lines(&output)?;
        let has_errors = diagnostics.iter().any(Diagnostic::is_error);
        ensure!(output.status.success() != has_errors, "the exit status belies the diagnostics");
        Ok(diagnostics)
    }

    /// The files in and below a folder of `../shared` that have one of these endings, sorted.
    pub fn files(&self, folder: &str, endings: &[&str]) -> Result<Vec<String>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.shared.join(folder)).context(folder.to_owned())? {
            let path = format!("{folder}/{}", entry?.file_name().to_string_lossy());
            if self.shared.join(&path).is_dir() {
                files.extend(self.files(&path, endings)?);
            } else if endings.iter().any(|ending| path.ends_with(ending)) {
                files.push(path);
            }
        }
        files.sort();
        Ok(files)
    }

    /// The text of a file, in whatever encoding it is.
    pub fn text(&self, path: impl AsRef<Path>) -> Result<String> {
        let path = self.shared.join(path);
        Ok(express_parser::decode(&fs::read(&path).context(path.display().to_string())?))
    }

    /// Writes a file that lasts for this run, and returns its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<String> {
        let path = self.scratch.path().join(name);
        fs::write(&path, contents)?;
        Ok(path.to_string_lossy().into_owned())
    }
}

pub fn json_lines<T: DeserializeOwned>(output: &Output) -> Result<Vec<T>> {
    let lines = str::from_utf8(&output.stdout)?.lines();
    lines.map(|line| Ok(serde_json::from_str(line)?)).collect()
}

//! Prints the reports of one run, and keeps its exit status.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};

use crate::report::{self, Form, Layout};
use crate::{Job, Options, Status, StatusLine, Verdict, complain, wants_colour};

/// Standard output, for the length of a run.
pub struct Output {
    pub(super) layout: Layout,
    /// The files that have been reported, and those still to come.
    pub(super) done: usize,
    pub(super) left: usize,
    pub(super) status: Status,
    /// Whether nothing more can be printed.
    is_closed: bool,
    /// The reasons for no verdict that have been given, since many files may share one.
    said: HashSet<String>,
}

impl Output {
    /// Starts the report on this many files.
    pub fn start(layout: Layout, files: usize) -> Output {
        let mut output = Output::resume(layout, 0, files);
        if layout.form == Form::Html {
            output.print(report::html::write_start);
        }
        output
    }

    pub(super) fn resume(layout: Layout, done: usize, left: usize) -> Output {
        crate::load::exit_2_when_memory_runs_out();
        Output { layout, done, left, status: Status::Clean, is_closed: false, said: HashSet::new() }
    }

    /// Prints what `examine` makes of a file. The last file's memory is left for the exit to free.
    pub fn report(
        &mut self,
        job: Job,
        options: &Options,
        examine: impl FnOnce(Job, &Options) -> Verdict,
    ) {
        if self.is_closed {
            // The reader has seen enough, but files that were never checked are no success.
            self.status = if self.status == Status::Clean { Status::NotRun } else { self.status };
            return;
        }
        let (line, options) = StatusLine::validating(&job, options);
        let verdict = examine(job, &options);
        drop(line);
        let (layout, is_first) = (self.layout, self.done == 0);
        self.status = self.status.max(verdict.status());
        self.print(|out| match layout.form {
            Form::Json => report::json::write(out, &verdict),
            Form::Html => report::html::write(out, &verdict),
            Form::Text => {
                out.write_all(if is_first { b"" } else { b"\n" })?;
                report::text::write(out, &verdict, layout, wants_colour(&io::stdout()))
            }
        });
        if let Some(reason) = verdict.refusal()
            && !self.is_closed
            && self.said.insert(reason.to_owned())
        {
            complain(reason);
        }
        (self.done, self.left) = (self.done + 1, self.left.saturating_sub(1));
        if self.left == 0 {
            std::mem::forget(verdict);
        }
    }

    /// Ends the report.
    pub fn finish(mut self) -> Status {
        if self.layout.form == Form::Html && !self.is_closed {
            self.print(report::html::write_end);
        }
        self.status
    }

    fn print(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        if let Err(error) = write(&mut out).and_then(|()| out.flush()) {
            self.is_closed = true;
            if error.kind() != io::ErrorKind::BrokenPipe {
                self.status = complain(&format!("cannot write the report: {error}"));
            }
        }
    }
}

//! Forms that the standard forbids but whose meaning is plain. One warning of each serves a file.

use std::ops::Range;

use crate::code_page::{CodePage, Reading};
use crate::{Problem, ProblemKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    LowerCase,
    LooseReal,
    LooseEscape,
    RawBytes(Reading),
}

/// Where a form is first met, and how often in all.
#[derive(Debug)]
struct Sighting {
    form: Form,
    range: Range<usize>,
    instance: Option<u64>,
    count: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Forms {
    /// Those in the instance in hand. They count only if it parses.
    pub pending: Vec<(Form, Range<usize>)>,
    seen: Vec<Sighting>,
}

impl Forms {
    #[cold]
    pub fn note(&mut self, form: Form, range: Range<usize>) {
        self.pending.push((form, range));
    }

    #[inline]
    pub fn confirm(&mut self, instance: Option<u64>) {
        while let Some((form, range)) = self.pending.pop() {
            self.add(Sighting { form, range, instance, count: 1 });
        }
    }

    pub fn absorb(&mut self, other: &mut Forms) {
        other.seen.drain(..).for_each(|sighting| self.add(sighting));
    }

    fn add(&mut self, new: Sighting) {
        let Some(known) = self.seen.iter_mut().find(|it| it.form == new.form) else {
            return self.seen.push(new);
        };
        known.count += new.count;
        if new.range.start < known.range.start {
            (known.range, known.instance) = (new.range, new.instance);
        }
    }

    pub fn warnings(self, code_page: &CodePage) -> impl Iterator<Item = Problem> {
        self.seen.into_iter().map(|Sighting { form, range, instance, count }| {
            let rule = rule(form, code_page.named.map_or("", |it| it.name()));
            let (message, instance) = match (form, count) {
                (Form::LowerCase | Form::LooseReal, _) => {
                    let all = "this is the first that breaks the rule, and all are read";
                    (format!("{rule}; {all}"), None)
                }
                (_, 1) => (rule, instance),
                // An edit of the first one's instance must not end the warning.
                _ => (format!("{rule} (the first of {count} such strings)"), None),
            };
            Problem { instance, ..Problem::new(ProblemKind::Encoding, range, message) }
        })
    }
}

fn rule(form: Form, encoding: &str) -> String {
    const OPTION: &str = "if that is wrong, name the encoding with `--encoding`";
    match form {
        Form::LowerCase => "names must be in upper case".to_owned(),
        Form::LooseReal => "a real must have a point and a capital `E`".to_owned(),
        Form::LooseEscape => {
            "an escape needs hex digits, in upper case; it is read all the same".to_owned()
        }
        Form::RawBytes(Reading::Utf8) => {
            r"the string has raw UTF-8, which only edition 3 allows; write it with `\X2\`"
                .to_owned()
        }
        Form::RawBytes(Reading::Utf8WithStrays) => format!(
            "the file is read as UTF-8, but the string has stray bytes, read as windows-1252; {OPTION}"
        ),
        Form::RawBytes(Reading::Guessed) => {
            format!("the string has raw bytes, guessed to be windows-1252; {OPTION}")
        }
        Form::RawBytes(Reading::Named) => {
            format!(r"the string has raw bytes, read as {encoding}; write them with `\X2\`")
        }
        Form::RawBytes(Reading::Malformed) => {
            format!(
                "the string has bytes that {encoding} lacks, read as U+FFFD; check `--encoding`"
            )
        }
    }
}

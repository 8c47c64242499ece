//! How to read and check a file.

use express_runtime::part21::parallel;
use express_runtime::{Encoding, ShortNames};

use crate::Baseline;

/// The options that decide what is found.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The runtime's options. Here `ignore` takes topics too.
    pub checks: express_runtime::Options,
    /// The WHATWG label of the encoding of a file that is not Unicode.
    pub encoding: Option<String>,
    /// The text of a table of short entity names, with `LONG,SHORT` lines.
    pub short_names: Option<String>,
    /// An earlier report, whose errors do not fail a run.
    pub baseline: Option<Baseline>,
}

impl Options {
    pub(crate) fn jobs(&self) -> usize {
        self.checks.jobs.unwrap_or_else(parallel::default_jobs)
    }

    /// The encoding that is named.
    ///
    /// # Errors
    ///
    /// If no encoding has that label.
    pub fn named_encoding(&self) -> Result<Option<Encoding>, String> {
        self.encoding
            .as_deref()
            .map(str::parse::<Encoding>)
            .transpose()
            .map_err(|it| it.to_string())
    }
}

/// The tables in these texts as one. A later line wins.
pub(crate) fn short_names(texts: &[Option<&str>]) -> Result<ShortNames, String> {
    let mut all = ShortNames::default();
    for text in texts.iter().flatten() {
        let table = ShortNames::parse(text.as_bytes()).map_err(|it| it.to_string())?;
        if all.is_empty() { all = table } else { all.extend(&table) }
    }
    Ok(all)
}

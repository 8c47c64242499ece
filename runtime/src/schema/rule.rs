//! A rule as the schema states it.

/// A rule as the schema states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The declaring entity, type or global rule, a dot, then the label or position; in lower case.
    pub name: &'static str,
    /// Its EXPRESS text.
    pub text: &'static str,
    /// The name of the file that declares it.
    pub file: &'static str,
    /// Its line there. Committed code leaves it out, since any edit above would change it.
    pub line: Option<u32>,
    /// The remark that describes it.
    pub remark: Option<&'static str>,
    /// The slip in the schema that keeps it from ever failing, if there is one.
    pub slip: Option<&'static str>,
}

#[doc(hidden)]
impl Rule {
    pub const fn new(name: &'static str, file: &'static str, text: &'static str) -> Self {
        Rule { name, text, file, line: None, remark: None, slip: None }
    }

    pub const fn on_line(self, line: u32) -> Self {
        Rule { line: Some(line), ..self }
    }

    pub const fn remarked(self, remark: &'static str) -> Self {
        Rule { remark: Some(remark), ..self }
    }

    pub const fn never_failing(self, slip: &'static str) -> Self {
        Rule { slip: Some(slip), ..self }
    }
}

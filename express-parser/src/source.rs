//! Schema texts, and places in them.

/// Names one text in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(crate) u32);

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The text that the range is in.
    pub file: FileId,
    /// Offset of the first byte.
    pub start: u32,
    /// Offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The span from the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as a person would look it up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    /// The name that the file was added under.
    pub file: &'a str,
    /// Line, from 1.
    pub line: u32,
    /// Column in characters, from 1.
    pub column: u32,
}

/// All the texts of one compilation.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Empty unless the text was made by amending another.
    origins: Vec<Origin>,
}

/// Says that an amended text, from `start` up to the next origin, stands for `from`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub start: u32,
    pub from: Span,
}

impl Sources {
    /// Adds a decoded text under the name that messages will show.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(File { name: name.into(), text, line_starts, origins: Vec::new() });
        FileId(self.files.len() as u32 - 1)
    }

    /// Adds an amended copy of `original`.
    pub(crate) fn add_amended(
        &mut self,
        original: FileId,
        text: String,
        origins: Vec<Origin>,
    ) -> FileId {
        let file = self.add(self.file_name(original).to_owned(), text);
        self.files[file.0 as usize].origins = origins;
        file
    }

    /// The name that a file was added under. An amended copy has its original's.
    pub fn file_name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub(crate) fn is_amended(&self, file: FileId) -> bool {
        !self.files[file.0 as usize].origins.is_empty()
    }

    /// The whole text of a file.
    pub fn file_text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].text
    }

    /// The text that `span` covers.
    pub fn text(&self, span: Span) -> &str {
        &self.file_text(span.file)[span.start as usize..span.end as usize]
    }

    /// Where `span` starts. In amended text that is in the original file, or for new text in
    /// the amendment file.
    pub fn locate(&self, span: Span) -> Location<'_> {
        let span = self.origin(span);
        let file = &self.files[span.file.0 as usize];
        let line = file.line_starts.partition_point(|&start| start <= span.start);
        let before = &file.text[file.line_starts[line - 1] as usize..span.start as usize];
        Location { file: &file.name, line: line as u32, column: before.chars().count() as u32 + 1 }
    }

    /// The start of `span`, as far as it is in one piece, in a file that was not amended.
    pub(crate) fn origin(&self, mut span: Span) -> Span {
        loop {
            let origins = &self.files[span.file.0 as usize].origins;
            // An empty span marks the end of the token before it.
            let probe = span.start.saturating_sub(u32::from(span.start == span.end));
            let Some(origin) =
                origins[..origins.partition_point(|origin| origin.start <= probe)].last()
            else {
                return span;
            };
            let text = self.file_text(origin.from.file);
            let map = |at: u32| {
                let at = origin.from.end.min(origin.from.start + (at - origin.start));
                char_start(text, at as usize) as u32
            };
            span = Span {
                file: origin.from.file,
                start: map(span.start),
                end: map(span.end.max(span.start)),
            };
        }
    }
}

/// The start of the character that holds byte `at`.
pub(crate) fn char_start(text: &str, at: usize) -> usize {
    (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

//! Bytes as people save them, to text and back.

use std::fmt;

use encoding_rs::{ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, FileId, Span};

type Codec = &'static encoding_rs::Encoding;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The text that [`Decoded::new`] finds with no encoding named. A guess passes in silence.
pub fn decode(bytes: &[u8]) -> String {
    Decoded::new(bytes, None).text
}

/// The encoding of files that are not Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Codec);

impl Encoding {
    /// The encoding with a WHATWG label, such as `windows-1251`, `gbk` or `shift_jis`.
    ///
    /// # Errors
    ///
    /// If no encoding has that label.
    pub fn for_label(label: &str) -> Result<Encoding, UnknownEncoding> {
        let codec = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        codec.map(Encoding).ok_or_else(|| UnknownEncoding(label.to_owned()))
    }

    /// Its usual label.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

/// A label that no encoding has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownEncoding(String);

impl fmt::Display for UnknownEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.0.escape_debug();
        write!(f, "`{label}` is no encoding; use a label such as windows-1251, gbk or shift_jis")
    }
}

impl std::error::Error for UnknownEncoding {}

/// A file's text, and how the file held it.
#[derive(Clone, Debug)]
pub struct Decoded {
    /// Every line ends in `\n`, and the NULs or Ctrl-Z that pad the end of a file are dropped.
    pub text: String,
    form: Form,
    has_mark: bool,
    has_crlf: bool,
    /// The offset in `text` of the first character that may be wrong, and why.
    doubt: Option<(usize, String)>,
}

#[derive(Clone, Debug)]
enum Form {
    Utf8,
    Utf16(Codec),
    CodePage(Codec),
    /// UTF-8 with stray bytes: each character beyond ASCII, with its byte if it is a stray.
    Mixed(Vec<(char, Option<u8>)>),
    /// Encoding the text would not give the bytes back.
    Lossy,
}

impl Decoded {
    /// Decodes UTF-8 or UTF-16, with or without a byte order mark. Any other file is in
    /// `encoding`, or is guessed to be in Windows-1252.
    pub fn new(bytes: &[u8], encoding: Option<Encoding>) -> Decoded {
        let marked = encoding_rs::Encoding::for_bom(bytes);
        let body = &bytes[marked.map_or(0, |(_, length)| length)..];
        let named = encoding.map(|it| it.0);
        let code_page = named.filter(|it| it.output_encoding() != UTF_8 && marked.is_none());
        let mut decoded = match marked.map(|(codec, _)| codec).or_else(|| unmarked_utf16(body)) {
            Some(wide) if wide != UTF_8 => Self::utf16(body, wide),
            _ if code_page == Some(ISO_2022_JP) && body.contains(&0x1b) => {
                Self::code_page(body, ISO_2022_JP)
            }
            unicode => match (str::from_utf8(body), code_page) {
                (Ok(text), _) => Self::of(text.to_owned(), Form::Utf8),
                // Double-byte text has runs that are UTF-8 by chance, so a named code page
                // yields only to strong evidence.
                (_, Some(codec)) if !is_mostly_utf8(body, 3) => Self::code_page(body, codec),
                _ if named.is_none() && unicode.is_none() && !is_mostly_utf8(body, 1) => {
                    Self::guessed(body)
                }
                _ => Self::mixed(body, named.filter(|it| it.is_single_byte())),
            },
        };
        decoded.has_mark = marked.is_some();
        decoded.tidy();
        decoded
    }

    /// Whether the text is the same whatever encoding is named.
    pub fn is_unicode(&self) -> bool {
        matches!(self.form, Form::Utf8 | Form::Utf16(_))
    }

    /// Says so if a character was guessed or could not be read. `file` holds the text.
    pub fn warning(&self, file: FileId) -> Option<Diagnostic> {
        let (at, why) = self.doubt.as_ref()?;
        let length = self.text.get(*at..)?.chars().next().map_or(0, char::len_utf8);
        let span = Span { file, start: *at as u32, end: (at + length) as u32 };
        let message = format!("{why}; name its code page with --encoding, or save it as UTF-8");
        Some(Diagnostic::warning("guessed-encoding", span, message))
    }

    /// `text`, which is this text in another layout, with the file's encoding and line ends.
    ///
    /// `None` if a character would not get the bytes that it had.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let text = text.replace('\n', if self.has_crlf { "\r\n" } else { "\n" });
        match &self.form {
            Form::Utf8 => Some([mark, &text].concat().into_bytes()),
            Form::Utf16(codec) => {
                let order = if *codec == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
                Some(mark.encode_utf16().chain(text.encode_utf16()).flat_map(order).collect())
            }
            Form::CodePage(codec) => {
                let (bytes, _, has_unmappable) = codec.encode(&text);
                (!has_unmappable).then(|| bytes.into_owned())
            }
            Form::Mixed(characters) => {
                let (mut bytes, mut characters) = (mark.as_bytes().to_vec(), characters.iter());
                for c in text.chars() {
                    match if c.is_ascii() { None } else { characters.find(|it| it.0 == c)?.1 } {
                        Some(stray) => bytes.push(stray),
                        None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
                Some(bytes)
            }
            Form::Lossy => None,
        }
    }

    fn of(text: String, form: Form) -> Decoded {
        Decoded { text, form, has_mark: false, has_crlf: false, doubt: None }
    }

    fn utf16(bytes: &[u8], codec: Codec) -> Decoded {
        // A lone last byte is padding that a tool for 8-bit text added.
        let whole = match bytes {
            [rest @ .., 0 | 0x1a | b'\n'] if bytes.len() % 2 == 1 => rest,
            _ => bytes,
        };
        match codec.decode_without_bom_handling(whole) {
            (text, false) => Self::of(text.into_owned(), Form::Utf16(codec)),
            (text, true) => Self::damaged(text.into_owned(), codec),
        }
    }

    fn code_page(bytes: &[u8], codec: Codec) -> Decoded {
        let (text, is_damaged) = codec.decode_without_bom_handling(bytes);
        if is_damaged {
            return Self::damaged(text.into_owned(), codec);
        }
        // Some code pages have two codes for one character.
        let form = if codec.encode(&text).0 == bytes { Form::CodePage(codec) } else { Form::Lossy };
        Self::of(text.into_owned(), form)
    }

    fn damaged(text: String, codec: Codec) -> Decoded {
        let why = format!("this file has bytes that are not {}", codec.name());
        let doubt = text.find(char::REPLACEMENT_CHARACTER).map(|at| (at, why));
        Decoded { doubt, ..Self::of(text, Form::Lossy) }
    }

    /// Files said to be Latin-1 use the quotes and dashes of this superset.
    fn guessed(bytes: &[u8]) -> Decoded {
        let why = "this file is not UTF-8, and is read as windows-1252".to_owned();
        let doubt = bytes.iter().position(|byte| !byte.is_ascii()).map(|at| (at, why));
        Decoded { doubt, ..Self::code_page(bytes, WINDOWS_1252) }
    }

    fn mixed(bytes: &[u8], single_byte: Option<Codec>) -> Decoded {
        let codec = single_byte.unwrap_or(WINDOWS_1252);
        let (mut text, mut characters, mut first) = (String::new(), Vec::new(), None);
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            characters.extend(chunk.valid().chars().filter(|c| !c.is_ascii()).map(|c| (c, None)));
            for &stray in chunk.invalid() {
                first.get_or_insert(text.len());
                for c in codec.decode_without_bom_handling(&[stray]).0.chars() {
                    text.push(c);
                    characters.push((c, Some(stray)));
                }
            }
        }
        let why = format!("this file is read as UTF-8, and its stray bytes as {}", codec.name());
        Decoded { doubt: first.map(|at| (at, why)), ..Self::of(text, Form::Mixed(characters)) }
    }

    fn tidy(&mut self) {
        self.text.truncate(without_padding(&self.text).len());
        if self.text.contains('\r') {
            let first_line = self.text.split_once('\n').map_or("", |(line, _)| line);
            self.has_crlf = first_line.ends_with('\r');
            if let Some((at, _)) = &mut self.doubt {
                *at -= self.text[..*at].matches("\r\n").count();
            }
            self.text = self.text.replace("\r\n", "\n").replace('\r', "\n");
        }
    }
}

/// Whether there are at least `ratio` UTF-8 characters beyond ASCII for each byte that is not UTF-8.
fn is_mostly_utf8(bytes: &[u8], ratio: usize) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound >= stray * ratio
}

/// EXPRESS is ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<Codec> {
    let units = || bytes.chunks_exact(2).take(2048).filter(|u| u != &[0, 0]);
    let zero_at = |at: usize| units().filter(|unit| unit[at] == 0).count();
    let (high_first, high_last) = (zero_at(0), zero_at(1));
    let is_wide = high_first.max(high_last) > 1.max(units().count() / 8);
    is_wide.then_some(if high_last > high_first { UTF_16LE } else { UTF_16BE })
}

fn without_padding(text: &str) -> &str {
    let is_padding = |c: char| matches!(c, '\0' | '\x1a');
    let body = text.trim_end_matches(|c: char| is_padding(c) || c.is_ascii_whitespace());
    match text[body.len()..].find(is_padding) {
        Some(at) => &text[..body.len() + at],
        None => text,
    }
}

//! Parses one instance into a chunk's arena.

use std::ops::Range;

use crate::cell::{self, PAYLOAD, pack, tag};
use crate::chunk::Chunk;
use crate::code_page::Reading;
use crate::forms::Form;
use crate::scan::{Fallible, Number, Scanner, fault, past_breaks};
use crate::strings::{self, Oddities};
use crate::{MAX_NESTING, Problem, ProblemKind, Shape, ShapeKind, Symbol, cause};

impl Chunk {
    /// Parses `A(..);` or `(A(..)B(..));`, and returns its shape and first cell.
    pub fn body(&mut self, scanner: &mut Scanner<'_>) -> Fallible<(u32, u32)> {
        self.pending.clear();
        let shape = if scanner.eat(b'(') {
            let mut parts = vec![self.part(scanner)?];
            while !scanner.eat(b')') {
                parts.push(self.part(scanner)?);
            }
            self.shapes.intern(Shape { kind: ShapeKind::Complex, parts })
        } else {
            let (name, count) = self.part(scanner)?;
            self.shapes.simple(name, count)
        };
        let end = scanner.at;
        if !scanner.eat(b';') {
            return Err(match scanner.byte() {
                b'#' => fault(end - 1..end, "expected `;` after the instance"),
                _ => scanner.expected("`;` after the instance"),
            });
        }
        let first_cell = self.cells.len() as u32;
        self.cells.extend_from_slice(&self.pending);
        Ok((shape, first_cell))
    }

    #[inline]
    fn part(&mut self, scanner: &mut Scanner<'_>) -> Fallible<(Symbol, u32)> {
        let name = self.keyword(scanner, "an entity name")?;
        scanner.expect(b'(', "`(` after the entity name")?;
        let before = self.pending.len();
        self.parameters(scanner, 0)?;
        Ok((name, (self.pending.len() - before) as u32))
    }

    /// Parses values up to and including `)`, and leaves their cells pending.
    pub fn parameters(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<()> {
        if depth > MAX_NESTING {
            let message = format!("values nest more than {MAX_NESTING} deep, which is the limit");
            return Err(fault(scanner.at - 1..scanner.at, message));
        }
        if scanner.eat(b')') {
            return Ok(());
        }
        loop {
            let cell = self.value(scanner, depth)?;
            self.pending.push(cell);
            if !scanner.eat(b',') {
                return scanner.expect(b')', "`,` or `)`");
            }
        }
    }

    #[inline(always)]
    pub fn value(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<u64> {
        let first = scanner.peek();
        let start = scanner.at;
        Ok(match first {
            b'#' if scanner.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.id_cell(scanner.id()?)
            }
            b'$' => {
                scanner.at += 1;
                pack(tag::UNSET, 0)
            }
            b'*' if !self.is_in_anchor => {
                scanner.at += 1;
                pack(tag::DERIVED, 0)
            }
            b'0'..=b'9' | b'+' | b'-' => match scanner.number()? {
                Number::Integer(value) => cell::pack_integer(value, &mut self.wide),
                Number::Real(value) => value.to_bits(),
                Number::LooseReal(value) => {
                    self.forms.note(Form::LooseReal, start..scanner.at);
                    value.to_bits()
                }
            },
            b'(' => {
                scanner.at += 1;
                let before = self.pending.len();
                self.parameters(scanner, depth + 1)?;
                self.close_list(before)
            }
            b'\'' => self.string(scanner)?,
            b'.' => self.item(scanner)?,
            b'"' => self.binary(scanner)?,
            b'#' | b'@' => self.occurrence(scanner)?,
            _ if self.is_in_anchor => self.resource(scanner)?,
            _ => self.typed(scanner, depth)?,
        })
    }

    #[inline]
    pub fn id_cell(&mut self, id: u64) -> u64 {
        if id <= PAYLOAD {
            return pack(tag::ID, id);
        }
        self.wide.push(id);
        pack(tag::WIDE_ID, self.wide.len() as u64 - 1)
    }

    /// Moves the cells pending since `before` into the arena, as a list.
    #[inline]
    pub fn close_list(&mut self, before: usize) -> u64 {
        let head = self.cells.len() as u64;
        self.cells.push(pack(tag::INTEGER, (self.pending.len() - before) as u64));
        self.cells.extend_from_slice(&self.pending[before..]);
        self.pending.truncate(before);
        pack(tag::LIST, head)
    }

    #[inline]
    pub fn keyword(&mut self, scanner: &mut Scanner<'_>, what: &str) -> Fallible<Symbol> {
        let first = scanner.peek();
        if !(first.is_ascii_alphabetic() || first == b'_' || first == b'!') {
            return Err(scanner.expected(what));
        }
        let start = scanner.at;
        scanner.advance_if(first == b'!');
        if scanner.plain_name().1 {
            return Ok(self.symbols.intern(&scanner.bytes[start..scanner.at]));
        }
        Ok(self.odd_keyword(scanner, start))
    }

    /// A keyword with a line break or lower case in it.
    #[cold]
    fn odd_keyword(&mut self, scanner: &mut Scanner<'_>, start: usize) -> Symbol {
        scanner.at = start;
        let mark: &[u8] = if scanner.eat(b'!') { b"!" } else { b"" };
        let name = [mark, &scanner.name()].concat();
        if name.iter().any(u8::is_ascii_lowercase) {
            self.forms.note(Form::LowerCase, start..scanner.at);
        }
        self.symbols.intern(&name.to_ascii_uppercase())
    }

    fn item(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        scanner.at += 1;
        if !(scanner.token_byte().is_ascii_alphabetic() || scanner.byte() == b'_') {
            return Err(scanner.expected("an enumeration item after `.`"));
        }
        let item = self.keyword(scanner, "an enumeration item")?;
        if scanner.token_byte() != b'.' {
            return Err(scanner.expected("`.` to close the enumeration item"));
        }
        scanner.at += 1;
        Ok(pack(tag::ITEM, item.0.into()))
    }

    fn typed(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<u64> {
        let start = scanner.at;
        let name = self.keyword(scanner, "a value")?;
        if !scanner.eat(b'(') {
            // A look-alike letter in a type's name is the fault, and not the name.
            if scanner.byte().is_ascii() {
                scanner.at = start;
            }
            return Err(scanner.expected("a value"));
        }
        let before = self.pending.len();
        self.parameters(scanner, depth + 1)?;
        let [value] = self.pending[before..] else {
            return Err(fault(start..scanner.at, "a typed value holds exactly one value"));
        };
        self.pending.truncate(before);
        self.cells.extend([pack(tag::ITEM, name.0.into()), value]);
        Ok(pack(tag::TYPED, self.cells.len() as u64 - 2))
    }

    fn string(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        let (bytes, start) = (scanner.bytes, scanner.at);
        let Some(end) = strings::find_end(bytes, start + 1, scanner.encoding) else {
            scanner.at = bytes.len();
            return Err(cause::open_string(bytes, start, "the string is never closed"));
        };
        scanner.at = end + 1;
        let raw = &bytes[start + 1..end];
        if strings::is_plain(raw) {
            self.texts.pool.push_str(str::from_utf8(raw).unwrap_or_default());
        } else if raw.contains(&b'\n') && !self.is_at_end_of_value(scanner) {
            return Err(cause::open_string(bytes, start, "the string lacks its closing quote"));
        } else {
            let decoded = strings::decode(raw, &self.code_page, bytes, &mut self.texts.pool);
            self.note_oddities(decoded.map_err(|why| fault(start..end + 1, why))?, start..end + 1);
        }
        Ok(pack(tag::TEXT, self.texts.finish()))
    }

    fn is_at_end_of_value(&self, scanner: &mut Scanner<'_>) -> bool {
        let next = scanner.peek();
        matches!(next, b',' | b')') || (self.is_in_anchor && matches!(next, b';' | b'{' | b'}'))
    }

    fn note_oddities(&mut self, oddities: Oddities, range: Range<usize>) {
        let is_allowed = |reading: &Reading| *reading == Reading::Utf8 && self.allows_utf8;
        if let Some(reading) = oddities.raw_bytes.filter(|it| !is_allowed(it)) {
            self.forms.note(Form::RawBytes(reading), range.clone());
        }
        if oddities.loose_escape {
            self.forms.note(Form::LooseEscape, range.clone());
        }
        let message = if oddities.lone_backslash {
            r"a backslash that starts no escape is read as itself; write it as `\\`"
        } else if oddities.control {
            r"the string has a raw control character; write it with `\X\`"
        } else {
            return;
        };
        self.problems.push(Problem::new(ProblemKind::Encoding, range, message));
    }

    fn binary(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        let start = scanner.at;
        scanner.at += 1;
        let mut digits = scanner.name();
        while scanner.token_byte() == b'\\' && scanner.skip_directive() {
            digits.to_mut().extend_from_slice(&scanner.name());
        }
        if scanner.byte() != b'"' || strings::decode_binary(&digits, &mut self.texts.pool).is_none()
        {
            let message = "a binary is a digit from 0 to 3 and then hex digits, in double quotes";
            return Err(fault(start..scanner.at, message));
        }
        scanner.at += 1;
        if digits.iter().any(u8::is_ascii_lowercase) {
            self.forms.note(Form::LowerCase, start..scanner.at);
        }
        Ok(pack(tag::BINARY, self.texts.finish()))
    }

    /// Edition 3's `@1`, `@NAME` and `#NAME`, or an id with a line break after its `#`.
    #[cold]
    fn occurrence(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        let (start, sign) = (scanner.at, char::from(scanner.byte()));
        let first = scanner.bytes.get(past_breaks(scanner.bytes, start + 1)).copied();
        let name = match first {
            Some(b'0'..=b'9') if sign == '#' => return Ok(self.id_cell(scanner.id()?)),
            Some(b'0'..=b'9') if self.allows_outside => {
                let id = scanner.id()?;
                // This is withdrawn, once the file is read, if the name has a definition.
                let message = format!("@{id} is not defined by a REFERENCE section");
                self.problems.push(Problem::new(
                    ProblemKind::Undefined,
                    start..scanner.at,
                    message,
                ));
                id.to_string()
            }
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_') if self.allows_outside => {
                scanner.at += 1;
                scanner.token_byte();
                let name = self.keyword(scanner, "a constant's name")?;
                self.symbols.names[name.index()].to_string()
            }
            Some(b'A'..=b'Z' | b'0'..=b'9') => {
                scanner.at += 1;
                let name = String::from_utf8_lossy(&scanner.name()).into_owned();
                let message = format!(
                    "`{sign}{name:.40}` is a name that only edition 3 allows, and the header's \
                     implementation level is not `4;1`, `4;2` or `4;3`"
                );
                return Err(fault(start..scanner.at, message));
            }
            _ => return Err(scanner.expected("a value")),
        };
        self.texts.pool.push(sign);
        self.texts.pool.push_str(&name);
        Ok(pack(tag::OUTSIDE, self.texts.finish()))
    }

    fn resource(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        let uri = scanner.uri("an anchor's value")?;
        self.texts.pool.extend(["<", &uri, ">"]);
        Ok(pack(tag::OUTSIDE, self.texts.finish()))
    }
}

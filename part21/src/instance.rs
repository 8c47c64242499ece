//! Parses one instance into a chunk's arena.

use std::ops::Range;

use crate::cell::{self, PAYLOAD, pack, tag};
use crate::chunk::Chunk;
use crate::scan::{Fallible, Number, Scanner, fault};
use crate::strings::{self, Oddities};
use crate::{MAX_NESTING, Problem, ProblemKind, Shape, ShapeKind, Symbol};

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
    fn parameters(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<()> {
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
    fn value(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<u64> {
        let first = scanner.peek();
        let start = scanner.at;
        Ok(match first {
            b'#' if scanner.rest().get(1).is_some_and(u8::is_ascii_digit) => {
                self.id_cell(scanner.id()?)
            }
            b'$' | b'*' => {
                scanner.at += 1;
                pack(if first == b'$' { tag::UNSET } else { tag::DERIVED }, 0)
            }
            b'0'..=b'9' | b'+' | b'-' => match scanner.number()? {
                Number::Integer(value) => cell::pack_integer(value, &mut self.wide),
                Number::Real(value) => value.to_bits(),
                Number::LooseReal(value) => {
                    self.loose_real.get_or_insert(start..scanner.at);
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
            b'#' | b'@' | b'<' => self.outside(scanner)?,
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
        scanner.at += usize::from(first == b'!');
        let (_, has_lower_case) = scanner.name();
        let name = &scanner.bytes[start..scanner.at];
        if has_lower_case {
            self.lower_case.get_or_insert(start..scanner.at);
            return Ok(self.symbols.intern(&name.to_ascii_uppercase()));
        }
        Ok(self.symbols.intern(name))
    }

    fn item(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        scanner.at += 1;
        if !(scanner.byte().is_ascii_alphabetic() || scanner.byte() == b'_') {
            return Err(scanner.expected("an enumeration item after `.`"));
        }
        let item = self.keyword(scanner, "an enumeration item")?;
        if scanner.byte() != b'.' {
            return Err(scanner.expected("`.` to close the enumeration item"));
        }
        scanner.at += 1;
        Ok(pack(tag::ITEM, item.0.into()))
    }

    fn typed(&mut self, scanner: &mut Scanner<'_>, depth: usize) -> Fallible<u64> {
        let start = scanner.at;
        let name = self.keyword(scanner, "a value")?;
        if !scanner.eat(b'(') {
            scanner.at = start;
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
        let start = scanner.at;
        let Some(end) = strings::find_end(scanner.bytes, start + 1) else {
            scanner.at = scanner.bytes.len();
            return Err(fault(start..start + 1, "the string is never closed"));
        };
        scanner.at = end + 1;
        let raw = &scanner.bytes[start + 1..end];
        if strings::is_plain(raw) {
            self.texts.pool.push_str(str::from_utf8(raw).unwrap_or_default());
        } else if raw.contains(&b'\n') && !matches!(scanner.peek(), b',' | b')') {
            return Err(fault(start..start + 1, "the string lacks its closing quote"));
        } else {
            let decoded = strings::decode(raw, &mut self.texts.pool);
            self.note_oddities(decoded.map_err(|why| fault(start..end + 1, why))?, start..end + 1);
        }
        Ok(pack(tag::TEXT, self.texts.finish()))
    }

    fn note_oddities(&mut self, oddities: Oddities, range: Range<usize>) {
        let message = if oddities.lone_backslash {
            r"a backslash that starts no escape is read as itself; write it as `\\`"
        } else if oddities.latin1 {
            r"the string has raw bytes, read as Latin-1; write them with `\X2\`"
        } else if oddities.utf8 && !self.allows_utf8 {
            r"the string has raw UTF-8, which only edition 3 allows; write it with `\X2\`"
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
        let (digits, _) = scanner.name();
        if scanner.byte() != b'"' || strings::decode_binary(digits, &mut self.texts.pool).is_none()
        {
            let message = "a binary is a digit from 0 to 3 and then hex digits, in double quotes";
            return Err(fault(start..scanner.at, message));
        }
        scanner.at += 1;
        Ok(pack(tag::BINARY, self.texts.finish()))
    }

    fn outside(&mut self, scanner: &mut Scanner<'_>) -> Fallible<u64> {
        let start = scanner.at;
        let length = match scanner.rest() {
            [b'<', rest @ ..] => {
                let inside = |byte: &&u8| byte.is_ascii_graphic() && !b"<>".contains(byte);
                let length = rest.iter().take_while(inside).count();
                (rest.get(length) == Some(&b'>')).then_some(length + 2)
            }
            _ => Some(Scanner::new(scanner.bytes, start + 1).name().0.len() + 1),
        };
        let Some(length @ 2..) = length.filter(|_| self.allows_outside) else {
            return Err(scanner.expected("a value"));
        };
        scanner.at += length;
        self.texts.pool.push_str(&String::from_utf8_lossy(&scanner.bytes[start..scanner.at]));
        let message = "this value is defined outside the file, and is not followed";
        self.problems.push(Problem::new(ProblemKind::Header, start..scanner.at, message));
        Ok(pack(tag::OUTSIDE, self.texts.finish()))
    }
}

//! The pipeline: tokens, top-level pieces, a pest parse of each piece, the syntax tree.

use crate::ast::Schema;
use crate::grammar::outline::{Piece, Role, outline};
use crate::grammar::{errors, loose, stream, too_deep};
use crate::lexer::{Lexed, lex};
use crate::limits::parallel_map;
use crate::lower::{self, Item, Lowering};
use crate::token::Kind;
use crate::{Diagnostic, FileId, Sources, Span};

/// The schemas of one file, less what is broken, and the faults found.
#[derive(Clone, Debug, Default)]
pub struct Parsed {
    /// In the order written.
    pub schemas: Vec<Schema>,
    /// In the order written, with one error at most for each declaration.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses a file. A declaration with an error is reported and left out, and the rest are kept.
///
/// It takes linear time and works on any stack; see [`MAX_NESTING`](crate::MAX_NESTING) and
/// [`MAX_DEPTH`](crate::MAX_DEPTH).
pub fn parse(sources: &Sources, file: FileId) -> Parsed {
    parse_file(sources, file, false)
}

/// As [`parse`], with a `loose-syntax` warning wherever the text leaves the standard's grammar.
pub fn parse_pedantic(sources: &Sources, file: FileId) -> Parsed {
    parse_file(sources, file, true)
}

fn parse_file(sources: &Sources, file: FileId, is_pedantic: bool) -> Parsed {
    let text = sources.file_text(file);
    let whole_file = |code: &'static str, message: &str| {
        let span = Span { file, start: 0, end: 0 };
        Parsed { schemas: Vec::new(), diagnostics: vec![Diagnostic::error(code, span, message)] }
    };
    if u32::try_from(text.len()).is_err() {
        return whole_file("too-large", "a schema file must be smaller than 4 GiB");
    }
    let lexed = lex(file, text);
    let pieces = outline(&lexed);
    // An amendment may have merged all of a file's schemas into another file.
    if pieces.is_empty() && !sources.is_amended(file) {
        return whole_file("syntax", "expected `SCHEMA`, but this file holds no schema");
    }
    let declares_generic_entity = lexed.tokens.windows(2).any(|pair| {
        matches!(pair[0].kind, Kind::Entity | Kind::Type) && pair[1].kind == Kind::GenericEntity
    });
    let items = parallel_map(&pieces, |piece| {
        parse_piece(&lexed, piece, declares_generic_entity, is_pedantic)
    });
    let mut parsed = assemble(&lexed, &pieces, items);
    if is_pedantic {
        // What is lost to an error may seem to be out of order.
        if !parsed.diagnostics.iter().any(Diagnostic::is_error) {
            parsed.diagnostics.extend(loose::between(&lexed, &pieces));
        }
        parsed.diagnostics.sort_by_key(|it| it.span);
    }
    parsed
}

fn parse_piece(
    lexed: &Lexed,
    piece: &Piece,
    declares_generic_entity: bool,
    is_pedantic: bool,
) -> (Item, Vec<Diagnostic>) {
    match piece.role {
        Role::ConstantsStart => return (Item::Nothing, Vec::new()),
        Role::Trailer => {
            let span = lexed.span_of(piece.tokens.clone());
            let message = "text after the last `END_SCHEMA` is ignored";
            return (Item::Nothing, vec![Diagnostic::warning("trailing-text", span, message)]);
        }
        _ => {}
    }
    if let Some(token) = too_deep(lexed, piece) {
        return (Item::Broken, vec![errors::too_nested(lexed.span(token))]);
    }
    let stream = stream(lexed, piece);
    let pair = match stream.parse(piece.role) {
        Ok(pair) => pair,
        Err(mismatch) => return (Item::Broken, vec![errors::explain(lexed, piece, &mismatch)]),
    };
    let lowering = Lowering::new(lexed, &stream, declares_generic_entity);
    let item = lowering.item(pair.clone());
    let mut diagnostics = lowering.into_diagnostics();
    if is_pedantic {
        diagnostics.extend(loose::within(lexed, &stream, pair));
    }
    match diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(error) => (Item::Broken, vec![error.clone()]),
        None => (item, diagnostics),
    }
}

fn assemble(lexed: &Lexed, pieces: &[Piece], items: Vec<(Item, Vec<Diagnostic>)>) -> Parsed {
    let mut parsed = Parsed::default();
    let mut open: Option<Schema> = None;
    let mut follows_error = false;
    for (piece, (item, diagnostics)) in pieces.iter().zip(items) {
        let name = piece.name.map(|token| lower::name(lexed, token));
        let declared = name.as_ref().filter(|_| piece.role != Role::Head);
        // A file that is cut short lacks several closers, which is one fault.
        let is_cut_short = follows_error && lexed.kind(piece.tokens.start) == Kind::EndOfFile;
        follows_error = matches!(item, Item::Broken);
        for mut diagnostic in diagnostics.into_iter().filter(|_| !is_cut_short) {
            diagnostic.declaration = declared.map(|name| name.key.clone());
            parsed.diagnostics.push(diagnostic);
        }
        if piece.role == Role::Head {
            open = name.clone().map(|name| Schema {
                doc: lower::doc(lexed, piece.tokens.clone()),
                span: lexed.span_of(piece.tokens.clone()),
                name,
                version: None,
                interfaces: Vec::new(),
                declarations: Vec::new(),
                broken: Vec::new(),
            });
        }
        let Some(schema) = &mut open else { continue };
        schema.span.end = lexed.span(piece.tokens.end - 1).end;
        match item {
            Item::Version(version) => schema.version = Some(version),
            Item::Interface(interface) => schema.interfaces.push(interface),
            Item::Declaration(declaration) => schema.declarations.push(*declaration),
            Item::Broken if piece.role == Role::Interface => {
                let listed = piece.tokens.clone().skip(3).filter(|&at| lexed.kind(at).is_name());
                schema.broken.extend(listed.map(|at| lower::name(lexed, at)));
            }
            Item::Broken => schema.broken.extend(declared.cloned()),
            Item::Nothing => {}
        }
        if piece.role == Role::End {
            parsed.schemas.extend(open.take());
        }
    }
    lower::attach_tagged_remarks(lexed, &mut parsed.schemas);
    parsed
}

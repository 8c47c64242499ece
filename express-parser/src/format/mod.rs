//! The formatter. It moves tokens and remarks but never adds or drops one, so it cannot change
//! what a schema means.

mod style;
mod writer;

use crate::grammar::outline::{Role, outline};
use crate::grammar::{stream, too_deep};
use crate::lexer::lex;
use crate::{Diagnostic, FileId, Sources, parse, with_deep_stack};
use writer::Writer;

/// Lays a file out near 100 columns, with keywords in upper case.
///
/// Names, literals, parentheses and remarks stay as written, and so do single blank lines.
/// Formatting the result again changes nothing.
///
/// # Errors
///
/// The file's syntax errors.
pub fn format(sources: &Sources, file: FileId) -> Result<String, Vec<Diagnostic>> {
    with_deep_stack(|| {
        let mut errors = parse(sources, file).diagnostics;
        errors.retain(Diagnostic::is_error);
        errors.is_empty().then(|| lay_out(sources.file_text(file))).flatten().ok_or(errors)
    })
}

/// One rule of a WHERE or a UNIQUE clause, laid out as [`format()`] would. `None` if it is neither.
pub fn format_rule(rule: &str) -> Option<String> {
    let within = |clause: &str| {
        let whole = lay_out(&format!("ENTITY e;\n{clause}\n{rule}\nEND_ENTITY;"))?;
        let inner = whole.split_once(clause)?.1.rsplit_once("END_ENTITY;")?.0.trim();
        Some(inner.replace(&format!("\n{:1$}", "", style::STEP), "\n"))
    };
    with_deep_stack(|| within("WHERE").or_else(|| within("UNIQUE")))
}

/// Formats schemas or bare declarations, if they parse. It needs a deep stack.
pub(crate) fn lay_out(text: &str) -> Option<String> {
    let lexed = lex(FileId::default(), text);
    let mut writer = Writer::new(&lexed);
    let mut previous = None;
    for piece in outline(&lexed) {
        let blank_line = !matches!(
            (previous, piece.role),
            (Some(Role::Interface), Role::Interface) | (_, Role::Constant | Role::ConstantsEnd)
        );
        let indent = if piece.role == Role::Constant { style::STEP } else { 0 };
        writer.start_line(indent, blank_line);
        match piece.role {
            Role::Head if piece.tokens.is_empty() => {}
            Role::Trailer => return Some(writer.finish_from(piece.tokens.start)),
            Role::ConstantsStart => writer.token(piece.tokens.start, true),
            _ if too_deep(&lexed, &piece).is_some() => return None,
            role => {
                let stream = stream(&lexed, &piece);
                writer.write(&style::arrange(&lexed, &stream, stream.parse(role).ok()?, indent));
            }
        }
        previous = Some(piece.role);
    }
    writer.start_line(0, false);
    Some(writer.finish_from(lexed.tokens.len() - 1))
}

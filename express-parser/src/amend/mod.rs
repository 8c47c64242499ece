//! Mends a schema without editing its file.
//!
//! An amendment file is TOML: `format = 1`, then one `[[amendment]]` for each change.
//!
//! ```toml
//! format = 1
//!
//! [[amendment]]
//! declaration = "count_down"
//! old = "REPEAT i := n TO 1;"
//! new = "REPEAT i := n TO 1 BY -1;"
//! reason = "With no step the loop never runs."
//!
//! [[amendment]]
//! schema = "shop"
//! add = '''
//! TYPE price = REAL;
//! END_TYPE;
//! '''
//! reason = "Used but never declared."
//!
//! [[amendment]]
//! drop = "obsolete_rule"
//! reason = "Withdrawn."
//! ```
//!
//! | Key | Meaning |
//! |---|---|
//! | `declaration` | The top-level declaration in which `old` is sought. Without it, `old` is sought in the rest of the schema: its head, its interface clauses, its end and any stray text |
//! | `old`, `new` | `old` must occur exactly once, and `new` takes its place. `new` may be empty |
//! | `add` | Declarations or interface clauses, put at the end of the schema. Their names must be free |
//! | `drop` | The name of a declaration to remove |
//! | `merge` | The name of another schema among the files, whose declarations move into this one. See below |
//! | `schema` | Needed only where several schemas could be meant |
//! | `reason` | Why. Required |
//!
//! `old` is compared token by token: layout, remarks and the case of words do not count, but
//! strings must match exactly and whole. The declaration need not parse. Where a lost quote or
//! `*)` has spoilt its tokens, `old` is also compared character by character, less the layout.
//!
//! `merge` adds a short form's rules to a long form. The short form's imports are dropped, and each
//! name that they list must be declared in the long form. In its strings, the long form's name
//! takes the place of its own and of those it imported from. A declaration that both have, token
//! for token, is kept once.
//!
//! Entries apply in order, so each sees the work of those before it. Write EXPRESS between `'''`,
//! where a `\` is no escape.

mod describe;
mod edit;
mod file;
mod find;
mod merge;

use std::collections::HashSet;
use std::ops::Range;

use crate::grammar::outline::{Piece, Role, outline};
use crate::lexer::{Lexed, lex};
use crate::lower::extent;
use crate::{Diagnostic, FileId, Sources, Span};
pub use describe::{Amendment, Change, describe};
use edit::Draft;
use file::{Action, Entry, Text};

/// Applies the amendment file `amendment` to the schema files `files`.
///
/// Each file that changes is replaced in `files` by an amended copy, which is added to `sources`;
/// parse those. [`Sources::text`] then gives amended text, and [`Sources::locate`] the line of the
/// original or of the amendment file. Call this once for each amendment file, in order.
///
/// An entry that cannot be applied gives an error in the amendment file, and the others still apply.
pub fn apply(sources: &mut Sources, files: &mut [FileId], amendment: FileId) -> Vec<Diagnostic> {
    let (entries, mut diagnostics) = file::read(sources, amendment);
    let mut drafts: Vec<Draft> = files.iter().map(|&file| Draft::new(sources, file)).collect();
    for entry in &entries {
        match plan(&drafts, entry) {
            Ok(edits) => {
                for Edit { draft, range, new } in edits {
                    drafts[draft].replace(range, new.as_ref());
                }
            }
            Err(mut error) => {
                error.declaration = entry.declaration().map(|name| name.value.to_ascii_lowercase());
                diagnostics.push(*error);
            }
        }
    }
    for (file, draft) in files.iter_mut().zip(drafts) {
        *file = draft.finish(sources);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics
}

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

struct Edit {
    draft: usize,
    range: Range<usize>,
    new: Option<Text>,
}

/// A piece of one of the files.
struct Site<'a> {
    draft: usize,
    lexed: &'a Lexed<'a>,
    piece: Piece,
    /// The position of its schema's head among all sites.
    head: usize,
}

impl Site<'_> {
    fn name(&self) -> Option<&str> {
        self.piece.name.map(|token| self.lexed.token_text(token))
    }

    fn declared(&self) -> Option<&str> {
        self.name().filter(|_| self.piece.role != Role::Head)
    }

    fn declares(&self, name: &str) -> bool {
        self.declared().is_some_and(|declared| declared.eq_ignore_ascii_case(name))
    }

    fn start(&self) -> usize {
        self.lexed.span(self.piece.tokens.start).start as usize
    }
}

fn plan(drafts: &[Draft], entry: &Entry) -> Result<Vec<Edit>> {
    let lexed: Vec<Lexed> =
        drafts.iter().map(|draft| lex(FileId::default(), draft.text())).collect();
    let mut sites: Vec<Site> = Vec::new();
    let mut head = 0;
    for (draft, lexed) in lexed.iter().enumerate() {
        for piece in outline(lexed) {
            if piece.role == Role::Head {
                head = sites.len();
            }
            sites.push(Site { draft, lexed, piece, head });
        }
    }
    let planner = Planner { drafts, sites, entry };
    let scope = planner.schemas()?;
    let edit = match &entry.action {
        Action::Merge(name) => return planner.merge(&scope, name),
        Action::Replace { declaration: Some(name), old, new } => planner.replace(
            &planner.declaration(scope, name)?,
            &format!("`{}`", name.value),
            old,
            new,
        ),
        Action::Replace { declaration: None, old, new } => {
            let rest: Vec<&Site> =
                scope.into_iter().filter(|site| site.declared().is_none()).collect();
            planner.replace(&rest, "the text outside declarations", old, new)
        }
        Action::Add(text) => planner.add(&scope, text),
        Action::Drop(name) => match planner.declaration(scope, name)?[..] {
            [site] => Ok(Edit {
                draft: site.draft,
                range: extent(site.lexed, site.piece.tokens.clone()),
                new: None,
            }),
            ref sites => {
                let message = format!("`{}` is declared {} times", name.value, sites.len());
                let error = planner.ambiguous(name.span, message, sites, "declared here");
                Err(error.with_help("rename one with `old` and `new`, then drop it").into())
            }
        },
    };
    Ok(vec![edit?])
}

struct Planner<'a> {
    drafts: &'a [Draft],
    sites: Vec<Site<'a>>,
    entry: &'a Entry,
}

impl<'a> Planner<'a> {
    /// The sites of the schemas that the entry may mean.
    fn schemas(&self) -> Result<Vec<&Site<'a>>> {
        let Some(wanted) = &self.entry.schema else {
            return Ok(self.sites.iter().collect());
        };
        let schema_of = |site: &Site| self.sites[site.head].name();
        let is_wanted = |site: &&Site| {
            schema_of(site).is_some_and(|name| name.eq_ignore_ascii_case(&wanted.value))
        };
        let scope: Vec<&Site> = self.sites.iter().filter(is_wanted).collect();
        if scope.is_empty() {
            return Err(unknown("schema", wanted, self.sites.iter().filter_map(schema_of)));
        }
        Ok(scope)
    }

    /// The sites that declare `name`: one or more, all in one schema.
    fn declaration<'s>(&self, scope: Vec<&'s Site<'a>>, name: &Text) -> Result<Vec<&'s Site<'a>>> {
        let sites: Vec<&Site> =
            scope.iter().copied().filter(|site| site.declares(&name.value)).collect();
        let Some(first) = sites.first() else {
            return Err(unknown(
                "declaration",
                name,
                scope.iter().filter_map(|site| site.declared()),
            ));
        };
        if sites.iter().any(|site| site.head != first.head) {
            let message = format!("more than one schema declares `{}`", name.value);
            let error = self.ambiguous(name.span, message, &sites, "declared here");
            return Err(error.with_help("say which with `schema = \"..\"`").into());
        }
        Ok(sites)
    }

    fn replace(&self, sites: &[&Site], place: &str, old: &Text, new: &Text) -> Result<Edit> {
        let wanted = lex(FileId::default(), &old.value);
        let in_site = |site: &&Site| {
            let (draft, found) =
                (site.draft, find::matches(site.lexed, site.piece.tokens.clone(), &wanted));
            found.into_iter().map(move |range| (draft, range))
        };
        let found: Vec<(usize, Range<usize>)> = sites.iter().flat_map(in_site).collect();
        match &found[..] {
            [(draft, range)] => {
                Ok(Edit { draft: *draft, range: range.clone(), new: Some(new.clone()) })
            }
            [] => {
                let mut error = Diagnostic::error(
                    "amendment-no-match",
                    old.span,
                    format!("the old text is not in {place}"),
                );
                if let Some(site) = sites.first() {
                    error = error.with_label(self.span(site), "sought here");
                }
                Err(error
                    .with_help("if the schema has changed, update this entry or remove it")
                    .into())
            }
            _ => {
                let message = format!("the old text is in {place} {} times", found.len());
                let mut error = Diagnostic::error("amendment-ambiguous", old.span, message);
                for (draft, range) in found.into_iter().take(MOST_LABELS) {
                    error = error.with_label(self.drafts[draft].origin(range), "it matches here");
                }
                Err(error.with_help("quote more of the text around it").into())
            }
        }
    }

    /// The end of the one schema in `scope`.
    fn only_end<'s>(&self, scope: &[&'s Site<'s>], entry: Span) -> Result<&'s Site<'s>> {
        let ends: Vec<&Site> =
            scope.iter().copied().filter(|site| site.piece.role == Role::End).collect();
        let end = match ends[..] {
            [end] => end,
            [] => {
                return Err(Diagnostic::error(
                    "amendment-no-match",
                    entry,
                    "there is no schema to add this to",
                )
                .into());
            }
            _ => {
                let heads: Vec<&Site> = ends.iter().map(|end| &self.sites[end.head]).collect();
                let error = self.ambiguous(
                    entry,
                    "this could be added to more than one schema",
                    &heads,
                    "to this one",
                );
                return Err(error.with_help("say which with `schema = \"..\"`").into());
            }
        };
        Ok(end)
    }

    fn add(&self, scope: &[&Site], text: &Text) -> Result<Edit> {
        let end = self.only_end(scope, text.span)?;
        let added = lex(FileId::default(), &text.value);
        let names: HashSet<String> = outline(&added)
            .iter()
            .filter_map(|piece| piece.name)
            .map(|token| added.token_text(token).to_ascii_lowercase())
            .collect();
        let taken = scope.iter().filter(|site| site.head == end.head).find_map(|site| {
            site.declared()
                .filter(|name| names.contains(&name.to_ascii_lowercase()))
                .map(|name| (site, name))
        });
        if let Some((site, name)) = taken {
            let error = Diagnostic::error(
                "amendment-duplicate",
                text.span,
                format!("the schema already declares `{name}`"),
            );
            return Err(error
                .with_label(self.span(site), "declared here")
                .with_help("drop it first, or remove this entry")
                .into());
        }
        Ok(Edit { draft: end.draft, range: end.start()..end.start(), new: Some(text.clone()) })
    }

    fn ambiguous(
        &self,
        span: Span,
        message: impl Into<String>,
        sites: &[&Site],
        label: &str,
    ) -> Diagnostic {
        let error = Diagnostic::error("amendment-ambiguous", span, message);
        sites
            .iter()
            .take(MOST_LABELS)
            .fold(error, |error, site| error.with_label(self.span(site), label))
    }

    fn span(&self, site: &Site) -> Span {
        let token = site.piece.name.unwrap_or(site.piece.tokens.start);
        self.drafts[site.draft].origin(site.lexed.span(token).range())
    }
}

const MOST_LABELS: usize = 4;

fn unknown<'a>(what: &str, wanted: &Text, known: impl Iterator<Item = &'a str>) -> Box<Diagnostic> {
    let key = wanted.value.to_ascii_lowercase();
    let mut error = Diagnostic::error(
        "amendment-no-match",
        wanted.span,
        format!("there is no {what} named `{}`", wanted.value),
    );
    error.help = known
        .filter(|name| name.len().abs_diff(key.len()) <= 3)
        .map(|name| (strsim::osa_distance(&key, &name.to_ascii_lowercase()), name))
        .filter(|&(distance, _)| distance <= key.len().div_ceil(4))
        .min()
        .map(|(_, name)| format!("did you mean `{name}`?"));
    Box::new(error)
}

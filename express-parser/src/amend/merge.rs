//! Moves the declarations of a short form into a long form, in place of the schemas it imports.

use std::ops::Range;

use super::file::Text;
use super::{Edit, Planner, Result, Site, unknown};
use crate::grammar::outline::Role;
use crate::lower::extent;
use crate::source::Origin;
use crate::token::Kind;
use crate::{Diagnostic, Span};

impl Planner<'_> {
    /// The edits that merge the schema `name` into the one other schema in `scope`.
    pub(super) fn merge(&self, scope: &[&Site], name: &Text) -> Result<Vec<Edit>> {
        let guest = self.sites_of(name)?;
        let host: Vec<&Site> =
            scope.iter().copied().filter(|it| it.head != guest[0].head).collect();
        let end = self.only_end(&host, name.span)?;
        let host_name = self.sites[end.head].name().unwrap_or_default();

        let mut replaced = vec![name.value.as_str()];
        for interface in guest.iter().filter(|site| site.piece.role == Role::Interface) {
            self.check_imports(interface, &host, host_name, name)?;
            replaced.push(interface.lexed.token_text(imported_schema(interface)));
        }
        let mut moved = Text { value: String::new(), span: name.span, origins: Vec::new() };
        for site in guest.iter().filter(|site| is_content(site)) {
            if !self.is_repeat(site, &host, name)? {
                self.copy(site, &replaced, host_name, &mut moved);
            }
        }
        let (first, last) = (guest[0], guest[guest.len() - 1]);
        let whole = extent(first.lexed, first.piece.tokens.start..last.piece.tokens.end);
        let mut edits = vec![
            Edit { draft: first.draft, range: whole, new: None },
            Edit { draft: end.draft, range: end.start()..end.start(), new: Some(moved) },
        ];
        // From the back, so that neither edit moves the other's place.
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.range.start));
        Ok(edits)
    }

    /// The pieces of the first schema called `name`, from its head to its end.
    fn sites_of(&self, name: &Text) -> Result<Vec<&Site<'_>>> {
        let heads = || self.sites.iter().filter(|site| site.piece.role == Role::Head);
        let is_wanted =
            |it: &&Site| it.name().is_some_and(|it| it.eq_ignore_ascii_case(&name.value));
        let Some(head) = heads().find(is_wanted).map(|site| site.head) else {
            return Err(unknown("schema", name, heads().filter_map(Site::name)));
        };
        let is_part = |site: &&Site| site.head == head && site.piece.role != Role::Trailer;
        Ok(self.sites.iter().filter(is_part).collect())
    }

    /// A rule for an entity that the host lacks would never run, so each import must be there.
    fn check_imports(
        &self,
        interface: &Site,
        host: &[&Site],
        host_name: &str,
        name: &Text,
    ) -> Result<()> {
        let lexed = interface.lexed;
        let mut error = Diagnostic::error(
            "amendment-no-match",
            name.span,
            format!("`{}` imports what `{host_name}` does not declare", name.value),
        );
        for token in imported_schema(interface) + 1..interface.piece.tokens.end {
            let word = lexed.token_text(token);
            if lexed.kind(token) == Kind::Name && !host.iter().any(|site| site.declares(word)) {
                let place = self.token_span(interface, token);
                error = error.with_label(place, format!("there is no `{word}`"));
            } else if lexed.kind(token) == Kind::As {
                error =
                    error.with_label(self.token_span(interface, token), "a merge cannot rename");
            }
        }
        if error.labels.is_empty() {
            return Ok(());
        }
        Err(error.with_help("first add it, or remove the import and drop what uses it").into())
    }

    /// Whether the host has the same declaration already. Another of that name is an error.
    fn is_repeat(&self, site: &Site, host: &[&Site], name: &Text) -> Result<bool> {
        let Some(declared) = site.declared() else { return Ok(false) };
        let Some(twin) = host.iter().find(|it| it.declares(declared)) else { return Ok(false) };
        if words(site).eq(words(twin)) {
            return Ok(true);
        }
        let message = format!("both schemas declare `{declared}`, and differently");
        Err(Diagnostic::error("amendment-duplicate", name.span, message)
            .with_label(self.span(twin), "declared here")
            .with_label(self.span(site), "and here")
            .with_help("drop one of them first")
            .into())
    }

    /// Appends a piece to `moved`, with `host` for each of the schemas `replaced` in its strings.
    fn copy(&self, site: &Site, replaced: &[&str], host: &str, moved: &mut Text) {
        let draft = &self.drafts[site.draft];
        let Range { start: mut from, end } = extent(site.lexed, site.piece.tokens.clone());
        moved.push("\n\n", self.span(site));
        for token in site.piece.tokens.clone() {
            let Some(prefix) = schema_in_string(site, token, replaced) else { continue };
            draft.copy(from..prefix.start, moved);
            // TYPEOF holds only capitals, so a name with a small letter must keep one.
            let new = match site.lexed.text[prefix.clone()].contains(char::is_lowercase) {
                true => host.to_ascii_lowercase(),
                false => host.to_ascii_uppercase(),
            };
            moved.push(&new, draft.origin(prefix.clone()));
            from = prefix.end;
        }
        draft.copy(from..end, moved);
        moved.push("\n", self.span(site));
    }

    fn token_span(&self, site: &Site, token: usize) -> Span {
        self.drafts[site.draft].origin(site.lexed.span(token).range())
    }
}

impl Text {
    /// Appends `text`, which stands for `from`.
    pub(super) fn push(&mut self, text: &str, from: Span) {
        self.origins.push(Origin { start: self.value.len() as u32, from });
        self.value += text;
    }
}

fn is_content(site: &Site) -> bool {
    !matches!(site.piece.role, Role::Head | Role::Interface | Role::End)
}

/// The token after `USE FROM` or `REFERENCE FROM`, or the last of a clause that is cut short.
fn imported_schema(interface: &Site) -> usize {
    let tokens = &interface.piece.tokens;
    (tokens.start + 2).min(tokens.end - 1)
}

/// Where a string token starts with one of `schemas`, alone or before a dot.
fn schema_in_string(site: &Site, token: usize, schemas: &[&str]) -> Option<Range<usize>> {
    let content = site.lexed.token_text(token).strip_prefix('\'')?;
    let prefix = content.split(['.', '\'']).next()?;
    let start = site.lexed.span(token).start as usize + 1;
    schemas.iter().any(|it| it.eq_ignore_ascii_case(prefix)).then(|| start..start + prefix.len())
}

fn words<'a>(site: &'a Site) -> impl Iterator<Item = String> + 'a {
    site.piece.tokens.clone().map(|token| match site.lexed.kind(token) {
        Kind::StringLiteral => site.lexed.token_text(token).to_owned(),
        _ => site.lexed.token_text(token).to_ascii_lowercase(),
    })
}

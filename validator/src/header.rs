//! The schema that a file's header asks for, by name and by the edition in braces.

use std::fmt::{self, Display};

use express_runtime::part21::{Exchange, Parameter, ProblemKind, Record};

use crate::Profile;
use crate::excerpt::shorten;

/// The most characters of a header that a message quotes.
const LONGEST: usize = 200;

/// The schemas that a file's FILE_SCHEMA names. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header(Vec<Claim>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Claim {
    name: String,
    /// The numbers of the object identifier.
    edition: Vec<String>,
}

/// How well a schema suits a header, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The name is right, but the edition is missing or is another.
    SameName,
    /// The profile offers itself for this bare or draft name.
    Assumed,
    Named,
}

impl Header {
    /// The header of a file that is read, unless it names no schema.
    pub fn of(file: &Exchange) -> Option<Header> {
        let first = file.parameters(file.header_entity("FILE_SCHEMA")?).next()?;
        let cells = match file.parameter(first) {
            Parameter::List(list) => file.elements(list),
            _ => first..first + 1,
        };
        Header::new(cells.filter_map(|cell| match file.parameter(cell) {
            Parameter::Text(text) => Some(file.text(text)),
            _ => None,
        }))
    }

    /// The same from a file's bytes, of which no more are read than it takes. They may be only its
    /// start, unless `is_whole`.
    pub fn peek(bytes: &[u8], is_whole: bool) -> Option<Header> {
        let mut length: usize = 4096;
        loop {
            let file = Exchange::read(bytes[..length.min(bytes.len())].to_vec(), 1);
            let is_last = length >= bytes.len();
            // In a comment that the cut leaves open, the reader may find a header that is none.
            let is_sure = |schema: &Record| {
                let mut damage = file.problems().iter().filter(|it| it.kind == ProblemKind::Syntax);
                damage.all(|it| it.range.start >= schema.range().end)
            };
            if (is_last && is_whole) || file.header_entity("FILE_SCHEMA").is_some_and(is_sure) {
                return Header::of(&file);
            } else if is_last {
                return None;
            }
            length = length.saturating_mul(32);
        }
    }

    fn new<'a>(texts: impl Iterator<Item = &'a str>) -> Option<Header> {
        let claims = texts.map(|text| {
            let (name, edition) = text.split_once('{').unwrap_or((text, ""));
            let edition = edition.split('}').next().unwrap_or_default().split_whitespace();
            // Some writers put a dot after the name.
            let name = name.trim().trim_end_matches('.').trim_end();
            Claim { name: name.to_owned(), edition: edition.map(str::to_owned).collect() }
        });
        Some(Header(claims.collect())).filter(|it| !it.0.is_empty())
    }

    /// The place of the best of `candidates`, each a schema's name with its profile. Of two that
    /// suit equally, the first wins.
    pub fn choose<'a>(
        &self,
        candidates: impl IntoIterator<Item = (&'a str, &'a Profile)>,
    ) -> Option<usize> {
        let fits = candidates.into_iter().map(|(schema, profile)| self.rank(schema, profile));
        let fits = fits.enumerate().filter_map(|(at, rank)| Some((rank?, std::cmp::Reverse(at))));
        fits.max().map(|(_, at)| at.0)
    }

    pub(crate) fn fit(&self, schema: &str, profile: &Profile) -> Option<Fit> {
        self.rank(schema, profile).map(|(_, fit)| fit)
    }

    /// Whether it has one of the schema's names, in whatever edition.
    pub(crate) fn has_name(&self, schema: &str, profile: &Profile) -> bool {
        self.claims_on(schema, profile).next().is_some()
    }

    /// Whether it has one of the schema's names with an edition, whichever that is.
    pub(crate) fn has_edition(&self, schema: &str, profile: &Profile) -> bool {
        self.claims_on(schema, profile).any(|claim| !claim.edition.is_empty())
    }

    /// How many of the header's names the schema accounts for, and how well.
    fn rank(&self, schema: &str, profile: &Profile) -> Option<(usize, Fit)> {
        let by_name = self.claims_on(schema, profile).map(|claim| {
            let is_it = |start: &String| {
                let mut numbers = claim.edition.iter();
                start.split_whitespace().all(|it| numbers.next().is_some_and(|own| own == it))
            };
            let is_named = profile.editions.is_empty() || profile.editions.iter().any(is_it);
            (1, if is_named { Fit::Named } else { Fit::SameName })
        });
        let has = |name: &str| self.0.iter().any(|it| it.name.eq_ignore_ascii_case(name.trim()));
        let assumed = profile.assumed.iter().filter(|names| names.split('+').all(has));
        by_name.chain(assumed.map(|names| (names.split('+').count(), Fit::Assumed))).max()
    }

    fn claims_on(&self, schema: &str, profile: &Profile) -> impl Iterator<Item = &Claim> {
        self.0.iter().filter(move |claim| {
            let mut names = profile.headers.iter().map(String::as_str).chain([schema]);
            names.any(|it| it.eq_ignore_ascii_case(&claim.name))
        })
    }
}

impl Display for Header {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let claims = self.0.iter().map(|Claim { name, edition }| match edition[..] {
            [] => name.clone(),
            _ => format!("{name} {{ {} }}", edition.join(" ")),
        });
        out.write_str(&shorten(&claims.collect::<Vec<_>>().join(", "), LONGEST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn profile(editions: &[&str], assumed: &[&str]) -> Profile {
        let list = |items: &[&str]| items.iter().map(|it| (*it).to_owned()).collect();
        Profile { editions: list(editions), assumed: list(assumed), ..Profile::default() }
    }

    #[test]
    fn the_edition_decides_and_a_bare_or_draft_name_goes_to_whoever_assumes_it() {
        let profiles = [
            ("shop", profile(&["1 0 7 1"], &[])),
            ("shop", profile(&["1 0 7 2"], &["SHOP", "SHOP_DRAFT"])),
            ("depot", profile(&[], &[])),
            ("depot_2", profile(&[], &["DEPOT + COLOURS"])),
        ];
        let cases: [(&[&str], _); 9] = [
            (&["SHOP { 1 0 7 1 4 }"], Some((0, Fit::Named))),
            (&["shop. {1 0 7 1}"], Some((0, Fit::Named))),
            (&["SHOP { 1 0 7 2 }"], Some((1, Fit::Named))),
            (&["SHOP { 1 0 7 11 }"], Some((1, Fit::Assumed))),
            (&["SHOP"], Some((1, Fit::Assumed))),
            (&["SHOP_DRAFT { 1 0 7 1 }"], Some((1, Fit::Assumed))),
            (&["DEPOT { 9 }"], Some((2, Fit::Named))),
            (&["COLOURS", "DEPOT"], Some((3, Fit::Assumed))),
            (&["COLOURS"], None),
        ];
        for (texts, expected) in cases {
            let header = Header::new(texts.iter().copied()).unwrap();
            let chosen = header.choose(profiles.iter().map(|it| (it.0, &it.1)));
            let fit = |at: usize| (at, header.fit(profiles[at].0, &profiles[at].1).unwrap());
            assert_eq!(chosen.map(fit), expected, "{texts:?}");
        }
    }

    #[test]
    fn a_header_is_found_after_a_long_comment() {
        let comment = "FILE_SCHEMA(('NO'));".repeat(20_000);
        let text = format!("ISO-10303-21;HEADER;/*{comment}*/FILE_SCHEMA(('A {{1 2}}'));ENDSEC;");
        assert_eq!(Header::peek(text.as_bytes(), true).unwrap().to_string(), "A { 1 2 }");
        assert_eq!(Header::peek(&text.as_bytes()[..9000], false), None);
        assert_eq!(Header::peek(b"ISO-10303-21;HEADER;ENDSEC;", true), None);
    }
}

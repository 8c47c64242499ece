//! Tokens to formatted text, and schema text to doc comments.

use proc_macro2::TokenStream;
use quote::quote;

/// Each item in `tokens`, formatted.
pub(super) fn items(tokens: TokenStream) -> Vec<String> {
    let file: syn::File = syn::parse2(tokens).expect("the emitter builds only whole items");
    let alone = |item| syn::File { shebang: None, attrs: Vec::new(), items: vec![item] };
    file.items.into_iter().map(|item| prettyplease::unparse(&alone(item))).collect()
}

/// Doc attributes: a summary, the schema's remark if any, then EXPRESS text if any.
pub(super) fn docs(summary: &str, remark: Option<&str>, express: Option<&str>) -> TokenStream {
    let lines = lines(summary, remark, express);
    quote!(#(#[doc = #lines])*)
}

/// Doc attributes for a remark that goes before the summary, with a blank line after it.
pub(super) fn remark(remark: Option<&str>) -> TokenStream {
    let mut lines = lines("", remark, None).split_off(1);
    lines.rotate_left(usize::from(remark.is_some_and(|it| !it.trim().is_empty())));
    quote!(#(#[doc = #lines])*)
}

/// Doc comments as `///` lines.
pub(super) fn doc_lines(summary: &str, remark: Option<&str>) -> String {
    lines(summary, remark, None).iter().map(|line| format!("///{line}\n")).collect()
}

fn lines(summary: &str, remark: Option<&str>, express: Option<&str>) -> Vec<String> {
    let mut lines = vec![summary.to_owned()];
    if let Some(remark) = remark.filter(|remark| !remark.trim().is_empty()) {
        lines.push(String::new());
        lines.extend(unwrapped(remark.trim()).iter().map(|line| prose(line)));
    }
    if let Some(text) = express {
        let longest_run = text.split(|character| character != '`').map(str::len).max();
        let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
        lines.extend([String::new(), format!("{fence}express")]);
        lines.extend(text.lines().map(str::to_owned));
        lines.push(fence);
    }
    lines.iter().map(|line| format!(" {}", printable(line)).trim_end().to_owned()).collect()
}

/// The lines of `remark`, with those that a span of code runs across joined.
fn unwrapped(remark: &str) -> Vec<String> {
    let is_open = |line: &str| line.matches('`').count() % 2 == 1;
    let mut lines: Vec<String> = Vec::new();
    for line in remark.lines().map(str::trim) {
        match lines.last_mut() {
            Some(last) if is_open(last) && is_open(line) => *last += &format!(" {line}"),
            _ => lines.push(line.to_owned()),
        }
    }
    lines
}

/// `line` with all that Markdown or rustdoc would act on escaped, but for spans of code.
fn prose(line: &str) -> String {
    let mut escaped = String::new();
    let (mut rest, mut is_at_start) = (line, true);
    while let Some(character) = rest.chars().next() {
        let ticks = rest.len() - rest.trim_start_matches('`').len();
        let length = match code_span(rest, ticks) {
            Some(span) => {
                escaped += span;
                span.len()
            }
            None if ticks > 0 => {
                escaped += &r"\`".repeat(ticks);
                ticks
            }
            None => {
                let opens_block = is_at_start && "-+=.)".contains(character);
                if opens_block || rest.starts_with("://") || r"\*[]<>#|~&".contains(character) {
                    escaped.push('\\');
                }
                escaped.push(character);
                character.len_utf8()
            }
        };
        is_at_start &= character.is_ascii_digit();
        rest = &rest[length..];
    }
    escaped
}

/// The span of code that `text` starts with, by its `ticks` backticks. Three would be a fence.
fn code_span(text: &str, ticks: usize) -> Option<&str> {
    let mut end = (1..=2).contains(&ticks).then_some(ticks)?;
    loop {
        let start = end + text[end..].find('`')?;
        end = text.len() - text[start..].trim_start_matches('`').len();
        if end - start == ticks {
            return Some(&text[..end]);
        }
    }
}

/// `text` with no character that ends a comment or reorders it on screen.
pub(super) fn printable(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace('\t', "    ").replace(is_unsafe, " ")
}

/// `text` with the indentation that its later lines share cut down to `kept` columns.
pub(super) fn dedent(text: &str, kept: usize) -> String {
    let lines: Vec<String> = text.lines().map(|line| line.replace('\t', "    ")).collect();
    let indent = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let later = lines.iter().skip(1).filter(|line| !line.trim().is_empty());
    let cut = later.map(indent).min().unwrap_or(0).saturating_sub(kept);
    let trimmed = lines.iter().map(|line| line[cut.min(indent(line))..].trim_end());
    trimmed.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remark_keeps_its_code_and_all_else_stays_text() {
        let cases = [
            ("see `a[1] < b`, or <b>", r"/// see `a[1] < b`, or \<b\>"),
            ("a `wrapped\n- span` ends", "/// a `wrapped - span` ends"),
            ("``a ` b`` and `this'", r"/// ``a ` b`` and \`this'"),
            ("```rust", r"/// \`\`\`rust"),
            (r"\`x`", r"/// \\`x`"),
        ];
        for (remark, wanted) in cases {
            assert_eq!(doc_lines("", Some(remark)).lines().last(), Some(wanted));
        }
    }
}

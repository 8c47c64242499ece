//! Tokens to formatted text, and schema text to doc comments.

use proc_macro2::TokenStream;
use quote::quote;

/// Each item in `tokens`, formatted.
pub(super) fn items(tokens: TokenStream) -> Vec<String> {
    let file: syn::File = syn::parse2(tokens).expect("the emitter builds only whole items");
    let alone = |item| syn::File { shebang: None, attrs: Vec::new(), items: vec![item] };
    file.items.into_iter().map(|item| tightened(&prettyplease::unparse(&alone(item)))).collect()
}

/// prettyplease breaks a long `cx.call(..)` after `cx`, and indents the arguments twice. Nearly
/// every call here is one, so this joins those lines and takes the extra level back.
fn tightened(code: &str) -> String {
    let mut out = String::with_capacity(code.len());
    // The original indentation of each joined call that is still open.
    let mut open: Vec<usize> = Vec::new();
    let mut lines = code.lines().peekable();
    while let Some(line) = lines.next() {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        while open
            .pop_if(|call| indent < *call || (indent == *call && !text.starts_with([')', '.'])))
            .is_some()
        {}
        out.push_str(&line[(4 * open.len()).min(indent)..]);
        let ends_in_cx = text.strip_suffix("cx").is_some_and(|before| {
            !before.starts_with("//")
                && !before.ends_with(|it: char| it.is_alphanumeric() || it == '_')
        });
        if let Some(call) = lines.next_if(|next| ends_in_cx && next.trim_start().starts_with('.')) {
            out.push_str(call.trim_start());
            open.push(call.len() - call.trim_start().len());
        }
        out.push('\n');
    }
    out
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
        lines.extend(remark.trim().lines().map(|line| prose(line.trim())));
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

/// `line` with all that Markdown or rustdoc would act on escaped.
fn prose(line: &str) -> String {
    let mut escaped = String::new();
    let mut is_at_start = true;
    for (at, character) in line.char_indices() {
        let opens_block = is_at_start && "-+=.)".contains(character);
        let opens_link = line[at..].starts_with("://");
        if opens_block || opens_link || r"\`*[]<>#|~&".contains(character) {
            escaped.push('\\');
        }
        is_at_start &= character.is_ascii_digit();
        escaped.push(character);
    }
    escaped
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

//! For every listing that parses: printing and formatting keep its tree, and `fmt` is idempotent.

use anyhow::Result;
use express_parser::ast::Schema;
use express_parser::{Sources, parse, print_schema, with_deep_stack};

use super::{Harness, Tally};

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for file in harness.files("listings", &[".exp"])? {
        let text = harness.text(&file)?;
        let copy = harness.write("formatted.exp", &text)?;
        let is_formatted = harness.run(["fmt", &copy])?.status.success();
        let Some(tree) = meaning(&text) else {
            let is_untouched = !is_formatted && harness.text(&copy)? == text;
            tally.check(is_untouched, format_args!("{file} does not parse, yet fmt took it"));
            continue;
        };
        let is_kept = |text: &str| with_deep_stack(|| meaning(text).as_ref() == Some(&tree));
        let printed: String = tree.iter().map(print_schema).collect();
        tally.check(is_kept(&printed), format_args!("{file}: printing changes the tree"));
        let is_right = is_formatted && is_kept(&harness.text(&copy)?);
        tally.check(is_right, format_args!("{file}: fmt fails, or changes the tree"));
        let is_stable = harness.run(["fmt", "--check", &copy])?.status.success();
        tally.check(is_stable, format_args!("{file}: fmt changes its own output"));
    }
    Ok(())
}

fn meaning(text: &str) -> Option<Vec<Schema>> {
    let mut sources = Sources::default();
    let file = sources.add("listing.exp", text);
    let parsed = parse(&sources, file);
    let is_sound = !parsed.diagnostics.iter().any(|it| it.is_error());
    is_sound.then(|| parsed.schemas.into_iter().map(|it| it.normalized()).collect())
}

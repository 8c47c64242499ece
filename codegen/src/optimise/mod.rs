//! The passes between lowering and printing. Each goes by the shape of the code, never by a name,
//! and changes no finding.

mod by_type;
mod closure;
mod columns;
mod copies;
mod declarations;
mod fusion;
mod hoist;
mod join;
mod leaves;
mod moves;
mod naming;
mod paths;
mod scalars;
mod search;
mod share;
mod summary;
mod used;

use express_sema::model::Model;

use crate::ir::Program;

type Pass = fn(&mut Program, &Model);

/// In order. Those that read a function's shape come before those that change it.
const PASSES: [(&str, Pass); 15] = [
    ("fusion", fusion::run),
    ("closure", closure::run),
    ("join", join::run),
    ("search", search::run),
    ("copies", copies::run),
    ("used", used::run),
    ("share", share::run),
    ("by-type", by_type::run),
    ("columns", columns::run),
    ("hoist", hoist::run),
    ("declarations", declarations::run),
    ("scalars", scalars::run),
    ("moves", moves::run),
    ("paths", paths::run),
    ("leaves", leaves::run),
];

/// Stands for every pass, among those to leave out.
const ALL: &str = "passes";

/// Runs each pass that is not `left_out`.
pub(crate) fn optimise(program: &mut Program, model: &Model, left_out: &[String]) {
    for (name, pass) in PASSES {
        if !left_out.iter().any(|it| it == name || it == ALL) {
            pass(program, model);
        }
    }
}

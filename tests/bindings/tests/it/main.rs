//! The typed layer, as a program uses it.

mod computed;
mod diffs;
mod edit;
mod family;
mod layout;
mod names;
mod one_by_one;
mod read;
mod shown;
mod write;

use bindings_tests::workshop::*;

const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('WORKSHOP'));
ENDSEC;
DATA;
";
const TAIL: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

/// A model whose DATA section is `data`.
fn read(data: &str) -> Model {
    Model::from_bytes(format!("{HEAD}{data}{TAIL}")).unwrap()
}

/// The DATA section that `model` writes.
fn data<B: express_runtime::Bindings>(model: &express_runtime::Model<B>) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    text.split_once("DATA;\n").unwrap().1.strip_suffix(TAIL).unwrap().to_owned()
}

fn bolt(name: &str) -> Bolt {
    let surface = Finish::ZincPlated.into();
    Bolt { name: name.into(), mass: 2.0, detail: None, reach: 30.0.into(), surface }
}

fn stock(part: Id<impl Is<Part>>, count: i64) -> Stock {
    Stock { part: part.upcast(), bin: None, count }
}

#[track_caller]
fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

/// The rule, or else the code, of each error.
fn errors(report: &express_runtime::Report) -> Vec<&str> {
    report.errors().map(|it| it.rule.as_deref().unwrap_or(it.code.name())).collect()
}

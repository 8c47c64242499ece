//! Findings about the file as text: the reader's problems, the header's schema, and spelling.

use express_part21::lean::Listing;
use express_part21::{Problem, ProblemKind, Record};

use super::options::Options;
use super::report::Finding;
use crate::code::Code;
use crate::population::Population;

/// The reader's problems, and the constants that anchors name and the schema lacks.
pub(super) fn findings(population: &Population) -> Vec<Finding> {
    let (file, tables) = (&population.file, population.linked.tables);
    let mut findings = file.problems().iter().map(|it| of_problem(population, it)).to_list();
    for (cell, range) in file.anchored_constants() {
        if let (Some(name), Some(rules)) = (file.constant(cell), tables.rules)
            && !rules.constants.iter().any(|it| it.0.eq_ignore_ascii_case(name))
        {
            let schema = tables.name;
            let message =
                format!("the anchor refers to {name:.60}, which is not a constant of {schema}");
            let finding = Finding::new(Code::DanglingReference, message);
            findings.push(Finding { range: Some(range), ..finding });
        }
    }
    findings
}

fn of_problem(population: &Population, problem: &Problem) -> Finding {
    let code = match problem.kind {
        ProblemKind::DuplicateId => Code::DuplicateId,
        ProblemKind::Header => Code::Header,
        ProblemKind::Encoding => Code::Encoding,
        ProblemKind::Undefined => Code::DanglingReference,
        _ => Code::Syntax,
    };
    // By place and not by id, which may be a repeat.
    let records = population.file.records();
    let is_before = |record: &Record| record.range().start <= problem.range.start;
    let holder = problem.instance.and_then(|id| {
        let by_place = records.partition_point(is_before).checked_sub(1);
        let by_place = by_place.filter(|&at| records[at].id() == id).map(|at| at as u32);
        by_place.or(population.file.find(id))
    });
    let entity = holder.map(|instance| population.binding(instance).entity.clone());
    Finding {
        instance: problem.instance,
        entity: entity.filter(|name| !name.is_empty()),
        range: Some(problem.range.clone()),
        ..Finding::new(code, &problem.message)
    }
}

/// What the header names, and the warning, if that is not the population's schema.
pub(super) fn other_schema(
    population: &Population,
    options: &Options,
) -> Option<(String, Finding)> {
    let file = &population.file;
    let (named, own) = (file.schema_names(), population.schema().name());
    let is_accepted = |name: &&str| {
        own.eq_ignore_ascii_case(name)
            || options.schema_aliases.iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    if named.is_empty() || named.iter().any(is_accepted) {
        return None;
    }
    let named = named.join(", ");
    let message = format!("the header names the schema {named}, but it is checked against {own}");
    let range = file.header_entity("FILE_SCHEMA").map(|record| file.locate(record, &[0]));
    Some((named, Finding { range, ..Finding::new(Code::Header, message) }))
}

/// The one warning for all the integers that stand for reals, given the first.
pub(super) fn integer_for_real(population: &Population, instance: u32, cell: u32) -> Finding {
    let record = &population.file.records()[instance as usize];
    let path = population.file.path_to(record, cell).unwrap_or_default();
    let message = "an integer is given for a real, which needs a point (is a comma a decimal \
                   comma?); this is the first, and all are read as reals";
    Finding::new(Code::Encoding, message).on(population, instance, &path)
}

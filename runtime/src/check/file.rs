//! Findings about the file as text: the reader's problems, and the schema that its header names.

use express_part21::{Problem, ProblemKind, Record};

use super::{Code, Finding, Options};
use crate::Population;

pub(super) fn findings(population: &Population, options: &Options) -> Vec<Finding> {
    let problems = population.file.problems().iter();
    problems.map(|it| of_problem(population, it)).chain(other_schema(population, options)).collect()
}

fn of_problem(population: &Population, problem: &Problem) -> Finding {
    let code = match problem.kind {
        ProblemKind::DuplicateId => Code::DuplicateId,
        ProblemKind::Header => Code::Header,
        ProblemKind::Encoding => Code::Encoding,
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

fn other_schema(population: &Population, options: &Options) -> Option<Finding> {
    let file = &population.file;
    let (named, own) = (file.schema_names(), population.schema().name());
    let accepted = options.schema_aliases.iter().map(String::as_str).chain([own]);
    let is_accepted = |name: &&str| accepted.clone().any(|it| it.eq_ignore_ascii_case(name));
    if named.is_empty() || named.iter().any(is_accepted) {
        return None;
    }
    let named = named.join(", ");
    let message = format!("the header names the schema {named}, but it is checked against {own}");
    let range = file.header_entity("FILE_SCHEMA").map(|record| file.locate(record, &[0]));
    Some(Finding { range, ..Finding::new(Code::Header, message) })
}

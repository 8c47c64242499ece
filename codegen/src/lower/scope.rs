//! The state of lowering one routine.

use std::collections::{HashMap, HashSet};

use express_parser::Sources;
use express_sema::model::{
    AlgorithmId, AlgorithmKind, BinaryOp, ExprKind, Facts, Model, Type, VariableId,
};

use crate::ir::{self, Action, Expr, Routine, Statement, Var};

/// What lowering any routine reads.
pub(super) struct Input<'m> {
    model: &'m Model,
    facts: &'m Facts,
    sources: &'m Sources,
    /// For each attribute name, how many attributes have it.
    namesakes: HashMap<&'m str, usize>,
    tested_extents: HashSet<VariableId>,
}

impl<'m> Input<'m> {
    pub fn new(model: &'m Model, facts: &'m Facts, sources: &'m Sources) -> Self {
        let mut namesakes = HashMap::new();
        for attribute in model.attributes.iter().filter(|it| model[it.owner].header.needed) {
            let is_new =
                attribute.redeclares.is_none_or(|it| model[it].name.key != attribute.name.key);
            *namesakes.entry(attribute.name.key.as_str()).or_default() += usize::from(is_new);
        }
        Input { model, facts, sources, namesakes, tested_extents: tested_extents(model) }
    }
}

/// The parameters through which a global rule gives an entity's instances to a function that must
/// be TRUE.
fn tested_extents(model: &Model) -> HashSet<VariableId> {
    let clauses = model.algorithms.iter().flat_map(|it| match &it.kind {
        AlgorithmKind::Rule { where_rules, .. } => where_rules.as_slice(),
        _ => &[],
    });
    let (mut open, mut found): (Vec<_>, _) =
        (clauses.map(|it| &it.condition).collect(), HashSet::new());
    while let Some(test) = open.pop() {
        match &test.kind {
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right } => {
                open.extend([&**left, right])
            }
            ExprKind::Call { function, arguments } => {
                let pairs = model[*function].parameters.iter().zip(arguments);
                found.extend(
                    pairs.filter(|it| matches!(it.1.kind, ExprKind::Extent(_))).map(|it| it.0),
                );
            }
            _ => {}
        }
    }
    found
}

pub(super) struct Scope<'m> {
    pub model: &'m Model,
    pub facts: &'m Facts,
    pub sources: &'m Sources,
    pub namesakes: &'m HashMap<&'m str, usize>,
    pub tested_extents: &'m HashSet<VariableId>,
    /// The element of one of those that the loop in hand is at.
    pub suspect: Option<Expr>,
    pub has_self: bool,
    pub algorithm: Option<AlgorithmId>,
    /// The procedures whose statements stand in for their calls here, outermost first.
    pub inlined: Vec<AlgorithmId>,
    /// The computed bounds of the function's result.
    pub result_bounds: Vec<Expr>,
    pub aliases: HashMap<VariableId, Place<'m>>,
    /// What is known of the variables of QUERY and ALIAS.
    pub shapes: HashMap<VariableId, Shape<'m>>,
    /// For each REPEAT around the statement in hand, whether SKIP must still test UNTIL.
    pub loops: Vec<bool>,
    pub explains: Explains,
    made: Vec<String>,
}

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Place<'m> {
    pub root: VariableId,
    pub steps: Vec<Expr>,
    /// The expression that reads it.
    pub value: Expr,
    pub ty: &'m Type,
}

/// A static type, with the label of the GENERIC at its bottom.
#[derive(Clone)]
pub(super) struct Shape<'m> {
    pub ty: Type,
    pub label: Option<&'m str>,
}

/// What the code at hand tells the report of a failed rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Explains {
    /// The values of operands.
    pub operands: bool,
    /// SELF too, which is worth showing when it is no instance.
    pub own_value: bool,
    /// The matches of a QUERY that must have none. Holds the truth value that the rule wants here.
    pub culprits: Option<bool>,
}

impl<'m> Scope<'m> {
    pub fn new(input: &'m Input<'m>, has_self: bool) -> Self {
        Scope {
            model: input.model,
            facts: input.facts,
            sources: input.sources,
            namesakes: &input.namesakes,
            tested_extents: &input.tested_extents,
            suspect: None,
            has_self,
            algorithm: None,
            inlined: Vec::new(),
            result_bounds: Vec::new(),
            aliases: HashMap::new(),
            shapes: HashMap::new(),
            loops: Vec::new(),
            explains: Explains::default(),
            made: Vec::new(),
        }
    }

    pub fn make(&mut self, name: impl Into<String>) -> Var {
        ir::make(&mut self.made, name)
    }

    /// `value` as it is now, whatever is assigned later.
    pub fn frozen(&mut self, name: &str, value: Expr, block: &mut Vec<Statement>) -> Expr {
        if matches!(value.op, ir::Op::Literal(_)) {
            return value;
        }
        let var = self.make(name);
        block.push(Action::Let(var).on([value]));
        var.into()
    }

    pub fn finish(self, body: Vec<Statement>) -> Routine {
        Routine { body, made: self.made, ..Routine::default() }
    }
}

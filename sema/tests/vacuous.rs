//! Rules that a slip keeps from ever failing.

mod common;

use common::Input;
use express_sema::Options;
use express_sema::model::AlgorithmKind;

const SCHEMA: &str = "SCHEMA s;
ENTITY nut; END_ENTITY;
ENTITY bolt;
  size : INTEGER; name : STRING; others : SET OF bolt;
DERIVE
  double : INTEGER := 2 * SELF.sise;
WHERE
  direct : SELF.sise > 0;
  one_side_of_or : (size > 0) OR (SELF.sise > 0);
  guarded : NOT EXISTS(SELF.sise) OR (size > 0);
  in_a_query : SIZEOF(QUERY(it <* others | it.sise < 0)) = 0;
  in_a_function : fits(SELF);
  in_a_loop : all_fit(others);
  as_an_argument : is_positive(SELF.sise);
  derived : double > 0;
  no_return : forgets(size);
  compared : name > 0;
  unequal : name <> 0;
  wrong_group : NOT ('S.NUT' IN TYPEOF(SELF\\nut));
  not_a_value : size > is_positive;
  precedence : size > 0 AND size < 9;

  sound : is_positive(size);
  sound_side_of_and : (size > 0) AND (SELF.sise > 0);
  sound_as_it_always_fails : EXISTS(SELF.sise);
  sound_by_default : NVL(SELF.sise, size) > 0;
  sound_by_else : by_else(SELF);
  sound_in_a_later_round : second_round(others);
  sound_through_var : through_var(SELF);
  sound_with_no_slip_to_blame : TRUE OR (SELF.sise > 0);
END_ENTITY;
FUNCTION is_positive(n : INTEGER) : LOGICAL; RETURN (n > 0); END_FUNCTION;
FUNCTION fits(it : bolt) : LOGICAL;
  IF it.sise < 0 THEN RETURN (FALSE); END_IF;
  RETURN (TRUE);
END_FUNCTION;
FUNCTION all_fit(all : SET OF bolt) : LOGICAL;
  LOCAL ok : LOGICAL := TRUE; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(all); ok := ok AND fits(all[i]); END_REPEAT;
  RETURN (ok);
END_FUNCTION;
FUNCTION forgets(n : INTEGER) : LOGICAL; IF n > 0 THEN RETURN (TRUE); END_IF; END_FUNCTION;
FUNCTION by_else(it : bolt) : LOGICAL;
  IF it.sise > 0 THEN RETURN (TRUE); ELSE RETURN (FALSE); END_IF;
END_FUNCTION;
FUNCTION second_round(all : SET OF bolt) : LOGICAL;
  LOCAL last : INTEGER := all[1].sise; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(all);
    IF last > all[i].size THEN RETURN (FALSE); END_IF;
    last := all[i].size;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;
PROCEDURE fill(VAR n : INTEGER); n := -1; END_PROCEDURE;
FUNCTION through_var(it : bolt) : LOGICAL;
  LOCAL n : INTEGER := it.sise; END_LOCAL;
  fill(n);
  RETURN (n > 0);
END_FUNCTION;
RULE counted FOR (bolt);
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(bolt); IF bolt[i].sise < 0 THEN n := n + 1; END_IF; END_REPEAT;
WHERE
  global : n < 1;
  sound_global : SIZEOF(bolt) > n;
END_RULE;
END_SCHEMA;";

#[test]
fn only_a_rule_that_a_slip_keeps_from_failing_is_named_with_its_slip() {
    let analysis = Input::new("s.exp", SCHEMA).analyze(&Options::default());
    let model = analysis.model.unwrap();
    let global = model.algorithms.iter().flat_map(|it| match &it.kind {
        AlgorithmKind::Rule { where_rules, .. } => &where_rules[..],
        _ => &[],
    });
    let mut report = String::new();
    for rule in model.types.iter().flat_map(|it| &it.where_rules).chain(global) {
        let slip = analysis.facts.never_fails(rule);
        assert_eq!(slip.is_none(), rule.label.starts_with("sound"), "{}: {slip:?}", rule.label);
        report.extend(slip.map(|slip| format!("{}: {slip}\n", rule.label)));
    }
    insta::assert_snapshot!(report);
}

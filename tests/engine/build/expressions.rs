//! Random expressions of a given type.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Logical,
    Text,
    Node,
    List,
    Set,
    Array,
    Nodes,
}

use Type::{Array, Integer, List, Logical, Node, Nodes, Real, Set, Text};

pub const TYPES: [Type; 11] =
    [Integer, Integer, Real, Logical, Logical, Text, Node, List, Set, Array, Nodes];

impl Type {
    pub fn spelt(self) -> &'static str {
        match self {
            Integer => "INTEGER",
            Real => "REAL",
            Logical => "LOGICAL",
            Text => "label",
            Node => "node",
            List => "LIST OF INTEGER",
            Set => "SET OF INTEGER",
            Array => "ARRAY [0:2] OF INTEGER",
            Nodes => "SET OF node",
        }
    }

    /// Forms with nothing to fill in, then all the others. Each capital after `$` stands for an
    /// expression, and `$q` or `$p` for a QUERY's condition on an integer `x` or a node `y`.
    fn forms(self) -> (&'static str, &'static str) {
        match self {
            Integer => (
                "0;1;2;3;(-2);4611686018427387904",
                "($I + $I);($I - $I);($I * $I);($I DIV $I);($I MOD $I);(-($I));ABS($I);($I ** 2);\
                 SIZEOF($L);HIINDEX($S);LOINDEX($A);HIBOUND($l);LOBOUND($l);LENGTH($T);$n.n;$l[$I];$a[$I];\
                 NVL($I, $I);SIZEOF(QUERY(x <* $L | $q));SIZEOF(QUERY(y <* $M | $p));$n.next.n;\
                 SIZEOF(USEDIN($N, ''));SIZEOF(['RANDOM.LEAF', 'RANDOM.NODE'] * TYPEOF($N))",
            ),
            Real => (
                "0.5;2.0;(-1.5);1.0E300",
                "($R + $I);($I / $I);($R * $R);SQRT($R);$n.r;$I;ATAN($R, $R);(2 - $R)",
            ),
            Logical => (
                "TRUE;FALSE;UNKNOWN",
                "($B AND $B);($B OR $B);($B XOR $B);(NOT ($B));($I < $I);($I <> $I);($I = $I);($R >= $I);\
                 (0 <= $R);($T = $T);($T <> 'a');($T IN ['a', 'b']);($T LIKE 'a*');($I IN $S);($I IN [1, 2]);\
                 ($N IN $M);($N = $N);($N :<>: $N);($S <= $S);($L = $L);($S = []);($B = $B);EXISTS($I);EXISTS($B);\
                 ODD($I);{0 <= $I < $R};$n.flag;('RANDOM.LEAF' IN TYPEOF($N));('RANDOM.LABEL' IN TYPEOF($T));\
                 ('INTEGER' IN TYPEOF($R));VALUE_UNIQUE($L);VALUE_IN($M, $N);(SIZEOF(QUERY(x <* $S | $q)) = 0);\
                 (SIZEOF(QUERY(y <* $M | $p)) > 0);(SIZEOF(QUERY(y <* $M | SIZEOF(QUERY(z <* $m | z.n = y.n)) = 1)) = 1)",
            ),
            Text => ("'a';'b';''", "($T + $T);$n.name;$t[1:$I];FORMAT($I, '3I');NVL($T, 'b')"),
            Node => {
                ("origin", "$n.next;$m[$I];$n.twin;NVL($N, $N);node($I, $R, $T, $B, $N, $L, $M)")
            }
            List => (
                "[];[1, 2, 2]",
                "[$I, $I];[$I : 2];($l + $I);($I + $l);($l + $L);$n.list;QUERY(x <* $l | $q)",
            ),
            Set => {
                ("primes", "($s + $I);($s + $S);($s - $I);($s - $S);($s * $S);QUERY(x <* $s | $q)")
            }
            Array => ("triple", "QUERY(x <* $a | $q)"),
            Nodes => {
                ("nobody", "$n.kids;$n.parents;($m + $N);($m - $M);($m * $M);QUERY(y <* $m | $p)")
            }
        }
    }

    fn of(letter: char) -> Type {
        let at = "IRBTNLSAM".find(letter.to_ascii_uppercase()).unwrap_or(0);
        [Integer, Real, Logical, Text, Node, List, Set, Array, Nodes][at]
    }
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// What is in scope.
pub struct Writer {
    pub rng: Rng,
    pub variables: Vec<(String, Type)>,
    pub functions: Vec<Signature>,
}

impl Writer {
    pub fn expression(&mut self, ty: Type, depth: u32) -> String {
        let (leaves, forms) = ty.forms();
        if depth == 0 || self.rng.u8(..5) == 0 {
            let variable = self.variable(ty).filter(|_| self.rng.u8(..5) > 0);
            return variable.unwrap_or_else(|| self.one_of(leaves));
        }
        let callees: Vec<_> = self.functions.iter().filter(|it| it.result == ty).cloned().collect();
        match self.rng.choice(callees).filter(|_| self.rng.u8(..8) == 0) {
            Some(callee) => self.call(&callee, depth - 1),
            None => {
                let form = self.one_of(forms);
                self.fill(&form, depth - 1)
            }
        }
    }

    pub fn call(&mut self, callee: &Signature, depth: u32) -> String {
        let arguments: Vec<_> =
            callee.parameters.iter().map(|&it| self.expression(it, depth)).collect();
        format!("{}({})", callee.name, arguments.join(", "))
    }

    /// `form`, with an expression for each `$` and capital, and a name for each `$` and small letter.
    pub fn fill(&mut self, form: &str, depth: u32) -> String {
        let mut pieces = form.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let letter = piece.chars().next().unwrap_or('I');
            text += &match letter {
                'q' => self.condition("x", Integer, depth),
                'p' => self.condition("y", Node, depth),
                'a'..='z' => {
                    self.variable(Type::of(letter)).unwrap_or_else(|| constant(Type::of(letter)))
                }
                _ => self.expression(Type::of(letter), depth),
            };
            text += &piece[1..];
        }
        text
    }

    fn condition(&mut self, name: &str, ty: Type, depth: u32) -> String {
        let known = self.variables.len();
        self.variables.extend(std::iter::repeat_n((name.to_owned(), ty), 3));
        let condition = self.expression(Logical, depth + 1);
        self.variables.truncate(known);
        condition
    }

    fn variable(&mut self, ty: Type) -> Option<String> {
        let fitting: Vec<_> = self.variables.iter().filter(|it| it.1 == ty).collect();
        self.rng.choice(fitting).map(|it| it.0.clone())
    }

    pub fn one_of(&mut self, choices: &str) -> String {
        self.rng
            .choice(choices.split(';').collect::<Vec<_>>())
            .unwrap_or_default()
            .trim()
            .to_owned()
    }
}

fn constant(ty: Type) -> String {
    match ty {
        Text => "greeting",
        List => "digits",
        other => other.forms().0.split(';').next().unwrap_or_default(),
    }
    .to_owned()
}

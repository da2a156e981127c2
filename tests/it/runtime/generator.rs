//! Well-typed programs that end, and that now and then fail. Each statement has a line of its own.

use fastrand::Rng;

/// Types, constants, generic routines, and functions that change or free the heap.
const PRELUDE: &str = include_str!("prelude.dd");

const FUNCTION_PARAMETERS: &str = "\
    x: int, a: array[0..n] of int, b: array[0..3] of int, c: array[1..2, 0..3] of int, \
    given: pointer to array[1..2, 0..3] of int";
const PROCEDURE_PARAMETERS: &str = "\
    in/out x: int, in/out a: array[0..n] of int, in b: array[0..3] of int, \
    in c: array[1..2, 0..3] of int, in/out m: array[1..2, 0..3] of int, in/out p: pointer to Node, \
    in/out h: pointer to array[1..2, 0..3] of int, in/out l: List of int";

// Every routine has the same names, as parameters or as variables, so any statement suits any of
// them.
const MAIN_LOCALS: &str = "\
var x: int := 1
var a, b: array[0..3] of int := [3, 1, 4, 1]
var c: array[1..2, 0..3] of int := [ROW, b]
var given: pointer to array[1..2, 0..3] of int
alloc(given)
*given := [a, ROW]
";
const LOCALS_OUTSIDE_PROCEDURES: &str = "\
var m: array[1..2, 0..3] of int := [[1, 2, 3, 4], [5, 6, 7, 8]]
var p: pointer to Node := q
var h: pointer to array[1..2, 0..3] of int := given
var l: List of int := DIGITS
";
const LOCALS: &str = "\
var y: int := 2
var k: nat := 3
var z: real := 0.5
var s, u: string := \"a string that is nearly long enough to be a slice\"
var half: array[0..1] of int
half[0] := 4
var t: Node := (1, null, [8, 9])
var q: pointer to Node
alloc(q)
*q := t
q->next := q
var odds, evens: List of int := [1, 2]
var sizes: List of nat := [5]
var rows: List of array[0..3] of int := [ROW]
var seen: Set of int := PRIMES
var words: Set of string := [s]
var pile: Stack of int := [1, 2, 3]
var line: Queue of int := [4, 5, 6]
";

const LISTS: &[&str] = &["l", "l", "odds", "evens"];
const LARGE_NUMBERS: &[&str] = &[
    "inf",
    "(-inf)",
    "4000000000000000000",
    "(-2305843009213693952)",
    "4294967296",
];

/// A template stands for any text that fills its holes, such as `{int}`: see [`Generator::hole`].
type Templates = &'static [&'static str];

const INTEGERS: Templates = &[
    "{place}",
    "{place}",
    "{place}",
    "{place}",
    "{place}",
    "({int} + {int})",
    "({int} - {int})",
    "({int} * {int})",
    "({int} min {int})",
    "({int} max {int})",
    "({int} div {divisor})",
    "({int} mod {divisor})",
    "({int} / {divisor})",
    "abs({int})",
    "-({int})",
    "{function}",
    "{function}",
    "bump(h)",
    "{fold}",
    "{fold}",
    "pick({condition}, {int}, {int})",
    "last({row})",
    "last({matrix})[{4}]",
    "length({list})",
    "index({list}, {position})",
    "index(DIGITS, {4})",
    "head(sizes)",
    "head(rows)[{4}]",
    "cardinal(seen)",
    "top(pile)",
    "first(line)",
    "length({string})",
    "ord({string}[{4}])",
];
const CONDITIONS: Templates = &[
    "{int} {comparison} {int}",
    "{int} {comparison} {int}",
    "{int} {comparison} {int}",
    "{pointer} = null",
    "{pointer} != q",
    "z {comparison} y",
    "z {comparison} 1.5",
    "{row} = {row}",
    "{matrix} != {matrix}",
    "{string} {comparison} {string}",
    "{list} = {list}",
    "seen = PRIMES",
    "member({int}, seen)",
    "member({int}, PRIMES)",
    "member({string}, words)",
    "is_empty({list})",
    "{quantifier}",
    "not ({condition})",
    "({condition} && {condition})",
    "({condition} || {condition})",
];
/// A fold's head binds `{i}`, which is in scope in the part after the `|`.
const FOLDS: Templates = &[
    "(sum {source}| : {int})",
    "(sum {source}|, {condition} : {int})",
    "(product {source}| : {int} mod 3)",
    "(count {source}| : {condition})",
    "(min {source}|, {condition} : {int})",
    "(max {source}| : {int})",
    "(sum {source}|, {source} : {int})",
    "⟨Σ {i} : 0 < {i} < k| : {int}⟩",
];
const QUANTIFIERS: Templates = &[
    "(forall {source}| : {condition})",
    "(exists {source}|, {condition} : {condition})",
    "(forall {source}| : {condition} => {condition})",
    "(exists {source}| : {int} <= {int} < {int})",
];
const STATEMENTS: Templates = &[
    "{target} := {int}",
    "{target} := {int}",
    "{target} := {int}",
    "{target} := {int}",
    "k := abs({int}) mod 7",
    "z := z / 2 + k mod 5",
    "z := z * 0.25 - 0.75",
    "{target row} := {row}",
    "{target matrix} := {matrix}",
    "m := [{row}, {row}]",
    "swap({target row}, {4}, {4})",
    "swap({target matrix}, 1, 2)",
    "t := *q",
    "*q := (y, q, t.w)",
    "t.next := q\nalloc(q)\n*q := t",
    "t.w := q->w",
    "alloc(h)\n*h := m",
    "exchange({target}, {target})",
    "exchange({target row}, {target row})",
    "exchange(odds, l)",
    "fill({target row}, {int})",
    "fill({target matrix}, {row})",
    "s := s + \" and its end\"",
    "s := \"the start of \" + s",
    "u := s + \"!\"",
    "s := {string}",
    "add(words, {string})",
    "addr({list}, {int})",
    "addl({int}, {list})",
    "surround({list}, {int})",
    "addl(y, l)\ntail(l)",
    "concat({list}, DIGITS)",
    "take({list}, k + 4)",
    "addr(l, 1)\ndrop(l, 1)",
    "odds := {list}",
    "evens := copy({list})",
    "l := DIGITS",
    "surround(sizes, abs({int}))",
    "addl({row}, rows)",
    "add(seen, {int})",
    "elim(seen, {int})",
    "union(seen, PRIMES)",
    "diff(seen, PRIMES)",
    "inters(seen, PRIMES)",
    "push({int}, pile)",
    "push(k, pile)\npop(pile)",
    "enqueue(line, {int})\ndequeue(line)",
];
/// A function prints nothing, so the order of two faults in one statement cannot show in the
/// output.
const STATEMENTS_WITH_OUTPUT: Templates = &[
    "print({row}, {int}, {condition})",
    "print({matrix}, {int}, {list}, {string}, seen)",
    "wrap({row}, k mod 4)",
    "{procedure}",
    "{procedure}",
    "{procedure}",
    "{procedure}",
];
const DARING_STATEMENTS: Templates = &[
    "free({pointer})",
    "free(q)\nfree({pointer})",
    "{pointer} := null",
    "k := {int}",
    "free(h)",
    "free(h)\nalloc(h)\n*h := c",
    "{target} := release(h)",
    "y := {row}[release(h)]",
    "free(q)\nalloc(q)\n*q := t",
    "destroy({list})",
    "destroy(seen)",
    "drop(l, 99)\ntail(l)",
    "pop(pile)\npop(pile)\npop(pile)\npop(pile)",
    "y := half[1]",
    "y := x div (k - 3)",
    "addr(sizes, {int})",
    "surround(sizes, {int})",
    "sizes := copy({list})",
];
const LOOPS: Templates = &[
    "var {i}: int := 0\nwhile {i} < 3 && {condition} do\n{i} := {i} + 1",
    "for {i} in {row} do",
    "for {i} in t.w do",
    "for {i} in {matrix} do",
    "for {i} in odds do",
    "for {i} in seen do",
    "for {i} := {int} min 3 downto 1 do",
    "for {i} := 0 to {int} min 2 do",
];

struct Generator {
    random: Rng,
    /// One choice in this many may well fail.
    daring: u32,
    loops: usize,
    /// How many of the functions and procedures may be called.
    callees: usize,
    /// A function may not change `x` and `a`, nor print.
    in_function: bool,
}

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let daring = random.choice([12, 40, 300]).unwrap();
    let mut generator = Generator {
        random,
        daring,
        loops: 0,
        callees: 0,
        in_function: false,
    };
    let mut text = PRELUDE.to_owned();
    for nth in 0..2 {
        generator.in_function = true;
        text += &format!("fun f{nth}({FUNCTION_PARAMETERS}) ret r: int\n");
        text += &[LOCALS, LOCALS_OUTSIDE_PROCEDURES, &generator.block(1)].concat();
        text += &generator.fill("r := {int} + n\nend fun\n", 4);
        generator.in_function = false;
        text += &format!("proc p{nth}({PROCEDURE_PARAMETERS})\n");
        text += &[LOCALS, &generator.block(2), &generator.block(0)].concat();
        text += "print(x, a, b, c, odds, evens)\nend proc\n";
        generator.callees += 1;
    }
    text += &[MAIN_LOCALS, LOCALS, LOCALS_OUTSIDE_PROCEDURES].concat();
    text += &generator.block(2);
    text += &generator.fill("{procedure}\n", 2);
    text += &generator.block(2);
    text += "print(x, y, k, z, a, b, m, half, t, s, u, l, odds, evens, sizes, rows)\n";
    text + "print(seen, words, pile, line, DIGITS, PRIMES)\n"
}

/// The names and literals that a mutation may put in the place of one another, whatever their
/// types.
const OPERANDS: &[&str] = &[
    "x", "y", "k", "z", "s", "u", "a", "b", "c", "m", "half", "t", "p", "q", "h", "l", "odds",
    "sizes", "rows", "seen", "words", "pile", "line", "ROW", "DIGITS", "PRIMES", "null", "true",
];
const TYPES: &[&str] = &["int", "real", "bool", "char", "string", "Node"];

/// `text` with one operand or one written type replaced, which most often makes it ill-typed.
pub fn mutate(text: &str, random: &mut Rng) -> String {
    let mut words: Vec<&str> = Vec::new();
    for piece in text.split_inclusive(|character: char| !character.is_alphanumeric()) {
        let word = piece.trim_end_matches(|character: char| !character.is_alphanumeric());
        words.extend([word, &piece[word.len()..]]);
    }
    let pool = if random.u32(..5) == 0 {
        TYPES
    } else {
        OPERANDS
    };
    let is_replaceable = |&position: &usize| {
        let is_declared = words.get(position + 1) == Some(&":");
        pool.contains(&words[position]) && !is_declared
    };
    let positions: Vec<usize> = (0..words.len()).filter(is_replaceable).collect();
    let position = random.choice(positions).unwrap();
    let others: Vec<&&str> = pool
        .iter()
        .filter(|&&other| other != words[position])
        .collect();
    words[position] = random.choice(others).unwrap();
    words.concat()
}

impl Generator {
    fn dares(&mut self) -> bool {
        self.random.u32(..self.daring) == 0
    }

    fn any(&mut self, templates: &[&str], depth: u32) -> String {
        let template = self.random.choice(templates).unwrap();
        self.fill(template, depth)
    }

    /// Fills the holes of a template with expressions that nest less than `depth` deep.
    fn fill(&mut self, template: &str, depth: u32) -> String {
        let mut text = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('{') {
            let (hole, after) = after.split_once('}').unwrap();
            text += before;
            text += &self.hole(hole, depth.saturating_sub(1));
            rest = after;
        }
        text + rest
    }

    fn hole(&mut self, hole: &str, depth: u32) -> String {
        let may_write_parameters = !self.in_function;
        let templates: &[&str] = match hole {
            "int" if self.dares() => LARGE_NUMBERS,
            "int" if depth > 0 && self.random.u32(..4) > 0 => INTEGERS,
            "int" => return self.simple_integer(),
            "condition" if depth > 0 => CONDITIONS,
            "condition" => &["x < y", "k = 3"],
            "comparison" => &["<", "<=", "=", "!=", ">", ">="],
            "divisor" | "4" | "2" | "position" if self.dares() => &["{int}"],
            "divisor" => &["2", "3", "(-2)", "(k + 1)"],
            "4" => &["0", "1", "2", "3", "({int}) mod 4"],
            "2" => &["1", "2", "1 + ({int}) mod 2"],
            "position" => &["0", "1"],
            "place" if self.dares() => &["half[{2} - 1]"],
            "place" => &[
                "{target}",
                "{target}",
                "{row}[{4}]",
                "index(l, length(l) - 1)",
            ],
            "target" if may_write_parameters && self.random.u32(..3) == 0 => &["x", "a[{4}]"],
            "target" => &[
                "y",
                "t.v",
                "t.w[{2} - 1]",
                "{target matrix}[{2}, {4}]",
                "{target matrix}[{2}, {4}]",
                "{pointer}->v",
                "{pointer}->w[{2} - 1]",
            ],
            "row" => &[
                "a",
                "b",
                "ROW",
                "{matrix}[{2}]",
                "{matrix}[{2}]",
                "last({matrix})",
            ],
            "target row" if may_write_parameters && self.random.u32(..3) == 0 => &["a"],
            "target row" => &["{target matrix}[{2}]"],
            "matrix" => &["c", "m", "(*h)"],
            "target matrix" => &["m", "(*h)"],
            "pointer" => &["p", "q", "p->next", "q->next"],
            "string" => &["s", "u", "(s + u)", "\"tiny\"", "pick(k < 3, s, u)"],
            "list" => LISTS,
            "fold" => return self.fold(FOLDS, depth),
            "quantifier" => return self.fold(QUANTIFIERS, depth),
            "source" => &[
                "{i} in 0..({int}) mod 4",
                "{i} in b",
                "{i} in m",
                "{i} in odds",
            ],
            "i" => return format!("i{}", self.loops),
            "function" if self.callees == 0 => &["y"],
            "function" => &["f{callee}({int}, {row}, {row}, {matrix}, h)"],
            "procedure" if self.callees == 0 => &["print(m)"],
            "procedure" => &[
                "p{callee}({target}, {target row}, {row}, {matrix}, {target matrix}, {pointer}, \
                 h, {list})",
            ],
            "callee" => return self.random.usize(..self.callees).to_string(),
            _ => panic!("`{hole}` is not a hole"),
        };
        self.any(templates, depth)
    }

    fn fold(&mut self, templates: Templates, depth: u32) -> String {
        let template = self.random.choice(templates).unwrap();
        let (head, rest) = template.split_once('|').unwrap();
        let head = self.fill(head, depth + 1);
        self.loops += 1;
        let rest = self.fill(rest, depth + 1);
        self.loops -= 1;
        head + &rest
    }

    fn simple_integer(&mut self) -> String {
        match self.random.u32(..3) {
            0 => format!("({})", self.random.i32(-3..9)),
            1 if self.loops > 0 => format!("i{}", self.random.usize(..self.loops)),
            _ => self.any(&["x", "y", "k"], 0),
        }
    }

    fn block(&mut self, nesting: u32) -> String {
        let len = self.random.u32(1..5);
        (0..len).map(|_| self.statement(nesting) + "\n").collect()
    }

    fn statement(&mut self, nesting: u32) -> String {
        match self.random.u32(..if nesting == 0 { 11 } else { 15 }) {
            _ if self.dares() || self.dares() => self.any(DARING_STATEMENTS, 3),
            0..=2 if !self.in_function => self.any(STATEMENTS_WITH_OUTPUT, 4),
            0..=10 => self.any(STATEMENTS, 4),
            11 | 12 => [
                self.fill("if {condition} then\n", 4),
                self.block(nesting - 1),
                self.fill("elif {condition} then\n", 2),
                self.block(0),
                format!("else\n{}fi", self.block(0)),
            ]
            .concat(),
            _ => self.repetition(nesting - 1),
        }
    }

    /// The `if` gives the counter a scope of its own.
    fn repetition(&mut self, nesting: u32) -> String {
        let head = self.any(LOOPS, 2);
        self.loops += 1;
        let body = self.block(nesting);
        self.loops -= 1;
        format!("if true then\n{head}\n{body}od\nfi")
    }
}

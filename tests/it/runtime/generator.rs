//! Well-typed programs that end, and that now and then fail.

use fastrand::Rng;

const TYPES: &str =
    "type Node = tuple v: int, next: pointer to Node, w: array[0..1] of int end tuple\n";

/// Every routine has these names, as parameters or as variables, so any statement suits any of
/// them.
const LOCALS: &str = "var y: int := 2\nvar k: nat := 3\nvar z: real := 0.5\nvar q: pointer to Node := null\nvar t: Node\n\
    var m: array[1..2, 0..3] of int := [[1, 2, 3, 4], [5, 6, 7, 8]]\nvar half: array[0..1] of int\nhalf[0] := 4\n\
    t := (1, null, [8, 9])\nalloc(q)\n*q := t\nq->next := q\n";

struct Generator {
    random: Rng,
    /// One choice in this many may well fail.
    daring: u32,
    loops: usize,
    /// How many of the functions and procedures may be called.
    callees: usize,
    /// Whether `x`, `a` and `p` may be changed.
    writes_parameters: bool,
}

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let daring = [20, 60, 300][random.usize(..3)];
    let mut generator = Generator {
        random,
        daring,
        loops: 0,
        callees: 0,
        writes_parameters: false,
    };
    let mut text = TYPES.to_owned();
    for nth in 0..2 {
        generator.writes_parameters = false;
        let (body, result) = (generator.block(1), generator.int(2));
        text += &format!(
            "fun f{nth}(x: int, a: array[0..n] of int, b: array[0..3] of int) ret r: int\n"
        );
        text +=
            &format!("var p: pointer to Node\n{LOCALS}p := q\n{body}r := {result} + n\nend fun\n");
        generator.writes_parameters = true;
        text += &format!(
            "proc p{nth}(in/out x: int, in/out a: array[0..n] of int, in b: array[0..3] of int, \
             in/out p: pointer to Node)\n"
        );
        text += &format!("{LOCALS}{}end proc\n", generator.block(2));
        generator.callees += 1;
    }
    text += &format!(
        "var x: int := 1\nvar a, b: array[0..3] of int := [3, 1, 4, 1]\nvar p: pointer to \
         Node\n{LOCALS}p := q\n"
    );
    text + &generator.block(2)
        + &generator.block(3)
        + "print(x, y, k, a, b, m, half, t.v, t.w, floor(z * 16))\n"
}

impl Generator {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn dares(&mut self) -> bool {
        self.random.u32(..self.daring) == 0
    }

    fn index(&mut self, depth: u32, size: u32) -> String {
        match self.random.u32(..3) {
            _ if self.dares() => self.int(depth),
            0 => format!("({}) mod {size}", self.int(depth)),
            _ => self.random.u32(..size).to_string(),
        }
    }

    fn pointer(&mut self, is_written: bool) -> &'static str {
        if is_written && !self.writes_parameters {
            self.pick(&["q", "q->next"])
        } else {
            self.pick(&["p", "q", "p->next", "q->next"])
        }
    }

    fn place(&mut self, depth: u32, is_written: bool) -> String {
        let owns = self.writes_parameters || !is_written;
        match self.random.u32(..9) {
            _ if self.dares() => format!("half[{}]", self.index(depth, 2)),
            0 | 1 if owns => "x".to_owned(),
            2 | 3 if owns => format!("a[{}]", self.index(depth, 4)),
            4 if !is_written => format!("b[{}]", self.index(depth, 4)),
            5 => format!("m[1 + {}, {}]", self.index(depth, 2), self.index(depth, 4)),
            6 => format!("{}->v", self.pointer(is_written)),
            7 if self.random.bool() => {
                format!("{}->w[{}]", self.pointer(is_written), self.index(depth, 2))
            }
            7 => format!("t.w[{}]", self.index(depth, 2)),
            _ => self.pick(&["y", "t.v"]).to_owned(),
        }
    }

    fn array(&mut self) -> &'static str {
        self.pick(&["a", "b", "m[1]", "m[2]"])
    }

    fn int(&mut self, depth: u32) -> String {
        if self.dares() {
            return self
                .pick(&[
                    "inf",
                    "(-inf)",
                    "4000000000000000000",
                    "(-2305843009213693952)",
                    "4294967296",
                ])
                .to_owned();
        }
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 3 } else { 11 }) {
            0 => format!("({})", self.random.i32(-3..9)),
            1 if self.loops > 0 => format!("i{}", self.random.usize(..self.loops)),
            1 | 2 => self.pick(&["x", "y", "k"]).to_owned(),
            3..=5 => self.place(inner, false),
            6 => {
                let divisor = if self.dares() {
                    self.int(inner)
                } else {
                    self.pick(&["2", "3", "(-2)", "(k + 1)"]).to_owned()
                };
                format!(
                    "({} {} {divisor})",
                    self.int(inner),
                    self.pick(&["div", "mod", "/"])
                )
            }
            7 if self.callees > 0 => {
                let callee = self.random.usize(..self.callees);
                format!(
                    "f{callee}({}, {}, {})",
                    self.int(inner),
                    self.array(),
                    self.array()
                )
            }
            8 => format!("{}({})", self.pick(&["abs", "-"]), self.int(inner)),
            _ => format!(
                "({} {} {})",
                self.int(inner),
                self.pick(&["+", "-", "*", "+", "-", "min", "max"]),
                self.int(inner)
            ),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let comparison = self.pick(&["<", "<=", "=", "!=", ">", ">="]);
        match self.random.u32(..if depth == 0 { 5 } else { 8 }) {
            0 => format!(
                "{} {} {}",
                self.pointer(false),
                self.pick(&["=", "!="]),
                self.pick(&["null", "q"])
            ),
            1 => format!("z {comparison} {}", self.pick(&["y", "1.5", "2"])),
            2..=4 => format!("{} {comparison} {}", self.int(2), self.int(1)),
            5 => format!("not ({})", self.condition(depth - 1)),
            _ => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||"]),
                self.condition(depth - 1)
            ),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.random.u32(1..5))
            .map(|_| self.statement(depth) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        if self.dares() {
            let pointer = self.pointer(true);
            return [
                format!("free({pointer})"),
                format!("free(q)\nfree({pointer})"),
                format!("{pointer} := null"),
                format!("k := {}", self.int(1)),
            ][self.random.usize(..4)]
            .clone();
        }
        let own_array = if self.writes_parameters {
            self.pick(&["a", "m[1]", "m[2]"])
        } else {
            "m[2]"
        };
        match self.random.u32(..if depth == 0 { 11 } else { 15 }) {
            0..=3 => format!("{} := {}", self.place(1, true), self.int(3)),
            // A function prints nothing, so the order of two faults in one statement cannot show in
            // the output.
            4 if self.writes_parameters => format!(
                "print({}, {}, {})",
                self.int(2),
                self.array(),
                self.condition(1)
            ),
            4 | 5 => format!("{own_array} := {}", self.array()),
            6 => format!(
                "swap({own_array}, {}, {})",
                self.index(1, 4),
                self.index(1, 4)
            ),
            7 => self
                .pick(&[
                    "t := *q",
                    "*q := (y, q, t.w)",
                    "t.next := q\nalloc(q)\n*q := t",
                    "t.w := q->w",
                ])
                .to_owned(),
            8 => format!(
                "z := z {} {}",
                self.pick(&["+", "-", "/ 2 +", "* 0.25 -"]),
                self.pick(&["0.75", "1", "k mod 5"])
            ),
            9 | 10 if self.callees > 0 && self.writes_parameters => {
                let (callee, pointer) = (self.random.usize(..self.callees), self.pick(&["p", "q"]));
                format!(
                    "p{callee}({}, {own_array}, {}, {pointer})",
                    self.place(0, true),
                    self.array()
                )
            }
            9 | 10 => format!("k := abs({}) mod 7", self.int(1)),
            11 | 12 => format!(
                "if {} then\n{}elif {} then\n{}else\n{}fi",
                self.condition(2),
                self.block(depth - 1),
                self.condition(1),
                self.block(0),
                self.block(0)
            ),
            _ => self.repetition(depth - 1),
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let counter = format!("i{}", self.loops);
        let head = match self.random.u32(..4) {
            0 => format!(
                "if true then\nvar {counter}: int := 0\nwhile {counter} < 3 && {} do\n{counter} \
                 := {counter} + 1",
                self.condition(1)
            ),
            1 => format!(
                "if true then\nfor {counter} in {} do",
                self.pick(&["a", "b", "m[1]", "t.w"])
            ),
            2 => format!(
                "if true then\nfor {counter} := {} min 3 downto 1 do",
                self.int(1)
            ),
            _ => format!(
                "if true then\nfor {counter} := 0 to {} min 2 do",
                self.int(1)
            ),
        };
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        format!("{head}\n{body}od\nfi")
    }
}

//! Rules 1 to 35.

use std::collections::BTreeSet;

use ddlang::text::Lang;

use super::{analyse, program};
use crate::calculi::support::{assert_too_complex, derive, findings, hover, offset};

#[test]
fn each_wrong_instruction_is_reported_once() {
    for (main, code, culprit) in [
        ("q := p", "type-mismatch", "p"),
        ("i := nil", "type-mismatch", "nil"),
        ("p.x := true", "type-mismatch", "true"),
        (
            "if i then begin i := 1 end else begin i := 2 end",
            "type-mismatch",
            "i",
        ),
        ("while i do begin i := 1 end", "type-mismatch", "i"),
        ("i := 1 + b", "type-mismatch", "b"),
        ("i := p - 1", "type-mismatch", "p"),
        ("i := 2 * nil", "type-mismatch", "nil"),
        ("b := b or 1", "type-mismatch", "1"),
        ("b := i and b", "type-mismatch", "i"),
        ("p := super", "undefined-name", "super"),
        ("b := b < 1", "type-mismatch", "b"),
        ("b := not 1", "type-mismatch", "1"),
        ("b := p = 1", "type-mismatch", "p = 1"),
        ("b := p.lit", "undefined-field", "lit"),
        ("i := p.got()", "undefined-name", "got"),
        ("i := i.x", "type-mismatch", "x"),
        ("p := p.move()", "argument-count", "move"),
        ("p := p.move(b)", "type-mismatch", "b"),
        ("p := new Pint", "undefined-type", "Pint"),
        ("i := new Int", "type-mismatch", "Int"),
        ("b := p instanceof Pint", "undefined-type", "Pint"),
        ("p := self", "undefined-name", "self"),
        ("j := 1", "undefined-name", "j"),
        ("i = 1", "assign-with-equals", "="),
        ("p.move(1)", "syntax", "p.move(1)"),
        ("b := i > 1", "syntax", ">"),
    ] {
        assert_eq!(findings(&program("", main)), [(code, culprit)], "{main}");
    }
}

#[test]
fn each_wrong_class_is_reported_once() {
    let heir = |members: &str| format!("class C extends Point is {members} end");
    for (classes, code, culprit) in [
        (heir("vars Int x;"), "duplicate-name", "x"),
        (
            heir("methods Point move(Bool by) begin return nil end"),
            "invalid-override",
            "move",
        ),
        (
            heir("methods Object move(Int by) begin return nil end"),
            "invalid-override",
            "move",
        ),
        (
            heir("methods Point move() begin return nil end"),
            "invalid-override",
            "move",
        ),
        (
            heir("methods Int m() begin return true end"),
            "type-mismatch",
            "true",
        ),
        (
            heir("methods Int m() begin return x end"),
            "undefined-name",
            "x",
        ),
        (
            heir("methods Int m() begin writeln(1) end"),
            "result-not-assigned",
            "m",
        ),
        ("class Point is end".to_owned(), "duplicate-name", "Point"),
        (
            "class C extends Nobody is end".to_owned(),
            "undefined-type",
            "Nobody",
        ),
        (
            "class C extends C is end".to_owned(),
            "cyclic-inheritance",
            "C",
        ),
        (
            "class C extends D is end class D extends E is end class E extends D is end".to_owned(),
            "cyclic-inheritance",
            "E",
        ),
    ] {
        assert_eq!(
            findings(&program(&classes, "i := 1")),
            [(code, culprit)],
            "{classes}"
        );
    }
}

#[test]
fn an_error_of_precedence_says_so() {
    for main in [
        "i := 1 + p.x",
        "i := p.x + q.x",
        "i := p.x * 2",
        "b := p.x = 1",
        "b := i + 1 < 3",
        "i := 2 * p.get()",
    ] {
        let analysis = program("", main);
        let [error] = analysis.diagnostics() else {
            panic!("{main}: {:?}", findings(&analysis))
        };
        assert!(error.message.get(Lang::En).contains("precedence"), "{main}");
    }
}

#[test]
fn the_cursor_shows_types() {
    let analysis = program("", "q := new Dot; i := q.move(2).x");
    assert_eq!(
        ["Dot;", "move(2", "q.move", "super", "lit", "by;"].map(|text| hover(&analysis, text)),
        [
            "class Dot extends Pixel extends Point extends Object",
            "Point.move: Int → Point",
            "q: Pixel",
            "super: Point",
            "Pixel.lit: Bool",
            "by: Int"
        ]
    );
}

#[test]
fn a_derivation_cites_rules_and_side_conditions() {
    assert_eq!(
        derive(&program("", "p := q.move(2)"), ":= q"),
        "Δ, Γ, ∅, ∅ ⊢ p := q.move(2) → \
         (assign p:Point (methodcall q:Pixel move (int 2):Int):Point):Void    [10]
│  conformsTo(Point, Point)
├─ Δ, Γ, ∅ ⊢ p → p:Point    [35]
└─ Δ, Γ, ∅ ⊢ q.move(2) → (methodcall q:Pixel move (int 2):Int):Point    [34]
   │  methodType(Pixel@move) = Int → Point
   │  conformsTo(Int, Int)
   ├─ Δ, Γ, ∅ ⊢ q → q:Pixel    [35]
   └─ Δ, Γ, ∅ ⊢ 2 → (int 2):Int    [16]
"
    );
    assert!(
        derive(&program("", "i := 1"), "return self.x")
            .starts_with("Δ, Γ, Point, Int ⊢ return self.x → ")
    );
    assert!(derive(&program("", "q := p"), ":= p").starts_with("✖ "));
}

#[test]
fn the_ide_gets_the_derivation_of_the_whole_method_or_main_block() {
    let analysis = program("", "i := 1; writeln(i + 2)");
    for (cursor, rule, start) in [
        ("by; return", "8", "Point move("),
        ("2)", "9", "begin i := 1"),
        ("lit;", "4", "Bool lit"),
    ] {
        let root = analysis
            .surrounding_derivation(offset(&analysis, cursor))
            .unwrap();
        assert_eq!(root.rule.get(Lang::En), rule);
        assert!(analysis.sources().slice(root.span).starts_with(start));
    }
}

#[test]
fn the_derivation_of_a_program_uses_every_rule_and_yields_it_annotated() {
    let main = "p := new Dot; while i < 2 - 1 * 1 do begin i := 1 end; \
                if (true or false) and not (p = nil) \
                then begin writeln(p instanceof Dot) end else begin b := b end";
    let derivation = derive(&program("", main), "program");
    let cited: BTreeSet<u8> = derivation
        .lines()
        .filter_map(|line| line.strip_suffix(']')?.rsplit_once('['))
        .filter_map(|(_, rule)| rule.parse().ok())
        .collect();
    assert_eq!(cited, (1..=35).collect());
    assert!(
        derivation.contains("  (class Dot (cexp Pixel):aType(Pixel) [] []):Void\n"),
        "{derivation}"
    );
}

#[test]
fn deep_programs_are_refused() {
    let lineage: String = (0..300)
        .map(|nth| format!("class C{} extends C{nth} is end\n", nth + 1))
        .collect();
    for text in [
        format!("program begin writeln({}", "(".repeat(50_000)),
        format!("program begin writeln({}1) end", "1 + ".repeat(50_000)),
        format!("program begin {}", "while true do begin ".repeat(5_000)),
        format!("program class C0 is end {lineage} begin writeln(1) end"),
    ] {
        assert_too_complex("a.bopl", &text);
    }
}

#[test]
fn a_program_can_be_questioned_at_every_stage_of_its_typing() {
    let whole = program("", "p := new Dot; writeln(p.move(2).x)")
        .input()
        .main
        .text
        .to_string();
    for end in 0..whole.len() {
        let analysis = analyse(&whole[..end]);
        assert!(analysis.refusal().is_some(), "{}", &whole[..end]);
        analysis.hover(end as u32);
        assert!(analysis.derivation(end as u32).is_some());
    }
}

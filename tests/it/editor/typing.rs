use ddlang::editor::{Motion, motion, typing};

use super::{check, document, press, shown, text};
use crate::grammar::programs;

#[track_caller]
fn typed(before: &str, keys: &str, after: &str) {
    let mut document = document(before);
    press(&mut document, keys);
    assert_eq!(shown(&document), after);
}

fn retyped(keys: &str) -> String {
    let mut document = document("");
    press(&mut document, keys);
    text(&document)
}

fn unindented(program: &str) -> String {
    program
        .split('\n')
        .map(|line| line.trim_start())
        .collect::<Vec<_>>()
        .join("\n")
}

const SORT: &str = "\
type Cell = tuple
    end: nat
    first: pointer to Cell
end tuple

{- Sorts (in place. -}
proc sort(in/out a: array[1..n] of T)
    var odd, fin: bool
    for i := 1 to n - 1 do
        odd := i mod 2 = 1
        if a[i] < a[i + 1] then
            fin := true
            print(\"fi (\\\"\", '(', ')')
        else if odd then
            procesar(a)
        else
            while fin do fin := false od
        fi
    od
end proc

fun one()
ret r: int
    r := 1
end fun
";

#[test]
fn a_program_typed_with_its_own_indentation_comes_out_as_typed() {
    assert_eq!(retyped(SORT), SORT);
    assert_eq!(retyped(SORT.trim_end()), SORT.trim_end());
    let narrow = SORT.replace("    ", "  ");
    assert_eq!(retyped(&narrow), narrow);
}

#[test]
fn a_program_typed_without_indentation_or_with_the_tab_key_is_indented_once() {
    assert_eq!(retyped(&unindented(SORT)), SORT);
    assert_eq!(retyped(&SORT.replace("    ", "\t")), SORT);
}

#[test]
fn the_cases_of_a_definition_are_indented_and_their_guards_open_no_block() {
    let definition = "f(n) =\n    1  if n = 0\n    n * f(n-1)  otherwise\n\nprint(f(3))\n";
    assert_eq!(retyped(&unindented(definition)), definition);
    assert_eq!(retyped(definition), definition);
}

#[test]
fn a_program_that_arrives_partly_in_bursts_comes_out_as_typed() {
    let mut by_lines = document("");
    for line in SORT.lines() {
        typing::type_burst(&mut by_lines, line, false);
        typing::type_char(&mut by_lines, '\n');
    }
    assert_eq!(text(&by_lines), SORT);
    for (split, _) in SORT.match_indices(['(', '[', '"', 'n']) {
        let mut document = document("");
        press(&mut document, &SORT[..=split]);
        typing::type_burst(&mut document, &SORT[split + 1..], false);
        assert_eq!(text(&document), SORT, "after {:?}", &SORT[..=split]);
    }
}

#[test]
fn no_program_of_the_project_gains_or_loses_a_closer_when_typed() {
    for (name, program) in programs::well_formed()
        .into_iter()
        .filter(|(_, program)| program.len() < 1200)
        // The brace before a definition's cases needs no partner, but typing it writes one.
        .filter(|(_, program)| program.matches('{').count() == program.matches('}').count())
        .step_by(3)
    {
        let program = program.replace("\r\n", "\n").replace('\t', " ");
        assert_eq!(
            unindented(&retyped(&program)),
            unindented(&program),
            "{name}"
        );
    }
}

#[test]
fn a_closer_that_the_user_leaves_out_or_spells_otherwise_is_not_supplied() {
    for program in [
        "for i := 1 to n do\n    if b then\n        skip\nod\n",
        "fun f() ret r: int\n    r := (1 + 2\nend proc\n",
        "while b do\n    if c then\n        skip endif\nend while\n",
        "if a then skip\nelse if b then skip\n     fi\nfi\n",
        "spec S where\noperations\n    fun f() ret s: S\n    proc p(in s: S)\nimplement S where\n",
        "tuple node = elem: int\nenum color = Red, Green\n",
        "proc p(in a: int,\n       in b: int)\n    skip\nend proc\n",
    ] {
        assert_eq!(retyped(program), program);
    }
}

#[test]
fn enter_closes_the_block_that_its_line_opened() {
    typed(
        "$0",
        "fun f() ret r: int\n",
        "fun f() ret r: int\n    $0\nend fun",
    );
    typed("$0", "do x > 0 ->\n", "do x > 0 ->\n    $0\nod");
    typed(
        "$0",
        "type C = enumerate\n",
        "type C = enumerate\n    $0\nend enumerate",
    );
    typed(
        "if a then\n    $0\nfi",
        "if b then\n",
        "if a then\n    if b then\n        $0\n    fi\nfi",
    );
    typed(
        "$0",
        "if a then\nskip\nelse\n",
        "if a then\n    skip\nelse\n    $0\nfi",
    );
}

#[test]
fn enter_adds_no_closer_where_there_is_one_or_none_is_due() {
    typed(
        "if a then$0\n    skip\nfi",
        "\n",
        "if a then\n    $0\n    skip\nfi",
    );
    typed("if a then$0\nskip\nfi", "\n", "if a then\n    $0\nskip\nfi");
    typed("if a then $0skip", "\n", "if a then \n    $0skip");
    typed("$0", "// if a then\n", "// if a then\n$0");
    typed("{-\n  for each$0\n-}", "\n", "{-\n  for each\n  $0\n-}");
}

#[test]
fn a_written_closer_can_be_walked_past() {
    let mut document = document("");
    press(&mut document, "proc p()\nif a then\nskip");
    motion::move_cursor(&mut document, Motion::Down, false);
    press(&mut document, "\nskip\nend proc");
    assert_eq!(
        shown(&document),
        "proc p()\n    if a then\n        skip\n    fi\n    skip\nend proc$0"
    );
}

#[test]
fn a_closer_returns_when_the_word_turns_out_to_be_another() {
    typed("$0", "if a then\nfi", "if a then\nfi$0");
    typed("$0", "if a then\nfin", "if a then\n    fin$0\nfi");
    typed("$0", "if a then\nfi⌫", "if a then\n    f$0\nfi");
}

#[test]
fn undoing_a_slip_does_not_double_the_closer() {
    let mut document = document("");
    press(&mut document, "while b do\nskip oops");
    document.undo();
    press(&mut document, "\nod");
    assert_eq!(text(&document), "while b do\n    skip\nod");
}

#[test]
fn brackets_pair_only_where_that_helps() {
    typed("$0", "f(a[", "f(a[$0])");
    typed("$0", "f(⌫", "f$0");
    typed("$0x", "(", "($0x");
    typed("f(x$0)", ")", "f(x)$0)");
    typed("// $0", "(", "// ($0");
    typed("$0", "a' := '('", "a' := '('$0");
    typed("$0", "f(a,\nb)", "f(a,\n    b)$0");
}

#[test]
fn the_help_can_be_turned_off() {
    let mut document = document("");
    document.options.auto_close = false;
    document.options.auto_indent = false;
    press(&mut document, "  if f(a then\nskip");
    assert_eq!(text(&document), "  if f(a then\nskip");
}

#[test]
fn new_lines_follow_the_style_of_the_file() {
    typed(
        "if a then\r\n\tif b then$0\r\nfi",
        "\n",
        "if a then\r\n\tif b then\r\n\t\t$0\r\n\tfi\r\nfi",
    );
    typed(
        "if a then\n  skip$0\nfi",
        "\n\n",
        "if a then\n  skip\n\n  $0\nfi",
    );
    typed("if a then\n  $0skip\nfi", "\n", "if a then\n\n  $0skip\nfi");
}

#[test]
fn tab_and_backspace_go_by_levels() {
    typed("x$0", "\t", "x   $0");
    typed("a\n    b\n        $0c", "⌫", "a\n    b\n    $0c");
    typed("$0", "if a then\n\t\t", "if a then\n        $0\nfi");
    check(
        "$1a\nb$0",
        |document| typing::type_char(document, '\t'),
        "$1    a\n    b$0",
    );
}

#[test]
fn typing_replaces_the_selection() {
    check("a $1bc$0 d", |document| press(document, "xy"), "a xy$0 d");
}

#[test]
fn the_words_of_a_comment_after_then_open_no_block() {
    typed(
        "if a then {\n    true for each one$0\n}\nskip fi",
        "\n",
        "if a then {\n    true for each one\n    $0\n}\nskip fi",
    );
    typed("$0", "/* while waiting\n", "/* while waiting\n$0");
}

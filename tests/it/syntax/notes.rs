//! ΔΔLang in the fences of Markdown notes.

use ddlang::analysis::Analysis;
use ddlang::syntax::find_fences;

use crate::analysis::input;

fn is_ours(tag: &str, code: &str) -> bool {
    !find_fences(&format!("# Notes\n\n```{tag}\n{code}\n```\n")).is_empty()
}

#[test]
fn fences_are_recognised_by_content_whatever_their_tag() {
    let programs = [
        "fun f(x: int) ret r: int\n    r := x\nend fun",
        "fun f(x: int) ret r: int\n    return x +",
        "proc p(in x: int)",
        "type Row = array[1..3] of int",
        "type P = tuple\n    x: int\nend tuple",
        "var x: int\nx := 1",
        "for i = 1 to n do\n    a[i] = 0\nod",
        "spec Bag of T where",
    ];
    for tag in ["", "kotlin", "pascal", "sh"] {
        for code in programs {
            assert!(is_ours(tag, code), "{tag}: {code}");
        }
    }
}

#[test]
fn other_languages_are_left_alone() {
    let others = [
        "if [ -f a ]; then\n  echo ${x:=1}\nfi",
        "$ gcc -o main main.c && od -c main",
        "fun main(args: Array<String>) {\n    println(1)\n}",
        "int f(int x) {\n    return x;\n}",
        "def f(x):\n    return x\nprint(f(1))",
        "program p;\nvar x: integer;\nbegin\n  x := 1\nend.",
        "func main() {\n    x := 1\n}",
        "sum [] = 0\nsum (x:xs) = x + sum xs",
        "cambio(i, j) = 0    si j = 0",
        "x = 1",
        "[1, 2, 3]",
        "",
    ];
    for code in others {
        assert!(!is_ours("", code), "{code}");
    }
}

#[test]
fn fences_see_one_another_and_positions_are_the_files() {
    let notes = "```\nfun f() ret r: int\n    r := 1\nend fun\n```\n\
        Again, ñ:\n\n> ```\n> fun f() ret r: bool\n>     r := true\n> end fun\n> ```\n\n\
        ~~~c\nprint(f() + 1)\n~~~\n";
    let analysis = Analysis::new(input("a.md", notes));
    let places: Vec<_> = analysis
        .diagnostics()
        .iter()
        .map(|found| {
            (
                found.code.name(),
                analysis.input().main.position(found.span.start).line,
            )
        })
        .collect();
    assert_eq!(places, [("type-mismatch", 14)]);
}

#[test]
fn a_lone_carriage_return_ends_a_line() {
    let program =
        "{- PRE: x > 0 -}\nfun f(x: int) ret r: int // why\n    r := 1\n    r := y\nend fun\n";
    let notes = format!("# Notes\n\n```\n{program}```\n");
    for (name, text, line) in [("a.dd", program, 3), ("a.md", &notes, 6)] {
        let analysis = Analysis::new(input(name, &text.replace('\n', "\r")));
        let error = analysis
            .diagnostics()
            .iter()
            .find(|found| found.is_error())
            .unwrap();
        let position = analysis.input().main.position(error.span.start);
        assert_eq!(
            (error.code.name(), position.line, position.column),
            ("undefined-name", line, 9)
        );
    }
}

#[test]
fn a_fence_in_another_language_needs_more_than_a_shared_grammar() {
    for (tag, code) in [
        ("haskell", "type Score = Integer"),
        ("haskell", "type Name = String"),
        ("js", "const N = 5"),
        ("go", "x := 5"),
        ("pascal", "var x: integer;\nx := 1"),
        ("nim", "proc twice(x: int): int =\n  2 * x"),
    ] {
        assert!(!is_ours(tag, code), "{tag}: {code}");
    }
    let used = "```js\nconst N = 5\n```\n```\nfun f() ret r: int r := N end fun\n```\n";
    assert_eq!(find_fences(used).len(), 2);
}

#[test]
fn code_with_no_fence_is_found_among_the_prose() {
    let ty = "type Pair = tuple\n\tx, y: int\nend tuple\n";
    let routine =
        "{- PRE: k > 0 -}\nfun f(k: int) ret r: int\n\nr := k\nsome words here\nend fun\n";
    let unclosed = "proc p(out k: int)\n    k := 1\n";
    let spec = "spec Bag where\nconstructors\n  fun bag() ret b: Bag\n";
    let notes = format!(
        "# Notes\nA type:\n{ty}And so x := 1 is an assignment.\n\n{routine}\n## Next\n\
         {unclosed}\nif you like, then write\n\nfun g(k: int) ret r: int\n\nwhich doubles.\n\n\
         <!--\n{routine}-->\n\n{spec}\nThe end."
    );
    let found: Vec<&str> = find_fences(&notes)
        .into_iter()
        .map(|bytes| &notes[bytes])
        .collect();
    assert_eq!(found, [ty, routine, unclosed, spec]);
}

#[test]
fn the_marks_of_markdown_around_such_code_are_blanks() {
    let notes = "> **fun** f() **ret** r: int<br>\n> &emsp;r := 1\\\n> **end fun**\n";
    let analysis = Analysis::new(input("a.md", notes));
    assert_eq!(find_fences(notes).len(), 1);
    assert_eq!(analysis.diagnostics(), []);
}

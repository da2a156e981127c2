//! The formatter keeps tokens and meaning, and has one answer.

use ddlang::syntax::{self, TokenKind, tokenize};
use ddlang::text::{FileId, SourceFile};

fn format(name: &str, text: &str) -> Option<String> {
    syntax::format(&SourceFile::new(FileId::MAIN, name, text)).ok()
}

fn words(text: &str) -> Vec<&str> {
    tokenize(text)
        .iter()
        .map(|token| &text[token.range()])
        .collect()
}

/// The tree, without its positions.
fn shape(text: &str) -> String {
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", text));
    let tree = format!(
        "{:?}",
        (file.constants, file.types, file.routines, file.body)
    );
    tree.split("Span {")
        .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest))
        .collect()
}

/// The same program with other indentation, and with longer gaps where it has any.
fn scramble_blanks(text: &str, random: &mut fastrand::Rng) -> String {
    let mut scrambled = String::new();
    let mut end = 0;
    // Indentation shows where a definition ends, so the text up to the last one stays.
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", text));
    if let Some(last) = file
        .routines
        .iter()
        .rfind(|routine| routine.form.is_definition())
    {
        scrambled = format!("{}\n", &text[..last.span.end as usize]);
        end = last.span.end as usize;
    }
    let kept = end;
    for token in tokenize(text)
        .into_iter()
        .filter(|token| token.start as usize >= kept)
    {
        let gap = &text[end..token.start as usize];
        scrambled += &"\n".repeat(gap.matches('\n').count());
        if !gap.is_empty() {
            scrambled += &" ".repeat(random.usize(1..9));
        }
        scrambled += &text[token.range()];
        end = token.end as usize;
    }
    scrambled
}

#[test]
fn formatting_keeps_tokens_and_meaning_and_is_idempotent() {
    let mut random = fastrand::Rng::with_seed(2);
    for (name, text) in crate::grammar::programs::well_formed() {
        for text in [scramble_blanks(&text, &mut random), text] {
            let Some(once) = format("a.dd", &text) else {
                continue;
            };
            assert_eq!(words(&once), words(&text), "{name}");
            assert_eq!(shape(&once), shape(&text), "{name}");
            assert_eq!(format("a.dd", &once).as_ref(), Some(&once), "{name}");
        }
    }
}

#[test]
fn formatting_restores_the_indentation_of_every_example() {
    let mut random = fastrand::Rng::with_seed(3);
    let indentation = |text: &str| -> Vec<u16> {
        let firsts = tokenize(text).into_iter().filter(|token| token.starts_line);
        let is_keyword = |kind: TokenKind| {
            kind.is_closer() || matches!(kind, TokenKind::If | TokenKind::For | TokenKind::Var)
        };
        firsts
            .filter(|token| is_keyword(token.kind))
            .map(|token| token.indent)
            .collect()
    };
    for (name, text) in super::programs() {
        assert_eq!(
            indentation(&format("a.dd", &scramble_blanks(text, &mut random)).unwrap()),
            indentation(text),
            "{name}"
        );
    }
}

#[test]
fn layout() {
    let messy = "\n\nspec Bag of T where\nconstructors\nfun empty ( ) ret b:Bag of T\n\
        end spec\n\n\ntype P=tuple\nx,y:int\n  end tuple\n{- PRE: n>0 -}\n\
        proc p(in/out a:array [1..n-1] of int,in q:pointer to P)\n\
        var i:int\nj:int\n  // why\ni:=-1+q->x*2;j:=a[i+1]   // trailing\n\
        if i≠0->i:=0\ni = 0 -> skip\nfi\n\
        while i<n&&\nj>0 do\nif i>0 then\nskip\n   // last\nelse\n*q.x:=1\nfi\nod\nend proc";
    insta::assert_snapshot!(format("a.dd", messy).unwrap());
}

#[test]
fn a_definition_gets_its_guards_in_one_column() {
    let messy = "f(i,j) =\n 0 si j = 0 // base\n\n\n        f(i, j - q*d_i), si j > 0\n  1\n\
        g(x) = ( x = 0 --> 1\n  | x > 0 ∧ x < 9   --> 2\n  )\n\
        h(x) = {\n[] 1 , x = 0\n[] h(x-1) , x > 0\n}\nx:=sum i in 1..n-1,i>0:f(i,1)\n";
    let tidy = "\
f(i,j) =
    0                 si j = 0 // base

    f(i, j - q*d_i),  si j > 0
    1
g(x) = ( x = 0         --> 1
       | x > 0 ∧ x < 9 --> 2
       )
h(x) = {
    [] 1       , x = 0
    [] h(x-1)  , x > 0
}
x := sum i in 1..n-1, i>0 : f(i, 1)
";
    assert_eq!(format("a.dd", messy).unwrap(), tidy);
}

#[test]
fn a_definition_in_latex_or_with_long_cases_is_only_moved_to_the_margin() {
    let long = "f(x) = | 0  si x = 0\n       | max(1,  si x > 0\n             2)\n";
    let latex = "g(x) = \\begin{cases}\n 0 & x = 0 \\\\\n 1 & x > 0\n\\end{cases}\n";
    for tidy in [long, latex] {
        let indented: String = tidy.lines().map(|line| format!("  {line}\n")).collect();
        assert_eq!(format("a.dd", &indented).unwrap(), tidy);
    }
}

#[test]
fn line_ends_are_kept_and_errors_are_left_alone() {
    assert_eq!(
        format("a.dd", "if true then\r\nskip\r\nfi").unwrap(),
        "if true then\r\n    skip\r\nfi\r\n"
    );
    assert_eq!(
        format("a.dd", "if true then\rskip\r\rfi").unwrap(),
        "if true then\r    skip\r\rfi\r"
    );
    assert_eq!(
        format("a.md", "```dd\rx:=1\r```\r").unwrap(),
        "```dd\rx := 1\r```\r"
    );
    assert_eq!(format("a.dd", "if true then\nskip\n"), None);
}

#[test]
fn in_notes_only_faultless_fences_change() {
    let notes = "x:=1\n\n- a\n\n  ```sh\n  while true do\n  x:=1\n  od\n  ```\n```dd\nx:=(\n```\n";
    let expected = notes.replace("  x:=1\n  od", "      x := 1\n  od");
    assert_eq!(format("a.md", notes).unwrap(), expected);
}

#[test]
fn pasted_spellings_are_laid_out_and_kept() {
    let messy = "IF a 6=b$\\land$ x∈s Then:\n$x$:=$2^{n-1}$\nElse\n?p:=n²+1\nFI\n";
    let tidy = "IF a 6= b$\\land$ x ∈ s Then:\n    $x$:=$2^{n - 1}$\nElse\n    ?p := n² + 1\nFI\n";
    assert_eq!(format("a.dd", messy).unwrap(), tidy);
}

//! Renaming.

use ddlang::analysis::{Analysis, examples};
use ddlang::text::{FileId, Lang, apply_edits};

use super::{analyse, at_cursor, input};

/// Each `@` marks one mention of a name. Renaming from any of them must change exactly those.
#[track_caller]
pub(super) fn assert_renames(fixture: &str, old: &str, new: &str) {
    let text = fixture.replace('@', "");
    let expected = fixture.replace(&format!("@{old}"), new);
    let analysis = analyse(&text);
    assert_eq!(analysis.errors().next(), None);
    for (earlier_marks, (offset, _)) in fixture.match_indices('@').enumerate() {
        let edits = analysis.rename((offset - earlier_marks) as u32, new);
        let renamed = edits.map(|edits| apply_edits(&text, &edits));
        assert_eq!(renamed.as_ref(), Ok(&expected), "from mark {earlier_marks}");
    }
}

/// An abstract type with contracts in both halves. A label before a name says which thing it is.
const BOX: &str = "\
spec <type>Box of <spec T>T where
constructors
    fun <make>make(e: <spec T>T) ret b: <type>Box of <spec T>T
operations
    fun <size>size(b: <type>Box of <spec T>T) ret n: nat

    fun pick(<spec b>b: <type>Box of <spec T>T,
        <spec a>a: array[1..<spec n>n] of int, <spec i>i: nat) ret <spec r>r: int
    {- PRE: <spec i>i <= <spec n>n && <size>size(<spec b>b) > 0 -}
    {- POST: <spec r>r = <spec a>a[<spec i>i] -}

implement <type>Box of T where
type <type>Box of T = tuple
    <field>item: T
end tuple

fun <make>make(e: T) ret b: <type>Box of T
    b.<field>item := e
end fun

fun <size>size(b: <type>Box of T) ret n: nat
    n := 1
end fun

{- PRE: <i>i >= 1 -}
fun pick(<b>b: <type>Box of T, <a>a: array[1..<n>n] of int, <i>i: nat) ret <r>r: int
    <r>r := <a>a[min(<i>i, <n>n)] * <size>size(<b>b)
end fun

print(pick(<make>make('x'), [7], 1))
";

#[test]
fn each_name_of_an_abstract_type_is_renamed_apart_from_its_namesakes() {
    let labels = [
        ("i", "i"),
        ("b", "b"),
        ("a", "a"),
        ("n", "n"),
        ("r", "r"),
        ("spec i", "i"),
        ("spec b", "b"),
        ("spec a", "a"),
        ("spec n", "n"),
        ("spec r", "r"),
        ("size", "size"),
        ("make", "make"),
        ("field", "item"),
        ("type", "Box"),
        ("spec T", "T"),
    ];
    for (chosen, old) in labels {
        let mut fixture = BOX.replace(&format!("<{chosen}>"), "@");
        for (other, _) in labels {
            fixture = fixture.replace(&format!("<{other}>"), "");
        }
        let new = if old.starts_with(char::is_uppercase) {
            "U"
        } else {
            "other"
        };
        assert_renames(&fixture, old, new);
    }
}

#[test]
fn a_type_variable_is_renamed_in_its_constraint() {
    let fixture = "fun less(x, y: @T) ret r: bool where (@T: Ord)\n    r := x < y\nend fun";
    assert_renames(fixture, "T", "U");
    let (analysis, cursor) = at_cursor(&fixture.replacen('@', "$0", 1).replace('@', ""));
    let reason = analysis.rename(cursor, "item").unwrap_err();
    assert!(reason.get(Lang::En).contains("capital letter"));
}

#[test]
fn a_name_that_would_change_a_meaning_is_refused() {
    let fixture =
        "fun f(@x, y: int) ret r: int\n r := @x\n for i := 1 to y do r := r + @x od\nend fun";
    assert_renames(fixture, "x", "z");
    let (analysis, cursor) = at_cursor(&fixture.replacen('@', "$0", 1).replace('@', ""));
    for refused in ["y", "i", "do", "two words", ""] {
        assert!(analysis.rename(cursor, refused).is_err(), "{refused}");
    }
    assert!(analyse("print(1)").rename(0, "show").is_err());
}

#[test]
fn a_name_that_is_written_as_a_sign_is_not_written_over() {
    let (analysis, cursor) = at_cursor("var $0n := 3\nprint(2ⁿ)");
    let reason = analysis.rename(cursor, "size").unwrap_err();
    assert!(
        reason
            .get(Lang::En)
            .starts_with("line 2 writes this name as `ⁿ`")
    );
}

#[test]
fn every_name_in_the_abstract_types_of_the_examples_can_be_renamed() {
    let mut refusals = Vec::new();
    for example in examples()
        .iter()
        .filter(|example| example.source.contains("\nimplement "))
    {
        let analysis = Analysis::new(input(example.name, example.source));
        for (span, _) in analysis.semantic_tokens() {
            if analysis.definition(span.start) != Some(span) || span.file != FileId::MAIN {
                continue;
            }
            let old = &example.source[span.range()];
            let new = if old.starts_with(char::is_uppercase) {
                "Z"
            } else {
                "fresh"
            };
            if let Err(reason) = analysis.rename(span.start, new) {
                refusals.push(format!(
                    "{} {old}@{}: {}",
                    example.name,
                    span.start,
                    reason.get(Lang::En)
                ));
            }
        }
    }
    assert!(refusals.is_empty(), "{refusals:#?}");
}

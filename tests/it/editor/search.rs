use ddlang::editor::{Direction, Search};

use super::{check, document};

fn found(text: &str, search: &Search) -> Vec<String> {
    let document = document(text);
    document
        .matches(search, 0..document.line_count())
        .into_iter()
        .map(|it| document.slice(it).into_owned())
        .collect()
}

#[test]
fn case_and_composition_are_ignored_but_accents_are_not() {
    let text = "İ AÑO an\u{303}o ano años";
    assert_eq!(
        found(text, &Search::new("año")),
        ["AÑO", "an\u{303}o", "año"]
    );
    assert_eq!(found(text, &Search::new("an")), ["an"]);
    assert_eq!(
        found(
            text,
            &Search {
                whole_word: true,
                match_case: true,
                ..Search::new("año")
            }
        ),
        ["an\u{303}o"]
    );
    assert!(found(text, &Search::new("")).is_empty());
}

#[test]
fn finding_wraps_in_both_directions() {
    let search = Search::new("a");
    check(
        "a b a b",
        |it| assert_eq!(it.find(&search, 1, Direction::Forward), Some((1, 2))),
        "a b $1a$0 b",
    );
    check(
        "a b a b",
        |it| assert_eq!(it.find(&search, 5, Direction::Forward), Some((0, 2))),
        "$1a$0 b a b",
    );
    check(
        "a b a b",
        |it| it.find(&search, 0, Direction::Backward),
        "a b $1a$0 b",
    );
    check(
        "b$0",
        |it| assert_eq!(it.find(&search, 0, Direction::Backward), None),
        "b$0",
    );
}

#[test]
fn replacing_does_not_find_its_own_text() {
    let search = Search::new("a");
    let mut one = document("$1a$0 b a");
    one.replace_next(&search, "aa");
    assert_eq!(super::shown(&one), "aa b $1a$0");
    check(
        "a\nb$0 a",
        |it| assert_eq!(it.replace_all(&search, "aa"), 2),
        "aa\nb$0 aa",
    );
}

#[test]
fn replacing_first_goes_to_a_match() {
    check(
        "$1b$0 a",
        |it| it.replace_next(&Search::new("a"), "c"),
        "b $1a$0",
    );
}

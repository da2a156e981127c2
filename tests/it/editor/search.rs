use ddlang::editor::{Direction, Match, Search};

use super::{check, document};

fn search_for(pattern: &str) -> Search {
    Search {
        pattern: pattern.to_owned(),
        ..Search::default()
    }
}

fn found(text: &str, search: &Search) -> Vec<String> {
    let document = document(text);
    let text = document.text();
    let matches = search.matches(text, 0..text.line_count());
    matches
        .into_iter()
        .map(|bytes| text.slice(bytes).into_owned())
        .collect()
}

#[test]
fn case_and_composition_are_ignored_and_accents_unless_one_is_typed() {
    let text = "İ AÑO an\u{303}o ano años";
    assert_eq!(
        found(text, &search_for("año")),
        ["AÑO", "an\u{303}o", "año"]
    );
    assert_eq!(
        found("máx MÁX ma\u{301}x max", &search_for("ma")),
        ["má", "MÁ", "ma\u{301}", "ma"]
    );
    assert_eq!(found("a\u{301}x", &search_for("x")), ["x"]);
    let exact = Search {
        match_case: true,
        ..search_for("an")
    };
    assert_eq!(found(text, &exact), ["an"]);
    assert_eq!(
        found(
            text,
            &Search {
                whole_word: true,
                match_case: true,
                ..search_for("año")
            }
        ),
        ["an\u{303}o"]
    );
    assert!(found(text, &search_for("")).is_empty());
}

#[test]
fn finding_wraps_in_both_directions() {
    let search = search_for("a");
    check(
        "a b a b",
        |document| {
            assert_eq!(
                search.find(document, 1, Direction::Forward),
                Some(Match { index: 1, count: 2 })
            )
        },
        "a b $1a$0 b",
    );
    check(
        "a b a b",
        |document| {
            assert_eq!(
                search.find(document, 5, Direction::Forward),
                Some(Match { index: 0, count: 2 })
            )
        },
        "$1a$0 b a b",
    );
    check(
        "a b a b",
        |document| search.find(document, 0, Direction::Backward),
        "a b $1a$0 b",
    );
    check(
        "b$0",
        |document| assert_eq!(search.find(document, 0, Direction::Backward), None),
        "b$0",
    );
}

#[test]
fn replacing_does_not_find_its_own_text() {
    let search = search_for("a");
    let mut one = document("$1a$0 b a");
    search.replace_next(&mut one, "aa");
    assert_eq!(super::shown(&one), "aa b $1a$0");
    check(
        "a\nb$0 a",
        |document| assert_eq!(search.replace_all(document, "aa"), 2),
        "aa\nb$0 aa",
    );
}

#[test]
fn replacing_first_goes_to_a_match() {
    check(
        "$1b$0 a",
        |document| search_for("a").replace_next(document, "c"),
        "b $1a$0",
    );
}

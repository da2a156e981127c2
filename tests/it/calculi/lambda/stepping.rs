//! Reduction in the debugger.

use ddlang::debugger::scene::Viewport;
use ddlang::debugger::{Direction, Move, Session, Stride};
use ddlang::runtime::Limits;

use super::analyse;
use crate::calculi::support::start;

fn session(text: &str) -> Session {
    Session::new(start(&analyse(text), Limits::default()))
}

/// The whole term, and the source text that is highlighted.
fn shown(session: &mut Session) -> (String, String) {
    let scene = session.scene(&Viewport::default());
    (
        scene.variables[0].item.text.clone(),
        session.execution().sources().slice(scene.at).to_owned(),
    )
}

#[test]
fn each_step_shows_the_redex_both_ways() {
    let text = "(μsum. λn. if n then 0 else n + sum (n + -1)) 1";
    let body = "if n then 0 else n + sum (n + -1)";
    let steps = [
        (format!("[{text}]"), text),
        ("[if 1 then 0 else 1 + sum (1 + -1)]".to_owned(), body),
        ("1 + sum [1 + -1]".to_owned(), "(n + -1)"),
        ("1 + [sum 0]".to_owned(), "sum (n + -1)"),
        ("1 + [if 0 then 0 else 0 + sum (0 + -1)]".to_owned(), body),
        ("[1 + 0]".to_owned(), "n + sum (n + -1)"),
        ("1".to_owned(), text),
    ];
    let mut session = session(text);
    for (term, source) in &steps {
        assert_eq!(shown(&mut session), (term.clone(), (*source).to_owned()));
        session.perform(Move::Step(Stride::Into, Direction::Forward));
    }
    for (term, source) in steps.iter().rev() {
        assert_eq!(shown(&mut session), (term.clone(), (*source).to_owned()));
        session.perform(Move::Step(Stride::Into, Direction::Backward));
    }
}

#[test]
fn the_names_in_scope_have_their_values() {
    let mut session = session("(λf. λx. f x + 1) (λy: int. y) 5");
    session.perform(Move::ToStep(2));
    let values = ["f", "x"].map(|name| session.evaluate(1, name).unwrap());
    assert_eq!(values, ["λy. y", "5"]);
    assert_eq!(shown(&mut session).0, "[(λy. y) 5] + 1");
}

#[test]
fn a_let_reduces_its_definition_and_then_substitutes_it() {
    let mut session = session("let x = 1 + 2 in x + x");
    for term in ["let x = [1 + 2] in x + x", "[let x = 3 in x + x]"] {
        assert_eq!(shown(&mut session).0, term);
        session.perform(Move::Step(Stride::Into, Direction::Forward));
    }
    assert_eq!(shown(&mut session).0, "[3 + 3]");
    assert_eq!(session.evaluate(1, "x").unwrap(), "3");
}

#[test]
fn a_term_that_doubles_at_each_step_is_cut_short() {
    let mut session =
        session("(μgrow. λf. λn. if n then f else grow (λx. f (f x)) (n + -1)) (λx. x) 200");
    session.perform(Move::Last);
    assert!(shown(&mut session).0.contains('…'));
}

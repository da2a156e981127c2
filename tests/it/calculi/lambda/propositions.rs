//! The thesis's propositions, on random terms.

use std::collections::HashMap;

use ddlang::calculi::COMPANIONS;
use ddlang::runtime::Limits;
use ddlang::text::Lang;
use fastrand::Rng;

use super::analyse;
use super::terms::{Term, annotation, random};
use crate::analysis::input;
use crate::calculi::support::finish;

#[derive(Debug, PartialEq)]
enum Type {
    Int,
    Variable(String),
    Arrow(Box<[Type; 2]>),
}

impl Type {
    /// Reads a type as results or derivations write it.
    fn read(text: &str) -> Type {
        let text = text.trim();
        let mut depth = 0;
        let arrow = text.find(|character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            character == '-' && depth == 0
        });
        match (arrow, text.strip_prefix('(')) {
            (Some(at), _) => {
                Type::Arrow([Type::read(&text[..at]), Type::read(&text[at + 2..])].into())
            }
            (None, Some(inside)) => Type::read(&inside[..inside.len() - 1]),
            _ if text == "int" => Type::Int,
            _ => Type::Variable(text.to_owned()),
        }
    }

    fn matches<'t>(&'t self, instance: &'t Type, bound: &mut HashMap<&'t str, &'t Type>) -> bool {
        match (self, instance) {
            (Type::Variable(name), _) => *bound.entry(name).or_insert(instance) == instance,
            (Type::Arrow(general), Type::Arrow(specific)) => {
                general[0].matches(&specific[0], bound) && general[1].matches(&specific[1], bound)
            }
            _ => self == instance,
        }
    }

    fn generalises(&self, instance: &Type) -> bool {
        self.matches(instance, &mut HashMap::new())
    }
}

fn terms(seed: u64) -> impl Iterator<Item = (Term, String)> {
    let mut rng = Rng::with_seed(seed);
    (0..1_000).map(move |nth| {
        let term = random(&mut rng, 2 + nth % 3, 0);
        let annotated = term.text(&mut || annotation(&mut rng));
        (term, annotated)
    })
}

/// The type that the checker gives to a term that is all in parentheses.
fn checked_type(text: &str) -> Option<Type> {
    let analysis = analyse(text);
    if let Some(error) = analysis.diagnostics().iter().find(|found| found.is_error()) {
        assert!(error.code.name().contains("type"), "{text}");
        return None;
    }
    let summary = analysis.hover(0)?.summary;
    let (_, ty) = summary.get(Lang::En).rsplit_once(" : ")?;
    Some(Type::read(ty))
}

fn derived_type(text: &str, rule: &str) -> Option<Type> {
    let analysis = analyse(&format!("// rule: {rule}\n{text}"));
    let derivation = analysis.derivation(0).expect("a derivation");
    if !derivation.holds() {
        return None;
    }
    let (_, conclusion) = derivation.judgement.split_once(" ==> ( ")?;
    let (ty, _) = conclusion.split_once(" , ")?;
    Some(Type::read(ty))
}

/// Asserts that two results are both failures, or differ only in the names of their variables.
fn assert_same(one: &Option<Type>, other: &Option<Type>, text: &str) {
    match (one, other) {
        (Some(a), Some(b)) => assert!(a.generalises(b) && b.generalises(a), "{text}"),
        _ => assert_eq!(one, other, "{text}"),
    }
}

#[test]
fn the_rules_for_recursion_agree_with_one_another_and_with_the_checker() {
    let mut typed = 0;
    for (_, text) in terms(512).filter(|(_, text)| text.contains('μ')).take(400) {
        let checked = checked_type(&text);
        typed += usize::from(checked.is_some());
        for rule in ["5.12", "5.13", "5.20"] {
            assert_same(
                &checked,
                &derived_type(&text, rule),
                &format!("{rule} {text}"),
            );
        }
    }
    assert!((50..350).contains(&typed), "{typed}");
}

#[test]
fn annotations_only_specialise_the_inferred_type() {
    let mut narrowed = 0;
    for (term, text) in terms(510) {
        let Some(annotated) = checked_type(&text) else {
            continue;
        };
        let inferred = checked_type(&term.text(&mut String::new))
            .expect("inference types whatever checking does");
        assert!(inferred.generalises(&annotated), "{text}");
        narrowed += usize::from(!annotated.generalises(&inferred));
    }
    assert!(narrowed >= 10, "{narrowed}");
}

/// The type that the solution of the equations gives.
fn solved_type(text: &str) -> Option<Type> {
    let solution = analyse(text).equations(0).expect("a system");
    if !solution.holds() {
        return None;
    }
    let (_, ty) = solution.judgement.rsplit_once(" : ")?;
    Some(Type::read(ty))
}

/// Propositions 3.5 and 3.6. One term in two is open.
#[test]
fn the_equations_have_a_solution_just_when_the_term_has_a_type() {
    let mut rng = Rng::with_seed(36);
    let mut typed = 0;
    for nth in 0..600 {
        let term = random(&mut rng, 2 + nth % 3, nth % 2);
        let text = term.text(&mut || annotation(&mut rng));
        let checked = checked_type(&text);
        assert_same(&checked, &solved_type(&text), &text);
        assert_same(&checked, &derived_type(&text, "5.12"), &text);
        typed += usize::from(checked.is_some());
    }
    assert!((100..500).contains(&typed), "{typed}");
}

/// The scheme of a `let` stands for its definition, typed anew at each use.
#[test]
fn a_let_has_the_type_of_its_expansion() {
    let mut rng = Rng::with_seed(33);
    let mut polymorphic = 0;
    for _ in 0..400 {
        // `x0` is free, so that some variables of the definition cannot be generalised.
        let definition = format!("(λx1. {})", random(&mut rng, 1, 2).text(&mut String::new));
        let [first, second] = [1, 1].map(|depth| random(&mut rng, depth, 1).text(&mut String::new));
        let body = |f: &str| format!("λpair. pair ({f} {first}) ({f} {second})");
        let text = format!("(λx0. let f = {definition} in {})", body("f"));
        let expanded = checked_type(&format!("(λx0. {})", body(&definition)));
        assert_same(&expanded, &checked_type(&text), &text);
        assert_same(&expanded, &solved_type(&text), &text);
        assert_same(&expanded, &derived_type(&text, "5.12"), &text);
        let applied = checked_type(&format!("(λx0. (λf. {}) {definition})", body("f")));
        polymorphic += usize::from(expanded.is_some() && applied.is_none());
    }
    assert!(polymorphic >= 10, "{polymorphic}");
}

#[test]
fn a_typed_term_never_gets_stuck_and_the_machine_takes_the_steps_of_the_semantics() {
    const STEPS: u64 = 40;
    let lambda = COMPANIONS
        .iter()
        .find(|companion| companion.extension == "lam")
        .expect("it is registered");
    let mut stuck = 0;
    let mut reduced = 0;
    for (mut term, text) in terms(34) {
        let ty = checked_type(&text);
        let steps = (0..STEPS).take_while(|_| term.reduce()).count() as u64;
        if steps == STEPS {
            continue;
        }
        // The run does not start through `Analysis`, which would refuse the terms that have no
        // type.
        let mut run = (lambda.check)(input("test.lam", &text).main)
            .start(Limits::default())
            .expect("it starts");
        let ending = finish(&mut *run).remove(0);
        let wanted = match term {
            Term::Integer(value) => format!("{value} : "),
            Term::Lambda(..) | Term::Mu(..) => "<fun> : ".to_owned(),
            Term::Variable(_) | Term::Sum(_) | Term::If(_) | Term::Apply(_) | Term::Let(..) => {
                "! type-mismatch".to_owned()
            }
        };
        assert!(ending.starts_with(&wanted), "{text} gave {ending}");
        assert_eq!(run.ticks(), steps + u64::from(!term.is_value()), "{text}");
        stuck += usize::from(!term.is_value());
        if let Some(ty) = ty {
            assert!(term.is_value(), "{text}");
            assert_eq!(ty == Type::Int, matches!(term, Term::Integer(_)), "{text}");
            reduced += usize::from(steps > 0);
        }
    }
    assert!(stuck >= 50 && reduced >= 50, "{stuck} {reduced}");
}

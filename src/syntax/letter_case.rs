//! Tells a keyword with capitals, such as `Then`, from a name that only looks like one.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::ast::{ExprKind, File, Group, Name, StmtKind, TypeDeclKind};
use super::token::{Token, TokenKind as T};

/// The words with capitals that stand where keywords do, and nowhere where only a name can.
///
/// Values such as `TRUE` are left out: they stand where names do, so only declarations can tell.
pub(super) fn likely_keywords(text: &str, tokens: &[Token]) -> FxHashSet<SmolStr> {
    let lowered = |token: &Token| match token.kind {
        T::Name => T::of_miscased_word(&text[token.range()]).unwrap_or(T::Name),
        kind => kind,
    };
    let kinds: Vec<T> = tokens.iter().map(lowered).collect();
    let mut keywords = FxHashSet::default();
    let mut names = FxHashSet::default();
    let mut in_enumeration = false;
    for (index, token) in tokens.iter().enumerate() {
        let kind = kinds[index];
        if ends_enumeration(*token, &kinds[index..]) {
            in_enumeration = false;
        }
        if token.kind == T::Name && kind != T::Name && !kind.is_literal() {
            let word = SmolStr::new(&text[token.range()]);
            if in_enumeration || is_declared_at(tokens, &kinds, index) {
                names.insert(word);
            } else {
                keywords.insert(word);
            }
        }
        if matches!(kinds[..=index], [.., T::Equal, T::Enumerate | T::Enum]) {
            in_enumeration = true;
        }
    }
    &keywords - &names
}

/// Whether the constants of an enumeration stop before `token`, whose kind is the first of `kinds`.
fn ends_enumeration(token: Token, kinds: &[T]) -> bool {
    match kinds {
        [T::End, T::Enumerate | T::Enum, ..] => true,
        [T::Fun | T::Proc | T::Type, ..] => token.starts_line,
        [kind, ..] => kind.is_closer(),
        [] => true,
    }
}

/// Whether the word at `index` is being declared or assigned. `kinds` has the kinds in lower case.
fn is_declared_at(tokens: &[Token], kinds: &[T], index: usize) -> bool {
    let takes_colon = matches!(
        kinds[index],
        T::Then | T::Do | T::Else | T::Otherwise | T::Where | T::Label
    );
    let is_followed_as_name = match kinds.get(index + 1) {
        Some(T::Assign | T::Comma) => true,
        Some(T::Colon) => !takes_colon,
        _ => false,
    };
    let follows_declaring_word = match kinds[..index] {
        // In `End Fun Fun f()`, the first `Fun` declares nothing.
        [.., T::End, _] => false,
        [.., last] => matches!(
            last,
            T::Var
                | T::Const
                | T::Fun
                | T::Proc
                | T::Type
                | T::Syn
                | T::Spec
                | T::Implement
                | T::Ret
        ),
        [] => false,
    };
    is_followed_as_name || (follows_declaring_word && !tokens[index].starts_line)
}

/// Whether a doubtful word can be no name and yet cause no syntax error, as in `Free(p)` or `n⁴`.
pub(super) fn parses_as_name(word: &str) -> bool {
    T::of_miscased_word(word).is_none_or(|kind| {
        kind.is_literal() || matches!(kind, T::Alloc | T::Free | T::Not | T::Otherwise)
    })
}

/// Adds every name that `file` declares, or may have meant to, to `names`.
pub(super) fn collect_declared_names(file: &File, names: &mut FxHashSet<SmolStr>) {
    let mut declared: Vec<&Name> = file.skipped_names.iter().collect();
    declared.extend(file.constants.iter().map(|constant| &constant.name));
    for section in &file.sections {
        declared.push(&section.name);
        declared.extend(&section.parameters);
    }
    for ty in &file.types {
        declared.push(&ty.name);
        declared.extend(&ty.parameters);
        match &ty.kind {
            TypeDeclKind::Enumeration(constants) => declared.extend(constants),
            TypeDeclKind::Tuple(fields) => {
                declared.extend(fields.iter().flat_map(|group| &group.names))
            }
            TypeDeclKind::Synonym(_) => {}
        }
    }
    for routine in &file.routines {
        declared.push(&routine.name);
        let parameters = routine.parameters.iter().map(|parameter| &parameter.group);
        for group in parameters.chain(&routine.result) {
            declared.extend(&group.names);
            collect_bound_variables(group, names);
        }
    }
    for body in file.bodies() {
        body.walk(&mut |statement| {
            if let StmtKind::Var { group, .. } = &statement.kind {
                declared.extend(&group.names);
            }
            if let StmtKind::For { variable, .. } | StmtKind::ForIn { variable, .. } =
                &statement.kind
            {
                declared.push(variable);
            }
        });
    }
    names.extend(declared.into_iter().map(|name| name.text.clone()));
}

fn collect_bound_variables(group: &Group, names: &mut FxHashSet<SmolStr>) {
    for bound in group.ty.iter().flat_map(|ty| ty.bounds()) {
        bound.walk(&mut |part| {
            if let ExprKind::Name(name) = &part.kind {
                names.insert(name.clone());
            }
        });
    }
}

//! Definitions by cases, which become functions whose body chooses a value.

use super::Parser;
use super::cases::{Case, Guard};
use super::notation::Notation;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{
    Block, Branch, Expr, ExprKind, Group, Name, ParameterGroup, RoutineDecl, RoutineKind, Stmt,
    StmtKind,
};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Span};

struct Heading {
    name: Name,
    parameters: Vec<Name>,
    span: Span,
    is_damaged: bool,
}

/// Whether `routine` only says in words what it computes, as in `f(i) = "the best load"`.
fn is_description(routine: &RoutineDecl) -> bool {
    let mut statements = routine.body.iter().flat_map(|body| &body.statements);
    let is_words = |statement: &Stmt| match &statement.kind {
        StmtKind::Return(Some(value)) => matches!(value.kind, ExprKind::String(_)),
        _ => false,
    };
    routine.form.is_definition() && statements.any(is_words)
}

/// Drops each description that comes with the definition that it describes.
pub(super) fn drop_descriptions(routines: &mut Vec<RoutineDecl>) {
    if !routines.iter().any(is_description) {
        return;
    }
    let real = routines.iter().filter(|routine| !is_description(routine));
    let defined: rustc_hash::FxHashSet<_> = real.map(|routine| routine.name.text.clone()).collect();
    routines.retain(|routine| !is_description(routine) || !defined.contains(&routine.name.text));
}

impl Parser<'_> {
    pub(super) fn definition(&mut self) {
        let start = self.bump().start;
        let first = self.position;
        while !matches!(self.kind(), T::DefinitionEnd | T::EndOfText) {
            self.bump();
        }
        let mut body = self.tokens[first..self.position].to_vec();
        let end = self.bump().end;
        let Some(sign) = body.iter().position(|token| token.kind == T::Defines) else {
            self.skip_damaged_definition(&body, Span::new(self.source.id, start, end));
            return;
        };
        // The first cases may stand above the heading.
        let name = body[..sign]
            .iter()
            .rposition(|token| token.starts_line)
            .unwrap_or(0);
        let heading_tokens: Vec<Token> = body.drain(name..=sign).collect();
        if let Some(next) = body.get_mut(name) {
            next.starts_line |= name > 0;
        }
        let after_sign = self.span(heading_tokens[sign - name]);

        self.notation = Notation::Mathematics;
        let heading = self.within(heading_tokens, |parser| parser.heading(&body));
        self.lost = false;
        self.variables = heading
            .parameters
            .iter()
            .map(|name| name.text.clone())
            .collect();
        let cases = self.cases(body);
        self.notation = Notation::Code;
        self.variables.clear();
        self.family = None;

        let span = Span::new(self.source.id, start, end);
        let statement = self.choice(cases, after_sign);
        self.declare_definition(heading, statement, span);
    }

    /// Reports the cases at `span` whose first line, among `tokens`, is no heading.
    fn skip_damaged_definition(&mut self, tokens: &[Token], span: Span) {
        let later = tokens[1..].iter().take_while(|token| !token.starts_line);
        let heading = &tokens[..=later.count()];
        let name = heading.iter().take(2).find(|token| token.kind == T::Name);
        let shown = name.map_or("f".into(), |&name| self.quote(name));
        let message = text!(
            "cases follow this line, so it should be a heading like `{shown}(i, j) =`",
            "a esta línea le siguen casos, así que debería ser un encabezado como `{shown}(i, j) =`"
        );
        let line = self.span_over(heading[0], heading[heading.len() - 1]);
        self.report(Diagnostic::error(Code::Syntax, line, message));
        self.output.garbled.push(span);
        if let Some(&name) = name {
            self.excuse_name(name);
        }
    }

    /// Runs `parse` on `tokens` alone, as if they were one line.
    pub(super) fn within<R>(
        &mut self,
        mut tokens: Vec<Token>,
        parse: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let end = tokens.last().map_or(self.token().start, |last| last.end);
        for token in &mut tokens {
            token.starts_line = false;
        }
        tokens.push(Token::end_of_text(end));
        let outer_tokens = std::mem::replace(&mut self.tokens, tokens);
        let outer_position = std::mem::take(&mut self.position);
        let parsed = parse(self);
        self.tokens = outer_tokens;
        self.position = outer_position;
        parsed
    }

    /// The heading here, of the definition whose cases are `body`.
    fn heading(&mut self, body: &[Token]) -> Heading {
        let first = self.token();
        let (name, mut parameters) = self.defined_name(body);
        parameters.append(&mut self.heading_parameters());
        let last = self
            .tokens
            .iter()
            .rfind(|token| token.kind == T::CloseParen);
        Heading {
            name,
            parameters,
            span: self.span_over(first, last.copied().unwrap_or(first)),
            is_damaged: self.lost,
        }
    }

    /// The name, and the parameter in its subscript if it is like `path_k` in `path_k(i, j)`.
    fn defined_name(&mut self, body: &[Token]) -> (Name, Vec<Name>) {
        let token = self.bump();
        if self.eat(T::Subscript) {
            self.family = Some(self.word(token));
            let parameters = if self.is(T::OpenParen) {
                self.heading_parameters()
            } else {
                vec![self.declared_name()]
            };
            return (self.name_of(token), parameters);
        }
        // Only a use such as `path_{k-1}` shows that the `_k` is no part of the name.
        let is_subscripted = |stem: &str| {
            let mut pairs = body.windows(2);
            pairs.any(|pair| pair[1].kind == T::Subscript && self.text(pair[0]) == stem)
        };
        match self.text(token).rsplit_once('_') {
            Some((stem, subscript)) if !subscript.is_empty() && is_subscripted(stem) => {
                let bytes = token.range();
                let name = self.name_of(self.part_of(token, bytes.start..bytes.start + stem.len()));
                let parameter = self.part_of(token, bytes.end - subscript.len()..bytes.end);
                self.family = Some(name.text.clone());
                (name, vec![self.name_of(parameter)])
            }
            _ => (self.name_of(token), Vec::new()),
        }
    }

    fn heading_parameters(&mut self) -> Vec<Name> {
        let mut parameters = Vec::new();
        self.bump();
        while !self.lost && !self.eat(T::CloseParen) {
            let is_plain = matches!(self.ahead(1).kind, T::Comma | T::CloseParen);
            if self.kind().can_be_name() && is_plain {
                parameters.push(self.name());
                self.eat(T::Comma);
            } else {
                self.fail_on_parameter();
            }
        }
        parameters
    }

    fn fail_on_parameter(&mut self) {
        let next = self.ahead(1);
        let diagnostic = if next.kind == T::Colon {
            let message = text!(
                "the parameters of a definition take no types, which are inferred",
                "los parámetros de una definición no llevan tipos: se infieren"
            );
            Diagnostic::error(Code::Syntax, self.span(next), message)
        } else if self.kind().can_be_name() && next.kind.can_be_name() {
            self.bump();
            self.expected_code(",")
        } else {
            let message = text!(
                "the parameters of a definition are plain names",
                "los parámetros de una definición son sólo nombres"
            );
            let help = text!(
                "to single out a value, give a case a guard, as in `1 if n = 0`",
                "para distinguir un valor, ponele una guarda a un caso, como `1 si n = 0`"
            );
            Diagnostic::error(Code::Syntax, self.current_span(), message).with_help(help)
        };
        self.fail(diagnostic);
    }

    /// The statement that gives the value of the first case that holds.
    fn choice(&mut self, mut cases: Vec<Case>, sign: Span) -> Stmt {
        let (Some(first), Some(last)) = (cases.first(), cases.last()) else {
            let mut value = self.error_at(sign);
            value.kind = ExprKind::Unfinished;
            return self.giving(value);
        };
        let span = first.span.to(last.span);
        let last = cases.pop_if(|last| !matches!(last.guard, Guard::Condition(_)));
        let otherwise = match last {
            Some(only) if cases.is_empty() => return self.giving(only.value),
            last => last.map(|last| self.block_giving(last.value)),
        };
        let unguarded = cases
            .iter()
            .find(|case| !matches!(case.guard, Guard::Condition(_)));
        if let Some(case) = unguarded {
            self.report(self.unguarded_case(case));
        }
        let mut branches = Vec::new();
        for case in cases {
            let condition = match case.guard {
                Guard::Condition(condition) => condition,
                Guard::Missing | Guard::Otherwise(_) => self.error_at(case.span),
            };
            let body = self.block_giving(case.value);
            branches.push(Branch { condition, body });
        }
        Stmt {
            id: self.new_node(),
            span,
            kind: StmtKind::If {
                branches,
                otherwise,
                guarded: true,
            },
        }
    }

    fn unguarded_case(&self, case: &Case) -> Diagnostic {
        if let Guard::Otherwise(word) = case.guard {
            let written = self.source.slice(word);
            let message = text!(
                "`{written}` always holds, so its case must be the last",
                "`{written}` vale siempre, así que su caso tiene que ser el último"
            );
            return Diagnostic::error(Code::Syntax, word, message);
        }
        let message = text!(
            "this case has no guard; only the last may go without one",
            "a este caso le falta la guarda; sólo el último puede no tenerla"
        );
        let edit = Edit::replace(case.span.at_end(), "  if ...");
        Diagnostic::error(Code::Syntax, case.span, message)
            .with_fix(write_instead("if ..."), [edit])
    }

    fn giving(&mut self, value: Expr) -> Stmt {
        Stmt {
            id: self.new_node(),
            span: value.span,
            kind: StmtKind::Return(Some(value)),
        }
    }

    fn block_giving(&mut self, value: Expr) -> Block {
        Block {
            span: value.span,
            statements: vec![self.giving(value)],
        }
    }

    fn declare_definition(&mut self, heading: Heading, statement: Stmt, span: Span) {
        // Without its parameters a definition cannot be checked, nor can its calls.
        if heading.is_damaged {
            self.output.garbled.push(span);
            self.output.skipped_names.push(heading.name);
            return;
        }
        let group = Group {
            names: heading.parameters,
            ty: None,
        };
        let parameters = (!group.names.is_empty()).then_some(ParameterGroup { mode: None, group });
        self.output.routines.push(RoutineDecl {
            kind: RoutineKind::Function,
            form: self.definition_form,
            name: heading.name,
            parameters: parameters.into_iter().collect(),
            result: None,
            constraints: Vec::new(),
            body: Some(Block {
                statements: vec![statement],
                span: Span {
                    start: statement_start(heading.span, span),
                    ..span
                },
            }),
            contracts: Vec::new(),
            section: None,
            damaged_header: false,
            header: heading.span,
            closer: span.at_end(),
            span,
        });
    }
}

/// The offset at which the cases of the definition at `whole` start.
fn statement_start(heading: Span, whole: Span) -> u32 {
    if whole.start < heading.start {
        whole.start
    } else {
        heading.end
    }
}

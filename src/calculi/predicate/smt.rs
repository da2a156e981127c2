//! Proof obligations as an SMT-LIB script, in which `unsat` means that an obligation holds.

use super::ast::{Operator, Quantifier};
use super::logic::{Implication, REAL_DIVISION, Sort};
use super::universe::{Node, Symbol, Term, Universe};

/// SMT-LIB's own `div` and `mod` round differently from P's when the dividend is negative.
const PREAMBLE: &str = "\
; Each check is one proof obligation, which holds if the answer is `unsat`.
(set-logic ALL)
(declare-sort Value 0)
(define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun remainder ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
";

/// The whole script. Each obligation comes with a title that says where it arose.
pub fn script<'o>(
    universe: &mut Universe,
    obligations: impl IntoIterator<Item = (String, &'o Implication)>,
) -> String {
    let mut script = String::from(PREAMBLE);
    for (title, implication) in obligations {
        let mut writer = Writer {
            universe,
            declared: Vec::new(),
            bound: Vec::new(),
        };
        let hypotheses: Vec<String> = implication
            .hypotheses
            .iter()
            .map(|&hypothesis| writer.write(hypothesis, Sort::Bool))
            .collect();
        let goal = writer.write(implication.goal, Sort::Bool);
        let title = title.replace(char::is_control, " ");
        script += &format!("\n; {title}\n(push 1)\n");
        for function in &writer.declared {
            script += &format!("{}\n", function.declaration());
        }
        for hypothesis in hypotheses {
            script += &format!("(assert {hypothesis})\n");
        }
        script += &format!("(assert (not {goal}))\n(check-sat)\n(pop 1)\n");
    }
    script
}

struct Function {
    symbol: Symbol,
    parameters: Vec<Sort>,
    result: Sort,
    name: String,
}

impl Function {
    fn declaration(&self) -> String {
        let parameters: Vec<&str> = self
            .parameters
            .iter()
            .map(|&sort| sort_name(sort))
            .collect();
        format!(
            "(declare-fun {} ({}) {})",
            self.name,
            parameters.join(" "),
            sort_name(self.result)
        )
    }
}

fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Real => "Real",
        Sort::Other => "Value",
    }
}

fn numeral(value: i128, suffix: &str) -> String {
    if value < 0 {
        format!("(- {}{suffix})", value.unsigned_abs())
    } else {
        format!("{value}{suffix}")
    }
}

struct Writer<'u> {
    universe: &'u mut Universe,
    declared: Vec<Function>,
    bound: Vec<(Symbol, String)>,
}

impl Writer<'_> {
    /// A number keeps apart the symbols that share a name, and keeps them off SMT-LIB's own words.
    fn name(&self, symbol: Symbol, mark: char, number: usize) -> String {
        let plain: String = self.universe[symbol]
            .name
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
            .collect();
        let prefix = if plain.starts_with(|c: char| c.is_ascii_alphabetic()) {
            ""
        } else {
            "f"
        };
        format!("{prefix}{plain}{mark}{number}")
    }

    fn call(&mut self, symbol: Symbol, arguments: Vec<(String, Sort)>, result: Sort) -> String {
        let (arguments, parameters): (Vec<String>, Vec<Sort>) = arguments.into_iter().unzip();
        let known = self.declared.iter().position(|known| {
            known.symbol == symbol && known.parameters == parameters && known.result == result
        });
        let index = known.unwrap_or_else(|| {
            self.declared.push(Function {
                symbol,
                parameters,
                result,
                name: self.name(symbol, '!', self.declared.len()),
            });
            self.declared.len() - 1
        });
        let name = &self.declared[index].name;
        if arguments.is_empty() {
            name.clone()
        } else {
            format!("({name} {})", arguments.join(" "))
        }
    }

    /// The term as a value of sort `wanted`.
    fn write(&mut self, term: Term, wanted: Sort) -> String {
        let sort = self.universe.sort(term);
        let text = self.natural(term, sort);
        match (sort, wanted) {
            _ if sort == wanted => text,
            (Sort::Int, Sort::Real) => format!("(to_real {text})"),
            _ => {
                let conversion = self.universe.function("as");
                self.call(conversion, vec![(text, sort)], wanted)
            }
        }
    }

    fn uninterpreted(&mut self, symbol: Symbol, operands: &[Term], result: Sort) -> String {
        let sorted = operands.iter().map(|&operand| {
            let sort = self.universe.sort(operand);
            (self.natural(operand, sort), sort)
        });
        let arguments = sorted.collect();
        self.call(symbol, arguments, result)
    }

    /// The term as a value of its own sort.
    fn natural(&mut self, term: Term, sort: Sort) -> String {
        match *self.universe.node(term) {
            Node::Truth(value) => value.to_string(),
            Node::Integer(value) | Node::Ordinal(value, _) => numeral(value, ""),
            Node::Decimal(value, scale, _) => format!("(/ {} {scale}.0)", numeral(value, ".0")),
            Node::Variable(symbol) => {
                match self.bound.iter().rfind(|(bound, _)| *bound == symbol) {
                    Some((_, name)) => name.clone(),
                    None => self.call(symbol, Vec::new(), sort),
                }
            }
            Node::Apply(symbol, ref operands, _)
                if self.universe[symbol].name == REAL_DIVISION && sort == Sort::Real =>
            {
                format!(
                    "(/ {} {})",
                    self.write(operands[0], sort),
                    self.write(operands[1], sort)
                )
            }
            Node::Apply(symbol, ref operands, _) => self.uninterpreted(symbol, operands, sort),
            Node::Not(inner) => format!("(not {})", self.write(inner, Sort::Bool)),
            Node::Choice(test, a, b) => {
                format!(
                    "(ite {} {} {})",
                    self.write(test, Sort::Bool),
                    self.write(a, sort),
                    self.write(b, sort)
                )
            }
            Node::Binary(operator, a, b) => self.binary(operator, a, b, sort),
            Node::Quantified(quantifier, symbol, body) => self.quantified(quantifier, symbol, body),
        }
    }

    fn binary(&mut self, operator: Operator, a: Term, b: Term, result: Sort) -> String {
        let is_logical = operator.precedence() < Operator::Equal.precedence();
        let sort = if is_logical {
            Sort::Bool
        } else {
            self.universe.sort(a).max(self.universe.sort(b))
        };
        let sign = match operator {
            Operator::And => "and",
            Operator::Iff | Operator::Equal => "=",
            Operator::NotEqual => "distinct",
            _ if !is_logical && !matches!(sort, Sort::Int | Sort::Real) => {
                let symbol = self.universe.function(operator.sign());
                return self.uninterpreted(symbol, &[a, b], result);
            }
            Operator::Divide | Operator::Remainder if sort != Sort::Int => {
                let symbol = self.universe.function(operator.sign());
                return self.uninterpreted(symbol, &[a, b], result);
            }
            Operator::Divide => "quotient",
            Operator::Remainder => "remainder",
            _ => operator.sign(),
        };
        format!("({sign} {} {})", self.write(a, sort), self.write(b, sort))
    }

    fn quantified(&mut self, quantifier: Quantifier, symbol: Symbol, body: Term) -> String {
        let name = self.name(symbol, '?', self.bound.len());
        let ty = self.universe[symbol].ty;
        let variable = self.universe.variable(symbol);
        let guard = self.universe.membership(ty, variable);
        let sort = sort_name(self.universe.sort_of_type(ty));
        self.bound.push((symbol, name.clone()));
        let guard = self.write(guard, Sort::Bool);
        let body = self.write(body, Sort::Bool);
        self.bound.pop();
        match quantifier {
            Quantifier::Forall => format!("(forall (({name} {sort})) (=> {guard} {body}))"),
            Quantifier::Exists => format!("(exists (({name} {sort})) (and {guard} {body}))"),
        }
    }
}

//! What a report says in words.

use super::bench::Failure;
use super::{Order, Report, Series, Subject, Worst};
use crate::diagnostic::render::one_line;
use crate::text;
use crate::text::Text;

fn order_name(order: Option<Order>, size: &str) -> Text {
    match order {
        None => Text::fixed("no clear order", "sin un orden claro"),
        Some(Order::CONSTANT) => Text::fixed("1 (constant)", "1 (constante)"),
        Some(order) if order.base().is_some() => {
            let name = order.name_in(size);
            text!("{name} (exponential)", "{name} (exponencial)")
        }
        Some(order) => Text::verbatim(order.name_in(size)),
    }
}

impl Failure {
    /// The words that follow the subject in "the call stops with…".
    pub(super) fn predicate(&self) -> Text {
        match self {
            _ if self.is_limit() => Text::fixed("takes too many steps", "lleva demasiados pasos"),
            Failure::Failed(error) => {
                let code = error.code.name();
                let message = &error.message;
                text!(
                    "stops with {code}: {message}",
                    "se detiene con {code}: {message}",
                    message
                )
            }
            Failure::Refused | Failure::NoSuchSize => Text::fixed(
                "stops with precondition: the routine does not accept it",
                "se detiene con precondition: la rutina no la acepta",
            ),
            Failure::TooLarge => Text::fixed("is too large", "es demasiado grande"),
            Failure::Cancelled => Text::fixed("was stopped", "se detuvo"),
        }
    }
}

impl Series {
    /// The name of the size that grows.
    fn size_name(&self) -> &str {
        match &self.subject {
            Subject::Alone { name, .. } => name,
            _ => "n",
        }
    }

    pub fn title(&self) -> Text {
        match &self.subject {
            Subject::Size => Text::fixed("growth", "crecimiento"),
            Subject::Shape(shape) => shape.title(),
            Subject::Worst(None) => Text::fixed("worst", "peor"),
            Subject::Worst(Some(shape)) => {
                let shape = shape.title();
                text!("worst ({shape})", "peor ({shape})", shape)
            }
            Subject::Alone { name, held } => {
                let held = held.iter().map(|(name, value)| format!("{name} = {value}"));
                let held = held.collect::<Vec<_>>().join(", ");
                text!("{name}, with {held}", "{name}, con {held}")
            }
        }
    }

    /// The input and its order: `sorted: n log n`.
    pub fn verdict(&self) -> Text {
        let input = self.title();
        let order = order_name(self.order, self.size_name());
        text!("{input}: {order}", "{input}: {order}", input, order)
    }

    /// The verdict, the formula and the reason for an early end, as far as there are any.
    pub(super) fn summary(&self) -> Text {
        let parts = [
            Some(self.verdict()),
            self.exact_count(),
            self.steepness(),
            self.ending(),
        ];
        Text::build(|lang| {
            let parts: Vec<&str> = parts.iter().flatten().map(|part| part.get(lang)).collect();
            parts.join("  · ")
        })
    }

    fn exact_count(&self) -> Option<Text> {
        let formula = self.formula.as_ref()?;
        let written = formula.write(self.size_name());
        Some(match formula.condition(self.size_name()) {
            Some(sizes) => text!(
                "exactly {written}, for {sizes}",
                "exactamente {written}, para {sizes}",
                sizes
            ),
            None => text!("exactly {written}", "exactamente {written}"),
        })
    }

    /// For a steep curve with no order, the one thing that can be said of it.
    fn steepness(&self) -> Option<Text> {
        const STEEP: f64 = 1.3;
        let &[.., (earlier_size, earlier), _, (size, count)] = &self.curve[..] else {
            return None;
        };
        let factor = (count / earlier.max(1.0)).sqrt();
        let is_told = self.order.is_none() && size - earlier_size == 2 && size >= 6;
        (is_told && factor >= STEEP).then(|| {
            text!(
                "×{factor:.1} at each of the last sizes",
                "×{factor:.1} en cada uno de los últimos tamaños"
            )
        })
    }

    /// The reason that the series ends early, if it does.
    pub fn ending(&self) -> Option<Text> {
        let (size, failure) = self.stopped.as_ref()?;
        let name = self.size_name();
        let fails = failure.predicate();
        Some(text!(
            "{name} = {size} {fails}",
            "{name} = {size} {fails}",
            fails
        ))
    }
}

impl Worst {
    fn lines(&self, report: &Report) -> [Text; 2] {
        let order = match self.is_complete {
            true => order_name(self.order, "n"),
            false => Text::fixed(
                "no clear order, and it may be higher than those above",
                "sin un orden claro, y puede ser mayor que los de arriba",
            ),
        };
        let Worst { size, count, .. } = self;
        let counted = report.count.title();
        let call = one_line(&self.call);
        [
            text!(
                "Worst case found: {order}  · {counted} at n = {size}: {count}, for",
                "Peor caso hallado: {order}  · {counted} con n = {size}: {count}, para",
                order,
                counted
            ),
            Text::verbatim(format!("  {call}")),
        ]
    }
}

impl Report {
    pub fn call_line(&self) -> Text {
        let size = self.example_size;
        let example = one_line(&self.example);
        text!(
            "The call, at n = {size}: {example}",
            "La llamada, con n = {size}: {example}"
        )
    }

    /// The lines that follow the legend: each size alone, the recurrences and the worst case.
    pub(super) fn findings(&self) -> Vec<Text> {
        let mut lines = Vec::new();
        if !self.alone.is_empty() {
            lines.push(Text::fixed(
                "Above, all the sizes are n. Each of them alone:",
                "Arriba, todos los tamaños son n. Cada uno por separado:",
            ));
        }
        for summary in self.alone.iter().map(Series::summary) {
            lines.push(text!("  {summary}", "  {summary}", summary));
        }
        lines.extend(self.recurrence_lines());
        lines.extend(self.worst.iter().flat_map(|worst| worst.lines(self)));
        lines
    }

    /// A line for each recurrence, which names the series that follow it unless all do.
    fn recurrence_lines(&self) -> Vec<Text> {
        let mut lines = Vec::new();
        for alike in self
            .series
            .chunk_by(|one, other| one.recurrence == other.recurrence)
        {
            let Some(recurrence) = &alike[0].recurrence else {
                continue;
            };
            let inputs = Text::build(|lang| {
                let titles = alike
                    .iter()
                    .map(|series| series.title().get(lang).to_owned());
                match alike.len() == self.series.len() {
                    true => String::new(),
                    false => format!(", {}", titles.collect::<Vec<_>>().join(", ")),
                }
            });
            let routine = &recurrence.routine;
            let equation = &recurrence.equation;
            lines.push(text!(
                "Recurrence of {routine}{inputs}: {equation}",
                "Recurrencia de {routine}{inputs}: {equation}",
                inputs
            ));
        }
        lines
    }
}

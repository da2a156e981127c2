//! The measurements of one routine.

use super::{Order, Shape};
use crate::diagnostic::{Code, Diagnostic};
use crate::judge::Metric;
use crate::runtime::Counters;
use crate::text;
use crate::text::Text;

#[derive(Clone, Debug)]
pub struct Report {
    pub routine: String,
    /// The call that was measured, at a small size.
    pub example: String,
    /// The count that is plotted and fitted.
    pub metric: Metric,
    pub series: Vec<Series>,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// Absent where the input has no elements to arrange.
    pub shape: Option<Shape>,
    pub points: Vec<Point>,
    /// Absent if there are too few points to tell.
    pub order: Option<Order>,
    /// The size at which a run failed or passed a limit.
    pub stopped: Option<(u64, Diagnostic)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub size: u64,
    counts: [u64; Metric::ALL.len()],
}

impl Point {
    /// `before` is taken at the routine's first step.
    pub(super) fn between(size: u64, before: &Counters, after: &Counters) -> Point {
        let counts = Metric::ALL.map(|metric| match metric {
            // A call to the library is one step to the debugger, but it is not free.
            Metric::Steps => {
                after.steps + after.library_steps - before.steps - before.library_steps
            }
            Metric::Calls => after.calls - before.calls + 1,
            Metric::Depth => after.max_depth,
            _ => metric.of(after) - metric.of(before),
        });
        Point { size, counts }
    }

    pub fn count(&self, metric: Metric) -> u64 {
        self.counts[metric as usize]
    }
}

impl Series {
    pub fn curve(&self, metric: Metric) -> Vec<(u64, u64)> {
        self.points
            .iter()
            .map(|point| (point.size, point.count(metric)))
            .collect()
    }

    /// The series' name for scripts, which is never translated.
    pub fn name(&self) -> &'static str {
        self.shape.map_or("size", Shape::name)
    }

    /// The input and its order: `sorted: n log n`.
    pub fn verdict(&self) -> Text {
        let input = self
            .shape
            .map_or(Text::fixed("growth", "crecimiento"), Shape::title);
        let order = match self.order {
            None => Text::fixed("no clear order", "sin un orden claro"),
            Some(Order::Exponential(factor)) => {
                text!(
                    "2ⁿ (exponential: ×{factor:.2} at each size)",
                    "2ⁿ (exponencial: ×{factor:.2} en cada tamaño)"
                )
            }
            Some(Order::Constant) => Text::fixed("1 (constant)", "1 (constante)"),
            Some(order) => Text::verbatim(order.name()),
        };
        text!("{input}: {order}", "{input}: {order}", input, order)
    }

    /// The reason that the series ends early, if it does.
    pub fn ending(&self) -> Option<Text> {
        let (size, error) = self.stopped.as_ref()?;
        let code = error.code.name();
        let message = &error.message;
        Some(match error.code {
            Code::StepLimit => text!(
                "n = {size} takes too many steps",
                "n = {size} lleva demasiados pasos"
            ),
            _ => {
                text!(
                    "n = {size} stops with {code}: {message}",
                    "n = {size} se detiene con {code}: {message}",
                    message
                )
            }
        })
    }
}

impl Report {
    /// A row for each input and size, with every count.
    pub fn csv(&self) -> String {
        let mut csv = format!("input,n,{}\n", Metric::ALL.map(Metric::name).join(","));
        for series in &self.series {
            for point in &series.points {
                let counts = point.counts.map(|count| count.to_string()).join(",");
                csv += &format!("{},{},{counts}\n", series.name(), point.size);
            }
        }
        csv
    }
}

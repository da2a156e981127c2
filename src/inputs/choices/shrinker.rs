//! Makes a failing input as simple as it can be, by editing the answers that made it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::replay::end_of_part;
use super::{Answer, AnswerKind, Choices, Chooser, Event, Replay};
use crate::inputs::Script;

/// The most inputs that one shrinking makes.
const MOST_ATTEMPTS: usize = 5_000;
/// The most answers for which every pair is tried.
const MOST_PAIRED: usize = 24;

/// The simplest input that edits of `script` lead to and that `fails`, which gives none once it
/// wants no more attempts.
pub fn shrink(
    script: Script,
    generate: &dyn Fn(&mut dyn Chooser) -> Option<Script>,
    fails: &mut dyn FnMut(&Script) -> Option<bool>,
) -> Script {
    let mut shrinker = Shrinker {
        best: script,
        generate,
        fails,
        seen: FxHashSet::default(),
        attempts_left: MOST_ATTEMPTS,
    };
    loop {
        let before = shrinker.best.choices.fingerprint();
        shrinker.remove_items();
        shrinker.lower_together();
        shrinker.lower_each();
        shrinker.change_pairs();
        if shrinker.attempts_left == 0 || shrinker.best.choices.fingerprint() == before {
            return shrinker.best;
        }
    }
}

struct Shrinker<'s> {
    best: Script,
    generate: &'s dyn Fn(&mut dyn Chooser) -> Option<Script>,
    fails: &'s mut dyn FnMut(&Script) -> Option<bool>,
    seen: FxHashSet<u64>,
    attempts_left: usize,
}

impl Shrinker<'_> {
    /// Keeps the input that `edit` leads to, if it is simpler and still fails.
    fn attempt(&mut self, edit: impl FnOnce(&mut Choices)) -> bool {
        if self.attempts_left == 0 {
            return false;
        }
        self.attempts_left -= 1;
        let mut edited = self.best.choices.clone();
        edit(&mut edited);
        let Some(script) = (self.generate)(&mut Replay::new(&edited)) else {
            return false;
        };
        if !script.choices.is_simpler_than(&self.best.choices)
            || !self.seen.insert(script.choices.fingerprint())
        {
            return false;
        }
        let verdict = (self.fails)(&script);
        match verdict {
            Some(true) => self.best = script,
            Some(false) => {}
            None => self.attempts_left = 0,
        }
        verdict == Some(true)
    }

    /// The first answer from `position` on that is not the simplest, with its position.
    fn next_answer(&self, position: usize) -> Option<(usize, Answer)> {
        let mut answers = self.best.choices.positioned_answers();
        let found = answers.find(|&(at, answer)| at >= position && answer.rank() > 0);
        found.filter(|_| self.attempts_left > 0)
    }

    /// Removes runs of items from all the sequences that share a length, the longest runs first.
    fn remove_items(&mut self) {
        let mut position = 0;
        while let Some((at, answer)) = self.next_answer(position) {
            position = at + 1;
            if answer.kind != AnswerKind::Length {
                continue;
            }
            let mut run = answer.value.abs_diff(answer.simplest) as usize;
            while run > 0 {
                self.remove_runs(at, run);
                run = if run == 3 { 2 } else { run / 2 };
            }
        }
    }

    fn remove_runs(&mut self, length: usize, run: usize) {
        let mut start = self.best.choices.value_at(length) as usize;
        while let Some(first) = start.checked_sub(run) {
            let items = first..start;
            let is_removed = self.attempt(|choices| choices.remove(length, &items))
                || self.attempt(|choices| {
                    choices.shift_positions(&items);
                    choices.remove(length, &items);
                });
            start -= if is_removed || run > 2 { run } else { 1 };
        }
    }

    /// Lowers many values at once, since a failure often needs two of them equal or in order.
    fn lower_together(&mut self) {
        let is_value =
            |answer: &Answer| matches!(answer.kind, AnswerKind::Number | AnswerKind::Element);
        let mut values: Vec<i64> = self
            .best
            .choices
            .answers()
            .filter(is_value)
            .map(|each| each.value)
            .collect();
        values.sort_unstable();
        values.dedup();
        for start in [0, 1] {
            self.attempt(|choices| {
                choices.edit_answers(|answer| {
                    if is_value(answer) {
                        let rank = values.partition_point(|&value| value < answer.value);
                        answer.value = answer.simplest + start + rank as i64;
                    }
                });
            });
        }
        for value in values {
            let is_it = |answer: &Answer| is_value(answer) && answer.value == value;
            let mut equal = self.best.choices.answers().filter(is_it);
            let repeated = equal.nth(1);
            drop(equal);
            if let Some(answer) = repeated {
                self.lower(answer, |_, other| is_value(other));
            }
        }
    }

    fn lower_each(&mut self) {
        let mut position = 0;
        while let Some((at, answer)) = self.next_answer(position) {
            position = at + 1;
            self.lower(answer, |other, _| other == at);
        }
    }

    /// Brings towards the simplest the `chosen` answers that are equal to `answer`.
    fn lower(&mut self, answer: Answer, chosen: impl Fn(usize, &Answer) -> bool) {
        let mut current = answer.value;
        let mut set = |this: &mut Self, value: i64| {
            let is_better = this.attempt(|choices| {
                for (at, event) in choices.events.iter_mut().enumerate() {
                    if let Event::Answer(other) = event
                        && other.value == current
                        && chosen(at, other)
                    {
                        other.value = value;
                    }
                }
            });
            if is_better {
                current = value;
            }
            is_better
        };
        let simplest = answer.simplest;
        let nearest = [0, 1, -1, 2, 3].map(|offset| Answer {
            value: simplest + offset,
            ..answer
        });
        for near in nearest {
            if near.rank() < answer.rank() && near.value >= answer.low && set(self, near.value) {
                return;
            }
        }
        if answer.value == super::INFINITY {
            return;
        }
        let mut failing = answer.value;
        if failing < simplest && set(self, 2 * simplest - failing) {
            failing = 2 * simplest - failing;
        }
        let mut passing = simplest;
        while failing.abs_diff(passing) > 1 {
            let middle = failing.midpoint(passing);
            if set(self, middle) {
                failing = middle;
            } else {
                passing = middle;
            }
        }
        // Halving misses a failure that comes at every other value.
        if failing.abs_diff(simplest) > 2 {
            set(self, failing - 2 * (failing - simplest).signum());
        }
    }

    /// Exchanges two answers, or lowers both by one.
    fn change_pairs(&mut self) {
        let answers = self.best.choices.positioned_answers();
        let positions: Vec<usize> = answers.map(|(at, _)| at).collect();
        if positions.len() > MOST_PAIRED {
            return;
        }
        for (nth, &first) in positions.iter().enumerate() {
            for &second in &positions[nth + 1..] {
                self.attempt(|choices| {
                    if let Some([one, other]) = choices.pair(first, second) {
                        std::mem::swap(&mut one.value, &mut other.value);
                    }
                });
                self.attempt(|choices| {
                    for answer in choices.pair(first, second).into_iter().flatten() {
                        answer.value -= answer.value.saturating_sub(answer.simplest).signum();
                    }
                });
            }
        }
    }
}

impl Choices {
    fn positioned_answers(&self) -> impl Iterator<Item = (usize, Answer)> {
        let events = self.events.iter().enumerate();
        events.filter_map(|(at, event)| match event {
            Event::Answer(answer) => Some((at, *answer)),
            Event::Enter(_) | Event::Leave => None,
        })
    }

    fn value_at(&self, position: usize) -> i64 {
        match self.events.get(position) {
            Some(Event::Answer(answer)) => answer.value.max(0),
            _ => 0,
        }
    }

    fn pair(&mut self, first: usize, second: usize) -> Option<[&mut Answer; 2]> {
        match self.events.get_disjoint_mut([first, second]).ok()? {
            [Event::Answer(one), Event::Answer(other)] => Some([one, other]),
            _ => None,
        }
    }

    fn edit_answers(&mut self, mut edit: impl FnMut(&mut Answer)) {
        for event in &mut self.events {
            if let Event::Answer(answer) = event {
                edit(answer);
            }
        }
    }

    /// Removes some items from every sequence whose length is the answer at `length`.
    fn remove(&mut self, length: usize, items: &Range<usize>) {
        if let Some(Event::Answer(answer)) = self.events.get_mut(length) {
            answer.value -= items.len() as i64;
        }
        let mut position = length;
        while position < self.events.len() {
            position += 1;
            if self.events[position - 1] == Event::Enter(Some(length)) {
                let start = self.skip_items(position, items.start);
                let end = self.skip_items(start, items.len());
                self.events.drain(start..end);
            }
        }
    }

    fn skip_items(&self, mut position: usize, count: usize) -> usize {
        for _ in 0..count {
            if let Some(Event::Enter(_)) = self.events.get(position) {
                position += 1 + end_of_part(&self.events[position + 1..]);
            }
        }
        position
    }

    /// Lowers the numbers that may be positions after some items, which are about to be removed.
    fn shift_positions(&mut self, items: &Range<usize>) {
        self.edit_answers(|answer| {
            if answer.kind == AnswerKind::Number && answer.value > items.start as i64 {
                answer.value -= items.len() as i64;
            }
        });
    }
}

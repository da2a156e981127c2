//! Carrying out a move, a slice at a time.

use super::search::{Backward, Found, Goal, start_replay};
use super::triggers::{Watchpoint, first_byte, first_step};
use super::{Direction, Move, Pause, Reduction, Session, Stride};
use crate::debugger::{Place, Root, Trace, Value, VariableKind};

/// A forward move is traced for this long. Most end sooner, and so need no replay to mark what they
/// changed.
const TRACED_HEAD: u64 = 2_000;

pub(super) enum Job {
    Forward(Forward),
    /// The pause, if given, is reported in place of the search's own.
    Backward(Box<Backward>, Option<Pause>),
    Seek(u64, Pause),
    /// Leaving the library, by this tick at the latest.
    Halt(u64),
    Reduce,
}

pub(super) struct Forward {
    goal: Goal,
    traced_until: u64,
    /// Whether the marks cover the whole move, as when a call is stepped over, rather than its last
    /// step.
    marks_all: bool,
}

impl Session {
    /// Starts a move, in place of any under way. [`Session::work`] carries it out.
    pub fn begin(&mut self, request: Move) {
        self.job = None;
        self.pause = Pause::Step;
        self.reduce_on_arrival = false;
        if let Move::Step(Stride::Expression, direction) = request {
            self.begin_reduction(direction);
            return;
        }
        let was_reducing = self.reduction.take().is_some();
        match request {
            Move::Step(Stride::Into | Stride::Over, Direction::Backward) if was_reducing => {}
            Move::Step(stride, direction) => self.begin_stride(stride, direction),
            Move::Leave => self.begin_leaving(),
            Move::First => self.seek(0, Pause::Start),
            Move::Last => self.go_to_step(u64::MAX),
            Move::ToStep(step) => self.go_to_step(step),
            Move::ToTick(tick) => self.seek(tick, Pause::Step),
            Move::ToLine(file, line) => {
                match first_step(self.execution(), &self.execution().step_spans(), file, line) {
                    Some(span) => self.go_forward(Goal::Line(span), false),
                    None => self.pause = Pause::NoSuchLine,
                }
            }
            Move::LastWrite(place) => {
                self.go_to_last_write(Watchpoint::new(self.execution(), place))
            }
        }
    }

    /// Does a short slice of the move under way. Gives true if there is more to do.
    pub fn work(&mut self) -> bool {
        match self.job.take() {
            Some(Job::Forward(job)) => self.work_forward(job),
            Some(Job::Backward(mut search, pause)) => {
                if search.work(&self.rules, &mut self.history) {
                    self.conclude(search.goal, search.found, pause);
                } else {
                    self.job = Some(Job::Backward(search, pause));
                }
            }
            Some(Job::Seek(tick, pause)) => self.work_seek(tick, pause),
            Some(Job::Halt(deadline)) => self.work_halt(deadline),
            Some(Job::Reduce) => self.work_reduction(),
            None => {}
        }
        self.job.is_some()
    }

    /// Carries out a whole move, however long it takes.
    pub fn perform(&mut self, request: Move) {
        self.begin(request);
        while self.work() {}
    }

    /// Cuts short the move under way. A few more slices bring it to rest.
    pub fn interrupt(&mut self) {
        self.reduce_on_arrival = false;
        match self.job.take() {
            Some(Job::Forward(_) | Job::Seek(..)) => {
                self.job = Some(Job::Halt(self.now.tick() + TRACED_HEAD))
            }
            Some(halt @ Job::Halt(_)) => self.job = Some(halt),
            Some(Job::Backward(..) | Job::Reduce) => {
                self.reduction = None;
                self.pause = Pause::Requested;
            }
            None => {}
        }
    }

    fn begin_stride(&mut self, stride: Stride, direction: Direction) {
        let depth = match stride {
            Stride::Into => usize::MAX,
            Stride::Over | Stride::Expression => self.visible_depth(),
            Stride::Out => self.selected_frame(),
            Stride::Continue => 0,
        };
        match direction {
            Direction::Forward => self.go_forward(Goal::Depth(depth), stride != Stride::Continue),
            Direction::Backward => {
                self.go_backward(Goal::Depth(depth), self.now.tick().saturating_sub(1), None)
            }
        }
    }

    /// From a closer, the caller's own closer may come before its next step, so a recursion can be
    /// followed as it returns.
    fn begin_leaving(&mut self) {
        let execution = self.execution();
        let depth = self.selected_frame();
        let is_leaving = execution.closer_of(depth) == Some(execution.frame(depth).at);
        let frames = if is_leaving { depth } else { depth + 1 };
        let closer = frames
            .checked_sub(1)
            .and_then(|frame| execution.closer_of(frame));
        match closer.map(first_byte) {
            Some(closer) => self.go_forward(
                Goal::Closer {
                    closer,
                    frames,
                    depth,
                },
                true,
            ),
            None => self.begin_stride(Stride::Out, Direction::Forward),
        }
    }

    fn go_forward(&mut self, goal: Goal, marks_all: bool) {
        if self.now.is_running() {
            self.trace = Trace::default();
            self.job = Some(Job::Forward(Forward {
                goal,
                traced_until: self.now.tick() + TRACED_HEAD,
                marks_all,
            }));
        }
    }

    fn go_backward(&mut self, goal: Goal, end: u64, pause: Option<Pause>) {
        let search = Backward::new(goal, &self.history, end);
        self.job = Some(Job::Backward(Box::new(search), pause));
    }

    fn go_to_last_write(&mut self, target: Watchpoint) {
        let pause = match (self.execution().value(&target.place), target.place.root) {
            (Value::Unassigned, _) => {
                self.pause = Pause::NeverWritten(target.name);
                return;
            }
            (Value::Gone, Root::Cell(_)) => Some(Pause::Freed(target.name.clone())),
            _ => None,
        };
        self.go_backward(Goal::Write(target), self.now.tick(), pause);
    }

    fn go_to_step(&mut self, step: u64) {
        if step == 0 {
            self.seek(0, Pause::Start);
            return;
        }
        let checkpoint = self
            .history
            .latest(|moment| moment.execution.steps() < step && moment.is_running());
        if self.now.execution.steps() >= step || self.now.tick() < checkpoint.tick() {
            self.now = checkpoint.fork();
        }
        self.go_forward(Goal::Step(step), false);
    }

    fn seek(&mut self, tick: u64, pause: Pause) {
        self.now = start_replay(&self.history, tick);
        self.trace = Trace::default();
        self.job = Some(Job::Seek(tick, pause));
    }

    fn work_forward(&mut self, job: Forward) {
        let steps_left = match job.goal {
            Goal::Step(step) => step.saturating_sub(self.now.execution.steps()),
            _ => u64::MAX,
        };
        let is_early = self.now.tick() < job.traced_until;
        let is_traced = is_early || steps_left == 1 || self.rules.needs_trace(&job.goal);
        let mut pause = if is_traced {
            if !(job.marks_all && is_early) {
                self.rules.begin_step(&self.now, &mut self.trace);
            }
            self.rules.trace(&mut self.now, &job.goal, &mut self.trace)
        } else {
            self.trace = Trace::default();
            self.rules
                .run(&mut self.now, &job.goal, steps_left.saturating_sub(1))
        };
        self.history.offer(&mut self.now);
        self.note_extent();
        if !self.now.is_running() {
            pause.get_or_insert(Pause::Step);
        }
        match pause {
            Some(pause) if is_traced => self.arrive(pause),
            Some(pause) if self.now.is_large() => {
                self.mark_later();
                self.arrive(pause);
            }
            Some(pause) => self.seek(self.now.tick(), pause),
            None => self.job = Some(Job::Forward(job)),
        }
    }

    fn work_seek(&mut self, tick: u64, pause: Pause) {
        if self
            .rules
            .replay(&mut self.now, tick, &mut self.trace, &mut self.history)
        {
            self.job = Some(Job::Seek(tick, pause));
        } else {
            self.arrive(pause);
        }
    }

    fn work_halt(&mut self, deadline: u64) {
        if self.now.is_running() {
            self.rules.trace_tick(&mut self.now, &mut self.trace);
        }
        if self.rules.can_pause_at(&self.now) || self.now.tick() >= deadline {
            self.arrive(Pause::Requested);
        } else {
            self.job = Some(Job::Halt(deadline));
        }
    }

    fn conclude(&mut self, goal: Goal, found: Option<Found>, pause: Option<Pause>) {
        match (found, goal) {
            (Some(found), _) => {
                let pause = pause.unwrap_or(found.pause);
                match found.write_depth {
                    // The write may have ended a statement that began long before, as in `x :=
                    // f(n)`.
                    Some(depth) => {
                        self.go_backward(Goal::Statement(depth), found.tick - 1, Some(pause))
                    }
                    None => self.seek(found.tick, pause),
                }
            }
            (None, Goal::Write(target)) => match self.frame_given(&target.place) {
                Some(frame) => {
                    let end = self.now.tick().saturating_sub(1);
                    let pause = Pause::LastWrite(target.name);
                    self.go_backward(Goal::Statement(frame), end, Some(pause));
                }
                None => self.pause = Pause::NeverWritten(target.name),
            },
            (None, _) => self.seek(0, pause.unwrap_or(Pause::Start)),
        }
    }

    /// The frame whose call gave `place` its value, if it is part of a parameter.
    fn frame_given(&self, place: &Place) -> Option<usize> {
        let Root::Variable { frame, .. } = place.root else {
            return None;
        };
        if frame >= self.execution().depth() {
            return None;
        }
        let variables = self.execution().variables(frame);
        let variable = variables
            .into_iter()
            .find(|variable| variable.place.root == place.root)?;
        matches!(variable.kind, VariableKind::Parameter(_)).then_some(frame)
    }

    fn arrive(&mut self, pause: Pause) {
        self.note_extent();
        self.selected = None;
        self.pause = pause;
        if std::mem::take(&mut self.reduce_on_arrival) && self.now.is_running() {
            self.reduction = Some(Reduction::at_end(&self.now));
            self.job = Some(Job::Reduce);
        }
    }

    fn begin_reduction(&mut self, direction: Direction) {
        match (direction, &mut self.reduction) {
            (Direction::Forward, _) if !self.now.is_running() => {}
            (Direction::Forward, reduction) => {
                reduction
                    .get_or_insert_with(|| Reduction::new(&self.now))
                    .advance();
                self.job = Some(Job::Reduce);
                self.selected = None;
            }
            (Direction::Backward, Some(reduction)) => {
                if !reduction.retreat() {
                    self.reduction = None;
                }
            }
            (Direction::Backward, None) => {
                self.reduce_on_arrival = self.now.tick() > 0;
                self.begin_stride(Stride::Over, direction);
            }
        }
    }

    fn work_reduction(&mut self) {
        let Some(reduction) = &mut self.reduction else {
            return;
        };
        if reduction.work() {
            self.job = Some(Job::Reduce);
        } else if reduction.is_past_end() {
            self.reduction = None;
            self.begin_stride(Stride::Over, Direction::Forward);
        } else if reduction.stage().is_none() {
            self.reduction = None;
        }
    }
}

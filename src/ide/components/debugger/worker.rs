//! The job that owns the session. It takes requests in order, and reports the scene after them.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use crate::debugger::scene::{Scene, Viewport};
use crate::debugger::{
    Breakpoint, Direction, Execution, Move, Pause, Place, Session, Stride, Watchpoint,
};
use crate::platform::{Host, Job, Worker};
use crate::text;
use crate::text::Text;

/// A long move shows how far it has got this often.
const PROGRESS_PERIOD: Duration = Duration::from_millis(120);
/// A large heap is searched for leaks only after this long idle, so steps never wait for that.
const IDLE_DELAY: Duration = Duration::from_millis(40);
const STEPS_PER_SECOND: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];
const DEFAULT_SPEED: usize = 2;

pub enum Request {
    Move(Move),
    PauseOrResume,
    TogglePlay,
    ChangeSpeed(isize),
    Breakpoints(Vec<Breakpoint>),
    SetViewport(Viewport),
    SelectFrame(usize),
    ShiftFrame(isize),
    ToggleLibrary,
    /// Adds a watch, or removes it if it is there.
    Watch(String),
    Evaluate(String),
    Watchpoint(Subject),
    RemoveWatchpoint(Watchpoint),
    LastWrite(Subject),
    Say(Text),
}

/// A variable or a cell, as the user named it.
pub enum Subject {
    Chosen(Place),
    Typed(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Resting,
    Moving,
    Playing,
}

pub struct Report {
    pub scene: Scene,
    pub activity: Activity,
    pub message: Option<Text>,
    /// The number of requests received, if nothing more will be reported until another comes.
    pub settled_after: Option<u64>,
}

pub fn spawn(execution: Box<dyn Execution>, host: &Arc<dyn Host>) -> Job<Report, Request> {
    Job::spawn("debugger", host, |worker| {
        Driver::new(Session::new(execution), worker).run()
    })
}

struct Driver<'w> {
    session: Session,
    worker: &'w Worker<Report, Request>,
    requests_received: u64,
    /// Requests wait here for the move under way, so that keys typed ahead are not lost.
    waiting: VecDeque<Request>,
    viewport: Viewport,
    message: Option<Text>,
    /// An index into [`STEPS_PER_SECOND`].
    speed: usize,
    /// The time when the next step is due, while playing.
    next_step_at: Option<Instant>,
    /// Whether resuming means playing rather than continuing.
    resumes_play: bool,
    /// Whether something has changed since the last report.
    is_stale: bool,
    last_report_at: Instant,
}

impl<'w> Driver<'w> {
    fn new(session: Session, worker: &'w Worker<Report, Request>) -> Driver<'w> {
        Driver {
            session,
            worker,
            requests_received: 0,
            waiting: VecDeque::new(),
            viewport: Viewport::default(),
            message: None,
            speed: DEFAULT_SPEED,
            next_step_at: None,
            resumes_play: false,
            is_stale: true,
            last_report_at: worker.host().now(),
        }
    }

    fn run(mut self) {
        // Most runs are over within one slice, and then the first screen says how long they are.
        self.session.look_ahead();
        let mut timeout = Some(Duration::ZERO);
        loop {
            timeout = match self.worker.receive(timeout) {
                Ok(request) => {
                    self.accept(request);
                    Some(Duration::ZERO)
                }
                Err(RecvTimeoutError::Timeout) => self.work(),
                Err(RecvTimeoutError::Disconnected) => return,
            };
        }
    }

    /// Does a slice of the most urgent work. Gives how long the next can wait, if there is any.
    fn work(&mut self) -> Option<Duration> {
        if self.session.is_moving() {
            self.continue_move();
        } else if let Some(request) = self.waiting.pop_front() {
            self.handle(request);
        } else if self.is_stale && self.has_slow_work() {
            self.report(false);
            if !self.session.is_small() {
                return Some(
                    self.until_next_step()
                        .map_or(IDLE_DELAY, |wait| wait.min(IDLE_DELAY)),
                );
            }
        } else if !self.is_stale && self.until_next_step() == Some(Duration::ZERO) {
            let period = Duration::from_secs(1) / STEPS_PER_SECOND[self.speed];
            self.next_step_at = Some(self.now() + period);
            self.begin(Move::Step(Stride::Into, Direction::Forward));
        } else if !self.session.mark() && !self.session.look_ahead() {
            self.session.find_leaks();
            self.report(true);
            return self.until_next_step();
        }
        Some(Duration::ZERO)
    }

    fn continue_move(&mut self) {
        if !self.session.work() {
            self.note_arrival();
        } else if self.now() - self.last_report_at >= PROGRESS_PERIOD {
            self.report(false);
        }
    }

    fn now(&self) -> Instant {
        self.worker.host().now()
    }

    fn is_playing(&self) -> bool {
        self.next_step_at.is_some()
    }

    fn until_next_step(&self) -> Option<Duration> {
        Some(self.next_step_at?.saturating_duration_since(self.now()))
    }

    /// Whether part of the scene needs slow work, which the rest of it must not wait for.
    fn has_slow_work(&self) -> bool {
        self.session.is_marking() || self.session.is_looking_ahead() || !self.session.is_small()
    }

    fn report(&mut self, is_settled: bool) {
        let activity = if self.is_playing() {
            Activity::Playing
        } else if self.session.is_moving() {
            Activity::Moving
        } else {
            Activity::Resting
        };
        self.worker.report(Report {
            scene: self.session.scene(&self.viewport),
            activity,
            message: self.message.clone(),
            settled_after: is_settled.then_some(self.requests_received),
        });
        self.is_stale = false;
        self.last_report_at = self.now();
    }

    /// Most requests wait their turn. A pause does not, nor does one that needs no move to end.
    fn accept(&mut self, request: Request) {
        self.requests_received += 1;
        match request {
            Request::PauseOrResume if self.session.is_moving() || self.is_playing() => self.pause(),
            Request::Breakpoints(_)
            | Request::SetViewport(_)
            | Request::Move(Move::First | Move::ToStep(_))
                if self.waiting.is_empty() =>
            {
                self.handle(request);
            }
            _ => self.waiting.push_back(request),
        }
    }

    fn pause(&mut self) {
        self.waiting
            .retain(|request| !matches!(request, Request::Move(_) | Request::LastWrite(_)));
        self.resumes_play = self.is_playing();
        self.next_step_at = None;
        self.session.interrupt();
        self.message = Pause::Requested.explanation();
        self.is_stale = true;
    }

    fn handle(&mut self, request: Request) {
        self.is_stale = true;
        match request {
            Request::Move(Move::Step(Stride::Out, Direction::Forward)) => {
                self.start_move(Move::Leave)
            }
            Request::Move(request) => self.start_move(request),
            Request::PauseOrResume if self.resumes_play => self.toggle_play(),
            Request::PauseOrResume => {
                self.start_move(Move::Step(Stride::Continue, Direction::Forward))
            }
            Request::TogglePlay => self.toggle_play(),
            Request::ChangeSpeed(change) => {
                self.speed = self
                    .speed
                    .saturating_add_signed(change)
                    .min(STEPS_PER_SECOND.len() - 1);
                self.message = Some(self.speed_text());
            }
            Request::Breakpoints(breakpoints) => {
                self.session.set_breakpoints(&breakpoints);
            }
            Request::SetViewport(viewport) => self.viewport = viewport,
            Request::SelectFrame(frame) => self.session.select_frame(frame),
            Request::ShiftFrame(frames) => {
                let frame = self.session.selected_frame().saturating_add_signed(frames);
                self.session.select_frame(frame);
            }
            Request::ToggleLibrary => self.toggle_library(),
            Request::Watch(expression) => self.session.toggle_watch(&expression),
            Request::Evaluate(expression) => self.evaluate(&expression),
            Request::Watchpoint(subject) => match self.locate(subject) {
                Ok(place) => {
                    self.toggle_watchpoint(Watchpoint::new(self.session.execution(), place))
                }
                Err(reason) => self.message = Some(reason),
            },
            Request::RemoveWatchpoint(watchpoint) => self.toggle_watchpoint(watchpoint),
            Request::LastWrite(subject) => match self.locate(subject) {
                Ok(place) => self.start_move(Move::LastWrite(place)),
                Err(reason) => self.message = Some(reason),
            },
            Request::Say(message) => self.message = Some(message),
        }
    }

    /// A move that the user asks for ends the playing.
    fn start_move(&mut self, request: Move) {
        self.next_step_at = None;
        self.resumes_play = false;
        self.message = None;
        self.begin(request);
    }

    fn begin(&mut self, request: Move) {
        self.last_report_at = self.now();
        self.session.begin(request);
        if !self.session.is_moving() {
            self.note_arrival();
        }
    }

    /// Playing stops at a breakpoint, and at the end of the run.
    fn note_arrival(&mut self) {
        self.is_stale = true;
        let explanation = self.session.pause().explanation();
        if explanation.is_some() || !self.session.execution().status().is_running() {
            self.resumes_play |= self.is_playing();
            self.next_step_at = None;
            self.message = explanation;
        }
    }

    fn toggle_play(&mut self) {
        if self.is_playing() {
            self.next_step_at = None;
            self.message = None;
        } else {
            self.next_step_at = Some(self.now());
            self.message = Some(self.speed_text());
        }
    }

    fn speed_text(&self) -> Text {
        match STEPS_PER_SECOND[self.speed] {
            1 => text!(
                "playing speed: 1 step a second",
                "velocidad de reproducción: 1 paso por segundo"
            ),
            steps => {
                text!(
                    "playing speed: {steps} steps a second",
                    "velocidad de reproducción: {steps} pasos por segundo"
                )
            }
        }
    }

    fn toggle_library(&mut self) {
        let enters = !self.session.enters_library();
        self.session.set_enters_library(enters);
        self.message = Some(if enters {
            text!(
                "steps now go into the library's routines",
                "ahora los pasos entran a las rutinas de la biblioteca"
            )
        } else {
            text!(
                "steps now pass over the library's routines",
                "ahora los pasos saltean las rutinas de la biblioteca"
            )
        });
    }

    fn evaluate(&mut self, expression: &str) {
        let frame = self.session.selected_frame();
        self.message = Some(match self.session.evaluate(frame, expression) {
            Ok(value) => Text::verbatim(format!("{expression} = {value}")),
            Err(reason) => reason,
        });
    }

    fn toggle_watchpoint(&mut self, watchpoint: Watchpoint) {
        let name = watchpoint.name.clone();
        self.message = Some(if self.session.toggle_watchpoint(watchpoint) {
            text!(
                "the run will pause whenever `{name}` is written",
                "la ejecución va a parar cuando se escriba `{name}`"
            )
        } else {
            text!(
                "writing `{name}` no longer pauses the run",
                "escribir `{name}` ya no para la ejecución"
            )
        });
    }

    fn locate(&mut self, subject: Subject) -> Result<Place, Text> {
        match subject {
            Subject::Chosen(place) => Ok(place),
            Subject::Typed(text) => self.session.locate(self.session.selected_frame(), &text),
        }
    }
}

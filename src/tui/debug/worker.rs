//! The thread that owns the session. It takes requests in order, and publishes the latest scene.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::debugger::scene::{Scene, Viewport};
use crate::debugger::{
    Breakpoint, Direction, Execution, Move, Pause, Place, Session, Stride, Watchpoint,
};
use crate::text::Text;
use crate::tui::{Waker, panics};
use crate::{platform, text};

/// How often a long move shows how far it has got.
const PROGRESS_PERIOD: Duration = Duration::from_millis(120);
/// A large heap is searched for leaks only after this long without a request, so that steps never queue behind that.
const LULL: Duration = Duration::from_millis(40);
/// Steps a second.
const SPEEDS: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];
const USUAL_SPEED: usize = 2;

pub enum Request {
    Move(Move),
    PauseOrResume,
    Play,
    Speed(isize),
    Breakpoints(Vec<Breakpoint>),
    Look(Viewport),
    SelectFrame(usize),
    ShiftFrame(isize),
    Library,
    Watch(String),
    Evaluate(String),
    Watchpoint(Subject),
    RemoveWatchpoint(Watchpoint),
    LastWrite(Subject),
    Say(Text),
}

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
    /// How many requests had come, if nothing more will be reported until another does.
    settled_after: Option<u64>,
}

type Mailbox = Arc<Mutex<Option<Result<Report, Text>>>>;

/// Dropping it ends the thread.
pub struct Worker {
    requests: Sender<Request>,
    mailbox: Mailbox,
    sent: u64,
}

impl Worker {
    pub fn start(execution: Box<dyn Execution>, waker: Waker) -> io::Result<Worker> {
        let (requests, inbox) = mpsc::channel();
        let mailbox = Mailbox::default();
        let shared = Arc::clone(&mailbox);
        let publish = move |news| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(news);
            waker.wake();
        };
        platform::spawn_worker("debugger", move || {
            let serve =
                || Driver::new(Session::new(execution), inbox).serve(|report| publish(Ok(report)));
            if let Err(fault) = panics::contain(serve) {
                publish(Err(fault));
            }
        })?;
        Ok(Worker {
            requests,
            mailbox,
            sent: 0,
        })
    }

    pub fn send(&mut self, request: Request) {
        self.sent += u64::from(self.requests.send(request).is_ok());
    }

    /// The latest report, if it is new. An error is a fault of ours, which ended the thread.
    pub fn news(&self) -> Option<Result<Report, Text>> {
        self.mailbox
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    pub fn has_settled(&self, report: &Report) -> bool {
        report.settled_after == Some(self.sent)
    }
}

struct Driver {
    session: Session,
    inbox: Receiver<Request>,
    received: u64,
    /// Requests that wait for the move under way, so that keys typed ahead are not lost.
    waiting: VecDeque<Request>,
    viewport: Viewport,
    message: Option<Text>,
    speed: usize,
    /// When the next step is due, while playing.
    next_beat: Option<Instant>,
    /// Whether resuming means playing rather than continuing.
    resumes_play: bool,
    is_stale: bool,
    last_report: Instant,
}

impl Driver {
    fn new(session: Session, inbox: Receiver<Request>) -> Driver {
        Driver {
            session,
            inbox,
            received: 0,
            waiting: VecDeque::new(),
            viewport: Viewport::default(),
            message: None,
            speed: USUAL_SPEED,
            next_beat: None,
            resumes_play: false,
            is_stale: true,
            last_report: Instant::now(),
        }
    }

    fn serve(mut self, publish: impl Fn(Report)) {
        // Most runs are over within one slice, and then the first screen already says how long they are.
        self.session.scout();
        let mut patience = Some(Duration::ZERO);
        loop {
            let request = match patience {
                Some(patience) => self.inbox.recv_timeout(patience),
                None => self.inbox.recv().map_err(RecvTimeoutError::from),
            };
            patience = match request {
                Ok(request) => {
                    self.accept(request);
                    Some(Duration::ZERO)
                }
                Err(RecvTimeoutError::Timeout) => self.work(&publish),
                Err(RecvTimeoutError::Disconnected) => return,
            };
        }
    }

    /// Does a slice of the most urgent thing. Gives how long the next can wait, if there is one.
    fn work(&mut self, publish: &impl Fn(Report)) -> Option<Duration> {
        if self.session.is_moving() {
            if !self.session.work() {
                self.note_arrival();
            } else if self.last_report.elapsed() >= PROGRESS_PERIOD {
                publish(self.report(false));
            }
        } else if let Some(request) = self.waiting.pop_front() {
            self.handle(request);
        } else if self.is_stale && self.has_chores() {
            publish(self.report(false));
            if !self.session.is_small() {
                return Some(self.until_beat().map_or(LULL, |wait| wait.min(LULL)));
            }
        } else if !self.is_stale && self.next_beat.is_some_and(|beat| beat <= Instant::now()) {
            self.next_beat = Some(Instant::now() + Duration::from_secs(1) / SPEEDS[self.speed]);
            self.begin(Move::Step(Stride::Into, Direction::Forward));
        } else if !self.session.mark() && !self.session.scout() {
            self.session.find_leaks();
            publish(self.report(true));
            return self.until_beat();
        }
        Some(Duration::ZERO)
    }

    fn until_beat(&self) -> Option<Duration> {
        self.next_beat
            .map(|beat| beat.saturating_duration_since(Instant::now()))
    }

    /// Whether some of the scene needs slow work, which the rest of it must not wait for.
    fn has_chores(&self) -> bool {
        self.session.is_marking() || self.session.is_scouting() || !self.session.is_small()
    }

    fn report(&mut self, is_settled: bool) -> Report {
        let scene = self.session.scene(&self.viewport);
        (self.is_stale, self.last_report) = (false, Instant::now());
        let activity = match self.next_beat {
            Some(_) => Activity::Playing,
            None if self.session.is_moving() => Activity::Moving,
            None => Activity::Resting,
        };
        Report {
            scene,
            activity,
            message: self.message.clone(),
            settled_after: is_settled.then_some(self.received),
        }
    }

    fn accept(&mut self, request: Request) {
        self.received += 1;
        match request {
            Request::PauseOrResume if self.session.is_moving() || self.next_beat.is_some() => {
                self.waiting
                    .retain(|request| !matches!(request, Request::Move(_) | Request::LastWrite(_)));
                self.resumes_play = self.next_beat.take().is_some();
                self.session.interrupt();
                (self.message, self.is_stale) = (Pause::Requested.explanation(), true);
            }
            Request::Breakpoints(_)
            | Request::Look(_)
            | Request::Move(Move::First | Move::ToStep(_))
                if self.waiting.is_empty() =>
            {
                self.handle(request);
            }
            _ => self.waiting.push_back(request),
        }
    }

    fn handle(&mut self, request: Request) {
        self.is_stale = true;
        match request {
            Request::Move(request) => {
                (self.next_beat, self.resumes_play, self.message) = (None, false, None);
                self.begin(request);
            }
            Request::PauseOrResume if self.resumes_play => self.handle(Request::Play),
            Request::PauseOrResume => self.handle(Request::Move(Move::Step(
                Stride::Continue,
                Direction::Forward,
            ))),
            Request::Play => {
                self.next_beat = self.next_beat.is_none().then(Instant::now);
                self.message = self.next_beat.map(|_| self.speed_text());
            }
            Request::Speed(change) => {
                self.speed = self
                    .speed
                    .saturating_add_signed(change)
                    .min(SPEEDS.len() - 1);
                self.message = Some(self.speed_text());
            }
            Request::Breakpoints(breakpoints) => drop(self.session.set_breakpoints(&breakpoints)),
            Request::Look(viewport) => self.viewport = viewport,
            Request::SelectFrame(frame) => self.session.select_frame(frame),
            Request::ShiftFrame(by) => self
                .session
                .select_frame(self.session.selected_frame().saturating_add_signed(by)),
            Request::Library => self.toggle_library(),
            Request::Watch(expression) => self.session.toggle_watch(&expression),
            Request::Evaluate(expression) => self.evaluate(&expression),
            Request::Watchpoint(subject) => {
                if let Some(place) = self.place_of(subject) {
                    self.toggle_watchpoint(Watchpoint::new(self.session.execution(), place));
                }
            }
            Request::RemoveWatchpoint(watchpoint) => self.toggle_watchpoint(watchpoint),
            Request::LastWrite(subject) => {
                if let Some(place) = self.place_of(subject) {
                    self.handle(Request::Move(Move::LastWrite(place)));
                }
            }
            Request::Say(message) => self.message = Some(message),
        }
    }

    fn begin(&mut self, request: Move) {
        self.last_report = Instant::now();
        self.session.begin(request);
        if !self.session.is_moving() {
            self.note_arrival();
        }
    }

    fn note_arrival(&mut self) {
        self.is_stale = true;
        let explanation = self.session.pause().explanation();
        if explanation.is_some() || !self.session.execution().status().is_running() {
            self.resumes_play |= self.next_beat.take().is_some();
            self.message = explanation;
        }
    }

    fn speed_text(&self) -> Text {
        match SPEEDS[self.speed] {
            1 => text!(
                "playing speed: 1 step a second",
                "velocidad de reproducción: 1 paso por segundo"
            ),
            n => text!(
                "playing speed: {n} steps a second",
                "velocidad de reproducción: {n} pasos por segundo"
            ),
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
        let value = self
            .session
            .evaluate(self.session.selected_frame(), expression);
        self.message = Some(value.map_or_else(
            |fault| fault,
            |value| Text::verbatim(format!("{expression} = {value}")),
        ));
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

    fn place_of(&mut self, subject: Subject) -> Option<Place> {
        match subject {
            Subject::Chosen(place) => Some(place),
            Subject::Typed(text) => {
                let place = self.session.locate(self.session.selected_frame(), &text);
                place.map_err(|fault| self.message = Some(fault)).ok()
            }
        }
    }
}

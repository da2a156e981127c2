//! A run that can be moved through in both directions. Going back is a checkpoint and a replay.

mod calls;
mod marking;
mod reduction;
mod search;
mod travel;
mod triggers;

use self::calls::Recorder;
pub use self::calls::{Call, CallText};
use self::marking::Marking;
use self::reduction::Reduction;
pub use self::reduction::Stage;
use self::search::Rules;
use self::travel::Job;
pub use self::triggers::{Breakpoint, Watchpoint};
use super::history::{History, Moment};
use super::scene::Ending;
use super::{CellId, Execution, Output, Place, Stops, Trace, locate};
use crate::text;
use crate::text::{FileId, Span, Text};

const EVALUATION_FUEL: u64 = 20_000_000;
/// Watches are evaluated again at every pause.
const WATCH_FUEL: u64 = 200_000;
/// How far ahead the end of the run is looked for, and how large a state is followed there.
const SCOUTED_TICKS: u64 = 2_000_000;
const SCOUTED_BYTES: usize = 32 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    Step(Stride, Direction),
    First,
    Last,
    ToStep(u64),
    ToTick(u64),
    /// Forward to a line, counted from 0.
    ToLine(FileId, u32),
    /// Back to the statement that last wrote a place.
    LastWrite(Place),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stride {
    Into,
    Over,
    /// Out of the selected frame.
    Out,
    Continue,
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

/// Why the last move ended. Places are given by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pause {
    Start,
    Step,
    Requested,
    Breakpoint,
    FaultyCondition(Text),
    Watchpoint(String),
    LastWrite(String),
    Freed(String),
    NeverWritten(String),
    NoSuchLine,
}

impl Pause {
    /// What the user is told, if it is not plain to see.
    pub fn explanation(&self) -> Option<Text> {
        Some(match self {
            Pause::Start | Pause::Step => return None,
            Pause::Requested => text!("paused", "en pausa"),
            Pause::Breakpoint => text!("paused at a breakpoint", "en pausa en un punto de parada"),
            Pause::FaultyCondition(fault) => text!(
                "the breakpoint's condition failed: {fault}",
                "falló la condición del punto de parada: {fault}",
                fault
            ),
            Pause::Watchpoint(name) => text!(
                "`{name}` has just been written",
                "se acaba de escribir `{name}`"
            ),
            Pause::LastWrite(name) => {
                text!(
                    "this statement gave `{name}` its value",
                    "esta sentencia le dio su valor a `{name}`"
                )
            }
            Pause::Freed(name) => text!(
                "this statement freed `{name}`",
                "esta sentencia liberó `{name}`"
            ),
            Pause::NeverWritten(name) => text!(
                "nothing has written `{name}` yet",
                "todavía nada escribió `{name}`"
            ),
            Pause::NoSuchLine => {
                text!(
                    "there is no statement on that line or after it",
                    "no hay sentencias en esa línea ni después"
                )
            }
        })
    }
}

/// How much of the run is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub steps: u64,
    /// Whether the run ends there.
    pub is_whole: bool,
}

impl Extent {
    fn cover(&mut self, execution: &dyn Execution) {
        self.steps = self.steps.max(execution.steps());
        self.is_whole |= !execution.status().is_running();
    }
}

pub struct Session {
    now: Moment,
    history: History,
    rules: Rules,
    job: Option<Job>,
    pause: Pause,
    /// What the last step did.
    trace: Trace,
    marking: Option<Marking>,
    /// None for the innermost frame that is shown.
    selected: Option<usize>,
    reduction: Option<Reduction>,
    /// Set by an expression step back into the statement before.
    reduce_on_arrival: bool,
    watches: Vec<String>,
    extent: Extent,
    scout: Option<Moment>,
    recorder: Option<Recorder>,
    /// The leaked cells, and the tick for which they were found.
    leaks: Option<(u64, Vec<CellId>)>,
    /// How the run ends, once that has been shown. Its result may take long to print.
    pub(super) ending: Option<Ending>,
}

impl Session {
    pub fn new(execution: Box<dyn Execution>) -> Session {
        let now = Moment::new(execution);
        let mut session = Session {
            history: History::new(&now),
            scout: Some(now.fork()),
            now,
            rules: Rules::default(),
            job: None,
            pause: Pause::Start,
            trace: Trace::default(),
            marking: None,
            selected: None,
            reduction: None,
            reduce_on_arrival: false,
            watches: Vec::new(),
            extent: Extent::default(),
            recorder: None,
            leaks: None,
            ending: None,
        };
        session.note_extent();
        session
    }

    pub fn execution(&self) -> &dyn Execution {
        &*self.now.execution
    }

    pub fn output(&self) -> &Output {
        &self.now.output
    }

    pub fn is_moving(&self) -> bool {
        self.job.is_some()
    }

    pub fn pause(&self) -> &Pause {
        &self.pause
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    pub fn history_bytes(&self) -> usize {
        self.history.footprint()
    }

    /// The statement as far as expression steps have evaluated it.
    pub fn stage(&self) -> Option<Stage> {
        self.reduction.as_ref()?.stage()
    }

    pub(super) fn trace(&self) -> &Trace {
        &self.trace
    }

    /// How many frames are shown: those of the library on top are not, unless asked for.
    pub fn visible_depth(&self) -> usize {
        let is_shown =
            |&frame: &usize| self.rules.enters_library || !self.execution().is_hidden(frame);
        (0..self.execution().depth())
            .rfind(is_shown)
            .map_or(1, |frame| frame + 1)
    }

    pub fn selected_frame(&self) -> usize {
        self.selected
            .unwrap_or(usize::MAX)
            .min(self.visible_depth() - 1)
    }

    pub fn select_frame(&mut self, frame: usize) {
        self.selected = Some(frame);
    }

    pub fn enters_library(&self) -> bool {
        self.rules.enters_library
    }

    pub fn set_enters_library(&mut self, enters: bool) {
        self.rules.enters_library = enters;
        self.recorder = None;
    }

    /// Replaces the breakpoints, and gives the place that each took; none if no step follows it.
    pub fn set_breakpoints(&mut self, breakpoints: &[Breakpoint]) -> Vec<Option<Span>> {
        self.rules
            .triggers
            .set_breakpoints(&*self.now.execution, breakpoints)
    }

    /// The pause that a breakpoint on the coming step asks for. A move ignores one where it starts.
    pub fn breakpoint_here(&mut self) -> Option<Pause> {
        self.now
            .is_running()
            .then(|| self.rules.triggers.breakpoint(&mut *self.now.execution))?
    }

    pub fn watchpoints(&self) -> &[Watchpoint] {
        &self.rules.triggers.watchpoints
    }

    pub fn set_watchpoints(&mut self, watchpoints: Vec<Watchpoint>) {
        self.rules.triggers.watchpoints = watchpoints;
    }

    /// Gives true if the watchpoint is now set.
    pub fn toggle_watchpoint(&mut self, watchpoint: Watchpoint) -> bool {
        toggle(&mut self.rules.triggers.watchpoints, watchpoint)
    }

    /// Adds a watch expression, or removes it if it is there.
    pub fn toggle_watch(&mut self, expression: &str) {
        toggle(&mut self.watches, expression.trim().to_owned());
    }

    /// Each watch expression with its value in the selected frame.
    pub fn watches(&mut self) -> Vec<(String, Result<String, Text>)> {
        let frame = self.selected_frame();
        self.watches
            .iter()
            .map(|it| {
                (
                    it.clone(),
                    self.now.execution.evaluate(frame, it, WATCH_FUEL),
                )
            })
            .collect()
    }

    /// The printed value of an expression in a frame, or of a heap cell such as `@3`. The run is not changed.
    pub fn evaluate(&mut self, frame: usize, expression: &str) -> Result<String, Text> {
        if expression.trim_start().starts_with('@') {
            let place = self.locate(frame, expression)?;
            return Ok(super::print(self.execution(), &place, super::LONGEST_VALUE));
        }
        self.now
            .execution
            .evaluate(frame, expression, EVALUATION_FUEL)
    }

    pub fn locate(&mut self, frame: usize, text: &str) -> Result<Place, Text> {
        locate(&mut *self.now.execution, frame, text)
    }

    /// Does a slice of looking ahead for the end of the run. Gives true if there is more to do.
    pub fn scout(&mut self) -> bool {
        self.scout.take_if(|scout| {
            self.extent.is_whole
                || scout.effort() >= SCOUTED_TICKS
                || scout.execution.footprint() > SCOUTED_BYTES
        });
        let Some(scout) = &mut self.scout else {
            return false;
        };
        scout.run(SCOUTED_TICKS - scout.tick(), &Stops::default());
        self.extent.cover(&*scout.execution);
        true
    }

    pub fn is_scouting(&self) -> bool {
        self.scout.is_some() && !self.extent.is_whole
    }

    /// Whether the whole heap can be walked at every step.
    pub fn is_small(&self) -> bool {
        let execution = self.execution();
        execution.live_cells() == 0
            || (execution.live_cells() <= 2_000 && execution.footprint() <= 1 << 20)
    }

    /// The leaked cells, oldest first, if they have been looked for at this step.
    pub fn known_leaks(&self) -> Option<&[CellId]> {
        self.leaks
            .as_ref()
            .filter(|(tick, _)| *tick == self.now.tick())
            .map(|(_, cells)| cells.as_slice())
    }

    /// Looks for leaked cells, which takes time in proportion to the state.
    pub fn find_leaks(&mut self) {
        if self.known_leaks().is_none() {
            let cells = if self.execution().live_cells() == 0 {
                Vec::new()
            } else {
                self.execution().leaked_cells()
            };
            self.leaks = Some((self.now.tick(), cells));
        }
    }

    /// The recent calls in the order made, and whether they go back to the start of the run.
    pub(super) fn calls(&mut self) -> (&[Call], bool) {
        let tick = self.now.tick();
        self.recorder.take_if(|recorder| !recorder.can_reach(tick));
        let start = || Recorder::new(&mut self.history, tick, self.rules.enters_library);
        let recorder = self.recorder.get_or_insert_with(start);
        let is_from_start = recorder.is_from_start();
        (recorder.calls_by(tick), is_from_start)
    }

    fn note_extent(&mut self) {
        self.extent.cover(&*self.now.execution);
    }
}

fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) -> bool {
    let is_new = items.extract_if(.., |other| *other == item).count() == 0;
    items.extend(is_new.then_some(item));
    is_new
}

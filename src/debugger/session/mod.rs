//! A run that can be moved through in both directions. Going back is a checkpoint and a replay.

mod calls;
mod extent;
mod marking;
mod moves;
mod reduction;
mod search;
mod subproblems;
mod travel;
mod triggers;

pub use self::calls::{Call, CallText};
use self::calls::{CallsSoFar, Recorder};
pub use self::extent::Extent;
use self::marking::Marking;
pub use self::moves::{Direction, Move, Pause, Stride};
use self::reduction::Reduction;
pub use self::reduction::Stage;
use self::search::Rules;
pub use self::subproblems::Recursion;
use self::travel::Job;
pub use self::triggers::{Breakpoint, Watchpoint};
use super::history::{History, Moment};
use super::scene::{Ending, Plans};
use super::{Execution, Leaks, Output, Place, Trace, locate};
use crate::text::{Span, Text};

const EVALUATION_FUEL: u64 = 20_000_000;
/// Watches are evaluated again at every pause.
const WATCH_FUEL: u64 = 200_000;

const SMALL_HEAP_CELLS: usize = 2_000;
const SMALL_STATE_BYTES: usize = 1 << 20;

pub struct Session {
    now: Moment,
    history: History,
    rules: Rules,
    job: Option<Job>,
    pause: Pause,
    /// The effects of the last step.
    trace: Trace,
    marking: Option<Marking>,
    /// The selected frame; none for the innermost frame that is shown.
    selected: Option<usize>,
    reduction: Option<Reduction>,
    /// Set by an expression step back into the statement before.
    reduce_on_arrival: bool,
    watches: Vec<String>,
    extent: Extent,
    /// A fork that runs ahead to find how long the run is.
    lookahead: Option<Moment>,
    recorder: Option<Recorder>,
    /// The leaked cells, and the tick for which they were found.
    leaks: Option<(u64, Leaks)>,
    /// How the run ends, once that has been shown. Its result may take long to print.
    pub(super) ending: Option<Ending>,
    pub(super) plans: Plans,
}

impl Session {
    pub fn new(execution: Box<dyn Execution>) -> Session {
        let now = Moment::new(execution);
        let mut session = Session {
            history: History::new(&now),
            lookahead: Some(now.fork()),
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
            plans: Plans::default(),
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
        if !self.now.is_running() {
            return None;
        }
        self.rules.triggers.breakpoint(&mut *self.now.execution)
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
        let mut values = Vec::new();
        for expression in &self.watches {
            let value = self.now.execution.evaluate(frame, expression, WATCH_FUEL);
            values.push((expression.clone(), value));
        }
        values
    }

    /// The printed value of an expression in a frame, or of a heap cell such as `@3`. The run is
    /// not changed.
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

    /// Whether the whole heap can be walked at every step.
    pub fn is_small(&self) -> bool {
        let execution = self.execution();
        let cells = execution.live_cells();
        cells == 0 || (cells <= SMALL_HEAP_CELLS && execution.footprint() <= SMALL_STATE_BYTES)
    }

    /// The leaked cells, if they have been looked for at this step.
    pub fn known_leaks(&self) -> Option<&Leaks> {
        self.leaks
            .as_ref()
            .filter(|(tick, _)| *tick == self.now.tick())
            .map(|(_, leaks)| leaks)
    }

    /// Looks for leaked cells, which takes time in proportion to the state.
    pub fn find_leaks(&mut self) {
        if self.known_leaks().is_none() {
            let leaks = if self.execution().live_cells() == 0 {
                Leaks::default()
            } else {
                self.execution().leaks()
            };
            self.leaks = Some((self.now.tick(), leaks));
        }
    }

    /// The recent calls in the order made.
    pub(super) fn calls(&mut self) -> CallsSoFar<'_> {
        let tick = self.now.tick();
        self.recorder.take_if(|recorder| !recorder.can_reach(tick));
        let start = || Recorder::new(&mut self.history, tick, self.rules.enters_library);
        let recorder = self.recorder.get_or_insert_with(start);
        recorder.calls_by(tick)
    }

    fn note_extent(&mut self) {
        self.extent.cover(&*self.now.execution);
    }
}

/// Removes `item` if it is there, and otherwise adds it and gives true.
fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) -> bool {
    let is_new = !items.contains(&item);
    if is_new {
        items.push(item);
    } else {
        items.retain(|other| *other != item);
    }
    is_new
}

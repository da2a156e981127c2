//! Checkpoints of a run: close together near the present, and further apart away from it.

use super::{Execution, Output, Stops, Trace};

/// The most ticks taken in one go, so that a pause is prompt.
const SLICE: u64 = 20_000;
const MOST_CHECKPOINTS: usize = 128;
const MOST_BYTES: usize = 128 << 20;
/// Above this, a checkpoint is dropped as soon as its loss is negligible, so that the next can use
/// its memory again.
const REUSE_ABOVE_BYTES: usize = 16 << 20;
/// A loss is the gap that dropping a checkpoint leaves, as a share of its distance from the
/// present.
const NEGLIGIBLE_LOSS: f64 = 0.75;
const SHORTEST_INTERVAL: u64 = 400_000;
/// A large state is saved less often, so that copying stays a small part of running.
const BYTES_PER_TICK: usize = 3;
/// A replay leaves a checkpoint this far short of its target, for the steps back that are likely to
/// follow.
const RUN_UP: u64 = 1_024;

/// A run at one tick, with its output.
pub(super) struct Moment {
    pub execution: Box<dyn Execution>,
    pub output: Output,
    /// Fuel that went on heavy steps since the last checkpoint, and so does not show in the ticks.
    heavy_fuel: u64,
}

impl Moment {
    pub fn new(mut execution: Box<dyn Execution>) -> Moment {
        let mut output = Output::default();
        output.push(&execution.take_output());
        Moment {
            execution,
            output,
            heavy_fuel: 0,
        }
    }

    pub fn fork(&self) -> Moment {
        Moment {
            execution: self.execution.fork(),
            output: self.output.clone(),
            heavy_fuel: 0,
        }
    }

    pub fn tick(&self) -> u64 {
        self.execution.ticks()
    }

    /// The ticks, and more for the heavy ones.
    pub fn effort(&self) -> u64 {
        self.tick() + self.heavy_fuel
    }

    pub fn is_running(&self) -> bool {
        self.execution.status().is_running()
    }

    /// Whether checkpoints of this moment are further apart than usual, and slow to copy.
    pub fn is_large(&self) -> bool {
        interval(self) > SHORTEST_INTERVAL
    }

    /// Runs for at most `fuel` ticks, and at most one slice.
    pub fn run(&mut self, fuel: u64, stops: &Stops) {
        let fuel = fuel.clamp(1, SLICE);
        let end = self.tick() + fuel;
        self.execution.run(fuel, stops);
        self.output.push(&self.execution.take_output());
        if self.execution.depth() > stops.depth && !stops.holds(self.execution.location()) {
            self.heavy_fuel += end.saturating_sub(self.tick());
        }
    }

    pub fn trace_step(&mut self, trace: &mut Trace) {
        self.execution.trace_step(trace);
        self.output.push(&self.execution.take_output());
    }

    fn footprint(&self) -> usize {
        self.execution.footprint() + self.output.footprint()
    }
}

pub(super) struct History {
    /// In order of time. The first is the start, and is never dropped.
    checkpoints: Vec<Moment>,
}

impl History {
    pub fn new(start: &Moment) -> History {
        History {
            checkpoints: vec![start.fork()],
        }
    }

    pub fn footprint(&self) -> usize {
        self.checkpoints.iter().map(Moment::footprint).sum()
    }

    /// The latest checkpoint that `is_early` accepts, or else the start.
    pub fn latest(&self, is_early: impl Fn(&Moment) -> bool) -> &Moment {
        &self.checkpoints[self.checkpoints.partition_point(is_early).saturating_sub(1)]
    }

    pub fn at_or_before(&self, tick: u64) -> &Moment {
        self.latest(|checkpoint| checkpoint.tick() <= tick)
    }

    /// Takes `moment` one slice nearer to `tick`, which is ahead of it.
    pub fn approach(&mut self, moment: &mut Moment, tick: u64) {
        let distance = tick - moment.tick();
        let fuel = if distance > RUN_UP {
            distance - RUN_UP
        } else {
            distance
        };
        moment.run(fuel, &Stops::default());
        if moment.tick() + RUN_UP == tick {
            self.save_if_behind(moment, 8 * RUN_UP);
        } else {
            self.offer(moment);
        }
    }

    /// Saves `moment` if a checkpoint is due.
    pub fn offer(&mut self, moment: &mut Moment) {
        self.save_if_behind(moment, interval(moment));
    }

    fn save_if_behind(&mut self, moment: &mut Moment, interval: u64) {
        let tick = moment.tick();
        let gap = tick - self.at_or_before(tick).tick();
        if gap > 0 && gap + moment.heavy_fuel >= interval && moment.footprint() <= MOST_BYTES / 2 {
            moment.heavy_fuel = 0;
            self.make_room(moment.footprint(), tick);
            let position = self
                .checkpoints
                .partition_point(|checkpoint| checkpoint.tick() < tick);
            self.checkpoints.insert(position, moment.fork());
        }
    }

    /// Drops the checkpoints that leave the smallest gap for their distance from `now`.
    fn make_room(&mut self, bytes: usize, now: u64) {
        loop {
            let total = self.footprint() + bytes;
            let is_full = self.checkpoints.len() >= MOST_CHECKPOINTS || total > MOST_BYTES;
            if !is_full && total <= REUSE_ABOVE_BYTES {
                return;
            }
            let cheapest = (1..self.checkpoints.len())
                .map(|position| (position, self.loss(position, now)))
                .min_by(|(_, one), (_, other)| one.total_cmp(other));
            match cheapest {
                Some((position, loss)) if is_full || loss < NEGLIGIBLE_LOSS => {
                    self.checkpoints.remove(position);
                }
                _ => return,
            }
        }
    }

    /// The loss from dropping the checkpoint at `position`, when another is about to be saved at
    /// `now`.
    fn loss(&self, position: usize, now: u64) -> f64 {
        let previous = self.checkpoints[position - 1].tick();
        let tick = self.checkpoints[position].tick();
        let next = match self.checkpoints.get(position + 1) {
            Some(next) if tick < now => next.tick().min(now),
            Some(next) => next.tick(),
            None => tick.max(now),
        };
        (next - previous) as f64 / tick.abs_diff(now) as f64
    }
}

fn interval(moment: &Moment) -> u64 {
    SHORTEST_INTERVAL.max((moment.footprint() / BYTES_PER_TICK) as u64)
}

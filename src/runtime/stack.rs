//! The registers of every frame, and the calls in progress.

use super::instruction::{Pc, Reg};
use super::word::{WORD_BYTES, Word};

/// How many registers an instruction can name. With that many always in view, none needs a bounds
/// check.
pub const WINDOW: usize = Reg::MAX as usize + 1;

#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub call: Pc,
    pub caller_base: u32,
    /// How many calls the run had made, this one included.
    pub serial: u64,
}

impl Activation {
    /// The serial number of a probe's frame, which no call made.
    pub const PROBE: u64 = 0;

    pub fn is_probe(&self) -> bool {
        self.serial == Activation::PROBE
    }
}

/// The state of a stack, but for its words.
pub struct Mark {
    base: usize,
    highest_base: usize,
    calls: usize,
    most_calls: usize,
    calls_made: u64,
}

#[derive(Debug)]
pub struct Stack {
    /// Always reaches a whole window past `highest_base`.
    pub words: Vec<Word>,
    /// The start of the current frame.
    pub base: usize,
    pub highest_base: usize,
    /// The most registers that a frame uses.
    pub widest_frame: usize,
    /// One for each frame but the outermost.
    pub calls: Vec<Activation>,
    pub most_calls: usize,
    pub calls_made: u64,
}

impl Stack {
    pub fn new(widest_frame: usize) -> Stack {
        Stack::over(vec![0; WINDOW], widest_frame)
    }

    /// An empty stack, which takes over the words of this one.
    pub fn emptied(&mut self) -> Stack {
        Stack::over(std::mem::take(&mut self.words), self.widest_frame)
    }

    fn over(words: Vec<Word>, widest_frame: usize) -> Stack {
        Stack {
            words,
            base: 0,
            highest_base: 0,
            widest_frame,
            calls: Vec::new(),
            most_calls: 0,
            calls_made: 0,
        }
    }

    /// The words that the frames in progress may be using.
    pub fn live(&self) -> &[Word] {
        &self.words[..self.base + self.widest_frame]
    }

    /// The start of frame `depth`, the outermost being 0.
    pub fn base_of(&self, depth: usize) -> usize {
        self.calls
            .get(depth)
            .map_or(self.base, |callee| callee.caller_base as usize)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            base: self.base,
            highest_base: self.highest_base,
            calls: self.calls.len(),
            most_calls: self.most_calls,
            calls_made: self.calls_made,
        }
    }

    /// Forgets the calls made since `mark`, whether or not they have ended.
    pub fn return_to(&mut self, mark: Mark) {
        self.base = mark.base;
        self.highest_base = mark.highest_base;
        self.calls.truncate(mark.calls);
        self.most_calls = mark.most_calls;
        self.calls_made = mark.calls_made;
    }

    pub fn bytes(&self) -> usize {
        (self.highest_base + self.widest_frame) * WORD_BYTES
            + self.most_calls * size_of::<Activation>()
    }
}

impl Clone for Stack {
    /// Leaves the unused part of the window untouched, so that it takes no memory.
    fn clone(&self) -> Stack {
        let used = self.highest_base + self.widest_frame;
        let mut words = vec![0; self.highest_base + WINDOW];
        words[..used].copy_from_slice(&self.words[..used]);
        Stack {
            words,
            calls: self.calls.clone(),
            ..*self
        }
    }
}

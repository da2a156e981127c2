//! Does many tasks on every core, with a progress bar.

use std::io;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::platform;
use crate::text::Text;

pub struct Workers {
    pool: ThreadPool,
    bar: ProgressBar,
}

impl Workers {
    /// `tasks` is their number in all; `jobs`, how many to do at once.
    pub fn new(tasks: usize, jobs: Option<u64>, show_progress: bool) -> Result<Workers, Text> {
        let threads = match jobs {
            Some(jobs) => jobs as usize,
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.min(tasks).max(1))
            .spawn_handler(|thread| platform::spawn_worker("grader", || thread.run()).map(drop))
            .build()
            .map_err(|error| platform::describe_io_error(&io::Error::other(error)))?;
        let bar = if show_progress && tasks > 1 {
            progress_bar(tasks)
        } else {
            ProgressBar::hidden()
        };
        Ok(Workers { pool, bar })
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// The result of `work` on each task, in the order of the tasks.
    pub fn map<T: Sync, R: Send>(&self, tasks: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        // Each task is scheduled by itself, so that none waits behind an endless one.
        let results = tasks.par_iter().with_max_len(1).map(|task| {
            let result = work(task);
            self.bar.inc(1);
            result
        });
        self.pool.install(|| results.collect())
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn progress_bar(tasks: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len}").expect("the template is valid");
    let bar = ProgressBar::new(tasks as u64).with_style(style);
    bar.tick();
    bar
}

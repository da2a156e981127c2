//! Work that may take for ever, such as a run, done on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};

use super::{Waker, panics};
use crate::text::Text;
use crate::{platform, text};

/// A worker that is this far ahead of the screen waits for it, so its news cannot pile up.
const BACKLOG: usize = 16;

/// Dropping it asks the work to stop.
pub struct Job<T> {
    news: Option<Receiver<Result<T, Text>>>,
    cancel: Arc<AtomicBool>,
}

/// The worker's end of a [`Job`].
pub struct Reporter<T> {
    news: SyncSender<Result<T, Text>>,
    waker: Waker,
    pub cancel: Arc<AtomicBool>,
}

impl<T> Reporter<T> {
    pub fn report(&self, news: T) {
        // Nobody is listening once the job has been dropped.
        let _ = self.news.send(Ok(news));
        self.waker.wake();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(waker: &Waker, work: impl FnOnce(&Reporter<T>) + Send + 'static) -> Job<T> {
        let (sender, news) = mpsc::sync_channel(BACKLOG);
        let cancel = Arc::new(AtomicBool::new(false));
        let reporter = Reporter {
            news: sender.clone(),
            waker: waker.clone(),
            cancel: Arc::clone(&cancel),
        };
        let started = platform::spawn_worker("job", move || {
            if let Err(fault) = panics::contain(|| work(&reporter)) {
                let _ = reporter.news.send(Err(fault));
            }
            // The end of the channel is the last piece of news.
            drop(reporter.news);
            reporter.waker.wake();
        });
        if let Err(error) = started {
            let _ = sender.send(Err(cannot_start(&error)));
        }
        drop(sender);
        waker.wake();
        Job {
            news: Some(news),
            cancel,
        }
    }

    /// What has been reported since the last call. An error is a fault of ours, which ended the work.
    pub fn news(&mut self) -> Vec<Result<T, Text>> {
        let mut found = Vec::new();
        while let Some(news) = self.news.as_ref().filter(|_| found.len() <= BACKLOG) {
            match news.try_recv() {
                Ok(piece) => found.push(piece),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => self.news = None,
            }
        }
        found
    }
}

impl<T> Job<T> {
    pub fn is_running(&self) -> bool {
        self.news.is_some()
    }

    /// The work may still report what it has so far.
    pub fn stop(&self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

pub fn cannot_start(error: &std::io::Error) -> Text {
    text!(
        "cannot start a thread: {error}",
        "no se puede iniciar un hilo: {error}"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Lang;

    #[test]
    fn a_panic_becomes_the_last_piece_of_news() {
        let mut job = Job::start(&Waker::new(|| {}), |reporter| {
            reporter.report(1);
            panic!("on purpose");
        });
        let mut news = Vec::new();
        while job.is_running() {
            news.extend(job.news());
        }
        assert!(
            matches!(&news[..], [Ok(1), Err(fault)] if fault.get(Lang::En).contains("on purpose"))
        );
    }
}

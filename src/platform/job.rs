//! Background work. Checks, runs, the debugger and recovery copies are each a [`Job`].

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender, TryRecvError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::{Host, catch_panic, spawn_worker};
use crate::text;
use crate::text::Text;

/// A worker that is this many reports ahead of the screen waits, so that they cannot pile up.
const BACKLOG: usize = 16;

/// Work on a thread of its own, which takes requests and sends back reports.
///
/// Dropping the job cancels the work and discards the reports that are still to come.
pub struct Job<Report, Request = Infallible> {
    requests: Sender<Request>,
    /// `None` once the work has ended and every report has been taken.
    reports: Option<Receiver<Result<Report, Text>>>,
    cancellation: Cancellation,
    thread: Option<JoinHandle<()>>,
}

/// The thread's end of a [`Job`].
pub struct Worker<Report, Request = Infallible> {
    requests: Receiver<Request>,
    reports: SyncSender<Result<Report, Text>>,
    cancelled: Arc<AtomicBool>,
    host: Arc<dyn Host>,
}

struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Drop for Cancellation {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<Report: Send + 'static, Request: Send + 'static> Job<Report, Request> {
    pub fn spawn(
        name: &str,
        host: &Arc<dyn Host>,
        work: impl FnOnce(&Worker<Report, Request>) + Send + 'static,
    ) -> Self {
        let (request_sender, request_receiver) = mpsc::channel();
        let (report_sender, report_receiver) = mpsc::sync_channel(BACKLOG);
        let cancelled = Arc::new(AtomicBool::new(false));
        let worker = Worker {
            requests: request_receiver,
            reports: report_sender.clone(),
            cancelled: Arc::clone(&cancelled),
            host: Arc::clone(host),
        };
        let thread = spawn_worker(name, move || worker.run(work));
        if let Err(error) = &thread {
            let _ = report_sender.send(Err(text!(
                "cannot start a thread: {error}",
                "no se puede iniciar un hilo: {error}"
            )));
        }
        drop(report_sender);
        // The work may have ended while the sender above still kept its channel open.
        host.wake();
        Job {
            requests: request_sender,
            reports: Some(report_receiver),
            cancellation: Cancellation(cancelled),
            thread: thread.ok(),
        }
    }
}

impl<Report, Request> Job<Report, Request> {
    /// A request to work that has ended is dropped.
    pub fn send(&self, request: Request) {
        let _ = self.requests.send(request);
    }

    /// Takes the new reports, without waiting. An error is a failure of ours that ended the work.
    pub fn poll(&mut self) -> Vec<Result<Report, Text>> {
        let mut taken = Vec::new();
        // The limit keeps a quick worker from holding the caller here.
        while let Some(reports) = &self.reports
            && taken.len() <= BACKLOG
        {
            match reports.try_recv() {
                Ok(report) => taken.push(report),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => self.reports = None,
            }
        }
        taken
    }

    /// Whether [`Job::poll`] has yet to see the end of the work.
    pub fn is_running(&self) -> bool {
        self.reports.is_some()
    }

    /// Asks the work to stop. The worker may still report what it has so far.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    /// Tells the worker that no more requests will come, and waits for it to end.
    pub fn join(self) {
        drop(self.requests);
        drop(self.reports);
        if let Some(thread) = self.thread {
            // The thread catches its own panics.
            let _ = thread.join();
        }
    }
}

impl<Report, Request> Worker<Report, Request> {
    fn run(self, work: impl FnOnce(&Self)) {
        if let Err(panic) = catch_panic(|| work(&self)) {
            let _ = self.reports.send(Err(panic.message()));
        }
        // Closing the channel is how the job learns that the work has ended.
        drop(self.reports);
        self.host.wake();
    }

    pub fn report(&self, report: Report) {
        // Nobody is listening once the job has been dropped.
        let _ = self.reports.send(Ok(report));
        self.host.wake();
    }

    /// Waits for a request, for ever if there is no `timeout`.
    pub fn receive(&self, timeout: Option<Duration>) -> Result<Request, RecvTimeoutError> {
        match timeout {
            Some(timeout) => self.requests.recv_timeout(timeout),
            None => Ok(self.requests.recv()?),
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The flag behind [`Worker::is_cancelled`], for code that knows nothing of jobs.
    pub fn cancel_flag(&self) -> &AtomicBool {
        &self.cancelled
    }

    pub fn host(&self) -> &dyn Host {
        self.host.as_ref()
    }
}

//! Draws, sleeps until something happens, and lets the IDE act on it.

use std::io;
use std::sync::mpsc::{Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};

use super::input::Translator;
use super::screen::Screen;
use crate::ide::{App, Input};
use crate::platform::{self, JobControl, Termination, Terminations};

/// The reader waits this long for more events, so that a paste stays in one piece.
const GATHER_TIME: Duration = Duration::from_micros(20);
/// This limit keeps a stream of events from holding off the next frame for ever.
const MAX_GATHERED: usize = 1 << 16;

pub enum Message {
    /// Inputs that were read together, and the time when they were.
    Input(Vec<Input>, Instant),
    Resize,
    /// A job has something to report.
    Wake,
    /// The terminal should put this text on its clipboard.
    Copy(String),
    JobControl(JobControl),
    End(Termination),
}

/// Runs until the user quits or the process is told to end, and gives the exit status.
pub fn run(app: &mut App, sender: Sender<Message>, receiver: &Receiver<Message>) -> io::Result<u8> {
    let signal_sender = sender.clone();
    Terminations::catch()?.forward(move |reason| {
        let _ = signal_sender.send(Message::End(reason));
    })?;
    let job_control_sender = sender.clone();
    platform::forward_job_control(move |event| {
        let _ = job_control_sender.send(Message::JobControl(event));
    })?;
    let mut screen = Screen::enter()?;
    // This first poll makes crossterm notice resizes, which must come before the first frame.
    event::poll(Duration::ZERO)?;
    thread::Builder::new()
        .name("keyboard".to_owned())
        .spawn(move || forward_input(&sender))?;
    // Writing fails only when the terminal has gone.
    Ok(serve(app, &mut screen, receiver).unwrap_or(Termination::TerminalClosed.exit_status()))
}

fn serve(app: &mut App, screen: &mut Screen, receiver: &Receiver<Message>) -> io::Result<u8> {
    app.update();
    while !app.has_quit() {
        screen.draw(app)?;
        let first = match app.deadline() {
            Some(deadline) => receiver
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                .ok(),
            None => receiver.recv().ok(),
        };
        let mut ending = None;
        for message in first.into_iter().chain(receiver.try_iter()) {
            match message {
                Message::Input(inputs, read_at) => app.receive(inputs, read_at),
                Message::Resize => screen.invalidate(),
                Message::Wake => {}
                Message::Copy(text) => screen.copy(&text),
                Message::JobControl(event) => {
                    screen.give_back();
                    if event == JobControl::Stop {
                        platform::suspend()?;
                    }
                    screen.take_over()?;
                }
                Message::End(reason) => ending = Some(reason),
            }
        }
        // The last keys are acted on even after a signal, so that their text is recovered too.
        app.update();
        if let Some(reason) = ending {
            return Ok(reason.exit_status());
        }
    }
    Ok(0)
}

/// Sending fails only once the event loop has ended, and the process is about to.
fn forward_input(sender: &Sender<Message>) {
    let mut translator = Translator::default();
    while let Ok(events) = read_events() {
        if events.iter().any(Event::is_resize) {
            let _ = sender.send(Message::Resize);
        }
        let inputs: Vec<Input> = events
            .into_iter()
            .filter_map(|event| translator.translate(event))
            .collect();
        if !inputs.is_empty() {
            let _ = sender.send(Message::Input(inputs, Instant::now()));
        }
    }
    let _ = sender.send(Message::End(Termination::TerminalClosed));
}

/// Waits for an event, and gives it with those that arrived together with it.
fn read_events() -> io::Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    while events.len() < MAX_GATHERED && event::poll(GATHER_TIME)? {
        events.push(event::read()?);
    }
    Ok(events)
}

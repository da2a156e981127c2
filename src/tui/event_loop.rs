//! Sleeps until something happens, lets the application act on it, and draws.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};

use super::input::Key;
use super::terminal::Screen;
use super::{App, Waker};
use crate::platform::{Termination, Terminations};

/// How long the reader waits for more of what arrives at once. Nobody notices it, and a paste stays in one piece.
const GATHER: Duration = Duration::from_micros(20);
/// After each write, the terminal gets the processor for this long before further work can take it.
const HEAD_START: Duration = Duration::from_micros(250);
/// Bounds the time that a stream of events can keep the screen from being drawn.
const MAX_GATHERED: usize = 1 << 16;

enum Message {
    Input(Vec<Event>, Instant),
    /// A worker has news.
    Wake,
    End(Termination),
}

pub struct EventLoop {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
}

impl EventLoop {
    pub fn new() -> EventLoop {
        let (sender, receiver) = mpsc::channel();
        EventLoop { sender, receiver }
    }

    pub fn waker(&self) -> Waker {
        let sender = self.sender.clone();
        Waker::new(move || drop(sender.send(Message::Wake)))
    }

    /// Runs until the user quits or the process is told to end, and gives the exit status.
    pub fn run(&self, app: &mut App) -> io::Result<u8> {
        let terminations = Terminations::catch()?;
        let mut screen = Screen::enter()?;
        // From here on crossterm notices resizes.
        event::poll(Duration::ZERO)?;
        // The first screen comes before any thread is started, since each would delay it.
        if show(app, 0, &mut screen).is_err() {
            return Ok(Termination::TerminalClosed.exit_status());
        }
        std::thread::sleep(HEAD_START);
        let sender = self.sender.clone();
        terminations.forward(move |reason| drop(sender.send(Message::End(reason))))?;
        let (sender, echo) = (self.sender.clone(), screen.echo());
        std::thread::Builder::new()
            .name("keyboard".to_owned())
            .spawn(move || read_input(&sender, echo))?;
        // Only now, since a thread inherits it.
        Ok(self.serve(app, &mut screen))
    }

    fn serve(&self, app: &mut App, screen: &mut Screen) -> u8 {
        let mut reads = 0;
        loop {
            let first = self
                .prepare(app, screen, reads)
                .or_else(|| match app.deadline() {
                    Some(deadline) => self
                        .receiver
                        .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                        .ok(),
                    None => self.receiver.recv().ok(),
                });
            let mut ending = None;
            for message in first.into_iter().chain(self.receiver.try_iter()) {
                match message {
                    Message::Input(events, at) => {
                        if events.iter().any(Event::is_resize) {
                            screen.invalidate();
                        }
                        app.receive(events, at);
                        reads += 1;
                    }
                    Message::Wake => {}
                    Message::End(reason) => ending = Some(reason),
                }
            }
            app.update();
            if let Some(reason) = ending {
                return reason.exit_status();
            } else if app.has_quit() {
                return 0;
            } else if show(app, reads, screen).is_err() {
                return Termination::TerminalClosed.exit_status();
            }
        }
    }

    /// Does the work that follows a frame. The part that only saves time ends at the first message, which it gives.
    fn prepare(&self, app: &mut App, screen: &mut Screen, reads: u64) -> Option<Message> {
        let early = self.receiver.recv_timeout(HEAD_START).ok();
        let forecast = app.forecast();
        screen.prepare(app.background(), &forecast, reads);
        app.start_background_work();
        early.or_else(|| {
            forecast.row_keys.into_iter().find_map(|key| {
                screen.preview(key, forecast.text_area, reads, |buffer| {
                    app.preview(key, buffer)
                });
                self.receiver.try_recv().ok()
            })
        })
    }
}

fn show(app: &mut App, reads: u64, screen: &mut Screen) -> io::Result<()> {
    screen.capture_mouse(app.wants_mouse())?;
    screen.color_cursor(app.look().theme.ink())?;
    screen.send(&app.take_terminal_requests())?;
    screen.paint(app.background(), |frame| {
        frame.cursor = app.draw(&mut frame.buffer);
        frame.reads = reads;
    });
    screen.show(|frame| app.previews(frame))
}

fn read_input(sender: &Sender<Message>, echo: impl Fn(Key, u64) -> io::Result<bool>) {
    let gather = |reads: u64| -> io::Result<Vec<Event>> {
        let first = event::read()?;
        if let Some(key) = first.as_key_event().and_then(Key::of_event)
            && echo(key, reads)?
        {
            std::thread::sleep(HEAD_START);
        }
        let mut events = vec![first];
        while events.len() < MAX_GATHERED && event::poll(GATHER)? {
            events.push(event::read()?);
        }
        Ok(events)
    };
    let mut reads = 0;
    while let Ok(mut events) = gather(reads) {
        // Merely moving the mouse is not worth a frame.
        events.retain(|event| {
            event
                .as_mouse_event()
                .is_none_or(|mouse| !mouse.kind.is_moved())
        });
        if !events.is_empty() {
            reads += 1;
            if sender.send(Message::Input(events, Instant::now())).is_err() {
                return;
            }
        }
    }
    let _ = sender.send(Message::End(Termination::TerminalClosed));
}

//! Draws, sleeps until something happens, and lets the IDE act on it.

use std::io;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Instant;

use super::keyboard;
use super::screen::Screen;
use crate::ide::{App, Input};
use crate::platform::{self, JobControl, Termination, Terminations};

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
    let mut screen = Screen::enter(app.lang())?;
    keyboard::listen(sender)?;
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

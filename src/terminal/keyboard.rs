//! Reads the terminal's events, on a thread of its own.

use std::io::{self, BufRead, ErrorKind};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};

use super::decoder::Decoder;
use super::event_loop::Message;
use super::input::Translator;
use crate::ide::Input;
use crate::platform::{self, Termination};

/// The reader waits this long for more events, so that a paste stays in one piece.
const GATHER_TIME: Duration = Duration::from_micros(20);
/// This limit keeps a stream of events from holding off the next frame for ever.
const MAX_GATHERED: usize = 1 << 16;

/// Sends every input and resize from now on. Call it before the first frame, so that none is lost.
pub fn listen(sender: Sender<Message>) -> io::Result<()> {
    let resize_sender = sender.clone();
    platform::forward_resizes(move || {
        let _ = resize_sender.send(Message::Resize);
    })?;
    thread::Builder::new()
        .name("keyboard".to_owned())
        .spawn(move || forward(&sender))?;
    Ok(())
}

/// Sending fails only once the event loop has ended, and the process is about to.
fn forward(sender: &Sender<Message>) {
    let mut translator = Translator::default();
    let mut decoder = Decoder::default();
    while let Ok(events) = read_events(&mut decoder) {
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
fn read_events(decoder: &mut Decoder) -> io::Result<Vec<Event>> {
    if platform::KEYS_ARE_BYTES {
        read_bytes(decoder)?;
        return Ok(decoder.take_events());
    }
    let mut events = vec![event::read()?];
    while events.len() < MAX_GATHERED && event::poll(GATHER_TIME)? {
        events.push(event::read()?);
    }
    Ok(events)
}

fn read_bytes(decoder: &mut Decoder) -> io::Result<()> {
    let mut input = io::stdin().lock();
    while decoder.event_count() < MAX_GATHERED {
        let bytes = match input.fill_buf() {
            Ok([]) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            result => result?,
        };
        let count = bytes.len();
        decoder.feed(bytes);
        input.consume(count);
        thread::sleep(GATHER_TIME);
        if !platform::has_unread_bytes() {
            decoder.pause();
            break;
        }
    }
    Ok(())
}

//! Takes over the terminal, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout, Write};
use std::panic::{self, PanicHookInfo};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossterm::cursor::{SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture,
};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{execute, queue};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::display::{Display, Frame, Preview};
use super::echo::Forecast;
use super::input::Key;

/// Enough for a whole frame, which then reaches the terminal in one write and does not flicker.
const OUTPUT_BUFFER_BYTES: usize = 256 << 10;
/// For a terminal that does not know its size, such as a serial line.
const FALLBACK_SIZE: (u16, u16) = (80, 24);
/// More than sending a frame takes.
const ECHO_PATIENCE: Duration = Duration::from_micros(500);
/// A sleep rather than a yield, which on a shared core would return only once the drawing thread had nothing to do.
const ECHO_RETRY: Duration = Duration::from_micros(20);

type PanicHook = Box<dyn Fn(&PanicHookInfo) + Sync + Send>;
type StandardDisplay = Display<BufWriter<Stdout>>;

pub struct Screen {
    /// The keyboard's thread echoes on it.
    display: Arc<Mutex<StandardDisplay>>,
    spare: Frame,
    /// The style that fills `spare`, unless it still holds a picture.
    spare_background: Option<Style>,
    /// Asked for between frames, and after a resize.
    area: Option<Rect>,
    captures_mouse: bool,
    cursor_color: Option<[u8; 3]>,
    usual_panic_hook: Option<PanicHook>,
}

impl Screen {
    pub fn enter() -> io::Result<Screen> {
        terminal::enable_raw_mode()?;
        let screen = Screen {
            display: Arc::new(Mutex::new(Display::new(BufWriter::with_capacity(
                OUTPUT_BUFFER_BYTES,
                io::stdout(),
            )))),
            spare: Frame::default(),
            spare_background: None,
            area: None,
            captures_mouse: false,
            cursor_color: None,
            usual_panic_hook: Some(panic::take_hook()),
        };
        // A panic is reported by whoever catches it; the usual report would be written across the text.
        panic::set_hook(Box::new(|_| {}));
        // The theme has already honoured NO_COLOR, and crossterm's own way of doing so also resets bold and reverse.
        crossterm::style::force_color_output(true);
        queue!(
            lock(&screen.display).terminal(),
            EnterAlternateScreen,
            DisableLineWrap,
            SetCursorStyle::SteadyBar
        )?;
        // An old Windows console has neither, and the IDE works without them.
        let _ = queue!(
            lock(&screen.display).terminal(),
            EnableBracketedPaste,
            EnableFocusChange
        );
        Ok(screen)
    }

    /// [`Display::echo`], for another thread. That thread must go on reading, so it does not wait for a slow terminal.
    pub fn echo(&self) -> impl Fn(Key, u64) -> io::Result<bool> + Send + 'static {
        let display = Arc::clone(&self.display);
        move |key, reads| {
            let pressed = Instant::now();
            while pressed.elapsed() < ECHO_PATIENCE {
                match display.try_lock() {
                    Ok(mut display) => return display.echo(key, reads),
                    Err(_) => std::thread::sleep(ECHO_RETRY),
                }
            }
            Ok(false)
        }
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.captures_mouse, wanted), wanted) {
            (false, true) => queue!(lock(&self.display).terminal(), EnableMouseCapture),
            (true, false) => queue!(lock(&self.display).terminal(), DisableMouseCapture),
            _ => Ok(()),
        }
    }

    /// A terminal's white cursor would vanish on a light theme. `None` gives it back its own colour.
    pub fn color_cursor(&mut self, wanted: Option<[u8; 3]>) -> io::Result<()> {
        match wanted {
            _ if std::mem::replace(&mut self.cursor_color, wanted) == wanted => Ok(()),
            Some([red, green, blue]) => {
                self.send(format!("\x1b]12;#{red:02x}{green:02x}{blue:02x}\x07").as_bytes())
            }
            None => self.send(b"\x1b]112\x07"),
        }
    }

    /// Sends bytes that are for the terminal itself, such as a request to copy.
    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        lock(&self.display).terminal().write_all(bytes)
    }

    /// A terminal that was resized may show anything.
    pub fn invalidate(&mut self) {
        self.area = None;
        lock(&self.display).invalidate();
    }

    /// Lets `paint` fill a blank frame of the terminal's size.
    pub fn paint(&mut self, background: Style, paint: impl FnOnce(&mut Frame)) {
        self.clear_spare(background);
        self.spare_background = None;
        paint(&mut self.spare);
    }

    /// Shows the painted frame. If that would lose the previews, `renew` first makes them for it, while the old ones
    /// still serve: nobody is waiting for such a frame, and a key may come at any moment.
    pub fn show(&mut self, renew: impl FnOnce(&Frame) -> Vec<Preview>) -> io::Result<()> {
        let would_lose_previews = lock(&self.display).would_lose_previews(&self.spare);
        let renewed = if would_lose_previews {
            renew(&self.spare)
        } else {
            Vec::new()
        };
        let mut display = lock(&self.display);
        display.show(&mut self.spare)?;
        renewed
            .into_iter()
            .for_each(|preview| display.keep(preview));
        Ok(())
    }

    /// Does what it can of the next key's work, while nobody is waiting.
    pub fn prepare(&mut self, background: Style, forecast: &Forecast, reads: u64) {
        lock(&self.display).expect(forecast, reads);
        // A terminal that is not the controlling one sends no word of a resize.
        self.area = None;
        self.clear_spare(background);
    }

    /// Gets ready to echo `key` with what `paint` makes of `area`. Other keys are echoed meanwhile.
    pub fn preview(
        &mut self,
        key: Key,
        area: Rect,
        reads: u64,
        paint: impl FnOnce(&mut Buffer) -> Option<Position>,
    ) {
        let base = lock(&self.display).base_for_preview(key, area, reads);
        if let Some(preview) = base.and_then(|base| Preview::new(key, base, paint)) {
            lock(&self.display).keep(preview);
        }
    }

    fn clear_spare(&mut self, background: Style) {
        let area = *self.area.get_or_insert_with(terminal_area);
        if self.spare_background.replace(background) != Some(background)
            || self.spare.buffer.area != area
        {
            let buffer = &mut self.spare.buffer;
            buffer.resize(area);
            buffer.content.iter_mut().for_each(|cell| {
                cell.reset();
                cell.set_style(background);
            });
        }
    }
}

fn terminal_area() -> Rect {
    let (width, height) = terminal::size()
        .ok()
        .filter(|size| size.0 > 0 && size.1 > 0)
        .unwrap_or(FALLBACK_SIZE);
    Rect::new(0, 0, width, height)
}

/// The terminal must be given back even after a panic.
fn lock(display: &Mutex<StandardDisplay>) -> MutexGuard<'_, StandardDisplay> {
    display.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Screen {
    /// Every step is tried, since the terminal may be gone or may lack a feature.
    fn drop(&mut self) {
        self.invalidate();
        let _ = self.capture_mouse(false);
        let _ = self.color_cursor(None);
        let mut display = lock(&self.display);
        let output = display.terminal();
        let _ = queue!(output, DisableBracketedPaste, DisableFocusChange);
        let _ = execute!(
            output,
            SetCursorStyle::DefaultUserShape,
            EnableLineWrap,
            LeaveAlternateScreen,
            Show
        );
        let _ = terminal::disable_raw_mode();
        if let Some(hook) = self
            .usual_panic_hook
            .take()
            .filter(|_| !std::thread::panicking())
        {
            panic::set_hook(hook);
        }
    }
}

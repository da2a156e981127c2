//! Takes over the terminal, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout, Write};
use std::panic::{self, PanicHookInfo};

use crossterm::cursor::{SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste, EnableFocusChange,
    EnableMouseCapture,
};
use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{execute, queue};
use ratatui::backend::{Backend, ClearType, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

/// Enough for a whole frame, which then reaches the terminal in one write and does not flicker.
const OUTPUT_BUFFER_BYTES: usize = 256 << 10;
/// For a terminal that does not know its size, such as a serial line.
const FALLBACK_SIZE: (u16, u16) = (80, 24);

type PanicHook = Box<dyn Fn(&PanicHookInfo) + Sync + Send>;

pub struct Screen {
    backend: CrosstermBackend<BufWriter<Stdout>>,
    /// What the terminal shows, and where its cursor is.
    shown: (Buffer, Option<Position>),
    spare: Buffer,
    captures_mouse: bool,
    cursor_color: Option<[u8; 3]>,
    usual_panic_hook: Option<PanicHook>,
}

impl Screen {
    pub fn enter() -> io::Result<Screen> {
        terminal::enable_raw_mode()?;
        let mut screen = Screen {
            backend: CrosstermBackend::new(BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout())),
            shown: Default::default(),
            spare: Buffer::default(),
            captures_mouse: false,
            cursor_color: None,
            usual_panic_hook: Some(panic::take_hook()),
        };
        // A panic is reported by whoever catches it; the usual report would be written across the text.
        panic::set_hook(Box::new(|_| {}));
        // The theme has already honoured NO_COLOR, and crossterm's own way of doing so also resets bold and reverse.
        crossterm::style::force_color_output(true);
        queue!(screen.backend, EnterAlternateScreen, DisableLineWrap, SetCursorStyle::SteadyBar)?;
        // An old Windows console has neither, and the IDE works without them.
        let _ = queue!(screen.backend, EnableBracketedPaste, EnableFocusChange);
        Ok(screen)
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.captures_mouse, wanted), wanted) {
            (false, true) => queue!(self.backend, EnableMouseCapture),
            (true, false) => queue!(self.backend, DisableMouseCapture),
            _ => Ok(()),
        }
    }

    /// A terminal's white cursor would vanish on a light theme. `None` gives it back its own colour.
    pub fn color_cursor(&mut self, wanted: Option<[u8; 3]>) -> io::Result<()> {
        match wanted {
            _ if std::mem::replace(&mut self.cursor_color, wanted) == wanted => Ok(()),
            Some([red, green, blue]) => write!(self.backend, "\x1b]12;#{red:02x}{green:02x}{blue:02x}\x07"),
            None => write!(self.backend, "\x1b]112\x07"),
        }
    }

    /// Sends bytes that are for the terminal itself, such as a request to copy.
    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.backend.write_all(bytes)
    }

    /// Makes the next frame start from a blank screen. A terminal that was resized may show anything.
    pub fn invalidate(&mut self) {
        self.shown.0 = Buffer::default();
    }

    /// Sends what differs from the last frame, which may be nothing at all. `paint` gives the place of the cursor.
    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let (width, height) = terminal::size().ok().filter(|size| size.0 > 0 && size.1 > 0).unwrap_or(FALLBACK_SIZE);
        let area = Rect::new(0, 0, width, height);
        if self.shown.0.area != area {
            self.backend.clear_region(ClearType::All)?;
            self.shown = (Buffer::empty(area), None);
        }
        self.spare.resize(area);
        self.spare.reset();
        let cursor = paint(&mut self.spare);
        let changes = self.shown.0.diff(&self.spare);
        if !changes.is_empty() || cursor != self.shown.1 {
            queue!(self.backend, crossterm::cursor::Hide)?;
            self.backend.draw(changes.into_iter())?;
            if let Some(Position { x, y }) = cursor {
                queue!(self.backend, crossterm::cursor::MoveTo(x, y), Show)?;
            }
        }
        std::mem::swap(&mut self.shown.0, &mut self.spare);
        self.shown.1 = cursor;
        Write::flush(&mut self.backend)
    }
}

impl Drop for Screen {
    /// Every step is tried, since the terminal may be gone or may lack a feature.
    fn drop(&mut self) {
        let _ = self.capture_mouse(false);
        let _ = self.color_cursor(None);
        let _ = queue!(self.backend, DisableBracketedPaste, DisableFocusChange);
        let _ = execute!(self.backend, SetCursorStyle::DefaultUserShape, EnableLineWrap, LeaveAlternateScreen, Show);
        let _ = terminal::disable_raw_mode();
        if let Some(hook) = self.usual_panic_hook.take().filter(|_| !std::thread::panicking()) {
            panic::set_hook(hook);
        }
    }
}

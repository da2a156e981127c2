//! Takes over the terminal, draws on it, and gives it back on every way out.

use std::env;
use std::io::{self, Write};
use std::mem::ManuallyDrop;

use crossterm::clipboard::CopyToClipboard;
use crossterm::cursor::{SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture,
};
use crossterm::terminal::{
    self, BeginSynchronizedUpdate, Clear, ClearType, DisableLineWrap, EnableLineWrap,
    EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{execute, queue};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use super::output::Output;
use crate::ide::App;
use crate::ide::theme::CharacterSet;
use crate::platform;
use crate::text::Lang;

/// This area serves a terminal that does not know its size, such as a serial line.
const FALLBACK_AREA: Rect = Rect::new(0, 0, 80, 24);
const RESET_CURSOR_COLOR: &str = "\x1b]112\x07";

type Backend = CrosstermBackend<Output>;

pub struct Screen {
    /// Dropping ratatui's terminal prints a complaint if the real one has closed, and that panics.
    terminal: ManuallyDrop<Terminal<Backend>>,
    /// The area of the last frame. `None` when the terminal may be showing anything.
    area: Option<Rect>,
    /// The characters that the terminal can draw, unless the settings know better.
    characters: CharacterSet,
    captures_mouse: bool,
    cursor_color: Option<[u8; 3]>,
}

impl Screen {
    pub fn enter(lang: Lang) -> io::Result<Screen> {
        platform::restore_terminal_on_abort(|| abort_farewell(lang))?;
        let area = terminal_area();
        let backend = CrosstermBackend::new(Output::default());
        // The size is ours to track, because ratatui has no fallback for an unknown one.
        let options = TerminalOptions {
            viewport: Viewport::Fixed(area),
        };
        let terminal = ManuallyDrop::new(Terminal::with_options(backend, options)?);
        let mut screen = Screen {
            terminal,
            area: Some(area),
            characters: CharacterSet::of_terminal(
                &env::var("TERM").unwrap_or_default(),
                platform::locale_has_utf8(),
            ),
            captures_mouse: false,
            cursor_color: None,
        };
        // The theme has honoured NO_COLOR. Crossterm's own way would also drop bold and reverse.
        crossterm::style::force_color_output(true);
        screen.take_over()?;
        Ok(screen)
    }

    pub fn take_over(&mut self) -> io::Result<()> {
        terminal::enable_raw_mode()?;
        // The screen is about to be cleared, so ratatui must forget its last frame.
        self.terminal.swap_buffers();
        queue!(
            self.output(),
            EnterAlternateScreen,
            DisableLineWrap,
            SetCursorStyle::SteadyBar,
            Clear(ClearType::All)
        )?;
        // An old Windows console has neither of these, and the IDE works without them.
        let _ = queue!(self.output(), EnableBracketedPaste, EnableFocusChange);
        Ok(())
    }

    /// Every step is tried, since the terminal may be gone or may lack a feature.
    pub fn give_back(&mut self) {
        let _ = self.capture_mouse(false);
        let _ = self.color_cursor(None);
        let _ = leave(self.output());
        let _ = terminal::disable_raw_mode();
    }

    /// A synchronized update keeps the terminal from showing half a frame.
    pub fn draw(&mut self, app: &mut App) -> io::Result<()> {
        self.capture_mouse(app.wants_mouse())?;
        self.color_cursor(app.theme().text_rgb())?;
        queue!(self.output(), BeginSynchronizedUpdate)?;
        let area = terminal_area();
        if self.area != Some(area) {
            self.terminal.resize(area)?;
            self.area = Some(area);
        }
        let characters = app.characters().unwrap_or(self.characters);
        self.terminal.draw(|frame| {
            if let Some(cursor) = app.draw(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
            characters.restrict(frame.buffer_mut());
        })?;
        execute!(self.output(), EndSynchronizedUpdate)
    }

    /// Makes the next frame repaint everything, as it must after a resize.
    pub fn invalidate(&mut self) {
        self.area = None;
    }

    /// Asks the terminal to copy (OSC 52). A terminal that refuses does not say so.
    pub fn copy(&mut self, text: &str) {
        let _ = queue!(self.output(), CopyToClipboard::to_clipboard_from(text));
    }

    fn output(&mut self) -> &mut Backend {
        self.terminal.backend_mut()
    }

    fn capture_mouse(&mut self, is_wanted: bool) -> io::Result<()> {
        if self.captures_mouse == is_wanted {
            return Ok(());
        }
        self.captures_mouse = is_wanted;
        if is_wanted {
            queue!(self.output(), EnableMouseCapture)
        } else {
            queue!(self.output(), DisableMouseCapture)
        }
    }

    /// A terminal's white cursor would vanish on a light theme. `None` restores its own colour.
    fn color_cursor(&mut self, color: Option<[u8; 3]>) -> io::Result<()> {
        if self.cursor_color == color {
            return Ok(());
        }
        self.cursor_color = color;
        match color {
            Some([red, green, blue]) => {
                write!(self.output(), "\x1b]12;#{red:02x}{green:02x}{blue:02x}\x07")
            }
            None => write!(self.output(), "{RESET_CURSOR_COLOR}"),
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.give_back();
    }
}

/// Undoes what [`Screen::take_over`] has written.
fn leave(output: &mut impl Write) -> io::Result<()> {
    let _ = queue!(output, DisableBracketedPaste, DisableFocusChange);
    execute!(
        output,
        EndSynchronizedUpdate,
        SetCursorStyle::DefaultUserShape,
        EnableLineWrap,
        LeaveAlternateScreen,
        Show
    )
}

/// The bytes for an abort to write. They are made beforehand, since it can run no other code.
fn abort_farewell(lang: Lang) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    queue!(bytes, DisableMouseCapture)?;
    leave(&mut bytes)?;
    let message = lang.pick(
        "ddlang was aborted, perhaps for lack of memory. Open it again to recover unsaved text.",
        "ddlang se interrumpió, quizá por falta de memoria. \
         Abrilo de nuevo para recuperar el texto sin guardar.",
    );
    writeln!(bytes, "{RESET_CURSOR_COLOR}{message}")?;
    Ok(bytes)
}

fn terminal_area() -> Rect {
    match terminal::size() {
        Ok((width @ 1.., height @ 1..)) => Rect::new(0, 0, width, height),
        _ => FALLBACK_AREA,
    }
}

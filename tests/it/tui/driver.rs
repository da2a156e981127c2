//! Drives the IDE as the event loop does, with folders of its own and a clock of its own.

use std::fs;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ddlang::platform::{self, Clipboard};
use ddlang::text::Lang;
use ddlang::tui::input::Key;
use ddlang::tui::theme::ColorDepth;
use ddlang::tui::{App, Environment, Options, Waker};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

pub const TIMEOUT: Duration = Duration::from_secs(120);

/// What an IDE starts from. It can start several, one after another, as on different days.
pub struct Setup {
    home: TempDir,
    pub options: Options,
    pub depth: ColorDepth,
    pub no_color: bool,
}

impl Setup {
    pub fn new() -> Setup {
        let setup = Setup {
            home: TempDir::new().unwrap(),
            options: Options::default(),
            depth: ColorDepth::TrueColor,
            no_color: false,
        };
        fs::create_dir(setup.path("")).unwrap();
        setup
    }

    /// A path in the working folder. The settings are in `../config`.
    pub fn path(&self, name: &str) -> PathBuf {
        let folder = platform::resolve_links(self.home.path());
        name.strip_prefix("../").map_or_else(
            || folder.join("work").join(name),
            |outside| folder.join(outside),
        )
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn opening(mut self, name: &str, content: impl AsRef<[u8]>) -> Setup {
        self.write(name, content);
        self.options.files.push(self.path(name));
        self
    }

    pub fn start(self) -> Ide {
        let (sender, wakes) = mpsc::channel();
        let environment = Environment {
            folder: self.path(""),
            config_dir: Some(self.path("../config")),
            state_dir: Some(self.path("../state")),
            locale: Lang::En,
            depth: self.depth,
            no_color: self.no_color,
            clipboard: Clipboard::default(),
            patience: TIMEOUT,
        };
        let app = App::new(
            self.options.clone(),
            environment,
            Waker::new(move || _ = sender.send(())),
        )
        .unwrap();
        let buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
        let mut ide = Ide {
            app,
            setup: self,
            wakes,
            buffer,
            cursor: None,
            clock: Instant::now(),
        };
        ide.settle();
        ide
    }
}

pub struct Ide {
    pub app: App,
    pub setup: Setup,
    wakes: Receiver<()>,
    pub buffer: Buffer,
    pub cursor: Option<Position>,
    clock: Instant,
}

pub fn key(name: &str) -> Event {
    let key = Key::parse(name).unwrap_or_else(|| panic!("`{name}` is not a key"));
    let held = [
        (key.ctrl, KeyModifiers::CONTROL),
        (key.alt, KeyModifiers::ALT),
        (key.shift, KeyModifiers::SHIFT),
    ];
    let is_capital = key.code.as_char().is_some_and(char::is_uppercase);
    let modifiers = held
        .into_iter()
        .chain([(is_capital, KeyModifiers::SHIFT)])
        .filter(|(is_held, _)| *is_held);
    Event::Key(KeyEvent::new(
        key.code,
        modifiers.map(|(_, modifier)| modifier).collect(),
    ))
}

pub fn keys_of(text: &str) -> Vec<Event> {
    let code = |character| match character {
        '\n' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        _ => KeyCode::Char(character),
    };
    text.chars()
        .map(|character| Event::Key(code(character).into()))
        .collect()
}

pub fn mouse(kind: MouseEventKind, Position { x, y }: Position) -> Event {
    Event::Mouse(MouseEvent {
        kind,
        column: x,
        row: y,
        modifiers: KeyModifiers::NONE,
    })
}

impl Ide {
    /// An IDE on `a.dd`, with the cursor at `$0` if there is one.
    pub fn on(source: &str) -> Ide {
        Ide::on_file("a.dd", source)
    }

    pub fn on_file(name: &str, source: &str) -> Ide {
        let mut ide = Setup::new().opening(name, source.replace("$0", "")).start();
        if let Some((before, _)) = source.split_once("$0") {
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            ide.press("ctrl+g")
                .paste(&format!("{}:{column}", before.matches('\n').count() + 1))
                .press("enter");
        }
        ide
    }

    /// Ends this IDE without asking it to, and gives what another can start from.
    pub fn abandon(self) -> Setup {
        self.setup
    }

    pub fn draw(&mut self) {
        self.buffer.reset();
        self.buffer
            .set_style(self.buffer.area, self.app.background());
        self.cursor = self.app.draw(&mut self.buffer);
        let moves = self.app.forecast().moves;
        assert!(
            moves
                .iter()
                .all(|&(_, cell)| self.buffer.area.contains(cell)),
            "{moves:?}"
        );
        assert_eq!(self.app.fault(), None);
    }

    /// Goes round the event loop until `is_done`.
    pub fn wait_until(&mut self, is_done: impl Fn(&Ide) -> bool) -> &mut Ide {
        loop {
            self.app.update();
            self.draw();
            self.app.start_background_work();
            if is_done(self) || self.app.has_quit() {
                return self;
            }
            assert!(
                self.wakes.recv_timeout(TIMEOUT).is_ok(),
                "nothing woke the IDE:\n{}",
                self.screen()
            );
        }
    }

    pub fn settle(&mut self) -> &mut Ide {
        self.wait_until(|ide| !ide.app.is_busy())
    }

    /// Events that arrive together, `delay` after the last. It does not wait for the workers.
    pub fn send_after(&mut self, delay: Duration, events: Vec<Event>) -> &mut Ide {
        self.clock += delay;
        self.app.receive(events, self.clock);
        self.wait_until(|_| true)
    }

    pub fn send(&mut self, events: Vec<Event>) -> &mut Ide {
        self.send_after(Duration::from_secs(1), events).settle()
    }

    /// Presses keys named as in the settings, with spaces between.
    pub fn press(&mut self, names: &str) -> &mut Ide {
        names
            .split(' ')
            .fold(self, |ide, name| ide.send(vec![key(name)]))
    }

    /// Types key by key, slowly enough for every popup to appear.
    pub fn type_text(&mut self, text: &str) -> &mut Ide {
        keys_of(text)
            .into_iter()
            .fold(self, |ide, event| ide.send(vec![event]))
    }

    pub fn paste(&mut self, text: &str) -> &mut Ide {
        self.send(vec![Event::Paste(text.to_owned())])
    }

    /// Runs the palette's best match for `query`.
    pub fn command(&mut self, query: &str) -> &mut Ide {
        self.press("ctrl+p").paste(query).press("enter")
    }

    pub fn click(&mut self, cell: Position) -> &mut Ide {
        self.send(
            [MouseEventKind::Down, MouseEventKind::Up]
                .map(|kind| mouse(kind(MouseButton::Left), cell))
                .into(),
        )
    }

    pub fn click_on(&mut self, text: &str) -> &mut Ide {
        self.click(self.find(text))
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Ide {
        self.buffer.resize(Rect::new(0, 0, width, height));
        self.draw();
        self
    }

    pub fn text(&self) -> String {
        self.app.document().unwrap().text().to_string()
    }

    /// The text, with `$0` at the cursor.
    pub fn marked_text(&self) -> String {
        let mut text = self.text();
        text.insert_str(self.app.document().unwrap().cursor(), "$0");
        text
    }

    pub fn row(&self, y: u16) -> String {
        let mut row = String::new();
        while let Some(cell) = self.buffer.cell((row.width() as u16, y)) {
            assert!(
                cell.symbol().width() > 0 && !cell.symbol().contains(char::is_control),
                "{cell:?}"
            );
            row.push_str(cell.symbol());
        }
        row.trim_end().to_owned()
    }

    pub fn screen(&self) -> String {
        (0..self.buffer.area.height)
            .map(|y| self.row(y) + "\n")
            .collect()
    }

    pub fn status(&self) -> String {
        self.row(self.buffer.area.height - 2)
    }

    /// The first cell of the first place where the screen shows `text`.
    #[track_caller]
    pub fn find(&self, text: &str) -> Position {
        let within = |y| {
            Some(Position::new(
                self.row(y).split_once(text)?.0.width() as u16,
                y,
            ))
        };
        let found = (0..self.buffer.area.height).find_map(within);
        found.unwrap_or_else(|| panic!("`{text}` is not on the screen:\n{}", self.screen()))
    }

    #[track_caller]
    pub fn cell(&self, text: &str) -> &Cell {
        &self.buffer[self.find(text)]
    }

    /// The row that shows `text`.
    #[track_caller]
    pub fn row_of(&self, text: &str) -> String {
        self.row(self.find(text).y)
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Ide {
        self.find(text);
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, text: &str) -> &mut Ide {
        assert!(
            !self.screen().contains(text),
            "`{text}` is on the screen:\n{}",
            self.screen()
        );
        self
    }
}

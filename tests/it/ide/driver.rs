//! Drives the IDE as the event loop does, on a host of its own.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use ddlang::ide::input::{Key, KeyCode, Mouse, MouseAction};
use ddlang::ide::theme::ColorDepth;
use ddlang::ide::{App, Environment, Input, Options};
use ddlang::platform::{Files, Host};
use ddlang::text::Lang;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::host::{MemoryFiles, TestHost};

pub const TIMEOUT: Duration = Duration::from_secs(120);

/// The files and options that an IDE starts from. Several can start in turn, as on different days.
pub struct Setup {
    pub files: Arc<MemoryFiles>,
    pub options: Options,
    pub depth: ColorDepth,
    pub no_color: bool,
    pub is_inside_vs_code: bool,
}

impl Setup {
    pub fn new() -> Setup {
        let setup = Setup {
            files: Arc::default(),
            options: Options::default(),
            depth: ColorDepth::TrueColor,
            no_color: false,
            is_inside_vs_code: false,
        };
        setup.files.create_folder(&setup.path("")).unwrap();
        setup
    }

    /// A path in the working folder. The settings are in `../config`.
    pub fn path(&self, name: &str) -> PathBuf {
        let home = std::path::absolute("/student").unwrap();
        match name.strip_prefix("../") {
            Some(outside) => home.join(outside),
            None => home.join("work").join(name),
        }
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        self.files
            .save_state(&self.path(name), content.as_ref())
            .unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.files.read(&self.path(name)).unwrap()).unwrap()
    }

    pub fn opening(mut self, name: &str, content: impl AsRef<[u8]>) -> Setup {
        self.write(name, content);
        self.options.files.push(self.path(name));
        self
    }

    pub fn start(self) -> Ide {
        let (host, wakes) = TestHost::new(self.files.clone());
        let environment = Environment {
            host: host.clone(),
            folder: self.path(""),
            home: Some(self.path("../")),
            config_dir: Some(self.path("../config")),
            state_dir: Some(self.path("../state")),
            locale: Lang::En,
            depth: self.depth,
            no_color: self.no_color,
            is_inside_vs_code: self.is_inside_vs_code,
            answer_timeout: TIMEOUT,
        };
        let mut ide = Ide {
            app: App::new(&self.options, environment).unwrap(),
            setup: self,
            last_input_at: host.now(),
            host,
            wakes,
            buffer: Buffer::empty(Rect::new(0, 0, 80, 24)),
            cursor: None,
        };
        ide.settle();
        ide
    }
}

pub struct Ide {
    pub app: App,
    pub setup: Setup,
    pub host: Arc<TestHost>,
    wakes: Receiver<()>,
    pub buffer: Buffer,
    pub cursor: Option<Position>,
    /// Inputs are timed apart from the host's clock, so that a slow machine cannot split a paste.
    last_input_at: Instant,
}

pub fn key(name: &str) -> Input {
    Input::Key(Key::parse(name).unwrap_or_else(|| panic!("`{name}` is not a key")))
}

pub fn keys_of(text: &str) -> Vec<Input> {
    let code = |character| match character {
        '\n' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        _ => KeyCode::Char(character),
    };
    text.chars()
        .map(|character| Input::Key(Key::plain(code(character))))
        .collect()
}

pub fn mouse(action: MouseAction, cell: Position) -> Input {
    Input::Mouse(Mouse::new(action, cell))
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
        self.cursor = self.app.draw(&mut self.buffer);
        assert_eq!(self.app.failure(), None);
    }

    /// Goes round the event loop until `is_done`.
    pub fn wait_until(&mut self, is_done: impl Fn(&Ide) -> bool) -> &mut Ide {
        loop {
            self.app.update();
            self.draw();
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

    /// Sends inputs that arrive together, `delay` after the last, without waiting for the jobs.
    pub fn send_after(&mut self, delay: Duration, inputs: Vec<Input>) -> &mut Ide {
        self.host.skip(delay);
        self.last_input_at += delay;
        self.app.receive(inputs, self.last_input_at);
        self.wait_until(|_| true)
    }

    pub fn send(&mut self, inputs: Vec<Input>) -> &mut Ide {
        self.send_after(Duration::from_secs(1), inputs).settle()
    }

    /// Presses keys named as in the settings, with spaces between.
    pub fn press(&mut self, names: &str) -> &mut Ide {
        for name in names.split(' ') {
            self.send(vec![key(name)]);
        }
        self
    }

    /// Types key by key, slowly enough for every popup to appear.
    pub fn type_text(&mut self, text: &str) -> &mut Ide {
        for input in keys_of(text) {
            self.send(vec![input]);
        }
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Ide {
        self.send(vec![Input::Paste(text.to_owned())])
    }

    /// Runs the palette's best match for `query`.
    pub fn command(&mut self, query: &str) -> &mut Ide {
        self.press("ctrl+p").paste(query).press("enter")
    }

    pub fn click(&mut self, cell: Position) -> &mut Ide {
        self.send(vec![
            mouse(MouseAction::Press, cell),
            mouse(MouseAction::Release, cell),
        ])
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

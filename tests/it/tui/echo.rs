//! What an emulated terminal shows between a key and its frame, and after it.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::rc::Rc;
use std::time::Duration;

use crossterm::event::Event;
use ddlang::tui::display::{Display, Frame, Preview};
use ddlang::tui::input::Key;
use fastrand::Rng;
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};

use super::SORT;
use super::driver::{Ide, Setup, key, keys_of};

#[derive(Clone, Default)]
struct Terminal {
    emulator: Rc<RefCell<vt100::Parser>>,
    bytes_received: Rc<Cell<usize>>,
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.emulator.borrow_mut().process(bytes);
        self.bytes_received.update(|count| count + bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Rig {
    ide: Ide,
    display: Display<Terminal>,
    terminal: Terminal,
    reads: u64,
}

impl Rig {
    fn on(source: &str) -> Rig {
        Rig::of(Ide::on(source))
    }

    fn of(ide: Ide) -> Rig {
        let terminal = Terminal::default();
        let mut rig = Rig {
            ide,
            display: Display::new(terminal.clone()),
            terminal,
            reads: 0,
        };
        rig.show();
        rig
    }

    fn show(&mut self) {
        let Rig { ide, reads, .. } = self;
        let mut frame = Frame {
            buffer: ide.buffer.clone(),
            cursor: ide.cursor,
            reads: *reads,
        };
        self.display.show(&mut frame).unwrap();
        let forecast = ide.app.forecast();
        self.display.expect(&forecast, *reads);
        for key in forecast.row_keys {
            self.preview(key)
                .into_iter()
                .for_each(|preview| self.display.keep(preview));
        }
    }

    fn preview(&self, key: Key) -> Option<Preview> {
        let base =
            self.display
                .base_for_preview(key, self.ide.app.forecast().text_area, self.reads)?;
        Preview::new(key, base, |buffer| self.ide.app.preview(key, buffer))
    }

    fn echo(&mut self, event: &Event) -> &mut Rig {
        self.display
            .echo(
                Key::of_event(event.as_key_event().unwrap()).unwrap(),
                self.reads,
            )
            .unwrap();
        self
    }

    /// Hands a key to the IDE, and checks that the terminal then shows the frame and nothing else.
    fn deliver(&mut self, event: Event) {
        self.reads += 1;
        self.ide.send(vec![event]);
        self.show();
        assert_eq!(self.screen(), self.ide.screen());
        assert_eq!(self.cursor(), self.ide.cursor);
        self.assert_styles();
    }

    fn assert_styles(&self) {
        let terminal = self.terminal.emulator.borrow();
        let colour = |colour| match colour {
            vt100::Color::Default => Color::Reset,
            vt100::Color::Idx(index) => Color::Indexed(index),
            vt100::Color::Rgb(red, green, blue) => Color::Rgb(red, green, blue),
        };
        for at in self.ide.buffer.area.positions() {
            let (drawn, shown) = (
                &self.ide.buffer[at],
                terminal.screen().cell(at.y, at.x).unwrap(),
            );
            let has = |modifier| drawn.modifier.contains(modifier);
            if shown.is_wide_continuation() {
                continue;
            }
            assert_eq!(colour(shown.bgcolor()), drawn.bg, "{at}");
            assert_eq!(
                [shown.underline(), shown.inverse()],
                [Modifier::UNDERLINED, Modifier::REVERSED].map(has),
                "{at}"
            );
            if drawn.symbol() != " " || shown.underline() || shown.inverse() {
                assert_eq!(colour(shown.fgcolor()), drawn.fg, "{at}");
                assert_eq!(
                    [shown.dim(), shown.italic()],
                    [Modifier::DIM, Modifier::ITALIC].map(has),
                    "{at}"
                );
                // The emulator cannot be both.
                assert_eq!(
                    shown.bold(),
                    has(Modifier::BOLD) && !has(Modifier::DIM),
                    "{at}"
                );
            }
        }
    }

    fn press(&mut self, name: &str) -> &mut Rig {
        self.echo(&key(name)).deliver(key(name));
        self
    }

    fn screen(&self) -> String {
        self.terminal
            .emulator
            .borrow()
            .screen()
            .rows(0, u16::MAX)
            .map(|row| format!("{}\n", row.trim_end()))
            .collect()
    }

    fn cursor(&self) -> Option<Position> {
        let terminal = self.terminal.emulator.borrow();
        let (y, x) = terminal.screen().cursor_position();
        (!terminal.screen().hide_cursor()).then_some(Position { x, y })
    }

    /// Without the bars, which come with the frame.
    fn text_rows(&self) -> Vec<String> {
        self.screen()
            .lines()
            .skip(1)
            .take(usize::from(self.ide.buffer.area.height) - 3)
            .map(str::to_owned)
            .collect()
    }

    fn cursor_row(&self) -> String {
        self.screen()
            .lines()
            .nth(self.cursor().unwrap().y.into())
            .unwrap()
            .to_owned()
    }

    fn echoes(&mut self, name: &str) -> bool {
        let before = (self.screen(), self.cursor());
        self.echo(&key(name));
        let has_changed = before != (self.screen(), self.cursor());
        self.deliver(key(name));
        has_changed
    }
}

#[test]
fn a_character_and_its_erasure_are_shown_before_the_editor_has_them() {
    let mut rig = Rig::on("print(\"a$0o\")");
    for (name, row) in [
        ("ñ", "print(\"año\")"),
        ("backspace", "print(\"ao\")"),
        ("space", "print(\"a o\")"),
    ] {
        let echoed = (rig.echo(&key(name)).cursor_row(), rig.cursor());
        assert!(echoed.0.ends_with(row), "{echoed:?}");
        rig.deliver(key(name));
        assert_eq!(echoed, (rig.cursor_row(), rig.cursor()));
    }
}

#[test]
fn an_arrow_moves_the_cursor_before_the_editor_has_it() {
    let mut rig = Rig::on("var k := 1\n\tprint(\"日本\",$0 k)\nskip\n");
    for name in [
        "left", "left", "left", "up", "right", "right", "down", "down", "left", "up", "up",
    ] {
        let echoed = rig.echo(&key(name)).cursor();
        assert_ne!(echoed, rig.ide.cursor, "{name}");
        rig.deliver(key(name));
        assert_eq!(echoed, rig.ide.cursor, "{name}");
    }
}

#[test]
fn a_key_that_moves_rows_is_shown_before_the_editor_has_it() {
    let tall = format!("{0}$0{0}", "print(1)\nskip\n".repeat(20));
    let with_slips = format!("{0}$0{0}", "nowhere(1)\n".repeat(30));
    let cases: [(&str, &[&str], &str); 10] = [
        ("skip$0\nprint(1)", &[], "enter"),
        ("if true then$0\n    skip\nfi", &[], "enter"),
        ("skip\n$0// note", &[], "backspace"),
        ("// 日$0", &[], "backspace"),
        ("if true then\n    $0\nfi", &[], "backspace"),
        ("if true then$0\n    skip\nfi", &["enter"], "backspace"),
        (&tall, &["down"; 12], "down"),
        (&tall, &["up"; 12], "up"),
        (&with_slips, &["down"; 12], "down"),
        ("print(nowhere)\n$0", &[], "backspace"),
    ];
    for (source, before, name) in cases {
        let mut rig = Rig::on(source);
        before.iter().for_each(|name| _ = rig.press(name));
        let earlier = (rig.text_rows(), rig.cursor());
        let echoed = (rig.echo(&key(name)).text_rows(), rig.cursor());
        assert_ne!(echoed, earlier, "{name} in {source}");
        rig.deliver(key(name));
        assert_eq!(
            echoed,
            (rig.text_rows(), rig.cursor()),
            "{name} in {source}"
        );
    }
}

#[test]
fn a_preview_is_the_text_that_its_key_leaves_until_the_checker_answers() {
    let texts = [
        "if x then",
        "fi",
        "while ",
        "(",
        "var k := 1",
        "日本",
        " ",
        "\t",
        "{",
        "}",
        "```",
    ];
    let keys = [
        "left", "up", "down", "home", "end", "esc", "ctrl+z", "ctrl+b", "pagedown", "pageup",
    ];
    let files = [
        ("a.dd", SORT.repeat(4)),
        ("a.md", format!("# Sort\n```\n{SORT}```\n").repeat(4)),
    ];
    let mut compared = 0;
    for (seed, (name, text)) in (0..4).zip(files.iter().cycle()) {
        let (mut rng, mut ide) = (Rng::with_seed(seed), Ide::on_file(name, text));
        for _ in 0..40 {
            ide.send(if rng.bool() {
                keys_of(rng.choice(texts).unwrap())
            } else {
                vec![key(rng.choice(keys).unwrap())]
            });
            let Some(tried) = rng.choice(ide.app.forecast().row_keys) else {
                continue;
            };
            let mut previewed = ide.buffer.clone();
            let Some(cursor) = ide.app.preview(tried, &mut previewed) else {
                continue;
            };
            ide.send_after(Duration::from_secs(1), vec![Event::Key(tried.code.into())]);
            let between_bars =
                usize::from(previewed.area.width)..previewed.index_of(0, previewed.area.height - 2);
            assert!(
                previewed.content[between_bars.clone()] == ide.buffer.content[between_bars],
                "{}",
                ide.screen()
            );
            assert_eq!(Some(cursor), ide.cursor);
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn a_preview_that_an_echo_has_overtaken_is_dropped() {
    let (mut rig, enter) = (Rig::on("// a$0"), Key::parse("enter").unwrap());
    rig.display.invalidate();
    rig.display
        .show(&mut Frame {
            buffer: rig.ide.buffer.clone(),
            cursor: rig.ide.cursor,
            reads: 0,
        })
        .unwrap();
    rig.display.expect(&rig.ide.app.forecast(), 0);
    let late = rig.preview(enter).unwrap();
    rig.echo(&key("b")).display.keep(late);
    assert!(!rig.display.echo(enter, 1).unwrap());
}

#[test]
fn a_frame_that_answers_no_key_leaves_ready_the_echoes_that_still_fit_it() {
    let (bar, text) = (0, 5);
    for (row, name, is_echoed) in [
        (bar, "enter", true),
        (bar, "b", true),
        (text, "enter", false),
        (text, "b", true),
    ] {
        let mut rig = Rig::on("// a$0");
        let mut frame = Frame {
            buffer: rig.ide.buffer.clone(),
            cursor: rig.ide.cursor,
            reads: 0,
        };
        frame.buffer[(79, row)].set_symbol("!");
        rig.display.show(&mut frame).unwrap();
        assert_eq!(
            rig.echoes(name),
            is_echoed,
            "{name} after a change in row {row}"
        );
    }
}

#[test]
fn previews_that_a_frame_would_lose_can_be_made_for_it_before_it_is_shown() {
    let mut rig = Rig::on("// a$0");
    let changed_in = |row, reads| {
        let mut frame = Frame {
            buffer: rig.ide.buffer.clone(),
            cursor: rig.ide.cursor,
            reads,
        };
        frame.buffer[(79, row)].set_symbol("!");
        frame
    };
    let [in_bar, after_key, mut in_text] = [changed_in(0, 0), changed_in(5, 1), changed_in(5, 0)];
    let are_lost =
        [&in_bar, &after_key, &in_text].map(|frame| rig.display.would_lose_previews(frame));
    assert_eq!(are_lost, [false, false, true]);
    let renewed = rig.ide.app.previews(&in_text);
    rig.display.show(&mut in_text).unwrap();
    renewed
        .into_iter()
        .for_each(|preview| rig.display.keep(preview));
    assert!(rig.echoes("enter"));
}

#[test]
fn a_key_that_does_something_else_is_not_echoed() {
    let far = format!("// {}$0", "long ".repeat(30));
    let cases = [
        ("skip$0", "ctrl+p", "a"),
        ("skip$0", "ctrl+f", "a"),
        ("skip$0", "ctrl+d", "s"),
        ("skip$0", "shift+left", "a"),
        ("skip$0", "end", "alt+a"),
        ("skip$0", "end", "日"),
        ("print$0", "(", ")"),
        ("print$0", "(", "backspace"),
        ("if true then$0", "enter", "space"),
        ("$0skip\t// tab", "right", "a"),
        (&far, "end", "a"),
        (&far, "end", "left"),
        ("skip$0", "shift+left", "left"),
        ("skip$0", "end", "shift+left"),
        ("skip$0", "ctrl+f", "left"),
        ("skip\npri$0", "n", "up"),
        ("skip\npri$0", "n", "enter"),
        ("skip$0", "shift+left", "enter"),
        ("skip$0", "ctrl+f", "enter"),
        ("print(1 / 0)\nskip$0", "ctrl+r", "enter"),
    ];
    for (source, before, name) in cases {
        assert!(
            !Rig::on(source).press(before).echoes(name),
            "{name} after {before} in {source}"
        );
    }
}

#[test]
fn nothing_is_echoed_while_an_earlier_key_is_on_its_way() {
    let mut rig = Rig::on("skip$0");
    let before = rig.screen();
    rig.display
        .echo(Key::parse("a").unwrap(), rig.reads + 1)
        .unwrap();
    assert_eq!(rig.screen(), before);
}

#[test]
fn a_frame_drawn_before_the_key_arrived_does_not_take_its_echo_back() {
    let mut rig = Rig::on("// a$0");
    rig.echo(&key("b")).show();
    assert!(rig.cursor_row().ends_with("// ab"));
    rig.deliver(key("b"));
}

#[test]
fn the_frame_mends_whatever_an_echo_got_wrong() {
    let texts = [
        "if x then\n",
        "fi",
        "else",
        "(",
        ")",
        "a",
        "é",
        "日本",
        " ",
        "\t",
        "\n",
        "{ a long comment }",
    ];
    let keys = [
        "backspace",
        "backspace",
        "left",
        "right",
        "up",
        "down",
        "home",
        "end",
        "shift+left",
        "esc",
        "ctrl+z",
        "pagedown",
    ];
    for seed in 0..4 {
        let mut setup = Setup::new().opening("a.dd", SORT.repeat(3));
        setup.no_color = seed % 2 == 1;
        let (mut rng, mut rig) = (Rng::with_seed(seed), Rig::of(setup.start()));
        for _ in 0..60 {
            let text = keys_of(rng.choice(texts).unwrap());
            for event in if rng.bool() {
                text
            } else {
                vec![key(rng.choice(keys).unwrap())]
            } {
                rig.echo(&event).deliver(event);
            }
        }
    }
}

#[test]
fn rows_that_only_move_are_not_sent_again() {
    let mut rig = Rig::on(&format!(
        "$0{}",
        (0..4)
            .map(|nth| SORT.replace("sort", &format!("sort{nth}")))
            .collect::<String>()
    ));
    let mut bytes_for = |names: &[&str]| {
        let (last, earlier) = names.split_last().unwrap();
        earlier.iter().for_each(|name| _ = rig.press(name));
        rig.terminal.bytes_received.take();
        rig.press(last).terminal.bytes_received.take()
    };
    let (split, joined) = (bytes_for(&["enter"]), bytes_for(&["backspace"]));
    let (down, up, page) = (
        bytes_for(&["down"; 25]),
        bytes_for(&["up"; 20]),
        bytes_for(&["pagedown"]),
    );
    assert!(
        [split, joined, down, up]
            .iter()
            .all(|&bytes| bytes < page / 3),
        "{split} {joined} {down} {up} {page}"
    );
}

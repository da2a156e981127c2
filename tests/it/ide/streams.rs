//! Seeded streams of keys, clicks, pastes and resizes.
//!
//! `DDLANG_STREAMS=100..500` runs those seeds.

use std::time::Duration;

use ddlang::ide::Input;
use ddlang::ide::command::{self, Command};
use ddlang::ide::input::MouseAction;
use ddlang::text::Lang;
use fastrand::Rng;
use ratatui::layout::Position;

use super::SORT;
use super::driver::{Ide, Setup, key, keys_of, mouse};

const EVENTS: usize = 250;
const TEXTS: &[&str] = &[
    "if ",
    "then",
    "fi",
    "while x do\n",
    "(",
    ")",
    "[",
    "{-",
    "\"",
    "a",
    "best",
    ":= ",
    ".",
    "->",
    "1",
    "\t",
    "\n",
    "日本",
    "e\u{301}",
    "\u{301}",
    "👩‍🔬",
    "\x1b[2J",
    "\r\n",
    "sort([2, 1])",
    "```\n",
    "a line long enough to be wrapped on all but the widest of these screens",
    SORT,
];
/// These keys come often, so that the others meet wrapped lines, folds and two files.
const VIEW_KEYS: &[&str] = &["alt+z", "alt+y", "alt+shift+y", "alt+2", "alt+1"];
const PLAIN_KEYS: &[&str] = &[
    "up",
    "down",
    "left",
    "right",
    "home",
    "end",
    "pageup",
    "pagedown",
    "shift+up",
    "shift+right",
    "enter",
    "enter",
    "esc",
    "esc",
    "tab",
    "backspace",
    "delete",
    "space",
    "d",
    "e",
];

fn random_events(rng: &mut Rng, ide: &Ide) -> Vec<Input> {
    use MouseAction::{Drag, Press, ScrollDown, ScrollRight, ScrollUp};
    let cell = Position::new(
        rng.u16(..ide.buffer.area.width + 2),
        rng.u16(..ide.buffer.area.height + 2),
    );
    match rng.u8(..11) {
        0..3 => vec![key(rng.choice(PLAIN_KEYS).unwrap())],
        3..6 => {
            let spec = &rng.choice(command::all()).unwrap().spec;
            match rng.choice(spec.keys) {
                _ if spec.command == Command::Quit => Vec::new(),
                Some(name) => vec![key(name)],
                None => vec![
                    key("ctrl+p"),
                    Input::Paste(spec.name.to_owned()),
                    key("enter"),
                ],
            }
        }
        6 => keys_of(rng.choice(TEXTS).unwrap()),
        7 => vec![Input::Paste(rng.choice(TEXTS).unwrap().to_string())],
        8 => vec![key(rng.choice(VIEW_KEYS).unwrap())],
        _ => {
            let actions = [Press, Press, Drag, ScrollUp, ScrollDown, ScrollRight];
            vec![mouse(rng.choice(actions).unwrap(), cell)]
        }
    }
}

fn drive(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let program = format!("{SORT}var v := [3, 1, 2]\nsort(v)\n");
    let mut setup = match seed % 4 {
        0 => Setup::new(),
        1 => Setup::new().opening("a.md", format!("# Notes\n```\n{program}```\n")),
        2 => Setup::new().opening("a.dd", program),
        _ => {
            let example = rng.choice(ddlang::analysis::examples()).unwrap();
            Setup::new().opening(example.name, example.source)
        }
    };
    if !seed.is_multiple_of(4) {
        setup = setup.opening("b.md", TEXTS.concat());
    }
    setup.options.lang = rng.choice([Lang::En, Lang::Es]);
    let mut ide = setup.start();
    for step in 0..EVENTS {
        if rng.u8(..12) == 0 {
            let largest = rng.choice([3, 12, 50]).unwrap();
            ide.resize(rng.u16(1..=largest * 3), rng.u16(1..=largest));
        }
        let events = random_events(&mut rng, &ide);
        println!("seed {seed}, step {step}: {events:?}");
        // A run may never end, so only the input is waited for.
        ide.send_after(Duration::from_millis(rng.u64(..600)), events)
            .wait_until(|ide| !ide.app.has_input());

        assert!(ide.cursor.is_none_or(|cell| ide.buffer.area.contains(cell)));
        // Reading the screen checks that it holds no control character.
        ide.screen();
        if let Some(document) = ide.app.document() {
            let row = document.row_at(document.cursor());
            assert!(
                row.offsets().contains(&document.cursor()),
                "the cursor is hidden"
            );
        }
    }
}

#[test]
fn no_stream_of_events_breaks_the_ide() {
    let seeds = std::env::var("DDLANG_STREAMS").unwrap_or_else(|_| "0..8".to_owned());
    let [first, end] =
        <[&str; 2]>::from(seeds.split_once("..").unwrap()).map(|seed| seed.parse().unwrap());
    let drive_all = move || {
        for seed in first..end {
            drive(seed);
        }
    };
    ddlang::platform::spawn_worker("streams", drive_all)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn every_screen_can_be_drawn_at_every_small_size() {
    let sizes = (1..=9).flat_map(|height| [1, 2, 3, 4, 5, 7, 13, 20].map(|width| (width, height)));
    let source = format!(
        "{SORT}print($0smallest([1], 1))\nproc test_a() assert(false) end proc\nfun f() ret r: int r := rr end fun"
    );
    let screens = [
        "end",
        "ctrl+p",
        "f1",
        "ctrl+h",
        "ctrl+g",
        "x ctrl+q",
        "ctrl+t",
        "ctrl+space",
        "ctrl+e",
        "alt+n alt+enter",
        "ctrl+r",
        "ctrl+u",
        "ctrl+home down alt+t",
        "alt+w",
        "ctrl+d s",
        "alt+z alt+shift+y",
        "ctrl+n alt+2",
        "ctrl+w",
        "ctrl+w enter",
    ];
    for keys in screens {
        let mut ide = Ide::on(&source);
        ide.press(keys);
        for (width, height) in sizes.clone() {
            assert_eq!(
                ide.resize(width, height).screen().lines().count(),
                usize::from(height)
            );
        }
    }
}

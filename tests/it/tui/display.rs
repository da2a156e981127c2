//! What reaches the screen.

use ddlang::text::Lang;
use ddlang::tui::theme::ColorDepth;
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};

use super::SORT;
use super::driver::{Ide, Setup};

fn underlined(ide: &Ide) -> String {
    let cells = ide
        .buffer
        .content
        .iter()
        .filter(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    cells.map(|cell| cell.symbol()).collect()
}

#[test]
fn an_error_has_an_underline_a_mark_and_its_message_on_its_line() {
    let ide = Ide::on(&SORT.replace("best := from", "best := frmo$0"));
    assert_eq!(underlined(&ide), "frmo");
    insta::assert_snapshot!(ide.screen());
}

#[test]
fn a_message_that_does_not_fit_is_shown_whole_when_the_cursor_is_on_its_line() {
    let mut ide = Ide::on(&format!("print({}nowhere)\n$0", "1, ".repeat(18)));
    let message = ide.app.document().unwrap().diagnostics()[0]
        .message
        .get(Lang::En)
        .replace('`', "");
    ide.lacks(&message).press("up").shows(&message);
}

#[test]
fn tabs_wide_and_combining_characters_keep_everything_aligned() {
    let mut ide = Ide::on("\tprint(\"日本e\u{301}\",\t$0nowhere)\n");
    assert_eq!(underlined(&ide), "nowhere");
    assert_eq!(ide.cursor, Some(ide.find("nowhere")));
    assert!(ide.click_on("e\u{301}").marked_text().contains("日本$0e"));
    let wide = ide.find("本");
    assert!(
        ide.click(Position {
            x: wide.x + 1,
            ..wide
        })
        .marked_text()
        .contains("日$0本")
    );
    assert_eq!(ide.cursor, Some(wide));
}

#[test]
fn a_long_line_scrolls_with_the_cursor() {
    let mut ide = Ide::on(&format!("{{ {} tail }}", "日".repeat(200)));
    ide.lacks("tail").press("end");
    assert!(ide.click_on("tail").marked_text().ends_with("$0tail }"));
}

#[test]
fn control_characters_are_drawn_and_never_sent() {
    let mut ide = Ide::on_file("e\x1b[2J.dd", "print(\"\x1b[31m\x07\")\n");
    ide.shows("e␛[2J.dd")
        .shows("\"␛[31m␇\"")
        .press("ctrl+r")
        .shows("│ ␛[31m␇");
}

#[test]
fn the_words_of_a_block_light_up_together() {
    let mut ide = Ide::on("if true then\n    skip\n    skip\nfi\n");
    let lit = ide.cell("fi").bg;
    assert_ne!(ide.press("down").cell("fi").bg, lit);
}

#[test]
fn inferred_types_are_inlaid_without_moving_the_clicks() {
    let mut ide = Ide::on("var k := 1 + 23\nprint(k)\n");
    assert_eq!(
        ide.shows("var k: int := 1 + 23")
            .click_on("23")
            .marked_text(),
        "var k := 1 + $023\nprint(k)\n"
    );
    assert_eq!(ide.cursor, Some(ide.find("23")));
    ide.command("inferred types").shows("var k := 1");
}

#[test]
fn breakpoints_follow_their_statement_through_edits_and_undo() {
    let mut ide = Ide::on(SORT);
    ide.click(Position {
        x: 3,
        ..ide.find("best := from")
    });
    for keys in [
        "enter enter",
        "ctrl+z ctrl+z",
        "ctrl+a delete ctrl+z ctrl+home",
    ] {
        assert!(
            ide.press(keys).row_of("best := from").starts_with('●'),
            "{keys}:\n{}",
            ide.screen()
        );
    }
}

#[test]
fn only_the_colours_that_the_terminal_has_are_used() {
    type Allowed = fn(Color) -> bool;
    let cases: [(ColorDepth, bool, Allowed); 3] = [
        (ColorDepth::Ansi256, false, |color| {
            matches!(color, Color::Indexed(16..))
        }),
        (ColorDepth::Ansi16, false, |color| {
            !matches!(color, Color::Indexed(_) | Color::Rgb(..))
        }),
        (ColorDepth::TrueColor, true, |color| color == Color::Reset),
    ];
    for (depth, no_color, is_allowed) in cases {
        let mut setup = Setup::new().opening(
            "a.dd",
            format!("{SORT}print(1)\nfun f() ret r: int r := oops end fun"),
        );
        (setup.depth, setup.no_color) = (depth, no_color);
        let mut ide = setup.start();
        assert_eq!(underlined(ide.shows("✖")), "oops");
        for keys in ["ctrl+a", "ctrl+p", "esc ctrl+r", "ctrl+d"] {
            let cells = &ide.press(keys).buffer.content;
            assert!(
                cells
                    .iter()
                    .all(|cell| is_allowed(cell.fg) && is_allowed(cell.bg)),
                "{depth:?} after {keys}"
            );
        }
    }
}

#[test]
fn the_welcome_screen_opens_an_example() {
    let mut ide = Setup::new().start();
    let example = &ddlang::analysis::examples()[0];
    assert_eq!(
        ide.shows("five-minute tour")
            .click_on(example.title.get(Lang::En))
            .text(),
        example.source
    );
    ide.press("ctrl+w").shows("five-minute tour");
}

#[test]
fn the_interface_speaks_spanish() {
    let mut setup = Setup::new().opening("a.dd", SORT.replace("best := from", "best := frmo"));
    setup.options.lang = Some(Lang::Es);
    insta::assert_snapshot!(setup.start().press("end space alt+n ctrl+q").screen());
}

#[test]
fn help_lists_the_keys() {
    let mut ide = Ide::on(SORT);
    insta::assert_snapshot!(ide.press("alt+h").screen());
    ide.press("end")
        .shows("End of the file")
        .press("esc")
        .command("language on one page")
        .shows("type Colour");
}

#[test]
fn the_language_summaries_are_programs_without_problems() {
    for source in [
        include_str!("../../../src/tui/view/summary.en.dd"),
        include_str!("../../../src/tui/view/summary.es.dd"),
    ] {
        let mut ide = Ide::on(source);
        assert_eq!(ide.app.document().unwrap().diagnostics(), []);
        ide.press("ctrl+r")
            .shows("7 1 3")
            .press("ctrl+u")
            .shows("1 passed, 0 failed");
    }
}

#[test]
fn the_tour_can_be_followed_to_its_end() {
    for lang in [Lang::En, Lang::Es] {
        let mut setup = Setup::new();
        setup.options.lang = Some(lang);
        let mut ide = setup.start();
        let steps = [
            "enter",
            "alt+n",
            "alt+enter enter",
            "ctrl+t",
            "esc ctrl+r",
            "ctrl+b",
            "ctrl+d",
            "c",
            "s",
            "S",
            "q",
        ];
        for (nth, keys) in steps.into_iter().enumerate() {
            ide.press(keys).shows(&format!(" {}/11  ", nth + 1));
        }
        ide.press("esc esc").lacks("/11");
    }
}

#[test]
fn a_text_that_fits_again_is_shown_from_its_start() {
    let mut ide = Ide::on(&format!("{SORT}$0"));
    ide.resize(80, 10)
        .lacks("position")
        .resize(80, 21)
        .shows("position");
}

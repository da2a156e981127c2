//! The debugger as a student drives it.

use std::time::Duration;

use ddlang::ide::input::MouseAction;
use ratatui::layout::Position;

use super::views::{DIJKSTRA, KRUSKAL};
use super::{FIBONACCI, LIST, SEARCH, SORT, TABLE, ide};
use crate::ide::driver::{Ide, key, mouse};

#[test]
fn the_last_write_of_a_chosen_cell_is_one_key_away() {
    let mut ide = ide(SORT);
    ide.press("c tab right right l")
        .shows("gave numbers[2] its value");
    assert!(ide.row_of("►").contains("swap(a, i, best)"));
}

#[test]
fn a_condition_a_watch_and_a_watchpoint_show_the_turn_that_goes_wrong() {
    let mut ide = ide(SORT);
    ide.press("up up up up up up B")
        .paste("j = 3")
        .press("enter c")
        .shows("paused at a breakpoint");
    ide.press("w")
        .paste("a[best]")
        .press("enter")
        .shows("a[best] = 1");
    ide.press("W")
        .paste("best")
        .press("enter c")
        .shows("best has just been written")
        .shows("a[best] = 3");
}

#[test]
fn an_endless_loop_is_paused_with_space() {
    let mut ide = ide(SEARCH);
    let pause = Duration::from_secs(1);
    ide.send_after(pause, vec![key("c")])
        .wait_until(|ide| ide.screen().contains("running…"));
    ide.press("space")
        .shows("paused")
        .shows("low = 4")
        .shows("high = 5");
}

#[test]
fn playing_goes_on_to_the_end_by_itself() {
    let mut ide = ide(FIBONACCI);
    ide.press("+ + + +").shows("64 steps a second").press("p");
    ide.wait_until(|ide| ide.screen().contains("the program has finished"))
        .shows("x = 3");
}

#[test]
fn the_prompt_evaluates_in_the_frame_that_is_clicked() {
    let mut ide = ide(FIBONACCI);
    ide.go_to_step(5)
        .press(":")
        .paste("n * 10")
        .press("enter")
        .shows("n * 10 = 20");
    ide.click_on("fib(3):")
        .press(":")
        .paste("n * 10")
        .press("enter")
        .shows("n * 10 = 30");
}

#[test]
fn a_click_on_the_timeline_goes_there() {
    let mut ide = ide(FIBONACCI);
    let knob = ide.find("●─");
    ide.click(Position {
        x: knob.x + 3,
        ..knob
    })
    .lacks("step 0 of");
    ide.click(knob).shows("step 0 of");
}

#[test]
fn cells_keep_their_places_while_a_list_changes() {
    let mut ide = ide(LIST);
    let places = |ide: &Ide| ["@3[", "@2["].map(|cell| ide.find(cell));
    let before = places(ide.go_to_step(21));
    assert_eq!(places(ide.press("s")), before);
    assert_eq!(places(ide.press("s").shows("leaked")), before);
}

#[test]
fn no_mix_of_keys_clicks_and_sizes_breaks_the_screen() {
    let keys: Vec<&str> =
        "s s s n o S N O e E v t z L tab tab shift+tab up down left right enter pageup pagedown home end"
            .split(' ')
            .collect();
    let tree = include_str!("../../../examples/structures/search_tree.dd");
    let mut random = fastrand::Rng::with_seed(4);
    for source in [
        SORT,
        LIST,
        TABLE,
        tree,
        super::CONTAINERS,
        DIJKSTRA,
        KRUSKAL,
    ] {
        let mut ide = ide(source);
        ide.go_to_step(12);
        for _ in 0..120 {
            let area = ide.buffer.area;
            let cell = Position::new(
                random.u16(area.width / 2..area.width),
                random.u16(0..area.height.saturating_sub(2).max(1)),
            );
            match random.u8(0..12) {
                0 => ide.resize(random.u16(1..130), random.u16(1..40)),
                1 => ide.click(cell),
                2 => ide.send(vec![mouse(MouseAction::ScrollDown, cell)]),
                _ => ide.press(keys[random.usize(..keys.len())]),
            };
        }
        ide.resize(80, 24).lacks("internal error");
    }
}

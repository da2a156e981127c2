//! Copying a pane, and saving it.

use ddlang::ide::input::MouseAction::{Drag, Press, Release};
use ddlang::platform::Host;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::driver::{Ide, mouse};

#[test]
fn all_of_the_output_is_copied_as_it_was_printed() {
    let long = "x ".repeat(60) + "```";
    let mut ide = Ide::on(&format!(
        "for i := 1 to 40 do print(i) od\nprint(\"{long}\")\n"
    ));
    let numbers: String = (1..=40).map(|number| format!("{number}\n")).collect();
    let printed = format!("{numbers}{long}\n");

    ide.command("copy-pane").shows("no pane is open");
    ide.press("ctrl+r f4 ctrl+c").shows("copied the pane");
    assert_eq!(ide.host.paste(), printed);
    ide.command("pane as Markdown");
    let markdown = format!("`Output · finished`\n\n````text\n{printed}````\n");
    assert_eq!(ide.host.paste(), markdown);
}

#[test]
fn a_list_is_copied_with_the_rows_that_are_out_of_view() {
    let test = |nth| format!("proc test_{nth}() skip end proc\n");
    let mut ide = Ide::on(&(1..=30).map(test).collect::<String>());
    ide.press("ctrl+u").lacks("√ test_30").press("ctrl+c");
    assert_eq!(ide.host.paste().matches("√ test_").count(), 30);
}

#[test]
fn the_mouse_selects_a_part_of_the_output() {
    let mut ide = Ide::on("print(\"a\", \"ñandú 漢\")\nprint(7 * 111, 5)\n");
    ide.resize(80, 12).press("ctrl+r").lacks("777)");
    let mut start = ide.find("777");
    start.y -= 1;
    start.x += 2;
    let end = ide.find("777");
    let plain = ide.buffer[end].bg;
    ide.send(vec![
        mouse(Press, start),
        mouse(Drag, end),
        mouse(Release, end),
    ]);
    assert_ne!(ide.buffer[end].bg, plain);
    assert_eq!(ide.press("ctrl+c").host.paste(), "ñandú 漢\n7");
}

#[test]
fn a_pane_is_saved_as_well_formed_svg() {
    let mut ide = Ide::on("print(\"a < b & c\")\n");
    ide.press("ctrl+r").command("as SVG").press("enter");
    let svg = ide.setup.read("output.svg");
    let mut reader = Reader::from_str(&svg);
    while reader.read_event().unwrap() != Event::Eof {}
    insta::assert_snapshot!(svg);
}

//! Settings, key bindings, themes, and the pages that describe them.

use ddlang::ide::command::{self, Keymap};
use ddlang::ide::theme::{self, Role};
use ddlang::text::Lang;
use ratatui::style::Color;

use super::driver::{Ide, Setup};

fn with_settings(settings: &str) -> Ide {
    let setup = Setup::new().opening("a.dd", "\tskip\n");
    setup.write("../config/settings.toml", settings);
    setup.write(
        "../config/themes/mine.toml",
        include_str!("fixtures/theme-v1.toml"),
    );
    setup.write(
        "../config/themes/faulty.toml",
        "[styles]\nkeyword = \"bold purpel\"",
    );
    let mut ide = setup.start();
    ide.resize(300, 24);
    ide
}

#[test]
fn version_1_of_the_settings_and_of_a_theme_is_still_read() {
    let mut ide = with_settings(include_str!("fixtures/settings-v1.toml"));
    assert_eq!(
        ide.shows("^L guardar").shows("estricto").cell("skip").fg,
        Color::Rgb(1, 2, 3)
    );
    assert_eq!(ide.find("skip").x, 6 + 8);
    assert!(!ide.app.wants_mouse());
    assert_eq!(
        ide.press("ctrl+end").type_text("if f(\nx").text(),
        "\tskip\nif f(\n\tx"
    );
    ide.press("ctrl+s").shows("●").press("ctrl+l").lacks("●");
}

#[test]
fn a_faulty_file_gives_a_located_message_and_the_defaults() {
    for (settings, message) in [
        (
            "language = \"es\"\ntheme = ",
            "settings.toml:2:9: this is not valid here",
        ),
        (
            "\nthem = \"light\"",
            "settings.toml:2:1: there is no setting them; did you mean theme?",
        ),
        (
            "theme = \"ligth\"",
            "settings.toml:1:9: there is no theme ligth; did you mean light?",
        ),
        (
            "tab-width = 0",
            "settings.toml:1:13: a width goes from 1 to 16",
        ),
        ("mouse = 3", "settings.toml:1:9: this is not valid here"),
        (
            "version = 2",
            "settings.toml:1:11: the file is of version 2",
        ),
        (
            "[keys]\n\"hyper+s\" = \"save\"",
            "settings.toml:2:1: hyper+s is not a key",
        ),
        (
            "[keys]\nf7 = \"saev\"",
            "settings.toml:2:6: there is no command saev; did you mean save?",
        ),
        (
            "[keys]\nx = \"undo\"",
            "settings.toml:2:1: x is needed for typing",
        ),
        (
            "theme = \"faulty\"",
            "faulty.toml:2:11: purpel is not a colour",
        ),
    ] {
        with_settings(settings)
            .shows(message)
            .shows("using the defaults")
            .shows("^S save");
    }
}

#[test]
fn the_theme_picker_previews_and_stores_only_a_choice() {
    let mut ide = with_settings("# mine\ntheme = \"dark\" # for now\n");
    let background = |ide: &mut Ide| ide.buffer[(0, 5)].bg;
    let dark = background(&mut ide);
    assert_eq!(
        background(ide.command("theme").press("down")),
        Color::Rgb(255, 255, 255)
    );
    assert_eq!(background(ide.press("esc")), dark);
    assert_eq!(
        background(ide.command("theme").type_text("mine\n")),
        Color::Rgb(0xfa, 0xfb, 0xfc)
    );
    assert_eq!(
        ide.setup.read("../config/settings.toml"),
        "# mine\ntheme = \"mine\" # for now\n"
    );
}

#[test]
fn saving_the_settings_applies_them() {
    let mut ide = Ide::on("");
    ide.command("edit the settings")
        .lacks("×")
        .lacks("^R")
        .press("alt+shift+f")
        .shows("not a program");
    ide.paste("language = \"es\"\n")
        .press("ctrl+s")
        .shows("^S guardar");
    ide.command("english").shows("^S save");
    ide.abandon().start().shows("^S save");
}

#[test]
fn every_command_is_in_the_palette() {
    for entry in command::all()
        .iter()
        .filter(|entry| entry.spec.name != "palette")
    {
        let mut ide = Ide::on("skip\n");
        if entry.modes == [command::Mode::Debugging] {
            ide.press("ctrl+d");
        }
        let title = entry.spec.title_in(Lang::En);
        ide.press("ctrl+p")
            .paste(title)
            .shows(&format!("► {title}"));
    }
}

#[test]
fn inside_vs_code_the_hints_name_keys_that_reach_the_terminal() {
    let mut setup = Setup::new().opening("a.dd", "skip\n");
    setup.is_inside_vs_code = true;
    let mut ide = setup.start();
    let hints = ide.resize(200, 24).row(23);
    for hint in ["^S save", "Alt+Q quit", "Alt+I find", "Alt+H help"] {
        assert!(hints.contains(hint), "{hints}");
    }
    assert!(ide.press("ctrl+q").app.has_quit());
}

#[test]
fn the_key_reference_is_the_command_table() {
    let (keymap, mut expected) = (Keymap::default(), String::new());
    for entries in command::all().chunk_by(|one, next| one.group == next.group) {
        expected += &format!(
            "\n### {}\n\n| Command | Keys | Name |\n|---|---|---|\n",
            entries[0].group.title(Lang::En)
        );
        for command::Entry { spec, .. } in entries {
            let keys: Vec<_> = keymap
                .keys(spec.command)
                .map(|key| format!("`{}`", key.label(Lang::En)))
                .collect();
            expected += &format!(
                "| {} | {} | `{}` |\n",
                spec.title_in(Lang::En),
                keys.join(" "),
                spec.name
            );
        }
    }
    assert!(
        include_str!("../../../docs/ide.md").ends_with(&expected),
        "docs/ide.md should end with:\n{expected}"
    );
}

#[test]
fn the_settings_page_names_every_theme_and_style() {
    let page = include_str!("../../../docs/settings.md");
    for name in theme::built_in_names().chain(Role::ALL.iter().map(|role| role.name())) {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}

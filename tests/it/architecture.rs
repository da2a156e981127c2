//! The layering that `docs/architecture.md` describes.

use std::path::Path;

use ddlang::ide::theme::CharacterSet;
use ratatui::buffer::Buffer;

/// The modules of the page's table, in order.
fn layers() -> Vec<&'static str> {
    include_str!("../../docs/architecture.md")
        .lines()
        .skip_while(|line| !line.starts_with("| `"))
        .take_while(|line| line.starts_with('|'))
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .collect()
}

/// The path and the code, without comments, of each source file of a module.
fn sources(module: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let entries = walkdir::WalkDir::new(&root)
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let is_ours = |path: &std::path::PathBuf| {
        path.extension().is_some_and(|extension| extension == "rs")
            && (path.starts_with(root.join(module)) || path.with_extension("") == root.join(module))
    };
    let code = |text: String| {
        text.lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<&str>>()
            .join("\n")
    };
    entries
        .filter(is_ours)
        .map(|path| {
            (
                path.display().to_string(),
                code(std::fs::read_to_string(path).unwrap()),
            )
        })
        .collect()
}

/// The first segment of each path that starts at the crate's root, in groups too.
fn modules_used(code: &str) -> Vec<&str> {
    let mut used = Vec::new();
    for after in code.split("crate::").skip(1) {
        let group = after
            .strip_prefix('{')
            .and_then(|group| group.split(';').next());
        let paths: Vec<&str> = group.map_or(vec![after], |group| group.split(',').collect());
        used.extend(paths.into_iter().filter_map(|path| {
            path.trim_start()
                .split(|next: char| !next.is_alphanumeric() && next != '_')
                .next()
        }));
    }
    used
}

#[test]
fn the_page_lists_the_modules_in_order() {
    let declared = include_str!("../../src/lib.rs")
        .lines()
        .filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';'));
    assert_eq!(declared.collect::<Vec<&str>>(), layers());
}

#[test]
fn a_module_uses_only_those_above_it() {
    let layers = layers();
    for (position, layer) in layers.iter().enumerate() {
        assert!(!sources(layer).is_empty(), "{layer}");
        for (path, code) in sources(layer) {
            let below = modules_used(&code)
                .into_iter()
                .find(|used| layers[position + 1..].contains(used));
            assert_eq!(below, None, "{path}");
        }
    }
}

/// Fails if the code of one of `modules` has one of `words`.
#[track_caller]
fn forbid(words: &[&str], modules: impl IntoIterator<Item = &'static str>) {
    for (path, code) in modules.into_iter().flat_map(sources) {
        let found = words.iter().find(|word| code.contains(**word));
        assert_eq!(found, None, "{path}");
    }
}

fn layers_but(excepted: &str) -> impl Iterator<Item = &'static str> {
    layers().into_iter().filter(move |layer| *layer != excepted)
}

const SYSTEM: [&str; 9] = [
    "std::fs",
    "std::env",
    "std::process",
    "std::thread",
    "Instant::",
    "SystemTime::",
    "stdout()",
    "stderr()",
    "println!",
];

#[test]
fn the_core_is_pure() {
    let core = || {
        layers()
            .into_iter()
            .take_while(|layer| *layer != "platform")
    };
    forbid(&SYSTEM, core());
    forbid(&["ratatui"], core());
}

#[test]
fn the_ide_reaches_the_machine_only_through_its_host() {
    forbid(&SYSTEM, ["editor", "ide"]);
    forbid(
        &[
            ".elapsed()",
            ".exists()",
            ".is_file()",
            "Disk)",
            "Disk,",
            "spawn_worker",
        ],
        ["editor", "ide"],
    );
}

#[test]
fn only_the_terminal_names_crossterm() {
    forbid(&["crossterm"], layers_but("terminal"));
}

#[test]
fn only_the_platform_tells_systems_apart() {
    forbid(
        &[
            "(unix",
            "cfg(windows",
            "cfg!(windows",
            "not(windows",
            "target_os",
        ],
        layers_but("platform"),
    );
}

/// The signs of Windows Glyph List 4, which Consolas and DejaVu Sans Mono both cover.
fn is_in_common_fonts(character: char) -> bool {
    let signs = "ƒ–—‘’“”•…′‹›ⁿ←↑→↓↔↕−√∞∩≈≠≡≤≥─│┌┐└┘├┤┬┴┼▀▄█▌▐░▒▓■□▪▫▬▲►▼◄◊○●◘◙◦♦";
    matches!(character, '\0'..='ÿ' | 'Α'..='ω' | '═'..='╬') || signs.contains(character)
}

#[test]
fn the_screen_is_drawn_with_characters_that_every_terminal_can_show() {
    let modules = [
        "editor",
        "ide",
        "debugger/drawing",
        "debugger/scene",
        "judge/cost/plot",
    ];
    for (path, code) in modules.into_iter().flat_map(sources) {
        // That table must name the other characters, to replace them.
        if path.ends_with("characters.rs") {
            continue;
        }
        let product = code.split("#[cfg(test)]").next().unwrap();
        for border in ["Rounded", "Thick", "Dashed", "Quadrant"] {
            assert!(
                !product.contains(&format!("BorderType::{border}")),
                "{path}"
            );
        }
        for sign in product
            .chars()
            .filter(|sign| !sign.is_ascii() && *sign != '¿')
        {
            assert!(is_in_common_fonts(sign), "`{sign}` in {path}");
            let mut cell = Buffer::with_lines([sign.to_string()]);
            CharacterSet::Ascii.restrict(&mut cell);
            assert_ne!(
                cell[(0, 0)].symbol(),
                "?",
                "`{sign}` in {path} needs a stand-in"
            );
        }
    }
}

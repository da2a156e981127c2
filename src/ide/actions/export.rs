//! Taking a pane out of the IDE: to the clipboard, or to a file.

use super::saving;
use crate::ide::App;
use crate::ide::command::Command;
use crate::ide::picture::Picture;
use crate::text;

/// Carries out one of the commands that copy or save a pane. Any other copies it as text.
pub fn pane(app: &mut App, command: Command, picture: Picture) {
    let copied = match command {
        Command::SavePaneSvg => {
            let svg = picture.svg(app.theme());
            saving::export(app, &picture.file_name("svg"), svg);
            return;
        }
        Command::CopyPaneMarkdown => picture.to_markdown(),
        _ => picture.text(),
    };
    app.workspace.environment.host.copy(&copied);
    let name = picture.name();
    app.workspace.say(text!(
        "copied the pane `{name}`",
        "se copió el panel `{name}`"
    ));
}

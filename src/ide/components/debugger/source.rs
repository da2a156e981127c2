//! Makes the editor follow the run, into the library or a typed call if it goes there.

use super::Debugger;
use crate::debugger::scene::Scene;
use crate::editor::{Document, Language};
use crate::ide::frame::{Decorations, Pause};
use crate::ide::tab::Tab;
use crate::ide::workspace::Workspace;
use crate::text::{FileId, SourceFile, Span, Text};

impl Debugger {
    /// Shows the text of the coming step, and takes the cursor there if the step is a new one.
    pub(super) fn follow_in_source(&mut self, workspace: &mut Workspace) {
        let paused = self
            .paused_scene()
            .and_then(|scene| Some((scene.file.clone()?, scene.at)));
        let Some((file, step)) = paused else {
            workspace.tabs.visited = None;
            self.followed_step = None;
            return;
        };
        if self.followed_step == Some(step) {
            return;
        }
        self.followed_step = Some(step);
        visit(&file, workspace);

        // Scrolling sideways to a step would hide how every line starts.
        let width = workspace
            .tabs
            .shown()
            .map_or(0, |tab| tab.viewport.text.width);
        let position = file.position(step.start);
        if position.column < width.into() {
            workspace.go_to(step.start as usize);
        } else {
            workspace.go_to(
                file.line_range(position.line).start + file.indentation_at(step.start).len(),
            );
        }
    }

    pub(super) fn decorate_source(&self, decorations: &mut Decorations) {
        let Some(scene) = self.paused_scene().filter(|scene| scene.file.is_some()) else {
            return;
        };
        let note = match &scene.stage {
            Some(stage) if self.rows.statement.is_empty() => Some(Text::verbatim(format!(
                "{}{}{}",
                stage.before, stage.value, stage.after
            ))),
            _ => None,
        };
        let error = self
            .error()
            .filter(|error| error.span.file == scene.at.file);
        decorations.pause = Some(Pause {
            offset: scene.at.start as usize,
            note,
            error: error.cloned(),
        });
        decorations.subject = part_to_point_out(scene).map(Span::range);
    }
}

/// Shows `file` in place of the active one, unless it is that.
fn visit(file: &SourceFile, workspace: &mut Workspace) {
    let title = match file.id {
        FileId::MAIN => {
            workspace.tabs.visited = None;
            return;
        }
        FileId::ENTRY => workspace.preferences.lang.pick("your call", "tu llamada"),
        _ => &file.name,
    };
    let visited = &mut workspace.tabs.visited;
    if visited
        .as_ref()
        .is_none_or(|tab| tab.title.as_deref() != Some(title))
    {
        let document = Document::new(&file.text, Language::of_file(&file.name));
        *visited = Some(Tab::titled(title, document));
    }
}

/// The part being evaluated, or else the step itself if it does not begin its line.
fn part_to_point_out(scene: &Scene) -> Option<Span> {
    if let Some(stage) = &scene.stage {
        return Some(stage.replaced);
    }
    let file = scene.file.as_ref()?;
    let column = file.position(scene.at.start).column as usize;
    (column > file.indentation_at(scene.at.start).len()).then_some(scene.at)
}

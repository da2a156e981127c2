//! Choosing an exercise to practise, and opening the student's file for it.

use std::path::{Path, PathBuf};

use super::files;
use crate::check::Options;
use crate::classroom::course::{self, Lesson};
use crate::classroom::{Assignment, MANIFEST, Progress, Record};
use crate::ide::App;
use crate::ide::components::Coach;
use crate::ide::components::popups::{Item, Picker};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text;
use crate::text::Text;

/// New answers go in this folder, inside the working one.
const ANSWERS_FOLDER: &str = "ddlang-practice";

/// The thing to practise.
#[derive(Clone, Debug)]
pub enum PracticeChoice {
    /// The user picks a lesson.
    Course,
    Lesson(Lesson),
    /// The folder of an assignment.
    Folder(PathBuf),
}

pub fn start(app: &mut App, choice: &PracticeChoice) -> Result<(), Text> {
    match choice {
        PracticeChoice::Course => pick(app),
        PracticeChoice::Lesson(lesson) => open(app, lesson.load()?, lesson.key(), lesson.name),
        PracticeChoice::Folder(folder) => {
            let files = app.workspace.files();
            let read = |path: &Path| match files.read_text(path) {
                Ok(decoded) => Ok(decoded.text),
                Err(error) => Err(error.message()),
            };
            let assignment = Assignment::load(folder, &read, Options::default())?;
            let manifest = files.resolve(&folder.join(MANIFEST));
            let name = manifest
                .parent()
                .and_then(Path::file_name)
                .unwrap_or_default();
            let key = manifest.to_string_lossy().into_owned();
            open(app, assignment, key, &name.to_string_lossy());
        }
    }
    Ok(())
}

/// Lists the course, with the cursor on the first lesson that is not solved.
pub fn pick(app: &mut App) {
    let lang = app.lang();
    let progress = load_progress(&app.workspace).unwrap_or_default();
    let lessons = course::lessons();
    let next = lessons
        .iter()
        .position(|lesson| !lesson.is_solved(&progress));
    let mut choices = Vec::new();
    for lesson in lessons {
        let sign = if lesson.is_solved(&progress) {
            "√"
        } else {
            " "
        };
        let item = Item::new(lesson.title.get(lang), lesson.topic.get(lang))
            .marked(sign, Role::Success)
            .with_synonyms(format!("{} {}", lesson.name, lesson.topic.get(lang)));
        choices.push((item, PracticeChoice::Lesson(lesson)));
    }
    let title = lang.pick("Exercises", "Ejercicios");
    let picker = Picker::new(title, choices, |app, choice| {
        if let Err(reason) = start(app, &choice) {
            app.workspace.complain(reason);
        }
    });
    app.push(picker.starting_at(next.unwrap_or(0)));
}

pub fn say_that_none_is_open(workspace: &mut Workspace) {
    workspace.say(text!(
        "this file is no exercise; look for `practise` in the list of commands",
        "este archivo no es un ejercicio; buscá `practicar` en la lista de comandos"
    ));
}

/// Opens the student's earlier file for the assignment `key`, or a new one called `name`.
fn open(app: &mut App, assignment: Assignment, key: String, name: &str) {
    let workspace = &app.workspace;
    let record = load_progress(workspace).unwrap_or_default().record(&key);
    let file_name = format!("{name}.dd");
    let path = record.file.filter(|path| workspace.files().is_file(path));
    let path = path.unwrap_or_else(|| {
        workspace
            .environment
            .folder
            .join(ANSWERS_FOLDER)
            .join(&file_name)
    });
    let starter = assignment.starter(app.lang());
    let is_new = !workspace.files().exists(&path);
    if is_new && let Err(error) = workspace.files().save_state(&path, starter.as_bytes()) {
        files::open_built_in(app, &file_name, &starter);
        app.workspace.complain(error.message());
    } else {
        files::open_chosen(app, &path);
        let is_open = app
            .workspace
            .tabs
            .active()
            .is_some_and(|tab| tab.storage.is_at(app.workspace.files(), &path));
        if !is_open {
            return;
        }
        let resolved = app.workspace.files().resolve(&path);
        update_progress(&mut app.workspace, &key, |record| {
            record.file = Some(resolved)
        });
    }
    // The panel leaves the text too little room for a header on one row.
    if let Some(tab) = app.workspace.tabs.active_mut() {
        tab.wrap_choice.get_or_insert(true);
    }
    if is_new && let Some(offset) = starter.find("...") {
        app.workspace
            .navigate(|document| document.select(offset..offset + "...".len()));
    }
    if let Some(document) = app.document().map(|document| document.id()) {
        app.stack.close_where(&mut app.workspace, |component| {
            Coach::is_for(component, document)
        });
        app.push(Coach::new(assignment, key, document, record.solved));
    }
}

fn store(workspace: &Workspace) -> Option<PathBuf> {
    Some(
        workspace
            .environment
            .state_dir
            .as_ref()?
            .join(Progress::FILE),
    )
}

/// The store is read afresh each time, since another IDE may have written it.
fn load_progress(workspace: &Workspace) -> Option<Progress> {
    Progress::parse(
        &workspace
            .files()
            .read(&store(workspace)?)
            .unwrap_or_default(),
    )
}

pub fn update_progress(workspace: &mut Workspace, key: &str, change: impl FnOnce(&mut Record)) {
    let (Some(store), Some(mut progress)) = (store(workspace), load_progress(workspace)) else {
        return;
    };
    change(progress.record_mut(key));
    if let Ok(json) = progress.to_json()
        && let Err(error) = workspace.files().save_state(&store, &json)
    {
        workspace.complain(error.message());
    }
}

//! The folder that holds `settings.toml` and `themes/`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml_edit::DocumentMut;

use super::settings::{Settings, TEMPLATE};
use crate::diagnostic::toml_file::TomlError;
use crate::ide::theme::{self, ColorDepth, Theme};
use crate::platform::{FileError, Host};
use crate::text;
use crate::text::Text;

pub struct ConfigFolder {
    host: Arc<dyn Host>,
    /// Some systems have no such folder.
    path: Option<PathBuf>,
}

impl ConfigFolder {
    pub fn new(host: &Arc<dyn Host>, path: Option<PathBuf>) -> ConfigFolder {
        ConfigFolder {
            host: Arc::clone(host),
            path,
        }
    }

    pub fn contains(&self, file: &Path) -> bool {
        let files = self.host.files();
        self.path
            .as_ref()
            .is_some_and(|folder| files.resolve(file).starts_with(files.resolve(folder)))
    }

    pub fn settings_path(&self) -> Option<PathBuf> {
        Some(self.path.as_ref()?.join("settings.toml"))
    }

    /// Writes a settings file that shows every setting, unless there already is one.
    pub fn create_settings(&self) -> Result<(), FileError> {
        match self.settings_path() {
            Some(path) if !self.host.files().exists(&path) => {
                self.host.files().save_state(&path, TEMPLATE.as_bytes())
            }
            _ => Ok(()),
        }
    }

    /// Gives the defaults if there is no file.
    pub(super) fn settings(&self) -> Result<Settings, Text> {
        if let Some(path) = self.settings_path()
            && let Some(source) = self.read(&path)?
        {
            return Settings::parse(&source, &self.theme_names())
                .map_err(|error| error.located(&path, &source));
        }
        Ok(Settings::default())
    }

    /// Writes one setting, leaving the rest of the file, and its comments, as they are.
    pub fn store(&self, name: &str, mut value: toml_edit::Value) -> Result<(), Text> {
        let Some(path) = self.settings_path() else {
            return Ok(());
        };
        let source = self.read(&path)?.unwrap_or_else(|| TEMPLATE.to_owned());
        let mut document = source.parse::<DocumentMut>().map_err(|error| {
            TomlError::of_reader(error.span(), error.message()).located(&path, &source)
        })?;
        if let Some(old) = document.get(name).and_then(toml_edit::Item::as_value) {
            *value.decor_mut() = old.decor().clone();
        }
        document[name] = toml_edit::value(value);
        let saved = self
            .host
            .files()
            .save_state(&path, document.to_string().as_bytes());
        saved.map_err(|error| error.message())
    }

    /// The built-in themes, then the user's.
    pub fn theme_names(&self) -> Vec<String> {
        let mut names: Vec<String> = theme::built_in_names().map(str::to_owned).collect();
        let Some(folder) = &self.path else {
            return names;
        };
        let built_in_count = names.len();
        for entry in self.host.files().list(&folder.join("themes")) {
            let file_name = entry.path.file_name().and_then(|name| name.to_str());
            if let Some(name) = file_name.and_then(|name| name.strip_suffix(".toml"))
                && !names.iter().any(|known| known == name)
            {
                names.push(name.to_owned());
            }
        }
        names[built_in_count..].sort();
        names
    }

    /// A user's theme hides a built-in one of the same name.
    pub(super) fn theme(&self, name: &str, depth: ColorDepth) -> Result<Theme, Text> {
        if let Some(folder) = &self.path {
            let path = folder.join("themes").join(format!("{name}.toml"));
            if let Some(source) = self.read(&path)? {
                return Theme::parse(&source, depth).map_err(|error| error.located(&path, &source));
            }
        }
        Theme::built_in(name, depth)
            .ok_or_else(|| text!("there is no theme `{name}`", "no existe el tema `{name}`"))
    }

    fn read(&self, path: &Path) -> Result<Option<String>, Text> {
        match self.host.files().read_text(path) {
            Ok(file) => Ok(Some(file.text)),
            Err(error) if error.is_not_found() => Ok(None),
            Err(error) => Err(error.message()),
        }
    }
}

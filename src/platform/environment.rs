//! The user's folders and language.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use etcetera::BaseStrategy;

use crate::text::Lang;

const FOLDER_NAME: &str = "ddlang";

/// Where settings and user themes live. The folder may not exist yet.
pub fn config_dir() -> Option<PathBuf> {
    application_dir("XDG_CONFIG_HOME", || {
        Some(etcetera::choose_base_strategy().ok()?.config_dir())
    })
}

/// Where recovery files and other remembered things live. The folder may not exist yet.
pub fn state_dir() -> Option<PathBuf> {
    application_dir("XDG_STATE_HOME", || {
        let folders = etcetera::choose_base_strategy().ok()?;
        Some(folders.state_dir().unwrap_or_else(|| folders.cache_dir()))
    })
}

/// An XDG variable is honoured on every system, so that a portable setup or a test can move the
/// folder.
fn application_dir(variable: &str, default: impl FnOnce() -> Option<PathBuf>) -> Option<PathBuf> {
    let chosen = env::var_os(variable)
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    Some(chosen.or_else(default)?.join(FOLDER_NAME))
}

/// The language of the first of `LC_ALL`, `LC_MESSAGES` and `LANG` that is set, else the system's.
pub fn locale_lang() -> Lang {
    lang_from(|name| env::var_os(name), sys_locale::get_locale)
}

fn lang_from(
    variable: impl Fn(&str) -> Option<OsString>,
    system: impl FnOnce() -> Option<String>,
) -> Lang {
    let locale = first_set(["LC_ALL", "LC_MESSAGES", "LANG"], variable).or_else(system);
    locale.as_deref().map(Lang::of_locale).unwrap_or_default()
}

/// Whether the locale allows UTF-8. A Windows console takes it whatever a Unix shell on it has set.
pub fn locale_has_utf8() -> bool {
    cfg!(windows) || has_utf8(|name| env::var_os(name))
}

/// With no locale at all, as in a container, the terminal most likely speaks UTF-8.
fn has_utf8(variable: impl Fn(&str) -> Option<OsString>) -> bool {
    let locale = first_set(["LC_ALL", "LC_CTYPE", "LANG"], variable);
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

fn first_set(names: [&str; 3], variable: impl Fn(&str) -> Option<OsString>) -> Option<String> {
    let mut values = names.into_iter().filter_map(variable);
    let value = values.find(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lang(variables: &[(&str, &str)], system: Option<&str>) -> Lang {
        let variable = |name: &str| {
            variables
                .iter()
                .find(|(key, _)| *key == name)
                .map(|(_, value)| value.into())
        };
        lang_from(variable, || system.map(str::to_owned))
    }

    #[test]
    fn a_locale_has_utf8_if_it_says_so() {
        let with_lang = |locale: &str| has_utf8(|name| (name == "LANG").then(|| locale.into()));
        assert!(with_lang("es_AR.UTF-8") && with_lang("C.utf8") && with_lang(""));
        assert!(!with_lang("C") && !with_lang("es_AR.ISO-8859-1"));
    }

    #[test]
    fn the_first_variable_that_is_set_decides() {
        assert_eq!(lang(&[("LANG", "es_AR.UTF-8")], None), Lang::Es);
        assert_eq!(
            lang(&[("LC_ALL", "C"), ("LANG", "es_AR.UTF-8")], Some("es-AR")),
            Lang::En
        );
        assert_eq!(
            lang(
                &[("LC_ALL", ""), ("LC_MESSAGES", "es"), ("LANG", "en_GB")],
                None
            ),
            Lang::Es
        );
        assert_eq!(lang(&[], Some("es-419")), Lang::Es);
        assert_eq!(lang(&[], None), Lang::En);
    }
}

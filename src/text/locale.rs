//! Messages for users, in English and Spanish at once, so that neither can be forgotten.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Lang {
    #[default]
    En,
    Es,
}

impl Lang {
    /// The language of a locale name such as `es_AR.UTF-8` or `es-419`.
    pub fn of_locale(locale: &str) -> Lang {
        match locale.split(['_', '-', '.', '@', ':']).next() {
            Some(language) if language.eq_ignore_ascii_case("es") => Lang::Es,
            _ => Lang::En,
        }
    }

    pub fn pick<T>(self, english: T, spanish: T) -> T {
        match self {
            Lang::En => english,
            Lang::Es => spanish,
        }
    }
}

/// One message in both languages. Build it with [`text!`](crate::text!).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text {
    english: Cow<'static, str>,
    spanish: Cow<'static, str>,
}

impl Text {
    pub const fn fixed(english: &'static str, spanish: &'static str) -> Text {
        Text {
            english: Cow::Borrowed(english),
            spanish: Cow::Borrowed(spanish),
        }
    }

    /// Text that reads alike in both languages, such as code.
    pub fn verbatim(text: impl Into<String>) -> Text {
        let text: String = text.into();
        Text {
            english: text.clone().into(),
            spanish: text.into(),
        }
    }

    pub fn build(mut write: impl FnMut(Lang) -> String) -> Text {
        Text {
            english: write(Lang::En).into(),
            spanish: write(Lang::Es).into(),
        }
    }

    pub fn get(&self, lang: Lang) -> &str {
        lang.pick(&self.english, &self.spanish)
    }
}

/// Formats a [`Text`] from an English and a Spanish template, which capture variables as `format!`
/// does.
///
/// Variables that are themselves `Text` are listed last: `text!("{what} is", "{what} es", what)`.
#[macro_export]
macro_rules! text {
    ($english:literal, $spanish:literal $(, $nested:ident)* $(,)?) => {
        $crate::text::Text::build(|lang| {
            $(let $nested = $nested.get(lang);)*
            match lang {
                $crate::text::Lang::En => ::std::fmt::format(format_args!($english)),
                $crate::text::Lang::Es => ::std::fmt::format(format_args!($spanish)),
            }
        })
    };
}

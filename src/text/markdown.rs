//! Tables in Markdown.

/// The lines of a table, each with its line break.
pub fn markdown_table<'t, R: IntoIterator<Item = &'t str>>(
    headings: &[String],
    rows: impl IntoIterator<Item = R>,
) -> String {
    let mut table = markdown_row(headings.iter().map(String::as_str));
    table += &markdown_row(headings.iter().map(|_| "---"));
    for row in rows {
        table += &markdown_row(row.into_iter());
    }
    table
}

fn markdown_row<'t>(cells: impl Iterator<Item = &'t str>) -> String {
    let cells: Vec<String> = cells.map(escape_markdown).collect();
    format!("| {} |\n", cells.join(" | "))
}

/// Escapes only what would end a cell or be read as markup, since people also read the raw text.
fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (offset, character) in text.char_indices() {
        let before = &text[..offset];
        let after = &text[offset + character.len_utf8()..];
        let next = after.chars().next().unwrap_or(' ');
        let is_markup = match character {
            '|' | '\\' | '`' => true,
            '*' | '&' | '~' => !next.is_whitespace() && next != '&',
            '<' => next.is_alphabetic() || "/!?".contains(next),
            '(' => before.ends_with(']'),
            '_' => !before.ends_with(char::is_alphanumeric),
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

//! Keeps a spreadsheet from running a cell as a formula, in a way that an import can undo.

use std::borrow::Cow;

/// Looks past apostrophes too: otherwise `'=x` and a defused `=x` could not be told apart.
fn could_run(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['\t', '\r', '\n']) || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Also after each semicolon, where a spreadsheet in many locales starts a new cell.
pub fn defuse(cell: &str) -> Cow<'_, str> {
    if !cell.split(';').any(could_run) {
        return cell.into();
    }
    cell.split_inclusive(';').flat_map(|part| [if could_run(part) { "'" } else { "" }, part]).collect()
}

pub fn restore(cell: &str) -> String {
    cell.split_inclusive(';')
        .map(|part| part.strip_prefix('\'').filter(|rest| could_run(rest)).unwrap_or(part))
        .collect()
}

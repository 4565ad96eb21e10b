//! Keeps a spreadsheet from running a cell as a formula, in a way that an import can undo.

use std::borrow::Cow;

/// Looks past apostrophes too: otherwise `'=x` and a defused `=x` could not be told apart.
fn could_run(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['\t', '\r', '\n']) || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

pub fn defuse(cell: &str) -> Cow<'_, str> {
    if could_run(cell) { format!("'{cell}").into() } else { cell.into() }
}

pub fn restore(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| could_run(rest)).unwrap_or(cell)
}

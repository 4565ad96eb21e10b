//! CSV and TSV: one user or group a row. Cells stay text; an empty one gives no value.

mod cells;
mod header;
mod member_of;
mod row;

use csv::StringRecord;
use header::{Column, Header};
pub use member_of::{MemberOf, resolve_groups};
use row::Row;

use super::Reader;
use crate::domain::Kind;

pub fn is_recognised(text: &str) -> bool {
    Header::find(text).is_some_and(|header| header.line == 1)
}

fn csv_reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

pub fn read(reader: &mut Reader, text: &str) {
    let Some(header) = Header::find(text) else {
        let message = "There is no id column. Head one id, username, login, uid, sAMAccountName or userPrincipalName, \
                       and separate the columns with commas, semicolons or tabs.";
        return reader.error(1, message);
    };
    if let Some(heading) = header.doubled() {
        return reader.error(header.line, format!("Two columns are headed {heading:?}. Remove or rename one."));
    }
    if !header.ignored().is_empty() {
        let ignored: Vec<String> = header.ignored().iter().map(|heading| format!("{heading:?}")).collect();
        reader.warn(header.line, format!("These columns were ignored: {}.", ignored.join(", ")));
    }
    if header.position(Column::ExpiresAt).is_some() && header.position(Column::Roles).is_none() && reader.role.is_none()
    {
        reader.warn(header.line, "This looks like a role's members, but grants nothing. Name the role with --role.");
    }
    let role = reader.role.clone().map(|role| reader.imply(Kind::Role, role, reader.place(header.line)));

    let table = &text[header.offset..];
    let (mut rows, mut cells) = (csv_reader(table, header.delimiter), StringRecord::new());
    let (mut start, mut next_line, mut remarked) = (0, header.line, Vec::new());
    loop {
        match rows.read_record(&mut cells) {
            Ok(true) => {}
            Ok(false) => break,
            Err(error) => return reader.error(next_line, format!("Cannot read this row: {error}.")),
        }
        let end = rows.position().byte() as usize;
        let written = &table.as_bytes()[std::mem::replace(&mut start, end)..end];
        let line = next_line + written.iter().take_while(|&&byte| byte == b'\n').count();
        next_line += written.iter().filter(|&&byte| byte == b'\n').count();

        let row = Row { header: &header, cells: &cells, written };
        if !row.is_blank_or_header() {
            let remark = reader.attempt(line, |reader, place| row.read(reader, role, place)).flatten();
            if let Some(remark) = remark.filter(|remark| !remarked.contains(remark)) {
                reader.warn(line, remark);
                remarked.push(remark);
            }
        }
    }
}

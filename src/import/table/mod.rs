//! CSV and TSV: one user or group a row. Cells stay text; an empty one gives no value.

mod header;

use std::collections::HashMap;

use csv::StringRecord;
use header::{Column, Header};

use super::{Reader, dn::Dn, time::terms};
use crate::domain::{
    Error, Id, Kind, Profile, Result, Terms,
    document::{Handle, Place},
    spreadsheet,
};

/// The key of the DN by which a `memberOf` cell first named each group.
pub type GroupDns = HashMap<Handle, String>;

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
    let role = reader.role.clone().map(|role| reader.imply(Kind::Role, role, reader.place(header.line)));

    let table = &text[header.offset..];
    let (mut rows, mut cells) = (csv_reader(table, header.delimiter), StringRecord::new());
    let (mut start, mut next_line, mut described_user) = (0, header.line, None);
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
        if !row.is_blank() && !row.is_header() {
            let kind = reader.attempt(line, |reader, place| row.read(reader, role, place));
            if kind == Some(Kind::User) && row.get(Column::Description).is_some() {
                described_user = described_user.or(Some(line));
            }
        }
    }
    if let Some(line) = described_user {
        reader.warn(line, "Only groups have a description, so those of users were ignored.");
    }
}

struct Row<'a> {
    header: &'a Header,
    cells: &'a StringRecord,
    /// As it stands in the file.
    written: &'a [u8],
}

impl Row<'_> {
    fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    /// Files that were joined repeat it.
    fn is_header(&self) -> bool {
        self.cells.iter().map(str::trim).eq(&self.header.headings)
    }

    /// Without the marks that keep a spreadsheet from reading it as a number or a formula.
    fn get(&self, column: Column) -> Option<&str> {
        let cell = self.cells.get(self.header.position(column)?)?.trim();
        let cell = cell
            .strip_prefix("=\"")
            .and_then(|cell| cell.strip_suffix('"'))
            .unwrap_or_else(|| spreadsheet::restore(cell));
        Some(cell).filter(|cell| !cell.is_empty())
    }

    fn text(&self, column: Column) -> Option<String> {
        self.get(column).map(str::to_owned)
    }

    fn read(&self, reader: &mut Reader, role: Option<Handle>, place: Place) -> Result<Kind> {
        self.check_shape()?;
        let id = Id::new(self.get(Column::Id).ok_or_else(|| Error::Invalid("The row has no id.".to_owned()))?)?;
        let kind = match self.get(Column::Type).map(str::to_lowercase).as_deref() {
            None | Some("user") => Kind::User,
            Some("group") => Kind::Group,
            Some(other) => return Err(Error::Invalid(format!("The type {other:?} is neither user nor group."))),
        };
        let profile = Profile {
            name: self.text(Column::Name),
            email: self.text(Column::Email),
            phone: self.text(Column::Phone),
            department: self.text(Column::Department),
            description: self.text(Column::Description).filter(|_| kind == Kind::Group),
        };
        let member = reader.document.describe(kind, id, profile, place)?;
        for name in self.list(Column::Groups)? {
            let group = group(reader, name, place)?;
            reader.document.link(group, member, place);
        }
        let named =
            self.list(Column::Roles)?.into_iter().map(|name| Ok(reader.imply(Kind::Role, Id::new(name)?, place)));
        for role in named.chain(role.map(Ok)).collect::<Result<Vec<_>>>()? {
            reader.grant(role, member, self.terms()?, place)?;
        }
        Ok(kind)
    }

    fn terms(&self) -> Result<Terms> {
        let time = |column| self.get(column).map(str::parse).transpose();
        Ok(terms(time(Column::CreatedAt)?, self.text(Column::CreatedBy), time(Column::ExpiresAt)?))
    }

    /// The parser forgives anything; these faults would otherwise pass as wrong values.
    fn check_shape(&self) -> Result<()> {
        let columns = self.header.headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1);
        let spans_lines = self.cells.iter().any(|cell| cell.contains('\n'));
        let fault = if spans_lines && self.written.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            "A quote that opens on this line is not closed."
        } else if self.cells.iter().skip(columns).any(|cell| !cell.trim().is_empty()) {
            "The row has more cells than the header. Put quotes around a value that contains the delimiter."
        } else if self.cells.len() == 1 && columns > 1 {
            "The row has no delimiter. Remove it if it is a note or a total; if it is an id, put a delimiter after it."
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault.to_owned()))
    }

    fn list(&self, column: Column) -> Result<Vec<&str>> {
        let cell = self.get(column).unwrap_or_default();
        if cell.starts_with("Microsoft.ActiveDirectory.") || (cell.starts_with("System.") && cell.contains('[')) {
            return Err(Error::Invalid(format!(
                "PowerShell wrote {cell:?} in place of a list. Export it with -join ';'."
            )));
        }
        let mut is_escaped = false;
        let separates = |c| {
            let separates = !is_escaped && matches!(c, ';' | '|' | '\n');
            is_escaped = !is_escaped && c == '\\' && cell.contains('=');
            separates
        };
        Ok(cell.split(separates).map(str::trim).filter(|name| !name.is_empty()).collect())
    }
}

/// A `memberOf` column names a group by its DN, of which the `cn` is the id.
fn group(reader: &mut Reader, name: &str, place: Place) -> Result<Handle> {
    let dn = name.contains('=').then(|| Dn::parse(name)).flatten().filter(|dn| dn.depth() > 1);
    let Some((id, dn)) = dn.as_ref().and_then(|dn| Some((dn.own("cn")?, dn.key()))) else {
        return Ok(reader.imply(Kind::Group, Id::new(name)?, place));
    };
    let group = reader.imply(Kind::Group, Id::new(id)?, place);
    if *reader.group_dns.entry(group).or_insert_with(|| dn.clone()) != dn {
        return Err(Error::Invalid(format!("{name:?} has the same cn as another group in these files. Rename one.")));
    }
    Ok(group)
}

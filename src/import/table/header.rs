//! Finds a table's header and delimiter, and what its columns mean.

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Id,
    Name,
    Email,
    Phone,
    Department,
    Description,
    Type,
    Groups,
    Roles,
    CreatedAt,
    CreatedBy,
    ExpiresAt,
}

/// Each column's headings, reduced to lower-case letters. Of several in one file, the first here wins.
const HEADINGS: [(Column, &[&str]); 12] = [
    (Column::Id, &["id", "userid", "username", "login", "samaccountname", "uid", "userprincipalname"]),
    (Column::Name, &["name", "displayname", "cn"]),
    (Column::Email, &["email", "mail", "emailaddress"]),
    (Column::Phone, &["phone", "telephonenumber", "phonenumber", "officephone"]),
    (Column::Department, &["department"]),
    (Column::Description, &["description"]),
    (Column::Type, &["type"]),
    (Column::Groups, &["groups", "memberof"]),
    (Column::Roles, &["roles"]),
    (Column::CreatedAt, &["createdat"]),
    (Column::CreatedBy, &["createdby"]),
    (Column::ExpiresAt, &["expiresat"]),
];

/// How far down a header may stand.
const SEARCHED_LINES: usize = 30;

pub struct Header {
    pub line: usize,
    /// Where the header's line starts in the text.
    pub offset: usize,
    pub delimiter: u8,
    pub headings: Vec<String>,
    positions: [Option<usize>; HEADINGS.len()],
}

impl Header {
    /// The first of the lines that have an id column and the most known headings.
    pub fn find(text: &str) -> Option<Self> {
        let (mut delimiters, mut offset, mut best) = (b",;\t".to_vec(), 0, None::<Self>);
        for (text, line) in text.split_inclusive('\n').zip(1..=SEARCHED_LINES) {
            if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared, ..] = text.trim_start_matches('"').as_bytes()
            {
                delimiters = vec![*declared];
            }
            for &delimiter in &delimiters {
                let header = Self::read(text, line, offset, delimiter);
                if header.position(Column::Id).is_some()
                    && best.as_ref().is_none_or(|best| header.known() > best.known())
                {
                    best = Some(header);
                }
            }
            offset += text.len();
        }
        best
    }

    fn read(text: &str, line: usize, offset: usize, delimiter: u8) -> Self {
        let cells = super::csv_reader(text, delimiter).into_records().next().and_then(Result::ok).unwrap_or_default();
        let headings: Vec<String> = cells.iter().map(|cell| cell.trim().to_owned()).collect();
        let reduced: Vec<String> = headings.iter().map(|heading| reduce(heading)).collect();
        let positions =
            HEADINGS.map(|(_, names)| names.iter().find_map(|name| reduced.iter().position(|heading| heading == name)));
        Self { line, offset, delimiter, headings, positions }
    }

    fn known(&self) -> usize {
        self.positions.iter().flatten().count()
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.positions[column as usize]
    }

    /// A heading in use that stands twice.
    pub fn doubled(&self) -> Option<&String> {
        let mut used = self.positions.iter().flatten().map(|&position| &self.headings[position]);
        used.find(|used| self.headings.iter().filter(|heading| reduce(heading) == reduce(used)).count() > 1)
    }

    pub fn ignored(&self) -> Vec<&String> {
        let unused = self.headings.iter().zip(0..).filter(|&(_, position)| !self.positions.contains(&Some(position)));
        unused.map(|(heading, _)| heading).filter(|heading| !heading.is_empty()).collect()
    }
}

/// Keeps delimiters, so that a line split at the wrong one does not pass for a heading.
fn reduce(heading: &str) -> String {
    heading.chars().filter(|&c| c.is_alphanumeric() || ",;\t".contains(c)).flat_map(char::to_lowercase).collect()
}

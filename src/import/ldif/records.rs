//! The syntax of LDIF (RFC 2849). No kept crate gives line numbers or reads what ldapsearch adds.

use std::{borrow::Cow, iter::Peekable};

use base64::{Engine, engine::general_purpose::STANDARD_PAD_INDIFFERENT};

pub struct Attribute<'a> {
    pub line: usize,
    /// The whole line, unfolded.
    text: Cow<'a, str>,
}

pub enum Value<'a> {
    Text(Cow<'a, str>),
    /// Never opened.
    Url,
    Undecodable,
}

impl Attribute<'_> {
    /// With any options, as in `member;range=0-1499`. `None` if the line is no attribute.
    pub fn description(&self) -> Option<&str> {
        let name = self.text.split_once(':')?.0.trim_end();
        let is_valid =
            !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.;=*_".contains(&byte));
        is_valid.then_some(name)
    }

    pub fn is(&self, name: &str) -> bool {
        let (start, rest) = self.text.split_at_checked(name.len()).unwrap_or_default();
        start.eq_ignore_ascii_case(name) && rest.trim_start().starts_with(':')
    }

    fn written_value(&self) -> &str {
        self.text.split_once(':').unwrap_or_default().1
    }

    pub fn is_url(&self) -> bool {
        self.written_value().starts_with('<')
    }

    /// Decoded only on demand, so passwords and photos never are.
    pub fn value(&self) -> Value<'_> {
        let value = self.written_value();
        if let Some(encoded) = value.strip_prefix(':') {
            let encoded: Vec<u8> = encoded.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
            let text = STANDARD_PAD_INDIFFERENT.decode(encoded).ok().and_then(|bytes| String::from_utf8(bytes).ok());
            return text.map_or(Value::Undecodable, |text| Value::Text(text.into()));
        }
        if self.is_url() { Value::Url } else { Value::Text(value.trim_start().into()) }
    }
}

/// Each record's attributes, without comments. A `dn` starts a record even if the blank line before it is missing.
pub fn records(text: &str) -> impl Iterator<Item = Vec<Attribute<'_>>> {
    let mut lines = text.lines().zip(1..).peekable();
    let mut lines =
        std::iter::from_fn(move || unfold(&mut lines)).filter(|line| !line.text.starts_with('#')).peekable();
    let is_blank = |line: &Attribute| line.text.trim().is_empty();
    std::iter::from_fn(move || {
        let mut record = vec![lines.find(|line| !is_blank(line))?];
        while let Some(line) = lines.next_if(|line| !is_blank(line) && !line.is("dn")) {
            record.push(line);
        }
        Some(record)
    })
}

fn unfold<'a>(lines: &mut Peekable<impl Iterator<Item = (&'a str, usize)>>) -> Option<Attribute<'a>> {
    let (first, line) = lines.next()?;
    let mut text = Cow::Borrowed(first);
    while let Some((more, _)) = lines.next_if(|(next, _)| !first.is_empty() && next.starts_with(' ')) {
        text.to_mut().push_str(&more[1..]);
    }
    Some(Attribute { line, text })
}

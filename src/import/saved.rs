//! A saved answer of the published operation. Another service wrote it, and may send keys that the
//! published page lacks, so an unknown key is a warning here rather than a fault.

use std::collections::{BTreeMap, BTreeSet};

use percent_encoding::percent_decode_str;
use serde::{Deserialize, de::IgnoredAny};
use serde_json::value::RawValue;

use super::{
    Reader,
    json::{Source, user_or_group},
    time::{FileTime, terms},
};
use crate::domain::{Id, Kind, Profile};

/// Keys that are known and not imported, as their values are derived.
const DERIVED: [&str; 8] = ["count", "hasMore", "items", "links", "memberCount", "nextCursor", "roles", "totalResults"];

type OtherKeys = BTreeMap<String, IgnoredAny>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    user: Option<Preview>,
    group: Option<Preview>,
    created_at: Option<FileTime>,
    created_by: Option<String>,
    expires_at: Option<FileTime>,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct Preview {
    id: Id,
    name: Option<String>,
    email: Option<String>,
    phone: Option<String>,
    department: Option<String>,
    description: Option<String>,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct Link {
    rel: String,
    href: String,
}

pub fn read<'a>(reader: &mut Reader, source: &Source<'a>, json: &'a str) -> Option<()> {
    let (answer, line): (BTreeMap<String, &RawValue>, _) = source.parse(reader, json)?;
    let links: Vec<Link> = list(reader, source, answer.get("links"))?;
    let own_href = links.iter().find(|link| link.rel == "self").map(|link| link.href.as_str());
    if own_href.is_some_and(|href| !path_of(href).ends_with("/members")) {
        reader.error(line, "This is the answer of another operation. Save the answer of GET /roles/{roleId}/members.");
        return None;
    }
    let Some(role) = reader.role.clone().or_else(|| role_in(own_href?)) else {
        reader.error(line, "The answer has no self link that names its role. Give --role.");
        return None;
    };
    let role = reader.imply(Kind::Role, role, reader.place(line));
    if answer.get("hasMore").is_some_and(|more| more.get() == "true") {
        reader.warn(line, "This is one page of several. Import the others too.");
    }

    let mut reported = BTreeSet::from(DERIVED.map(str::to_owned));
    let mut report = |reader: &mut Reader, line, key: &String| {
        if reported.insert(key.clone()) {
            reader.warn(line, format!("The key {key:?} is unknown, and was not imported."));
        }
    };
    answer.keys().for_each(|key| report(reader, line, key));
    let items: Vec<&RawValue> = list(reader, source, answer.get("items"))?;
    for item in items {
        let Some((Item { user, group, created_at, created_by, expires_at, other }, line)) =
            source.parse(reader, item.get())
        else {
            continue;
        };
        reader.attempt(line, |reader, place| {
            let (kind, Preview { id, name, email, phone, department, description, other: inner }) =
                user_or_group(user, group)?;
            other.keys().chain(inner.keys()).for_each(|key| report(reader, line, key));
            let profile =
                Profile { name, email, phone, department, description: description.filter(|_| kind == Kind::Group) };
            let member = reader.document.describe(kind, id, profile, place)?;
            reader.grant(role, member, terms(created_at, created_by, expires_at), place)
        });
    }
    Some(())
}

fn list<'a, T: Deserialize<'a>>(
    reader: &mut Reader,
    source: &Source<'a>,
    json: Option<&&'a RawValue>,
) -> Option<Vec<T>> {
    json.map_or(Some(Vec::new()), |json| Some(source.parse(reader, json.get())?.0))
}

fn path_of(href: &str) -> &str {
    href.split('?').next().unwrap_or(href).trim_end_matches('/')
}

fn role_in(href: &str) -> Option<Id> {
    let (before, role) = path_of(href).strip_suffix("/members")?.rsplit_once('/')?;
    Id::new(&percent_decode_str(role).decode_utf8().ok()?).ok().filter(|_| before.ends_with("/roles"))
}

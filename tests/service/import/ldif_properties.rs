//! Seeded properties of the parsers that are our own: LDIF and distinguished names.

use base64::{Engine, prelude::BASE64_STANDARD};
use proptest::prelude::*;

use super::*;

/// One of the many ways to write a name and a line.
#[derive(Clone, Debug)]
struct Style {
    hex_escapes: bool,
    quotes: bool,
    upper_case: bool,
    spaces: bool,
    swapped: bool,
    base64: bool,
    fold_at: usize,
}

fn style() -> impl Strategy<Value = Style> {
    (any::<[bool; 6]>(), 1..90_usize).prop_map(
        |([hex_escapes, quotes, upper_case, spaces, swapped, base64], fold_at)| Style {
            hex_escapes,
            quotes,
            upper_case,
            spaces,
            swapped,
            base64,
            fold_at,
        },
    )
}

impl Style {
    fn dn(&self, name: &str, number: usize) -> String {
        let name = if self.upper_case { name.to_uppercase() } else { name.to_owned() };
        let escape = |c: char| match c {
            _ if self.hex_escapes && !c.is_ascii_alphanumeric() => {
                c.to_string().bytes().map(|byte| format!("\\{byte:02X}")).collect()
            }
            '"' | '\\' => format!("\\{c}"),
            ',' | ';' | '+' | '<' | '>' | '#' | '=' if !self.quotes => format!("\\{c}"),
            _ => c.to_string(),
        };
        let (quote, space) = (if self.quotes { "\"" } else { "" }, if self.spaces { " " } else { "" });
        let attribute = if self.upper_case { "CN" } else { "2.5.4.3" };
        let mut own = [
            format!("{attribute}{space}={space}{quote}{}{quote}", name.chars().map(escape).collect::<String>()),
            format!("sn={number}"),
        ];
        if self.swapped {
            own.reverse();
        }
        format!("{}{space},{space}dc=example", own.join(&format!("{space}+{space}")))
    }

    /// Folds by bytes, so also inside a character.
    fn line(&self, name: &str, value: &str) -> Vec<u8> {
        let must_encode = value.starts_with([':', '<']);
        let line = if self.base64 || must_encode {
            format!("{name}:: {}", BASE64_STANDARD.encode(value))
        } else {
            format!("{name}: {value}")
        };
        [line.as_bytes().chunks(self.fold_at).collect::<Vec<_>>().join(&b"\n "[..]), b"\n".to_vec()].concat()
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn values_survive_and_members_match_however_they_are_written(
        people in prop::collection::vec((r#"[a-fé田,;+<>#="\\:]([a-fé田,;+<>#="\\: ]{0,12}[a-f,\\])?"#, style(), style(), any::<bool>()), 1..10),
    ) {
        let mut file = b"dn: cn=g\nobjectClass: groupOfNames\n".to_vec();
        for (number, (name, _, style, is_member)) in people.iter().enumerate() {
            // A near miss must not match.
            file.extend(style.line("member", &style.dn(&format!("{name}{}", if *is_member { "" } else { "x" }), number)));
        }
        for (number, (name, style, ..)) in people.iter().enumerate() {
            file.push(b'\n');
            for (attribute, value) in [("dn", &*style.dn(name, number)), ("objectClass", "person"), ("uid", &format!("u{number}")), ("cn", name)] {
                file.extend(style.line(attribute, value));
            }
        }
        let (content, warnings) = imported(file);
        let users: Vec<Value> = people.iter().enumerate().map(|(number, person)| json!({"id": format!("u{number}"), "name": person.0})).collect();
        let members: Vec<Value> = users.iter().zip(&people).filter(|(_, person)| person.3).map(|(user, _)| user["id"].clone()).collect();
        prop_assert_eq!(warnings.lines().count(), people.len() - members.len());
        prop_assert_eq!(content["groups"][0].get("users").cloned().unwrap_or(json!([])), json!(members));
        prop_assert_eq!(&content["users"], &json!(users));
    }

    #[test]
    fn a_damaged_file_is_imported_or_refused_by_name(
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"\n\r :<#\\,+=\"{[;\xc3\xff".to_vec())), 1..12),
    ) {
        let database = Database::sqlite();
        for sample in SAME_IN_EACH_FORMAT.into_iter().chain([include_str!("files/openldap.ldif")]) {
            let mut file = sample.as_bytes().to_vec();
            damage.iter().for_each(|(position, byte)| *position.get_mut(&mut file) = *byte);
            let run = database.write("damaged", file).run(&["import", "damaged", "--dry-run"]);
            prop_assert!(run.succeeded || run.stderr.contains("error: damaged"), "{run:?}");
        }
    }
}

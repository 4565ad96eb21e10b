//! Members and holders as CSV.

use crate::harness::*;

fn awkward_directory() -> Value {
    let grant = |mut member: Value| {
        member["createdAt"] = json!("2026-03-01T09:00:00Z");
        member["createdBy"] = json!("@admin");
        member
    };
    let mut temporary = grant(user("007"));
    temporary["expiresAt"] = json!(FAR_FUTURE);
    json!({
        "users": [
            {"id": "007", "name": "=HYPERLINK(\"http://example.com\")", "phone": "+1 555 0100"},
            {"id": "-zoë", "name": "Zoë, \"Z\"\nSample"},
            {"id": "'=quoted", "name": " =1+1;@2;x"},
        ],
        "groups": [{"id": "inner", "users": ["007"]}, {"id": "=outer", "description": "a;b", "groups": ["inner"]}],
        "roles": [{"id": "r", "members": [temporary, grant(user("-zoë")), grant(user("'=quoted")), grant(group("=outer"))]},
                  {"id": "inherited", "members": [group("inner")]}],
    })
}

#[test]
fn a_spreadsheet_gets_utf8_quoting_and_no_formulas() {
    on_each_backend(|server, database| {
        database.import(awkward_directory());
        let members = server.csv().get("/roles/r/members?fields=phone,memberCount,roles").expect(200);
        assert_eq!(members.header("content-disposition"), "attachment; filename=\"members.csv\"");
        let expected = [
            "\u{feff}type,id,name,phone,memberCount,heldRoles,expiresAt",
            "user,''=quoted,' =1+1;'@2;x,,,r,",
            "user,'-zoë,\"Zoë, \"\"Z\"\"\nSample\",,,r,",
            "user,007,\"'=HYPERLINK(\"\"http://example.com\"\")\",'+1 555 0100,,inherited|r,2099-01-01T00:00:00Z",
            "group,'=outer,'=outer,,1,r,",
            "",
        ];
        assert_eq!(members.text, expected.join("\r\n"));

        let holders = server.csv().get("/roles/r/holders").text;
        let rows: Vec<&str> = holders.split("\r\n").collect();
        assert_eq!(rows[0], "\u{feff}id,name,via,createdAt,createdBy,expiresAt");
        assert!(
            rows[3].starts_with("007,") && rows[3].ends_with(",,2026-03-01T09:00:00Z,'@admin,2099-01-01T00:00:00Z"),
            "{holders}"
        );
        assert!(
            rows[4].starts_with("007,") && rows[4].ends_with(",inner > =outer,2026-03-01T09:00:00Z,'@admin,"),
            "{holders}"
        );
    });
}

#[test]
fn the_csv_of_a_roles_members_imports_back_to_the_same_members() {
    const PATH: &str = "/roles/r/members?fields=email,phone,department,description,createdAt,createdBy,expiresAt";
    for (original, copy) in Database::each().zip(Database::each()) {
        original.import(awkward_directory());
        let [from, to] =
            [&original, &copy].map(|database| database.serve_with(&["--public-url", "https://example.com"]));
        copy.pipe(&["import", "-", "--role", "r"], from.csv().get(&format!("{PATH},roles,memberCount")).text).ok();
        assert_eq!(to.get(PATH).json(), from.get(PATH).json());
        to.get("/roles/inherited").refused(400, "unknownRole");
    }
}

#[test]
fn csv_is_sent_only_when_preferred_and_pages_by_a_link_header() {
    let database = Database::sqlite();
    let server = database.demo(&[]);
    for (accept, media_type) in [
        ("text/csv", "text/csv"),
        ("TEXT/CSV; charset=utf-8, */*", "text/csv"),
        ("application/json;q=0.5, text/*", "text/csv"),
        ("text/csv, application/json", "application/json"),
        ("text/csv;q=0", "application/json"),
        ("text/html, */*;q=0.8", "application/json"),
    ] {
        assert!(
            server
                .with("accept", accept)
                .get("/roles/APIManager/members")
                .header("content-type")
                .starts_with(media_type),
            "{accept}"
        );
    }
    assert_eq!(server.csv().get("/roles").header("content-type"), "application/json");

    let first = server.csv().get("/roles/APIManager/members?limit=1");
    let next = first.header("link").strip_prefix('<').unwrap().strip_suffix(">; rel=\"next\"").unwrap();
    let last = server.csv().page(next);
    assert_eq!((last.text.lines().nth(1), last.header("link")), (Some("group,APIManagers,APIManagers,"), ""));
}

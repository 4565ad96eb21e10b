//! Bad input gets a clear `Error` and changes nothing.

use crate::harness::*;

#[test]
fn a_bad_body_is_refused_with_its_cause() {
    on_each_backend(|server, _| {
        let events = server.get("/events").text;
        let target = format!("{API}/roles/APIManager/members");
        let post = |media_type, body: &[u8]| {
            server.with("content-type", media_type).try_send("POST", &target, Some(body)).unwrap()
        };
        for (body, cause) in [
            (&b""[..], "JSON object"),
            (b"[]", "JSON object"),
            (br#"{"user":"#, "EOF"),
            (br#"{"user":{"id":"apicsadmin"}} x"#, "trailing"),
            (b"{\"user\":{\"id\":\"\xff\"}}", "unicode"),
            (b"{}", "either"),
            (br#"{"user":{"id":"a"},"group":{"id":"a"}}"#, "either"),
            (br#"{"user":["apicsadmin"]}"#, "invalid type"),
            (br#"{"user":{"id":7}}"#, "invalid type"),
            (br#"{"user":{"id":".."}}"#, "dots"),
            (br#"{"user":{"id":"apicsadmin"},"expires":"2099-01-01T00:00:00Z"}"#, "unknown field `expires`"),
            (br#"{"user":{"id":"apicsadmin"},"expiresAt":"2099-01-01"}"#, "RFC 3339"),
            (br#"{"user":{"id":"apicsadmin"},"expiresAt":"2001-01-01T00:00:00Z"}"#, "has passed"),
        ] {
            let detail = post("application/json", body).refused(400, "invalidBody");
            assert!(detail.contains(cause), "{detail}");
        }
        for media_type in ["text/plain", "application/x-www-form-urlencoded", "", "nonsense"] {
            post(media_type, br#"{"user":{"id":"apicsadmin"}}"#).refused(415, "unsupportedMediaType");
        }
        server.post("/roles/APIManager/members", user("nobody")).refused(400, "unknownUser");
        server.post("/roles/APIManager/members", group("nobody")).refused(400, "unknownGroup");
        server.post("/groups/nobody/members", user("apicsadmin")).refused(404, "unknownGroup");
        assert_eq!(server.get("/events").text, events);
        post("Application/JSON; charset=UTF-8", "\u{feff}{\"user\":{\"id\":\"apicsadmin\"}}".as_bytes()).expect(204);
    });
}

#[test]
fn a_bad_parameter_is_named() {
    on_each_backend(|server, _| {
        for (path, name) in [
            ("/users?limit=0", "limit"),
            ("/users?limit=10001", "limit"),
            ("/users?limit=ten", "limit"),
            ("/users?limit=1&limit=2", "limit"),
            ("/users?totalResults=perhaps", "totalResults"),
            ("/users?search=%00", "search"),
            ("/events?since=yesterday", "since"),
            ("/events?user=", "user"),
            ("/roles/APIManager/members?asOf=2099-01-01T00:00:00Z", "asOf"),
            ("/users/%20ann", "userId"),
            ("/users/ann%C2%A0", "userId"),
            ("/users/a%0Ab", "userId"),
            ("/users/%FF", "userId"),
            ("/groups/%2E%2E", "groupId"),
        ] {
            let reply = server.get(path);
            assert_eq!(reply.json()["errorPath"], name, "{path}");
            reply.refused(400, "invalidParameter");
        }
    });
}

#[test]
fn each_limit_admits_its_last_value_and_names_itself_past_that() {
    on_each_backend(|server, _| {
        let put = |id: &str, body| server.put(&format!("/groups/{}", encode(id)), body);
        let id: String = ('\u{20000}'..).step_by(97).take(255).collect();
        put(&id, json!({"name": "é".repeat(512), "description": "é".repeat(4096)})).expect(201);
        server.post("/roles/APIManager/members", group(&id)).expect(204);
        assert!(put(&"a".repeat(256), json!({})).refused(400, "invalidParameter").contains("255"));
        assert!(
            put("g", json!({"phone": "1".repeat(513)})).refused(400, "invalidBody").contains("phone has at most 512")
        );
        assert!(put("g", json!({"description": "a".repeat(4097)})).refused(400, "invalidBody").contains("4096"));
        assert!(put("g", json!({"name": "a\0b"})).refused(400, "invalidBody").contains("NUL"));
        server.get("/groups?limit=10000").expect(200);

        let padded = |length: usize| {
            let body = format!("{{{}}}", " ".repeat(length - 2));
            server
                .with("content-type", "application/json")
                .try_send("PUT", &format!("{API}/groups/g"), Some(body.as_bytes()))
                .unwrap()
        };
        padded(262_144).expect(201);
        assert!(padded(262_145).refused(413, "bodyTooLarge").contains("262144"));
    });
}

#[test]
fn an_unknown_path_or_method_is_an_error_too() {
    let database = Database::sqlite();
    let server = database.serve();
    for path in ["/nothing", "/roles/", "/roles//members"] {
        server.get(path).refused(404, "unknownPath");
    }
    for (target, allowed) in
        [(format!("{API}/roles/APIManager/members"), "GET, HEAD, POST"), ("/healthz".to_owned(), "GET, HEAD")]
    {
        let reply = server.send("PATCH", &target, Some(&json!({})));
        assert_eq!(reply.header("allow"), allowed);
        reply.refused(405, "methodNotAllowed");
    }
    let head = server.send("HEAD", &format!("{API}/roles"), None).expect(200);
    assert_eq!((head.text.as_str(), head.header("etag")), ("", server.get("/roles").header("etag")));
}

#[test]
fn a_real_fault_is_a_500_whose_cause_is_only_in_the_log() {
    on_each_backend(|server, database| {
        database.sql("DROP TABLE events");
        for reply in [server.get("/events"), server.put("/users/ann", json!({}))] {
            let request_id = reply.header("x-request-id").to_owned();
            assert!(!reply.refused(500, "internalError").contains("events"));
            let logged = server
                .log()
                .lines()
                .find(|line| line.contains(&request_id) && line.contains("ERROR"))
                .unwrap()
                .to_owned();
            assert!(logged.contains("events"), "{logged}");
        }
        server.get("/users/ann").expect(404);
    });
}

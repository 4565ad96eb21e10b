//! Several processes on one database.

use std::time::{Duration, Instant};

use crate::{harness::*, holders::assert_cycle_race_is_safe, last_administrator::assert_revoke_race_is_safe};

#[test]
fn a_change_through_one_instance_is_in_force_on_the_others_next_request() {
    on_each_backend(|one, database| {
        let other = database.serve();
        one.new_user("ann");
        let ann = other.signed_in("ann", PASSWORD);
        for _ in 0..10 {
            ann.get("/roles").expect(403);
            one.post("/roles/Administrator/members", user("ann")).expect(204);
            assert_eq!(ann.get("/roles/Administrator/members").ids(), ["ann", "apicsadmin"]);
            one.delete("/roles/Administrator/members/users/ann").expect(204);
            assert_eq!(other.get("/roles/Administrator/members").ids(), ["apicsadmin"]);
        }
        ann.get("/users/ann/roles").expect(200);
        one.put("/users/ann/password", json!({"password": "another one"})).expect(204);
        ann.get("/users/ann/roles").expect(401);
    });
}

#[test]
fn the_cycle_and_last_administrator_races_hold_across_instances() {
    on_each_backend(|one, database| {
        let other = database.serve();
        assert_cycle_race_is_safe([one, &other]);
        assert_revoke_race_is_safe([one, &other]);
    });
}

#[test]
fn an_import_into_a_live_database_shows_on_the_next_request() {
    on_each_backend(|server, database| {
        assert_eq!(server.get("/roles/APIManager/members").ids(), [""; 0]);
        database.pipe(&["import", "-", "--role", "APIManager"], "id\nann\n").ok();
        assert_eq!(server.get("/roles/APIManager/members").ids(), ["ann"]);
    });
}

#[test]
fn a_write_from_an_instance_whose_clock_is_ahead_is_seen_and_followed() {
    on_each_backend(|server, database| {
        server.put("/users/ann", json!({})).expect(201);
        let an_hour = 3_600_000_000_i64;
        database.sql(&format!(
            "UPDATE entries SET started_at = started_at + {an_hour} WHERE key = 'ann';
             UPDATE revision SET changed_at = changed_at + {an_hour}"
        ));
        server.post("/roles/APIManager/members", user("ann")).expect(204);
        assert_eq!(server.get("/roles/APIManager/members").ids(), ["ann"]);
    });
}

/// On SQLite there is no server to lose, so this runs only with PostgreSQL.
#[test]
fn without_postgresql_requests_get_a_503_and_the_service_recovers_unaided() {
    let Some(database) = Database::postgres() else { return };
    let relay = Relay::to(&database.location);
    let server = database.serve_with(&["--database", &relay.location]);
    for (id, lose) in [("a", Relay::cut as fn(&Relay)), ("b", Relay::freeze)] {
        let before = server.get("/roles/APIManager/members").ids();
        lose(&relay);
        database.pipe(&["import", "-", "--role", "APIManager"], format!("id\n{id}\n")).ok();
        let started = Instant::now();
        at_once(3, |thread| {
            match thread {
                0 => server.get("/roles/APIManager/members"),
                1 => server.put("/users/lost", json!({})),
                _ => server.anonymous().page("/readyz"),
            }
            .refused(503, "unavailable")
        });
        assert!(started.elapsed() < Duration::from_secs(15), "the requests hung");
        server.anonymous().page("/healthz").expect(200);

        relay.restore();
        eventually("the service is ready again", || server.page("/readyz").status == 200);
        assert_eq!(server.get("/roles/APIManager/members").ids(), [before, vec![id.to_owned()]].concat());
        server.put(&format!("/groups/{id}"), json!({})).expect(201);
        server.get("/users/lost").expect(404);
    }
}

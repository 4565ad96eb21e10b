//! There is always a user who has a password and holds Administrator without expiry.

use crate::harness::*;

#[track_caller]
fn assert_kept(reply: Reply) {
    reply.refused(409, "lastAdministrator");
}

fn expiring(mut member: Value) -> Value {
    member["expiresAt"] = json!(FAR_FUTURE);
    member
}

#[test]
fn a_direct_administrator_cannot_be_lost_to_one_without_password_or_with_expiry() {
    on_each_backend(|server, database| {
        server.new_user("temporary");
        let members = [user("passwordless"), expiring(user("temporary"))];
        database
            .import(json!({"users": [{"id": "passwordless"}], "roles": [{"id": "Administrator", "members": members}]}));
        let events = server.get("/events").text;

        assert_kept(server.delete("/roles/Administrator/members/users/apicsadmin"));
        assert_kept(server.delete("/users/apicsadmin"));
        assert_kept(server.post("/roles/Administrator/members", expiring(user("apicsadmin"))));
        let document = json!({"roles": [{"id": "Administrator", "members": [expiring(user("apicsadmin"))]}]});
        for arguments in [&["import", "-"][..], &["import", "-", "--dry-run"]] {
            database.pipe(arguments, document.to_string()).fails_with("holds Administrator");
        }
        assert_eq!(server.get("/events").text, events);

        server.post("/roles/Administrator/members", user("temporary")).expect(204);
        server.delete("/users/apicsadmin").expect(204);
    });
}

#[test]
fn no_link_on_the_way_to_the_only_administrator_can_be_cut() {
    on_each_backend(|server, database| {
        database.import(json!({
            "groups": [{"id": "inner", "users": ["apicsadmin"]}, {"id": "outer", "groups": ["inner"]}],
            "roles": [{"id": "Administrator", "members": [group("outer")]}],
        }));
        server.delete("/roles/Administrator/members/users/apicsadmin").expect(204);
        for path in [
            "/users/apicsadmin",
            "/groups/inner",
            "/groups/outer",
            "/groups/inner/members/users/apicsadmin",
            "/groups/outer/members/groups/inner",
            "/roles/Administrator/members/groups/outer",
        ] {
            assert_kept(server.delete(path));
        }
        assert_kept(server.post("/roles/Administrator/members", expiring(group("outer"))));
        assert_eq!(server.get("/roles/Administrator/holders").ids(), ["apicsadmin"]);
    });
}

#[test]
fn of_two_administrators_who_revoke_each_other_at_once_one_remains() {
    on_each_backend(|server, _| assert_revoke_race_is_safe([server, server]));
}

pub fn assert_revoke_race_is_safe(servers: [&Server; 2]) {
    servers[0].new_user("second");
    let ids = ["apicsadmin", "second"];
    let clients = [0, 1].map(|side| servers[side].signed_in(ids[side], PASSWORD));
    let mut winner = 0;
    for _ in 0..15 {
        clients[winner].post("/roles/Administrator/members", user(ids[1 - winner])).expect(204);
        clients.iter().for_each(|client| drop(client.get("/roles").expect(200)));
        let statuses = at_once(2, |side| {
            clients[side].delete(&format!("/roles/Administrator/members/users/{}", ids[1 - side])).status
        });
        winner = statuses.iter().position(|&status| status == 204).unwrap();
        assert!([403, 409].contains(&statuses[1 - winner]), "{statuses:?}");
        assert_eq!(clients[winner].get("/roles/Administrator/holders").ids(), [ids[winner]]);
    }
}

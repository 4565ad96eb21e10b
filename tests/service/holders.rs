//! Nested groups, and the routes through them.

use crate::harness::*;

fn chains(item: &Value) -> Value {
    item["via"].as_array().unwrap().iter().map(|route| route["groups"].clone()).collect()
}

#[test]
fn a_holder_is_listed_once_with_a_route_for_each_grant() {
    on_each_backend(|server, database| {
        database.import(json!({
            "users": with_ids(["Ann", "Bob"]),
            "groups": [{"id": "Child", "users": ["Ann"]}, {"id": "Parent", "groups": ["Child"]}],
        }));
        server.post("/roles/APIManager/members", group("Parent")).expect(204);
        server.post("/roles/APIManager/members", json!({"user": {"id": "Ann"}, "expiresAt": FAR_FUTURE})).expect(204);

        let members = server.get("/roles/APIManager/members?fields=createdAt");
        assert_eq!(members.ids(), ["Ann", "Parent"]);
        let created = |position: usize| members.items()[position]["createdAt"].take();
        let via = json!([
            {"groups": [], "createdAt": created(0), "createdBy": "apicsadmin", "expiresAt": FAR_FUTURE},
            {"groups": ["Child", "Parent"], "createdAt": created(1), "createdBy": "apicsadmin"},
        ]);
        assert_eq!(
            server.get("/roles/APIManager/holders").items(),
            [json!({"user": {"id": "Ann", "name": "Ann"}, "via": via})]
        );
        let roles = server.get("/users/ann/roles");
        assert_eq!((roles.ids(), &roles.items()[0]["via"]), (vec!["APIManager".to_owned()], &via));
        assert_eq!(server.get("/users/bob/roles").ids(), [""; 0]);
    });
}

#[test]
fn cycles_are_refused_by_name_and_diamonds_accepted() {
    on_each_backend(|server, database| {
        database.import(json!({"groups": with_ids(["A", "B", "C", "D"])}));
        let nest = |member, parent| server.post(&format!("/groups/{parent}/members"), group(member));
        assert!(nest("A", "A").refused(409, "groupCycle").contains(r#""A" in "A""#));
        nest("A", "B").expect(204);
        assert!(nest("B", "A").refused(409, "groupCycle").contains(r#""A" in "B" in "A""#));
        for (member, parent) in [("C", "B"), ("D", "B"), ("D", "C")] {
            nest(member, parent).expect(204);
        }
        nest("B", "D").refused(409, "groupCycle");
        assert_eq!(server.get("/groups/B/members").ids(), ["A", "C", "D"]);
    });
}

#[test]
fn two_links_that_would_close_a_cycle_cannot_both_be_made_at_once() {
    on_each_backend(|server, _| assert_cycle_race_is_safe([server, server]));
}

pub fn assert_cycle_race_is_safe(servers: [&Server; 2]) {
    for round in 0..15 {
        let ids = [format!("a{round}"), format!("b{round}")];
        ids.iter().for_each(|id| drop(servers[0].put(&format!("/groups/{id}"), json!({})).expect(201)));
        let mut statuses = at_once(2, |side| {
            servers[side].post(&format!("/groups/{}/members", ids[side]), group(&ids[1 - side])).status
        });
        statuses.sort_unstable();
        assert_eq!(statuses, [204, 409]);
    }
}

/// With 2^60 paths, anything that walked paths would never answer.
#[test]
fn layers_of_diamonds_give_one_shortest_route() {
    on_each_backend(|server, database| {
        let layer = |number: usize| [format!("a{number:02}"), format!("b{number:02}")];
        let mut groups: Vec<Value> = (1..=60)
            .flat_map(|number| layer(number).map(|id| json!({"id": id, "groups": layer(number - 1)})))
            .collect();
        groups.extend(layer(0).map(|id| json!({"id": id, "users": ["ann"]})));
        let roles = json!([{"id": "Administrator", "members": [group("b60")]}]);
        let ann = server.new_user("ann");
        database.import(json!({"groups": groups, "roles": roles}));

        let mut chain: Vec<String> = (0..60).map(|number| layer(number)[0].clone()).collect();
        chain.push("b60".to_owned());
        assert_eq!(chains(&ann.get("/roles/Administrator/holders?fields=roles").items()[0]), json!([chain]));
        ann.post("/groups/a00/members", group("a60")).refused(409, "groupCycle");
        ann.post("/groups/b59/members", group("b00")).expect(204);
        assert_eq!(chains(&ann.get("/users/ann/roles").items()[0]), json!([["b00", "b59", "b60"]]));
    });
}

#[test]
fn a_chain_has_at_most_100_groups_however_it_is_joined() {
    on_each_backend(|server, database| {
        let chain = |prefix: &'static str, length| {
            (1..length).map(move |number: usize| json!({"id": format!("{prefix}{number}"), "groups": [format!("{prefix}{}", number - 1)]}))
        };
        let groups: Vec<Value> = chain("low", 50).chain(chain("high", 51)).chain(with_ids(["low0", "high0"])).collect();
        database.import(json!({"groups": groups}));
        assert!(
            server.post("/groups/high0/members", group("low49")).refused(409, "nestingTooDeep").contains("at most 100")
        );
        let too_deep = json!({"groups": [{"id": "high0", "groups": ["low49"]}]});
        database.pipe(&["import", "-"], too_deep.to_string()).fails_with("at most 100");

        server.post("/groups/high1/members", group("low49")).expect(204);
        server.post("/groups/low0/members", user("apicsadmin")).expect(204);
        server.post("/roles/APIManager/members", group("high50")).expect(204);
        assert_eq!(chains(&server.get("/roles/APIManager/holders").items()[0])[0].as_array().unwrap().len(), 100);
    });
}

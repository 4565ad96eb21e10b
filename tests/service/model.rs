//! Random changes, made both to the service and to a plain model that walks every path.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::harness::*;

/// In listing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Thing {
    User(u8),
    Group(u8),
    Role(u8),
}
use Thing::{Group, Role, User};

impl Thing {
    fn id(self) -> String {
        let (User(number) | Group(number) | Role(number)) = self;
        format!("{}{number}", self.kind())
    }

    fn kind(self) -> &'static str {
        match self {
            User(_) => "user",
            Group(_) => "group",
            Role(_) => "role",
        }
    }

    fn path(self) -> String {
        format!("/{}s/{}", self.kind(), self.id())
    }

    fn when_missing(self) -> u16 {
        if matches!(self, Role(_)) { 400 } else { 404 }
    }
}

#[derive(Clone, Debug)]
enum Change {
    Put(Thing),
    Delete(Thing),
    Link { member: Thing, parent: Thing, expires: bool },
    Unlink { member: Thing, parent: Thing },
}

fn things() -> impl Iterator<Item = Thing> {
    (0..3).map(User).chain((0..5).map(Group)).chain((0..2).map(Role))
}

fn change() -> impl Strategy<Value = Change> {
    let among = |wanted: fn(&Thing) -> bool| prop::sample::select(things().filter(wanted).collect::<Vec<_>>());
    let pair = (among(|thing| !matches!(thing, Role(_))), among(|thing| !matches!(thing, User(_))));
    prop_oneof![
        2 => among(|_| true).prop_map(Change::Put),
        1 => among(|_| true).prop_map(Change::Delete),
        14 => (pair.clone(), any::<bool>()).prop_map(|((member, parent), expires)| Change::Link { member, parent, expires: expires && matches!(parent, Role(_)) }),
        4 => pair.prop_map(|(member, parent)| Change::Unlink { member, parent }),
    ]
}

#[derive(Clone, Default)]
struct Model {
    things: BTreeSet<Thing>,
    /// By parent and member: whether the link expires.
    links: BTreeMap<(Thing, Thing), bool>,
}

impl Model {
    /// Gives the status that the service must answer.
    fn apply(&mut self, change: &Change) -> u16 {
        match *change {
            Change::Put(thing) => {
                if self.things.insert(thing) {
                    201
                } else {
                    200
                }
            }
            Change::Delete(thing) if !self.things.remove(&thing) => thing.when_missing(),
            Change::Delete(thing) => {
                self.links.retain(|&(parent, member), _| parent != thing && member != thing);
                204
            }
            Change::Link { parent, .. } | Change::Unlink { parent, .. } if !self.things.contains(&parent) => {
                parent.when_missing()
            }
            Change::Link { member, .. } if !self.things.contains(&member) => 400,
            Change::Link { member, parent, .. } if !self.paths(parent, member).is_empty() => 409,
            Change::Link { member, parent, expires } => {
                self.links.insert((parent, member), expires);
                204
            }
            Change::Unlink { member, parent } => self.links.remove(&(parent, member)).map_or(404, |_| 204),
        }
    }

    /// Every way up from `from` to `to`, without `from` itself.
    fn paths(&self, from: Thing, to: Thing) -> Vec<Vec<Thing>> {
        if from == to {
            return vec![vec![]];
        }
        let parents = self.links.keys().filter(|link| link.1 == from).map(|link| link.0);
        parents
            .flat_map(|parent| self.paths(parent, to).into_iter().map(move |path| [vec![parent], path].concat()))
            .collect()
    }

    fn members(&self, parent: Thing) -> impl Iterator<Item = (Thing, bool)> {
        self.links.iter().filter(move |(link, _)| link.0 == parent).map(|(link, &expires)| (link.1, expires))
    }

    fn via(&self, user: Thing, role: Thing) -> Vec<Value> {
        let shortest = |to| self.paths(user, to).into_iter().min_by_key(|path| (path.len(), path.clone()));
        let mut routes: Vec<_> =
            self.members(role).filter_map(|(grantee, expires)| Some((shortest(grantee)?, grantee, expires))).collect();
        routes.sort_by_key(|(path, grantee, _)| (path.len(), *grantee));
        routes
            .into_iter()
            .map(|(path, _, expires)| json!([path.iter().map(|group| group.id()).collect::<Vec<_>>(), expires]))
            .collect()
    }

    fn preview(&self, thing: Thing) -> Value {
        let held = self.things.iter().filter(|&&role| matches!(role, Role(_)) && !self.paths(thing, role).is_empty());
        let roles: Vec<Value> = held.map(|role| json!({"id": role.id(), "name": role.id()})).collect();
        let mut preview = json!({"id": thing.id(), "name": thing.id(), "roles": roles});
        if matches!(thing, Group(_)) {
            preview["memberCount"] = self.members(thing).count().into();
        }
        preview
    }

    /// Each collection's path, and its items as `summary` shows them.
    fn collections(&self) -> Vec<(String, Vec<Value>)> {
        let mut collections = Vec::new();
        for &thing in &self.things {
            let members = self.members(thing).map(|(member, expires)| json!([self.preview(member), expires]));
            let held = |user, role, shown| {
                Some(self.via(user, role)).filter(|via| !via.is_empty()).map(|via| json!([shown, via]))
            };
            let users = self.things.iter().filter(|other| matches!(other, User(_)));
            let holders = users.filter_map(|&user| held(user, thing, self.preview(user)));
            let roles = self.things.iter().filter(|other| matches!(other, Role(_)));
            let roles = roles.filter_map(|&role| held(thing, role, json!(role.id())));
            let named: Vec<(&str, Vec<Value>)> = match thing {
                User(_) => vec![("roles", roles.collect())],
                Group(_) => vec![("members", members.collect())],
                Role(_) => vec![("members", members.collect()), ("holders", holders.collect())],
            };
            collections.extend(named.into_iter().map(|(name, items)| (format!("{}/{name}", thing.path()), items)));
        }
        collections
    }
}

fn summary(item: &Value) -> Value {
    let expires = |value: &Value| value.get("expiresAt").is_some();
    let subject = item.get("user").or(item.get("group")).unwrap_or(&item["role"]["id"]);
    match item["via"].as_array() {
        Some(via) => {
            json!([subject, via.iter().map(|route| json!([route["groups"], expires(route)])).collect::<Vec<_>>()])
        }
        None => json!([subject, expires(item)]),
    }
}

fn send(server: &Server, change: &Change) -> Reply {
    match *change {
        Change::Put(thing) => server.put(&thing.path(), json!({})),
        Change::Delete(thing) => server.delete(&thing.path()),
        Change::Link { member, parent, expires } => {
            let mut body = json!({member.kind(): {"id": member.id()}});
            if expires {
                body["expiresAt"] = json!(FAR_FUTURE);
            }
            server.post(&format!("{}/members", parent.path()), body)
        }
        Change::Unlink { member, parent } => server.delete(&format!("{}/members{}", parent.path(), member.path())),
    }
}

fn assert_agrees(server: &Server, model: &Model, query: &str) {
    for (path, expected) in model.collections() {
        let items = server.all_pages(&format!("{path}?fields=roles,memberCount,expiresAt{query}"));
        assert_eq!(items.iter().map(summary).collect::<Vec<_>>(), expected, "{path} {query}");
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_service_agrees_with_the_model_now_and_as_of_each_step(changes in prop::collection::vec(change(), 40..70)) {
        on_each_backend(|server, _| {
            let (mut model, mut past) = (Model::default(), Vec::new());
            for (step, change) in things().map(Change::Put).chain(changes.clone()).enumerate() {
                send(server, &change).expect(model.apply(&change));
                if step % 5 == 4 {
                    assert_agrees(server, &model, "");
                    past.push((now(), model.clone()));
                }
            }
            for (time, model) in past {
                assert_agrees(server, &model, &format!("&limit=2&asOf={time}"));
            }
        });
    }
}

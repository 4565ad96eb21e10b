//! Walks through nested groups. `UNION` visits each group once, however many paths lead to it.

use diesel::sql_types::{BigInt, Nullable, Text};

use super::{Snapshot, snapshot::COUNTS, sql::Sql};
use crate::domain::{
    Entry, Grant, Kind, Pk, Result, Timestamp,
    nesting::Nesting,
    reach::{Node, Reach},
};

/// Defines `reached`: the keys that `seeds` selects, and every group and role above them.
pub fn upward(seeds: &str) -> String {
    format!(
        "WITH RECURSIVE reached (pk) AS ({seeds} UNION
           SELECT l.parent FROM reached CROSS JOIN links l WHERE l.member = reached.pk AND {COUNTS})"
    )
}

/// Defines `reached`: the keys that `seeds` selects, and every group inside them.
pub fn downward(seeds: &str) -> String {
    format!(
        "WITH RECURSIVE reached (pk) AS ({seeds} UNION
           SELECT l.member FROM reached CROSS JOIN links l WHERE l.parent = reached.pk AND l.member_kind = 1 AND {COUNTS})"
    )
}

pub const START: &str = "SELECT $start";
const GROUPS_AND_ROLES: &str = "WITH reached (pk) AS (SELECT pk FROM entries WHERE kind > 0 AND ended_at > $recorded)";

/// An entry, and a link from it to a parent if it has any.
type NodeColumns = (BigInt, BigInt, Text, Text, Text, Nullable<(BigInt, BigInt, Text, Nullable<BigInt>)>);
type NodeRow = (Pk, i64, String, String, String, Option<(Pk, i64, String, Option<i64>)>);

impl Snapshot<'_> {
    /// The entries, with all groups and roles above them.
    pub fn reach_above(&mut self, entries: impl IntoIterator<Item = Pk>) -> Result<Reach> {
        let seeds = entries.into_iter().collect::<foldhash::HashSet<Pk>>();
        self.reach(
            self.select_nodes(&upward("SELECT pk FROM entries WHERE pk IN ($seeds)")).keys("seeds", seeds.into_iter()),
        )
    }

    /// The role or group, with all groups inside it.
    pub(super) fn reach_below(&mut self, entry: Pk) -> Result<Reach> {
        self.reach(self.select_nodes(&downward(START)).number("start", entry))
    }

    pub(super) fn reach_of_all(&mut self) -> Result<Reach> {
        self.reach(self.select_nodes(GROUPS_AND_ROLES))
    }

    /// Whether the group `member` can go into the group `parent`.
    pub(super) fn check_nesting_of(&mut self, member: &Entry, parent: &Entry) -> Result<()> {
        let mut nesting = Nesting::default();
        nesting.add((member.pk, member.id.as_str()), (parent.pk, parent.id.as_str()));
        for (walk, start) in [(upward(START), parent.pk), (downward(START), member.pk)] {
            self.add_nesting(&mut nesting, &walk, start)?;
        }
        nesting.check()
    }

    pub(super) fn check_all_nesting(&mut self) -> Result<()> {
        let mut nesting = Nesting::default();
        self.add_nesting(&mut nesting, GROUPS_AND_ROLES, 0)?;
        nesting.check()
    }

    fn add_nesting(&mut self, nesting: &mut Nesting, walk: &str, start: Pk) -> Result<()> {
        let query = self.sql::<(BigInt, Text, BigInt, Text)>(format!(
            "{walk} SELECT m.pk, m.id, p.pk, p.id FROM reached CROSS JOIN links l CROSS JOIN entries m CROSS JOIN entries p
             WHERE l.member = reached.pk AND {COUNTS} AND m.pk = l.member AND p.pk = l.parent AND p.kind = {group}
             ORDER BY m.pk, p.pk",
            group = Kind::Group as i64,
        ));
        query.number("start", start).each(
            self.db,
            |(member, member_id, parent, parent_id): (Pk, String, Pk, String)| {
                nesting.add((member, &member_id), (parent, &parent_id));
                Ok(())
            },
        )
    }

    fn select_nodes(&self, walk: &str) -> Sql<NodeColumns> {
        self.sql(format!(
            "{walk} SELECT e.pk, e.kind, e.key, e.id, {name}, l.parent, l.created_at, l.created_by, l.expires_at
             FROM reached CROSS JOIN entries e LEFT JOIN links l ON l.member = e.pk AND {COUNTS}
             WHERE e.pk = reached.pk ORDER BY e.pk",
            name = self.name(),
        ))
    }

    fn reach(&mut self, query: Sql<NodeColumns>) -> Result<Reach> {
        let mut nodes: Vec<Node> = Vec::new();
        query.each(self.db, |(pk, kind, key, id, name, link): NodeRow| {
            let link = link.map(|(parent, created_at, created_by, expires_at)| {
                (parent, Grant { created_at: Timestamp(created_at), created_by, expires_at: expires_at.map(Timestamp) })
            });
            match nodes.last_mut() {
                Some(node) if node.pk == pk => node.parents.extend(link),
                _ => {
                    nodes.push(Node { pk, kind: kind.try_into()?, key, id, name, parents: link.into_iter().collect() })
                }
            }
            Ok(())
        })?;
        Ok(Reach::new(nodes))
    }
}

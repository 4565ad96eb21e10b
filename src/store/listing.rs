//! Every listing of users, groups or roles: one streamed query, whatever their number.
//!
//! A [`Source`] picks and orders the entries, and the same outer query adds the fields asked for.
//! Pages continue from a key, not an offset: a late page costs no more than the first, and writes
//! between pages can neither repeat nor skip an entry that stays.

use diesel::{
    Queryable,
    sql_types::{BigInt, Nullable, Text},
};

use super::{Snapshot, graph::upward, snapshot::COUNTS, sql::Sql};
use crate::domain::{
    Field, Fields, Grant, Kind, Pk, Result, Terms, Timestamp, fold,
    reach::{Node, Reach, Route},
};

pub enum Source {
    /// The direct members of a role or group.
    Members(Pk),
    /// The users whom a role reaches.
    Holders(Pk),
    /// All entries of a kind whose id, name or email contains the text.
    Directory(Kind, String),
}

pub struct Listing<'a> {
    pub source: Source,
    pub fields: Fields,
    pub window: &'a Window,
}

/// Where an item stands in its collection.
#[derive(Clone, Debug, Default)]
pub struct Position {
    /// An entry's kind, or an event's number.
    pub rank: i64,
    pub key: String,
}

/// The part of a collection that is wanted. The default is all of it.
#[derive(Debug, Default)]
pub struct Window {
    pub after: Option<Position>,
    pub limit: Option<usize>,
    pub count_all: bool,
}

impl Window {
    /// One more than the page holds, to learn whether another follows.
    pub(super) fn rows(&self) -> i64 {
        self.limit.map_or(i64::MAX, |limit| limit as i64 + 1)
    }

    /// Cuts `items` down to the page, and gives the last one's position if any were cut.
    pub fn cut<T>(&self, items: &mut Vec<T>, position: impl Fn(&T) -> Position) -> Option<Position> {
        items.truncate(self.limit.filter(|&limit| items.len() > limit)?);
        items.last().map(position)
    }
}

#[derive(Debug, Default)]
pub struct PageEnd {
    /// The last item's position, if more follow.
    pub next: Option<Position>,
    pub total: Option<i64>,
}

/// An entry in a listing. What was not asked for is `None`.
pub struct Listed<'a> {
    pub kind: Kind,
    pub id: &'a str,
    pub name: &'a str,
    pub email: Option<&'a str>,
    pub phone: Option<&'a str>,
    pub department: Option<&'a str>,
    pub description: Option<&'a str>,
    pub member_count: Option<i64>,
    pub roles: Option<Vec<&'a Node>>,
    /// A member's link.
    pub terms: &'a Terms,
    /// A holder's routes.
    pub via: Vec<Route<'a>>,
}

type MaybeText = Nullable<Text>;
type MaybeNumber = Nullable<BigInt>;
type Columns = (
    BigInt,
    Text,
    Text,
    MaybeText,
    MaybeText,
    MaybeText,
    MaybeText,
    MaybeNumber,
    MaybeText,
    MaybeNumber,
    MaybeText,
    MaybeNumber,
    MaybeText,
);

#[derive(Queryable)]
struct Row {
    kind: i64,
    id: String,
    name: String,
    email: Option<String>,
    phone: Option<String>,
    department: Option<String>,
    description: Option<String>,
    member_count: Option<i64>,
    /// All of the entry's parents, separated by commas.
    parents: Option<String>,
    created_at: Option<i64>,
    created_by: Option<String>,
    expires_at: Option<i64>,
    /// Those of a holder's parents that lead to the role.
    via: Option<String>,
}

const PARENTS: &str = "string_agg(CAST(l.parent AS TEXT), ',')";
const NO_TEXT: &str = "CAST(NULL AS TEXT)";
const NO_NUMBER: &str = "CAST(NULL AS BIGINT)";

impl Source {
    /// Selects the page's `member`, `kind`, `key`, `created_at`, `created_by`, `expires_at` and `via`.
    fn select(&self) -> String {
        match self {
            Self::Members(_) => format!(
                "SELECT l.member, l.member_kind AS kind, l.member_key AS key, l.created_at, l.created_by, l.expires_at,
                        {NO_TEXT} AS via
                 FROM links l WHERE l.parent = $parent AND (l.member_kind, l.member_key) > ($rank, $key) AND {COUNTS}
                 ORDER BY l.member_kind, l.member_key LIMIT $rows"
            ),
            Self::Holders(_) => format!(
                "SELECT max(l.member) AS member, CAST(0 AS BIGINT) AS kind, l.member_key AS key,
                        max(CASE WHEN l.parent = $parent THEN l.created_at END) AS created_at,
                        max(CASE WHEN l.parent = $parent THEN l.created_by END) AS created_by,
                        max(l.expires_at) AS expires_at, {PARENTS} AS via
                 FROM links l WHERE l.parent IN ($reached) AND l.member_kind = 0 AND l.member_key > $key AND {COUNTS}
                 GROUP BY l.member_key ORDER BY l.member_key LIMIT $rows"
            ),
            Self::Directory(_, search) => format!(
                "SELECT pk AS member, kind, key, {NO_NUMBER} AS created_at, {NO_TEXT} AS created_by,
                        {NO_NUMBER} AS expires_at, {NO_TEXT} AS via
                 FROM entries WHERE kind = $kind AND key > $key AND ended_at > $recorded {matching}
                 ORDER BY key LIMIT $rows",
                matching = if search.is_empty() { "" } else { "AND search_text LIKE $pattern ESCAPE '!'" },
            ),
        }
    }

    fn bind<C>(&self, query: Sql<C>, window: &Window, below: &Reach) -> Sql<C> {
        let after = window.after.clone().unwrap_or_default();
        let query = query.number("rank", after.rank).text("key", after.key).number("rows", window.rows());
        match self {
            Self::Members(parent) => query.number("parent", *parent),
            Self::Holders(role) => {
                query.number("parent", *role).keys("reached", below.nodes().iter().map(|node| node.pk))
            }
            Self::Directory(kind, search) => {
                let literal = fold(search).replace('!', "!!").replace('%', "!%").replace('_', "!_");
                query.number("kind", *kind as i64).text("pattern", format!("%{literal}%"))
            }
        }
    }
}

impl Snapshot<'_> {
    pub fn list(&mut self, listing: &Listing, mut visit: impl FnMut(Listed) -> Result<()>) -> Result<PageEnd> {
        let Listing { source, fields, window } = listing;
        let below = match source {
            Source::Holders(role) => self.reach_below(*role)?,
            _ => Reach::default(),
        };
        let above = fields.has(Field::Roles).then(|| self.reach_above_page(listing, &below)).transpose()?;
        let role = below.nodes().iter().find(|node| node.kind == Kind::Role);

        let (mut end, mut count, mut last) = (PageEnd::default(), 0, None);
        source.bind(self.select_rows(listing), window, &below).each(self.db, |row: Row| {
            if Some(count) == window.limit {
                end.next = last.take();
                return Ok(());
            }
            count += 1;
            if Some(count) == window.limit {
                last = Some(Position { rank: row.kind, key: fold(&row.id) });
            }
            let terms = Terms {
                created_at: row.created_at.map(Timestamp),
                created_by: row.created_by,
                expires_at: row.expires_at.map(Timestamp),
            };
            let direct = role.zip(direct_grant(role, &terms));
            let mut via = below.routes_through(&keys(row.via.as_deref()));
            via.splice(0..0, direct.as_ref().map(|(role, grant)| Route { role, groups: Vec::new(), grant }));
            visit(Listed {
                kind: row.kind.try_into()?,
                id: &row.id,
                name: &row.name,
                email: row.email.as_deref(),
                phone: row.phone.as_deref(),
                department: row.department.as_deref(),
                description: row.description.as_deref(),
                member_count: row.member_count,
                roles: above.as_ref().map(|above| above.roles(&keys(row.parents.as_deref()))),
                terms: &terms,
                via,
            })
        })?;

        if window.count_all {
            let query = self.sql::<BigInt>(format!("SELECT count(*) FROM ({}) m", source.select()));
            end.total = Some(source.bind(query, &Window::default(), &below).one(self.db)?);
        }
        Ok(end)
    }

    /// The groups and roles above the page's entries.
    fn reach_above_page(&mut self, listing: &Listing, below: &Reach) -> Result<Reach> {
        let page = listing.source.select();
        let walk = upward(&format!(
            "SELECT l.parent FROM ({page}) m CROSS JOIN links l WHERE l.member = m.member AND {COUNTS}"
        ));
        self.nodes(listing.source.bind(self.select_nodes(&walk), listing.window, below)).map(Reach::new)
    }

    fn select_rows(&self, Listing { source, fields, .. }: &Listing) -> Sql<Columns> {
        let member_count =
            format!("CASE WHEN m.kind = 1 THEN (SELECT count(*) FROM links l WHERE l.parent = e.pk AND {COUNTS}) END");
        let parents = format!("(SELECT {PARENTS} FROM links l WHERE l.member = e.pk AND {COUNTS})");
        // A holder's direct grant is one of their routes, so it is always read.
        let fields = match source {
            Source::Holders(_) => fields.with(Field::CreatedAt).with(Field::CreatedBy).with(Field::ExpiresAt),
            _ => *fields,
        };
        let columns = [
            (Field::Email, "e.email", NO_TEXT),
            (Field::Phone, "e.phone", NO_TEXT),
            (Field::Department, "e.department", NO_TEXT),
            (Field::Description, "e.description", NO_TEXT),
            (Field::MemberCount, &member_count, NO_NUMBER),
            (Field::Roles, &parents, NO_TEXT),
            (Field::CreatedAt, "m.created_at", NO_NUMBER),
            (Field::CreatedBy, "m.created_by", NO_TEXT),
            (Field::ExpiresAt, "m.expires_at", NO_NUMBER),
        ];
        self.sql(format!(
            "SELECT m.kind, e.id, {name}, {columns}, m.via FROM ({page}) m CROSS JOIN entries e
             WHERE e.pk = m.member ORDER BY {order}",
            name = self.name(),
            columns =
                columns.map(|(field, column, nothing)| if fields.has(field) { column } else { nothing }).join(", "),
            page = source.select(),
            // Spelt as the source's own order, so that nothing is sorted twice.
            order = if matches!(source, Source::Members(_)) { "m.kind, m.key" } else { "m.key" },
        ))
    }
}

fn direct_grant(role: Option<&Node>, terms: &Terms) -> Option<Grant> {
    role?;
    Some(Grant { created_at: terms.created_at?, created_by: terms.created_by.clone()?, expires_at: terms.expires_at })
}

fn keys(list: Option<&str>) -> Vec<Pk> {
    list.into_iter().flat_map(|list| list.split(',')).filter_map(|key| key.parse().ok()).collect()
}

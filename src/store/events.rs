//! Reading the record of changes.

use diesel::sql_types::{BigInt, Nullable, Text};

use super::{PageEnd, Position, Snapshot, Window, sql::Sql};
use crate::domain::{Event, Id, Kind, Result, Timestamp};

pub struct EventFilter {
    pub user: Option<Id>,
    pub group: Option<Id>,
    pub role: Option<Id>,
    pub actor: Option<Id>,
    pub since: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

type Columns = (BigInt, BigInt, Text, Text, BigInt, Text, Nullable<(BigInt, Text)>, Nullable<BigInt>);
type Row = (i64, i64, String, String, i64, String, Option<(i64, String)>, Option<i64>);

impl EventFilter {
    fn condition(&self) -> String {
        // An id stands for every entry that ever had it.
        let about = |kind: Kind| {
            let namesakes = format!("(SELECT pk FROM entries WHERE kind = {} AND key = ${kind})", kind as i64);
            match kind {
                Kind::Role => format!("v.entry IN {namesakes}"),
                _ => format!(
                    "v.pk IN (SELECT pk FROM events WHERE entry IN {namesakes}
                              UNION ALL SELECT pk FROM events WHERE member IN {namesakes})"
                ),
            }
        };
        // Time grows with the event's number, so a range of times is a range of numbers.
        let since = "v.pk >= (SELECT pk FROM events WHERE at >= $since ORDER BY at, pk LIMIT 1)";
        let until = "v.pk < (SELECT CASE WHEN pk < $before THEN pk + 1 ELSE $before END
                             FROM events WHERE at <= $until ORDER BY at DESC, pk DESC LIMIT 1)";
        let conditions = [
            Some(self.until.map_or("v.pk < $before", |_| until).to_owned()),
            self.user.as_ref().map(|_| about(Kind::User)),
            self.group.as_ref().map(|_| about(Kind::Group)),
            self.role.as_ref().map(|_| about(Kind::Role)),
            self.actor.as_ref().map(|_| "v.actor_key = $actor".to_owned()),
            self.since.map(|_| since.to_owned()),
        ];
        conditions.into_iter().flatten().collect::<Vec<_>>().join(" AND ")
    }

    fn query<C>(&self, text: String, window: &Window) -> Sql<C> {
        let key = |id: &Option<Id>| id.as_ref().map_or("", Id::key).to_owned();
        Sql::new(text)
            .text("user", key(&self.user))
            .text("group", key(&self.group))
            .text("role", key(&self.role))
            .text("actor", key(&self.actor))
            .number("since", self.since.map_or(0, |time| time.0))
            .number("until", self.until.map_or(0, |time| time.0))
            .number("before", window.after.as_ref().map_or(i64::MAX, |position| position.rank))
            .number("rows", window.rows())
    }
}

impl Snapshot<'_> {
    /// Newest first.
    pub fn events(&mut self, filter: &EventFilter, window: &Window) -> Result<(Vec<Event>, PageEnd)> {
        let condition = filter.condition();
        let page = format!(
            "SELECT v.pk, v.at, v.actor, v.action, e.kind, e.id, m.kind, m.id, v.expires_at
             FROM (SELECT * FROM events v WHERE {condition} ORDER BY v.pk DESC LIMIT $rows) v
             CROSS JOIN entries e LEFT JOIN entries m ON m.pk = v.member WHERE e.pk = v.entry ORDER BY v.pk DESC"
        );
        let rows: Vec<Row> = filter.query::<Columns>(page, window).all(self.db)?;
        let mut events = rows.into_iter().map(event).collect::<Result<Vec<_>>>()?;
        let next = window.cut(&mut events, |event| Position { rank: event.number, key: String::new() });

        let count =
            filter.query::<BigInt>(format!("SELECT count(*) FROM events v WHERE {condition}"), &Window::default());
        let total = window.count_all.then(|| count.one(self.db)).transpose()?;
        Ok((events, PageEnd { next, total }))
    }
}

fn event((number, at, actor, action, kind, id, member, expires_at): Row) -> Result<Event> {
    Ok(Event {
        number,
        at: Timestamp(at),
        actor,
        action,
        entry: (kind.try_into()?, id),
        member: member.map(|(kind, id)| kind.try_into().map(|kind| (kind, id))).transpose()?,
        expires_at: expires_at.map(Timestamp),
    })
}

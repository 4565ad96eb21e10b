//! Who can sign in, and who administers.

use diesel::{prelude::*, sql_types::Bool};

use super::{
    Change, Snapshot,
    graph::{START, downward, upward},
    schema::entries,
    snapshot::COUNTS,
};
use crate::domain::{ADMINISTRATOR, Action, Entry, Error, Id, Kind, Profile, Result, Timestamp};

/// A user who has a password.
pub struct Account {
    pub user: Entry,
    pub password_hash: String,
    pub is_administrator: bool,
}

impl Snapshot<'_> {
    pub fn account(&mut self, id: &Id) -> Result<Option<Account>> {
        let Some(mut row) = self.find_row(Kind::User, id)? else { return Ok(None) };
        let Some(password_hash) = row.password_hash.take() else { return Ok(None) };
        let query = format!("{} SELECT EXISTS (SELECT 1 FROM reached WHERE pk = {ADMINISTRATOR})", upward(START));
        let is_administrator = self.sql::<Bool>(query).number("start", row.pk).one(self.db)?;
        Ok(Some(Account { user: row.into_entry()?, password_hash, is_administrator }))
    }

    /// Whether some user has a password and holds Administrator without expiry.
    pub fn has_administrator(&mut self) -> Result<bool> {
        let query = format!(
            "{} SELECT EXISTS (SELECT 1 FROM reached CROSS JOIN links l CROSS JOIN entries e
               WHERE l.parent = reached.pk AND l.member_kind = 0 AND {COUNTS}
                 AND e.pk = l.member AND e.password_hash IS NOT NULL)",
            downward(START)
        );
        // At the end of time, only grants without expiry count.
        let for_good = Snapshot { db: self.db, clock: Timestamp::NEVER, ..*self };
        for_good.sql::<Bool>(query).number("start", ADMINISTRATOR).one(for_good.db)
    }
}

impl Change<'_> {
    pub fn set_password(&mut self, user: &Entry, hash: &str) -> Result<()> {
        if user.id.as_str().contains(':') {
            return Err(Error::CannotSignIn(user.id.clone()));
        }
        diesel::update(entries::table.find(user.pk)).set(entries::password_hash.eq(hash)).execute(self.view.db)?;
        self.record(Action::PasswordSet, (Kind::User, user.pk), None, None)
    }

    /// Creates the user if need be, sets the password, and grants Administrator for good.
    pub fn make_administrator(&mut self, id: &Id, hash: &str) -> Result<()> {
        let user = match self.view.find(Kind::User, id)? {
            Some(user) => user,
            None => self.put(Kind::User, id.clone(), Profile::default())?.0,
        };
        self.set_password(&user, hash)?;
        let role = self.view.entry(Kind::Role, &Id::new("Administrator")?)?;
        self.link(&role, &user, None)
    }
}

//! Whole copies of a database, history and passwords included.

use std::path::Path;

use diesel::{prelude::*, sql_types::Text};

use super::{
    Location, Store,
    backend::{BATCH, Db, Mode, insert_all},
    schema::{EntryRow, EventRow, FormerNameRow, LinkRow, entries, events, former_names, links, revision},
    sql::Sql,
};
use crate::domain::{Error, Result, Timestamp};

/// Streams one table's rows, in the order of its key, from one database into another. Gives their number.
macro_rules! copy_table {
    ($table:ident, $row:ty, $key:literal, $from:expr, $to:expr) => {{
        let (mut batch, mut count) = (Vec::<$row>::new(), 0);
        let rows = Sql::<$table::SqlType>::new(concat!("SELECT * FROM ", stringify!($table), " ORDER BY ", $key));
        rows.each($from, |row| {
            batch.push(row);
            count += 1;
            if batch.len() == BATCH {
                insert_all!($to, $table::table, batch)?;
            }
            Ok(())
        })?;
        insert_all!($to, $table::table, batch)?;
        count
    }};
}

impl Store {
    /// Writes one snapshot of a SQLite database to a new file, while others go on writing.
    pub fn backup(&self, path: &Path) -> Result<()> {
        if matches!(self.location, Location::Postgres(_)) {
            return Err(Error::Invalid("backup is for SQLite; use pg_dump for PostgreSQL".to_owned()));
        }
        if path.exists() {
            return Err(Error::Invalid("the file exists; choose another name".to_owned()));
        }
        // Private from the start, and under its name only once it is whole.
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        let copy = tempfile::NamedTempFile::with_prefix_in(".rolecall-backup-", folder)?;
        diesel::sql_query("VACUUM INTO ?")
            .bind::<Text, _>(copy.path().to_string_lossy())
            .execute(&mut *self.readers.get()?)?;
        copy.as_file().sync_all()?;
        copy.persist_noclobber(&path).map_err(|error| error.error)?;
        #[cfg(unix)]
        std::fs::File::open(folder)?.sync_all()?;
        Ok(())
    }

    /// Copies one snapshot into a database that has never been written to. Gives the number of events.
    pub fn transfer(&self, target: &Self) -> Result<usize> {
        self.read(|source| {
            target.writer.get()?.atomically(Mode::Write, |to| {
                to.lock_revision()?;
                if super::revision(to)? != Timestamp(0) {
                    return Err(Error::Invalid("it is already in use; give an empty database".to_owned()));
                }
                to.prepare_for_bulk()?;
                // The source has its own built-in roles, perhaps renamed.
                diesel::delete(entries::table).execute(to)?;
                copy_table!(entries, EntryRow, "pk", source.db, to);
                copy_table!(former_names, FormerNameRow, "entry, ended_at", source.db, to);
                copy_table!(links, LinkRow, "parent, member_kind, member_key, ended_at", source.db, to);
                let events = copy_table!(events, EventRow, "pk", source.db, to);
                diesel::update(revision::table).set(revision::changed_at.eq(source.recorded.0)).execute(to)?;
                to.finish_bulk()?;
                Ok(events)
            })
        })
    }
}

//! SQL text with named values, for the recursive queries that diesel's builder cannot express.
//!
//! Unlike `sql_query`, these statements are prepared once for each connection, read their columns
//! by position, stream on both backends, and cannot be bitten by SQLite's numbering of `$1`, `$2`.

use std::marker::PhantomData;

use diesel::{
    backend::Backend,
    connection::{DefaultLoadingMode, LoadConnection},
    deserialize::FromSqlRow,
    expression::QueryMetadata,
    pg::{Pg, PgRowByRowLoadingMode},
    query_builder::{AstPass, Query, QueryFragment, QueryId},
    result::{Error::QueryBuilderError, QueryResult},
    serialize::ToSql,
    sql_types::{BigInt, HasSqlType, Text},
    sqlite::Sqlite,
};

use super::backend::Db;
use crate::domain::{Error, Pk, Result};

enum Value {
    Number(i64),
    Text(String),
    Keys(String),
}

/// A query whose rows have the SQL types `Columns`. Its text is the program's own, never a caller's.
pub struct Sql<Columns> {
    text: String,
    values: Vec<(&'static str, Value)>,
    columns: PhantomData<Columns>,
}

impl<Columns> Sql<Columns> {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), values: Vec::new(), columns: PhantomData }
    }

    /// Binds `$name`, wherever it stands.
    pub fn number(self, name: &'static str, number: i64) -> Self {
        self.with(name, Value::Number(number))
    }

    pub fn text(self, name: &'static str, text: impl Into<String>) -> Self {
        self.with(name, Value::Text(text.into()))
    }

    /// Spells out a list for `IN ($name)`, since there may be more than can be bound.
    pub fn keys(self, name: &'static str, keys: impl Iterator<Item = Pk>) -> Self {
        self.with(name, Value::Keys(keys.map(|key| key.to_string()).collect::<Vec<_>>().join(",")))
    }

    fn with(mut self, name: &'static str, value: Value) -> Self {
        self.values.push((name, value));
        self
    }
}

impl<Columns> Sql<Columns>
where
    Sqlite: QueryMetadata<Columns>,
    Pg: QueryMetadata<Columns>,
{
    /// Holds one row in memory at a time.
    pub fn each<Row>(self, db: &mut Db, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()>
    where
        Row: FromSqlRow<Columns, Sqlite> + FromSqlRow<Columns, Pg>,
    {
        let unreadable = |error| Error::Internal(format!("cannot read a row: {error}"));
        match db {
            Db::Sqlite(connection) => {
                LoadConnection::<DefaultLoadingMode>::load(connection, self)?.try_for_each(|row| {
                    visit(<Row as FromSqlRow<Columns, Sqlite>>::build_from_row(&row?).map_err(unreadable)?)
                })
            }
            Db::Postgres(connection) => {
                LoadConnection::<PgRowByRowLoadingMode>::load(connection, self)?.try_for_each(|row| {
                    visit(<Row as FromSqlRow<Columns, Pg>>::build_from_row(&row?).map_err(unreadable)?)
                })
            }
        }
    }

    pub fn all<Row>(self, db: &mut Db) -> Result<Vec<Row>>
    where
        Row: FromSqlRow<Columns, Sqlite> + FromSqlRow<Columns, Pg>,
    {
        let mut rows = Vec::new();
        self.each(db, |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(rows)
    }

    pub fn one<Row>(self, db: &mut Db) -> Result<Row>
    where
        Row: FromSqlRow<Columns, Sqlite> + FromSqlRow<Columns, Pg>,
    {
        self.all(db)?.pop().ok_or_else(|| Error::Internal("a query gave no row".to_owned()))
    }
}

impl<Columns> Query for Sql<Columns> {
    type SqlType = Columns;
}

impl<Columns> QueryId for Sql<Columns> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<Columns, B> QueryFragment<B> for Sql<Columns>
where
    B: Backend + HasSqlType<BigInt> + HasSqlType<Text>,
    i64: ToSql<BigInt, B>,
    String: ToSql<Text, B>,
{
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, B>) -> QueryResult<()> {
        let mut pieces = self.text.split('$');
        out.push_sql(pieces.next().unwrap_or_default());
        for piece in pieces {
            let (name, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(piece.len()));
            match self.values.iter().find(|(known, _)| *known == name) {
                Some((_, Value::Number(number))) => out.push_bind_param::<BigInt, _>(number)?,
                Some((_, Value::Text(text))) => out.push_bind_param::<Text, _>(text)?,
                Some((_, Value::Keys(keys))) => {
                    out.unsafe_to_cache_prepared();
                    out.push_sql(if keys.is_empty() { "NULL" } else { keys });
                }
                None => return Err(QueryBuilderError(format!("${name} has no value").into())),
            }
            out.push_sql(rest);
        }
        Ok(())
    }
}

//! The command line: one file for each command.

mod backup;
mod export;
mod holders;
mod import;
mod passwd;
mod serve;
mod transfer;

use std::{
    io::{self, ErrorKind, Write},
    process::ExitCode,
};

use anyhow::{Context, Result, ensure};
use clap::{Parser, Subcommand};

use crate::{
    domain::Error,
    store::{Location, Store},
};

/// Who holds this role, and why?
#[derive(Parser)]
#[command(version)]
struct Cli {
    /// A SQLite file or a postgres:// URL
    // Text, since clap would quote a value that fails to parse, password and all.
    #[arg(
        long,
        global = true,
        env = "ROLECALL_DATABASE",
        hide_env_values = true,
        default_value = "rolecall.db",
        value_name = "PATH|URL"
    )]
    database: String,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and Swagger UI
    Serve(Box<serve::Arguments>),
    /// Add and update users, groups and grants from JSON, CSV or LDIF files: all or nothing
    Import(import::Arguments),
    /// Write the directory document to standard output, without passwords
    Export,
    /// Show who holds a role, and why
    Holders(holders::Arguments),
    /// Set a password, from a prompt or standard input
    Passwd(passwd::Arguments),
    /// Copy a live SQLite database to a new file
    Backup(backup::Arguments),
    /// Copy the whole database into an empty one, such as from SQLite to PostgreSQL
    Transfer(transfer::Arguments),
}

pub fn run() -> ExitCode {
    let Cli { database, command } = Cli::parse();
    let result = match command {
        Command::Serve(arguments) => serve::run(&database, *arguments),
        Command::Import(arguments) => import::run(&database, arguments),
        Command::Export => export::run(&database),
        Command::Holders(arguments) => holders::run(&database, arguments),
        Command::Passwd(arguments) => passwd::run(&database, arguments),
        Command::Backup(arguments) => backup::run(&database, arguments),
        Command::Transfer(arguments) => transfer::run(&database, arguments),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    if !is_closed_pipe(&error) {
        tell("error", &format!("{error:#}"));
    }
    ExitCode::FAILURE
}

/// As in `rolecall export | head`, which needs no message.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}

/// One line on standard error.
fn tell(severity: &str, message: &str) {
    drop(writeln!(io::stderr(), "{severity}: {}", printable(message)));
}

/// Escapes control characters, so that stored text cannot break a line or steer the terminal.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

fn open(database: &str) -> Result<Store> {
    let location = Location::parse(database)?;
    Store::open(location.clone()).with_context(|| format!("cannot open the database {location}"))
}

/// For copying: a mistyped path must not give a good-looking copy of a new, empty database.
fn open_existing(database: &str) -> Result<Store> {
    if let Location::Sqlite(path) = Location::parse(database)? {
        ensure!(path.exists(), "there is no database at {}", path.display());
    }
    open(database)
}

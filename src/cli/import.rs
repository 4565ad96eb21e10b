use std::{
    fmt::Write as _,
    io::{self, Write},
    path::PathBuf,
    time::Duration,
};

use anyhow::{Result, anyhow};
use clap::builder::BoolishValueParser;
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};

use super::tell;
use crate::{
    domain::{Id, Kind, Outcome, document::Standing},
    import::{Findings, Reader},
    store::{ImportError, Step},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// JSON, CSV, TSV or LDIF files, told apart by content; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print what would change, and change nothing
    #[arg(long, env = "ROLECALL_DRY_RUN", value_parser = BoolishValueParser::new())]
    dry_run: bool,
    /// Grant this role to every row of a table, or every item of a saved response
    #[arg(long, env = "ROLECALL_ROLE", value_name = "ID")]
    role: Option<Id>,
    /// The encoding of files without a byte-order mark, such as windows-1251 [default: detected]
    #[arg(long, env = "ROLECALL_ENCODING", value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or("give a name such as windows-1250, shift_jis or utf-16le")
}

pub fn run(database: &str, Arguments { files, dry_run, role, encoding }: Arguments) -> Result<()> {
    // indicatif draws only on a terminal.
    let progress = ProgressBar::new_spinner().with_message("Reading");
    progress.enable_steady_tick(Duration::from_millis(200));
    let mut reader = Reader::new(role, encoding);
    files.iter().for_each(|file| reader.read_path(file));
    reader.finish();
    progress.finish_and_clear();
    show(&reader, "warning", &reader.warnings);
    if reader.errors.count > 0 {
        return Err(refuse(&reader, &reader.errors));
    }

    let store = super::open(database)?;
    let steps = reader.document.drafts.len() + reader.document.links.len();
    let progress =
        ProgressBar::new(steps as u64).with_style(ProgressStyle::with_template("Importing {wide_bar} {percent}%")?);
    let mut summary = Summary { plan: dry_run.then(String::new), ..Summary::default() };
    let imported = store.import(&reader.document, dry_run, |step| {
        progress.inc(1);
        summary.add(&step);
    });
    progress.finish_and_clear();
    match imported {
        Ok(()) => Ok(summary.print()?),
        Err(ImportError::Failed(error)) => Err(anyhow!(error).context("nothing was imported")),
        Err(ImportError::Refused(mut findings)) => {
            let mut errors = Findings::default();
            findings.sort_by_key(|finding| finding.place);
            findings.into_iter().for_each(|finding| errors.add(finding.place, finding.message));
            Err(refuse(&reader, &errors))
        }
    }
}

fn show(reader: &Reader, severity: &str, findings: &Findings) {
    findings.first.iter().for_each(|finding| tell(severity, &reader.show(finding)));
    if findings.count > findings.first.len() {
        tell(severity, &format!("and {} more", findings.count - findings.first.len()));
    }
}

fn refuse(reader: &Reader, errors: &Findings) -> anyhow::Error {
    match errors.first.as_slice() {
        [only] => anyhow!("{} Nothing was imported.", reader.show(only)),
        _ => {
            show(reader, "error", errors);
            anyhow!("{} faults. Nothing was imported.", errors.count)
        }
    }
}

const SUBJECTS: [&str; 5] = ["users", "groups", "roles", "memberships", "grants"];

#[derive(Default)]
struct Summary {
    /// By subject and outcome.
    counts: [[usize; 3]; SUBJECTS.len()],
    /// Groups and roles that were created only because a file named them.
    implied: Vec<String>,
    /// In a dry run, a line for each change.
    plan: Option<String>,
}

impl Summary {
    fn add(&mut self, step: &Step) {
        let (subject, outcome) = match *step {
            Step::Entry(draft, outcome, _) => {
                if draft.standing == Standing::Implied {
                    self.implied.push(format!("{} {}", draft.kind, draft.id));
                }
                (draft.kind as usize, outcome)
            }
            Step::Link { parent, outcome, .. } => (if parent.kind == Kind::Group { 3 } else { 4 }, outcome),
        };
        self.counts[subject][outcome as usize] += 1;
        if let Some(plan) = self.plan.as_mut().filter(|_| outcome != Outcome::Unchanged) {
            _ = writeln!(plan, "{}", describe(step));
        }
    }

    fn print(&self) -> io::Result<()> {
        const NAMED: usize = 20;
        let mut out = io::stdout().lock();
        write!(out, "{}", self.plan.as_deref().unwrap_or_default())?;
        for (subject, [added, updated, unchanged]) in SUBJECTS.into_iter().zip(self.counts) {
            writeln!(out, "{subject}: {added} added, {updated} updated, {unchanged} unchanged")?;
        }
        if !self.implied.is_empty() {
            let (named, others) = self.implied.split_at(self.implied.len().min(NAMED));
            let others = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            writeln!(out, "Named but missing, so created: {}{others}.", named.join(", "))?;
        }
        if self.plan.is_some() {
            writeln!(out, "This was a dry run: nothing was changed.")?;
        }
        Ok(())
    }
}

fn describe(step: &Step) -> String {
    match step {
        Step::Entry(draft, Outcome::Added, _) => format!("add {} {}", draft.kind, draft.id),
        Step::Entry(draft, _, fields) => format!("update {} {}: {}", draft.kind, draft.id, fields.join(", ")),
        Step::Link { parent, member, outcome } => match (parent.kind, outcome) {
            (Kind::Group, _) => format!("add {} {} to group {}", member.kind, member.id, parent.id),
            (_, Outcome::Added) => format!("grant role {} to {} {}", parent.id, member.kind, member.id),
            _ => format!("update the grant of role {} to {} {}", parent.id, member.kind, member.id),
        },
    }
}

//! JSON lines on standard error. A system call for each request would slow small answers, so those
//! lines are written in batches. Failures are written at once.

use std::{
    io::{self, BufWriter, Stderr, Write},
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use tracing::{Level, level_filters::LevelFilter};
use tracing_subscriber::fmt::writer::MakeWriterExt;

const LONGEST_DELAY: Duration = Duration::from_millis(100);

static BATCH: LazyLock<Mutex<BufWriter<Stderr>>> =
    LazyLock::new(|| Mutex::new(BufWriter::with_capacity(1 << 16, io::stderr())));

struct Batched;

impl Write for Batched {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        batch().write(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        batch().flush()
    }
}

fn batch() -> MutexGuard<'static, BufWriter<Stderr>> {
    BATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(level: LevelFilter) {
    let writer = io::stderr.with_max_level(Level::WARN).or_else(|| Batched);
    let log = tracing_subscriber::fmt().json().flatten_event(true).with_target(false).with_writer(writer);
    log.with_max_level(level).log_internal_errors(false).init();
    thread::spawn(|| {
        loop {
            thread::sleep(LONGEST_DELAY);
            flush();
        }
    });
}

/// A log that cannot be written must not stop the service.
pub fn flush() {
    drop(Batched.flush());
}

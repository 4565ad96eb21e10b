//! Remembers answers, within a limit in bytes.
//!
//! An answer is used again only for the same [`Question`], which includes the revision that the
//! request has just read from the database, and only until the next grant expires. The access check
//! comes before the cache.

use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};

use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter, sync::Cache};

use super::{answer::Answer, error::ApiError, links::Links};
use crate::{
    domain::{Pk, Timestamp},
    store::Validity,
};

/// All that an answer depends on, apart from the time.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    pub revision: Timestamp,
    pub links: Links,
    /// The path and query.
    pub target: String,
    pub wants_csv: bool,
    /// Administrators share their answers; anyone else has their own.
    pub plain_user: Option<Pk>,
}

type Kept = (Arc<Answer>, Validity);

#[derive(Clone)]
struct Bytes;

impl Weighter<Question, Kept> for Bytes {
    fn weight(&self, question: &Question, (answer, _): &Kept) -> u64 {
        const BOOKKEEPING: usize = 512;
        (BOOKKEEPING + question.links.len() + question.target.len() + answer.reusable_bytes().unwrap_or(0)) as u64
    }
}

pub struct AnswerCache {
    answers: Option<Cache<Question, Kept, Bytes>>,
    revision: AtomicI64,
}

impl AnswerCache {
    pub fn new(bytes: u64) -> Self {
        // One shard, since an item cannot be larger than its shard.
        let options = OptionsBuilder::new().shards(1).estimated_items_capacity(1024).weight_capacity(bytes).build();
        let cache = |options| Cache::with_options(options, Bytes, DefaultHashBuilder::default(), Default::default());
        Self { answers: options.ok().filter(|_| bytes > 0).map(cache), revision: AtomicI64::new(0) }
    }

    pub fn bytes(&self) -> u64 {
        self.answers.as_ref().map_or(0, Cache::weight)
    }

    /// Requests that ask the same at the same time wait for one `work_out`.
    pub async fn get_or(
        &self,
        question: &Question,
        work_out: impl AsyncFnOnce() -> Result<(Answer, Validity), ApiError>,
    ) -> Result<Arc<Answer>, ApiError> {
        let Some(answers) = &self.answers else { return Ok(Arc::new(work_out().await?.0)) };
        let turn = match answers.get_value_or_guard_async(question).await {
            Ok((answer, validity)) if validity.is_unexpired() => return Ok(answer),
            Ok(_) => {
                answers.remove(question);
                None
            }
            Err(turn) => Some(turn),
        };
        if self.revision.fetch_max(question.revision.0, Ordering::Relaxed) < question.revision.0 {
            // Only to free memory: nobody asks about an earlier revision again.
            answers.retain(|kept, _| kept.revision >= question.revision);
        }
        let (answer, validity) = work_out().await?;
        let answer = Arc::new(answer);
        if let Some(turn) = turn.filter(|_| answer.reusable_bytes().is_some()) {
            drop(turn.insert((answer.clone(), validity)));
        }
        Ok(answer)
    }
}

//! Saving and resuming long work. A method's state is a list of integers.

mod record;
mod store;

#[cfg(test)]
pub(crate) use record::is_checkpoint;
pub(crate) use store::Store;

use crate::context::{Context, Stop};
use crate::{Error, Target};
use record::Record;
use rug::Integer;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The least time between two saves that are not forced.
const INTERVAL: Duration = Duration::from_secs(1);

/// The state of one stage of the work on one number. Without a folder it keeps nothing.
pub(crate) struct Slot<'a> {
    ctx: &'a Context,
    file: Option<File<'a>>,
}

struct File<'a> {
    store: &'a Store,
    /// The file's record without its values.
    header: Record,
    saved: Option<Vec<Integer>>,
    last_save: Mutex<Instant>,
}

impl<'a> Slot<'a> {
    pub fn open(ctx: &'a Context, tag: &str, n: &Integer) -> Result<Self, Error> {
        let Some(store) = &ctx.store else {
            return Ok(Self { ctx, file: None });
        };
        // Work for one format may hold steps that another cannot.
        let stage = match ctx.options.target {
            Target::Json => tag.to_owned(),
            target => format!("{tag}-{}", target.name()),
        };
        let header = store.record(stage, n);
        let saved = store
            .read(&store.path(&header))?
            .map(|record| record.values);
        let last_save = Mutex::new(Instant::now());
        let file = Some(File {
            store,
            header,
            saved,
            last_save,
        });
        Ok(Self { ctx, file })
    }

    /// The state that an earlier run saved.
    pub fn load(&self) -> Option<Vec<Integer>> {
        self.file.as_ref()?.saved.clone()
    }

    /// Saves `state()` if `force` is set or the last save was a second ago.
    pub fn save(&self, force: bool, state: impl FnOnce() -> Vec<Integer>) -> Result<(), Stop> {
        let Some(file) = &self.file else {
            return Ok(());
        };
        let mut last_save = file
            .last_save
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if force || last_save.elapsed() >= INTERVAL {
            *last_save = Instant::now();
            let values = state();
            file.store.write(&Record {
                values,
                ..file.header.clone()
            })?;
        }
        Ok(())
    }

    /// [`Context::check`] for a loop with a state: saves when it is due, and before stopping.
    pub fn tick(&self, state: impl FnOnce() -> Vec<Integer>) -> Result<(), Stop> {
        let go_on = self.ctx.check();
        self.save(go_on.is_err(), state)?;
        go_on
    }

    /// The error for a loaded state that the method cannot have written.
    pub fn damaged(&self) -> Stop {
        let path = self.file.as_ref().map(|f| f.store.path(&f.header));
        store::unusable(
            &path.unwrap_or_default(),
            "holds a state that does not fit this number",
        )
        .into()
    }
}

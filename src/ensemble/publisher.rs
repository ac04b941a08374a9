//! Puts finished parts on the disk, on threads of its own so that no run waits for it.

use super::{plan::Part, worker::Played};
use crate::{
    error::{Error, Result},
    output::{failures::Failure, folder::Folder, part::PartFile, receipt::Receipt, staged::Staged},
};
use std::{
    sync::{Mutex, PoisonError, mpsc},
    thread,
};

const THREADS: usize = 4;

type Parcel = (Part, Vec<Staged>, Vec<Failure>);

/// Takes a part that has been played. It fails once an earlier one could not be published.
pub type Publish<'a> = &'a (dyn Fn(Part, Played<PartFile>) -> Result<()> + Sync);

/// Runs `work`, and waits for all that it publishes. Gives the files that held something else.
pub fn publishing(
    folder: &Folder,
    work: impl FnOnce(Publish<'_>) -> Result<()>,
) -> Result<Vec<String>> {
    let (sender, receiver) = mpsc::sync_channel::<Parcel>(THREADS);
    let (receiver, outcome) = (Mutex::new(receiver), Mutex::new(Ok(Vec::new())));
    let lock = || -> std::sync::MutexGuard<'_, Result<Vec<String>>> {
        outcome.lock().unwrap_or_else(PoisonError::into_inner)
    };
    let next = || -> Option<Parcel> { receiver.lock().ok()?.recv().ok() };
    let publish_all = || {
        while let Some((part, files, failures)) = next() {
            let identity = &folder.manifest.identity;
            let published =
                Receipt::publish(&folder.path, identity, (part.side, part.index), files, failures);
            match (&mut *lock(), published) {
                (Ok(all), Ok(replaced)) => all.extend(replaced),
                (outcome @ Ok(_), Err(error)) => *outcome = Err(error),
                (Err(_), _) => {}
            }
        }
    };
    thread::scope(|scope| {
        // The threads end when this is dropped.
        let sender = sender;
        for _ in 0..THREADS {
            (thread::Builder::new().spawn_scoped(scope, publish_all)).map_err(|cause| {
                Error::failure(format!("cannot start threads: {cause}")).mend("lower --threads")
            })?;
        }
        work(&|part, played| {
            lock().as_ref().map_err(Clone::clone)?;
            let files = played.sinks.into_iter().map(PartFile::close).collect::<Result<_>>()?;
            sender
                .send((part, files, played.failures))
                .map_err(|cause| Error::failure(cause.to_string()))
        })
    })?;
    lock().clone()
}

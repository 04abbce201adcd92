//! MPI as the transport between ranks.

#[allow(unsafe_code)]
mod connection;
#[allow(unsafe_code)]
mod transfer;

use std::sync::Arc;

use connection::Connection;
use parking_lot::Mutex;

use super::environment::Launch;
use crate::Error;
use crate::kernel::Ranks;

/// Runs `body` among the processes that the launcher has started.
pub(super) fn join<T>(launch: Launch, body: impl FnOnce(Ranks) -> T) -> Result<T, Error> {
    let Some((_universe, connection)) = Connection::open() else {
        return Err(Error::Input("this MPI library cannot be called from several threads".into()));
    };
    let (own, size) = (connection.rank(), connection.size());
    let mismatch = match launch {
        Launch::Among(count) => (size != count).then(|| format!("{count} processes were started")),
        Launch::Rank(rank) => (size <= rank).then(|| format!("at least {} processes were started", rank + 1)),
    };
    if let Some(started) = mismatch {
        return Err(Error::Input(format!(
            "{started}, but MPI sees {size}; use the mpirun of the library that this host was built with, or srun \
             --mpi=pmix"
        )));
    }
    let connection = Arc::new(Mutex::new(connection));
    let ranks = if size > 1 { Ranks::new(own, size, Box::new(connection.clone())) } else { Ranks::default() };
    // The other ranks would wait for ever for a rank that has panicked, so a panic aborts them all.
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| body(ranks)));
    let result = result.unwrap_or_else(|_| connection.lock().abort());
    connection.lock().close();
    Ok(result)
}

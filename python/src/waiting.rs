//! Does work on a thread of its own, while Python's thread hears its news and watches for Ctrl-C.

use coccinella::embedding::{Listener, Stop};
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use std::{
    sync::{
        Mutex, PoisonError,
        mpsc::{self, RecvTimeoutError, Sender},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

const GLANCE: Duration = Duration::from_millis(20);
/// How long stopped work is waited for, before Python goes on without it.
const PATIENCE: Duration = Duration::from_millis(700);
/// As on a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// Stopped work that has not ended yet, and so may still hold its folder.
static ENDING: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

enum News<T> {
    Warning(String),
    Progress(String, f64, Option<f64>),
    Done(T),
}

struct Messenger<T>(Sender<News<T>>);

// Once the work has been stopped, nobody is listening.
impl<T: Send> Listener for Messenger<T> {
    fn warn(&self, warning: &str) {
        let _ = self.0.send(News::Warning(warning.to_owned()));
    }

    fn progress(&self, label: &str, share: f64, seconds_left: Option<f64>) {
        let _ = self.0.send(News::Progress(label.to_owned(), share, seconds_left));
    }
}

fn is_any_ending() -> bool {
    let mut ending = ENDING.lock().unwrap_or_else(PoisonError::into_inner);
    ending.retain(|thread| !thread.is_finished());
    !ending.is_empty()
}

/// The GIL is free while it waits. An exception, from a signal or from the `listener`, stops the work.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    listener: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&dyn Listener, &Stop) -> Option<T> + Send + 'static,
) -> PyResult<T> {
    while is_any_ending() {
        py.detach(|| thread::sleep(GLANCE));
        py.check_signals()?;
    }
    let ((sender, mut receiver), stop) = (mpsc::channel(), Stop::default());
    let (messenger, its_stop) = (Messenger(sender), stop.clone());
    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        if let Some(done) = work(&messenger, &its_stop) {
            let _ = messenger.0.send(News::Done(done));
        }
    })?;
    let mut listen = || -> PyResult<T> {
        loop {
            let receiver = &mut receiver;
            match (py.detach(move || receiver.recv_timeout(GLANCE)), listener) {
                (Ok(News::Done(done)), _) => return Ok(done),
                (Ok(News::Warning(text)), Some(to)) => drop(to.call_method1("warn", (text,))?),
                (Ok(News::Progress(label, share, left)), Some(to)) => {
                    drop(to.call_method1("progress", (label, share, left))?)
                }
                (Ok(_) | Err(RecvTimeoutError::Timeout), _) => {}
                (Err(RecvTimeoutError::Disconnected), _) => {
                    return Err(PyRuntimeError::new_err("coccinella has a fault, and panicked"));
                }
            }
            py.check_signals()?;
        }
    };
    listen().inspect_err(|_| {
        stop.ask();
        ENDING.lock().unwrap_or_else(PoisonError::into_inner).push(thread);
        let asked = Instant::now();
        py.detach(|| {
            while is_any_ending() && asked.elapsed() < PATIENCE {
                thread::sleep(GLANCE);
            }
        });
    })
}

//! The Rust half of a wheel. `expressc build --python` compiles it beside a generated `schemas.rs`.
//!
//! Each validation has a thread of its own, which never touches Python. So the caller can wait in
//! short spells and see Ctrl-C between them, and a panic ends nothing but that thread.

mod schemas;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use express_runtime::Cancel;
use express_validator::{Baseline, Options, Validator};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

static VALIDATOR: LazyLock<Validator> = LazyLock::new(schemas::validator);

/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// The keyword arguments of `validate`.
#[derive(FromPyObject)]
struct Settings {
    ignore: Vec<String>,
    jobs: Option<usize>,
    timeout: Option<f64>,
    is_cancelled: bool,
    max_findings: Option<usize>,
    encoding: Option<String>,
    short_names: Option<String>,
    baseline: Option<String>,
    show_unknown: bool,
    time_rules: bool,
    work_limit: Option<u64>,
}

impl Settings {
    fn into_options(self, cancel: &Cancel) -> Result<Options, String> {
        let mut options = Options::default();
        let baseline = self.baseline.as_deref().map(Baseline::parse).transpose();
        options.baseline = baseline.map_err(|why| format!("cannot use the baseline: {why}"))?;
        (options.encoding, options.short_names) = (self.encoding, self.short_names);
        let checks = &mut options.checks;
        (checks.ignore, checks.jobs) = (self.ignore, self.jobs);
        (checks.show_unknown, checks.time_rules) = (self.show_unknown, self.time_rules);
        (checks.max_findings, checks.work_limit) = (self.max_findings, self.work_limit);
        // A time too far off to hold is no deadline.
        let timeout = self.timeout.and_then(|it| Duration::try_from_secs_f64(it.max(0.0)).ok());
        checks.deadline = timeout.and_then(|it| Instant::now().checked_add(it));
        checks.cancel = Some(cancel.clone());
        if self.is_cancelled {
            cancel.cancel();
        }
        VALIDATOR.check_options(&options).map(|()| options)
    }
}

/// One validation in progress.
#[pyclass(frozen)]
struct Run {
    cancel: Cancel,
    report: Mutex<Receiver<String>>,
}

#[pymethods]
impl Run {
    /// Starts to validate a copy of `data`, which the report calls `name`.
    #[new]
    fn new(py: Python<'_>, name: String, data: &[u8], settings: Settings) -> PyResult<Run> {
        py.detach(|| {
            let cancel = Cancel::new();
            let options = settings.into_options(&cancel).map_err(PyValueError::new_err)?;
            let mut bytes = Vec::new();
            let no_room = |_| PyMemoryError::new_err("there is no room for a copy of the file");
            bytes.try_reserve_exact(data.len()).map_err(no_room)?;
            bytes.extend_from_slice(data);
            let (sender, receiver) = mpsc::channel();
            thread::Builder::new().stack_size(STACK).spawn(move || {
                let verdict = VALIDATOR.validate_bytes(&name, bytes, &options);
                // After Ctrl-C nobody waits for it.
                _ = sender.send(verdict.to_json());
            })?;
            Ok(Run { cancel, report: Mutex::new(receiver) })
        })
    }

    /// The JSON report, or None if it is not ready within this time. Other threads run meanwhile.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> PyResult<Option<String>> {
        py.detach(|| {
            let report = self.report.lock().unwrap_or_else(PoisonError::into_inner);
            match report.recv_timeout(Duration::from_millis(milliseconds)) {
                Ok(json) => Ok(Some(json)),
                Err(RecvTimeoutError::Timeout) => Ok(None),
                Err(RecvTimeoutError::Disconnected) => Err(PyRuntimeError::new_err(
                    "the validator failed, which is a bug in it; standard error has the details",
                )),
            }
        })
    }

    /// Has it stop soon, with an unfinished report.
    fn cancel(&self) {
        self.cancel.cancel();
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("CHECKSUMS", schemas::CHECKSUMS)?;
    module.add_class::<Run>()
}

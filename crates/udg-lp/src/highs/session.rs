//! One HiGHS instance, and the thread that runs it.

// The safe `highs` crate has no callbacks, and adds rows only one at a time.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use highs::{HighsModelStatus, HighsOptionValue, HighsSolutionStatus, RowProblem};
use highs_sys as sys;

use super::{Data, Event, MipOptions, failure};
use crate::{Control, Error};

/// How often the waiting thread looks at its [`Control`].
const PATIENCE: Duration = Duration::from_millis(2);
/// HiGHS recurses deeply in its clique table.
const STACK: usize = 64 << 20;

pub(super) struct Session(highs::Model);

// SAFETY: an instance owns all its data, and is used by one thread at a time. What HiGHS keeps for
// each thread, its task scheduler, it sets up again in every run.
unsafe impl Send for Session {}

/// The state of HiGHS after a run.
pub(super) struct Finish {
    pub(super) status: HighsModelStatus,
    pub(super) is_feasible: bool,
    pub(super) objective: f64,
    pub(super) values: Vec<f64>,
    pub(super) duals: Vec<f64>,
}

pub(super) enum Message {
    News(Event),
    Done(Session, Finish),
}

/// A solve that is under way. Dropping it asks HiGHS to stop, and does not wait.
pub(super) struct Run {
    control: Control,
    receiver: Receiver<Result<Message, Error>>,
    resume: Sender<()>,
    is_paused: bool,
}

impl Run {
    /// Waits for the next message.
    ///
    /// # Errors
    /// [`Error::Stopped`] as soon as the run's control says so, whatever HiGHS is doing.
    pub(super) fn next(&mut self) -> Result<Message, Error> {
        if std::mem::take(&mut self.is_paused) {
            self.resume.send(()).ok();
        }
        while !self.control.should_stop() {
            match self.receiver.recv_timeout(PATIENCE) {
                Ok(message) => {
                    self.is_paused = matches!(message, Ok(Message::News(Event::Turn { .. })));
                    return message;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(error) => return Err(failure(error)),
            }
        }
        Err(Error::Stopped)
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// What the callback needs.
struct Line {
    control: Control,
    sender: Sender<Result<Message, Error>>,
    resume: Option<Receiver<()>>,
    bound: f64,
    iterations: u64,
}

impl Session {
    pub(super) fn new() -> Result<Self, Error> {
        let mut session = Self(highs::Model::try_new(RowProblem::default()).map_err(failure)?);
        session.set("threads", 1)?;
        Ok(session)
    }

    fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<(), Error> {
        self.0.try_set_option(option, value).map_err(|_| failure(option))
    }

    /// Passes on the columns and rows that HiGHS has not seen yet.
    pub(super) fn catch_up(&mut self, data: &Data) -> Result<(), Error> {
        if data.values.len().max(data.costs.len()).max(data.row_starts.len()) > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        let (columns, rows) = (self.0.num_cols(), self.0.num_rows());
        let first = data.row_starts.get(rows).copied().unwrap_or(data.values.len());
        let starts: Vec<i32> =
            data.row_starts[rows..].iter().map(|&s| (s - first) as i32).collect();
        let (highs, none) = (self.0.as_mut_ptr(), std::ptr::null());
        // SAFETY: every slice has the length given with it, and HiGHS checks the indices in them.
        unsafe {
            accept(sys::Highs_addCols(
                highs,
                (data.costs.len() - columns) as i32,
                data.costs[columns..].as_ptr(),
                data.column_lower[columns..].as_ptr(),
                data.column_upper[columns..].as_ptr(),
                0,
                none,
                none,
                std::ptr::null(),
            ))?;
            accept(sys::Highs_addRows(
                highs,
                starts.len() as i32,
                data.row_lower[rows..].as_ptr(),
                data.row_upper[rows..].as_ptr(),
                (data.values.len() - first) as i32,
                starts.as_ptr(),
                data.columns[first..].as_ptr(),
                data.values[first..].as_ptr(),
            ))
        }
    }

    pub(super) fn make_integer(&mut self, data: &Data, options: &MipOptions) -> Result<(), Error> {
        if let Some(last) = self.0.num_cols().checked_sub(1) {
            let (highs, kinds) = (self.0.as_mut_ptr(), data.integrality.as_ptr());
            // SAFETY: there is one kind for each column that HiGHS has been given.
            accept(unsafe {
                sys::Highs_changeColsIntegralityByRange(highs, 0, last as i32, kinds)
            })?;
        }
        self.set("mip_rel_gap", 0.0)?;
        self.set("mip_abs_gap", 0.0)?;
        if let Some(cutoff) = options.cutoff {
            self.set("objective_bound", cutoff)?;
        }
        if options.proof_only {
            self.set("mip_heuristic_effort", 0.0)?;
            for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
                self.set(&format!("mip_heuristic_run_{heuristic}"), false)?;
            }
        }
        match &options.start {
            Some(start) => self.0.try_set_solution(Some(start), None, None, None).map_err(failure),
            None => Ok(()),
        }
    }

    /// Starts HiGHS on a thread of its own.
    pub(super) fn start(self, take_turns: bool, control: &Control) -> Result<Run, Error> {
        let control = control.child();
        let ((sender, receiver), (resume, resumed)) = (channel(), channel());
        let mut line = Line {
            control: control.clone(),
            sender,
            resume: take_turns.then_some(resumed),
            bound: f64::NEG_INFINITY,
            iterations: 0,
        };
        let solver = move || {
            let done = self.solve(&mut line);
            line.sender.send(done.map(|(session, finish)| Message::Done(session, finish))).ok();
        };
        if !control.should_stop() {
            std::thread::Builder::new().stack_size(STACK).spawn(solver).map_err(failure)?;
        }
        Ok(Run { control, receiver, resume, is_paused: false })
    }

    fn solve(mut self, line: &mut Line) -> Result<(Self, Finish), Error> {
        let highs = self.0.as_mut_ptr();
        // Presolve and a MIP's linear programs call no callback, but do look at this limit.
        let left = line.control.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
        // SAFETY: the instance is alive, and no run is under way.
        let earlier_runs = unsafe { sys::Highs_getRunTime(highs) };
        self.set("time_limit", earlier_runs + left)?;
        // SAFETY: `line` outlives the run below, and every later run sets a callback of its own.
        unsafe {
            accept(sys::Highs_setCallback(highs, Some(callback), std::ptr::from_mut(line).cast()))?;
            for kind in [
                sys::kHighsCallbackSimplexInterrupt,
                sys::kHighsCallbackIpmInterrupt,
                sys::kHighsCallbackMipInterrupt,
                sys::kHighsCallbackMipImprovingSolution,
            ] {
                accept(sys::Highs_startCallback(highs, kind))?;
            }
        }
        let solved = self.0.try_solve().map_err(failure)?;
        let solution = solved.get_solution();
        let finish = Finish {
            status: solved.status(),
            is_feasible: solved.primal_solution_status() == HighsSolutionStatus::Feasible,
            objective: solved.objective_value(),
            values: solution.columns().to_vec(),
            duals: solution.dual_rows().to_vec(),
        };
        Ok((Self(solved.into()), finish))
    }
}

fn accept(status: c_int) -> Result<(), Error> {
    if status == sys::STATUS_ERROR { Err(Error::Solver("model refused".into())) } else { Ok(()) }
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    output: *const sys::HighsCallbackDataOut,
    input: *mut sys::HighsCallbackDataIn,
    line: *mut c_void,
) {
    // SAFETY: `line` is the pointer given in `solve`, which only this thread uses meanwhile. The
    // other two are null or valid during the call.
    let (line, output, input) =
        unsafe { (&mut *line.cast::<Line>(), output.as_ref(), input.as_mut()) };
    let Some(output) = output else { return };
    if kind == sys::kHighsCallbackMipImprovingSolution {
        if !output.mip_solution.is_null() {
            let size = output.mip_solution_size as usize;
            // SAFETY: HiGHS gives the solution together with its length.
            let values = unsafe { std::slice::from_raw_parts(output.mip_solution, size) }.to_vec();
            line.send(Event::Incumbent { objective: output.objective_function_value, values });
        }
        return;
    }
    if kind == sys::kHighsCallbackMipInterrupt {
        line.pass_on(output.mip_dual_bound, output.mip_total_lp_iterations.max(0) as u64);
    }
    if let Some(input) = input {
        input.user_interrupt = c_int::from(line.control.should_stop());
    }
}

impl Line {
    /// Nobody listens to a run that was left behind.
    fn send(&self, event: Event) {
        self.sender.send(Ok(Message::News(event))).ok();
    }

    fn pass_on(&mut self, bound: f64, iterations: u64) {
        if bound > self.bound && bound.is_finite() {
            self.bound = bound;
            self.send(Event::Bound(bound));
        }
        if let Some(resume) = &self.resume {
            self.send(Event::Turn { iterations: iterations.saturating_sub(self.iterations) });
            resume.recv().ok();
            self.iterations = iterations;
        }
    }
}

//! What happens during long work: a progress bar on a terminal, and Ctrl-C.

use std::io::{self, IsTerminal, Read};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ellipsoid::Step;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is over sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const REFRESH: Duration = Duration::from_millis(100);

/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED_EXIT: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The observer for a solver's `observe`. It shows the progress, and from now on Ctrl-C ends the
/// solve with the best answer so far; a second Ctrl-C ends the program. The bar is wiped when the
/// solver drops the observer.
pub fn observer() -> impl FnMut(&Step<'_>) -> ControlFlow<()> + Send {
    // Where no handler can be set, Ctrl-C keeps its usual meaning.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED_EXIT);
        }
    });
    let mut bar = DelayedBar::new("{spinner} {elapsed:>3}  {wide_msg}", None);
    move |step| {
        if let Some(bar) = bar.due() {
            let (iteration, value, bound) = (step.iteration, step.value, step.bound);
            bar.set_message(format!(
                "iteration {iteration}  value {value:.8e}  bound {bound:.8e}"
            ));
        }
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// A reader that shows how far it has come.
pub struct Reading<R> {
    reader: R,
    position: u64,
    bar: DelayedBar,
}

impl<R> Reading<R> {
    pub fn new(reader: R, length: Option<u64>) -> Self {
        let template = match length {
            Some(_) => "reading {wide_bar} {bytes} of {total_bytes}",
            None => "{spinner} reading {bytes}",
        };
        Self {
            reader,
            position: 0,
            bar: DelayedBar::new(template, length),
        }
    }
}

impl<R: Read> Read for Reading<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// Less than this is being typed, and a bar would draw over it.
        const TYPED: u64 = 1 << 16;
        let read = self.reader.read(buffer)?;
        self.position += read as u64;
        if self.position > TYPED
            && let Some(bar) = self.bar.due()
        {
            bar.set_position(self.position);
        }
        Ok(read)
    }
}

/// A bar that appears only on a terminal, and only once the work has proved long.
struct DelayedBar {
    template: &'static str,
    length: Option<u64>,
    begun: Instant,
    /// When to draw next; never, if standard error is not a terminal.
    next: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl DelayedBar {
    fn new(template: &'static str, length: Option<u64>) -> Self {
        let begun = Instant::now();
        Self {
            template,
            length,
            begun,
            next: io::stderr().is_terminal().then(|| begun + DELAY),
            bar: None,
        }
    }

    /// The bar, if it is time to bring it up to date.
    fn due(&mut self) -> Option<&ProgressBar> {
        if self.next? > Instant::now() {
            return None;
        }
        self.next = Some(Instant::now() + REFRESH);
        if self.bar.is_none() {
            let bar = self
                .length
                .map_or_else(ProgressBar::no_length, ProgressBar::new)
                .with_style(ProgressStyle::with_template(self.template).ok()?)
                .with_elapsed(self.begun.elapsed())
                .with_finish(ProgressFinish::AndClear);
            bar.enable_steady_tick(REFRESH);
            self.bar = Some(bar);
        }
        self.bar.as_ref()
    }
}

//! The one error type of the library.

use std::fmt::Display;

/// Something that went wrong, worded for the user: the file, the place and the cause, and then what to do about it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}{}", hint.as_ref().map_or_else(String::new, |hint| format!("; {hint}")))]
pub struct Error {
    message: String,
    hint: Option<String>,
    lack: Option<Lack>,
}

/// What a file does not say, and the user must. How to say it differs between commands, scenes and the window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lack {
    /// With the symbol of the unit that its sizes suggest, if they do.
    PlanUnit(Option<&'static str>),
    LayerRoles,
    Scale,
    TrajectoryUnit,
    FrameRate,
    UnitAndFrameRate,
}

/// The result of anything that can meet bad input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), hint: None, lack: None }
    }

    pub(crate) fn lacking(lack: Lack, message: impl Display) -> Self {
        Self { lack: Some(lack), ..Self::new(message) }
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), lack: None, ..self }
    }

    pub(crate) fn without_hint(self) -> Self {
        Self { hint: None, ..self }
    }

    /// Names the folder that the user knows, where it named a temporary one.
    pub(crate) fn in_place_of(self, temporary: &std::path::Path, known: &std::path::Path) -> Self {
        Self { message: self.message.replace(&*temporary.to_string_lossy(), &known.to_string_lossy()), ..self }
    }

    pub(crate) fn lack(&self) -> Option<Lack> {
        self.lack
    }

    /// Hints at how to give what is lacking. The first advice stands.
    pub(crate) fn advised(self, advice: impl FnOnce(Lack) -> &'static str) -> Self {
        match self.lack {
            Some(lack) => self.with_hint(advice(lack)),
            None => self,
        }
    }
}

impl From<candle_core::Error> for Error {
    fn from(error: candle_core::Error) -> Self {
        Self::new(format_args!("the network failed: {error}"))
    }
}

/// Puts a place in front of an error.
pub(crate) trait At<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Box<dyn std::error::Error>>> At<T> for Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|cause| {
            let cause = cause.into().downcast().map_or_else(Error::new, |own: Box<Error>| *own);
            // A reader and its caller may both name the file.
            let place = format!("{place}: ");
            Error { message: place.clone() + cause.message.strip_prefix(&place).unwrap_or(&cause.message), ..cause }
        })
    }
}

/// Returns early with a formatted error. A hint may follow a semicolon.
macro_rules! fail {
    ($message:literal $(, $argument:expr)*; $($hint:tt)+) => {
        return Err($crate::error::Error::new(format!($message $(, $argument)*)).with_hint(format!($($hint)+)))
    };
    ($($message:tt)*) => {
        return Err($crate::error::Error::new(format!($($message)*)))
    };
}
pub(crate) use fail;

/// Passes a value that lies in `low..=high`; NaN never does.
pub(crate) fn within<T: PartialOrd + Display>(name: &str, value: T, low: T, high: T) -> Result<T> {
    if value >= low && value <= high {
        return Ok(value);
    }
    fail!("{name} is {value}, but must be from {low} to {high}")
}

/// The error for a name that is not among `known`, with the nearest right one.
pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |candidate: &str| strsim::jaro_winkler(name, candidate);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let error = Error::new(format_args!("unknown {kind} `{name}`"));
    match nearest {
        Some(nearest) if likeness(nearest) > 0.8 => error.with_hint(format_args!("did you mean `{nearest}`?")),
        Some(_) => error.with_hint(format_args!("choose from {}", known.join(", "))),
        None => error,
    }
}

/// A list for a message: the first few, and how many more there are.
pub(crate) fn first_of(items: impl ExactSizeIterator<Item: Display>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let first = items.take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{first} and {more} more") } else { first }
}

/// Where a name stands among `known`.
pub(crate) fn index_of(kind: &str, name: &str, known: impl IntoIterator<Item: AsRef<str>>) -> Result<usize> {
    let known: Vec<_> = known.into_iter().collect();
    let names = || known.iter().map(AsRef::as_ref);
    names().position(|known| known == name).ok_or_else(|| unknown(kind, name, names()))
}

/// Runs code of another crate that panics on bad input, with no message of its own. A panic becomes an error.
pub(crate) fn quietly<T>(work: impl FnOnce() -> T) -> Result<T> {
    thread_local!(static IS_QUIET: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                usual(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_QUIET.set(false);
    outcome.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Error::new(text.unwrap_or("no cause was given"))
    })
}

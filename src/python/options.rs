//! How a scene is to be run.

use std::path::PathBuf;

use pyo3::prelude::*;
use sidestep::Profile;

use crate::errors::OrRaise;
use crate::mind::{Failure, PythonMind};

#[pyclass(frozen)]
pub struct Options(pub sidestep::Options, pub Failure);

#[pymethods]
impl Options {
    /// `profile` is a name or a file, and coefficients to set on top of it.
    #[new]
    fn new(
        seed: u64,
        mind: Option<String>,
        minds: Vec<(String, Py<PyAny>)>,
        profile: (Option<PathBuf>, Vec<(String, f32)>),
        seconds: Option<f32>,
        weights: Vec<PathBuf>,
        guard: bool,
    ) -> PyResult<Self> {
        let mut options = sidestep::Options::default().seed(seed).guard(guard);
        let failure = Failure::default();
        for (name, function) in minds {
            options = options.define_crowd_mind(&name, PythonMind(function, failure.clone()));
        }
        options = mind.iter().fold(options, |options, name| options.mind(name));
        options = seconds.into_iter().fold(options, sidestep::Options::seconds);
        options = weights.into_iter().fold(options, sidestep::Options::weights);
        let (name, coefficients) = profile;
        let mut profile = name.map(Profile::open).transpose().or_raise()?;
        for (name, value) in coefficients {
            profile.get_or_insert_with(|| options.usual_profile()).set(&name, value).or_raise()?;
        }
        Ok(Self(profile.into_iter().fold(options, sidestep::Options::profile), failure))
    }
}

//! A Python function as a mind.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use sidestep::{CrowdMind, Neighbour, Vec2, View};

/// It is shown so many neighbours, within so many metres.
const NEIGHBOURS: usize = 8;
const NEIGHBOUR_RANGE: f32 = 5.0;

/// What the function raised, until the step is over and it can be raised again.
#[derive(Clone, Default)]
pub struct Failure(Arc<Mutex<Option<PyErr>>>);

impl Failure {
    pub fn check(&self) -> PyResult<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }
}

pub struct PythonMind(pub Py<PyAny>, pub Failure);

/// `Views` in the package names its parts.
fn row(view: &View) -> impl Iterator<Item = f64> {
    let mut near = view.neighbours(NEIGHBOUR_RANGE);
    near.sort_by(|a, b| a.offset.length_squared().total_cmp(&b.offset.length_squared()));
    let wall = view.nearest_wall(NEIGHBOUR_RANGE).unwrap_or(Vec2::NAN);
    let own = [view.velocity(), view.route_direction(), wall].into_iter().flat_map(|vector| vector.to_array());
    let others = near
        .into_iter()
        .flat_map(|Neighbour { offset, velocity, radius, .. }| [offset.x, offset.y, velocity.x, velocity.y, radius]);
    let rest =
        own.chain([view.preferred_speed()]).chain(others.chain(std::iter::repeat(f32::NAN)).take(5 * NEIGHBOURS));
    [view.id() as f64, view.position().x, view.position().y].into_iter().chain(rest.map(f64::from))
}

impl CrowdMind for PythonMind {
    fn wishes(&self, views: &[View<'_>]) -> Vec<Vec2> {
        let rows: Vec<f64> = views.iter().flat_map(row).collect();
        let wishes = Python::attach(|python| {
            let answer = self.0.bind(python).call1((PyArray1::from_vec(python, rows), views.len()))?;
            let answer: PyReadonlyArray2<f32> = answer.extract()?;
            PyResult::Ok(answer.as_slice()?.chunks_exact(2).map(Vec2::from_slice).collect())
        });
        wishes.unwrap_or_else(|error| {
            *self.1.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            Vec::new()
        })
    }
}

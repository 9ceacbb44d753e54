//! Tells the mesh where to begin looking for a point. Spade's own hierarchy goes wrong when points are removed.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use spade::handles::FixedVertexHandle;
use spade::{HasPosition, HintGenerator, Point2, Triangulation};

#[derive(Clone, Default)]
pub struct NearestPoint(RTree<GeomWithData<[f64; 2], FixedVertexHandle>>);

impl HintGenerator<f64> for NearestPoint {
    fn get_hint(&self, position: Point2<f64>) -> FixedVertexHandle {
        self.0.nearest_neighbor(position.into()).map_or(FixedVertexHandle::from_index(0), |point| point.data)
    }

    fn notify_vertex_lookup(&self, _: FixedVertexHandle) {}

    fn notify_vertex_inserted(&mut self, vertex: FixedVertexHandle, position: Point2<f64>) {
        self.0.insert(GeomWithData::new(position.into(), vertex));
    }

    fn notify_vertex_removed(&mut self, moved: Option<Point2<f64>>, vertex: FixedVertexHandle, position: Point2<f64>) {
        self.0.remove_at_point(position.into());
        if let Some(point) = moved.and_then(|moved| self.0.locate_at_point_mut(moved.into())) {
            point.data = vertex;
        }
    }

    fn initialize_from_triangulation<T: Triangulation<Vertex = V>, V: HasPosition<Scalar = f64>>(mesh: &T) -> Self {
        Self(RTree::bulk_load(
            mesh.vertices().map(|point| GeomWithData::new(point.position().into(), point.fix())).collect(),
        ))
    }
}

//! An IFC file as elements with roles and shapes, in metres and in the model's own coordinates.

use std::collections::{BTreeMap, HashSet};

use ifc_lite_processing::{
    Batching, ExportedElement, Features, MeshData, MeshFrame, OnBatch, ProcessingRequest, build_geometry_data_export,
    process,
};
use indicatif::{ProgressBar, ProgressFinish};

use super::records::{Product, Records, line_at};
use super::role::{Chosen, Role};
use super::solid::Solid;
use crate::error::{At, Result, fail, quietly};
use crate::import::roles::LayerRole;

/// Meshing takes some thirty times the file's size in memory.
const MOST_BYTES: usize = 100 << 20;
/// So many elements are built between two steps of the progress bar.
const BATCH: usize = 100;

pub struct Model {
    pub records: Records,
    /// Of every product that has a shape in the file.
    pub roles: BTreeMap<u32, Role>,
    /// Of those that are used, and could be built.
    pub solids: BTreeMap<u32, Solid>,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub id: u32,
    pub product: &'a Product,
    pub solid: &'a Solid,
}

fn check_whole(bytes: &[u8]) -> Result<()> {
    if bytes.len() > MOST_BYTES {
        fail!("the model is larger than the limit of 100 MiB"; "export it without furniture and services");
    }
    let start = bytes.trim_ascii_start();
    if !start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).starts_with(b"ISO-10303-21") {
        fail!("line 1: an IFC model begins with `ISO-10303-21`"; "export it as IFC, in the usual text form");
    }
    if !bytes[bytes.len().saturating_sub(4096)..].windows(16).any(|end| end == b"END-ISO-10303-21") {
        fail!("line {}: the model stops before `END-ISO-10303-21`, so it is cut short", line_at(bytes, bytes.len()));
    }
    Ok(())
}

/// The bar shows only on a terminal.
fn meshes(bytes: &[u8], ids: HashSet<u32>) -> BTreeMap<u32, ExportedElement> {
    let bar = ProgressBar::new(ids.len() as u64).with_finish(ProgressFinish::AndClear);
    let request = ProcessingRequest::default()
        .batching(Batching::new(BATCH, BATCH))
        .features(Features::default().properties(false).presentation_layers(false))
        .retain_meshes(true)
        .ids(Some(ids.into()));
    let result = process(bytes, &request, &mut OnBatch::new(|_: &[MeshData], done, _| bar.set_position(done as u64)));
    let (shift, rotation) = match &result.frame {
        MeshFrame::SiteLocal { placement } => ([placement[12], placement[13], placement[14]], Some(&placement[..])),
        MeshFrame::ModelRtc { anchor } => ((*anchor).into(), None),
        MeshFrame::RawIfc => ([0.0; 3], None),
    };
    build_geometry_data_export(&result.meshes, shift, rotation).elements
}

impl Model {
    pub fn read(bytes: &[u8], layers: &[(String, LayerRole)]) -> Result<Self> {
        check_whole(bytes)?;
        quietly(|| Self::parse(bytes, layers)).at("the model could not be built")?
    }

    fn parse(bytes: &[u8], layers: &[(String, LayerRole)]) -> Result<Self> {
        let records = Records::read(bytes)?;
        let chosen = Chosen::new(layers, &records)?;
        let shaped = records.products.iter().filter(|(_, product)| product.has_shape);
        let role = |id: u32| chosen.role_of(id, &records).unwrap_or_else(|| Role::of(id, &records));
        let roles: BTreeMap<u32, Role> = shaped.map(|(id, _)| (*id, role(*id))).collect();
        let used = roles.iter().filter(|(_, role)| !matches!(role, Role::LeftOut(_))).map(|(id, _)| *id);
        let built = meshes(bytes, used.collect()).into_iter().filter(|(id, _)| roles.contains_key(id));
        let solids = built.filter_map(|(id, mesh)| Some((id, Solid::new(&mesh)?))).collect();
        Ok(Self { records, roles, solids })
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = Element<'_>> {
        let own = self.solids.iter().filter(move |(id, _)| self.roles[id] == role);
        own.map(|(&id, solid)| Element { id, product: &self.records.products[&id], solid })
    }

    /// The shapes of a role, with those of one whole as one. A whole is a product of one of these classes.
    pub fn wholes(&self, roles: &[Role], classes: &[&str]) -> BTreeMap<u32, Solid> {
        let mut triangles = BTreeMap::<u32, Vec<_>>::new();
        for part in roles.iter().flat_map(|role| self.all(*role)) {
            let is_whole = |product: &Product| classes.iter().any(|class| product.word.starts_with(class));
            let whole = self.records.lineage(part.id).filter(|(_, product)| is_whole(product)).last();
            triangles.entry(whole.map_or(part.id, |(id, _)| id)).or_default().extend(&part.solid.triangles);
        }
        triangles.into_iter().filter_map(|(id, triangles)| Some((id, Solid::of(triangles)?))).collect()
    }

    /// By class: how many have a shape that is needed, and could not be built.
    pub fn failed(&self) -> BTreeMap<&str, usize> {
        let wholes: HashSet<u32> = self.records.products.values().filter_map(|product| product.whole).collect();
        let mut counts = BTreeMap::new();
        for (id, _) in self.roles.iter().filter(|(_, role)| **role < Role::Opening) {
            if !self.solids.contains_key(id) && !wholes.contains(id) {
                *counts.entry(&*self.records.products[id].class).or_default() += 1;
            }
        }
        counts
    }
}

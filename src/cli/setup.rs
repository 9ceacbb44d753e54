//! The flags that say what to simulate, which several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::math::DVec2;
use clap::Args;

use super::among::Among;
use crate::error::{Result, fail};
use crate::files;
use crate::geometry::Unit;
use crate::import::{self, Choices};
use crate::measure::overview::Overview;
use crate::measure::recording::Track;
use crate::open::resolve;
use crate::run::Options;
use crate::scene::file::format::FlowCode;
use crate::scene::file::occupancy::Occupancy;
use crate::scene::{Profile, Scene, Source};

#[derive(Args, Clone)]
pub struct Place {
    /// A built-in scene (see `sidestep scenes`), a .ron file or a Vadere scenario [default: plaza]
    #[arg(conflicts_with = "plan")]
    scene: Option<PathBuf>,
    /// A floor plan instead of a scene: DXF, IFC, WKT, GeoJSON, a picture, or the YAML of a ROS map
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// The unit of the plan [default: the one that it declares, or else m]
    #[arg(long, requires = "plan")]
    unit: Option<Unit>,
    /// What a layer holds: floor, walls, obstacles, openings, doors, exits, starts, waypoints, journeys, numbers or ignore. The name may have * and ?
    #[arg(long, value_name = "NAME=ROLE", requires = "plan", value_parser = import::parse_layer)]
    layer: Vec<(String, import::LayerRole)>,
    /// Use only this part of a drawing, in its own coordinates, or of a picture, in pixels from the top left
    #[arg(long, value_name = "X,Y,X,Y", requires = "plan", allow_hyphen_values = true, value_parser = import::parse_crop)]
    crop: Option<[DVec2; 2]>,
    /// The metres that one pixel of a picture stands for
    #[arg(long, value_name = "METRES", requires = "plan")]
    scale: Option<f64>,
    /// Only lay the picture on an empty floor, to trace over in the editor
    #[arg(long, requires = "scale")]
    trace: bool,
    /// A table (CSV, .xlsx or .ods) with x, y, goal_x and goal_y, in metres
    #[arg(long, value_name = "FILE")]
    people: Option<PathBuf>,
    /// A table of vehicles, with id, time, x, y, heading in radians, length and width
    #[arg(long, value_name = "FILE")]
    obstacles: Option<PathBuf>,
    /// A table with time, origin, destination and count, which names the scene's exits and areas
    #[arg(long, value_name = "FILE")]
    demand: Option<PathBuf>,
    /// Hold every door and stair to the flow that this design code assumes
    #[arg(long, value_name = "CODE")]
    flows: Option<FlowCode>,
    /// This many people, shared among a plan's start areas or put at random places. They make for the exits, or else for random goals
    #[arg(long, value_name = "N")]
    crowd: Option<usize>,
    /// How many start in each room of this name or use: a count, or m² a person, as in 'Office*=4' or '*=2.5m2'
    #[arg(long, value_name = "ROOMS=N", conflicts_with = "crowd")]
    occupancy: Vec<Occupancy>,
    /// A scene file that does not exist is an empty floor, and no error.
    #[arg(skip)]
    may_be_new: bool,
}

#[derive(Args, Clone)]
pub struct Setup {
    #[command(flatten)]
    place: Place,
    /// Stop after this many simulated seconds
    #[arg(long, allow_negative_numbers = true)]
    seconds: Option<f32>,
    #[command(flatten)]
    minds: Minds,
    #[command(flatten)]
    pub among: Among,
}

#[derive(Args, Clone)]
pub struct Minds {
    /// Give everyone this mind: cognitive, thesis, rays, evolved, theory-of-mind, social-force, direct or time-gap
    #[arg(long, value_name = "NAME")]
    mind: Option<String>,
    /// Give everyone this profile: a built-in name or a .ron file
    #[arg(long, value_name = "PROFILE")]
    profile: Option<PathBuf>,
    /// A weight file, or a folder that `sidestep train` wrote. May be repeated
    #[arg(long, value_name = "PATH")]
    weights: Vec<PathBuf>,
    /// Decides everything that is random [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Let people pass through each other and through obstacles
    #[arg(long)]
    no_guard: bool,
    /// Plan every leg as a straight line
    #[arg(long)]
    no_planner: bool,
}

fn tell_how_it_was_read(source: &Source) {
    let Some(account) = &source.account else { return };
    eprintln!("{}: {}; unit: {} ({})", source.name, account.format, account.unit.0, account.unit.1);
    account.layers_in_short(true).iter().for_each(|line| eprintln!("  {line}"));
}

impl Place {
    fn new_file(&self) -> Option<&Path> {
        let is_new = |path: &&Path| files::extension(path) == "ron" && matches!(path.try_exists(), Ok(false));
        self.scene.as_deref().filter(|_| self.may_be_new).filter(is_new)
    }

    /// Notes go to stderr as soon as they are known, since they may explain a failure. So does a short account, if asked for.
    /// The overview that this took comes with the scene, unless people or vehicles were added since.
    pub fn load(&self, gives_account: bool) -> Result<(Scene, Option<Overview>)> {
        let tell = |notes: &[String]| notes.iter().for_each(|note| eprintln!("{note}"));
        let mut scene = match &self.plan {
            Some(plan) => {
                let choices = Choices {
                    unit: self.unit,
                    layers: self.layer.clone(),
                    crop: self.crop,
                    scale: self.scale,
                    is_traced: self.trace,
                };
                let source = import::read(plan, &choices)?;
                let told = source.clone();
                let scene = resolve(source);
                scene.inspect_err(|_| {
                    tell_how_it_was_read(&told);
                    tell(&told.notes)
                })?
            }
            None if self.scene.is_none() && self.people.is_some() => fail!("--people needs a scene or --plan FILE"),
            None if let Some(path) = self.new_file() => {
                eprintln!("{}: there is no such file yet. Saving the scene makes it.", path.display());
                Scene::blank(Some(path))
            }
            None => Scene::open(self.scene.as_deref().unwrap_or(Path::new("plaza")))?,
        };
        let told = scene.notes.clone();
        let overview = scene.source.path.is_some().then(|| Overview::of(&scene));
        let trapped = overview.iter().filter_map(Overview::no_way_out_in_words);
        trapped.for_each(|line| eprintln!("{}: {line}", scene.source.name));
        if gives_account && self.plan.is_some() {
            tell_how_it_was_read(&scene.source);
        }
        tell(&told);
        if let Some(overview) = overview.as_ref().filter(|_| gives_account) {
            let size = scene.source.account.as_ref().map(|_| overview.size_in_words());
            size.into_iter()
                .chain(overview.sealed_in_words())
                .for_each(|line| eprintln!("{}: {line}", scene.source.name));
        }
        let as_read = Arc::clone(&scene.source);
        if !self.occupancy.is_empty() {
            scene = scene.with_occupancy(&self.occupancy)?;
        }
        if let Some(people) = &self.people {
            scene = scene.with_people(people)?;
        }
        if let Some(obstacles) = &self.obstacles {
            scene = scene.with_obstacles(obstacles)?;
        }
        if let Some(count) = self.crowd {
            scene = scene.with_crowd(count)?;
        }
        if let Some(demand) = &self.demand {
            scene = scene.with_demand(demand)?;
        }
        if self.flows.is_some() {
            scene = scene.with_flow_code(self.flows)?;
        }
        scene.notes.iter().filter(|note| !told.contains(note)).for_each(|note| eprintln!("{note}"));
        let overview = overview.filter(|_| Arc::ptr_eq(&as_read, &scene.source));
        Ok((scene, overview))
    }
}

impl Setup {
    /// Returns whether the scene is a new one.
    pub fn allow_a_new_scene(&mut self) -> bool {
        self.place.may_be_new = true;
        self.place.new_file().is_some()
    }

    pub fn names_a_place(&self) -> bool {
        self.place.scene.is_some() || self.place.plan.is_some()
    }

    /// The same flags on another scene or plan.
    pub fn in_place(&self, name: &Path) -> Self {
        let mut other = self.clone();
        let is_plan = name.extension().is_some()
            && import::formats::expect(name, import::formats::Wanted::Scene).is_err()
            && name.exists()
            && files::extension(name) != "ron";
        other.place.plan = is_plan.then(|| name.to_owned());
        other.place.scene = (!is_plan).then(|| name.to_owned());
        other
    }

    /// A scene with people in it.
    pub fn load(&self) -> Result<(Scene, Options)> {
        let (scene, options, _) = self.load_even_if_empty()?;
        if self.place.plan.is_some() && scene.is_empty() && options.among.is_none() {
            fail!("--plan needs --people FILE or --crowd N, as {} declares no start area", scene.source.name);
        }
        Ok((scene, options))
    }

    /// With what those recorded people really did whose places walkers take.
    pub fn load_even_if_empty(&self) -> Result<(Scene, Options, Arc<[Track]>)> {
        let (mut scene, _) = self.place.load(true)?;
        let mut options = self.minds.options()?;
        let mut replaced = Arc::default();
        if let Some(cast) = self.among.cast(self.names_a_place().then_some(&scene))? {
            scene = cast.scene;
            options.among = Some(cast.as_recorded);
            replaced = cast.replaced;
        }
        scene.inputs.extend(self.minds.profile.iter().cloned().chain(options.weight_files()));
        options.seconds = self.seconds;
        Ok((scene, options, replaced))
    }
}

impl Minds {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.seed = self.seed.unwrap_or(options.seed);
        options.is_seed_chosen = self.seed.is_some();
        options.mind.clone_from(&self.mind);
        options.profile = self.profile.as_ref().map(Profile::open).transpose()?;
        options.weights.clone_from(&self.weights);
        options.guard = !self.no_guard;
        options.planner = !self.no_planner;
        options.preloaded()
    }
}

//! The weights of the learned minds, shipped or loaded.

use std::path::Path;
use std::sync::OnceLock;

use super::cognitive::habits::HABITS;
use super::cognitive::imitation;
use super::cognitive::inputs::interaction::INTERACTION;
use super::cognitive::inputs::planner::PLANNER;
use super::evolved::EVOLVED;
use super::rays::RAYS;
use super::thesis::interact::THESIS_INTERACTION;
use super::thesis::plan::THESIS_PLANNER;
use crate::error::{At, Result, fail, unknown};
use crate::policy::{Policies, Role, WeightFile};

const SHIPPED: [(Role, &[u8]); 7] = [
    (PLANNER, include_bytes!("../../trained/planner.safetensors")),
    (INTERACTION, include_bytes!("../../trained/interaction.safetensors")),
    (THESIS_PLANNER, include_bytes!("../../trained/thesis-planner.safetensors")),
    (THESIS_INTERACTION, include_bytes!("../../trained/thesis-interaction.safetensors")),
    (RAYS, include_bytes!("../../trained/rays.safetensors")),
    (EVOLVED, include_bytes!("../../trained/evolved.safetensors")),
    (HABITS, include_bytes!("../../trained/habits.safetensors")),
];

pub fn roles() -> [Role; SHIPPED.len()] {
    SHIPPED.map(|(role, _)| role)
}

/// The weights that are embedded in the program.
pub fn shipped(role: Role) -> Result<WeightFile> {
    static FILES: [OnceLock<Result<WeightFile>>; SHIPPED.len()] = [const { OnceLock::new() }; SHIPPED.len()];
    let index = roles().iter().position(|known| *known == role).expect("every role has weights");
    FILES[index].get_or_init(|| WeightFile::parse(SHIPPED[index].1)).clone().at("the shipped weights")
}

/// The names of those policies whose weights are not the shipped ones.
pub fn not_shipped(policies: &Policies) -> Result<Vec<&'static str>> {
    let shipped = load(&[] as &[&Path])?;
    let differs = |role: &Role| {
        let has_own_imitation = *role == INTERACTION && policies.imitation() != shipped.imitation();
        has_own_imitation || policies.get(*role).is_some_and(|network| shipped.get(*role) != Some(network))
    };
    Ok(roles().into_iter().filter(differs).map(|role| role.name).collect())
}

fn with_file(policies: Policies, role: Role, file: &WeightFile) -> Result<Policies> {
    let policies = policies.with(role, file.actor(role)?);
    Ok(if role == INTERACTION { policies.with_imitation(role, imitation::network_in(file)?) } else { policies })
}

/// The shipped policies, less those that `sources` replace. Each is a weight file, or a folder that `train` wrote.
pub fn load(sources: &[impl AsRef<Path>]) -> Result<Policies> {
    let mut policies = Policies::default();
    for source in sources.iter().map(AsRef::as_ref) {
        let in_folder = roles().map(|role| role.file_in(source)).into_iter().filter(|path| path.exists());
        let paths: Vec<_> = if source.is_dir() { in_folder.collect() } else { vec![source.to_owned()] };
        if paths.is_empty() {
            fail!(
                "{}: the folder has no weight file named after a policy, such as interaction.safetensors",
                source.display()
            );
        }
        for path in paths {
            let file = WeightFile::read(&path)?;
            let role = roles().into_iter().find(|role| role.name == file.record.policy);
            let role = role
                .ok_or_else(|| unknown("policy", &file.record.policy, roles().map(|role| role.name)))
                .at(path.display())?;
            policies = with_file(policies, role, &file).at(path.display())?;
        }
    }
    // Habits shift the policy's coefficients, which would hardly show beside the shipped imitation network.
    let is_by_habits = policies.get(HABITS).is_some() && policies.get(INTERACTION).is_none();
    for role in roles() {
        if policies.get(role).is_none() {
            policies = with_file(policies, role, &shipped(role)?)?;
        }
    }
    if is_by_habits {
        policies = policies.with_imitation(INTERACTION, None);
    }
    Ok(policies)
}

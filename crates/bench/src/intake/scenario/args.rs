//! The arguments that name a scenario and change it.

use std::path::PathBuf;

use super::cases::Scenario;
use super::layers::Setting;
use super::loader::load;
use crate::base::error::{Error, Result};
use crate::base::output;

#[derive(clap::Args)]
pub struct ScenarioArgs {
    /// The scenario file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    scenario: PathBuf,
    /// Override a key, as in repair.wait=15min; an empty value takes the key away
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Override the scenario's seed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<String>,
}

impl ScenarioArgs {
    /// Loads the scenario and prints its notes. `trials` is the value of `--trials`.
    pub fn load(&self, trials: Option<&str>) -> Result<Scenario> {
        let mut settings = Vec::new();
        for text in &self.set {
            let (key, value) = text.split_once('=').ok_or_else(|| {
                Error::input(format!("--set {text}: there is no value"))
                    .with_help("write KEY=VALUE, as in --set repair.wait=15min")
            })?;
            settings.push(Setting::new(format!("--set {text}"), key, value));
        }
        for (key, value) in [("seed", self.seed.as_deref()), ("trials", trials)] {
            settings
                .extend(value.map(|value| Setting::new(format!("--{key} {value}"), key, value)));
        }
        let scenario = load(&self.scenario, &settings)?;
        scenario.notes.iter().for_each(output::note);
        scenario.warnings.iter().for_each(output::warn);
        Ok(scenario)
    }
}

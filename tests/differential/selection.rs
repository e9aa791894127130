//! The part of the test that `ODBRIDGE_DIFFERENTIAL` asks for.

use std::env;

use crate::corpus::{Corpus, Group, Mode};
use crate::engine::Engine;

/// An empty list selects all.
#[derive(Default)]
pub struct Selection {
    engines: Vec<Engine>,
    modes: Vec<Mode>,
    groups: Vec<String>,
}

impl Selection {
    pub fn from_environment() -> Self {
        let mut selection = Self::default();
        let words = env::var("ODBRIDGE_DIFFERENTIAL").unwrap_or_default();
        for word in words.split(',').filter(|word| !word.is_empty()) {
            let has_group = |engine: &Engine| {
                engine.folder().join("groups").join(format!("{word}.sql")).exists()
            };
            if let Some(engine) = Engine::ALL.into_iter().find(|it| it.name() == word) {
                selection.engines.push(engine);
            } else if let Some(mode) = Mode::named(word) {
                selection.modes.push(mode);
            } else {
                assert!(Engine::ALL.iter().any(has_group), "{word} is no database, mode or group");
                selection.groups.push(word.to_owned());
            }
        }
        selection
    }

    pub fn has_every_group(&self) -> bool {
        self.groups.is_empty()
    }

    pub fn runs<'a>(&self, engine: Engine, corpus: &'a Corpus) -> Vec<(&'a Group, Mode)> {
        let all = corpus.groups.iter().flat_map(|group| Mode::ALL.map(|mode| (group, mode)));
        all.filter(|(group, mode)| {
            allows(&self.engines, &engine)
                && allows(&self.modes, mode)
                && allows(&self.groups, &group.name)
        })
        .collect()
    }
}

fn allows<T: PartialEq>(list: &[T], item: &T) -> bool {
    list.is_empty() || list.contains(item)
}

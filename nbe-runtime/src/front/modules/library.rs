//! The modules that one reading has met, so that each is read once.

use crate::front::diagnostics::Located;
use crate::front::diagnostics::Warning;
use crate::front::scope::{Origin, Scope};
use crate::syntax::{Calculus, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::sync::Arc;

/// The text of a module, in a form that a macro can hand on to other crates.
#[derive(Clone)]
pub struct Unit {
    /// Tells it from every other module.
    pub id: Name,
    /// What messages call it.
    pub shown: Name,
    /// Its items.
    pub text: String,
    /// What each `use` in it names, the prelude apart.
    pub uses: Vec<Name>,
}

impl Unit {
    pub(in crate::front) fn origin(&self) -> Origin {
        Origin { id: self.id.clone(), shown: self.shown.clone() }
    }
}

#[derive(Clone)]
pub struct Loaded {
    pub scope: Arc<Scope>,
    pub errors: Vec<Located>,
    pub lemmas: Vec<Arc<super::statement::Statement>>,
}

/// Modules, by their ids.
#[derive(Default)]
pub struct Library {
    pub(in crate::front) units: FxHashMap<Name, Unit>,
    pub(in crate::front) loaded: FxHashMap<(Name, Calculus), Loaded>,
    /// Those being read, outermost first.
    pub(in crate::front) open: Vec<Origin>,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// The warnings in them.
    pub warnings: Vec<Warning>,
}

impl Library {
    /// Makes `unit` one that a `use` can name.
    pub fn add(&mut self, unit: Unit) {
        self.units.insert(unit.id.clone(), unit);
    }

    /// The units that it has.
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.units.values()
    }

    /// The unit `id` and all that it uses, as one string.
    pub fn bundle(&self, id: &Name) -> String {
        let (mut text, mut seen, mut todo) = (String::new(), FxHashSet::default(), vec![id]);
        while let Some(unit) = todo.pop().and_then(|id| self.units.get(id)) {
            for field in [&*unit.id, &unit.shown, &unit.uses.join(" "), &unit.text] {
                text += &format!("{}:{field}", field.len());
            }
            todo.extend(unit.uses.iter().filter(|id| seen.insert(*id)));
        }
        text
    }

    /// Adds the units of a bundle, and returns the id of the first.
    pub fn unbundle(&mut self, mut text: &str) -> Option<Name> {
        let mut field = || {
            let (length, rest) = text.split_once(':')?;
            let field;
            (field, text) = rest.split_at_checked(length.parse().ok()?)?;
            Some(field)
        };
        let mut first = None;
        while let [Some(id), Some(shown), Some(uses), Some(text)] = [(); 4].map(|()| field()) {
            first.get_or_insert_with(|| id.into());
            let uses = uses.split_whitespace().map(Name::from).collect();
            self.add(Unit { id: id.into(), shown: shown.into(), text: text.to_owned(), uses });
        }
        first
    }
}

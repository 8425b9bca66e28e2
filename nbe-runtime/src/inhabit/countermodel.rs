//! Why a type has no term.

use super::decide::{World, WorldId};
use crate::print::shorten;
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashMap;
use std::fmt;

/// A Kripke model whose world 0 satisfies the context and not the type.
///
/// An atom that holds in a world holds in all later ones. `A -> B` holds in a world if `B` holds
/// wherever `A` does from there on. The type of every term holds wherever its context does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Countermodel(Vec<(Vec<String>, Vec<usize>)>);

impl Countermodel {
    /// A model with more worlds displays only their number.
    const MAX_SHOWN: usize = 8;

    pub(super) fn new(table: &TypeTable, worlds: &[World]) -> Countermodel {
        let root = WorldId(worlds.len() - 1);
        let (mut order, mut numbers, mut model) =
            (vec![root], FxHashMap::from_iter([(root, 0)]), Vec::new());
        while let Some(world) = order.get(model.len()).map(|id| &worlds[id.0]) {
            let atoms = table.shapes.iter().zip(0..).filter_map(|(ty, id)| match ty {
                Shape::Atom(atom) if world.has(TypeRef(id)) => Some(atom.to_string()),
                _ => None,
            });
            let mut number = |id: WorldId| {
                *numbers.entry(id).or_insert_with(|| {
                    order.push(id);
                    order.len() - 1
                })
            };
            let later =
                std::collections::BTreeSet::from_iter(world.later.iter().map(|&id| number(id)));
            model.push((atoms.collect(), later.into_iter().collect()));
        }
        Countermodel(model)
    }

    /// The number of worlds.
    pub fn worlds(&self) -> usize {
        self.0.len()
    }

    /// The atoms that hold in `world`.
    pub fn atoms(&self, world: usize) -> impl Iterator<Item = &str> {
        self.0.get(world).into_iter().flat_map(|(atoms, _)| atoms).map(String::as_str)
    }

    /// The worlds that `world` leads to. What they lead to is later than it too.
    pub fn successors(&self, world: usize) -> impl Iterator<Item = usize> {
        self.0.get(world).into_iter().flat_map(|(_, later)| later).copied()
    }
}

impl fmt::Display for Countermodel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let holding = |atoms: &[String]| match atoms.len() {
            0 => "no atom holds".to_owned(),
            count => format!(
                "only {} hold{}",
                shorten(&atoms.join(", "), 200),
                if count == 1 { "s" } else { "" }
            ),
        };
        match &self.0[..] {
            [(atoms, _)] => write!(f, "the type is false when {}", holding(atoms)),
            all if all.len() > Countermodel::MAX_SHOWN => {
                write!(f, "the type is false in a Kripke model of {} worlds", all.len())
            }
            all => {
                write!(f, "the type is false at world 0 of this Kripke model")?;
                for (number, (atoms, later)) in all.iter().enumerate() {
                    write!(f, "\n    world {number}: {}", holding(atoms))?;
                    for (at, world) in later.iter().enumerate() {
                        write!(f, "{} {world}", if at == 0 { "; it leads to" } else { "," })?;
                    }
                }
                Ok(())
            }
        }
    }
}

impl std::error::Error for Countermodel {}

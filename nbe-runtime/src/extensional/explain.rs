//! From a model in which two terms differ to a counterexample that a reader can check.

use super::compare::{Observation, Place};
use super::counterexample::Counterexample;
use super::graph::{Bit, VertexId};
use super::model::Assumption;
use super::search::{Difference, Search};
use super::writer::Writer;
use crate::limits::Limited;
use crate::print::shorten;

use crate::syntax::{DynType, Hint, Judgement, Name, Side};

/// The way from the terms to the place that is shown, as the text around that place.
struct Context {
    arguments: Vec<String>,
    before: String,
    after: Vec<String>,
    is_operand: bool,
}

impl Context {
    fn enter(&mut self, open: &str, close: &str, is_delimited: bool, holds_operand: bool) {
        if self.is_operand && !is_delimited {
            self.before.push('(');
            self.after.push(")".into());
        }
        self.before += open;
        self.after.push(close.into());
        self.is_operand = holds_operand;
    }

    fn around(&self, text: &str) -> String {
        let after: String = self.after.iter().rev().map(String::as_str).collect();
        shorten(&self.before, 500) + text + &shorten(&after, 500)
    }
}

/// The constructor and the field that the start of `path` leads into, and how many steps that takes.
fn field_of(ty: &DynType, path: &[(Place, Observation)]) -> Option<(usize, usize, usize)> {
    let (data, mut steps) = (ty.data()?, path.iter().map(|(_, step)| step));
    let mut count_rights = |most: usize| {
        let mut rights = 0;
        while rights < most {
            match steps.next()? {
                Observation::Payload(Side::Right, _) | Observation::Component(Side::Right) => {
                    rights += 1
                }
                _ => return Some((rights, rights + 1)),
            }
        }
        Some((rights, rights))
    };
    let (number, first) = count_rights(data.constructors.len() - 1)?;
    let (field, second) = count_rights(data.width(number).checked_sub(1)?)?;
    Some((number, field, first + second))
}

/// The types along `path`. It ends early at a recursive type, or if it ends among the constructors of a data type.
pub fn types_along(ty: &DynType, path: &[(Place, Observation)]) -> Vec<DynType> {
    let (mut types, mut checked) = (vec![ty.clone()], 0);
    for (at, (_, step)) in path.iter().enumerate() {
        if types[at].family().is_some() {
            break;
        } else if at >= checked && types[at].data().is_some() {
            let Some((.., steps)) = field_of(&types[at], &path[at..]) else { break };
            checked = at + steps;
        }
        types.push(match *step {
            Observation::Argument(..) => types[at].part(1),
            Observation::Component(side) | Observation::Payload(side, _) => {
                types[at].part(side as usize)
            }
        });
    }
    types
}

impl Search {
    /// Both values at `place`. The difference is settled, so they may be given up on.
    fn results(&mut self, place: Place) -> Option<[VertexId; 2]> {
        let limit = self.symbolic.machine.allow(20_000_000);
        let nodes = self
            .symbolic
            .reify(place.values[0], place.goal)
            .and_then(|left| Ok([left, self.symbolic.reify(place.values[1], place.goal)?]));
        self.symbolic.machine.abandon(limit);
        nodes.ok()
    }
}

pub fn describe(
    mut search: Search,
    Difference { path, end, claim }: Difference,
    term: &Judgement,
) -> Limited<Counterexample> {
    let effort = search.begin_explaining();
    let types = types_along(&term.ty, &path);
    let shown = types.len() - 1;
    let results = search.results(path.get(shown).map_or(end, |(place, _)| *place));
    let mut roots = search.first_roots(term, &path, shown);
    if results.is_none() {
        roots.extend(
            end.values.iter().filter_map(|&value| search.symbolic.tag(value)).map(Bit::node),
        );
    }
    roots.extend(results.into_iter().flatten());
    let (assumptions, empty_atoms) = search.settle(claim, &roots, effort)?;

    let Search { symbolic, solver: Some(solver), .. } = &mut search else {
        unreachable!("a model was found")
    };
    let mut form = |node| {
        solver.model.form(&symbolic.graph, &mut solver.circuit, node, &mut symbolic.machine.meter)
    };
    let forms = results.map(|[left, right]| Ok([form(left)?, form(right)?])).transpose()?;
    let name = |id| symbolic.machine.name(id).cloned();
    let mut writer = Writer::new(&mut solver.model.forms, empty_atoms.clone());
    for (number, (name, ty)) in (0..).zip(term.named_context()) {
        writer.hypothesis(number, Hint::named(name), ty);
    }
    let mut context = Context {
        arguments: Vec::new(),
        before: String::new(),
        after: Vec::new(),
        is_operand: false,
    };
    let mut at = 0;
    while at < shown {
        let mut steps = 1;
        match (path[at].1, types[at].data().zip(field_of(&types[at], &path[at..]))) {
            (_, Some((data, (number, field, taken)))) => {
                let constructor = &data.constructors[number];
                let open = format!("{}{} ", constructor.name, " _".repeat(field));
                context.enter(&open, &" _".repeat(constructor.fields - field - 1), false, true);
                steps = taken;
            }
            (Observation::Argument(hint, number), _) => {
                match writer.hypothesis(number, name(hint), types[at].part(0)) {
                    name if context.before.is_empty() => context.arguments.push(name),
                    name => context.enter(&format!("λ{name}. "), "", false, false),
                }
            }
            (Observation::Component(side), _) => {
                context.enter(side.pick("(", "(_, "), side.pick(", _)", ")"), true, false)
            }
            (Observation::Payload(side, _), _) => {
                context.enter(side.pick("inl ", "inr "), "", false, true)
            }
        }
        at += steps;
    }
    for &Assumption { neutral, fact, node, .. } in &assumptions {
        writer.assume(neutral, fact, symbolic.payload_name(node, fact));
    }
    let assumptions = writer.assumptions();
    let results = [0, 1].map(|n| {
        context.around(&forms.map_or("…".to_owned(), |forms| {
            writer.text(forms[n], &types[shown], context.is_operand)
        }))
    });
    let empty_atoms = empty_atoms.iter().map(Name::to_string).collect();
    Ok(Counterexample {
        empty_atoms,
        arguments: context.arguments,
        assumptions,
        results,
        ..Counterexample::default()
    })
}

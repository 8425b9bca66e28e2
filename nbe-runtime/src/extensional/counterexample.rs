//! A difference in words: what was assumed, and what each term then gives.

use super::canonical::Job;
use super::form::{Form, Forms};
use super::search::{Difference, Observation, Search};
use crate::machine::{Cell, FormId, Goal};
use crate::print::shorten;
use crate::syntax::{Judgement, Name, Side};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// Assumptions under which two terms differ, and what each then gives.
///
/// Its parts are text in the term language, in the writer's own names. A `_` stands for a part
/// that does not matter, `unreachable` for one that no argument can reach, and `…` for one that
/// is too long to show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterexample {
    empty_atoms: Vec<String>,
    arguments: Vec<String>,
    assumptions: Vec<(String, String)>,
    results: [String; 2],
    /// The results are the terms' types, which differ.
    is_about_types: bool,
}

impl Counterexample {
    pub(super) fn of_types(left: &Judgement, right: &Judgement) -> Counterexample {
        let results = [left, right].map(|term| term.signature(500));
        Counterexample { results, is_about_types: true, ..Counterexample::default() }
    }

    /// The atoms that are assumed empty. All others have as many elements as it takes.
    pub fn empty_atoms(&self) -> impl Iterator<Item = &str> {
        self.empty_atoms.iter().map(String::as_str)
    }

    /// The names of the arguments that both terms are applied to.
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().map(String::as_str)
    }

    /// Each neutral that was asked about, and the pattern it is assumed to match. Later ones may
    /// use the variables of earlier patterns.
    pub fn assumptions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.assumptions.iter().map(|(neutral, pattern)| (&**neutral, &**pattern))
    }

    /// What the left term gives.
    pub fn left(&self) -> &str {
        &self.results[0]
    }

    /// What the right term gives.
    pub fn right(&self) -> &str {
        &self.results[1]
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = &self.results;
        if self.is_about_types {
            return write!(
                f,
                "the terms differ in context or type\nleft has   {left}\nright has  {right}"
            );
        }
        if !self.arguments.is_empty() {
            write!(f, "applied to {}, ", shorten(&self.arguments.join(" "), 200))?;
        }
        let unconditional = self.empty_atoms.is_empty() && self.assumptions.is_empty();
        writeln!(f, "the terms differ{}", if unconditional { "" } else { " when" })?;
        for atom in self.empty_atoms() {
            writeln!(f, "    the type {atom} is empty")?;
        }
        let widths = self.assumptions().map(|(neutral, _)| neutral.chars().count());
        let width = widths.filter(|&width| width <= 40).max().unwrap_or(0);
        for (neutral, pattern) in self.assumptions() {
            writeln!(f, "    {neutral:width$} = {pattern}")?;
        }
        write!(f, "left gives   {left}\nright gives  {right}")
    }
}

impl Search<'_> {
    pub fn explain(&mut self, Difference { goal, atoms }: Difference) -> Counterexample {
        self.adopt(&atoms);
        let needed = self.run.assumptions.len();
        let sides = [0, 1].map(|n| match self.machine.heap[self.jobs.compared[n]] {
            Cell::Inject(side, ..) => side.pick("inl _", "inr _"),
            _ => "_",
        });
        // The difference is settled. If the payloads are too costly to show, the sides will do.
        let mut reify = |n: usize| {
            self.perform([Job::Reify(self.jobs.compared[n], goal)]).map(|()| self.result())
        };
        let forms = reify(0).and_then(|left| Ok([left, reify(1)?])).ok();
        if forms.is_none() {
            self.run.assumptions.truncate(needed);
        }

        let mut writer = Writer {
            forms: &self.forms,
            taken: FxHashSet::default(),
            hypotheses: Vec::new(),
            payloads: FxHashMap::default(),
            bound: FxHashMap::default(),
        };
        for (name, _) in self.term.named_context() {
            writer.add_hypothesis(Some(&name.into()));
        }
        let (mut arguments, mut before, mut after) = (Vec::new(), String::new(), Vec::new());
        let mut is_operand = false;
        for observation in &self.run.path {
            let (open, close) = match *observation {
                Observation::Argument(name) if before.is_empty() => {
                    arguments.push(writer.add_hypothesis(self.machine.name(name)));
                    continue;
                }
                Observation::Argument(name) => {
                    (format!("λ{}. ", writer.add_hypothesis(self.machine.name(name))), "")
                }
                Observation::Component(side) => {
                    (side.pick("(", "(_, ").to_owned(), side.pick(", _)", ")"))
                }
                Observation::Payload(side) => (side.pick("inl ", "inr ").to_owned(), ""),
            };
            if is_operand && close.is_empty() {
                before.push('(');
                after.push(")");
            }
            before += &open;
            after.push(close);
            is_operand = matches!(observation, Observation::Payload(_));
        }
        let after: String = after.into_iter().rev().collect();

        let mut assumptions = Vec::new();
        for assumption in &self.run.assumptions {
            let (neutral, side) = (writer.text(assumption.neutral, false), assumption.side);
            let is_unit = assumption.payloads.map(|ty| matches!(self.goals[ty], Goal::Unit));
            let pattern = match (is_unit, side.pick("inl", "inr")) {
                ([true, true], _) => side.pick("true", "false").to_owned(),
                (_, keyword) if is_unit[side as usize] => format!("{keyword} ()"),
                (_, keyword) => {
                    let name = writer.fresh(self.machine.name(assumption.name));
                    writer.payloads.insert((side, assumption.neutral), name.clone());
                    format!("{keyword} {name}")
                }
            };
            assumptions.push((neutral, pattern));
        }
        let results = [0, 1].map(|n| {
            let result = match forms {
                Some(forms) => writer.text(forms[n], is_operand),
                None if is_operand => format!("({})", sides[n]),
                None => sides[n].to_owned(),
            };
            shorten(&before, 500) + &result + &shorten(&after, 500)
        });
        let is_empty = |(_, inhabited): &(&Name, &Option<bool>)| **inhabited == Some(false);
        let empty_atoms =
            self.goals.atoms.iter().zip(&atoms).filter(is_empty).map(|(atom, _)| atom.to_string());
        Counterexample {
            empty_atoms: empty_atoms.collect(),
            arguments,
            assumptions,
            results,
            is_about_types: false,
        }
    }
}

struct Writer<'a> {
    forms: &'a Forms,
    taken: FxHashSet<String>,
    hypotheses: Vec<String>,
    payloads: FxHashMap<(Side, FormId), String>,
    bound: FxHashMap<u32, String>,
}

enum Item {
    Text(String),
    /// A form, and whether it is an operand.
    Form(FormId, bool),
    /// From here on, the payload of a neutral has this name, or none.
    Scope(Side, FormId, Option<String>),
}

impl Writer<'_> {
    fn fresh(&mut self, hint: Option<&Name>) -> String {
        let stem = hint.map_or("x", |name| name);
        let numbered = (self.taken.len() / 16 * 16..).map(|n| format!("{stem}{}", n + 1));
        let plain = [stem, "y", "z"]
            .into_iter()
            .take(if hint.is_some() { 1 } else { 3 })
            .map(str::to_owned);
        plain
            .chain(numbered)
            .find(|name| self.taken.insert(name.clone()))
            .expect("numbers never run out")
    }

    fn add_hypothesis(&mut self, hint: Option<&Name>) -> String {
        let name = self.fresh(hint);
        self.hypotheses.push(name.clone());
        name
    }

    fn text(&mut self, root: FormId, is_operand: bool) -> String {
        const BUDGET: usize = 1500;
        let mut out = String::new();
        let mut todo = vec![Item::Form(root, is_operand)];
        while let Some(item) = todo.pop() {
            match item {
                Item::Scope(side, neutral, Some(name)) => {
                    _ = self.payloads.insert((side, neutral), name)
                }
                Item::Scope(side, neutral, None) => _ = self.payloads.remove(&(side, neutral)),
                _ if out.len() > BUDGET => {}
                Item::Text(text) => out += &text,
                Item::Form(form, is_operand) => {
                    let (items, is_atomic) = self.items(form);
                    let parenthesis =
                        |text: &str| (is_operand && !is_atomic).then(|| Item::Text(text.into()));
                    todo.extend(
                        parenthesis("(").into_iter().chain(items).chain(parenthesis(")")).rev(),
                    );
                }
            }
        }
        shorten(&out, BUDGET)
    }

    /// Also says whether the text needs no parentheses as an operand.
    fn items(&mut self, form: FormId) -> (Vec<Item>, bool) {
        let text = |text: &str| Item::Text(text.into());
        let (open, operand) = (|form| Item::Form(form, false), |form| Item::Form(form, true));
        let items = match self.forms[form] {
            Form::Hypothesis(number) => vec![text(&self.hypotheses[number as usize])],
            Form::Bound(height) => vec![text(&self.bound[&height])],
            Form::Open(_) => unreachable!("results mention no open variable"),
            Form::Payload(side, neutral) => match self.payloads.get(&(side, neutral)) {
                Some(name) => vec![text(name)],
                None => {
                    let arms = side.pick(
                        "inl x => x | inr _ => unreachable",
                        "inl _ => unreachable | inr x => x",
                    );
                    return (
                        vec![text("(case "), open(neutral), text(&format!(" of {{ {arms} }})"))],
                        true,
                    );
                }
            },
            Form::Unit => vec![text("()")],
            Form::Bool(side) => vec![text(side.pick("true", "false"))],
            Form::Pair(a, b) => {
                return (vec![text("("), open(a), text(", "), open(b), text(")")], true);
            }
            Form::App(function, argument) => vec![open(function), text(" "), operand(argument)],
            Form::Project(side, pair) => vec![text(side.pick("fst ", "snd ")), operand(pair)],
            Form::Inject(side, payload) => vec![text(side.pick("inl ", "inr ")), operand(payload)],
            Form::Vacuous => vec![text("λ_. "), text("unreachable")],
            Form::Lam(height, body) => {
                if !self.bound.contains_key(&height) {
                    let name = self.fresh(None);
                    self.bound.insert(height, name);
                }
                vec![text(&format!("λ{}. ", self.bound[&height])), open(body)]
            }
            Form::Test(neutral, left, right) => {
                let mut items = vec![text("case "), open(neutral)];
                for (side, body) in [(Side::Left, left), (Side::Right, right)] {
                    let name =
                        self.forms.has(Form::Payload(side, neutral)).then(|| self.fresh(None));
                    let start = side.pick(" of { inl", " | inr");
                    items.push(text(&format!("{start} {} => ", name.as_deref().unwrap_or("_"))));
                    items.extend([
                        Item::Scope(side, neutral, name),
                        open(body),
                        Item::Scope(side, neutral, None),
                    ]);
                }
                items.push(text(" }"));
                items
            }
        };
        let is_atomic = items.len() == 1;
        (items, is_atomic)
    }
}

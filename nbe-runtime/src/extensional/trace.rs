//! Telling how two terms with effects differ, as the calls that they make.
//!
//! Such a term gives a token and a result, and the token is the last call, applied to the token before
//! it. This file reads the calls back out of the tokens, so that none of that shows.

use super::compare::{Observation, Place};
use super::counterexample::{Counterexample, Trace};
use super::explain::types_along;
use super::form::{Canon, CanonId, Canons};
use super::graph::VertexId;
use super::model::{Assumption, Fact};
use super::search::{Difference, Search};
use super::symbolic::Value;
use super::writer::Writer;
use crate::limits::{LimitExceeded, Limited};
use crate::syntax::{DynType, Hint, Judgement, Shape, Side, Token};
use rustc_hash::{FxHashMap, FxHashSet};

/// The calls that have led to `token`, the first one first.
fn calls(forms: &Canons, mut token: CanonId) -> Vec<CanonId> {
    let mut calls = Vec::new();
    while let Canon::Project(_, call) = forms[token]
        && let Canon::App(_, earlier) = forms[call]
    {
        calls.push(call);
        token = earlier;
    }
    calls.reverse();
    calls
}

fn is_run(ty: &DynType) -> bool {
    matches!(ty.view(), Shape::Prod(token, _) if Token::of(token.view()).is_some())
}

/// Puts calls into words.
struct Teller<'a> {
    writer: Writer<'a>,
    token: Token,
    sides: FxHashMap<CanonId, Side>,
    /// Each call so far, with the name of what it gives if that needs one, and whether it returns.
    told: Vec<(String, Option<String>, bool)>,
    /// What has a name, and what cannot be shown because it has a token in it.
    shown: FxHashSet<CanonId>,
    tokens: FxHashSet<CanonId>,
}

impl Teller<'_> {
    fn value(&mut self, form: CanonId, ty: &DynType, is_operand: bool) -> String {
        match ty.view() {
            _ if !ty.holds_function() => self.writer.text(form, ty, is_operand),
            Shape::Fun(..) => "(λ…)".to_owned(),
            _ => "(… λ…)".to_owned(),
        }
    }

    fn call(&mut self, call: CanonId) -> String {
        let (mut head, mut arguments) = (call, Vec::new());
        while let Canon::App(function, argument) = self.writer.forms[head] {
            arguments.push((argument, self.writer.type_of(function).part(0)));
            head = function;
        }
        let function = self.writer.text(head, &self.writer.type_of(head), false);
        // The last argument is the token.
        arguments[1..].iter().rfold(function, |text, (argument, ty)| {
            format!("{text} {}", self.value(*argument, ty, true))
        })
    }

    /// Tells of a call that both sides make, and names what it gives.
    fn share(&mut self, call: CanonId) {
        let (text, outcome, result) = (
            self.call(call),
            self.writer.forms.intern(Canon::Project(Side::Right, call)),
            self.result_of(call),
        );
        let is_empty = *self.writer.type_of(result).view() == Shape::Void;
        let returns = self.token == Token::Total
            || (!is_empty && self.sides.get(&outcome) != Some(&Side::Left));
        let has_value = returns && *self.writer.type_of(result).view() != Shape::Unit;
        let name = has_value
            .then(|| self.writer.name(result, Hint::named(format!("r{}", self.told.len() + 1))));
        self.shown.insert(result);
        self.told.push((text, name, returns));
    }

    /// Gives the result of `call` the name that that of the latest shared call has.
    fn alias(&mut self, call: CanonId) {
        let (result, name) =
            (self.result_of(call), self.told.last().and_then(|(_, name, _)| name.clone()));
        self.writer.names.extend(name.map(|name| (result, name)));
        self.shown.insert(result);
    }

    fn result_of(&mut self, call: CanonId) -> CanonId {
        let outcome = self.writer.forms.intern(Canon::Project(Side::Right, call));
        if self.token == Token::Partial {
            self.writer.forms.intern(Canon::Payload(Side::Right, outcome))
        } else {
            outcome
        }
    }

    /// Whether `root` can be written with the names so far.
    fn can_show(&mut self, root: CanonId) -> bool {
        let (mut todo, mut seen) = (vec![root], FxHashSet::default());
        while let Some(form) = todo.pop() {
            if self.tokens.contains(&form) {
                return false;
            } else if !self.shown.contains(&form) && seen.insert(form) {
                self.writer.forms[form].map(|part| {
                    todo.push(part);
                    part
                });
            }
        }
        self.shown.extend(seen);
        true
    }
}

impl Search {
    /// The two tokens and the two results of the run at `place`, or only the tokens if the results
    /// hold functions.
    fn run_at(&mut self, place: Place, result: &DynType) -> Limited<Vec<VertexId>> {
        let (mut tokens, mut results) = (Vec::new(), Vec::new());
        for value in place.values {
            let Value::Pair(token, outcome) = self.symbolic.force(value)? else {
                return Err(LimitExceeded::Unknown);
            };
            let [token_type, outcome_type] =
                [0, 1].map(|n| self.symbolic.graph.table.part(place.goal, n));
            tokens.push(self.symbolic.reify(token, token_type)?);
            results.extend(
                (!result.holds_function())
                    .then(|| self.symbolic.reify(outcome, outcome_type))
                    .transpose()?,
            );
        }
        Ok([tokens, results].concat())
    }
}

pub fn describe(
    mut search: Search,
    Difference { path, end, claim }: Difference,
    term: &Judgement,
    token: Token,
) -> Limited<Counterexample> {
    let effort = search.begin_explaining();
    let types = types_along(&term.ty, &path);
    // A result that is a function is called in a later run, and so on. The last run differs.
    let runs: Vec<_> = (0..types.len()).filter(|&at| is_run(&types[at])).collect();
    let last = *runs.last().expect("the term is a run");
    let vertices = runs.iter().map(|&at| {
        search.run_at(path.get(at).map_or(end, |(place, _)| *place), &types[at].part(1))
    });
    let vertices = vertices.collect::<Limited<Vec<_>>>()?;
    let roots =
        [search.first_roots(term, &path, last), vertices.concat(), vec![claim.node()]].concat();
    let (assumptions, empty_atoms) = search.settle(claim, &roots, effort)?;

    let Search { symbolic, solver: Some(solver), .. } = &mut search else {
        unreachable!("a model was found")
    };
    let mut form = |&vertex: &VertexId| {
        solver.model.form(&symbolic.graph, &mut solver.circuit, vertex, &mut symbolic.machine.meter)
    };
    let forms = vertices
        .iter()
        .map(|run| run.iter().map(&mut form).collect())
        .collect::<Limited<Vec<Vec<_>>>>()?;
    // With equations, two calls may be the same although they are written differently.
    let classes: FxHashMap<_, _> = solver
        .model
        .known
        .iter()
        .filter(|_| symbolic.graph.has_equations)
        .map(|(&vertex, &form)| (form, solver.circuit.closure.class(vertex)))
        .collect();
    let is_same = |a: &CanonId, b: &CanonId| {
        a == b || classes.get(a).is_some_and(|class| classes.get(b) == Some(class))
    };
    let side = |each: &Assumption| {
        if let Fact::Side(side) = each.fact { Some((each.neutral, side)) } else { None }
    };
    let (sides, writer) = (
        assumptions.iter().filter_map(side).collect(),
        Writer::new(&mut solver.model.forms, empty_atoms.clone()),
    );
    let mut teller = Teller {
        writer,
        token,
        sides,
        told: Vec::new(),
        shown: FxHashSet::default(),
        tokens: FxHashSet::default(),
    };

    let given =
        (0..).zip(term.named_context()).map(|(number, (name, ty))| (number, Hint::named(name), ty));
    let applied = path[..last].iter().zip(&types).filter_map(|((_, step), ty)| match *step {
        Observation::Argument(hint, number) => {
            Some((number, symbolic.machine.name(hint).cloned(), ty.part(0)))
        }
        Observation::Component(_) | Observation::Payload(..) => None,
    });
    let mut later = Vec::new();
    for (number, hint, ty) in given.chain(applied) {
        if Token::of(ty.view()).is_some() {
            teller.tokens.insert(teller.writer.forms.intern(Canon::Hypothesis(number)));
        } else {
            let name = teller.writer.hypothesis(number, hint, ty);
            later.extend((number >= term.depth().0).then_some(name));
        }
    }

    let (mut begins, mut next) = (Vec::new(), [None; 2]);
    for run in &forms {
        begins.push(teller.told.len());
        let [left, right] = [run[0], run[1]].map(|token| calls(teller.writer.forms, token));
        let shared = left.iter().zip(&right).take_while(|(a, b)| is_same(a, b)).count();
        for (&call, &twin) in left.iter().zip(&right).take(shared) {
            teller.share(call);
            teller.alias(twin);
        }
        next = [left.get(shared).copied(), right.get(shared).copied()];
    }
    for &Assumption { neutral, fact, node, .. } in &assumptions {
        if teller.can_show(neutral) {
            teller.writer.assume(neutral, fact, symbolic.payload_name(node, fact));
        }
    }
    let mut assumptions = teller.writer.assumptions();
    let (results, result_type) = (forms.last().and_then(|run| run.get(2..4)), types[last].part(1));
    let results = [0, 1].map(|side| match (next[side], results.map(|results| results[side])) {
        (Some(call), _) => teller.call(call),
        (None, None) => "(λ…)".to_owned(),
        (None, Some(result)) => match (token, teller.writer.forms[result]) {
            (Token::Partial, Canon::Inject(Side::Right, value)) => {
                teller.value(value, &result_type.part(1), false)
            }
            (Token::Partial, _) => "nothing".to_owned(),
            (Token::Total, _) => teller.value(result, &result_type, false),
        },
    });

    let (mut lines, mut later) = (Vec::new(), later.into_iter());
    for at in 0..=teller.told.len() {
        for _ in begins[1..].iter().filter(|&&begin| begin == at) {
            lines.push(format!(
                "(later, a function that they gave is called with {})",
                later.next().unwrap_or_default()
            ));
        }
        let Some((call, name, returns)) = teller.told.get(at) else { break };
        let pattern = assumptions
            .extract_if(.., |(neutral, _)| Some(&*neutral) == name.as_ref())
            .next()
            .map(|(_, pattern)| pattern);
        lines.push(match (pattern.or(name.clone()), returns) {
            (Some(result), _) => format!("{call}, which gives {result}"),
            (None, true) => call.clone(),
            (None, false) => format!("{call}, which does not return"),
        });
    }
    let trace = Some(Trace { shared: lines, are_calls: next.map(|call| call.is_some()) });
    Ok(Counterexample {
        empty_atoms: empty_atoms.iter().map(ToString::to_string).collect(),
        assumptions,
        results,
        trace,
        ..Counterexample::default()
    })
}

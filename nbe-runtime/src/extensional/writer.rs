//! Canonical forms as text, in the user's names and constructors.

use super::form::{Canon, CanonId, Canons};
use super::model::Fact;
use super::quote::{BUDGET, quote, respell_gaps};
use crate::primitive::{Integer, Sort};
use crate::print::{Readable, Style, shorten};
use crate::syntax::{Calculus, Data, DynType, Entry, Hint, Judgement, Name, Pos, Shape, Side};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Writer<'a> {
    pub forms: &'a mut Canons,
    empty_atoms: Vec<Name>,
    taken: FxHashSet<String>,
    /// The names of variables and of the parts that patterns have bound.
    pub names: FxHashMap<CanonId, String>,

    /// The types of variables.
    types: FxHashMap<CanonId, DynType>,
    /// The assumptions, each with the name that its payload would like.
    sides: FxHashMap<CanonId, (Side, Option<Hint>)>,
    numbers: FxHashMap<CanonId, Integer>,
    order: Vec<CanonId>,
}

impl<'a> Writer<'a> {
    pub fn new(forms: &'a mut Canons, empty_atoms: Vec<Name>) -> Writer<'a> {
        let (taken, names, types, sides, numbers, order) = Default::default();
        Writer { forms, empty_atoms, taken, names, types, sides, numbers, order }
    }

    fn fresh(&mut self, hint: Option<Hint>) -> String {
        let hint =
            hint.as_ref().and_then(Hint::variable).map(|name| &**name).filter(|name| *name != "_");
        let stem = hint.unwrap_or("x");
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

    pub fn name(&mut self, form: CanonId, hint: Option<Hint>) -> String {
        let name = self.fresh(hint);
        self.names.insert(form, name.clone());

        name
    }

    /// A part of a pattern: a number if it is one, and otherwise a new name.
    fn field(&mut self, form: CanonId, hint: Option<Hint>) -> String {
        match self.numbers.remove(&form) {
            Some(number) if number.is_negative() => format!("({number})"),
            Some(number) => number.to_string(),
            None => self.name(form, hint),
        }
    }

    pub fn hypothesis(&mut self, number: u32, hint: Option<Hint>, ty: DynType) -> String {
        let form = self.forms.intern(Canon::Hypothesis(number));
        self.types.insert(form, ty);
        self.name(form, hint)
    }

    /// Also assumes the sides that `neutral` is a part of. Nothing has asked about those if the other
    /// side is empty.
    pub fn assume(&mut self, neutral: CanonId, fact: Fact, hint: Option<Hint>) {
        let (mut head, mut around) = (neutral, Vec::new());
        while let Canon::App(inner, _) | Canon::Project(_, inner) | Canon::Payload(_, inner) =
            self.forms[head]
            && !self.names.contains_key(&head)
        {
            if let Canon::Payload(side, _) = self.forms[head] {
                if self.sides.contains_key(&inner) {
                    break;
                }
                around.push((inner, side));
            }
            head = inner;
        }
        around.into_iter().rev().for_each(|(outer, side)| self.assume_only(outer, side, None));
        match fact {
            Fact::Side(side) => self.assume_only(neutral, side, hint),
            Fact::Number(number) => {
                self.order.extend(self.numbers.insert(neutral, number).is_none().then_some(neutral))
            }
        }
    }

    fn assume_only(&mut self, neutral: CanonId, side: Side, hint: Option<Hint>) {
        let (_, known) = self.sides.entry(neutral).or_insert_with(|| {
            self.order.push(neutral);
            (side, None)
        });
        *known = known.take().or(hint);
    }

    pub fn type_of(&self, mut neutral: CanonId) -> DynType {
        let mut parts = Vec::new();
        loop {
            let (part, inner) = match self.forms[neutral] {
                Canon::App(function, _) => (1, function),
                Canon::Operation(primitive, ty, ..) => {
                    let unit = || DynType::new(Shape::Unit);
                    return DynType::new(
                        ty.filter(|_| primitive.result() != Sort::Bool)
                            .map_or_else(|| Shape::Sum(unit(), unit()), Shape::integer),
                    );
                }
                Canon::Project(side, inner) | Canon::Payload(side, inner) => (side as usize, inner),
                _ => {
                    return parts
                        .into_iter()
                        .rfold(self.types[&neutral].clone(), |ty, part| ty.part(part));
                }
            };
            parts.push(part);
            neutral = inner;
        }
    }

    /// If `neutral` stands for the constructors of a data type from some one on: the neutral of that
    /// type, the type, and the number of the first of them.
    fn among_constructors(&self, mut neutral: CanonId) -> Option<(CanonId, Arc<Data>, usize)> {
        let mut number = 0;
        loop {
            if let Some(data) = self.type_of(neutral).data() {
                return (number + 1 < data.constructors.len())
                    .then(|| (neutral, data.clone(), number));
            }
            let (Canon::Payload(Side::Right, outer), false) =
                (self.forms[neutral], number == 0 && self.names.contains_key(&neutral))
            else {
                return None;
            };
            (neutral, number) = (outer, number + 1);
        }
    }

    fn is_inhabited(&self, ty: &DynType) -> bool {
        ty.fold(|shape| match shape {
            Shape::Atom(name) => !self.empty_atoms.contains(&name),
            Shape::Void => false,
            Shape::Sum(a, b) => a || b,
            Shape::Prod(a, b) => a && b,
            Shape::Fun(a, b) => !a || b,
            _ => true,
        })
    }

    /// Each neutral that was assumed about, and its pattern.
    pub fn assumptions(&mut self) -> Vec<(String, String)> {
        let mut lines = Vec::new();
        for mut neutral in std::mem::take(&mut self.order) {
            if !self.sides.contains_key(&neutral) {
                // A number that a pattern has shown is no longer among these.
                if let Some(number) = self.numbers.remove(&neutral) {
                    lines.push((
                        self.text(neutral, &self.type_of(neutral), false),
                        number.to_string(),
                    ));
                }
                continue;
            }
            let is_comparison = matches!(self.forms[neutral], Canon::Operation(..));
            let among = self.among_constructors(neutral);
            if among.as_ref().is_some_and(|(.., number)| *number > 0) {
                continue;
            }
            let (text, mut side) =
                (self.text(neutral, &self.type_of(neutral), is_comparison), self.sides[&neutral].0);
            for _ in 2..among.map_or(0, |(_, data, _)| data.constructors.len()) {
                if side == Side::Right {
                    neutral = self.forms.intern(Canon::Payload(side, neutral));
                    // If nothing asked which of the later constructors it is, any that can be will do.
                    let any = if self.is_inhabited(&self.type_of(neutral).part(0)) {
                        Side::Left
                    } else {
                        Side::Right
                    };
                    side = self.sides.get(&neutral).map_or(any, |(side, _)| *side);
                }
            }
            lines.push((text, self.pattern(neutral, side)));
        }
        lines
    }

    fn pattern(&mut self, neutral: CanonId, side: Side) -> String {
        let (ty, mut payload) =
            (self.type_of(neutral), self.forms.intern(Canon::Payload(side, neutral)));
        let hint = self.sides.get(&neutral).and_then(|(_, hint)| hint.clone());
        let Some((_, data, first)) = self.among_constructors(neutral) else {
            return match (ty.is_bool(), ty.part(side as usize).view(), side.pick("inl", "inr")) {
                (true, ..) => side.pick("true", "false").to_owned(),
                (_, Shape::Unit, keyword) => format!("{keyword} ()"),
                (_, _, keyword) => format!("{keyword} {}", self.field(payload, hint)),
            };
        };
        let number = first + side as usize;
        if side == Side::Right && number + 1 < data.constructors.len() {
            return "_".to_owned();
        }
        let constructor = &data.constructors[number];
        let mut text = constructor.name.to_string();
        for field in 1..=constructor.fields {
            let part = if field == constructor.fields {
                payload
            } else {
                self.forms.intern(Canon::Project(Side::Left, payload))
            };
            payload = self.forms.intern(Canon::Project(Side::Right, payload));
            text += &format!(
                " {}",
                self.field(
                    part,
                    hint.as_ref().and_then(|hint| hint
                        .field(field - 1)
                        .or(Some(hint.clone()).filter(|_| field == 1)))
                )
            );
        }
        text
    }

    /// The text of a value of the type `ty`, in parentheses if it `is_operand` and needs them.
    pub fn text(&mut self, root: CanonId, ty: &DynType, is_operand: bool) -> String {
        if let Some(name) = self.names.get(&root) {
            return name.clone();
        }
        let (expr, free) = quote(self.forms, root, |form| self.names.contains_key(&form));
        let entry = |form: &Result<CanonId, &str>| match form {
            Ok(form) => {
                Entry { name: Some(self.names[form].as_str().into()), ty: self.type_of(*form) }
            }
            Err(word) => Entry { name: Some((*word).into()), ty: DynType::new(Shape::Void) },
        };
        let term =
            Judgement::new(Calculus::Stlc, free.iter().map(entry).collect(), expr, ty.clone());
        let term = if term.has_recursion() { crate::typing::with_folds(term) } else { term };
        let printer = Readable(term).printer_in(Style::Unabridged, &[]);
        let text =
            if is_operand { printer.operand(BUDGET) } else { printer.subterm(Pos::ROOT, BUDGET) };
        shorten(&respell_gaps(text), BUDGET)
    }
}

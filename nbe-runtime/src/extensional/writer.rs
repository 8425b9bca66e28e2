//! Canonical forms as text, in the user's names and constructors.

use super::form::{Form, FormId, Forms};
use crate::print::shorten;
use crate::syntax::{Data, DynType, FIELD_SEPARATOR, Hint, Name, Shape, Side, Structure};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Writer<'a> {
    forms: &'a mut Forms,
    empty_atoms: Vec<Name>,
    taken: FxHashSet<String>,
    /// The names of variables and of the parts that patterns have bound.
    names: FxHashMap<FormId, String>,
    named: Vec<FormId>,
    /// The types of variables.
    types: FxHashMap<FormId, DynType>,
    /// The assumptions, each with the name that its payload would like.
    sides: FxHashMap<FormId, (Side, Hint)>,
    order: Vec<FormId>,
}

enum Item {
    Text(String),
    /// A form at a type, and whether it is an operand.
    Form(FormId, DynType, bool),
    /// The pattern for a side of a neutral, whose names hold from here on.
    Pattern(FormId, Side),
    /// The end of a `λ`: the names given since there were so many are forgotten, because another `λ`
    /// may have a variable of the same form.
    Leave(usize),
}

impl Structure for Forms {
    type Node = (FormId, DynType);

    fn injection(&mut self, (form, ty): &Self::Node) -> Option<(Side, Self::Node)> {
        if let Form::Inject(side, payload) = self[*form] {
            Some((side, (payload, ty.part(side as usize))))
        } else {
            None
        }
    }

    fn pair(&mut self, (form, ty): &Self::Node) -> Option<[Self::Node; 2]> {
        if let Form::Pair(a, b) = self[*form] {
            Some([(a, ty.part(0)), (b, ty.part(1))])
        } else {
            None
        }
    }

    fn is_unit(&mut self, _: &Self::Node) -> bool {
        true
    }
}

impl<'a> Writer<'a> {
    pub fn new(forms: &'a mut Forms, empty_atoms: Vec<Name>) -> Writer<'a> {
        let (taken, names, named, types, sides, order) = Default::default();
        Writer { forms, empty_atoms, taken, names, named, types, sides, order }
    }

    fn fresh(&mut self, hint: Option<&str>) -> String {
        let hint =
            hint.filter(|name| !name.is_empty() && *name != "_" && !name.contains(FIELD_SEPARATOR));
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

    fn name(&mut self, form: FormId, hint: Option<&str>) -> String {
        let name = self.fresh(hint);
        self.names.insert(form, name.clone());
        self.named.push(form);
        name
    }

    pub fn hypothesis(&mut self, number: u32, hint: Hint, ty: DynType) -> String {
        let form = self.forms.intern(Form::Hypothesis(number));
        self.types.insert(form, ty);
        self.name(form, hint.as_deref())
    }

    /// Also assumes the sides that `neutral` is a part of. Nothing has asked about those if the other
    /// side is empty.
    pub fn assume(&mut self, neutral: FormId, side: Side, hint: Hint) {
        let (mut head, mut around) = (neutral, Vec::new());
        while let Form::App(inner, _) | Form::Project(_, inner) | Form::Payload(_, inner) =
            self.forms[head]
        {
            if let Form::Payload(side, _) = self.forms[head] {
                if self.sides.contains_key(&inner) {
                    break;
                }
                around.push((inner, side));
            }
            head = inner;
        }
        around.into_iter().rev().for_each(|(outer, side)| self.assume_only(outer, side, None));
        self.assume_only(neutral, side, hint);
    }

    fn assume_only(&mut self, neutral: FormId, side: Side, hint: Hint) {
        let (_, known) = self.sides.entry(neutral).or_insert_with(|| {
            self.order.push(neutral);
            (side, None)
        });
        *known = known.take().or(hint);
    }

    fn type_of(&self, mut neutral: FormId) -> DynType {
        let mut parts = Vec::new();
        loop {
            let (part, inner) = match self.forms[neutral] {
                Form::App(function, _) => (1, function),
                Form::Project(side, inner) | Form::Payload(side, inner) => (side as usize, inner),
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
    fn among_constructors(&self, mut neutral: FormId) -> Option<(FormId, Arc<Data>, usize)> {
        let mut number = 0;
        loop {
            if let Some(data) = self.type_of(neutral).data() {
                return (number + 1 < data.constructors.len())
                    .then(|| (neutral, data.clone(), number));
            }
            let Form::Payload(Side::Right, outer) = self.forms[neutral] else { return None };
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
            let among = self.among_constructors(neutral);
            if among.as_ref().is_some_and(|(.., number)| *number > 0) {
                continue;
            }
            let (text, mut side) =
                (self.text(neutral, &self.type_of(neutral), false), self.sides[&neutral].0);
            for _ in 2..among.map_or(0, |(_, data, _)| data.constructors.len()) {
                if side == Side::Right {
                    neutral = self.forms.intern(Form::Payload(side, neutral));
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

    fn pattern(&mut self, neutral: FormId, side: Side) -> String {
        let (ty, mut payload) =
            (self.type_of(neutral), self.forms.intern(Form::Payload(side, neutral)));
        let hint = self.sides.get(&neutral).and_then(|(_, hint)| hint.clone()).unwrap_or_default();
        let Some((_, data, first)) = self.among_constructors(neutral) else {
            return match (ty.is_bool(), ty.part(side as usize).view(), side.pick("inl", "inr")) {
                (true, ..) => side.pick("true", "false").to_owned(),
                (_, Shape::Unit, keyword) => format!("{keyword} ()"),
                (_, _, keyword) => format!("{keyword} {}", self.name(payload, Some(&hint))),
            };
        };
        let number = first + side as usize;
        if side == Side::Right && number + 1 < data.constructors.len() {
            return "_".to_owned();
        }
        let (constructor, mut hints) = (&data.constructors[number], hint.split(FIELD_SEPARATOR));
        let mut text = constructor.name.to_string();
        for field in 1..=constructor.fields {
            let part = if field == constructor.fields {
                payload
            } else {
                self.forms.intern(Form::Project(Side::Left, payload))
            };
            payload = self.forms.intern(Form::Project(Side::Right, payload));
            text += &format!(" {}", self.name(part, hints.next()));
        }
        text
    }

    pub fn text(&mut self, root: FormId, ty: &DynType, is_operand: bool) -> String {
        const BUDGET: usize = 1500;
        let named = self.named.len();
        let (mut out, mut todo) = (String::new(), vec![Item::Form(root, ty.clone(), is_operand)]);
        while let Some(item) = todo.pop().filter(|_| out.len() <= BUDGET) {
            match item {
                Item::Text(text) => out += &text,
                Item::Pattern(neutral, side) => out += &self.pattern(neutral, side),
                Item::Leave(count) => {
                    self.named.drain(count..).for_each(|form| _ = self.names.remove(&form))
                }
                Item::Form(form, ty, is_operand) => {
                    let (items, is_delimited) = self.items(form, &ty);
                    let parenthesis = |text: &str| {
                        (is_operand && !is_delimited && items.len() > 1)
                            .then(|| Item::Text(text.into()))
                    };
                    let (open, close) = (parenthesis("("), parenthesis(")"));
                    todo.extend(open.into_iter().chain(items).chain(close).rev());
                }
            }
        }
        self.named.drain(named..).for_each(|form| _ = self.names.remove(&form));
        shorten(&out, BUDGET)
    }

    /// Also says whether the text has its own parentheses.
    fn items(&mut self, form: FormId, ty: &DynType) -> (Vec<Item>, bool) {
        let text = |text: &str| Item::Text(text.into());
        let neutral =
            |writer: &Self, form, is_operand| Item::Form(form, writer.type_of(form), is_operand);
        if let Some(name) = self.names.get(&form) {
            return (vec![text(name)], false);
        } else if let Some((constructor, fields)) =
            ty.data().and_then(|data| data.read(self.forms, (form, ty.clone())))
        {
            let fields =
                fields.into_iter().flat_map(|(field, ty)| [text(" "), Item::Form(field, ty, true)]);
            return ([text(&constructor.name)].into_iter().chain(fields).collect(), false);
        }
        let items = match self.forms[form] {
            Form::Unit => vec![text("()")],
            Form::Inject(side, _) if ty.is_bool() => vec![text(side.pick("true", "false"))],
            Form::Inject(side, payload) => vec![
                text(side.pick("inl ", "inr ")),
                Item::Form(payload, ty.part(side as usize), true),
            ],
            Form::Pair(a, b) => {
                return (
                    vec![
                        text("("),
                        Item::Form(a, ty.part(0), false),
                        text(", "),
                        Item::Form(b, ty.part(1), false),
                        text(")"),
                    ],
                    true,
                );
            }
            Form::App(function, argument) => vec![
                neutral(self, function, false),
                text(" "),
                Item::Form(argument, self.type_of(function).part(0), true),
            ],
            Form::Project(side, pair) => {
                vec![text(side.pick("fst ", "snd ")), neutral(self, pair, true)]
            }
            // No pattern has named it, since the other side is empty.
            Form::Payload(side, sum) => {
                let arms = side
                    .pick("inl x => x | inr _ => unreachable", "inl _ => unreachable | inr x => x");
                return (
                    vec![
                        text("(case "),
                        neutral(self, sum, false),
                        text(&format!(" of {{ {arms} }})")),
                    ],
                    true,
                );
            }
            Form::Vacuous => vec![text("λ_. "), text("unreachable")],
            Form::Lam(height, body) => {
                let variable = self.forms.intern(Form::Bound(height));
                self.types.insert(variable, ty.part(0));
                let leave = Item::Leave(self.named.len());
                vec![
                    text(&format!("λ{}. ", self.name(variable, None))),
                    Item::Form(body, ty.part(1), false),
                    leave,
                ]
            }
            Form::Test(test, left, right) => {
                let [left, right] = [left, right].map(|body| Item::Form(body, ty.clone(), false));
                match self.among_constructors(test).map(|(whole, ..)| whole) {
                    None if self.type_of(test).is_bool() => vec![
                        text("if "),
                        neutral(self, test, false),
                        text(" then "),
                        left,
                        text(" else "),
                        right,
                    ],
                    whole => {
                        let [first, second] =
                            [Side::Left, Side::Right].map(|side| Item::Pattern(test, side));
                        let scrutinee = neutral(self, whole.unwrap_or(test), false);
                        vec![
                            text("case "),
                            scrutinee,
                            text(" of { "),
                            first,
                            text(" => "),
                            left,
                            text(" | "),
                            second,
                            text(" => "),
                            right,
                            text(" }"),
                        ]
                    }
                }
            }
            _ => vec![text("unreachable")],
        };
        (items, false)
    }
}

//! Types and closed terms as strings, which is how an expansion hands them to the run time without
//! making rustc check them again.
//!
//! A string has a line for each node, after those of its children. A line is a tag, and then the
//! numbers of earlier lines and whatever names the node has. It lasts only as long as one build.

use super::{Constructor, Data, DynType, Expr, Hint, Index, Label, Name, Op, Shape};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
struct Lines {
    text: String,
    numbers: FxHashMap<String, usize>,
}

impl Lines {
    fn add(&mut self, line: String) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(line).or_insert_with_key(|line| {
            self.text += line;
            self.text.push('\n');
            next
        })
    }
}

fn number(word: Option<&str>) -> usize {
    word.and_then(|word| word.parse().ok()).expect("the macro wrote a number")
}

/// The string for a closed term.
pub fn encode_expr(expr: &Expr) -> String {
    let mut lines = Lines::default();
    expr.fold(0, |op, index, name, [first, second]| {
        let name = name.filter(|_| op.binds()).map(Hint::to_word).unwrap_or_default();
        let first = if op.is_variable() { index.0 as usize } else { first };
        lines.add(format!("{} {first} {second} {name}", op.to_bits()))
    });
    lines.text
}

pub fn decode_expr(text: &str) -> Expr {
    let mut built: Vec<Expr> = Vec::new();
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let [op, first, second] = [(); 3].map(|()| number(words.next()));
        let op = Op::from_bits(op as u32);
        let index = Index(if op.is_variable() { first as u32 } else { 0 });
        let child = |n: usize, line: usize| (n < op.arity()).then(|| built[line].clone());
        built.push(Expr::linked(
            op,
            index,
            words.next().map(|word| Hint::from_word(word.into())),
            [child(0, first), child(1, second)],
        ));
    }
    built.pop().expect("a term has a root")
}

/// The string for some types, given the declarations that they need, each after those that it needs.
pub fn encode_types(declarations: &[Arc<Data>], types: &[DynType]) -> String {
    let mut lines = Lines::default();
    let mut declared: FxHashMap<&Data, usize> = FxHashMap::default();
    let spaced = |numbers: &mut dyn Iterator<Item = &usize>| -> String {
        numbers.map(|n| format!(" {n}")).collect()
    };
    let encode = |lines: &mut Lines, declared: &FxHashMap<&Data, usize>, ty: &DynType| {
        ty.fold_labelled(|shape, label| {
            let tag = match &shape {
                Shape::Atom(name) => &format!("atom {name}"),
                Shape::Unit => "1",
                Shape::Void => "0",
                Shape::Top => "Top",
                Shape::Thunk(_) => "Thunk",
                Shape::Comp(_) => "Comp",
                Shape::Fun(..) => "->",
                Shape::Prod(..) => "*",
                Shape::Sum(..) => "+",
                Shape::With(..) => "&",
            };
            let plain = lines.add(tag.to_owned() + &spaced(&mut shape.parts()));
            match label {
                Some(Label::Parameter(n)) => lines.add(format!("parameter {n}")),
                Some(Label::Bool) => lines.add(format!("Bool {plain}")),
                Some(Label::Data(data, arguments)) => lines.add(format!(
                    "named {plain} {}{}",
                    declared[&*data],
                    spaced(&mut arguments.iter())
                )),
                _ => plain,
            }
        })
    };
    for (number, data) in declarations.iter().enumerate() {
        let body = encode(&mut lines, &declared, &data.body);
        let constructors: String =
            data.constructors.iter().map(|c| format!(" {} {}", c.name, c.fields)).collect();
        lines.add(format!(
            "data {body} {} {} ={constructors}",
            data.name,
            data.parameters.join(" ")
        ));
        declared.insert(data, number);
    }
    let roots: Vec<_> = types.iter().map(|ty| encode(&mut lines, &declared, ty)).collect();
    lines.text + "roots" + &spaced(&mut roots.iter())
}

pub fn decode_types(text: &str) -> Vec<DynType> {
    let (mut built, mut declared): (Vec<DynType>, Vec<Arc<Data>>) = Default::default();
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let tag = words.next().unwrap_or_default();
        let at = |word| built[number(word)].clone();
        let mut part = || at(words.next());
        let ty = match tag {
            "1" => DynType::new(Shape::Unit),
            "0" => DynType::new(Shape::Void),
            "Top" => DynType::new(Shape::Top),
            "Thunk" => DynType::new(Shape::Thunk(part())),
            "Comp" => DynType::new(Shape::Comp(part())),
            "->" => DynType::new(Shape::Fun(part(), part())),
            "*" => DynType::new(Shape::Prod(part(), part())),
            "+" => DynType::new(Shape::Sum(part(), part())),
            "&" => DynType::new(Shape::With(part(), part())),
            "Bool" => DynType::labelled(part().view().clone(), Some(Label::Bool)),
            "atom" => DynType::new(Shape::Atom(words.collect::<String>().into())),
            "parameter" => DynType::parameter(number(words.next())),
            "named" => {
                let (shape, data) = (part().view().clone(), declared[number(words.next())].clone());
                DynType::labelled(
                    shape,
                    Some(Label::Data(data, words.map(|word| at(Some(word))).collect())),
                )
            }
            "data" => {
                let (body, name) = (part(), words.next().unwrap_or_default().into());
                let parameters =
                    words.by_ref().take_while(|word| *word != "=").map(Name::from).collect();
                let constructor = || {
                    Some(Constructor { name: words.next()?.into(), fields: number(words.next()) })
                };
                let constructors = std::iter::from_fn(constructor).collect();
                declared.push(Arc::new(Data::new(name, parameters, constructors, body.clone())));
                body
            }
            _ => return words.map(|word| at(Some(word))).collect(),
        };
        built.push(ty);
    }
    Vec::new()
}

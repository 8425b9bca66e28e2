//! Types and closed terms as strings, which is how an expansion hands them to the run time without
//! making rustc check them again.
//!
//! A string has a line for each node, after those of its children. A line is a tag, and then the
//! numbers of earlier lines and whatever names the node has. It lasts only as long as one build.

use super::{
    Constructor, Data, DynType, Expr, Family, Function, FunctionKind, Hint, Index, Label, Name, Op,
    Recursion, Shape,
};
use super::{declarations_of, families_of, functions_of};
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

fn number<N: std::str::FromStr>(word: Option<&str>) -> N {
    word.and_then(|word| word.parse().ok()).expect("the macro wrote a number")
}

/// The string for a term. It begins with the recursive types and functions that the term needs.
pub fn encode_expr(expr: &Expr) -> String {
    let (functions, mut lines) = (functions_of([expr]), Lines::default());
    let encode = |lines: &mut Lines, expr: &Expr| {
        expr.fold(0, |op, index, name, [first, second]| {
            let name = name.filter(|_| op.binds()).map(Hint::to_word).unwrap_or_default();
            let first = if op.is_variable() { index.0 as usize } else { first };
            // Another process numbers its types and functions differently.
            lines.add(match op {
                Op::Fold(family) => format!("fold {first} {}", family.fingerprint()),
                Op::Unfold(family) => format!("unfold {first} {}", family.fingerprint()),
                Op::Fix(function) => format!(
                    "fix {}",
                    functions.iter().take_while(|&&other| other != function).count()
                ),
                _ => format!("{} {first} {second} {name}", op.to_bits()),
            })
        })
    };
    let mut types = Vec::new();
    for (at, function) in functions.iter().enumerate() {
        let Recursion { name, body, guard, ty, named, compared } = function.written();
        let (body, compared) =
            (encode(&mut lines, body), String::from_iter(compared.iter().map(|n| format!(" {n}"))));
        lines.add(format!("function {body} {at} {guard} {name}{compared}"));
        types.extend([ty.clone(), named.clone()]);
    }
    let root = encode(&mut lines, expr);
    types.extend(families_of(expr));
    format!(
        "{}%{}root {root}",
        if types.is_empty() { String::new() } else { encode_types(&types) },
        lines.text
    )
}

pub fn decode_expr(text: &str) -> Expr {
    let (types, text) = text.split_once('%').expect("the macro wrote both parts");
    let (types, mut built, mut functions) = (decode_types(types), Vec::<Expr>::new(), Vec::new());
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let (tag, first): (Option<&str>, usize) = (words.next(), number(words.next()));
        let family = |word: Option<&str>| Family::named("".into(), number(word));
        built.push(match tag {
            Some("root") => built[first].clone(),
            Some("fold") => Expr::unary(Op::Fold(family(words.next())), built[first].clone()),
            Some("unfold") => Expr::unary(Op::Unfold(family(words.next())), built[first].clone()),
            Some("fix") => Expr::leaf(Op::Fix(functions[first])),
            Some("function") => {
                let [at, guard]: [usize; 2] = [(); 2].map(|()| number(words.next()));
                let (name, body) = (words.next().unwrap_or_default().into(), built[first].clone());
                let (ty, named, compared) = (
                    types[2 * at].clone(),
                    types[2 * at + 1].clone(),
                    words.map(Some).map(number).collect(),
                );
                functions.push(Function::new(FunctionKind::Written(Recursion {
                    name,
                    body,
                    guard,
                    ty,
                    named,
                    compared,
                })));
                Expr::leaf(Op::Unit)
            }
            _ => {
                let (op, second) = (Op::from_bits(number(tag)), number(words.next()));
                let index = Index(if op.is_variable() { first as u32 } else { 0 });
                let child = |n: usize, line: usize| (n < op.arity()).then(|| built[line].clone());
                Expr::linked(
                    op,
                    index,
                    words.next().map(|word| Hint::from_word(word.into())),
                    [child(0, first), child(1, second)],
                )
            }
        });
    }
    built.pop().expect("a term has a root")
}

/// The string for some types. It begins with the declarations that they need.
pub fn encode_types(types: &[DynType]) -> String {
    let declarations = declarations_of(types);
    let mut lines = Lines::default();
    let mut declared: FxHashMap<&Data, usize> = FxHashMap::default();
    let spaced = |numbers: &mut dyn Iterator<Item = &usize>| -> String {
        numbers.map(|n| format!(" {n}")).collect()
    };
    let encode = |lines: &mut Lines, declared: &FxHashMap<&Data, usize>, ty: &DynType| {
        ty.fold_labelled(|shape, label| {
            let tag = match &shape {
                Shape::Atom(name) => &format!("atom {name}"),
                Shape::Rec(family, _) => &format!("rec {} {}", family.name(), family.fingerprint()),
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
        let constructors: String = data
            .constructors
            .iter()
            .map(|c| format!(" {},{} {}", c.name, c.labels.join(","), c.fields))
            .collect();
        lines.add(format!(
            "data {body} {} {} {} ={constructors}",
            data.fingerprint,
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
        let at = |word| built[number::<usize>(word)].clone();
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
            "rec" => {
                let family =
                    Family::named(words.next().unwrap_or_default().into(), number(words.next()));
                DynType::new(Shape::Rec(family, at(words.next())))
            }
            "parameter" => DynType::parameter(number(words.next())),
            "named" => {
                let (shape, data) =
                    (part().view().clone(), declared[number::<usize>(words.next())].clone());
                DynType::labelled(
                    shape,
                    Some(Label::Data(data, words.map(|word| at(Some(word))).collect())),
                )
            }
            "data" => {
                let (body, fingerprint, name) =
                    (part(), number(words.next()), words.next().unwrap_or_default().into());
                let parameters =
                    words.by_ref().take_while(|word| *word != "=").map(Name::from).collect();
                let constructor = || {
                    let mut names = words.next()?.split_terminator(',').map(Name::from);
                    Some(Constructor {
                        name: names.next()?,
                        labels: names.collect(),
                        fields: number(words.next()),
                    })
                };
                let constructors = std::iter::from_fn(constructor).collect();
                // The macro may have run on a machine that hashes in another way.
                let data = Arc::new(Data {
                    fingerprint,
                    ..Data::new(name, parameters, constructors, body.clone())
                });
                Family::of(&data);
                declared.push(data);
                body
            }
            _ => return words.map(|word| at(Some(word))).collect(),
        };
        built.push(ty);
    }
    Vec::new()
}
/// A node with one child, as a term in which `()` stands for the child.
pub fn encode_wrapper(op: Op) -> String {
    encode_expr(&Expr::unary(op, Expr::leaf(Op::Unit)))
}

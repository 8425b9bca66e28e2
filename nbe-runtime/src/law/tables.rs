//! A countermodel in words: its sets, a table for each variable, and what each side then does.

use super::countermodel::{Countermodel, Sizes};
use super::finite;
use crate::extensional::Equation;
use crate::limits::Limits;
use crate::normalize::normalize;
use crate::print::Pretty;
use crate::syntax::{Calculus, DynType, Entry, Expr, Judgement, Op, Shape, Token};
use crate::translate::arguments;

/// A longer table is cut short.
const MAX_ROWS: usize = 40;

fn evaluate(expr: Expr, ty: &DynType) -> Option<Judgement> {
    normalize(&Judgement::new(Calculus::Stlc, [].into(), expr, ty.clone()), &Limits::default()).ok()
}

fn is_state(ty: &DynType) -> bool {
    ty.data().is_some_and(|data| Token::of(&Shape::<()>::Atom(data.name.clone())).is_some())
}

/// The text of a closed term. A function is shown by what it gives for each argument.
fn text(expr: Expr, ty: &DynType) -> String {
    let text = || match ty.view() {
        Shape::Fun(a, b) => {
            let entry = |value: Expr| {
                format!(
                    "{} ↦ {}",
                    text(value.clone(), a),
                    text(Expr::call(expr.clone(), [value]), b)
                )
            };
            Some(format!(
                "{{{}}}",
                finite::values(a)?.into_iter().map(entry).collect::<Vec<_>>().join(", ")
            ))
        }
        Shape::Prod(a, b) if ty.holds_function() => Some(format!(
            "({}, {})",
            text(Expr::unary(Op::Fst, expr.clone()), a),
            text(Expr::unary(Op::Snd, expr.clone()), b)
        )),
        _ if ty.holds_function() => None,
        _ => Some(Pretty::new(&evaluate(expr.clone(), ty)?).to_string()),
    };
    text().unwrap_or_else(|| "…".to_owned())
}

fn operand(expr: Expr, ty: &DynType) -> String {
    let text = text(expr, ty);
    if text.contains([' ', '-']) && !text.starts_with(['(', '{']) {
        format!("({text})")
    } else {
        text
    }
}

/// What a run gives, and the state that it leaves.
fn outcome(run: Expr, ty: &DynType, token: Token) -> String {
    let (state, mut result, mut ty) = (
        text(Expr::unary(Op::Fst, run.clone()), &ty.part(0)),
        Expr::unary(Op::Snd, run),
        ty.part(1),
    );
    if token == Token::Partial {
        match evaluate(result, &ty) {
            Some(value) if value.expr.op() == Op::Inr => {
                (result, ty) = (value.expr.first(), ty.part(1))
            }
            _ => return format!("nothing, since a call does not return, and leaves {state}"),
        }
    }
    format!("{}, and leaves {state}", text(result, &ty))
}

/// Lines of cells, with the cells of each column under one another.
fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:0$} ", width(column)))
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    rows.iter().map(line).collect()
}

fn table(name: &str, value: &Expr, ty: &DynType, token: Option<Token>) -> Option<Vec<String>> {
    let (types, result) = arguments(ty);
    let lists = types.iter().map(finite::values).collect::<Option<Vec<_>>>()?;
    let at = |tuple: &[Expr]| Expr::call(value.clone(), tuple.to_vec());
    let token = token.filter(|_| types.last().is_some_and(is_state));
    if let ([rows, columns], None, false) =
        (&lists[..], token, types.iter().any(DynType::holds_function))
        && columns.len() <= 8
    {
        let head = [name.to_owned(), "|".to_owned()]
            .into_iter()
            .chain(columns.iter().map(|column| operand(column.clone(), &types[1])));
        let line = |row: &Expr| {
            let cells =
                columns.iter().map(|column| operand(at(&[row.clone(), column.clone()]), &result));
            [operand(row.clone(), &types[0]), "|".to_owned()].into_iter().chain(cells).collect()
        };
        return Some(aligned(&Vec::from_iter(
            [head.collect()].into_iter().chain(rows.iter().take(MAX_ROWS).map(line)),
        )));
    }
    let row = |tuple: &Vec<Expr>| {
        let mut cells: Vec<_> = [name.to_owned()]
            .into_iter()
            .chain(tuple.iter().zip(&types).map(|(value, ty)| operand(value.clone(), ty)))
            .collect();
        match token {
            Some(token) => {
                cells.insert(tuple.len(), "in".to_owned());
                cells.push(format!("gives {}", outcome(at(tuple), &result, token)));
            }
            None => cells.push(format!("= {}", text(at(tuple), &result))),
        }
        cells
    };
    let tuples = finite::tuples(&lists)?;
    let mut lines = aligned(&Vec::from_iter(tuples.iter().take(MAX_ROWS).map(row)));
    lines.extend((tuples.len() > MAX_ROWS).then(|| format!("{name} …")));
    Some(lines)
}

impl Countermodel {
    /// The calls of effects that `side` makes here. The token is paired with a log, which each effect
    /// passes through an unknown function of its arguments, so that the log's normal form lists them.
    fn calls(&self, side: &Judgement, names: &[String]) -> Option<Vec<String>> {
        let (log, last) = (DynType::new(Shape::fallback()), self.values.len() - 1);
        let types: Vec<_> =
            side.context_types().map(|ty| arguments(&self.sizes.interpret(ty))).collect();
        let is_effect =
            |(arguments, _): &(Vec<DynType>, DynType)| arguments.last().is_some_and(is_state);
        if types
            .iter()
            .flat_map(|(arguments, result)| arguments.iter().chain([result]))
            .any(DynType::holds_function)
            || side.ty.holds_function()
        {
            return None;
        }
        let logger = |(arguments, _): &(Vec<DynType>, DynType)| {
            let ty = arguments
                .iter()
                .rev()
                .skip(1)
                .fold(DynType::new(Shape::Fun(log.clone(), log.clone())), |rest, ty| {
                    DynType::new(Shape::Fun(ty.clone(), rest))
                });
            Entry { name: None, ty }
        };
        let context = types[..last]
            .iter()
            .map(logger)
            .chain([Entry { name: None, ty: log.clone() }])
            .collect();
        let variable = |(place, value): (usize, &Expr)| {
            let (count, part) = (types[place].0.len(), |op| Expr::unary(op, Expr::var(0)));
            if place == last {
                return Expr::binary(Op::Pair, value.clone(), Expr::var(0));
            } else if !is_effect(&types[place]) {
                return value.clone();
            }
            let with = |function, token| {
                Expr::call(function, (1..count).rev().map(Expr::var).chain([token]))
            };
            let (run, noted) = (
                with(value.clone(), part(Op::Fst)),
                with(Expr::var(count + last - place), part(Op::Snd)),
            );
            let token = Expr::binary(Op::Pair, Expr::unary(Op::Fst, run.clone()), noted);
            Expr::lambdas(count, Expr::binary(Op::Pair, token, Expr::unary(Op::Snd, run)))
        };
        let run = Expr::call(
            Expr::lambdas(last + 1, side.expr.clone()),
            self.values.iter().enumerate().map(variable),
        );
        let logged = Judgement::new(
            Calculus::Stlc,
            context,
            Expr::unary(Op::Snd, Expr::unary(Op::Fst, run)),
            log,
        );
        let (mut rest, mut calls) = (normalize(&logged, &Limits::default()).ok()?.expr, Vec::new());
        while rest.op() == Op::App {
            let (mut head, mut values) = (rest.first(), Vec::new());
            while head.op() == Op::App {
                values.insert(0, head.second());
                head = head.first();
            }
            let place = last - head.index().0 as usize;
            calls.push(
                values
                    .into_iter()
                    .zip(&types[place].0)
                    .fold(names[place].clone(), |text, (value, ty)| {
                        format!("{text} {}", operand(value, ty))
                    }),
            );
            rest = rest.second();
        }
        calls.reverse();
        Some(calls)
    }

    pub fn describe(&self, law: &Equation) -> String {
        let (term, mut lines) = (&law.sides[0], Vec::new());
        let token = term.context.last().and_then(|entry| Token::of(entry.ty.view()));
        for (atom, size) in &self.sizes.0 {
            let elements: Vec<_> =
                (0..*size).map(|number| format!("{}{number}", Sizes::stem(atom))).collect();
            let name = if Sizes::stem(atom) == &**atom {
                format!("the type {atom} is")
            } else {
                "the states of the effects are".to_owned()
            };
            lines.push(format!("{name} {{{}}}", elements.join(", ")));
        }
        let names = term.names();
        for ((name, ty), value) in names.iter().zip(term.context_types()).zip(&self.values) {
            let ty = self.sizes.interpret(ty);
            match is_state(&ty) {
                true => lines.push(format!("both sides start in {}", text(value.clone(), &ty))),
                false => lines.extend(
                    table(name, value, &ty, token).unwrap_or_else(|| vec![format!("{name} = …")]),
                ),
            }
        }
        let mut described = format!(
            "the assumptions hold, and the terms differ, when\n    {}",
            lines.join("\n    ")
        );
        for (label, side) in ["left", "right"].into_iter().zip(&law.sides) {
            let (result, ty) = (
                Expr::call(
                    Expr::lambdas(self.values.len(), side.expr.clone()),
                    self.values.clone(),
                ),
                self.sizes.interpret(&side.ty),
            );
            if let Some(calls) = token.and_then(|_| self.calls(side, &names)) {
                described += &format!(
                    "\n{:13}{}",
                    format!("{label} calls"),
                    if calls.is_empty() { "nothing".to_owned() } else { calls.join(", then ") }
                );
            }
            described += &format!(
                "\n{:13}{}",
                format!("{label} gives"),
                token.map_or_else(
                    || text(result.clone(), &ty),
                    |token| outcome(result.clone(), &ty, token)
                )
            );
        }
        described
    }
}

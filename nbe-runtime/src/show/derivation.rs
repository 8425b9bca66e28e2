//! The typing derivation of a term, with the paper's names for the rules.

use super::latex;
use super::outline::{Outline, Row, TooLarge, drawable};
use crate::print::{Style, context_text};
use crate::syntax::{Calculus, DynType, Judgement, Op, Pos, not_a_term};
use std::fmt;

/// A longer type is cut off.
pub(super) const MAX_TYPE: usize = 2_000;

/// A typing derivation. It displays as text, with each conclusion above its premises.
#[derive(Clone, Debug)]
pub struct Derivation(pub(super) Outline);

/// A term, or a pattern tree with the types that it has still to match, the next one last.
#[derive(Clone)]
struct Premise {
    pos: Pos,
    depth: usize,
    context: String,
    waiting: Vec<DynType>,
}

/// `arms` is the outermost pattern of a `Match`.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn rule(calculus: Calculus, op: Op, arms: Option<Op>) -> &'static str {
    let is_simple = calculus == Calculus::Stlc;
    match op {
        Op::Var if calculus == Calculus::Polarized => "var⁺",
        Op::Var => "var",
        Op::NegVar => "var⁻",
        Op::Abs => "abs",
        Op::App => "app",
        Op::Unit if is_simple => "unit",
        Op::Pair if is_simple => "pair",
        Op::Unit => "unit⁺",
        Op::Pair => "pair⁺",
        Op::Top => "unit⁻",
        Op::Record => "pair⁻",
        Op::Fst => "prj₁",
        Op::Snd => "prj₂",
        Op::Inl => "inj₁",
        Op::Inr => "inj₂",
        Op::Thunk => "thunk",
        Op::Force => "force",
        Op::Ret => "ret",
        Op::Bind => "bind",
        Op::Match if arms == Some(Op::Branch0) => "abort",
        Op::Match if arms == Some(Op::Split2) => "split",
        Op::Match => "case",
        Op::Literal(_) => "lit",
        Op::Fold(_) => "fold",
        Op::Unfold(_) => "unfold",
        Op::Fix(_) => "rec",
        Op::Primitive(primitive) => primitive.name(),
        not_a_term!() => unreachable!("only a term is a conclusion"),
    }
}

impl Derivation {
    pub(crate) fn of(judgement: &Judgement) -> Result<Derivation, TooLarge> {
        let (annotated, printer) = drawable(judgement, Style::Faithful)?;
        let (mut term, mut nodes) = (printer.term(), Vec::new());
        let ty = |pos| annotated.ty(printer.origin(pos));
        let context = context_text(judgement, usize::MAX).trim_end_matches(" |- ").to_owned();
        let mut todo = vec![Premise { pos: Pos::ROOT, depth: 0, context, waiting: Vec::new() }];
        while let Some(mut premise) = todo.pop() {
            let (pos, op, start) = (premise.pos, term.op(premise.pos), todo.len());
            if let Some(matched) = premise.waiting.pop() {
                if op.binds() && printer.name_at(pos) != "_" {
                    let bound = if op == Op::NegHyp { matched.part(0) } else { matched.clone() };
                    let comma = if premise.context.is_empty() { "" } else { ", " };
                    premise.context +=
                        &format!("{comma}{}: {}", printer.name_at(pos), bound.text(MAX_TYPE));
                }
                for (side, child) in term.children(pos).enumerate() {
                    let mut next = Premise { pos: child, ..premise.clone() };
                    match op {
                        Op::Branch2 => next.waiting.push(matched.part(side)),
                        Op::Split2 => next.waiting.extend([matched.part(1), matched.part(0)]),
                        _ => {}
                    }
                    todo.push(next);
                }
            } else {
                let subject = printer.subterm(pos, usize::MAX);
                let text = format!("{} ⊢ {subject} : {}", premise.context, ty(pos).text(MAX_TYPE));
                let constructor = ty(pos).data().and_then(|data| data.read(&mut term, pos));
                let (label, parts) = match constructor.filter(|_| op.is_value() && op != Op::Var) {
                    Some((constructor, fields)) => (constructor.name.to_string(), fields),
                    None => {
                        let arms = (op == Op::Match).then(|| term.op(term.second(pos)));
                        (
                            rule(judgement.calculus, op, arms).to_owned(),
                            term.children(pos).filter(|_| !matches!(op, Op::Literal(_))).collect(),
                        )
                    }
                };
                nodes.push(Row { depth: premise.depth, text: text.trim_start().to_owned(), label });
                todo.extend(parts.into_iter().map(|part| {
                    let matched = term.op(part).is_pattern().then(|| match op {
                        Op::Abs => ty(pos).part(0),
                        Op::Bind => ty(pos.first()).part(0),
                        _ => ty(pos.first()).clone(),
                    });
                    Premise {
                        pos: part,
                        depth: premise.depth + 1,
                        context: premise.context.clone(),
                        waiting: Vec::from_iter(matched),
                    }
                }));
            }
            todo[start..].reverse();
        }
        Ok(Derivation(Outline(nodes)))
    }

    /// The same, with the names that natural deduction has for the rules, where it has any.
    pub(crate) fn in_logic(mut self) -> Derivation {
        for row in &mut self.0.0 {
            let name = match row.label.trim_end_matches(['⁺', '⁻']) {
                "var" => "Ax",
                "abs" => "→I",
                "app" => "→E",
                "pair" => "∧I",
                "prj₁" => "∧E₁",
                "prj₂" => "∧E₂",
                "split" => "∧E",
                "inj₁" => "∨I₁",
                "inj₂" => "∨I₂",
                "case" | "if" => "∨E",
                "unit" => "⊤I",
                "abort" => "⊥E",
                "let" => "Cut",
                _ => continue,
            };
            row.label = name.to_owned();
        }
        self
    }

    /// A whole LaTeX document that uses `ebproof`, on a page the size of the tree. It is refused
    /// past 1,500 characters across or 200 rules high, which is about all that TeX can measure.
    pub fn latex(&self) -> Result<String, TooLarge> {
        Ok(latex::document("ebproof", &latex::proof_tree(&self.0)?))
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write(f, |node| format!("{}  ({})", node.text, node.label))
    }
}

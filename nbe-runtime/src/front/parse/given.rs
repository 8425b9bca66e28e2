//! The grammar of `given`, and of what may stand before a law.
//!
//! The two ends of a block are items of their own. Each item between them reads the block's variables
//! again, so that it can be checked alone.

use super::item::Item;
use super::{Mode, Parser};
use crate::front::diagnostics::{Diagnostic, Outcome};
use crate::front::lex::Kind;
use crate::front::surface::{Hypothesis, Pattern, TermId, TypeExpr};
use crate::syntax::Calculus;

const MAX_DEPTH: usize = 32;
const MAX_BOUND: u32 = 100;

impl Parser<'_, '_> {
    /// The `{` of the block, if one begins at the token `at`. Without it, `given` is a name.
    pub(super) fn block_at(&self, mut at: usize) -> Option<usize> {
        if self.token_at(at).text != "given" || !matches!(self.mode, Mode::Items | Mode::File) {
            return None;
        }
        loop {
            at += 1;
            match self.token_at(at) {
                token if token.text == "{" => return Some(at),
                token if token.text == "(" => at = self.closing(at)?,
                token
                    if (token.kind == Kind::Word || token.text == "!")
                        && !token.starts_line
                        && !matches!(token.text, "of" | "case") => {}
                _ => return None,
            }
        }
    }

    /// The variables after a `given`.
    fn block_variables(&mut self) -> Outcome<Vec<Hypothesis>> {
        self.types.is_fixing = true;
        let variables = self.enclosed(|this| this.variables("{"));
        self.types.is_fixing = false;
        variables
    }

    /// Reads the beginning of a block, whose `given` has been read.
    pub(super) fn open_block(&mut self) -> Outcome<Item> {
        let (word, open) =
            (self.previous(), self.block_at(self.next - 1).expect("a block begins here"));
        let close = self.closing(open).ok_or_else(|| {
            Diagnostic::new(self.tokens[open].span, "this `{` is never closed").help("add a `}`")
        })?;
        if self.surface.calculus != Calculus::Stlc {
            return Err(self.surface.foreign(word.span, "`given`", &[Calculus::Stlc]));
        } else if self.blocks.len() == MAX_DEPTH {
            return Err(Diagnostic::new(
                word.span,
                format!("`given`s are nested too deeply: the limit is {MAX_DEPTH}"),
            ));
        }
        let variables = self.block_variables()?;
        let untyped =
            variables.iter().find(|variable| matches!(self.surface[variable.ty], TypeExpr::Infer));
        if let Some(span) =
            untyped.map(|variable| self.surface.span(variable.pattern)).or(self.types.blank)
        {
            return Err(Diagnostic::new(span, "a variable of a `given` needs its whole type")
                .help(
                    "write `given (op: m -> m -> m) { … }`; an unknown name such as `m` is an atom",
                ));
        }
        Ok(Item::Open(word.span.to(self.tokens[close].span)))
    }

    /// Reads the variables of the blocks around the item again. What there is to say of them has been said.
    pub(super) fn enter_blocks(&mut self) {
        let (next, errors, warnings) =
            (self.next, self.surface.errors.len(), self.surface.warnings.len());
        self.givens.clear();
        for block in self.blocks.clone() {
            self.next = block + 1;
            let variables = self.block_variables();
            self.givens.extend(variables.unwrap_or_default());
        }
        self.surface.uses_broken_item |= self.surface.errors.len() > errors;
        self.surface.errors.truncate(errors);
        self.surface.warnings.truncate(warnings);
        self.next = next;
    }

    pub(super) fn at_end_of_block(&self) -> bool {
        !self.blocks.is_empty() && self.peek().text == "}"
    }

    /// `body` as a function of the variables of the blocks.
    pub(super) fn over_givens(&mut self, body: TermId) -> TermId {
        let span = self.surface.span(body);
        let binders = self
            .givens
            .iter()
            .map(|given| (span, self.surface.add(Pattern::Typed(given.pattern, given.ty), span)))
            .collect();
        self.abstraction(binders, body)
    }

    /// `#[up_to(n)]`, if it stands next.
    pub(super) fn bound_attribute(&mut self) -> Outcome<Option<u32>> {
        if (self.peek().text, self.ahead(1).text) != ("#", "[")
            || !matches!(self.mode, Mode::Items | Mode::File)
        {
            return Ok(None);
        }
        let start = self.advance().span;
        let usage =
            |error: Diagnostic| error.help("the one attribute is `#[up_to(5)]`, before a law");
        ["[", "up_to", "("].into_iter().try_for_each(|text| self.expect(text)).map_err(usage)?;
        let bound = self.peek().text.parse().ok().filter(|bound| *bound <= MAX_BOUND);
        let bound =
            bound.ok_or_else(|| self.unexpected(&format!("a number of at most {MAX_BOUND}")))?;
        self.advance();
        self.expect(")").and_then(|()| self.expect("]")).map_err(usage)?;
        if self.keyword_at(self.next) != Some("law") {
            return Err(Diagnostic::new(
                start.to(self.previous().span),
                "`#[up_to(…)]` stands only before a law",
            ));
        }
        Ok(Some(bound))
    }
}

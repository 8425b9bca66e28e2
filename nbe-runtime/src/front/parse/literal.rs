//! The grammar of numbers, in terms and in patterns.

use super::Parser;
use crate::front::diagnostics::{Diagnostic, Outcome};
use crate::front::lex::{Kind, Token};
use crate::front::surface::{Literal, LiteralId, Pattern, PatternId};
use crate::primitive::IntType;
use crate::print::shorten;
use crate::syntax::Calculus;
use std::num::IntErrorKind;
use std::ops::Bound;

const NO_FLOATS: &str = "there are no floating-point numbers";

/// The magnitude and the suffix of a literal as Rust writes it.
fn read(token: Token<'_>) -> Outcome<(u128, Option<IntType>)> {
    let error = |message: String| Diagnostic::new(token.span, message);
    let prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
    let (rest, radix) = prefixes
        .into_iter()
        .find_map(|(prefix, radix)| Some((token.text.strip_prefix(prefix)?, radix)))
        .expect("the last prefix is empty");
    let (digits, suffix) = rest.split_at(
        rest.find(|c: char| !c.is_digit(radix.max(10)) && c != '_').unwrap_or(rest.len()),
    );
    let ty = match suffix {
        "" => None,
        _ if let Some(ty) = IntType::named(suffix) => Some(ty),
        "f32" | "f64" => return Err(error(NO_FLOATS.into())),
        _ if radix == 10
            && suffix.starts_with(['e', 'E'])
            && suffix[1..].chars().all(|c| c.is_ascii_digit()) =>
        {
            return Err(error(NO_FLOATS.into()));
        }
        _ => {
            let message = format!("invalid suffix `{}` for a number", shorten(suffix, 40));
            return Err(error(message).help(
                "a suffix is an integer type, such as `u8` or `i64`; a product is written `2 * x`",
            ));
        }
    };
    let magnitude = u128::from_str_radix(&digits.replace('_', ""), radix).map_err(|fault| {
        error(match fault.kind() {
            IntErrorKind::PosOverflow => "this number is too large for every integer type".into(),
            IntErrorKind::Empty => "this number has no digits".into(),
            _ => format!("this number has a digit that base {radix} does not have"),
        })
    })?;
    Ok((magnitude, ty))
}

impl Parser<'_, '_> {
    /// `⊥` is spelled as `0` too, but only as a type.
    pub(super) fn is_number(&self, token: Token<'_>) -> bool {
        token.kind == Kind::Number && !self.surface.text[token.span.start..].starts_with('⊥')
    }

    pub(super) fn at_literal(&self) -> bool {
        self.is_number(self.ahead(usize::from(self.peek().text == "-")))
    }

    /// A number, with its `-` if it has one.
    pub(super) fn literal(&mut self) -> Outcome<LiteralId> {
        let (start, is_negative, token) = (self.peek().span, self.eat("-"), self.advance());
        if self.surface.calculus != Calculus::Stlc {
            let error = self.surface.foreign(token.span, "a number", &[Calculus::Stlc]);
            return Err(error.help("the value of type `1` is `()`"));
        }
        let (dot, fraction) = (self.peek(), self.ahead(1));
        if dot.text == "." && dot.span.start == token.span.end {
            let end = if fraction.kind == Kind::Number { fraction } else { dot };
            return Err(Diagnostic::new(start.to(end.span), NO_FLOATS)
                .help("use an integer, in units that are small enough"));
        }
        let (magnitude, suffix) = read(token)?;
        Ok(self.node(Literal { is_negative, magnitude, suffix }, start))
    }

    /// `u8::MAX` and its like, as the bound of a pattern.
    fn extreme(&self) -> Option<Literal> {
        let (ty, name) = self.peek().text.split_once("::")?;
        let ty = IntType::named(ty).filter(|_| !self.scope.declares(self.peek().text))?;
        let number = match name {
            "MIN" => ty.min(),
            "MAX" => ty.max(),
            _ => return None,
        };
        Some(Literal {
            is_negative: number.is_negative(),
            magnitude: number.magnitude(),
            suffix: Some(ty),
        })
    }

    pub(super) fn at_range(&self) -> bool {
        self.at_literal() || self.extreme().is_some() || matches!(self.peek().text, "..=" | "..")
    }

    fn bound(&mut self) -> Outcome<Option<LiteralId>> {
        match self.extreme().filter(|_| self.surface.calculus == Calculus::Stlc) {
            Some(literal) => {
                let span = self.advance().span;
                Ok(Some(self.surface.add(literal, span)))
            }
            None => self.at_literal().then(|| self.literal()).transpose(),
        }
    }

    /// A literal or a range, as a pattern.
    pub(super) fn range(&mut self) -> Outcome<PatternId> {
        let (start, low) = (self.peek().span, self.bound()?);
        let high = if self.eat("..=") {
            Bound::Included(self.bound()?.ok_or_else(|| self.unexpected("the end of the range"))?)
        } else if self.eat("..") {
            self.bound()?.map_or(Bound::Unbounded, Bound::Excluded)
        } else {
            low.map_or(Bound::Unbounded, Bound::Included)
        };
        if low.is_none() && high == Bound::Unbounded {
            return Err(Diagnostic::new(
                start,
                format!("expected a pattern, found `{}`", self.surface.quote(start)),
            )
            .help("to match anything, write `_`"));
        }
        Ok(self.node(Pattern::Range(low, high), start))
    }
}

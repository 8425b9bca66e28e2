//! The atom that stands for the state of the world, in a term whose effects have been made explicit.

use super::{DynType, Shape};

/// No text can spell these atoms. Which of them a term has says what its results look like.
#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// Every call returns.
    Total,
    /// A result is `inl ()` if a call did not return, and otherwise an `inr`.
    Partial,
}

impl Token {
    pub fn name(self) -> &'static str {
        if self == Token::Total { "world!" } else { "world?" }
    }

    pub fn ty(self) -> DynType {
        DynType::new(Shape::Atom(self.name().into()))
    }

    pub fn of<T>(shape: &Shape<T>) -> Option<Token> {
        [Token::Total, Token::Partial]
            .into_iter()
            .find(|token| matches!(shape, Shape::Atom(name) if **name == *token.name()))
    }
}

//! Order-preserving embeddings: the paper's `Γ ⊆ Δ`, without the types.

use super::Index;
use std::sync::Arc;

/// Sends the innermost indices to `images`, and adds `shift` to all others.
#[derive(Clone, Debug, Default)]
pub struct Ope {
    images: Arc<[u32]>,
    shift: u32,
}

impl Ope {
    pub fn id() -> Ope {
        Ope::default()
    }

    /// `Γ ⊆ Γ.A`
    pub fn wk() -> Ope {
        Ope::id().weak()
    }

    pub fn is_id(&self) -> bool {
        self.shift == 0
    }

    /// From `Γ ⊆ Δ` to `Γ ⊆ Δ.A`.
    pub fn weak(&self) -> Ope {
        Ope { images: self.images.iter().map(|image| image + 1).collect(), shift: self.shift + 1 }
    }

    /// From `Γ ⊆ Δ` to `Γ.A ⊆ Δ.A`.
    pub fn lift(&self) -> Ope {
        if self.is_id() {
            return Ope::id();
        }
        let older = self.images.iter().map(|image| image + 1);
        Ope { images: [0].into_iter().chain(older).collect(), shift: self.shift }
    }

    /// The paper's `self ⨾ next`.
    pub fn then(&self, next: &Ope) -> Ope {
        let listed = self.images.len().max(next.images.len()) as u32;
        let images = (0..listed).map(|index| next.reindex(self.reindex(Index(index))).0);
        Ope { images: images.collect(), shift: self.shift + next.shift }
    }

    pub fn reindex(&self, index: Index) -> Index {
        Index(self.images.get(index.0 as usize).copied().unwrap_or(index.0 + self.shift))
    }
}

//! A basis of a p-group of classes, kept as classes are added.
//!
//! Call the last power x^(pᵏ) that is not 1 the tip of x. Elements are independent exactly if their
//! tips are, and the tips lie in a vector space over F_p. So adding one is Gaussian elimination.

use ff_ext::control::{Cancelled, Control};

use super::socle::Socle;
use crate::triple::Class;

pub(super) struct Sylow {
    p: u64,
    basis: Vec<Element>,
    /// The span of the tips of the basis, once it is needed.
    socle: Option<Socle>,
}

struct Element {
    class: Class,
    order: u64,
    tip: Class,
}

impl Sylow {
    pub(super) fn new(p: u64) -> Self {
        Self { p, basis: Vec::new(), socle: None }
    }

    pub(super) fn order(&self) -> u64 {
        self.basis.iter().map(|element| element.order).product()
    }

    /// The basis with its orders, descending.
    pub(super) fn cyclic_factors(&self) -> Vec<(u64, Class)> {
        let mut factors: Vec<_> = self.basis.iter().map(|x| (x.order, x.class)).collect();
        factors.sort_by_key(|factor| std::cmp::Reverse(factor.0));
        factors
    }

    /// Adds a class whose order is a power of p. Each round lowers its order or enlarges the group.
    pub(super) fn insert(&mut self, mut class: Class, control: &Control) -> Result<(), Cancelled> {
        while !class.is_identity() {
            let new = self.element(class);
            let Some(coordinates) = self.coordinates(new.tip, control)? else {
                self.basis.push(new);
                self.socle = None;
                break;
            };
            let terms = self.basis.iter_mut().zip(coordinates).filter(|(_, k)| *k != 0);
            let mut terms: Vec<_> = terms.collect();
            if let Some((shorter, _)) = terms.iter_mut().find(|(old, _)| old.order < new.order) {
                // The tips stay independent under this exchange.
                class = std::mem::replace(*shorter, new).class;
                self.socle = None;
            } else {
                for (old, k) in terms {
                    let same_tip = old.class.pow(&(old.order / new.order * k).into());
                    class = class.compose(&same_tip.inverse());
                }
            }
        }
        Ok(())
    }

    fn element(&self, class: Class) -> Element {
        let (mut order, mut tip) = (self.p, class);
        while let Some(next) = Some(tip.pow(&self.p.into())).filter(|next| !next.is_identity()) {
            (order, tip) = (order * self.p, next);
        }
        Element { class, order, tip }
    }

    /// The coordinates of a class of order p in the tips of the basis, if it lies in their span.
    fn coordinates(
        &mut self,
        tip: Class,
        control: &Control,
    ) -> Result<Option<Vec<u64>>, Cancelled> {
        let tips = || self.basis.iter().map(|element| element.tip).collect::<Vec<_>>();
        self.socle
            .get_or_insert_with(|| Socle::new(self.p, &tips(), tip.identity()))
            .log(tip, control)
    }
}

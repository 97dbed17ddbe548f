//! A class group with its elements numbered, so that the group law needs no forms.

use quadratic_order::{Discriminant, Form};

use crate::{Control, Error, class::forms};

/// An element is the number whose digits, in the mixed radix of the invariants, are its exponents.
pub(super) struct Group {
    invariants: Vec<usize>,
    /// a and b of the reduced form of each element.
    pub(super) classes: Vec<[i32; 2]>,
}

impl Group {
    pub(super) fn new(order: &Discriminant, control: &Control) -> Result<Self, Error> {
        let structure = order.class_group_with(&control.silent()).map_err(forms::unsolved)?;
        let invariants: Vec<_> = structure.invariants().iter().map(|&n| n as usize).collect();
        let len = structure.order() as usize;
        let (stage, mut classes) =
            (control.stage("listing the classes", len), Vec::with_capacity(len));
        // Entry k is the last element whose digits below place k are 0.
        let mut partial = vec![Form::identity(order); invariants.len() + 1];
        for index in 1..=len {
            classes.push(forms::leading(&partial[0]).map(|n| n as i32));
            stage.advance(1)?;
            let (mut place, mut rest) = (0, index);
            while place < invariants.len() && rest % invariants[place] == 0 {
                (rest, place) = (rest / invariants[place], place + 1);
            }
            if let Some(generator) = structure.generators().get(place) {
                let next = partial[place].compose(generator).map_err(forms::unsolved)?;
                partial[..=place].fill(next);
            }
        }
        Ok(Self { invariants, classes })
    }

    pub(super) fn len(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn index_of(&self, form: &Form) -> Result<usize, Error> {
        let wanted = forms::leading(&form.reduced()).map(|n| n as i32);
        let index = self.classes.iter().position(|class| *class == wanted);
        index.ok_or(Error::CheckFailed("the class group lacks a class"))
    }

    pub(super) fn add(&self, mut x: usize, mut y: usize) -> usize {
        let (mut sum, mut weight) = (0, 1);
        for &n in &self.invariants {
            let digit = x % n + y % n;
            sum += weight * if digit < n { digit } else { digit - n };
            (x, y, weight) = (x / n, y / n, weight * n);
        }
        sum
    }

    pub(super) fn times(&self, mut x: usize, factor: i64) -> usize {
        let (mut product, mut weight) = (0, 1);
        for &n in &self.invariants {
            product += weight * ((x % n) as i64 * factor).rem_euclid(n as i64) as usize;
            (x, weight) = (x / n, weight * n);
        }
        product
    }

    /// The elements of the subgroup that `members` lists, extended by x; and the order of x modulo it.
    pub(super) fn extend(&self, members: &mut Vec<usize>, x: usize) -> usize {
        let (mut is_member, len) = (vec![false; self.len()], members.len());
        members.iter().for_each(|&member| is_member[member] = true);
        let mut multiple = x;
        while !is_member[multiple] {
            for k in 0..len {
                members.push(self.add(members[k], multiple));
            }
            multiple = self.add(multiple, x);
        }
        members.len() / len
    }

    /// For each element, the number of its coset modulo the subgroup with these generators.
    pub(super) fn cosets(&self, generators: &[usize]) -> Vec<u32> {
        let (mut members, mut labels, mut count) = (vec![0], vec![u32::MAX; self.len()], 0);
        for &generator in generators {
            self.extend(&mut members, generator);
        }
        for first in 0..self.len() {
            if labels[first] == u32::MAX {
                members.iter().for_each(|&member| labels[self.add(first, member)] = count);
                count += 1;
            }
        }
        labels
    }
}

//! What every algorithm returns.

/// A plan, its value, and what is known about how good it is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution<P> {
    /// The plan.
    pub plan: P,
    /// The plan's value; less is better.
    pub objective: f64,
    /// A proved bound on the optimum of the problem as asked, if the algorithm yields one. It
    /// equals the objective when the plan is proved optimal.
    pub lower_bound: Option<f64>,
    /// What a paper's algorithm has earned on this input.
    pub guarantee: Option<Guarantee>,
}

impl<P> Solution<P> {
    pub(crate) fn new(plan: P, objective: f64) -> Self {
        Self { plan, objective, lower_bound: None, guarantee: None }
    }

    /// Rounding can leave a true bound a hair above the objective, but only a hair.
    pub(crate) fn with_bound(self, lower_bound: f64) -> Self {
        debug_assert!(
            lower_bound <= self.objective + 1e-6 * self.objective.abs().max(1.0),
            "a false bound"
        );
        Self { lower_bound: Some(lower_bound.min(self.objective)), ..self }
    }

    /// Takes over the facility engine's bound on the same plan, whose costs it added up in another
    /// order.
    pub(crate) fn with_bound_of(self, outcome: &udg_lp::facility::Outcome) -> Self {
        debug_assert!(self.objective <= outcome.cost * (1.0 + 1e-9), "another plan");
        let bound = if outcome.is_optimal() { self.objective } else { outcome.lower_bound };
        self.with_bound(bound)
    }

    pub(crate) fn with_guarantee(self, guarantee: Guarantee) -> Self {
        Self { guarantee: Some(guarantee), ..self }
    }

    /// Whether it is proved that no plan is better.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound.is_some_and(|bound| bound >= self.objective)
    }
}

/// A promise of the form `objective <= factor * optimum + additive`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The factor, or `None` where the promise cannot be put as a number.
    pub factor: Option<f64>,
    /// The additive term.
    pub additive: f64,
    /// The promise in words, with its source.
    pub statement: String,
}

impl Guarantee {
    pub(crate) fn factor(factor: f64, statement: impl Into<String>) -> Self {
        Self::affine(factor, 0.0, statement)
    }

    pub(crate) fn affine(factor: f64, additive: f64, statement: impl Into<String>) -> Self {
        Self { factor: Some(factor), additive, statement: statement.into() }
    }

    /// The greedy rule's factor, where no set covers more than `largest` elements.
    pub(crate) fn harmonic(largest: usize) -> Self {
        let largest = largest.max(1);
        let factor = (1..=largest).map(|term| 1.0 / term as f64).sum();
        Self::factor(factor, format!("at most H({largest}) = {factor:.2} times the optimum"))
    }

    /// A theorem's factor for all of a plan but `added`, the part that its proof did not reach.
    pub(crate) fn repaired(factor: f64, added: f64, source: &str) -> Self {
        let shown = |value: f64| (value * 1000.0 - 1e-6).ceil() / 1000.0;
        let plus = if added > 0.0 { format!(", plus {}", shown(added)) } else { String::new() };
        let statement = format!("at most {} times the optimum{plus} ({source})", shown(factor));
        Self::affine(factor, added, statement)
    }

    pub(crate) fn in_words(statement: impl Into<String>) -> Self {
        Self { factor: None, additive: 0.0, statement: statement.into() }
    }

    /// The worst objective that the promise allows, given the optimum.
    pub fn worst_allowed(&self, optimum: f64) -> Option<f64> {
        self.factor.map(|factor| factor * optimum + self.additive)
    }
}

impl std::fmt::Display for Guarantee {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.statement)
    }
}

//! Logistic regression by Newton's method, drawn toward a prior.

use super::rivals::chance;

pub fn dot(weights: &[f32], features: &[f32]) -> f32 {
    weights.iter().zip(features).map(|(weight, feature)| weight * feature).sum()
}

/// Moves `weights` one step toward those that best predict the examples: features, each with the chance of a yes.
/// To leave `prior` by 1 costs `stiffness / 2` in log-likelihood.
pub fn improve<'a>(
    weights: &mut [f32],
    prior: &[f32],
    stiffness: f64,
    examples: impl Iterator<Item = (&'a [f32], f32)>,
) {
    let size = weights.len();
    // Each row of the Hessian, followed by the gradient's element.
    let mut system = vec![vec![0f64; size + 1]; size];
    for (at, row) in system.iter_mut().enumerate() {
        row[at] = stiffness;
        row[size] = stiffness * f64::from(prior[at] - weights[at]);
    }
    for (features, wanted) in examples {
        let predicted = chance(dot(weights, features));
        // Where the prediction is sure and wrong the true curvature is near zero, and a step by it would overshoot.
        let curvature = (predicted * (1.0 - predicted)).max((wanted - predicted).abs() / 4.0);
        for (row, feature) in system.iter_mut().zip(features) {
            row.iter_mut().zip(features).for_each(|(cell, other)| *cell += f64::from(curvature * feature * other));
            row[size] += f64::from((wanted - predicted) * feature);
        }
    }
    // The Hessian is positive definite, so elimination needs no choice of pivots.
    for at in 0..size {
        let pivot = system[at].clone();
        for (_, row) in system.iter_mut().enumerate().filter(|(other, _)| *other != at) {
            let factor = row[at] / pivot[at];
            row.iter_mut().zip(&pivot).for_each(|(cell, above)| *cell -= factor * above);
        }
    }
    for (at, weight) in weights.iter_mut().enumerate() {
        *weight += (system[at][size] / system[at][at]) as f32;
    }
}

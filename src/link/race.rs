//! Short runs that decide among plans.

use super::curve::{Budget, Curve, Watcher};
use super::medium::NO_SNR;
use super::plan::{Plan, Planner};
use super::search::{Crossing, Search};
use crate::Result;

/// The rounds: the frame error rate at which plans are compared, the errors at a point, and the
/// plans that go on.
const ROUNDS: [(f64, u64, usize); 3] = [(0.2, 40, 8), (0.03, 80, 4), (0.01, 200, 1)];

/// A later round is left out if a point would take more code bits. Such codes have curves so steep
/// that the earlier rounds decide.
const ROUND_BITS: f64 = 6e7;

/// A DMC has no SNR, so its plans are ranked by their errors in at most so many code bits.
const DMC_BITS: u64 = 20_000_000;

/// A plan is given up once it is this far behind the leader, in dB.
const BEHIND_DB: f64 = 0.3;

/// Plans are tried on data and noise of their own, so that every seed and part has the same plan,
/// and the winner's luck does not enter its result.
const SEED: u64 = u64::MAX;

/// The best of `plans`, which are of one matcher and at least one, and of the uniform `rival`. In
/// each round but the last, the neighbours of whichever plan leads join the race.
pub(super) fn race(
    planner: &Planner,
    plans: Vec<Plan>,
    rival: Option<Plan>,
    watcher: &mut Watcher,
) -> Result<Plan> {
    let (mut best, matcher) = (plans[0].clone(), plans[0].matcher);
    if plans.len() == 1 && rival.is_none() && planner.neighbours(&best).is_empty() {
        return Ok(best);
    }
    let mut runner = planner.runner;
    runner.part = None;
    let enter = |plan: &Plan| Curve::new(planner, plan.clone(), SEED, runner).map(Search::new);
    // A matcher may lack a design for some sizes. If it has none, say why.
    let mut field = Vec::from_iter(plans.iter().flat_map(enter));
    if field.is_empty() {
        enter(&best)?;
    }
    field.extend(rival.iter().flat_map(enter));
    let mut seen = plans;
    // The neighbours of a leader that have had no trial.
    let mut join = |leader: &Plan, field: &mut Vec<Search>| {
        let mut others = planner.neighbours(leader);
        others.retain(|plan| plan.matcher == matcher && !seen.contains(plan));
        field.extend(others.iter().flat_map(enter));
        seen.extend(others);
    };
    if planner.medium.dmc.is_some() {
        let (frames, mut least) = ((DMC_BITS / best.n as u64).max(64), [f64::INFINITY; 3]);
        while !field.is_empty() {
            for Search { mut curve, .. } in field.drain(..) {
                let point = curve.measure(
                    NO_SNR,
                    Budget {
                        errors: 200,
                        frames,
                    },
                    watcher,
                )?;
                let figures = [
                    point.frame_error_rate,
                    point.mean_iterations,
                    point.bit_error_rate,
                ];
                if figures < least {
                    (least, best) = (figures, curve.plan);
                }
            }
            join(&best, &mut field);
        }
        return Ok(best);
    }
    for (round, (target, errors, kept)) in ROUNDS.into_iter().enumerate() {
        let bits = best.n as f64 * errors as f64 / target;
        if round > 0 && (field.len() < 2 || bits > ROUND_BITS) {
            break;
        }
        let (frames, mut ranked) = (u64::MAX, Vec::<(Crossing, Search)>::new());
        let ceiling = |ranked: &[(Crossing, _)]| {
            ranked
                .first()
                .map_or(f64::INFINITY, |first| first.0.interval[1])
        };
        while !field.is_empty() {
            for mut search in field.drain(..) {
                let (budget, ceiling) = (Budget { errors, frames }, ceiling(&ranked) + BEHIND_DB);
                let found = search.cross(target, budget, ceiling, watcher)?;
                search.curve.rest();
                ranked.extend(found.map(|found| (found, search)));
                ranked.sort_by(|a, b| a.0.snr_db.total_cmp(&b.0.snr_db));
                ranked.truncate(kept);
            }
            best = ranked
                .first()
                .map_or(best, |first| first.1.curve.plan.clone());
            if kept > 1 {
                join(&best, &mut field);
            }
        }
        let ceiling = ceiling(&ranked);
        ranked.retain(|(found, _)| found.interval[0] <= ceiling);
        field.extend(ranked.into_iter().map(|entry| entry.1));
    }
    Ok(best)
}

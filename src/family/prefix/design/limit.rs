//! GHC under a limit on the codeword length, by package-merge.
//!
//! A word of cost u with a codeword of l bits adds f(l) = 2⁻ˡ(u − l) to the divergence. Under the
//! limit L it enters the code by buying 2⁻ᴸ of probability for f(L), and each doubling from 2⁻ˡ
//! buys another 2⁻ˡ for f(l − 1) − f(l). The best code buys a total of 1 as cheaply as possible,
//! which is the coin collector's problem.
//!
//! An item of size 2⁻ˡ is held as its price per unit of probability, plus l. Entering then costs
//! u, doubling costs u + 2 at every level, and a package costs the mean of its halves less 1, as a
//! node does in GHC. Nothing underflows, however long the limit.

use super::ranking::{Profile, Ranking, Run};
use super::tree;
use crate::{Result, limits};

/// Runs times levels: package-merge keeps a few bytes for each.
const WORK: usize = 1 << 27;

/// The most words that codewords of `max_len` bits can tell apart.
pub(crate) fn capacity(max_len: Option<u32>) -> usize {
    let words = max_len.and_then(|bits| 1usize.checked_shl(bits));
    words.unwrap_or(usize::MAX)
}

/// The lengths of least divergence among those of at most `max_len` bits.
pub(crate) fn geometric(ranking: &Ranking, max_len: Option<u32>) -> Result<Profile> {
    let free = tree::geometric(ranking);
    match max_len {
        Some(max_len) if free.longest() > max_len => {
            let work = ranking.runs().len().saturating_mul(max_len as usize);
            limits::check("distinct weights times bits of length limit", work, WORK)?;
            Ok(package_merge(ranking.runs(), max_len))
        }
        _ => Ok(free),
    }
}

/// The same among codes of at least two words, if there are two.
pub(crate) fn geometric_with_data(ranking: &Ranking, max_len: Option<u32>) -> Result<Profile> {
    let best = geometric(ranking, max_len)?;
    if best.longest() == 0
        && let Some(rest) = ranking.rest()
    {
        // The cheapest word would take everything, so it takes the half that it can have.
        return Ok(geometric(&rest, max_len.map(|bits| bits - 1))?.beside_one_word());
    }
    Ok(best)
}

/// The items of one level, cheapest first, as counts of packages and of doublings in turn.
type Order = Vec<[u32; 2]>;

fn package_merge(words: &[Run], max_len: u32) -> Profile {
    let mut orders = Vec::new();
    let mut packages = words.to_vec();
    for level in (1..=max_len).rev() {
        let (items, order) = merge(&packages, words, capacity(Some(level)));
        packages = package(&items);
        orders.push(order);
    }
    let mut profile = Profile::default();
    let (mut packages, mut shorter) = (1, 0);
    for (bits, order) in (0..).zip(orders.iter().rev()) {
        let mut wanted = 2 * packages;
        let mut bought = [0, 0];
        for (kind, &count) in order.as_flattened().iter().enumerate() {
            let count = wanted.min(count as usize);
            bought[kind % 2] += count;
            wanted -= count;
        }
        // The words that double from 2^−(bits + 1) have at most `bits` bits.
        profile.add(bits, bought[1] - shorter);
        [packages, shorter] = bought;
    }
    profile.add(max_len, packages - shorter);
    profile
}

/// Merges packages and doublings until there are `enough` items.
fn merge(packages: &[Run], words: &[Run], enough: usize) -> (Vec<Run>, Order) {
    let doubling = |word: &Run| Run {
        cost: word.cost + 2.0,
        count: word.count,
    };
    let mut packages = packages.iter().copied().peekable();
    let mut doublings = words.iter().map(doubling).peekable();
    let (mut items, mut order, mut total) = (Vec::new(), vec![[0, 0]], 0);
    while total < enough {
        // Packages win ties, so that no word buys a doubling without the one before it.
        let bar = doublings.peek().map_or(f64::INFINITY, |run| run.cost);
        let (kind, run) = match packages.next_if(|run| run.cost <= bar) {
            Some(run) => (0, run),
            None => match doublings.next() {
                Some(run) => (1, run),
                None => break,
            },
        };
        if kind == 0 && order[order.len() - 1][1] > 0 {
            order.push([0, 0]);
        }
        let last = order.len() - 1;
        order[last][kind] += run.count as u32;
        total += run.count;
        items.push(run);
    }
    (items, order)
}

/// Pairs off neighbours.
fn package(items: &[Run]) -> Vec<Run> {
    let mut packages: Vec<Run> = Vec::new();
    let mut push = |cost, count| match packages.last_mut() {
        Some(last) if last.cost == cost => last.count += count,
        _ => packages.push(Run { cost, count }),
    };
    let mut odd = None;
    for &Run { cost, mut count } in items {
        if let Some(other) = odd.take() {
            push((other + cost) / 2.0 - 1.0, 1);
            count -= 1;
        }
        if count > 1 {
            push(cost - 1.0, count / 2);
        }
        odd = (count % 2 == 1).then_some(cost);
    }
    packages
}

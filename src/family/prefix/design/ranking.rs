//! Words in order of cost, and codeword lengths that follow that order.
//!
//! A word's cost is −log₂ of its weight. Every design here gives cheaper words the shorter
//! codewords, so it needs to know only how many words have each cost, and answers with how many
//! have each length. Millions of blocks have a few hundred costs between them.

/// Rounds a cost to a multiple of 2⁻³⁶. Sums of such costs are exact, so words with the same
/// symbol counts tie exactly, whatever the order of their symbols.
pub(crate) fn snap(cost: f64) -> f64 {
    const STEPS: f64 = (1u64 << 36) as f64;
    libm::round(cost * STEPS) / STEPS
}

/// The probability of a codeword, 2^−`bits`.
pub(crate) fn share(bits: u32) -> f64 {
    libm::scalbn(1.0, -(bits as i32))
}

/// Words of equal cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub cost: f64,
    pub count: usize,
}

/// At least one word, as runs of strictly rising, finite cost.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    runs: Vec<Run>,
}

impl Ranking {
    /// The `keep` cheapest of the words with these costs, leaving out infinite ones.
    pub fn new(costs: impl IntoIterator<Item = f64>, keep: usize) -> Self {
        let finite = costs.into_iter().filter(|cost| cost.is_finite());
        Self::sorted(finite.map(|cost| Run { cost, count: 1 }).collect(), keep)
    }

    fn sorted(mut runs: Vec<Run>, keep: usize) -> Self {
        runs.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        runs.dedup_by(|next, run| {
            let tied = next.cost == run.cost;
            if tied {
                run.count += next.count;
            }
            tied
        });
        let mut room = keep;
        runs.retain_mut(|run| {
            run.count = run.count.min(room);
            room -= run.count;
            run.count > 0
        });
        Self { runs }
    }

    /// The `keep` cheapest words that are one of these followed by one of `suffixes`.
    pub fn followed_by(&self, suffixes: &Self, keep: usize) -> Self {
        let mut runs = Vec::new();
        let mut prefix_rank = 1usize;
        for prefix in &self.runs {
            let mut suffix_rank = 1;
            for suffix in &suffixes.runs {
                // Every pair that is no later on either side is cheaper.
                if prefix_rank.saturating_mul(suffix_rank) > keep {
                    break;
                }
                runs.push(Run {
                    cost: prefix.cost + suffix.cost,
                    count: prefix.count * suffix.count,
                });
                suffix_rank += suffix.count;
            }
            prefix_rank += prefix.count;
        }
        Self::sorted(runs, keep)
    }

    /// All but the cheapest word, if there are any.
    pub fn rest(&self) -> Option<Self> {
        let mut runs = self.runs.clone();
        runs[0].count -= 1;
        runs.retain(|run| run.count > 0);
        (!runs.is_empty()).then_some(Self { runs })
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn words(&self) -> usize {
        self.runs.iter().map(|run| run.count).sum()
    }
}

/// How many codewords of a full code have each length. They go to the cheapest words, shortest
/// first, and any further words are dropped.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    counts: Vec<usize>,
}

impl Profile {
    pub fn add(&mut self, bits: u32, count: usize) {
        if count > 0 {
            let bits = bits as usize;
            self.counts.resize(self.counts.len().max(bits + 1), 0);
            self.counts[bits] += count;
        }
    }

    /// Each length in use with its number of codewords, shortest first.
    pub fn groups(&self) -> impl Iterator<Item = (u32, usize)> {
        (0..).zip(self.counts.iter().copied()).filter(|g| g.1 > 0)
    }

    /// The length of each codeword, shortest first.
    pub fn lengths(&self) -> impl Iterator<Item = u32> {
        self.groups()
            .flat_map(|(bits, count)| std::iter::repeat_n(bits, count))
    }

    /// Zero for the code of one word.
    pub fn longest(&self) -> u32 {
        self.counts.len().saturating_sub(1) as u32
    }

    /// The mean length of a codeword.
    pub fn entropy(&self) -> f64 {
        let term = |(bits, count)| count as f64 * share(bits) * f64::from(bits);
        self.groups().map(term).sum()
    }

    /// The code with one codeword of one bit, and these behind the other bit.
    pub fn beside_one_word(&self) -> Self {
        let mut profile = Self::default();
        profile.add(1, 1);
        self.groups()
            .for_each(|(bits, count)| profile.add(bits + 1, count));
        profile
    }
}

/// Hands out the lengths of a profile to words that come in any order. Of words that tie, the
/// earlier get the shorter codewords.
#[derive(Clone, Debug)]
pub(crate) struct Dealer {
    cuts: Vec<Cut>,
}

/// The dearest words of one length.
#[derive(Clone, Debug)]
struct Cut {
    bits: u32,
    cost: f64,
    /// How many more words of just that cost get this length.
    ties: usize,
}

impl Dealer {
    pub fn new(ranking: &Ranking, profile: &Profile) -> Self {
        let (mut run, mut taken) = (0, 0);
        let cut = |(bits, mut ties): (u32, usize)| {
            while ties > ranking.runs[run].count - taken {
                ties -= ranking.runs[run].count - taken;
                (run, taken) = (run + 1, 0);
            }
            taken += ties;
            let cost = ranking.runs[run].cost;
            Cut { bits, cost, ties }
        };
        Self {
            cuts: profile.groups().map(cut).collect(),
        }
    }

    /// Whether a word of this cost, or a dearer one, can still get a codeword.
    pub fn admits(&self, cost: f64) -> bool {
        let open = |cut: &Cut| cost < cut.cost || (cost == cut.cost && cut.ties > 0);
        self.cuts.last().is_some_and(open)
    }

    /// The codeword length of the next word, or `None` if it is dropped.
    pub fn deal(&mut self, cost: f64) -> Option<u32> {
        let first = self.cuts.partition_point(|cut| cut.cost < cost);
        let open = |cut: &&mut Cut| cost < cut.cost || cut.ties > 0;
        let cut = self.cuts[first..].iter_mut().find(open)?;
        cut.ties -= usize::from(cost == cut.cost);
        Some(cut.bits)
    }
}

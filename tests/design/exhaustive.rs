//! The slow way to a best code: try them all.

/// Every dyadic PMF on `words` words whose codewords have at most `max_len` bits.
pub fn dyadic_pmfs(words: usize, max_len: u32) -> Vec<Vec<f64>> {
    fn extend(pmf: &mut Vec<f64>, words: usize, max_len: u32, all: &mut Vec<Vec<f64>>) {
        let left = 1.0 - pmf.iter().sum::<f64>();
        if pmf.len() == words {
            all.extend((left == 0.0).then(|| pmf.clone()));
            return;
        }
        let shares = (0..=max_len).map(|bits| 0.5f64.powi(bits as i32));
        for share in shares.chain([0.0]).filter(|&share| share <= left) {
            pmf.push(share);
            extend(pmf, words, max_len, all);
            pmf.pop();
        }
    }
    let mut all = Vec::new();
    extend(&mut Vec::new(), words, max_len.min(words as u32), &mut all);
    all
}

/// Those with at least two words.
pub fn codes(words: usize, max_len: u32) -> Vec<Vec<f64>> {
    let mut all = dyadic_pmfs(words, max_len);
    all.retain(|pmf| !pmf.contains(&1.0));
    all
}

/// A value for each block in lexicographic order, folded from those of its symbols.
pub fn over_blocks(values: &[f64], block: usize, fold: fn(f64, f64) -> f64) -> Vec<f64> {
    (1..block).fold(values.to_vec(), |blocks, _| {
        let longer = |&prefix: &f64| values.iter().map(move |&value| fold(prefix, value));
        blocks.iter().flat_map(longer).collect()
    })
}

pub fn pmf_of(lengths: &[Option<u32>]) -> Vec<f64> {
    let share = |bits: &Option<u32>| bits.map_or(0.0, |bits| 0.5f64.powi(bits as i32));
    lengths.iter().map(share).collect()
}

pub fn mean(pmf: &[f64], values: &[f64]) -> f64 {
    pmf.iter().zip(values).map(|(p, value)| p * value).sum()
}

pub fn divergence(pmf: &[f64], weights: &[f64]) -> f64 {
    let used = pmf.iter().zip(weights).filter(|(p, _)| **p > 0.0);
    used.map(|(p, weight)| p * (p.log2() - weight.log2())).sum()
}

pub fn entropy(pmf: &[f64]) -> f64 {
    -divergence(pmf, &vec![1.0; pmf.len()])
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

#[test]
fn the_search_finds_every_tree() {
    // OEIS A007178: the ways to write 1 as an ordered sum of n powers of a half.
    for (words, trees) in [(2, 1), (3, 3), (4, 13), (5, 75), (6, 525)] {
        let all = dyadic_pmfs(words, u32::MAX);
        assert_eq!(all.iter().filter(|pmf| !pmf.contains(&0.0)).count(), trees);
    }
}

//! Reproduces G. Böcherer and R. Mathar, "Matching Dyadic Distributions to Channels",
//! arXiv:1009.3751: the three trees of its example, and the approach to capacity with the block
//! length that it proves, for a noisy and for a noiseless channel.
//!
//! Run it with `cargo run --release --example paper`.

use dyadix::channel::{Channel, Dmc, Dnc};
use dyadix::design::Method;
use dyadix::{Designer, Pmf, Result};

const Q: [f64; 5] = [0.328, 0.32, 0.22, 0.11, 0.022];

fn main() -> Result<()> {
    println!("The target q = {Q:?}");
    tree("Geometric Huffman Coding", Q, Method::Ghc)?;
    tree("Huffman coding", Q, Method::Huffman)?;
    let shortened = [Q[0], Q[1], Q[2], Q[3], 0.0];
    tree(
        "Huffman coding without the last symbol",
        shortened,
        Method::Huffman,
    )?;

    let dmc = Dmc::new([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.35, 0.35, 0.3]])?;
    approach(
        "A DMC with two clean inputs and a noisy one",
        "symbol",
        dmc.into(),
    )?;
    let dnc = Dnc::new([1.0, 4.0, 10.0, 10.0])?;
    approach(
        "A DNC with the weights 1, 4, 10, 10",
        "unit weight",
        dnc.into(),
    )
}

/// Prints the code that `method` makes for `weights`, and its divergence from q.
fn tree(title: &str, weights: [f64; 5], method: Method) -> Result<()> {
    let code = Designer::new(Pmf::new(weights)?)
        .method(method)
        .codebook()?;
    let divergence = code.symbol_pmf().divergence(&Pmf::new(Q)?)?;
    println!("\n{title}: D(p‖q) = {divergence:.5} bit");
    println!("  symbol      q      p  codeword");
    for (symbol, q) in (0..).zip(Q) {
        let word = code.words().find(|word| word.symbols() == [symbol]);
        let p = word.map_or(0.0, |word| word.probability());
        let codeword = word.map_or("dropped".into(), |word| word.codeword());
        println!("  {symbol:6}  {q:.3}  {p:.3}  {codeword}");
    }
    Ok(())
}

/// Prints what GHC and Huffman coding get through `channel` as the blocks grow.
fn approach(title: &str, unit: &str, channel: Channel) -> Result<()> {
    let capacity = channel.capacity()?.capacity;
    println!("\n{title}: capacity {capacity:.6} bit per {unit}");
    println!("  block  GHC rate       gap  Huffman rate       gap");
    for block in 1..=8 {
        let rate = |method| -> Result<f64> {
            let code = Designer::new(channel.clone()).block(block).method(method);
            Ok(dyadix::design::information_rate(&code.codebook()?, &channel)?.rate)
        };
        let (ghc, huffman) = (rate(Method::Ghc)?, rate(Method::Huffman)?);
        let (ghc_gap, huffman_gap) = (capacity - ghc, capacity - huffman);
        println!("  {block:5}  {ghc:.6}  {ghc_gap:.6}  {huffman:12.6}  {huffman_gap:.6}");
    }
    Ok(())
}

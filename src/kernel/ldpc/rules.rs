//! What a check says of the size of each of its variables, given the sizes of the others.

use crate::kernel::simd::Simd;

/// An LLR of 1, as an integer.
pub(super) const UNIT: u16 = 64;

/// The largest LLR from the channel. Messages may be larger, so that a check can mend any bit.
pub(super) const LARGEST_INPUT: u16 = 24 * UNIT;
/// The largest message. Totals hold sixteen of these, so they all but never saturate.
const LARGEST: u16 = 32 * UNIT;

/// A check sees its edges in order, and then answers them in reverse. `State` is what it carries
/// along, and `note` is a place of each edge's own.
pub(super) trait CheckRule<V: Simd> {
    fn start(v: V) -> State<V>;
    fn see(v: V, state: &mut State<V>, size: V::Vector, note: &mut V::Vector, end: End);
    fn turn(v: V, state: &mut State<V>);
    fn answer(v: V, state: &mut State<V>, size: V::Vector, note: &V::Vector, end: End)
    -> V::Vector;
}

pub(super) type State<V> = [<V as Simd>::Vector; 2];

/// Whether an edge is at an end of its row. A lone edge is the first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Neither,
    Last,
}

/// Box-plus, forward and backward. The state is that of the edges so far, and an edge notes that of
/// those before it.
pub(super) struct SumProduct;

impl<V: Simd> CheckRule<V> for SumProduct {
    #[inline(always)]
    fn start(v: V) -> State<V> {
        [v.splat16(LARGEST); 2]
    }

    #[inline(always)]
    fn see(v: V, [sum, _]: &mut State<V>, size: V::Vector, note: &mut V::Vector, end: End) {
        *note = *sum;
        match end {
            End::First => *sum = v.min16(*sum, size),
            End::Neither => *sum = box_plus(v, *sum, size),
            End::Last => {}
        }
    }

    #[inline(always)]
    fn turn(v: V, state: &mut State<V>) {
        *state = Self::start(v);
    }

    #[inline(always)]
    fn answer(
        v: V,
        [sum, _]: &mut State<V>,
        size: V::Vector,
        note: &V::Vector,
        end: End,
    ) -> V::Vector {
        let after = *sum;
        match end {
            End::Last => {
                *sum = v.min16(after, size);
                *note
            }
            End::Neither => {
                *sum = box_plus(v, after, size);
                box_plus(v, *note, after)
            }
            End::First => after,
        }
    }
}

/// min(a, b) − f(|a − b|) + f(a + b), where f(x) = ln(1 + e⁻ˣ) is taken as (T − x)²/16 below T.
/// The difference of the two squares is one product.
#[inline(always)]
fn box_plus<V: Simd>(v: V, a: V::Vector, b: V::Vector) -> V::Vector {
    const T: u16 = 213;
    let low = v.min16(a, b);
    let near = v.excess16(v.splat16(T), v.sub16(v.max16(a, b), low));
    let part = v.min16(low, v.halve16(near));
    v.sub16(low, v.upper16(v.mul16(part, v.sub16(near, part))))
}

/// The least of the other sizes, less an offset. The state is the two least sizes, and after the
/// turn the second and their sum less the offset.
pub(super) struct MinSum;

impl<V: Simd> CheckRule<V> for MinSum {
    #[inline(always)]
    fn start(v: V) -> State<V> {
        [v.splat16(LARGEST); 2]
    }

    #[inline(always)]
    fn see(v: V, [least, second]: &mut State<V>, size: V::Vector, _: &mut V::Vector, _: End) {
        *second = v.min16(*second, v.max16(*least, size));
        *least = v.min16(*least, size);
    }

    /// The offset shrinks with the sizes, so that faint LLRs still get through.
    #[inline(always)]
    fn turn(v: V, [least, second]: &mut State<V>) {
        let offset = v.min16(v.splat16(UNIT / 2), v.halve16(*second));
        *least = v.sub16(v.add_saturated16(*least, *second), offset);
    }

    #[inline(always)]
    fn answer(
        v: V,
        [both, second]: &mut State<V>,
        size: V::Vector,
        _: &V::Vector,
        _: End,
    ) -> V::Vector {
        v.excess16(*both, v.min16(size, *second))
    }
}

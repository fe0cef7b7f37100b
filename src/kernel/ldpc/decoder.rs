//! Layered decoding in integers of 16 bits, which every back end computes alike.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::layer::{self, KEPT};
use super::plan::{CHAINS, Plan, Row, Run};
use super::rules::{CheckRule, LARGEST_INPUT, MinSum, SumProduct, UNIT};
use super::{Graph, Outcome, Rule};
use crate::kernel::Backend;
use crate::kernel::simd::{Column, Simd, WIDEST, dispatch};

/// Elements of 16 bits, aligned for any vector.
type Buffer = Vec<Column<{ WIDEST / 4 }>>;

#[derive(Clone)]
pub(crate) struct Decoder {
    plan: Arc<Plan>,
    rule: Rule,
    backend: Backend,
    /// The LLR of each variable, and the last message on each edge.
    totals: Buffer,
    messages: Buffer,
    /// What the passes over a row hand on.
    notes: Buffer,
    kept: Buffer,
    /// For each element of a column, whether one of its checks has failed.
    failed: Buffer,
    /// The LLRs of one frame, and the totals that a cut hides.
    inputs: Vec<i16>,
    hidden: Vec<i16>,
}

impl Decoder {
    pub(crate) fn new(graph: &Graph, rule: Rule, backend: Backend) -> Self {
        let width = backend.bytes() / 2;
        let plan = Plan::new(graph, width);
        let buffer = |elements: usize| vec![Column::ZERO; elements.div_ceil(WIDEST / 2)];
        let columns = |count: usize| buffer(count * plan.chunks * CHAINS * width);
        let degree = plan.rows.iter().map(|row| row.edges.len()).max();
        Self {
            rule,
            backend,
            totals: buffer(plan.totals),
            messages: columns(plan.targets.len()),
            notes: columns(degree.unwrap_or(0)),
            kept: columns(KEPT),
            failed: columns(1),
            inputs: vec![0; plan.n],
            hidden: vec![0; plan.frames],
            plan: Arc::new(plan),
        }
    }

    /// Decodes a frame for each of `outcomes`, or returns the index of the first NaN.
    pub(crate) fn run(
        &mut self,
        llrs: &[f32],
        iterations: usize,
        bits: &mut [u8],
        outcomes: &mut [Outcome],
    ) -> Result<(), usize> {
        let plan = &*Arc::clone(&self.plan);
        let (frames, n, k) = (plan.frames, plan.n, plan.k);
        for (batch, outcomes) in outcomes.chunks_mut(frames).enumerate() {
            let (first, count) = (batch * frames, outcomes.len());
            let (inputs, bits) = (&llrs[first * n..][..count * n], &mut bits[first * k..]);
            if !dispatch!(self.backend, |v| self.load(v, plan, inputs)) {
                return Err(llrs.iter().take_while(|llr| !llr.is_nan()).count());
            }
            outcomes.fill(Outcome::default());
            for iteration in 1..=iterations {
                match self.rule {
                    Rule::SumProduct => {
                        dispatch!(self.backend, |v| self.iterate::<_, SumProduct>(v, plan))
                    }
                    Rule::MinSum => dispatch!(self.backend, |v| self.iterate::<_, MinSum>(v, plan)),
                }
                let is_last = iteration == iterations;
                dispatch!(self.backend, |v| self
                    .finish(v, plan, is_last, bits, outcomes));
                if outcomes.iter().all(|outcome| outcome.valid) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Starts on some frames, unless an LLR is NaN.
    #[inline(always)]
    fn load<V: Simd>(&mut self, v: V, plan: &Plan, llrs: &[f32]) -> bool {
        self.messages.fill(Column::ZERO);
        self.totals.fill(Column::ZERO);
        let (totals, mut any_nan) = (cast_slice_mut(&mut self.totals), false);
        for (frame, llrs) in llrs.chunks_exact(plan.n).enumerate() {
            for (input, &llr) in self.inputs.iter_mut().zip(llrs) {
                (*input, any_nan) = (quantised(llr), any_nan | llr.is_nan());
            }
            for run in &plan.sent {
                let (totals, inputs) =
                    (&mut totals[run.place + frame..], &self.inputs[run.index..]);
                pair_up(
                    run,
                    (totals, plan.frames),
                    (inputs, run.stride),
                    i16::saturating_add,
                );
            }
        }
        for run in &plan.known {
            totals[run.place..][..run.len * plan.frames].fill(i16::MAX);
        }
        for &column in &plan.columns {
            repeat(v, plan, totals, column);
        }
        !any_nan
    }

    #[inline(always)]
    fn iterate<V: Simd, R: CheckRule<V>>(&mut self, v: V, plan: &Plan) {
        let totals: &mut [i16] = cast_slice_mut(&mut self.totals);
        let messages = self.messages.as_mut_ptr().cast::<layer::Chunk<V>>();
        let (notes, kept) = (
            self.notes.as_mut_ptr().cast(),
            self.kept.as_mut_ptr().cast(),
        );
        for row in &plan.rows {
            if let Some(cut) = &row.cut {
                self.hidden.fill(i16::MAX);
                exchange(v, plan, totals, (cut.column, cut.before), &mut self.hidden);
            }
            for double in &row.doubles {
                totals.copy_within(double.column..double.column + plan.len, double.old.0);
            }
            // SAFETY: `new` has made the plan and the buffers for this back end.
            unsafe {
                let messages = messages.add(row.edges.start * plan.chunks);
                layer::update::<V, R>(v, (plan, row), totals.as_mut_ptr(), messages, notes, kept);
            }
            for double in &row.doubles {
                turn_into(plan, totals, double.column, double.old, i16::saturating_sub);
                turn_into(plan, totals, double.column, double.new, i16::saturating_add);
                repeat(v, plan, totals, double.column);
            }
            if let Some(cut) = &row.cut {
                exchange(v, plan, totals, (cut.column, 0), &mut self.hidden);
            }
        }
    }

    /// Counts an iteration for the frames that have not ended, and writes those that end with it.
    #[inline(always)]
    fn finish<V: Simd>(
        &mut self,
        v: V,
        plan: &Plan,
        is_last: bool,
        bits: &mut [u8],
        outcomes: &mut [Outcome],
    ) {
        self.failed.fill(Column::ZERO);
        for (row, count) in plan.rows.iter().zip(1usize..) {
            self.check(v, plan, row);
            // Until the end, the first rows show that every frame has failed.
            if count.is_power_of_two() || count == plan.rows.len() {
                let failed = fold(
                    &mut cast_slice_mut(&mut self.failed)[..plan.len],
                    plan.frames,
                );
                if failed
                    .iter()
                    .zip(&*outcomes)
                    .all(|(&failed, outcome)| failed < 0 || outcome.valid)
                {
                    break;
                }
            }
        }
        let (totals, failed): (&[i16], &[i16]) =
            (cast_slice(&self.totals), cast_slice(&self.failed));
        let frames = outcomes.iter_mut().enumerate();
        for (frame, outcome) in frames.filter(|(_, outcome)| !outcome.valid) {
            outcome.valid = failed[frame] >= 0;
            outcome.iterations += 1;
            if outcome.valid || is_last {
                for run in &plan.message {
                    let (bits, totals) = (
                        &mut bits[frame * plan.k + run.index..],
                        &totals[run.place + frame..],
                    );
                    pair_up(
                        run,
                        (bits, run.stride),
                        (totals, plan.frames),
                        |_, total| u8::from(total < 0),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn check<V: Simd>(&mut self, v: V, plan: &Plan, row: &Row) {
        let totals: &mut [i16] = cast_slice_mut(&mut self.totals);
        let failed = &mut cast_slice_mut::<_, V::Vector>(&mut self.failed)[..plan.chunks * CHAINS];
        if let Some(cut) = &row.cut {
            self.hidden.fill(i16::MAX);
            exchange(v, plan, totals, (cut.column, cut.at_rest), &mut self.hidden);
        }
        // SAFETY: `new` has made the plan and the totals for this back end.
        unsafe { layer::check(v, (plan, row), totals, failed.as_chunks_mut().0) };
        if let Some(cut) = &row.cut {
            exchange(v, plan, totals, (cut.column, cut.at_rest), &mut self.hidden);
        }
    }
}

/// The nearest integer in units, up to the largest input. Only zero gives zero.
#[inline(always)]
fn quantised(llr: f32) -> i16 {
    /// Adding this rounds to an integer, which the lowest bits then hold.
    const ROUNDER: f32 = (3 << 22) as f32;
    let (size, most) = (llr.abs() * f32::from(UNIT), f32::from(LARGEST_INPUT));
    let size = if size < most { size } else { most };
    let least = if llr == 0.0 { 0.0 } else { 1.0 };
    let size = if size > least { size } else { least };
    (size.copysign(llr) + ROUNDER).to_bits() as i16
}

/// Joins the items of a run into their targets. Each slice comes with its step.
#[inline(always)]
fn pair_up<T: Copy>(
    run: &Run,
    (targets, target_step): (&mut [T], usize),
    (sources, source_step): (&[i16], usize),
    join: impl Fn(T, i16) -> T,
) {
    if target_step == 1 && source_step == 1 {
        for (target, &source) in targets[..run.len].iter_mut().zip(sources) {
            *target = join(*target, source);
        }
    } else {
        let within = |len: usize, step| (run.len - 1) * step < len;
        assert!(within(targets.len(), target_step) && within(sources.len(), source_step));
        for i in 0..run.len {
            // SAFETY: the last item is within both slices.
            unsafe {
                let target = targets.get_unchecked_mut(i * target_step);
                *target = join(*target, *sources.get_unchecked(i * source_step));
            }
        }
    }
}

/// Repeats the first vector of a column after its end.
#[inline(always)]
fn repeat<V: Simd>(v: V, plan: &Plan, totals: &mut [i16], column: usize) {
    let first = v.load(&totals[column..]);
    v.store(&mut totals[column + plan.len..], first);
}

/// Exchanges `values` with the totals from an element of a column on.
#[inline(always)]
fn exchange<V: Simd>(
    v: V,
    plan: &Plan,
    totals: &mut [i16],
    (column, element): (usize, usize),
    values: &mut [i16],
) {
    totals[column + element..][..values.len()].swap_with_slice(values);
    repeat(v, plan, totals, column);
}

/// Joins a spare column, from its element `start` on and round to it, into `column`.
#[inline(always)]
fn turn_into(
    plan: &Plan,
    totals: &mut [i16],
    column: usize,
    (spare, start): (usize, usize),
    join: impl Fn(i16, i16) -> i16,
) {
    let (columns, spare) = totals.split_at_mut(spare);
    let (first, last) = columns[column..][..plan.len].split_at_mut(plan.len - start);
    for (targets, sources) in [(first, &spare[start..]), (last, spare)] {
        for (target, &source) in targets.iter_mut().zip(sources) {
            *target = join(*target, source);
        }
    }
}

/// Gathers the bits of all `flags` in the first of their frame, and returns these.
#[inline(always)]
fn fold(mut flags: &mut [i16], frames: usize) -> &[i16] {
    let mut count = flags.len() / frames;
    while count > 1 {
        count = count.div_ceil(2);
        let (low, high) = flags.split_at_mut(count * frames);
        low.iter_mut()
            .zip(high)
            .for_each(|(low, high)| *low |= *high);
        flags = low;
    }
    flags
}

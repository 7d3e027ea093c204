//! The kernel for any processor and any field, and the one that the others are tested against.

use super::{Step, Work};

pub(super) fn run<'a>(work: Work<impl Iterator<Item = Step<'a>> + Clone>) {
    for block in work.blocks() {
        for step in work.steps.clone() {
            for (&position, factors) in
                step.targets.iter().zip(step.factors.chunks(step.sources.len()))
            {
                // Taken out for the moment, so that the other outputs can be read.
                let whole = std::mem::take(&mut work.outputs[usize::from(position)]);
                let target = &mut whole[block.clone()];
                let source = |slot: u16| match usize::from(slot).checked_sub(work.inputs.len()) {
                    None => &work.inputs[usize::from(slot)][block.clone()],
                    Some(output) => &work.outputs[output][block.clone()],
                };
                if let (&[a, b], [1, 1], 2) = (step.sources, factors, work.field.characteristic()) {
                    for (x, (a, b)) in target.iter_mut().zip(source(a).iter().zip(source(b))) {
                        *x = a ^ b;
                    }
                } else {
                    target.fill(0);
                    for (&slot, &factor) in step.sources.iter().zip(factors) {
                        work.field.add_multiple(target, factor, source(slot));
                    }
                }
                work.outputs[usize::from(position)] = whole;
            }
        }
    }
}

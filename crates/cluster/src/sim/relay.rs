//! Plays one small stripe through a stream's hops. Each node uses only what has reached it.

use lrcsim_codec::Recipe;
use smallvec::SmallVec;

use crate::protocol::{Cargo, Receiver, Stream};
use crate::setup::Topology;

/// What is played through the hops.
#[derive(Clone, Copy)]
pub(super) enum Payload<'a> {
    /// A stripe's chunks, one after the other, and their length.
    Stripe(&'a [u8], usize),
    /// For each helper, how often a sum has its term. That is enough where the recipe itself has
    /// been checked, as it is linear.
    Tally,
}

struct Relay<'a> {
    recipe: &'a Recipe,
    payload: Payload<'a>,
    /// Of each wanted chunk's part of a sum.
    len: usize,
    /// Where each helper is.
    helpers: SmallVec<[(Receiver, usize); 16]>,
    /// Partial sums, for each wanted chunk in turn, and where they are.
    sums: Vec<(Receiver, Vec<u8>)>,
}

/// The first chunk that does not reach its receiver as it should be.
pub(super) fn first_wrong(
    topology: &Topology,
    stream: &Stream,
    recipe: &Recipe,
    payload: Payload,
) -> Option<usize> {
    let place = |disk| Receiver::Node(topology.node_of(disk));
    let helpers = stream.helpers.iter().map(|helper| (place(helper.disk), helper.index)).collect();
    let len = match payload {
        Payload::Stripe(_, len) => len,
        Payload::Tally => stream.helpers.len(),
    };
    let mut relay = Relay { recipe, payload, len, helpers, sums: Vec::new() };
    for hop in &stream.hops {
        let from = Receiver::Node(hop.from);
        match &hop.cargo {
            Cargo::Helpers(sent) => {
                let moved = relay
                    .helpers
                    .iter_mut()
                    .filter(|(at, index)| *at == from && sent.contains(*index));
                moved.for_each(|(at, _)| *at = hop.to);
            }
            Cargo::Sums(_) => relay.sums.push((hop.to, relay.sum_at(from))),
            Cargo::Rebuilt(_) => {}
        }
    }
    recipe.wanted().iter().enumerate().find_map(|(output, &index)| {
        let receiver = stream.outputs.get(output).map(|output| place(output.disk));
        let receiver = receiver.or_else(|| Some(stream.hops.last()?.to));
        let delivery = stream
            .hops
            .iter()
            .find(|hop| hop.cargo == Cargo::Rebuilt(index) && Some(hop.to) == receiver);
        let made = delivery
            .map(|hop| Receiver::Node(hop.from))
            .or(receiver)
            .map(|decoder| relay.sum_at(decoder));
        made.is_none_or(|made| !relay.is_right(index, &made[output * len..][..len]))
            .then_some(index)
    })
}

impl Relay<'_> {
    fn is_right(&self, index: usize, made: &[u8]) -> bool {
        match self.payload {
            Payload::Stripe(stripe, len) => *made == stripe[index * len..][..len],
            Payload::Tally => made.iter().all(|&count| count == 1),
        }
    }

    /// Adds up all that is at a node. A refusal by the codec leaves zeros, which are found wrong.
    fn sum_at(&self, node: Receiver) -> Vec<u8> {
        let here = self.sums.iter().filter(|(at, _)| *at == node);
        let sums: SmallVec<[_; 4]> = here.flat_map(|(_, sums)| sums.chunks(self.len)).collect();
        let Payload::Stripe(stripe, len) = self.payload else { return self.tally_at(node, &sums) };
        let here = self.helpers.iter().filter(|(at, _)| *at == node);
        let helpers: SmallVec<[_; 16]> =
            here.map(|&(_, index)| (index, &stripe[index * len..][..len])).collect();
        let mut made = vec![0; self.recipe.wanted().len() * len];
        let mut outputs: SmallVec<[_; 4]> = made.chunks_mut(len).collect();
        let _ = self.recipe.apply_part(&helpers, &sums, &mut outputs);
        drop(outputs);
        made
    }

    fn tally_at(&self, node: Receiver, sums: &[&[u8]]) -> Vec<u8> {
        let wanted = self.recipe.wanted().len();
        let count = |(helper, &(at, _)): (usize, &(Receiver, usize))| {
            let earlier = sums.iter().step_by(wanted).map(|sum| sum[helper]);
            earlier.fold(u8::from(at == node), u8::saturating_add)
        };
        Vec::from_iter(self.helpers.iter().enumerate().map(count)).repeat(wanted)
    }
}

//! Names for hardware and for data.

macro_rules! numbered {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

numbered!(SiteId, RackId, NodeId, DiskId, GroupId);

/// Chunk `index` of each stripe of a group, which lie on one disk. In a scenario without groups,
/// every stripe is a group of its own, and a member is one chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Member {
    pub group: GroupId,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stripe {
    pub group: GroupId,
    /// Among the stripes of its group.
    pub position: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chunk {
    pub stripe: Stripe,
    pub index: usize,
}

impl GroupId {
    pub fn stripe(self, position: u64) -> Stripe {
        Stripe { group: self, position }
    }
}

impl Stripe {
    pub fn chunk(self, index: usize) -> Chunk {
        Chunk { stripe: self, index }
    }

    /// As a run of one.
    pub fn alone(self) -> std::ops::Range<u64> {
        self.position..self.position + 1
    }
}

impl Chunk {
    pub fn member(self) -> Member {
        Member { group: self.stripe.group, index: self.index }
    }
}

//! How the chunks of a core fall into groups.

/// A kind of core: see [`Cores`](super::cores::Cores).
#[derive(Debug, Clone, Default)]
pub(super) struct Shape {
    /// How many chunks it has in each group that it meets: at least two, in descending order.
    pub parts: Vec<usize>,
    /// How many chunks it has outside the groups.
    pub loose: usize,
}

impl Shape {
    pub fn size(&self) -> usize {
        self.parts.iter().sum::<usize>() + self.loose
    }

    /// How many losses the groups' own checks leave to the global ones.
    pub fn excess(&self) -> usize {
        self.size() - self.parts.len()
    }

    /// Whether it ends in two loose chunks, or in two parts of two.
    pub fn ends_in_twins(&self) -> bool {
        self.loose >= 2 || (self.loose == 0 && self.parts.ends_with(&[2, 2]))
    }

    /// Without its last loose chunk, or else its last part.
    pub fn shortened(&self) -> Self {
        let parts = &self.parts[..self.parts.len().saturating_sub(usize::from(self.loose == 0))];
        Self { parts: parts.to_vec(), loose: self.loose.saturating_sub(1) }
    }

    /// Every shape of this size, for this many groups of `width` chunks and this many loose chunks.
    pub fn all(size: usize, groups: usize, width: usize, loose: usize) -> Vec<Self> {
        let mut shapes = Vec::new();
        Self::default().grow(size, groups, width, loose, &mut shapes);
        shapes
    }

    fn grow(
        &mut self,
        left: usize,
        groups: usize,
        width: usize,
        loose: usize,
        shapes: &mut Vec<Self>,
    ) {
        if left <= loose {
            shapes.push(Self { parts: self.parts.clone(), loose: left });
        }
        for part in (2..=width.min(left)).filter(|part| groups > 0 && part * groups + loose >= left)
        {
            self.parts.push(part);
            self.grow(left - part, groups - 1, part, loose, shapes);
            self.parts.pop();
        }
    }
}

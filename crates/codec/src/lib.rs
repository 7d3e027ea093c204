//! Locally repairable codes: constructions, exact analysis, repair plans and fast byte kernels.
//!
//! # From a buffer to chunks and back
//!
//! ```
//! use lrcsim_codec::Code;
//!
//! let code = Code::from_spec("bent:m=6")?;
//! let buffer = b"A buffer of any length, even none.";
//!
//! // 28 chunks, of which any 11 may be lost.
//! let mut chunks: Vec<_> = code.split(buffer).into_iter().map(Some).collect();
//! for lost in [0, 3, 7, 20] {
//!     chunks[lost] = None;
//! }
//!
//! // The buffer can be read while they are missing, and they can be rebuilt.
//! assert_eq!(code.join(&chunks)?, buffer);
//! code.repair(&mut chunks)?;
//! assert!(chunks.into_iter().flatten().eq(code.split(buffer)));
//! # Ok::<(), lrcsim_codec::Error>(())
//! ```
//!
//! # Reading only what a repair needs
//!
//! A [`Recipe`] names the helpers before any byte is fetched. It and [`Code::encode`] write into
//! your buffers, and do not allocate, except for Clay codes.
//!
//! ```
//! use lrcsim_codec::{ChunkSet, Code};
//!
//! let code = Code::from_spec("d7:q=256,groups=6")?;
//! let chunks = code.split(&[7; 8000]);
//!
//! let mut available = ChunkSet::full(code.n());
//! available.remove(3);
//! let recipe = code.recipe(&[3], &available)?;
//! assert_eq!(recipe.helpers().len(), 2);
//!
//! let helpers: Vec<&[u8]> = recipe.helpers().iter().map(|&i| &chunks[i][..]).collect();
//! let mut rebuilt = vec![0; chunks[0].len()];
//! recipe.apply(&helpers, &mut [&mut rebuilt])?;
//! assert_eq!(rebuilt, chunks[3]);
//! # Ok::<(), lrcsim_codec::Error>(())
//! ```
//!
//! # Asking about a code
//!
//! Every answer is computed from the matrix, with bounded effort. A [`Figure`] is exact or lies
//! between proven bounds, and a [`Share`] is exact or marked as sampled.
//!
//! ```
//! use lrcsim_codec::Spec;
//!
//! let spec: Spec = "matrix:generator=hamming.txt".parse()?;
//! let hamming = spec.build_from_text("[1 0 0 0 0 1 1; 0 1 0 0 1 0 1; 0 0 1 0 1 1 0; 0 0 0 1 1 1 1]")?;
//! assert_eq!(hamming.distance().exact(), Some(3));
//! assert_eq!(hamming.locality().and_then(|r| r.exact()), Some(3));
//! // 7 of the 35 ways to lose three chunks lose data.
//! assert_eq!(hamming.failure_profile()[3].value(), 0.2);
//! # Ok::<(), lrcsim_codec::Error>(())
//! ```
//!
//! # Families
//!
//! | [`Spec`] | code |
//! |---|---|
//! | `bent:m=6,weight=high`, `mm:s1=3,s2=3,u=2,kernel=1`, `spread:m=6,s=3`, `boolean:m=4,anf=x1*x2+x3*x4` | Tang, Liu and Mesnager's, from Boolean functions |
//! | `anticode:m=5,s=3`, `anticode-range:m=6,s=5`, `augmented-simplex:m=6`, `subspace:m=5`, `simplex:m=4` | Silberstein and Zeh's, cut from the simplex code |
//! | `d7:q=256,groups=6` | Gao and Yang's, of distance 7 or 8 |
//! | `replication:copies=3`, `rs:k=10,parity=4`, `azure-lrc:k=12,local=2,global=2` | baselines |
//! | `tamo-barg:n=15,k=8,r=4`, `xorbas`, `optimal-cauchy:k=24,local=2,global=2`, `uniform-cauchy:k=24,local=2,global=2` | other locally repairable codes |
//! | `ceph-lrc:k=4,m=2,l=3`, `clay:k=10,parity=4` | Ceph's, with its bytes and its order of chunks. A Clay repair reads a [`Portion`] of each helper |
//! | `matrix:generator=FILE,q=2`, `matrix:checks=FILE,q=7`, `matrix:parity=FILE,q=256` | your own |
//!
//! A spec gives the same matrix in every release.

mod algebra;
mod analysis;
mod boolean_function;
mod budget;
mod buffer;
mod chunk_set;
mod claims;
mod clay;
mod code;
mod coding;
mod error;
mod families;
mod figure;
pub mod interval;
mod kernel;
mod linear;
mod portion;
mod proofs;
mod random;
mod repair;
mod schedule;
mod spec;
mod values;

pub use analysis::{Bound, BoundKind, Count, Limit, Share};
pub use boolean_function::BooleanFunction;
pub use chunk_set::ChunkSet;
pub use clay::MAX_SUB_CHUNKS;
pub use code::Code;
pub use error::Error;
pub use figure::Figure;
pub use kernel::Kernel;
pub use linear::MAX_CHUNKS;
pub use portion::Portion;
pub use repair::Recipe;
pub use spec::{MAX_MATRIX_ENTRIES, Spec};

//! This crate's side of `scripts/isal/bench.py`; `scripts/isal/peer.c` is the other.
//!
//! It prints its kernel and the matrix that it applies, then a checksum of its output. For each line
//! on standard input it then times a burst of calls, and prints the best seconds per call.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lrcsim_codec::{Code, Kernel};

const PAGE: usize = 4096;
const BURST: Duration = Duration::from_millis(30);

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args().skip(1).collect();
    let [work, spec, len, kernel] = args.as_slice() else {
        eprintln!("run scripts/isal/bench.py to compare with ISA-L");
        return Ok(());
    };
    let len: usize = len.parse()?;
    let kernel = Kernel::available().find(|known| kernel == "best" || known.to_string() == *kernel);
    let kernel = kernel.ok_or("this processor has no such kernel")?;
    let code = Code::from_spec(spec)?.with_kernel(kernel);

    // Without the first parity, which is a plain sum, Reed-Solomon has to multiply.
    let recipe = code.recipe(&[0], &(1..code.n()).filter(|&chunk| chunk != code.k()).collect())?;
    let column = |&chunk: &usize| code.generator().map(|row| row[chunk]).collect();
    let matrix: Vec<Vec<u8>> = match work.as_str() {
        "encode" => code.parity_chunks().iter().map(column).collect(),
        _ => recipe.coefficients().map(<[u8]>::to_vec).collect(),
    };
    let (sources, entries) = (matrix[0].len(), matrix.concat());
    println!(
        "{kernel} {} {sources} {}",
        matrix.len(),
        entries.iter().map(u8::to_string).collect::<Vec<_>>().join(" ")
    );

    let mut arena = vec![0u8; (sources + matrix.len()) * len + PAGE];
    let start = arena.as_ptr().align_offset(PAGE);
    let (inputs, outputs) = arena[start..].split_at_mut(sources * len);
    for (index, byte) in inputs.iter_mut().enumerate() {
        *byte = ((index as u32).wrapping_mul(2_654_435_761) >> 24) as u8;
    }
    let inputs: Vec<_> = inputs.chunks(len).collect();
    let mut outputs: Vec<_> = outputs.chunks_exact_mut(len).take(matrix.len()).collect();
    let encode = work == "encode";
    let call = |outputs: &mut [&mut [u8]]| match encode {
        true => code.encode(black_box(&inputs), outputs),
        false => recipe.apply(black_box(&inputs), outputs),
    };
    call(&mut outputs)?;
    let bytes = outputs.iter().flat_map(|chunk| chunk.iter());
    println!("{}", bytes.fold(0u32, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into())));

    let calls = ((1 << 20) / len).max(1);
    for _ in std::io::stdin().lines() {
        let (burst, mut best) = (Instant::now(), Duration::MAX);
        while burst.elapsed() < BURST {
            let start = Instant::now();
            (0..calls).try_for_each(|_| call(&mut outputs))?;
            best = best.min(start.elapsed());
        }
        println!("{:e}", best.as_secs_f64() / calls as f64);
    }
    Ok(())
}

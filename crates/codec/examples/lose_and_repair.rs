//! Loses more and more chunks of a stripe, and shows what rebuilding the first one reads.
//!
//! `cargo run -p lrcsim-codec --example lose_and_repair -- anticode:m=4,s=3`

use std::process::ExitCode;

use lrcsim_codec::{Code, Error};

fn main() -> ExitCode {
    let spec = std::env::args().nth(1).unwrap_or("bent:m=4,weight=high".into());
    match lose_and_repair(&spec) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn lose_and_repair(spec: &str) -> Result<(), Error> {
    let code = Code::from_spec(spec)?;
    println!("{spec} is a [{}, {}, {}] code", code.n(), code.k(), code.distance());

    let message = b"Locality is the number of chunks that a repair reads.";
    let mut chunks: Vec<_> = code.split(message).into_iter().map(Some).collect();
    for last in 0..code.n() {
        chunks[last] = None;
        let available = (last + 1..code.n()).collect();
        if !code.is_decodable(&available) {
            println!("chunks 0 to {last} lost: the message is gone");
            break;
        }
        assert_eq!(code.join(&chunks)?, message);
        let recipe = code.recipe(&[0], &available)?;
        println!("chunks 0 to {last} lost: chunk 0 comes from {:?}", recipe.helpers());
    }
    Ok(())
}

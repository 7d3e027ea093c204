//! `codes` and `compare`: which codes there are, what they are called, and which meet in pairs.

use std::collections::BTreeSet;
use std::sync::Arc;

use lrcsim_codec::Spec;

use super::cases::NamedCode;
use super::inputs::Inputs;
use super::section::Section;
use crate::base::error::{Error, Result};
use crate::base::units::format_count;
use crate::intake::input::among;

const MAX_CODES: usize = 1_000;
/// Codes times sweep points.
const MAX_CASES: usize = 100_000;
const MAX_PAIRS: usize = 100;

/// A code that is not built yet.
struct Listed<'a> {
    at: Section<'a>,
    entry: usize,
    written: String,
    spec: Spec,
    label: Option<String>,
}

fn expanded(at: &Section) -> Result<Vec<String>> {
    Spec::expand(&at.node.label()).map_err(|error| at.blame(Error::input(error)))
}

/// The codes, and the pairs to compare as places among them.
pub fn read(
    root: &Section,
    points: usize,
    inputs: &mut Inputs,
) -> Result<(Vec<NamedCode>, Vec<[usize; 2]>)> {
    // All is checked before any code is built, as building may take a while.
    let listed = list(&root.required("codes")?, points)?;
    let pairs = root.child("compare").map_or(Ok(Vec::new()), |list| pairs(&list, &listed))?;
    let build = |code: Listed| {
        Ok(NamedCode {
            code: Arc::new(inputs.code(&code.at, &code.spec)?),
            family: code.spec.family(),
            label: code.label.unwrap_or_else(|| code.written.clone()),
            spec: code.written,
            entry: code.entry,
        })
    };
    Ok((listed.into_iter().map(build).collect::<Result<_>>()?, pairs))
}

fn list<'a>(codes: &Section<'a>, points: usize) -> Result<Vec<Listed<'a>>> {
    let mut listed = Vec::new();
    let (mut specs, mut names) = (BTreeSet::new(), BTreeSet::new());
    for (entry, item) in codes.items().enumerate() {
        let at = if item.node.text().is_some() { item.clone() } else { item.required("spec")? };
        let label = item.text("label").map(|label| label.trim().to_owned());
        let texts = expanded(&at)?;
        if label.is_some() && texts.len() > 1 {
            let problem = format!("one label cannot name {} codes", texts.len());
            return Err(item.error(problem, "list each with a label of its own"));
        }
        for written in texts {
            let spec: Spec = written.parse().map_err(|error| at.blame(Error::input(error)))?;
            if !specs.insert(spec.to_string()) {
                return Err(at.error(format!("`{spec}` is listed twice"), "remove one"));
            }
            for name in BTreeSet::from_iter(label.iter().chain([&written])) {
                if !names.insert(name.clone()) {
                    return Err(item.error(format!("`{name}` names two codes"), "change a label"));
                }
            }
            listed.push(Listed { at: at.clone(), entry, written, spec, label: label.clone() });
        }
        if listed.len() > MAX_CODES || listed.len() * points > MAX_CASES {
            let [most, cases] = [MAX_CODES, MAX_CASES].map(|limit| format_count(limit as u64));
            let problem = format!(
                "is past the limit of {most} codes, or of {cases} codes times sweep points"
            );
            return Err(codes.error(problem, "split the scenario"));
        }
    }
    if listed.is_empty() {
        return Err(codes.error("is empty", "name a code, as in codes = [\"bent:m=6\"]"));
    }
    Ok(listed)
}

fn pairs(compare: &Section, codes: &[Listed]) -> Result<Vec<[usize; 2]>> {
    let mut pairs = Vec::new();
    for item in compare.items() {
        let [first, second] = &Vec::from_iter(item.items())[..] else {
            let fix = "put two codes in each pair, as in compare = [[\"bent:m=6\", \"today\"]]";
            return Err(item.error("is not a pair", fix));
        };
        let (first, second) = (named(first, codes)?, named(second, codes)?);
        if first.len() != second.len() && first.len().min(second.len()) > 1 {
            let problem = format!("sets {} codes against {}", first.len(), second.len());
            return Err(item.error(problem, "give both sides as many, or one side just one"));
        }
        for at in 0..first.len().max(second.len()) {
            let pair = [first[at % first.len()], second[at % second.len()]];
            if pair[0] == pair[1] {
                let problem = format!("sets `{}` against itself", codes[pair[0]].written);
                return Err(item.error(problem, "name two different codes"));
            }
            if !pairs.contains(&pair) {
                pairs.push(pair);
            }
        }
        if pairs.len() > MAX_PAIRS {
            return Err(compare.error(format!("has over {MAX_PAIRS} pairs"), "compare fewer"));
        }
    }
    Ok(pairs)
}

/// The codes that a label or a spec stands for. A spec may have its keys in any order.
fn named(at: &Section, codes: &[Listed]) -> Result<Vec<usize>> {
    let text = at.node.label();
    if let Some(place) = codes.iter().position(|code| code.label.as_deref() == Some(text.trim())) {
        return Ok(vec![place]);
    }
    let find = |written: String| {
        let spec = written.parse::<Spec>().ok().as_ref().map(in_key_order);
        let place = codes.iter().position(|code| Some(in_key_order(&code.spec)) == spec);
        place.ok_or_else(|| {
            let names = codes.iter().map(|code| code.label.as_deref().unwrap_or(&code.written));
            let fix = among(&written, &Vec::from_iter(names));
            at.error(format!("`{written}` is not among `codes`"), fix)
        })
    };
    expanded(at)?.into_iter().map(find).collect()
}

fn in_key_order(spec: &Spec) -> BTreeSet<String> {
    spec.to_string().split([':', ',']).map(String::from).collect()
}

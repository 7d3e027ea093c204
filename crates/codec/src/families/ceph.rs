//! The codes of Ceph's plugins, with Ceph's bytes and its order of chunks.

use crate::algebra::{Field, Matrix, jerasure_generator, weight};
use crate::claims::Claims;
use crate::clay::Clay;
use crate::linear::Linear;
use crate::values::SpecValues;
use crate::{Error, MAX_SUB_CHUNKS};

pub const LRC_NOTE: &str = "ceph-lrc loses data here only when the chunks left cannot determine it. Ceph's own decoder is weaker: it gives up on some losses that could be decoded, so a real pool survives fewer";

/// The chunks of RS(k, m) are dealt to groups of `l`. A group is its data chunks, its parities, and
/// the sum of those.
pub fn lrc(spec: &SpecValues) -> Result<Linear, Error> {
    let (k, m) = data_and_parity(spec, 1, "m")?;
    let l = spec.number("l", 2..=k + m)?;
    let fits = |l: &usize| (k + m) % l == 0 && [k, m].iter().all(|part| part % ((k + m) / l) == 0);
    if !fits(&l) {
        let sizes = Vec::from_iter((2..=k + m).filter(fits).map(|l| l.to_string())).join(" or ");
        return Err(spec.error(format!(
            "(k + m) / l is the number of groups, and must divide both k and m; with these, l can be {sizes}"
        )));
    }
    let (field, groups) = (Field::of(256)?, (k + m) / l);
    let (rs, n, data_each) = (jerasure_generator(field, k, m), k + m + groups, k / groups);
    // Which chunk of the Reed-Solomon code stands at this place of a group.
    let member = |group: usize, place: usize| match place.checked_sub(data_each) {
        None => group * data_each + place,
        Some(parity) => k + group * (m / groups) + parity,
    };
    let generator = Matrix::from_fn(k, n, |row, chunk| match (chunk / (l + 1), chunk % (l + 1)) {
        (group, place) if place < l => rs[row][member(group, place)],
        (group, _) => (0..l).fold(0, |sum, place| sum ^ rs[row][member(group, place)]),
    });
    if generator.transposed().rows().any(|column| weight(column) == 0) {
        return Err(spec.error("a group's parity would always be zero; raise `m`, or lower `l`"));
    }
    let rs_checks = rs.dual(field, &Vec::from_iter(0..k)).0;
    let check = |row: usize, chunk: usize| match chunk % (l + 1) {
        place if place < l => rs_checks[row][member(chunk / (l + 1), place)],
        _ => 0,
    };
    let claims = Claims {
        groups: Vec::from_iter(0..n).chunks(l + 1).map(<[_]>::to_vec).collect(),
        mds_checks: Some(Matrix::from_fn(m, n, check)),
        ..Claims::default()
    };
    let data = (0..n).filter(|chunk| chunk % (l + 1) < data_each).collect();
    Ok(Linear::new(field, generator, data)?.claiming(claims))
}

/// `d` is the number of helpers of a repair, and not the distance.
pub fn clay(spec: &SpecValues) -> Result<Linear, Error> {
    let (field, (k, m)) = (Field::of(256)?, data_and_parity(spec, 2, "parity")?);
    let helpers = spec.optional("d", k..=k + m - 1)?.unwrap_or(k + m - 1);
    let clay = Clay::new(field, k, m, helpers).map_err(|(base, power)| {
        spec.error(format!(
            "a chunk would have {base}^{power} sub-chunks, and the limit is {MAX_SUB_CHUNKS}; choose a shorter code"
        ))
    })?;
    let layer =
        Linear::systematic(field, k, m, |data, parity| clay.layer_coefficient(data, parity))?;
    // With d = k nothing is coupled, and the code is its one layer.
    Ok(if clay.sub_chunks() > 1 { layer.coupled(clay) } else { layer })
}

fn data_and_parity(spec: &SpecValues, least: usize, key: &str) -> Result<(usize, usize), Error> {
    let (k, m) = (spec.number("k", least..=255)?, spec.number(key, 1..=255)?);
    match k + m {
        ..=256 => Ok((k, m)),
        sum => Err(spec.error(format!("k + {key} is {sum}, and GF(256) allows at most 256"))),
    }
}

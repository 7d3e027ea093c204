//! An exact linear program, by the simplex method with Bland's rule.

/// The least time in which each member can be rebuilt by a mix of its ways. A way lists the seconds
/// that it takes of each link.
pub fn least_time(members: &[Vec<Vec<f64>>]) -> f64 {
    // Maximise the rebuilds in one second, the last variable, with no link over its second.
    let (ways, links) = (Vec::from_iter(members.iter().flatten()), members[0][0].len());
    let (rate, height) = (ways.len(), links + members.len());
    let mut rows = vec![vec![0.0; rate + 1 + height + 1]; height + 1];
    let mut column = 0;
    for (member, ways) in members.iter().enumerate() {
        rows[links + member][rate] = 1.0;
        for way in ways {
            way.iter().enumerate().for_each(|(link, &seconds)| rows[link][column] = seconds);
            rows[links + member][column] = -1.0;
            column += 1;
        }
    }
    let last = rate + 1 + height;
    (0..height).for_each(|row| {
        (rows[row][rate + 1 + row], rows[row][last]) = (1.0, f64::from(row < links))
    });
    rows[height][rate] = -1.0;
    let mut basis = Vec::from_iter(rate + 1..last);
    while let Some(entering) = rows[height][..last].iter().position(|&cost| cost < -1e-9) {
        let rank = |row: usize| {
            ((rows[row][last] / rows[row][entering] * 1e11).round() as i64, basis[row])
        };
        let leaving = (0..height)
            .filter(|&row| rows[row][entering] > 1e-9)
            .min_by_key(|&row| rank(row))
            .unwrap();
        let pivot =
            Vec::from_iter(rows[leaving].iter().map(|entry| entry / rows[leaving][entering]));
        for row in rows.iter_mut().filter(|row| row[entering] != 0.0) {
            let factor = row[entering];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        (rows[leaving], basis[leaving]) = (pivot, entering);
    }
    1.0 / rows[height][last]
}

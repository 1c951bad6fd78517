//! Products of a site's transmitters that fall near a receiver.

use twoslot_protocol::ltr::Frequency;

/// The transmitters of a product, by index and with repeats. One more is added than is taken away,
/// which is what brings it back into the band.
pub struct Product {
    added: Vec<usize>,
    taken: Vec<usize>,
}

impl Product {
    /// Such as `2 × 454.0000 − 452.5000`.
    pub fn formula(&self, transmitters: &[Frequency]) -> String {
        let terms = |indices: &[usize], sign: &str| {
            let term = |same: &[usize]| {
                let frequency = transmitters[same[0]].to_string().replace(" MHz", "");
                if same.len() > 1 {
                    format!("{} × {frequency}", same.len())
                } else {
                    frequency
                }
            };
            indices
                .chunk_by(|a, b| a == b)
                .map(term)
                .collect::<Vec<_>>()
                .join(sign)
        };
        format!(
            "{} − {}",
            terms(&self.added, " + "),
            terms(&self.taken, " − ")
        )
    }
}

/// Every way to pick `count` of the transmitters with repeats, each with its sum, in order of sum.
fn sums(transmitters: &[Frequency], count: usize) -> Vec<(i64, Vec<usize>)> {
    let mut picks = vec![(0, Vec::new())];
    for _ in 0..count {
        let extend = |(sum, pick): &(i64, Vec<usize>)| {
            let next = pick.last().copied().unwrap_or(0)..transmitters.len();
            next.map(|index| {
                (
                    sum + i64::from(transmitters[index].0),
                    [&pick[..], &[index]].concat(),
                )
            })
            .collect::<Vec<_>>()
        };
        picks = picks.iter().flat_map(extend).collect();
    }
    picks.sort();
    picks
}

/// The products of an odd `order` that lie less than `reach` from `receive`.
pub fn hits(
    transmitters: &[Frequency],
    order: usize,
    receive: Frequency,
    reach: Frequency,
) -> Vec<Product> {
    let takings = sums(transmitters, order / 2);
    let mut products = Vec::new();
    for (sum, added) in sums(transmitters, order / 2 + 1) {
        let (wanted, reach) = (sum - i64::from(receive.0), i64::from(reach.0));
        let first = takings.partition_point(|(taken, _)| *taken <= wanted - reach);
        let near = takings[first..]
            .iter()
            .take_while(|(taken, _)| *taken < wanted + reach);
        // A transmitter on both sides cancels, and leaves a product of lower order.
        let genuine = near.filter(|(_, taken)| !taken.iter().any(|index| added.contains(index)));
        products.extend(genuine.map(|(_, taken)| Product {
            added: added.clone(),
            taken: taken.clone(),
        }));
    }
    products
}

//! The write planner.

use std::ops::Range;

use glowline_driver::raw::{clocks, next_run};

/// Gives `each` the cheapest transfers that cover the `stale` registers, at most `longest` long.
pub fn plan_runs(
    mut within: Range<usize>,
    longest: usize,
    stale: impl Fn(usize) -> bool,
    mut each: impl FnMut(Range<usize>),
) {
    // A gap that is not worth bridging is not worth it under any limit, so clusters stand alone.
    while let Some(cluster) = next_run(within.clone(), usize::MAX, &stale) {
        within.start = cluster.end;
        if cluster.len() <= longest {
            each(cluster);
        } else {
            split(&cluster.filter(|&at| stale(at)).collect::<Vec<usize>>(), longest, &mut each);
        }
    }
}

fn split(stale: &[usize], longest: usize, each: &mut impl FnMut(Range<usize>)) {
    // For each stale register: the cost from there on, and the last one of its transfer.
    let mut best = vec![(0, 0); stale.len() + 1];
    for first in (0..stale.len()).rev() {
        let length = |last: usize| stale[last] + 1 - stale[first];
        let lasts = (first..stale.len()).take_while(|&last| length(last) <= longest);
        let options = lasts.map(|last| (clocks(1 + length(last)) + best[last + 1].0, last));
        best[first] = options.min().unwrap_or((0, first));
    }
    let mut first = 0;
    while first < stale.len() {
        let last = best[first].1;
        each(stale[first]..stale[last] + 1);
        first = last + 1;
    }
}

#[cfg(test)]
mod tests {
    /// Tries every choice of written registers, and cuts each run of them as late as it can.
    fn brute_force(stale: u32, longest: usize) -> usize {
        let cost = |written: u32| {
            let bits: Vec<bool> = (0..11).map(|at| written >> at & 1 == 1).collect();
            let runs = bits.split(|written| !written);
            runs.map(|run| 9 * run.len() + 20 * run.len().div_ceil(longest)).sum()
        };
        // Cutting a run at a register that is not stale is the same as not writing that one.
        (0..1 << 11).filter(|written| written & stale == stale).map(cost).min().unwrap()
    }

    #[test]
    fn the_planner_equals_brute_force() {
        for longest in [1, 2, 3, 4, 5, 7, 192] {
            for stale in 0..1_u32 << 11 {
                let (mut cost, mut written) = (0, 0);
                super::plan_runs(
                    0..11,
                    longest,
                    |at| stale >> at & 1 == 1,
                    |run| {
                        assert!(run.len() <= longest);
                        cost += 9 * run.len() + 20;
                        run.for_each(|at| written |= 1 << at);
                    },
                );
                assert_eq!(written & stale, stale);
                assert_eq!(cost, brute_force(stale, longest), "{stale:011b} in runs of {longest}");
            }
        }
    }
}

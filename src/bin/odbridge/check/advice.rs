//! Finds the keys to recommend, by running the checks again with them.

use super::list::{CHECKS, Check, Key, SHORTCUTS};
use super::runner::Runner;
use super::verdict::Verdict;
use crate::failure::Result;

/// A smaller gain could be noise, and is not worth a key.
const LEAST_SPEED_UP: f64 = 1.25;

pub struct Advice {
    pub keys: &'static [Key],
    pub reason: String,
}

struct Search<'a> {
    runner: &'a Runner,
    /// For each check, what it must give with the keys so far.
    expected: Vec<Verdict>,
    advice: Vec<Advice>,
    /// Runs every check before it takes a key, and not only once for the whole set.
    is_thorough: bool,
    /// Something failed, and a limit elsewhere is a fair price for mending it.
    accepts_limits: bool,
}

/// `verdicts` are those of [`CHECKS`] with no key added.
pub fn find(runner: &Runner, verdicts: &[Verdict]) -> Result<Vec<Advice>> {
    let search = |is_thorough| -> Result<Search<'_>> {
        let expected = verdicts.to_vec();
        let accepts_limits = verdicts.iter().any(Verdict::is_failure);
        let mut search =
            Search { runner, expected, advice: Vec::new(), is_thorough, accepts_limits };
        search.mend()?;
        search.speed_up()?;
        // A limit may hold only for the width of text that was just given up.
        search.relieve()?;
        Ok(search)
    };
    let quick = search(false)?;
    if quick.advice.is_empty() || quick.harms_nothing(&[])? {
        return Ok(quick.advice);
    }
    Ok(search(true)?.advice)
}

impl Search<'_> {
    fn keys_with(&self, more: &[Key]) -> Vec<Key> {
        self.advice.iter().flat_map(|advice| advice.keys).chain(more).copied().collect()
    }

    fn is_settled(&self, keys: &[Key]) -> bool {
        self.keys_with(&[]).iter().any(|(taken, _)| keys.iter().any(|(key, _)| key == taken))
    }

    fn run(&self, check: &Check, more: &[Key]) -> Result<Verdict> {
        self.runner.check(check, &self.keys_with(more))
    }

    fn harms_nothing(&self, more: &[Key]) -> Result<bool> {
        for (check, expected) in CHECKS.iter().zip(&self.expected) {
            if expected.is_failure() {
                continue;
            }
            let verdict = self.run(check, more)?;
            let is_accepted = self.accepts_limits && matches!(verdict, Verdict::Limited(_));
            if verdict.rank() < expected.rank() && !is_accepted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn may_take(&self, keys: &[Key]) -> Result<bool> {
        Ok(!self.is_thorough || self.harms_nothing(keys)?)
    }

    fn mend(&mut self) -> Result<()> {
        for (index, check) in CHECKS.iter().enumerate() {
            // One key often mends several checks.
            if self.expected[index].is_failure() && !self.advice.is_empty() {
                self.expected[index] = self.run(check, &[])?;
            }
            if self.expected[index].is_failure() {
                self.improve(index, check.remedies)?;
            }
        }
        Ok(())
    }

    fn relieve(&mut self) -> Result<()> {
        for (index, check) in CHECKS.iter().enumerate() {
            if matches!(self.expected[index], Verdict::Limited(_)) {
                self.improve(index, check.relief.as_slice())?;
            }
        }
        Ok(())
    }

    fn improve(&mut self, index: usize, candidates: &[&'static [Key]]) -> Result<()> {
        let check = &CHECKS[index];
        if let Some((keys, verdict)) = self.best(check, candidates, &self.expected[index])? {
            let reason = format!("With this, \"{}\" is {}.", check.name, verdict.word());
            self.advice.push(Advice { keys, reason });
            self.expected[index] = verdict;
        }
        Ok(())
    }

    /// The first candidate that gives the best verdict, if that is better than `present`.
    fn best(
        &self,
        check: &Check,
        candidates: &[&'static [Key]],
        present: &Verdict,
    ) -> Result<Option<(&'static [Key], Verdict)>> {
        let mut best: Option<(_, Verdict)> = None;
        for &keys in candidates.iter().filter(|keys| !self.is_settled(keys)) {
            let to_beat = best.as_ref().map_or(present, |(_, verdict)| verdict);
            if *to_beat == Verdict::Passed {
                break;
            }
            let verdict = self.run(check, keys)?;
            // A check that did not run has shown nothing.
            let has_run = !matches!(verdict, Verdict::Absent(_));
            if has_run && verdict.rank() > to_beat.rank() && self.may_take(keys)? {
                best = Some((keys, verdict));
            }
        }
        Ok(best)
    }

    fn speed_up(&mut self) -> Result<()> {
        for (index, shortcut) in SHORTCUTS.iter().enumerate() {
            if self.is_settled(shortcut.keys) || self.runner.has_keys(shortcut.keys) {
                continue;
            }
            let gain = self.runner.time(index, &self.keys_with(&[]))?;
            if let Some(gain) = gain.filter(|gain| *gain >= LEAST_SPEED_UP)
                && self.all_pass(shortcut.vouched_by, shortcut.keys)?
                && self.may_take(shortcut.keys)?
            {
                let reason = format!("With this, text was read {gain:.1} times as fast.");
                self.advice.push(Advice { keys: shortcut.keys, reason });
            }
        }
        Ok(())
    }

    fn all_pass(&self, names: &[&str], keys: &[Key]) -> Result<bool> {
        for name in names {
            let check = CHECKS.iter().find(|check| check.name == *name).expect("it is listed");
            if self.run(check, keys)? != Verdict::Passed {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

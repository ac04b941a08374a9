//! Enough of a long series to draw it, in bounded memory.

const MOST: usize = 4096;

/// Keeps every item of a short series. Of a long one it keeps items at even steps, and the last.
#[derive(Clone)]
pub struct Sketch<T> {
    kept: Vec<T>,
    latest: Option<T>,
    seen: usize,
    step: usize,
}

impl<T> Default for Sketch<T> {
    fn default() -> Self {
        Self { kept: Vec::new(), latest: None, seen: 0, step: 1 }
    }
}

impl<T> Sketch<T> {
    pub fn push(&mut self, item: T) {
        if self.kept.len() == MOST {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.step *= 2;
        }
        self.latest = Some(item);
        if self.seen.is_multiple_of(self.step) {
            self.kept.extend(self.latest.take());
        }
        self.seen += 1;
    }

    pub fn finish(mut self) -> Vec<T> {
        self.kept.extend(self.latest);
        self.kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn it_keeps_both_ends_and_even_steps_between(length in 2..100_000usize) {
            let mut sketch = Sketch::default();
            (0..length).for_each(|item| sketch.push(item));
            let mut kept = sketch.finish();
            prop_assert!((length.min(MOST / 2)..=MOST + 1).contains(&kept.len()));
            let step = kept[1];
            prop_assert_eq!(kept.pop(), Some(length - 1));
            prop_assert!(kept.into_iter().eq((0..length - 1).step_by(step)));
        }
    }
}

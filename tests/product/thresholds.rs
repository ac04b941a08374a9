//! Rates with jumps, kinks and narrow humps, and populations that are used up.

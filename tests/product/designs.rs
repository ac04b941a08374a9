//! Seeds and ranges of sweeps, and names that a user shares with the model.

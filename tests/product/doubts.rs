//! What `fit` and `infer` say when the counts or the draws give them little to go on.

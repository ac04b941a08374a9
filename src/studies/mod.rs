//! Each study asks for runs, and draws a conclusion from them.

pub mod estimation;
pub mod explain;
pub mod fit;
pub mod infer;
pub mod verify;

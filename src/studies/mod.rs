//! Each study asks for runs, and draws a conclusion from them.

pub mod explain;
pub mod fit;
pub mod verify;

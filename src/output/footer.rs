//! Makes the end of a Parquet file one that older readers know.
//!
//! The `parquet` crate says that floats are in "IEEE 754 total order", and has no way to say
//! otherwise. Polars up to 1.42 refuses a file with an order that it does not know. Our floats are
//! never NaN, so their least and greatest values are the same in the usual order, which is put in
//! its place.

use super::staged::Staged;
use std::io::{self, Write};

/// One column's order, in Thrift's compact form: the field of a union, which is an empty struct.
const USUAL_ORDER: [u8; 3] = [0x1c, 0, 0];
const TOTAL_ORDER: [u8; 3] = [0x2c, 0, 0];
/// After the list of orders come the end of the metadata, its length, and `PAR1`.
const AFTER_ORDERS: usize = 1 + 4 + 4;

/// Passes bytes on to a file, but holds back the last few, among which the orders will be.
pub struct Footer {
    pub file: Staged,
    held: Vec<u8>,
    most_held: usize,
}

impl Footer {
    pub fn new(file: Staged, columns: usize) -> Self {
        Self { file, held: Vec::new(), most_held: columns * TOTAL_ORDER.len() + AFTER_ORDERS }
    }

    pub fn finish(mut self) -> Staged {
        let end = self.held.len().saturating_sub(AFTER_ORDERS);
        let (orders, _) = self.held[..end].as_chunks_mut();
        // Were the crate to end its files otherwise, they would be left as they are, and a test would fail.
        if orders.iter().all(|order| [USUAL_ORDER, TOTAL_ORDER].contains(order)) {
            orders.fill(USUAL_ORDER);
        }
        self.file.append(&self.held);
        self.file
    }
}

impl Write for Footer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
        let passed = self.held.len().saturating_sub(self.most_held);
        self.file.append(&self.held[..passed]);
        self.held.drain(..passed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

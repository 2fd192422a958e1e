//! A message between ranks: a list of entries, each a rank and some bytes.
//!
//! Two messages, one after the other, are a message too.

use mpi::Rank;

/// The message of these entries.
pub fn pack<'a>(entries: impl IntoIterator<Item = (Rank, &'a [u8])>) -> Vec<u8> {
    let mut message = Vec::new();
    for (rank, bytes) in entries {
        message.extend(rank.to_le_bytes());
        message.extend((bytes.len() as u64).to_le_bytes());
        message.extend(bytes);
    }
    message
}

/// The reverse of [`pack`].
///
/// # Panics
///
/// If it is no message, which ends the job.
pub fn unpack(mut message: &[u8]) -> Vec<(Rank, &[u8])> {
    let mut entries = Vec::new();
    while !message.is_empty() {
        let (entry, rest) = first_entry(message).expect("every rank runs the same release");
        entries.push(entry);
        message = rest;
    }
    entries
}

fn first_entry(message: &[u8]) -> Option<((Rank, &[u8]), &[u8])> {
    let (rank, rest) = message.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let (bytes, rest) = rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
    Some(((Rank::from_le_bytes(*rank), bytes), rest))
}

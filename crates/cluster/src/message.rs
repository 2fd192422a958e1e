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
        entries.push(take_entry(&mut message).expect("every rank runs the same release"));
    }
    entries
}

fn take_entry<'a>(message: &mut &'a [u8]) -> Option<(Rank, &'a [u8])> {
    let rank = Rank::from_le_bytes(message.split_off(..4)?.try_into().ok()?);
    let length = u64::from_le_bytes(message.split_off(..8)?.try_into().ok()?);
    Some((rank, message.split_off(..usize::try_from(length).ok()?)?))
}

//! Values as lists of integers, for checkpoints, and those lists as bytes, for workers.

use rug::Integer;
use rug::integer::Order;
use std::sync::Arc;

/// The integers that are still to be read.
pub(crate) type Reader = std::vec::IntoIter<Integer>;

/// A value that can be written as integers.
pub(crate) trait Wire: Sized {
    fn put(&self, out: &mut Vec<Integer>);

    /// The start of what [`Self::put`] writes, if that is behind an [`Arc`]. The jobs of a batch
    /// must all share it, and it is sent to each worker once.
    fn put_shared(&self, _: &mut Vec<Integer>) {}

    /// The rest.
    fn put_own(&self, out: &mut Vec<Integer>) {
        self.put(out);
    }

    /// `None` if the next integers are no such value.
    fn take(input: &mut Reader) -> Option<Self>;

    fn to_list(&self) -> Vec<Integer> {
        let mut list = Vec::new();
        self.put(&mut list);
        list
    }

    fn from_list(list: Vec<Integer>) -> Option<Self> {
        let mut input = list.into_iter();
        Self::take(&mut input).filter(|_| input.len() == 0)
    }
}

/// [`Wire`] for a struct: its fields in the order given.
macro_rules! wire_struct {
    ($name:ident { $first:tt $(, $field:tt)* }) => {
        impl $crate::run::wire::Wire for $name {
            fn put(&self, out: &mut Vec<rug::Integer>) {
                self.put_shared(out);
                self.put_own(out);
            }

            fn put_shared(&self, out: &mut Vec<rug::Integer>) {
                $crate::run::wire::Wire::put_shared(&self.$first, out);
            }

            fn put_own(&self, out: &mut Vec<rug::Integer>) {
                $crate::run::wire::Wire::put_own(&self.$first, out);
                $($crate::run::wire::Wire::put(&self.$field, out);)*
            }

            fn take(input: &mut $crate::run::wire::Reader) -> Option<Self> {
                Some(Self {
                    $first: $crate::run::wire::Wire::take(input)?,
                    $($field: $crate::run::wire::Wire::take(input)?),*
                })
            }
        }
    };
}
pub(crate) use wire_struct;

impl Wire for Integer {
    fn put(&self, out: &mut Vec<Integer>) {
        out.push(self.clone());
    }

    fn take(input: &mut Reader) -> Option<Self> {
        input.next()
    }
}

macro_rules! wire_small {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn put(&self, out: &mut Vec<Integer>) {
                out.push((*self).into());
            }

            fn take(input: &mut Reader) -> Option<Self> {
                input.next()?.try_into().ok()
            }
        }
    )*};
}
wire_small!(u8, i16, i32, i64, u32, u64, usize);

impl Wire for bool {
    fn put(&self, out: &mut Vec<Integer>) {
        u8::from(*self).put(out);
    }

    fn take(input: &mut Reader) -> Option<Self> {
        u8::take(input).filter(|&bit| bit <= 1).map(|bit| bit == 1)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<Integer>) {
        self.len().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut Reader) -> Option<Self> {
        (0..usize::take(input)?).map(|_| T::take(input)).collect()
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn put(&self, out: &mut Vec<Integer>) {
        T::put(self, out);
    }

    fn put_shared(&self, out: &mut Vec<Integer>) {
        self.put(out);
    }

    fn put_own(&self, _: &mut Vec<Integer>) {}

    fn take(input: &mut Reader) -> Option<Self> {
        T::take(input).map(Self::new)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<Integer>) {
        self.is_some().put(out);
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut Reader) -> Option<Self> {
        match bool::take(input)? {
            true => T::take(input).map(Some),
            false => Some(None),
        }
    }
}

/// Each integer as a little-endian word (twice its length, plus one if negative) and its bytes.
pub(crate) fn to_bytes(list: &[Integer]) -> Vec<u8> {
    let room = list.iter().map(|value| 4 + size_of_val(value.as_limbs()));
    let mut bytes = Vec::with_capacity(room.sum());
    for value in list {
        let length = value.significant_digits::<u8>();
        bytes.extend((2 * length as u32 + u32::from(value.is_negative())).to_le_bytes());
        // GMP converts whole words many times as fast as bytes.
        let (start, limbs) = (bytes.len(), value.as_limbs());
        bytes.resize(start + size_of_val(limbs), 0);
        for (word, limb) in bytes[start..].as_chunks_mut().0.iter_mut().zip(limbs) {
            *word = limb.to_le_bytes();
        }
        bytes.truncate(start + length);
    }
    bytes
}

pub(crate) fn from_bytes(mut bytes: &[u8]) -> Option<Vec<Integer>> {
    let (mut list, mut words) = (Vec::new(), Vec::new());
    while !bytes.is_empty() {
        let (header, rest) = bytes.split_first_chunk()?;
        let header = u32::from_le_bytes(*header);
        let (digits, rest) = rest.split_at_checked(header as usize / 2)?;
        let (whole, top) = digits.as_chunks();
        words.clear();
        words.extend(whole.iter().copied().map(u64::from_le_bytes));
        words.push(
            top.iter()
                .rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        );
        let value = Integer::from_digits(&words, Order::Lsf);
        list.push(if header % 2 == 1 { -value } else { value });
        bytes = rest;
    }
    Some(list)
}

//! The safe entry points of the vector kernels: they check the lengths, then call code that is
//! compiled for the kernel's instructions.

use super::Shape;
use super::engine::{Engine, MIN_LIMBS};

/// The arithmetic methods of [`Kernel`](super::Kernel) for an engine, compiled under the given attribute.
/// A value of the kernel's type must exist only where the CPU has the engine's instructions.
macro_rules! kernel_methods {
    ($engine:ty, #[$features:meta]) => {
        fn width(&self) -> usize {
            <$engine as Engine>::WIDTH
        }

        fn room(&self, shape: Shape) -> Room {
            <$engine>::room(shape)
        }

        fn prepare(&self, shape: Shape, tables: &mut [u64], n: &[u64], inverse: &[u64]) {
            #[$features]
            unsafe fn run(shape: Shape, tables: *mut u64, modulus: [*const u64; 2]) {
                // SAFETY: the caller's contract.
                unsafe { <$engine>::prepare(shape, tables, modulus) }
            }
            entry::check::<$engine>(shape, &[n, inverse], &[]);
            assert!(tables.len() == self.room(shape).tables);
            // SAFETY: the kernel exists, so the instructions do; the lengths are checked.
            unsafe { run(shape, tables.as_mut_ptr(), [n.as_ptr(), inverse.as_ptr()]) }
        }

        fn product(
            &self,
            shape: Shape,
            wide: &mut [u64],
            a: &[u64],
            b: Option<&[u64]>,
            scratch: &mut [u64],
            purpose: Purpose,
        ) {
            #[$features]
            unsafe fn run<const IS_SQUARE: bool>(
                shape: Shape,
                outputs: [*mut u64; 2],
                [a, b]: [*const u64; 2],
                purpose: Purpose,
            ) {
                let factors = [a, if IS_SQUARE { a } else { b }];
                // SAFETY: the caller's contract.
                unsafe { <$engine>::product::<IS_SQUARE>(shape, outputs, factors, purpose) }
            }
            entry::check::<$engine>(shape, &[a, b.unwrap_or(a)], &[wide]);
            assert!(scratch.len() == self.room(shape).scratch);
            let outputs = [wide.as_mut_ptr(), scratch.as_mut_ptr()];
            // SAFETY: the kernel exists, so the instructions do; the lengths are checked.
            unsafe {
                match b {
                    Some(b) => run::<false>(shape, outputs, [a.as_ptr(), b.as_ptr()], purpose),
                    None => run::<true>(shape, outputs, [a.as_ptr(); 2], purpose),
                }
            }
        }

        fn reduce(
            &self,
            modulus: Modulus,
            out: &mut [u64],
            wide: &[u64],
            scratch: &mut [u64],
            doubled: u8,
        ) {
            #[$features]
            unsafe fn run(
                modulus: &Modulus,
                outputs: [*mut u64; 2],
                wide: *const u64,
                doubled: u8,
            ) {
                // SAFETY: the caller's contract.
                unsafe { <$engine>::reduce(modulus, outputs, wide, doubled) }
            }
            entry::check::<$engine>(modulus.shape, &[out, modulus.n, modulus.inverse], &[wide]);
            let room = self.room(modulus.shape);
            assert!(modulus.tables.len() == room.tables && scratch.len() == room.scratch);
            let outputs = [out.as_mut_ptr(), scratch.as_mut_ptr()];
            // SAFETY: the kernel exists, so the instructions do; the lengths are checked.
            unsafe { run(&modulus, outputs, wide.as_ptr(), doubled) }
        }

        fn linear(
            &self,
            modulus: Modulus,
            op: Linear,
            out: &mut [u64],
            a: Option<&[u64]>,
            b: &[u64],
        ) {
            #[$features]
            unsafe fn run(shape: Shape, op: Linear, out: *mut u64, inputs: [*const u64; 3]) {
                // SAFETY: the caller's contract.
                unsafe { engine::linear::<$engine>(shape, op, out, inputs) }
            }
            entry::check::<$engine>(modulus.shape, &[out, a.unwrap_or(b), b, modulus.n], &[]);
            let out = out.as_mut_ptr();
            let a = a.map_or(out.cast_const(), <[u64]>::as_ptr);
            // SAFETY: the kernel exists, so the instructions do; the lengths are checked.
            unsafe { run(modulus.shape, op, out, [a, b.as_ptr(), modulus.n.as_ptr()]) }
        }

        fn accumulate(&self, wide: &mut [u64], other: &[u64], subtract: bool) {
            #[$features]
            unsafe fn run(count: isize, wide: *mut u64, other: *const u64, subtract: bool) {
                // SAFETY: the caller's contract.
                unsafe { engine::accumulate::<$engine>(count, wide, other, subtract) }
            }
            assert_eq!(wide.len(), other.len());
            let count = (wide.len() / self.width()) as isize;
            // SAFETY: the kernel exists, so the instructions do; both slices hold `count` vectors.
            unsafe { run(count, wide.as_mut_ptr(), other.as_ptr(), subtract) }
        }

        fn carry(&self, shape: Shape, wide: &mut [u64]) {
            #[$features]
            unsafe fn run(shape: Shape, wide: *mut u64) {
                // SAFETY: the caller's contract.
                unsafe { engine::carry::<$engine>(shape, wide) }
            }
            entry::check::<$engine>(shape, &[], &[wide]);
            // SAFETY: the kernel exists, so the instructions do; the length is checked.
            unsafe { run(shape, wide.as_mut_ptr()) }
        }
    };
}
pub(super) use kernel_methods;

/// Panics unless the slices are residues and wide values of this shape.
#[inline(always)]
pub(super) fn check<E: Engine>(shape: Shape, residues: &[&[u64]], wides: &[&[u64]]) {
    let words = shape.limbs * E::WIDTH;
    assert!(shape.limbs >= MIN_LIMBS);
    assert!(residues.iter().all(|slice| slice.len() == words));
    assert!(wides.iter().all(|slice| slice.len() == 2 * words));
}

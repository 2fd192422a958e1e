//! A passphrase that is wiped after use.

use crate::Error;
use age::secrecy::{ExposeSecret, SecretString};
use zeroize::Zeroizing;

/// A passphrase. It is wiped when dropped, and `Debug` does not show it.
#[derive(Clone, Debug)]
pub struct Passphrase(pub(crate) SecretString);

impl Passphrase {
    /// Takes the text as it is, and wipes the original.
    pub fn new(text: String) -> Self {
        Self(Zeroizing::new(text).as_str().into())
    }

    /// Takes the first line of a file, without its line ending.
    pub fn from_file(bytes: &[u8]) -> Result<Self, Error> {
        let line = bytes.split(|&byte| byte == b'\n').next().unwrap_or(bytes);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let text = str::from_utf8(line).map_err(|_| {
            Error::unusable("a passphrase that is not UTF-8", "save the file as UTF-8")
        })?;
        Ok(Self(text.into()))
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.0.expose_secret().as_bytes()
    }
}

//! JSON Web Keys (RFC 7517, RFC 7518), alone or in a set of one.

use crate::file::SEVERAL_KEYS;
use crate::key::integer;
use crate::{Error, Key};
use base64ct::{Base64UrlUnpadded, Encoding};
use rug::Integer;
use rug::integer::Order;
use serde::Deserialize;
use serde::de::IgnoredAny;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

/// Thirty times the largest key. A set of empty keys takes sixty times its size in memory.
const MAX_BYTES: usize = 1 << 20;

const DAMAGED: Error = Error::Damaged("a JSON Web Key");
const NO_PRIMES: Error = Error::unusable(
    "a private JSON Web Key without its primes `p` and `q`",
    "export it again with all its members",
);
const PROOF: Error = Error::unusable(
    "a certificate of primality",
    "give the key that it is about",
);

type Member = Option<Zeroizing<String>>;

#[derive(Deserialize)]
struct Jwk {
    kty: Option<String>,
    n: Member,
    e: Member,
    d: Option<IgnoredAny>,
    p: Member,
    q: Member,
    #[serde(default)]
    oth: Vec<OtherPrime>,
    /// Present in a key set.
    keys: Option<Vec<Jwk>>,
    /// Present in a proof, given by mistake for its key.
    claim: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct OtherPrime {
    r: Member,
}

pub(crate) fn read(text: &[u8]) -> Result<Key, Error> {
    if text.len() > MAX_BYTES {
        return Err(Error::Limit("a JSON Web Key has at most 1 MiB"));
    }
    // The parser's own message may quote a value, so it is dropped.
    let outer: Jwk = serde_json::from_slice(text).map_err(|_| DAMAGED)?;
    let jwk = match outer.keys.as_deref() {
        None => &outer,
        Some([only]) => only,
        Some([]) => {
            return Err(Error::unusable(
                "an empty key set",
                "give a file with a key",
            ));
        }
        Some(_) => return Err(SEVERAL_KEYS),
    };
    match jwk.kty.as_deref() {
        Some("RSA") => rsa_key(jwk),
        Some("EC") => Err(crate::asn1::ELLIPTIC_CURVE),
        Some("OKP") => Err(Error::NoPrimes("an Ed25519, X25519, Ed448 or X448 key")),
        Some(_) => Err(Error::NoPrimes("a JSON Web Key whose `kty` is not `RSA`")),
        None if jwk.claim.is_some() => Err(PROOF),
        None => Err(Error::Unknown),
    }
}

fn rsa_key(jwk: &Jwk) -> Result<Key, Error> {
    let n = number(&jwk.n)?;
    let fingerprint = thumbprint(&n, &number(&jwk.e)?);
    if jwk.p.is_none() && jwk.q.is_none() {
        return match jwk.d {
            Some(_) => Err(NO_PRIMES),
            None => Ok(Key::rsa(n, Vec::new(), fingerprint).public("a public JSON Web Key")),
        };
    }
    let others = jwk.oth.iter().map(|other| &other.r);
    let primes = [&jwk.p, &jwk.q].into_iter().chain(others).map(number);
    Ok(Key::rsa(n, primes.collect::<Result<_, _>>()?, fingerprint))
}

/// Reads base64url. Padding and the standard alphabet, which some writers use, mean the same.
fn number(member: &Member) -> Result<Integer, Error> {
    let text = member.as_ref().ok_or(DAMAGED)?.trim_end_matches('=');
    let url_safe = text.bytes().map(|byte| match byte {
        b'+' => b'-',
        b'/' => b'_',
        other => other,
    });
    let mut buffer = Zeroizing::new(url_safe.collect::<Vec<u8>>());
    integer(Base64UrlUnpadded::decode_in_place(&mut buffer).map_err(|_| DAMAGED)?)
}

/// The thumbprint of RFC 7638.
fn thumbprint(n: &Integer, e: &Integer) -> String {
    let [n, e] = [n, e].map(|x| Base64UrlUnpadded::encode_string(&x.to_digits(Order::Msf)));
    let digest = Sha256::digest(format!(r#"{{"e":"{e}","kty":"RSA","n":"{n}"}}"#));
    format!("thumbprint:{}", Base64UrlUnpadded::encode_string(&digest))
}

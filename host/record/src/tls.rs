//! Whom uploads and MQTT trust.

use std::path::Path;
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

#[allow(
    deprecated,
    reason = "the other provider is a far larger C library, and may need CMake"
)]
pub fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// The certificates in `ca_file`, or else the system's.
pub fn roots(ca_file: Option<&Path>) -> Result<Vec<CertificateDer<'static>>, String> {
    let Some(path) = ca_file else {
        let roots = rustls_native_certs::load_native_certs().certs;
        return match roots.is_empty() {
            true => Err("this system has no certificates for TLS; install ca-certificates, or give `ca_file`".into()),
            false => Ok(roots),
        };
    };
    match CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(roots) if roots.is_empty() => {
            Err(format!("{}: it holds no PEM certificate", path.display()))
        }
        roots => roots.map_err(|error| format!("{}: {error}", path.display())),
    }
}

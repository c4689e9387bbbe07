//! What the machine says about its network: whom to trust, and which proxy to go through.

use std::sync::{Arc, LazyLock};

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Proxy, ProxyProtocol};

/// The system's authorities, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR` if either is set. With
/// them go Mozilla's, for a system that has none.
static ROOTS: LazyLock<RootCerts> = LazyLock::new(|| {
    let own = rustls_native_certs::load_native_certs();
    own.errors.iter().for_each(|error| eprintln!("some certificates were not loaded: {error}"));
    let all = own.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    RootCerts::Specific(Arc::new(all.map(|der| Certificate::from_der(der).to_owned()).collect()))
});

pub(super) fn tls() -> TlsConfig {
    #[allow(deprecated, reason = "it lacks post-quantum ciphers, which public data can do without")]
    let ring = Arc::new(rustls::crypto::ring::default_provider());
    TlsConfig::builder().unversioned_rustls_crypto_provider(ring).root_certs(ROOTS.clone()).build()
}

/// The proxy for HTTPS, given a way to read environment variables.
///
/// ureq's own choice puts `ALL_PROXY` first, even a SOCKS one that it cannot use.
pub(super) fn proxy(variable: &dyn Fn(&str) -> Option<String>) -> Option<Proxy> {
    let either_case = |name: &str| {
        let values = [name.to_lowercase(), name.to_owned()].map(|name| variable(&name));
        values.into_iter().flatten().find(|value| !value.is_empty())
    };
    let usable = |name: &str| {
        let proxy = Proxy::new(&either_case(name)?).ok();
        let is_http =
            |p: &Proxy| matches!(p.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
        let proxy = proxy.filter(is_http);
        if proxy.is_none() {
            eprintln!("passing over {name}, which is not an HTTP proxy");
        }
        proxy
    };
    let found = ["HTTPS_PROXY", "ALL_PROXY", "HTTP_PROXY"].into_iter().find_map(usable)?;
    let mut proxy = Proxy::builder(found.protocol()).host(found.host()).port(found.port());
    if let Some(username) = found.username() {
        proxy = proxy.username(username).password(found.password().unwrap_or_default());
    }
    let exempt = either_case("NO_PROXY").unwrap_or_default();
    let exempt = exempt.split(',').map(str::trim).filter(|host| !host.is_empty());
    exempt.fold(proxy, |proxy, host| proxy.no_proxy(host)).build().ok()
}

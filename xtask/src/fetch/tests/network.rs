//! Certificates and proxies.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::Arc;

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::server::{Reply, Server};
use super::{dataset, each, sources, toy_zip};
use crate::fetch::fetcher::Fetcher;
use crate::fetch::network;
use crate::fetch::sources::{Layout, Sources};

/// Holds the URL that a second run of a test is to fetch from.
const CHILD: &str = "PS2C_TEST_URL";

fn fetches(sources: Sources) -> bool {
    let folder = tempfile::tempdir().unwrap();
    Fetcher::new(folder.path().into(), sources, None).dataset(dataset("Toy")).is_ok()
}

/// A server with a certificate that it signed itself: its URL, and that certificate as PEM.
fn private_server() -> (String, String) {
    let own = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivateKeyDer::Pkcs8(own.signing_key.serialize_der().into());
    #[allow(deprecated, reason = "the client uses the same")]
    let ring = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(ring).with_safe_default_protocol_versions();
    let config = config.unwrap().with_no_client_auth();
    let config = Arc::new(config.with_single_cert(vec![own.cert.der().clone()], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let mut stream =
                StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), socket);
            BufReader::new(&mut stream).lines().map_while(Result::ok).find(String::is_empty);
            let head = format!("HTTP/1.1 200 X\r\nContent-Length: {}\r\n\r\n", toy_zip().len());
            let _ = stream.write_all(&[head.into_bytes(), toy_zip()].concat());
        }
    });
    (url, own.cert.pem())
}

/// The variables are the whole process's, so each case runs this test again in one of its own.
#[test]
fn a_private_authority_is_trusted_only_if_the_system_trusts_it() {
    if let Ok(url) = std::env::var(CHILD) {
        return println!("fetched: {}", fetches(sources([Layout::ZipEach(url)])));
    }
    let ((url, certificate), folder) = (private_server(), tempfile::tempdir().unwrap());
    let file = folder.path().join("authority.pem");
    std::fs::write(&file, certificate).unwrap();
    for variable in [None, Some(("SSL_CERT_FILE", &*file)), Some(("SSL_CERT_DIR", folder.path()))] {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--nocapture", "a_private_authority"]).env(CHILD, &url).envs(variable);
        let output = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(output.contains(&format!("fetched: {}", variable.is_some())), "{output}");
    }
}

#[test]
fn a_socks_proxy_for_all_does_not_hide_the_one_for_https() {
    let site = Server::start(|_, _| Reply::Body(toy_zip()));
    let (proxy, socks) =
        (Server::start(|_, _| Reply::Status(403)), Server::start(|_, _| Reply::HangUp));
    let with = |variables: &[(&str, String)]| {
        let variable = |name: &str| variables.iter().find(|v| v.0 == name).map(|v| v.1.clone());
        Sources { proxy: network::proxy(&variable), ..sources([each(&site)]) }
    };
    let all = ("ALL_PROXY", socks.url.replace("http", "socks5"));
    let https = ("HTTPS_PROXY", proxy.url.replace("//", "//a:b@"));
    assert!(!fetches(with(&[all.clone(), https.clone()])));
    let request = &proxy.requests()[0];
    assert!(
        request.starts_with("CONNECT 127.0.0.1:") && request.contains("Basic YTpi"),
        "{request}"
    );
    assert!(fetches(with(&[https, ("no_proxy", "a.test, 127.0.0.1".into())])));
    assert!(fetches(with(&[all])));
    assert_eq!((site.requests().len(), socks.requests().len()), (2, 0));
}

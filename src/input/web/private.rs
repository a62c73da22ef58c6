//! Tells public addresses from those of the user's own machine and network, where no public site may send a request.

use std::net::{IpAddr, Ipv4Addr};

use url::{Host, Url};

fn is_private_v4(address: Ipv4Addr) -> bool {
    // "This network", the range of carriers' NAT, and those for protocols, for benchmarks and for the future.
    let is_special =
        matches!(address.octets(), [0, ..] | [100, 64..128, ..] | [192, 0, 0, _] | [198, 18..20, ..] | [224..=255, ..]);
    is_special || address.is_private() || address.is_loopback() || address.is_link_local()
}

fn is_private(address: IpAddr) -> bool {
    let address = match address {
        IpAddr::V4(address) => return is_private_v4(address),
        IpAddr::V6(address) => address,
    };
    match address.segments() {
        // These carry an IPv4 address in their last 32 bits. `::` and `::1` fall under 0.0.0.0/8.
        [0, 0, 0, 0, 0, 0 | 0xFFFF, ..] | [0x64, 0xFF9B, ..] => is_private_v4(Ipv4Addr::from(address.to_bits() as u32)),
        [0x2000..0x4000, ..] => false,
        _ => true,
    }
}

/// Whether each address of a host is private. A name that only a proxy can resolve has none.
fn privacies(url: &Url) -> Vec<bool> {
    match url.host() {
        Some(Host::Ipv4(address)) => vec![is_private(address.into())],
        Some(Host::Ipv6(address)) => vec![is_private(address.into())],
        Some(Host::Domain(name)) if name.trim_end_matches('.').rsplit('.').next() == Some("localhost") => vec![true],
        _ => url.socket_addrs(|| None).unwrap_or_default().iter().map(|socket| is_private(socket.ip())).collect(),
    }
}

/// Whether a redirect may lead from a public address to a private one.
pub fn leads_inward(from: &Url, to: &Url) -> bool {
    let own = privacies(from);
    (own.is_empty() || own.contains(&false)) && privacies(to).contains(&true)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These hosts are literal, so nothing is looked up or asked.
    #[test]
    fn only_a_private_address_leads_to_a_private_one() {
        let url = |host: &str| Url::parse(&format!("http://{host}/robots.txt")).unwrap();
        let private = ["127.0.0.1", "10.1.2.3", "169.254.0.9", "100.64.0.1", "0.0.0.0", "0x7f.1", "[::1]", "[fd00::1]"];
        for host in private.into_iter().chain(["[::ffff:192.168.0.1]", "localhost", "a.localhost."]) {
            assert!(leads_inward(&url("192.0.2.1"), &url(host)), "{host}");
            assert!(!leads_inward(&url("127.0.0.1"), &url(host)) && !leads_inward(&url(host), &url("192.0.2.1")));
        }
        assert!(!leads_inward(&url("192.0.2.1"), &url("[2001:db8::1]")));
    }
}

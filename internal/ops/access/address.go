package access

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// proxies are the networks whose headers are believed.
type proxies []netip.Prefix

func parseProxies(written []string) (proxies, error) {
	var networks proxies
	for _, text := range written {
		network, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("trusted_proxies has %q; give addresses or networks, such as 127.0.0.1 or 10.1.0.0/16", text)
		}
		networks = append(networks, network)
	}
	return networks, nil
}

func (p proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// addressOf takes an address with or without a port. The result is invalid for other text.
func addressOf(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Unmap().WithZone("")
	}
	return netip.Addr{}
}

// Client returns the address that a request came from. It follows
// X-Forwarded-For back for as long as a trusted proxy vouches for it.
func (g *Gate) Client(r *http.Request) netip.Addr {
	client := addressOf(r.RemoteAddr)
	if !g.proxies.trust(client) {
		return client
	}
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		before := addressOf(strings.TrimSpace(hop))
		if !before.IsValid() || !g.proxies.trust(client) {
			break
		}
		client = before
	}
	return client
}

// networkOf is all the addresses that one machine can choose from.
func networkOf(address netip.Addr) netip.Prefix {
	return netip.PrefixFrom(address, min(address.BitLen(), 64)).Masked()
}

// HostName returns the name in a Host header, without its port, in lower case.
func HostName(host string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: host}).Hostname()), ".")
}

// IsLocal reports whether a host name can only mean this machine, whatever a
// foreign DNS server says.
func IsLocal(name string) bool {
	return name == "localhost" || strings.HasSuffix(name, ".localhost") || addressOf(name).IsLoopback()
}

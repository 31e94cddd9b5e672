// Package proxytest tests the built program behind a real nginx, on loopback.
package proxytest

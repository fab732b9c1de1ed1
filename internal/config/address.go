package config

import (
	"errors"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

var (
	hostName      = regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]*(\.[a-z0-9_-]+)*\.?$`)
	digitsAndDots = regexp.MustCompile(`^[0-9.]+$`)
)

// deviceAddress returns host:port in one spelling, so that duplicates show.
func deviceAddress(written string) (string, error) {
	address := strings.TrimSpace(written)
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = address, "22"
	}
	if host, err = canonicalHost(host); err != nil || strings.ContainsAny(address, "/@") {
		return "", errors.New(`must be an IP address or a host name, with or without a port: "192.0.2.11", "ap-1.example.com:2222"`)
	}
	return joinHostPort(host, port, 1)
}

func listenAddress(written string) (string, error) {
	host, port, err := net.SplitHostPort(strings.TrimSpace(written))
	if err == nil && host != "" {
		host, err = canonicalHost(host)
	}
	if err != nil {
		return "", errors.New(`must be host:port, such as "127.0.0.1:9788", or ":9788" for all interfaces`)
	}
	return joinHostPort(host, port, 0)
}

func allowedHost(written string) (string, error) {
	return canonicalHost(strings.TrimSpace(written))
}

func canonicalHost(host string) (string, error) {
	if ip, err := netip.ParseAddr(strings.TrimSuffix(strings.TrimPrefix(host, "["), "]")); err == nil {
		return ip.Unmap().String(), nil
	}
	// A resolver would take "192.0.2.011" for octal, and reach another device.
	host = strings.ToLower(host)
	if !hostName.MatchString(host) || digitsAndDots.MatchString(host) {
		return "", errors.New("must be a host name or an IP address, without a scheme or a port")
	}
	return host, nil
}

func joinHostPort(host, port string, leastPort uint64) (string, error) {
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil || number < leastPort {
		return "", errors.New("the port must be a number from 1 to 65535")
	}
	return net.JoinHostPort(host, strconv.FormatUint(number, 10)), nil
}

//go:build !linux

package control

import "errors"

func peerUID(int) (int, error) { return 0, errors.ErrUnsupported }

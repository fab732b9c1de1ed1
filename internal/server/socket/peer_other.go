//go:build !linux

package socket

import "errors"

func peerUID(int) (int, error) { return 0, errors.ErrUnsupported }

package store

import (
	"encoding/binary"
	"hash/fnv"
	"os"
)

// metaPagesAreWhole checks the two pages at which bbolt's commits take turns. Of
// a damaged one bbolt says nothing, and goes back to the commit in the other.
func metaPagesAreWhole(path string, pageSize int) (bool, error) {
	const headerBytes, summedBytes, sumBytes = 16, 56, 8
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	for page := range 2 {
		meta := make([]byte, summedBytes+sumBytes)
		if _, err := file.ReadAt(meta, int64(page*pageSize+headerBytes)); err != nil {
			return false, err
		}
		sum := fnv.New64a()
		sum.Write(meta[:summedBytes])
		if sum.Sum64() != binary.NativeEndian.Uint64(meta[summedBytes:]) {
			return false, nil
		}
	}
	return true, nil
}

package store

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	bolt "go.etcd.io/bbolt"
)

// seal puts a checksum of key and value before a value. bbolt has none of its own.
func seal(key, value []byte) []byte {
	sum := crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value)
	return append(binary.BigEndian.AppendUint32(nil, sum), value...)
}

func unseal(key, sealed []byte) ([]byte, error) {
	if len(sealed) < crc32.Size ||
		binary.BigEndian.Uint32(sealed) != crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, sealed[crc32.Size:]) {
		return nil, errors.New("a record does not match its checksum")
	}
	return sealed[crc32.Size:], nil
}

func putJSON(bucket *bolt.Bucket, key []byte, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return bucket.Put(key, seal(key, data))
}

// getJSON leaves value alone if there is no such key.
func getJSON(bucket *bolt.Bucket, key []byte, value any) error {
	sealed := bucket.Get(key)
	if sealed == nil {
		return nil
	}
	data, err := unseal(key, sealed)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, value)
}

// putLayout stores a layout file unless it is there already.
func putLayout(tx *bolt.Tx, checksum string, data []byte) error {
	bucket, key := tx.Bucket([]byte(layoutsBucket)), []byte(checksum)
	if bucket.Get(key) != nil {
		return nil
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(data)
	if err = errors.Join(err, w.Close()); err != nil {
		return err
	}
	return bucket.Put(key, seal(key, packed.Bytes()))
}

func getLayout(tx *bolt.Tx, checksum string) ([]byte, error) {
	key := []byte(checksum)
	sealed := tx.Bucket([]byte(layoutsBucket)).Get(key)
	if sealed == nil {
		return nil, fmt.Errorf("layout %.12s is missing", checksum)
	}
	packed, err := unseal(key, sealed)
	if err != nil {
		return nil, err
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

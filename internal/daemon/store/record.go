package store

import (
	"errors"
	"fmt"
	"os"

	"tpcd/internal/daemon/history"

	bolt "go.etcd.io/bbolt"
)

// Save stores a record, and returns once it is on the disk.
func (s *Store) Save(r history.Record) error {
	s.saving.Lock()
	defer s.saving.Unlock()
	if r.Originals == nil {
		r.Originals = s.unsaved
	}
	// A file that was deleted or replaced would take every write, and keep none.
	if file, err := os.Stat(s.path()); err != nil || !os.SameFile(file, s.file) {
		return fmt.Errorf("%s was removed or replaced while tpcd ran; put it back, or restart tpcd", s.path())
	}
	if err := guard(func() error { return s.db.Update(func(tx *bolt.Tx) error { return put(tx, r) }) }); err != nil {
		return fmt.Errorf("cannot write %s: %w", s.path(), err)
	}
	if r.Originals != nil {
		s.unsaved, s.uncopied = nil, r.Originals
	}
	return errors.Join(s.copyOriginals(), s.keepReserve())
}

func put(tx *bolt.Tx, r history.Record) error {
	meta := tx.Bucket([]byte(metaBucket))
	errs := []error{putJSON(meta, []byte(stateKey), r.State)}
	if r.Originals != nil {
		errs = append(errs, putJSON(meta, []byte(originalsKey), r.Originals))
	}
	if r.Layout != "" {
		errs = append(errs, putJSON(meta, []byte(layoutKey), r.Layout))
	}
	for checksum, data := range r.Layouts {
		errs = append(errs, putLayout(tx, checksum, data))
	}
	for _, entry := range r.Entries {
		errs = append(errs,
			putJSON(tx.Bucket([]byte(entryBucket)), idKey(entry.ID), entry),
			putJSON(tx.Bucket([]byte(usesBucket)), idKey(entry.ID), entry.Layout))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	return trim(tx, r.Limit)
}

// trim drops the oldest entries beyond the limit, and the layouts that nothing uses.
func trim(tx *bolt.Tx, limit int) error {
	var inControl string
	errs := []error{getJSON(tx.Bucket([]byte(metaBucket)), []byte(layoutKey), &inControl)}
	used := map[string]bool{inControl: true}
	uses, layouts := tx.Bucket([]byte(usesBucket)), tx.Bucket([]byte(layoutsBucket))
	var oldEntries, oldLayouts []string
	cursor := uses.Cursor()
	for key, _ := cursor.Last(); key != nil; key, _ = cursor.Prev() {
		if limit--; limit < 0 {
			oldEntries = append(oldEntries, string(key))
			continue
		}
		var checksum string
		errs = append(errs, getJSON(uses, key, &checksum))
		used[checksum] = true
	}
	errs = append(errs, layouts.ForEach(func(key, _ []byte) error {
		if !used[string(key)] {
			oldLayouts = append(oldLayouts, string(key))
		}
		return nil
	}))
	for _, key := range oldEntries {
		errs = append(errs, uses.Delete([]byte(key)), tx.Bucket([]byte(entryBucket)).Delete([]byte(key)))
	}
	for _, key := range oldLayouts {
		errs = append(errs, layouts.Delete([]byte(key)))
	}
	return errors.Join(errs...)
}

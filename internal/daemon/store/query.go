package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"tpcd/internal/daemon/history"

	bolt "go.etcd.io/bbolt"
)

// Query reads the history.
func (s *Store) Query(q history.Query) (history.Answer, error) {
	answer := history.Answer{Entries: []history.Entry{}}
	if err := guard(func() error { return s.db.View(func(tx *bolt.Tx) error { return selectEntries(tx, q, &answer) }) }); err != nil {
		return answer, fmt.Errorf("cannot read %s: %w", s.path(), err)
	}
	return answer, missing(q, answer)
}

// QueryFolder reads the history in dir while no daemon runs there. It changes nothing.
func QueryFolder(dir string, q history.Query) (history.Answer, error) {
	answer := history.Answer{Entries: []history.Entry{}}
	if _, err := os.Stat(filepath.Join(dir, databaseFile)); errors.Is(err, fs.ErrNotExist) {
		return answer, missing(q, answer)
	}
	lock, err := lockFolder(dir, false)
	if err != nil {
		return answer, err
	}
	s := &Store{dir: dir, lock: lock}
	defer s.Close()
	if err := s.inspect(func(tx *bolt.Tx) error { return selectEntries(tx, q, &answer) }); err != nil {
		return answer, err
	}
	return answer, missing(q, answer)
}

func missing(q history.Query, answer history.Answer) error {
	if q.ID != 0 && len(answer.Entries) == 0 {
		return fmt.Errorf("the history has no plan %d", q.ID)
	}
	return nil
}

func selectEntries(tx *bolt.Tx, q history.Query, answer *history.Answer) (err error) {
	bucket := tx.Bucket([]byte(entryBucket))
	add := func(key []byte) error {
		var entry history.Entry
		err := getJSON(bucket, key, &entry)
		if entry.ID != 0 {
			answer.Entries = append(answer.Entries, entry)
		}
		return err
	}
	if q.ID != 0 {
		if err = add(idKey(q.ID)); err == nil && q.WithLayout && len(answer.Entries) == 1 && answer.Entries[0].Layout != "" {
			answer.Layout, err = getLayout(tx, answer.Entries[0].Layout)
		}
		return err
	}
	cursor := bucket.Cursor()
	for key, _ := cursor.Last(); key != nil && err == nil && (q.Limit <= 0 || len(answer.Entries) < q.Limit); key, _ = cursor.Prev() {
		err = add(key)
	}
	return err
}

package history

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// Query selects from the history.
type Query struct {
	Limit      int    `json:"limit"`       // the newest so many entries; 0 for all
	ID         uint64 `json:"id"`          // only this entry
	WithLayout bool   `json:"with_layout"` // and the layout file that it was made for
}

// Answer is what a Query selects.
type Answer struct {
	Entries []Entry `json:"entries"` // newest first; never nil
	Layout  []byte  `json:"layout,omitempty"`
}

// Query reads the history.
func (s *Store) Query(q Query) (Answer, error) {
	answer := Answer{Entries: []Entry{}}
	if err := guard(func() error { return s.db.View(func(tx *bolt.Tx) error { return q.read(tx, &answer) }) }); err != nil {
		return answer, fmt.Errorf("cannot read %s: %w", s.path(), err)
	}
	return answer, q.missing(answer)
}

// QueryFolder reads the history in dir while no daemon runs there. It changes nothing.
func QueryFolder(dir string, q Query) (Answer, error) {
	answer := Answer{Entries: []Entry{}}
	if _, err := os.Stat(filepath.Join(dir, databaseFile)); errors.Is(err, fs.ErrNotExist) {
		return answer, q.missing(answer)
	}
	lock, err := lockFolder(dir, false)
	if err != nil {
		return answer, err
	}
	s := &Store{dir: dir, lock: lock}
	defer s.Close()
	if err := s.inspect(func(tx *bolt.Tx) error { return q.read(tx, &answer) }); err != nil {
		return answer, err
	}
	return answer, q.missing(answer)
}

func (q Query) missing(answer Answer) error {
	if q.ID != 0 && len(answer.Entries) == 0 {
		return fmt.Errorf("the history has no plan %d", q.ID)
	}
	return nil
}

func (q Query) read(tx *bolt.Tx, answer *Answer) (err error) {
	bucket := tx.Bucket([]byte(entryBucket))
	add := func(key []byte) error {
		var entry Entry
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

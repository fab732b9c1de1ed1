package store

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openStore(t *testing.T, dir string) (store *Store, state string, contents Contents) {
	t.Helper()
	store, contents, err := Open(dir, &state)
	must(t, err)
	t.Cleanup(func() { store.Close() })
	return store, state, contents
}

func record(id uint64, file []byte) history.Record {
	when, checksum := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC), layout.Checksum(file)
	return history.Record{
		State: fmt.Sprint("after plan ", id), Limit: 5, Layout: checksum, Layouts: map[string][]byte{checksum: file},
		Originals: []history.Original{{Name: "ap-1", Address: "192.0.2.1:22", Radio: 1, PowerDBm: 20, Time: when}},
		Entries: []history.Entry{{
			ID: id, Time: when, Cause: history.CauseLayout, Layout: checksum, Outcome: history.Applied, CoverageRatio: new(1.0),
			Changes: []history.Change{{Name: "ap-1", From: &layout.Setting{}, To: layout.Setting{On: true}, Result: history.Done}},
			APs:     layout.Settings{"ap-1": {On: true}, "ap-2": {}},
		}},
	}
}

// filled returns a closed state with two plans.
func filled(t *testing.T) (dir string, last history.Record) {
	dir, last = t.TempDir(), record(2, []byte("second"))
	store, _, _ := openStore(t, dir)
	must(t, errors.Join(store.Save(record(1, []byte("first"))), store.Save(last), store.Close()))
	return dir, last
}

func TestWhatIsSavedComesBack(t *testing.T) {
	dir, last := filled(t)
	stopped, err := QueryFolder(dir, history.Query{ID: 1, WithLayout: true})
	if must(t, err); string(stopped.Layout) != "first" {
		t.Errorf("the first plan's layout is %q", stopped.Layout)
	}
	store, state, contents := openStore(t, dir)
	if want := (Contents{Layout: []byte("second"), Originals: last.Originals}); state != last.State || !reflect.DeepEqual(contents, want) {
		t.Errorf("got %q and %+v", state, contents)
	}
	answer, err := store.Query(history.Query{Limit: 1})
	if must(t, err); !reflect.DeepEqual(answer.Entries, last.Entries) {
		t.Errorf("got %+v, want %+v", answer.Entries, last.Entries)
	}
	if _, err := store.Query(history.Query{ID: 3}); err == nil {
		t.Error("found a plan that was never saved")
	}
}

func TestZeroDBmIsNotOff(t *testing.T) {
	got, err := json.Marshal(layout.Settings{"b": {}, "a": {On: true}})
	if must(t, err); string(got) != `[{"name":"a","on":true,"power_dbm":0},{"name":"b","on":false,"power_dbm":null}]` {
		t.Errorf("got %s", got)
	}
}

func TestGrowthIsBounded(t *testing.T) {
	store, _, _ := openStore(t, t.TempDir())
	store.db.NoSync = true
	file := make([]byte, 50_000)
	for id := range uint64(200) {
		if id%2 == 0 {
			_, _ = rand.Read(file) // so that it does not compress
		}
		must(t, store.Save(record(id+1, file)))
	}
	answer, err := store.Query(history.Query{})
	if must(t, err); len(answer.Entries) != 5 || answer.Entries[0].ID != 200 {
		t.Errorf("%d entries are left", len(answer.Entries))
	}
	must(t, store.db.View(func(tx *bolt.Tx) error {
		if n := tx.Bucket([]byte(layoutsBucket)).Stats().KeyN; n != 3 || tx.Size() > 2<<20 {
			t.Errorf("%d layouts in %d bytes, want the 3 of the last 5 plans", n, tx.Size())
		}
		return nil
	}))
}

func TestASecondOpenIsRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	openStore(t, dir)
	if _, _, err := Open(dir, new(string)); !errors.Is(err, ErrInUse) {
		t.Errorf("got %v", err)
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	dir, last := filled(t)
	store, _, _ := openStore(t, dir)
	store.db.MaxSize = int(store.file.Size())
	large := make([]byte, 1<<20)
	_, _ = rand.Read(large)
	if err := store.Save(record(3, large)); err == nil || !strings.Contains(err.Error(), databaseFile) {
		t.Fatalf("got %v, want an error that names the file", err)
	}
	if answer, _ := store.Query(history.Query{Limit: 1}); !reflect.DeepEqual(answer.Entries, last.Entries) {
		t.Errorf("the newest entry is now %+v", answer.Entries)
	}
	store.db.MaxSize = 0
	must(t, store.Save(record(3, large)))
}

func TestSavingToARemovedFileFails(t *testing.T) {
	store, _, _ := openStore(t, t.TempDir())
	must(t, os.Remove(store.path()))
	if err := store.Save(record(1, nil)); err == nil {
		t.Error("the record went nowhere, without an error")
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	dir, _ := filled(t)
	store, _, _ := openStore(t, dir)
	must(t, store.db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte(metaBucket)).Put([]byte(versionKey), []byte("99")) }))
	store.Close()
	if _, _, err := Open(dir, new(string)); err == nil || !strings.Contains(err.Error(), "has format 99") {
		t.Errorf("got %v", err)
	}
}

// Damage is either reported, with the file left alone, or harms nothing that is
// in use. bbolt may fall back on the transaction before the last, and then that is said.
func TestDamageIsNeverReadAsGood(t *testing.T) {
	dir, _ := filled(t)
	path := filepath.Join(dir, databaseFile)
	good, err := os.ReadFile(path)
	must(t, err)
	rng, refused := mathrand.New(mathrand.NewPCG(1, 1)), 0
	for round := range 150 {
		bad := bytes.Clone(good)
		switch page := os.Getpagesize() * rng.IntN(len(bad)/os.Getpagesize()); round % 3 {
		case 0:
			bad = bad[:1+rng.IntN(len(bad)/2)]
		case 1:
			clear(bad[page:][:os.Getpagesize()])
		default:
			bad[page+rng.IntN(700)] ^= 1 << rng.IntN(8)
		}
		must(t, errors.Join(os.Remove(path), os.WriteFile(path, bad, 0o600)))
		var state string
		store, contents, err := Open(dir, &state)
		if err == nil {
			store.Close()
			if got := state + ", " + string(contents.Layout); got != "after plan 2, second" && (got != "after plan 1, first" || contents.Loss == "") || len(contents.Originals) != 1 {
				t.Fatalf("round %d: read %q and %+v", round, got, contents)
			}
			continue
		}
		refused++
		if now, _ := os.ReadFile(path); !bytes.Equal(now, bad) || !strings.Contains(err.Error(), "is damaged") {
			t.Fatalf("round %d: changed the file, or did not say why: %v", round, err)
		}
	}
	if refused < 30 {
		t.Errorf("only %d files were refused", refused)
	}
}

func TestOriginalsOutliveTheDatabase(t *testing.T) {
	dir, last := filled(t)
	must(t, os.WriteFile(filepath.Join(dir, originalsFile), []byte("{"), 0o600))
	store, _, _ := openStore(t, dir) // mends the copy
	must(t, errors.Join(store.Close(), os.Remove(store.path())))
	for range 2 { // also if the first start saved nothing
		store, _, contents := openStore(t, dir)
		if contents.Loss == "" || !reflect.DeepEqual(contents.Originals, last.Originals) {
			t.Errorf("got %+v", contents)
		}
		store.Close()
	}
	must(t, os.WriteFile(filepath.Join(dir, originalsFile), []byte("{"), 0o600))
	if _, _, err := Open(dir, new(string)); err == nil || !strings.Contains(err.Error(), "originals.json is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestAFlippedBitInAMetaPageIsNeverSilent(t *testing.T) {
	dir, last := filled(t)
	path := filepath.Join(dir, databaseFile)
	good, err := os.ReadFile(path)
	must(t, err)
	undone := 0
	for i := range 2 * 80 {
		bad := bytes.Clone(good)
		bad[i/80*os.Getpagesize()+i%80] ^= 1 << (i % 8)
		must(t, os.WriteFile(path, bad, 0o600))
		var state string
		store, contents, err := Open(dir, &state)
		if err != nil {
			continue
		}
		if state != last.State {
			if undone++; contents.Loss == "" {
				t.Errorf("byte %d: back at %q without a word", i, state)
			}
		}
		if i%40 == 39 { // the next save mends it
			must(t, errors.Join(store.Save(last), store.Close()))
			if store, _, contents = openStore(t, dir); contents.Loss != "" {
				t.Errorf("byte %d, after a save: %s", i, contents.Loss)
			}
		}
		store.Close()
	}
	if undone != 64 {
		t.Errorf("%d flips undid the last save, want one for each byte of its meta", undone)
	}
}

func TestAnOlderDatabaseKeepsTheNewerOriginals(t *testing.T) {
	dir, last := filled(t)
	path := filepath.Join(dir, databaseFile)
	backup, err := os.ReadFile(path)
	must(t, err)
	store, _, _ := openStore(t, dir)
	last.Originals = append(last.Originals, history.Original{Name: "ap-2", Address: "192.0.2.2:22", Radio: 1, On: true, PowerDBm: 9})
	must(t, errors.Join(store.Save(last), store.Close(), os.WriteFile(path, backup, 0o600)))

	for start, wantLoss := range []bool{true, true, false} {
		store, _, contents := openStore(t, dir)
		copied, err := readOriginals(dir)
		if must(t, err); contents.Loss != "" != wantLoss || !reflect.DeepEqual(contents.Originals, last.Originals) || !reflect.DeepEqual(copied, last.Originals) {
			t.Errorf("start %d: got %+v, and the copy %+v", start, contents, copied)
		}
		if start == 1 {
			must(t, store.Save(history.Record{State: "paused", Limit: 5}))
		}
		store.Close()
	}
}

func TestMergeOriginals(t *testing.T) {
	entry := func(name, address string, hour int, tentative bool) history.Original {
		return history.Original{Name: name, Address: address, Radio: 1, PowerDBm: float64(hour), Time: time.Unix(int64(hour)*3600, 0), Tentative: tentative}
	}
	firm, laterFirm, tentative, laterTentative := entry("a", "x", 1, false), entry("a", "x", 2, false), entry("a", "x", 1, true), entry("a", "x", 3, true)
	type list = []history.Original
	for name, test := range map[string]struct {
		stored, copied history.Original
		want           list
		overruled      bool
	}{
		"written since the backup": {tentative, laterFirm, list{laterFirm}, false},
		"the copy is behind":       {laterFirm, laterTentative, list{laterFirm}, false},
		"both tentative":           {tentative, laterTentative, list{laterTentative}, false},
		"read again after a loss":  {firm, laterFirm, list{firm}, true},
		"the copy is the first":    {laterFirm, firm, list{firm}, false},
		"renamed":                  {firm, entry("b", "x", 1, false), list{firm}, false},
		"moved":                    {firm, entry("a", "y", 1, false), list{firm}, false},
		"replaced":                 {firm, entry("a", "y", 2, false), list{firm, entry("a", "y", 2, false)}, false},
	} {
		if got, overruled := mergeOriginals(list{test.stored}, list{test.copied}); !reflect.DeepEqual(got, test.want) || overruled != test.overruled {
			t.Errorf("%s: got %+v, %t", name, got, overruled)
		}
	}
}

func TestADamagedCopyIsSetAside(t *testing.T) {
	dir, _ := filled(t)
	must(t, os.WriteFile(filepath.Join(dir, originalsFile), []byte("{"), 0o600))
	openStore(t, dir)
	if kept, _ := filepath.Glob(filepath.Join(dir, originalsFile+"*")); len(kept) != 2 {
		t.Errorf("the folder has %q", kept)
	}
}

func TestQueryingNoStateCreatesNone(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "state")
	answer, err := QueryFolder(dir, history.Query{})
	if _, statErr := os.Stat(dir); err != nil || answer.Entries == nil || statErr == nil {
		t.Errorf("got %+v and %v; the folder: %v", answer, err, statErr)
	}
}

package sqlite_test

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"espalier/internal/graphtest"
	"espalier/store"
	"espalier/store/sqlite"
	"espalier/store/storetest"
)

func TestSuite(t *testing.T) {
	directory := filepath.Join(t.TempDir(), "odd name?#%20")
	storetest.Run(t, func(t *testing.T) store.Store { return graphtest.Must(sqlite.Open(t.Context(), directory)) })
}

func TestANewerStoreIsRefusedUntouched(t *testing.T) {
	directory := t.TempDir()
	path := filepath.Join(directory, "espalier.db")
	db := graphtest.Must(sql.Open("sqlite", path))
	graphtest.Must(db.Exec("PRAGMA user_version = 9999"))
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	before := graphtest.Must(os.ReadFile(path))
	if _, err := sqlite.Open(t.Context(), directory); !errors.Is(err, store.ErrTooNew) {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(before, graphtest.Must(os.ReadFile(path))) {
		t.Error("the file changed")
	}
}

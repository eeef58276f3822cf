package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// settings is what the CLI remembers, in a file that only the user can read.
type settings struct {
	Server string            `json:"server"`
	Tokens map[string]string `json:"tokens"`
	// Files holds, by a file's absolute path, the version that it was last pulled from or pushed as.
	Files map[string]checkout `json:"files"`
}

type checkout struct {
	Server string `json:"server"`
	Ref    string `json:"ref"`
	Branch string `json:"branch,omitempty"`
}

func settingsPath() (string, error) {
	directory, err := os.UserConfigDir()
	return filepath.Join(directory, "espalier", "settings.json"), err
}

func loadSettings() (settings, error) {
	s := settings{Tokens: map[string]string{}, Files: map[string]checkout{}}
	path, err := settingsPath()
	if err != nil {
		return s, nil //nolint:nilerr // Without a home there is nothing saved, and flags still work.
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func updateSettings(update func(*settings)) error {
	s, err := loadSettings()
	if err != nil {
		return err
	}
	update(&s)
	path, err := settingsPath()
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return err
	}
	return replaceFile(path, func(file *os.File) error { return json.NewEncoder(file).Encode(s) })
}

// replaceFile writes a private file whole or not at all.
func replaceFile(path string, write func(*os.File) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return fileError(path, err)
	}
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}

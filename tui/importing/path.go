package importing

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// resolve reads a path as it was typed, or as a terminal pastes a dropped file:
// in quotes, or with a backslash before each space.
func resolve(typed string) string {
	bare := strings.Trim(strings.TrimSpace(typed), `'"`)
	for _, path := range []string{typed, bare, strings.ReplaceAll(bare, `\ `, " ")} {
		if _, err := os.Stat(atHome(path)); err == nil {
			return atHome(path)
		}
	}
	return atHome(bare)
}

func atHome(path string) string {
	home, err := os.UserHomeDir()
	if rest, ok := strings.CutPrefix(path, "~"); ok && err == nil && (rest == "" || os.IsPathSeparator(rest[0])) {
		return home + rest
	}
	return path
}

// folders completes a path. It is asked on every frame, so it keeps the last
// folder's names.
type folders struct {
	folder string
	paths  []string
}

func (f *folders) complete(typed string) []string {
	folder, _ := filepath.Split(typed)
	if f.paths == nil || folder != f.folder {
		entries, _ := os.ReadDir(atHome(cmp.Or(folder, "."))) // what cannot be read offers nothing
		f.folder, f.paths = folder, []string{}
		for _, entry := range entries {
			path := folder + entry.Name()
			if entry.IsDir() {
				path += string(filepath.Separator)
			}
			f.paths = append(f.paths, path)
		}
	}
	return f.paths
}

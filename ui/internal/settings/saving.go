package settings

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"hinomi/internal/base/atomicfile"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/task"
)

// saveInFolder asks for a folder, and has a new file written there. It overwrites nothing, and opens a PDF in the system's viewer.
func (p *Page) saveInFolder(name string, save func(ctx context.Context, path string) error) {
	p.pick(fmt.Sprintf(p.T("%s を保存するフォルダを選んでください", "Choose the folder for %s"), name), files.Folder, "", func(paths []string) {
		p.slowly(func(ctx context.Context) (func(), error) {
			path := freeName(paths[0], name)
			return func() {
				p.report(nil, p.T("保存しました：", "Saved: ")+path)
				if filepath.Ext(path) == ".pdf" {
					task.OpenFile(path)
				}
			}, save(ctx, path)
		})
	})
}

func freeName(dir, name string) string {
	extension := filepath.Ext(name)
	path := filepath.Join(dir, name)
	for number := 2; ; number++ {
		if _, err := os.Lstat(path); err != nil {
			return path
		}
		path = filepath.Join(dir, strings.TrimSuffix(name, extension)+"-"+strconv.Itoa(number)+extension)
	}
}

// writing returns a save for content that fits in memory.
func writing(write func(io.Writer) error) func(context.Context, string) error {
	return func(_ context.Context, path string) error {
		var content bytes.Buffer
		if err := write(&content); err != nil {
			return err
		}
		return atomicfile.Write(path, content.Bytes())
	}
}

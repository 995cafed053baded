package files

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// place is a folder from which people start to look.
type place struct{ japanese, english, path string }

// places returns those that exist, the likeliest first. There is always one.
func places() []place {
	home, _ := os.UserHomeDir()
	var all []place
	for _, own := range []place{{"ダウンロード", "Downloads", ""}, {"デスクトップ", "Desktop", ""}, {"ドキュメント", "Documents", ""}} {
		for _, name := range []string{own.english, own.japanese, filepath.Join("OneDrive", own.english), filepath.Join("OneDrive", own.japanese)} {
			if _, err := os.Stat(filepath.Join(home, name)); err == nil && own.path == "" {
				own.path = filepath.Join(home, name)
				all = append(all, own)
			}
		}
	}
	all = append(all, place{"ホーム", "Home", home})
	if runtime.GOOS == "windows" {
		for letter := 'C'; letter <= 'Z'; letter++ {
			drive := string(letter) + ":"
			all = append(all, place{drive, drive, drive + `\`})
		}
	} else {
		all = append(all, place{"外付けディスク", "Removable disks", "/media"}, place{"/", "/", "/"})
	}
	return slices.DeleteFunc(all, func(p place) bool {
		_, err := os.Stat(p.path)
		return err != nil && p.path != home
	})
}

package settings

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"hinomi/internal/config"
)

func TestEveryKeyOfTheFileHasAControl(t *testing.T) {
	var source strings.Builder
	names, _ := filepath.Glob("*.go")
	for _, name := range names {
		if content, _ := os.ReadFile(name); !strings.HasSuffix(name, "_test.go") {
			source.Write(content)
		}
	}
	var walk func(path string, of reflect.Type)
	walk = func(path string, of reflect.Type) {
		for field := range of.Fields() {
			name := path + "." + field.Name
			if field.Type.Kind() == reflect.Struct {
				walk(name, field.Type)
			} else if field.Tag.Get("toml") != "-" && !regexp.MustCompile(`return &`+name+`\b|`+name+` = `).MatchString(source.String()) {
				t.Errorf("nothing in the tab sets %s", name)
			}
		}
	}
	walk("c", reflect.TypeFor[config.Config]())
}

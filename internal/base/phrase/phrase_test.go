package phrase

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// formatOf returns the format that an expression amounts to, with %v for what is not written out.
func formatOf(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.BasicLit:
		if text, err := strconv.Unquote(e.Value); err == nil {
			return text
		}
	case *ast.BinaryExpr:
		if e.Op == token.ADD && formatOf(e.X)+formatOf(e.Y) != "%v%v" {
			return formatOf(e.X) + formatOf(e.Y)
		}
	case *ast.Ident:
		if e.Obj != nil && e.Obj.Kind == ast.Con { // constants of the same file are enough
			if spec := e.Obj.Decl.(*ast.ValueSpec); len(spec.Values) == 1 && strings.Contains(formatOf(spec.Values[0]), " ") {
				return formatOf(spec.Values[0])
			}
		}
	case *ast.CallExpr:
		switch nameOf(e.Fun) {
		case "fmt.Sprintf":
			return formatOf(e.Args[0])
		case "fmt.Sprint":
			format := ""
			for _, arg := range e.Args {
				format += formatOf(arg)
			}
			return format
		}
	}
	return "%v"
}

func nameOf(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return nameOf(e.X) + "." + e.Sel.Name
	}
	return ""
}

// messagesIn returns what a node says to people: an error, a problem with a file, or a command's help.
func messagesIn(node ast.Node) []ast.Expr {
	switch n := node.(type) {
	case *ast.KeyValueExpr:
		if slices.Contains([]string{"Short", "Long"}, nameOf(n.Key)) {
			return []ast.Expr{n.Value}
		}
	case *ast.CallExpr:
		switch name := nameOf(n.Fun); {
		case len(n.Args) == 0:
		case strings.HasPrefix(name, "phrase."):
			return n.Args[:1]
		case name == "broken":
			return n.Args[:1]
		case name == "cli.Say" || name == "cli.Warn":
			return n.Args[1:2]
		case regexp.MustCompile(`(^|\.)(expect\w*|[fF]ault|problem)$`).MatchString(name):
			return n.Args[len(n.Args)-1:]
		}
	}
	return nil
}

var hasWords = regexp.MustCompile(`[a-z]{2,} +\S|\S +[a-z]{2,}|^[a-z]{4,}$`)

func TestEveryMessageHasItsJapanese(t *testing.T) {
	count := 0
	err := filepath.WalkDir("../../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".toolchain", "testkit", "phrase"}, entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		ast.Inspect(file, func(node ast.Node) bool {
			if call, isCall := node.(*ast.CallExpr); isCall && slices.Contains([]string{"errors.New", "fmt.Errorf"}, nameOf(call.Fun)) {
				t.Errorf("%s: use package phrase in place of %s", path, nameOf(call.Fun))
			}
			for _, expr := range messagesIn(node) {
				count++
				if key := canonical(formatOf(expr)); hasWords.MatchString(key) && catalogue().wordings[key] == "" {
					t.Errorf("japanese.tsv lacks: %s", strings.ReplaceAll(key, "\n", "⏎"))
				}
			}
			return true
		})
		return err
	})
	if err != nil || count < 300 {
		t.Errorf("%d messages were found: %v", count, err)
	}
}

func TestEachWordingHasTheValuesOfItsEnglish(t *testing.T) {
	values := func(text string) []string {
		return slices.Compact(slices.Sorted(slices.Values(placeholder.FindAllString(text, -1))))
	}
	for english, japanese := range catalogue().wordings {
		if !slices.Equal(values(english), values(japanese)) || !regexp.MustCompile(`[\p{Han}\p{Hiragana}\p{Katakana}]`).MatchString(japanese) {
			t.Errorf("%q is worded as %q", english, japanese)
		}
	}
}

func TestAnErrorIsWordedThroughItsCausesAndFromItsTextAlone(t *testing.T) {
	_, missing := os.Open("absent.toml")
	err := errors.Join(Errorf("settings: %w", missing), Errorf("%s: %w", "a.csv", Errorf("line %d: %w", 3, New("no coordinates"))))
	const want = "設定: absent.toml を開けません: ファイルかフォルダがありません\na.csv: 3 行目: 座標がありません"
	if !errors.Is(err, fs.ErrNotExist) || Japanese(err) != want || Translate(err.Error()) != want {
		t.Errorf("got %q and %q", Japanese(err), Translate(err.Error()))
	}
}

func TestEachMessageIsRecognisedAmongOthersOnceOnlyItsTextIsLeft(t *testing.T) {
	values := []string{"A1", "B2", "C3", "D4"}
	for english, japanese := range catalogue().wordings {
		if !strings.Contains(english, " ") || strings.ContainsAny(english, "\n") || strings.HasPrefix(english, "hinomi:") {
			continue
		}
		if got := Translate("a.toml:3: " + fill(english, values)); got != "a.toml:3: "+fill(japanese, values) {
			t.Errorf("%s: %s", english, got)
		}
	}
}

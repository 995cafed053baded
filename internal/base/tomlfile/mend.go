package tomlfile

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	// token is a string in any of the quotes that people type, a comment, or a run of anything else.
	token = regexp.MustCompile(`(?s)""".*?"""|\x27{3}.*?\x27{3}|"[A-Za-z]:\\[^"\n]*"|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|` +
		`["“”＂][^"“”＂\n]*["“”＂]|[‘’][^‘’'\n]*[‘’']|` +
		`[#＃][^\n]*|[^"“”＂'‘’#＃\n]+`)
	windowsPath = regexp.MustCompile(`^"[A-Za-z]:\\[^\\'][^']*"$|^"\\\\[^\\']+\\[^\\'][^']*"$`)
	fence       = regexp.MustCompile("^```\\w*\\s*$")
	boolean     = regexp.MustCompile(`(?i)=\s*(true|false)\b`)
	assignment  = regexp.MustCompile(`^([^=#"']+=\s*)(.*?)(\s+#.*)?\s*$`)
	bareNumber  = regexp.MustCompile(`([\[,]\s*|^\s*)(\d+)\b`)
)

// mendTyping puts right what an input method or a word processor does outside quotes, and reads a
// Windows path as one even in double quotes. It changes no line's number.
func mendTyping(text string) string {
	return token.ReplaceAllStringFunc(text, func(piece string) string {
		runes := []rune(piece)
		first, last := runes[0], runes[len(runes)-1]
		switch {
		case windowsPath.MatchString(piece), first == '‘', first == '’':
			return "'" + string(runes[1:len(runes)-1]) + "'"
		case first == '\'', first == '"' && last == '"':
			return piece
		case strings.ContainsRune(`"“”＂`, first):
			return strconv.Quote(string(runes[1 : len(runes)-1]))
		case first == '#', first == '＃':
			return "#" + string(runes[1:])
		case fence.MatchString(piece):
			return ""
		}
		piece = strings.NewReplacer("\u00a0", " ", "、", ",", "\u200b", "", "\ufeff", "").Replace(width.Fold.String(piece))
		return boolean.ReplaceAllStringFunc(piece, strings.ToLower)
	})
}

// mendValue rewrites a line whose value is plainly meant as the Go type that its key takes. It
// returns the line as it is if there is any doubt. goType is "" for a value that is no TOML at all.
func mendValue(line, goType string) string {
	parts := assignment.FindStringSubmatch(line)
	if parts == nil {
		if goType == "string" { // in a list of several lines
			return bareNumber.ReplaceAllString(line, `$1"$2"`)
		}
		return line
	}
	value := parts[2]
	inner := strings.ToLower(strings.TrimSpace(width.Fold.String(strings.Trim(value, `"'`))))
	_, notNumber := strconv.Atoi(inner)
	isQuoted := strings.HasPrefix(value, `"`) || strings.HasPrefix(value, "'")
	switch {
	case goType == "int" && notNumber == nil, goType == "bool" && (inner == "true" || inner == "false"):
		value = inner
	case goType == "string" && strings.HasPrefix(value, "["):
		value = bareNumber.ReplaceAllString(value, `$1"$2"`)
	case goType == "[]string" && (isQuoted || notNumber == nil) && !strings.ContainsAny(value, ",、 　"):
		value = "[" + value + "]"
	case goType == "string" && notNumber == nil, goType == "" && value != "" && !strings.ContainsAny(value, `"'[]{}#, `):
		value = "'" + value + "'"
	default:
		return line
	}
	return parts[1] + value + parts[3]
}

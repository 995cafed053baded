package acceptance

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/gateway/rules"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session/wire"
)

// Report is the result of a series.
type Report struct {
	Center   string
	Lines    []rules.Line
	Unheeded []Prompt // for which nothing came in time
	Log      []rules.Frame
}

// Passed reports whether every requirement has been seen kept. Advice does not count.
func (r Report) Passed() bool {
	return !slices.ContainsFunc(r.Lines, func(line rules.Line) bool { return !line.Advice && (line.Broken || !line.Seen) })
}

// Text returns a line for each rule, the verdict, and every frame.
func (r Report) Text(l words.Lang) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s (%s)\n\n", l.T("端末の受入試験 TS-1022", "Acceptance test of a terminal, TS-1022"), r.Center)
	for _, line := range r.Lines {
		fmt.Fprintln(&text, words.Join(line.Text(l), frameList(line)))
	}
	fmt.Fprintf(&text, "\n%s\n", r.Verdict(l))
	for _, p := range r.Unheeded {
		late := l.T("時間内に電文が届かなかった指示（操作しなかった場合は、やり直してください）", "Nothing came in time for this; if it was not done at the desk, run the test again")
		fmt.Fprintf(&text, "%s: [%d/%d] %s\n", late, p.Step, p.Steps, l.T(p.Words.Japanese, p.Words.English))
	}
	fmt.Fprintf(&text, "\n%s\n", l.T("電文（日本時間。-> は端末へ、<- は端末から）", "Frames (JST; -> to the terminal, <- from it)"))
	for _, frame := range r.Log {
		direction := "->"
		if frame.ByTerminal {
			direction = "<-"
		}
		fmt.Fprintf(
			&text,
			"#%-3d %s %s %s\n",
			frame.Number,
			frame.At.In(wire.JST()).Format("2006-01-02 15:04:05.000"),
			direction,
			textfold.Inert(string(frame.Raw)),
		)
	}
	return text.String()
}

// Verdict returns the result in a sentence.
func (r Report) Verdict(l words.Lang) string {
	var passed, failed, unseen int
	for _, line := range r.Lines {
		switch {
		case line.Seen && !line.Broken:
			passed++
		case line.Advice:
		case line.Broken:
			failed++
		default:
			unseen++
		}
	}
	verdict := l.T("合格", "PASSED")
	if failed > 0 {
		verdict = l.T("不合格", "FAILED")
	} else if unseen > 0 {
		verdict = l.T("未完了", "INCOMPLETE")
	}
	return fmt.Sprintf(l.T("%s: 適合 %d、不適合 %d、未確認 %d", "%s: %d kept, %d broken, %d not seen"), verdict, passed, failed, unseen)
}

// frameList names the first frames that show a line's result.
func frameList(line rules.Line) string {
	const most = 6
	numbers := line.Kept
	if line.Broken {
		numbers = line.Breaches
	}
	var names []string
	for _, number := range numbers[:min(len(numbers), most)] {
		names = append(names, fmt.Sprint("#", number))
	}
	if len(numbers) > most {
		names = append(names, "…")
	}
	return strings.Join(names, " ")
}

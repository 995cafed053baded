package typeset

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hinomi/session/wire"
)

func square(string) float32 { return 1 }

func set(text string, width float32) *Block {
	return Set(wire.ParseRuby(strings.NewReplacer("[", "\ufff9", "|", "\ufffa", "]", "\ufffb").Replace(text)), width, square)
}

func lines(block *Block) (all []string) {
	for _, line := range block.Lines {
		all = append(all, block.Text[line.Start:line.End])
	}
	return all
}

func TestLineBreaking(t *testing.T) {
	for text, want := range map[string][]string{
		"":           {""},
		"父が倒れて、返事":   {"父が倒れ", "て、返事"},
		"胸が痛い「右」":    {"胸が痛い", "「右」"},
		"いますぐちょっと":   {"いますぐ", "ちょっと"},
		"he is not":  {"he is ", "not"},
		"abcdefgh":   {"abcde", "fgh"},
		"a\r\n\nb\n": {"a", "", "b", ""},
		"ああああ👨‍👩‍👧が": {"ああああ👨‍👩‍👧", "が"},
		"すぐに[救急車|きゅうきゅうしゃ]":  {"すぐに", "救急車"},
		"[一二三四五六|いちにさんしごろく]": {"一二三四", "五六"},
	} {
		if got := lines(set(text, 5)); !slices.Equal(got, want) {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestRubyIsCentredOverItsBaseAndNeverCollides(t *testing.T) {
	block := set("[志|こころざし][承|うけたまわ]る\nはい", 20)
	first, second := block.Lines[0].Runs[0], block.Lines[0].Runs[1]
	const reading = 5 * RubySize
	if gap := first.ReadingX + reading/2 - (first.X + 0.5); gap*gap > 1e-6 || first.ReadingX < -1e-6 {
		t.Errorf("off centre: %+v", first)
	}
	if second.ReadingX < first.ReadingX+reading-1e-3 {
		t.Errorf("%+v runs into %+v", first, second)
	}
	if with, without := block.Lines[0], block.Lines[1]; with.Bottom-with.Top <= without.Bottom-without.Top {
		t.Error("no room for the ruby")
	}
}

func TestNoTextIsLostAndEveryOffsetIsFoundAgain(t *testing.T) {
	pieces := []string{"痛", "。", "「", "ab", " ", "\n", "[息|いき]", "[志|こころざし]", "e\u0301", "ー"}
	random := rand.New(rand.NewPCG(1, 19))
	for range 500 {
		var text strings.Builder
		for range random.IntN(40) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		width := float32(3 + random.IntN(10))
		block := set(text.String(), width)
		if got := strings.Join(lines(block), ""); got != strings.ReplaceAll(block.Text, "\n", "") {
			t.Fatalf("%q became %q", block.Text, got)
		}
		for _, line := range block.Lines {
			if end := line.Start + len(strings.TrimRight(block.Text[line.Start:line.End], " ")); block.X(line, end) > width+1e-2 {
				t.Fatalf("%q is wider than %g", block.Text[line.Start:line.End], width)
			}
			for _, run := range line.Runs {
				if got := block.Offset(line, block.X(line, run.Start)); got != run.Start {
					t.Fatalf("%q: offset %d came back as %d", block.Text, run.Start, got)
				}
			}
		}
	}
}

func TestEachClusterIsMeasuredOnce(t *testing.T) {
	measured := 0
	Set([]wire.Span{{Base: strings.Repeat("出血が止まりません。", 900)}}, 30, func(string) float32 { measured++; return 1 })
	if measured != 9000 {
		t.Errorf("%d measurements", measured)
	}
}

func BenchmarkSet(b *testing.B) {
	for _, size := range []struct {
		name    string
		repeats int
	}{{"900", 90}, {"9000", 900}, {"90000", 9000}} {
		spans := []wire.Span{{Base: strings.Repeat("出血が止まりません。", size.repeats)}}
		b.Run(size.name, func(b *testing.B) {
			for b.Loop() {
				Set(spans, 30, square)
			}
		})
	}
}

package callview

import (
	"strings"
	"testing"
)

func TestOptionsKeepTheirCommas(t *testing.T) {
	for line, want := range map[string]string{"はい、あるける・いいえ、むり": "はい、あるける|いいえ、むり", "頭・首／Yes, both": "頭・首|Yes, both"} {
		if got := strings.Join(splitOptions(line), "|"); got != want {
			t.Errorf("%s gives %s", line, got)
		}
	}
}

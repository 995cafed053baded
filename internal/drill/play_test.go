package drill

import (
	"testing"

	"hinomi/internal/cards"
	"hinomi/session/wire"
)

func TestTheCallerReactsToWhatIsSent(t *testing.T) {
	for _, c := range []struct {
		question string
		options  []string
		want     string
	}{
		{"\ufff9息\ufffaいき\ufffbは苦しいですか？", []string{"苦しくない", "\ufff9苦\ufffaくる\ufffbしい"}, "苦しい"},
		{"歩けますか", []string{"はい", "いいえ"}, "いいえ"},
		{"どこにいますか。", nil, "友達の家。見本ハイツ 302"},
		{"Where are you?", nil, "A friend's flat. Mihon Heights 302"},
		{"血液型は", []string{"A", "わからない"}, "わからない"},
		{"Is it hard to breathe?", []string{"Hard to breathe", "Not hard to breathe"}, "Hard to breathe"},
		{"An ambulance is on its way.", nil, ""},
		{"救急車が向かっています", nil, "わかった。待つ"},
	} {
		if got := ChestPain().reply(cards.BuiltIn(), wire.Content{Body: c.question, Options: c.options}); got != c.want {
			t.Errorf("%q: got %q", c.question, got)
		}
	}
}

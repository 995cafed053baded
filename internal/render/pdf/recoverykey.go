package pdf

import (
	"io"
	"time"

	"hinomi/internal/text/words"
)

// RecoveryKey prints the key to a desk's encrypted backups, with how to use it.
func RecoveryKey(out io.Writer, l words.Lang, desk string, key []string, madeAt time.Time) error {
	s := New(l.T("Hinomi バックアップの復旧キー", "Recovery key to Hinomi's backups"), "")
	s.Wrap(Body, Left, words.Join(desk, words.DateTime(madeAt)), nil)
	s.Y += 8
	for _, line := range key {
		s.Wrap(Bold(6), Left, line, nil)
	}
	s.Y += 8
	for _, advice := range []string{
		l.T("このキーがないと、暗号化したバックアップは、だれにも戻せません。再発行はできません。",
			"Without this key, nobody can restore the encrypted backups. It cannot be issued again."),
		l.T("このキーがあれば、バックアップの中の通報の記録を読めます。バックアップとは別の、鍵のかかる場所に保管してください。",
			"With it, anyone can read the calls in a backup. Keep it locked away, and apart from the backups."),
		l.T("戻すときは、新しいパソコンで Hinomi を起動し、「バックアップから戻す」を選びます。",
			"To restore, start Hinomi on the new machine and choose Restore a backup."),
	} {
		s.Wrap(Body, Left, advice, nil)
		s.Y += 2
	}
	return s.Finish(out, "", "")
}

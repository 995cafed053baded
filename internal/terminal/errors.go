package terminal

import (
	"errors"
	"fmt"
	"math"

	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/period"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
)

// Explain words why an action was refused.
func Explain(l words.Lang, err error) string {
	if wait, ok := errors.AsType[operators.WaitError](err); ok {
		return fmt.Sprintf(l.T("PIN を続けて間違えました。%.0f 秒後にもう一度入力してください", "Too many wrong PINs. Try again in %.0f s"), math.Ceil(wait.Left.Seconds()))
	}
	for known, text := range map[error]string{
		session.ErrWrongState:        l.T("通報の状態が変わったため、実行できませんでした", "The call has changed state, so that was not done"),
		session.ErrInsecure:          l.T("暗号化されていない通報は、規格により転送できません", "TS-1022 forbids transferring a call that is not encrypted"),
		session.ErrBadMemo:           l.T("申し送りは 1 行、128 文字までです", "The memo must be one line of at most 128 characters"),
		storage.ErrErased:            l.T("この通報は、保存期間を過ぎたため消去されています", "This call has been erased, as its retention period had passed"),
		period.ErrBadDate:            l.T("日付は 2026-04-01、2026-04、2026 のように入力してください", "Write a date as 2026-04-01, 2026-04 or 2026"),
		period.ErrReversed:           l.T("期間の終わりが、始まりより前です", "The period ends before it starts"),
		operators.ErrBadName:         l.T("名前は 1～30 文字で入力してください", "A name must have 1 to 30 characters"),
		operators.ErrBadPIN:          l.T("PIN は 4～12 けたの数字で入力してください", "A PIN must be 4 to 12 digits"),
		operators.ErrExists:          l.T("同じ名前の指令員がすでにいます", "There is already an operator of that name"),
		operators.ErrUnknown:         l.T("その名前の指令員はいません", "There is no operator of that name"),
		operators.ErrWrongPIN:        l.T("PIN が違います", "The PIN is wrong"),
		operators.ErrNotSupervisor:   l.T("その指令員は管理者ではありません", "That operator is not a supervisor"),
		operators.ErrNeedsApproval:   l.T("管理者の PIN を入力してください", "Enter a supervisor's PIN"),
		operators.ErrNeedsSupervisor: l.T("変更するには、管理者がサインインしてください", "A supervisor must sign in to change this"),
	} {
		if errors.Is(err, known) {
			return text
		}
	}
	return l.Why(err)
}

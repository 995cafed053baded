package status

import (
	"fmt"
	"strings"
	"time"

	"hinomi/internal/hub/member"
)

func (r Reader) roomBanner(health Health) (all bannerList) {
	var names []string
	for _, desk := range health.SilentDesks {
		names = append(names, desk.Name)
	}
	format := r.T("%sと連絡が取れません。その卓を確かめてください。", "%s has fallen silent. Look at that desk.")
	all.addIf(len(names) > 0, Banner{Urgent: true, Title: fmt.Sprintf(format, strings.Join(names, r.T("、", ", "))), Action: SeenSilence})
	return all
}

// HubRemark says quietly that the other desks are not being heard, or returns "". No call is affected by that.
func (r Reader) HubRemark() string {
	const grace = 3 * time.Second
	switch v := r.Room; {
	case v == nil, !v.Connected && r.Now.Sub(v.AwaySince) < grace:
		return ""
	case !v.Connected:
		return r.T("○ ハブ未接続", "○ No hub")
	case v.Fault != nil:
		return r.T("○ ハブに問題あり", "○ Hub fault")
	}
	return ""
}

// DeskStatus says how a desk of the room is.
func (r Reader) DeskStatus(desk member.DeskState) Text {
	switch desk.Presence {
	case member.Unknown:
		return Text{r.T("不明", "Unknown"), Quiet}
	case member.Off:
		return Text{r.T("－ 停止中", "- Off"), Quiet}
	case member.Silent:
		return Text{r.T("× 連絡なし", "× Silent"), Urgent}
	case member.Present:
	}
	if !desk.LinkUp {
		return Text{r.T("× 回線断", "× Link down"), Urgent}
	}
	return Text{r.T("● 接続中", "● Connected"), Good}
}

package export

import (
	"bufio"
	"context"
	"encoding/csv"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/records/stats"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// forExcel starts with a byte-order mark, without which Japanese Excel reads the file as Shift_JIS.
func forExcel(out *bufio.Writer) *csv.Writer {
	_, _ = out.WriteString("\ufeff")
	table := csv.NewWriter(out)
	table.UseCRLF = true
	return table
}

var (
	notText     = regexp.MustCompile(`^[\s\p{Cf}]*[=+\-@]|^[\d\s.,:/eE%-]+$`)
	plainNumber = regexp.MustCompile(`^(\d{3})(\d{3})(\d{3,})$`)
	hyphenated  = regexp.MustCompile(`^0\d{1,4}-\d{1,4}-\d{3,}$`)
)

// text keeps a spreadsheet from running a cell as a formula, or turning it into a number or a date.
func text(cell string) string {
	const excelLimit = 32_000
	cell = textfold.OneLine(cell, excelLimit)
	if notText.MatchString(norm.NFKC.String(cell)) {
		return "'" + cell
	}
	return cell
}

// phone has hyphens, so that its leading zero stays.
func phone(number string) string {
	number = plainNumber.ReplaceAllString(words.Phone(norm.NFKC.String(number)), "$1-$2-$3")
	if hyphenated.MatchString(number) {
		return number
	}
	return text(number)
}

func moment(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	return words.DateTime(at)
}

func seconds(length time.Duration) string { return strconv.FormatFloat(length.Seconds(), 'f', 1, 64) }

func secondsUntil(from, to time.Time) string {
	if to.IsZero() {
		return ""
	}
	return seconds(max(0, to.Sub(from)))
}

// cells returns a call's row, each value under its header. The columns are a released format: add at the end.
func (e Exporter) cells(s storage.Summary, call *session.Call) [][2]string {
	if call == nil {
		call = new(session.Call)
	}
	person := call.Invitation.Caller.Person
	findings := call.Findings()
	var latitude, longitude, erased string
	if at := call.Position(); at.Point != (wire.Point{}) {
		latitude = fmt.Sprintf("%.6f", at.Latitude)
		longitude = fmt.Sprintf("%.6f", at.Longitude)
	}
	if s.Erased {
		erased = e.T("消去済み", "erased")
	}
	var channel string
	var voice session.Voice
	if call.Voice != nil {
		channel = e.T("音声", "voice")
		voice = *call.Voice
	} else if call.ID != "" {
		channel = "NET119"
	}
	var found, transfers []string
	for _, finding := range findings {
		found = append(found, e.Finding(finding))
	}
	for _, transfer := range call.Transfers {
		transfers = append(transfers, e.Transfer(transfer, e.CenterName(transfer.To)))
	}
	notes := call.Notes()
	for _, annotation := range call.Annotations {
		notes = append(notes, e.Annotation(annotation))
	}
	list := func(items []string) string { return text(strings.Join(items, e.T("／", "; "))) }
	return [][2]string{
		{"Call-ID", text(s.CallID)},
		{e.T("区分", "Class"), e.Class(s.Class)},
		{e.T("種別", "Kind"), e.Service(s.Kind)},
		{e.T("結果", "Outcome"), e.Result(s.Outcome, s.AnsweredAt)},
		{e.T("着信", "Rang"), moment(s.RangAt)},
		{e.T("応答", "Answered"), moment(s.AnsweredAt)},
		{e.T("終了", "Ended"), moment(call.EndedAt)},
		{e.T("応答まで（秒）", "Seconds to answer"), secondsUntil(s.RangAt, s.AnsweredAt)},
		{e.T("場所の確認まで（秒）", "Seconds to a confirmed place"), secondsUntil(s.RangAt, s.PlacedAt)},
		{e.T("氏名", "Name"), text(person.Name)},
		{e.T("フリガナ", "Kana"), text(person.Kana)},
		{e.T("電話", "Phone"), phone(person.Tel)},
		{"FAX", phone(person.Fax)},
		{e.T("登録住所", "Registered address"), text(person.Address)},
		{e.T("通報場所", "Address"), text(s.Address)},
		{e.T("申告された場所", "Stated place"), text(words.Join(e.Stated(call), words.Memo(call)))},
		{e.T("緯度", "Latitude"), latitude},
		{e.T("経度", "Longitude"), longitude},
		{e.T("管轄", "Jurisdiction"), e.Verdict(call.Place())},
		{e.T("緊急の兆候", "Danger signs"), text(e.Dangers(findings))},
		{e.T("聴取内容", "Findings"), list(found)},
		{e.T("通報者の言葉", "In their words"), text(call.OwnWords())},
		{e.T("転送元", "Transferred by"), text(e.CenterName(call.Invitation.ReferredBy))},
		{e.T("転送", "Transfers"), list(transfers)},
		{e.T("指令員", "Operators"), list(s.Operators)},
		{e.T("メモ・追記", "Notes"), list(notes)},
		{e.T("消去", "Erased"), erased},
		{e.T("手段", "Channel"), channel},
		{"IMSI", text(voice.IMSI)},
		{"IMEI", text(voice.IMEI)},
		{e.T("出動指令", "Dispatched"), moment(s.DispatchedAt)},
		{e.T("出動指令まで（秒）", "Seconds to dispatch"), secondsUntil(s.RangAt, s.DispatchedAt)},
		{e.T("応答した卓", "Desk"), text(call.Desk)},
	}
}

func side(cells [][2]string, index int) (row []string) {
	for _, cell := range cells {
		row = append(row, cell[index])
	}
	return row
}

func (e Exporter) callsCSV(ctx context.Context, out *bufio.Writer, filter storage.Filter) error {
	table := forExcel(out)
	defer table.Flush()
	if err := table.Write(side(e.cells(storage.Summary{}, nil), 0)); err != nil {
		return err
	}
	return e.each(ctx, filter, func(summary storage.Summary, call *session.Call) error {
		return table.Write(side(e.cells(summary, call), 1))
	})
}

func (e Exporter) statisticsCSV(ctx context.Context, out *bufio.Writer, filter storage.Filter) error {
	all, err := stats.Gather(e.Reader.All(ctx, filter))
	if err != nil {
		return err
	}
	rows := [][]string{{e.T("項目", "Figure"), e.T("内訳", "Of")}}
	for _, class := range session.Classes() {
		rows[0] = append(rows[0], e.Class(class))
	}
	add := func(figure, of string, value func(*stats.Counts) string) {
		row := []string{figure, of}
		for _, class := range session.Classes() {
			row = append(row, value(all[class]))
		}
		rows = append(rows, row)
	}
	count := func(figure, of string, value func(*stats.Counts) int) {
		add(figure, of, func(c *stats.Counts) string { return strconv.Itoa(value(c)) })
	}
	spread := func(figure string, of func(*stats.Counts) stats.Durations) {
		count(figure, e.T("件数", "Calls"), func(c *stats.Counts) int { return len(of(c)) })
		for i, name := range []string{e.T("中央値（秒）", "Median, s"), e.T("90 パーセンタイル（秒）", "90th percentile, s"), e.T("最長（秒）", "Longest, s")} {
			add(figure, name, func(c *stats.Counts) string {
				if len(of(c)) == 0 {
					return ""
				}
				return seconds(of(c).Percentile([]int{50, 90, 100}[i]))
			})
		}
	}
	count(e.T("通報", "Calls"), text(Describe(filter)), func(c *stats.Counts) int { return c.Calls })
	for _, kind := range session.Kinds() {
		count(e.T("種別", "Kind"), e.Service(kind), func(c *stats.Counts) int { return c.ByKind[kind] })
	}
	for _, outcome := range session.Outcomes() {
		count(e.T("結果", "Outcome"), e.Outcome(outcome), func(c *stats.Counts) int { return c.ByOutcome[outcome] })
	}
	toAnswer := e.T("応答まで", "Time to answer")
	spread(toAnswer, func(c *stats.Counts) stats.Durations { return c.ToAnswer })
	for _, limit := range []time.Duration{15 * time.Second, 20 * time.Second} {
		add(toAnswer, fmt.Sprintf(e.T("%.0f 秒以内（%%）", "Within %.0f s, %%"), limit.Seconds()), func(c *stats.Counts) string {
			if percent, known := c.AnsweredWithin(limit); known {
				return fmt.Sprintf("%.1f", percent)
			}
			return ""
		})
	}
	spread(e.T("場所の確認まで", "Time to a confirmed place"), func(c *stats.Counts) stats.Durations { return c.ToPlace })
	count(e.T("転送", "Transfers"), e.T("ほかの消防へ", "Handed over"), func(c *stats.Counts) int { return c.TransferredOut })
	count(e.T("転送", "Transfers"), e.T("ほかの消防から", "Received"), func(c *stats.Counts) int { return c.TransferredIn })
	for hour := range 24 {
		count(e.T("時間帯", "Hour (JST)"), fmt.Sprintf(e.T("%d 時台", "%d h"), hour), func(c *stats.Counts) int { return c.ByHour[hour] })
	}
	spread(e.T("出動指令まで", "Time to dispatch"), func(c *stats.Counts) stats.Durations { return c.ToDispatch })
	return forExcel(out).WriteAll(rows)
}

package records

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"hinomi/internal/records/stats"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// countedClass is the one class whose figures are drawn.
func (p *Page) countedClass() session.Class {
	if p.Terminal.Drill {
		return cmp.Or(p.shown.filter.applied.Class, session.Drill)
	}
	return cmp.Or(p.shown.filter.applied.Class, session.Real)
}

func (p *Page) charts(r draw.Rect) {
	if waiting(p, r, &p.shown.stats) {
		return
	}
	all := p.shown.stats.Done().Value
	class := p.countedClass()
	counts, apart := all[class], ""
	for _, other := range session.Classes() {
		if other != class {
			apart = words.Join(apart, fmt.Sprint(p.Class(other), " ", all[other].Calls))
		}
	}
	row := r.CutTop(26)
	r.CutTop(4)
	if class != session.Real {
		band := row.CutLeft(170)
		row.CutLeft(view.Gap)
		p.Stripes(band, 0)
		p.TextCentre(band, draw.Bold(13.5, p.OnStripe), fmt.Sprintf(p.T("%sの集計", "%s calls only"), p.Class(class)))
	}
	p.Text(row, draw.Plain(13, p.Muted), p.T("別に数えたもの：", "Counted apart: ")+apart)
	p.Flow(r, &p.shown.scroll, func(rest *draw.Rect) {
		rest.CutRight(10)
		p.figures(rest, counts)
		p.breakdowns(rest, counts)
		p.hours(rest.CutTop(150), counts.ByHour[:])
	})
}

func (p *Page) figures(rest *draw.Rect, c *stats.Counts) {
	share := func(limit time.Duration) [3]string {
		figure := [3]string{fmt.Sprintf(p.T("%.0f 秒以内に応答", "Answered in %.0f s"), limit.Seconds()), "–", ""}
		if percent, known := c.AnsweredWithin(limit); known {
			figure[1] = fmt.Sprintf("%.1f%%", percent)
			figure[2] = fmt.Sprint(c.ToAnswer.Within(limit), " / ", c.Offered)
		}
		return figure
	}
	median := func(label string, all stats.Durations) [3]string {
		if len(all) == 0 {
			return [3]string{label, "–", ""}
		}
		return [3]string{label, words.Elapsed(all.Percentile(50)), p.T("中央値。9 割は ", "Median; 90% in ") + words.Elapsed(all.Percentile(90))}
	}
	figures := [][3]string{
		{p.T("通報", "Calls"), strconv.Itoa(c.Calls), ""}, share(15 * time.Second), share(20 * time.Second),
		median(p.T("応答まで", "To answer"), c.ToAnswer), median(p.T("場所の確認まで", "To a confirmed place"), c.ToPlace),
		median(p.T("出動指令まで", "To dispatch"), c.ToDispatch),
		{p.T("転送", "Transfers"), fmt.Sprint(c.TransferredOut, " / ", c.TransferredIn), p.T("送った / 受けた", "out / in")},
	}
	perRow := len(figures)
	if rest.W < 1200 {
		perRow = 4
	}
	for some := range slices.Chunk(figures, perRow) {
		row := rest.CutTop(84)
		for _, figure := range some {
			tile := row.CutLeft(rest.W/float32(perRow)).Inset(3, 3)
			p.Fill(tile, 6, p.Theirs)
			tile = tile.Inset(10, 4)
			p.Text(tile.CutTop(20), draw.Bold(12.5, p.Muted), figure[0])
			p.Text(tile.CutTop(32), draw.Bold(24, p.Ink), figure[1])
			p.Text(tile, draw.Plain(12, p.Muted), figure[2])
		}
	}
}

type bar struct {
	label string
	count int
}

// spread counts durations between limits, given in seconds.
func (p *Page) spread(all stats.Durations, limits ...int) (bars []bar) {
	below := 0
	for _, limit := range limits {
		length := time.Duration(limit) * time.Second
		bars = append(bars, bar{p.T("～", "To ") + words.Elapsed(length), all.Within(length) - below})
		below = all.Within(length)
	}
	return append(bars, bar{p.T("それ以上", "Longer"), len(all) - below})
}

func (p *Page) breakdowns(rest *draw.Rect, c *stats.Counts) {
	var kinds, outcomes []bar
	for _, kind := range session.Kinds() {
		kinds = append(kinds, bar{p.Service(kind), c.ByKind[kind]})
	}
	for i, outcome := range session.Outcomes() {
		if i < 4 || c.ByOutcome[outcome] > 0 {
			outcomes = append(outcomes, bar{p.Outcome(outcome), c.ByOutcome[outcome]})
		}
	}
	titles := []string{
		p.T("種別", "Kind"),
		p.T("結果", "Outcome"),
		p.T("応答まで（分:秒）", "To answer (min:s)"),
		p.T("場所の確認まで（分:秒）", "To a confirmed place (min:s)"),
	}
	charts := [][]bar{
		kinds,
		outcomes,
		p.spread(c.ToAnswer, 5, 10, 15, 20, 60),
		append(p.spread(c.ToPlace, 30, 60, 120, 300), bar{p.T("未確認", "Never"), c.Calls - len(c.ToPlace)}),
	}
	perRow := len(charts)
	if rest.W < 900 {
		perRow /= 2
	}
	var row draw.Rect
	for i, bars := range charts {
		if i%perRow == 0 {
			row = rest.CutTop(34 + 21*float32(max(6, len(outcomes))))
		}
		p.bars(row.CutLeft(rest.W/float32(perRow)).Inset(8, 4), titles[i], bars)
	}
}

func (p *Page) bars(r draw.Rect, title string, bars []bar) {
	p.Text(r.CutTop(26), draw.Bold(13.5, p.Ink), title)
	label := draw.Plain(12.5, p.Ink)
	indent := float32(0)
	most := 1
	for _, b := range bars {
		indent = max(indent, min(p.Width(label, b.label)+view.Gap, r.W*0.6))
		most = max(most, b.count)
	}
	room := r.W - indent - p.Width(label, strconv.Itoa(most)) - 10
	for _, b := range bars {
		row := r.CutTop(21)
		p.Text(row.CutLeft(indent), label, b.label)
		p.Fill(row.CutLeft(max(1, room*float32(b.count)/float32(most))).Centred(13), 0, p.Accent)
		row.CutLeft(5)
		p.Text(row, label, strconv.Itoa(b.count))
	}
}

func (p *Page) hours(r draw.Rect, counts []int) {
	r = r.Inset(8, 0)
	p.Text(r.CutTop(26), draw.Bold(13.5, p.Ink), p.T("時間帯（日本時間）", "Hour of the day (JST)"))
	most := max(1, slices.Max(counts))
	width := r.W / float32(len(counts))
	small := draw.Plain(11.5, p.Ink)
	for hour, count := range counts {
		column := r.CutLeft(width)
		p.TextCentre(column.CutBottom(18), draw.Plain(11.5, p.Muted), strconv.Itoa(hour))
		p.Fill(column.CutBottom(1), 0, p.Border)
		p.Fill(column.CutBottom((column.H-16)*float32(count)/float32(most)).Inset(3, 0), 0, p.Accent)
		if figure := strconv.Itoa(count); count > 0 && p.Width(small, figure) < width {
			p.TextCentre(column.CutBottom(16), small, figure)
		}
	}
}

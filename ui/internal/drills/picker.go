package drills

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"hinomi/internal/drill/local"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/text/keys"
	"hinomi/maps"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

type picker struct {
	draw.List
	editor.Form
	scenarios task.Task[[]*scenario.Scenario]
	trainee   editor.Editor
	signedIn  string // whose name was last put into it
	town      bool   // was picked, though the center has a map
	scroll    draw.Scroll
}

func (p *Page) loadScenarios() {
	setup := p.setup()
	p.picker.scenarios.Start(p.Wake, func(context.Context) ([]*scenario.Scenario, error) {
		dir, _ := setup.Settings.ScenariosDir() // the terminal would not run without its data folder
		return scenario.All(dir, setup.Deck)
	})
	if name := p.Terminal.Operator().Name; name != p.picker.signedIn {
		p.picker.signedIn = name
		p.picker.trainee.Reset(name)
	}
}

func (p *Page) hasOwnMap() bool {
	return slices.ContainsFunc(p.Terminal.Maps.Survey().Coverage, func(c maps.Coverage) bool {
		return c.Center == p.Terminal.Config.Center.ID && c.Municipalities > 0
	}) && !p.Terminal.Drill
}

func (p *Page) pickerView(r draw.Rect) {
	k := &p.picker
	loaded := k.scenarios.Done()
	if loaded == nil {
		return
	}
	all := loaded.Value
	p.List(r.CutLeft(min(340, r.W*0.4)), &k.List, len(all), 36, func(row draw.Rect, i int) {
		p.Text(row, draw.Bold(15, p.Ink), p.Say(all[i].Title.Wording()))
	})
	r.CutLeft(16)
	choice := local.Choice{Scenario: all[k.Index], Trainee: strings.TrimSpace(k.trainee.Text()), OwnMap: p.hasOwnMap() && !k.town}
	p.Flow(r, &k.scroll, func(rest *draw.Rect) {
		rest.CutRight(10)
		p.Wrap(rest, draw.Bold(22, p.Ink), p.Say(choice.Scenario.Title.Wording()))
		brief := *rest
		p.Wrap(&brief, draw.Plain(16, p.Ink), p.Say(choice.Scenario.Brief.Wording()))
		rest.CutTop(max(brief.Y-rest.Y, 50) + view.Gap) // so that the buttons stay put
		p.choices(rest, choice)
		rest.CutTop(14)
		note := draw.Plain(13.5, p.Muted)
		p.Wrap(rest, note, p.T(
			"訓練中も実際の通報を受信します。着信すると訓練は一時停止し、F1 は実際の通報に応答します。訓練の記録は別に保存し、外部には通知しません。",
			"Real calls still come in. One pauses the drill, and F1 answers it. A drill's records are kept apart, and no other system is told of them.",
		))
		dir, _ := p.Terminal.Config.ScenariosDir()
		rest.CutTop(view.Gap)
		p.Wrap(rest, note, p.T("自作のシナリオを置く場所：", "Your own scenarios go into ")+dir)
		if loaded.Err != nil {
			p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ 次のファイルは使えません", "▲ These files cannot be used"))
			p.Wrap(rest, draw.Plain(13, p.Ink), p.Why(loaded.Err))
		}
	})
}

func (p *Page) choices(rest *draw.Rect, choice local.Choice) {
	const indent = 80
	k := &p.picker
	k.trainee.Limit = 30
	k.Cycle(p.Pen, &k.trainee)
	k.Labelled(p.Pen, rest, indent, p.T("受講者", "Trainee"), &k.trainee, p.T("名前（履歴に残ります）", "A name, for the history"))
	row := rest.CutTop(view.RowHeight)
	p.Text(row.CutLeft(indent), draw.Plain(13.5, p.Muted), p.T("地図", "Map"))
	own := draw.Button{Label: p.T("管内の地図", "Our own map"), Size: 14}
	town := draw.Button{Label: p.T("架空の町", "The drill town"), Size: 14, Do: func() { k.town = true }}
	switch {
	case choice.OwnMap:
		own.Label = "● " + own.Label
		own.Do = func() {}
		town.Key = "Alt+G"
	case p.hasOwnMap():
		own.Do = func() { k.town = false }
		own.Key = "Alt+G"
		fallthrough
	default:
		town.Label = "● " + town.Label
	}
	p.Buttons(row, own, town)

	rest.CutTop(14)
	start := draw.Button{Label: p.T("訓練を始める", "Start the drill"), Key: keys.Enter, Look: draw.Primary, Size: 18}
	setup := p.setup()
	busy := setup.Speaker.Busy()
	if p.starting.Running() {
		start.Label = p.T("準備しています…", "Preparing…")
	} else if !busy {
		start.Do = func() {
			choice.Seed = rand.Uint64()
			p.starting.Start(p.Wake, func(ctx context.Context) (*local.Drill, error) {
				return setup.Start(context.WithoutCancel(ctx), choice)
			})
		}
	}
	row = rest.CutTop(46)
	row.CutLeft(indent)
	p.Buttons(row, start)
	rest.CutTop(6)
	if started := p.starting.Done(); busy {
		p.Wrap(rest, draw.Bold(13.5, p.Caution), p.T("▲ 左の通報を先に終えてください。", "▲ Deal with the calls on the left first."))
	} else if started != nil {
		p.problem(rest, started.Err)
	}
}

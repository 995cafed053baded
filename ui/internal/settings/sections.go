package settings

import (
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/guide"
	"hinomi/ui/internal/toolkit/draw"
)

// Section is a page of the tab.
type Section int

// The sections, in the order of the menu. The first ten have a numbered key.
const (
	connection Section = iota
	neighbours
	cardsAndTransfer
	sound
	display
	Operators
	mapData
	keyList
	checks
	Guide
	center
	backups
	notices
	earthquakes
	voiceCalls
	hubSection
	advanced
	firstSupervisor // only in the set-up
)

const (
	nextKey     draw.Key = "Alt+→"
	previousKey draw.Key = "Alt+←"
)

type description struct {
	title string
	open  func() body
}

func (p *Page) describe(section Section) description {
	plain := func(flow func(*draw.Rect)) func() body {
		return func() body { return body{flow: flow} }
	}
	return [...]description{
		connection:       {p.T("接続", "Connection"), p.openConnection},
		neighbours:       {p.T("隣接消防", "Neighbours"), p.openNeighbours},
		cardsAndTransfer: {p.T("定型文・転送", "Cards, transfer"), p.openCards},
		sound:            {p.T("音", "Sound"), plain(p.sound)},
		display:          {p.T("表示", "Display"), plain(p.display)},
		Operators:        {p.T("指令員", "Operators"), p.openOperators},
		mapData:          {p.T("地図", "Maps"), p.openMaps},
		keyList:          {p.T("キー一覧", "Keys"), plain(p.keys)},
		checks:           {p.T("点検", "Checks"), p.openChecks},
		Guide:            {p.T("手引き", "Guide"), p.openGuide},
		center:           {p.T("消防・管轄", "Center, area"), p.openCenter},
		backups:          {p.T("記録・バックアップ", "Records, backups"), p.openBackups},
		notices:          {p.T("ほかのシステムへの通知", "Other systems"), p.openNotices},
		earthquakes:      {p.T("地震・津波", "Earthquakes"), p.openEarthquakes},
		voiceCalls:       {p.T("音声の通報", "Voice calls"), p.openVoice},
		hubSection:       {p.T("ハブ（複数の卓）", "Hub, other desks"), p.openHub},
		advanced:         {p.T("詳細", "Advanced"), p.openAdvanced},
		firstSupervisor:  {p.T("管理者", "Supervisor"), p.openFirstSupervisor},
	}[section]
}

const menuLength = advanced + 1

func keyOf(section Section) draw.Key {
	if section > Guide {
		return ""
	}
	return keys.Numbered(int(section) + 1)
}

func (p *Page) menu(r draw.Rect) {
	p.bindMenu()
	height := min(40, r.H/float32(menuLength+1))
	for section := range menuLength {
		p.menuItem(r.CutTop(height), p.describe(section).title, keyOf(section), section == p.section, p.leave(func() { p.show(section) }))
	}
	if !p.Terminal.Drill {
		p.menuItem(r.CutTop(height), p.T("初期設定", "Set-up"), keys.SetUp, false, p.StartSetUp)
	}
}

func (p *Page) bindMenu() {
	for section := range menuLength {
		p.Bind(keyOf(section), p.leave(func() { p.show(section) }))
	}
	p.Bind(nextKey, p.leave(func() { p.show((p.section + 1) % menuLength) }))
	p.Bind(previousKey, p.leave(func() { p.show((p.section + menuLength - 1) % menuLength) }))
}

func (p *Page) menuItem(r draw.Rect, label string, key draw.Key, current bool, do func()) {
	r = r.Inset(0, 1)
	ink := p.Ink
	if current {
		ink = p.OnFill
		p.Fill(r, 6, p.Accent)
	}
	p.OnClick(r, do)
	p.Bind(key, do)
	r = r.Inset(10, 0)
	if key != "" && r.W > 150 {
		p.KeyCap(r.CutRight(46), key, ink)
	}
	p.Text(r, draw.Bold(14, ink), label)
}

func (p *Page) openGuide() body {
	reader := guide.Open(p.Lang)
	return body{whole: func(r draw.Rect) {
		list := r.CutLeft(min(240, r.W*0.3))
		back := draw.Button{Label: p.T("設定に戻る", "Back to the settings"), Key: keys.Close, Size: 14, Do: func() { p.show(connection) }}
		p.Button(list.CutTop(42).Inset(0, 4), back)
		r.CutLeft(18)
		reader.Paint(p.Pen, list, r)
	}}
}

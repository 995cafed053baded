package callview

import (
	"cmp"
	"context"
	"strings"
	"sync/atomic"

	"github.com/paulmach/orb/geo"

	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

// candidate is a scene that has been picked and not yet confirmed, so that a stray click sends no crew astray.
type candidate struct {
	session.Scene
	address session.Scene // that a click near it makes exact, or zero
	looked  atomic.Pointer[lookedUp]
}

type lookedUp struct {
	scene session.Scene
	place session.Place
}

// propose gives scene the name of address if it lies near that, in the same municipality.
func (p *mapPane) propose(scene, address session.Scene) {
	const withinTown = 500 // metres
	c, atlas := &candidate{Scene: scene, address: address}, p.sources.Maps.Atlas
	p.candidate = c
	locate := func(at wire.Point) session.Place {
		place, _ := mapdata.Locate(context.Background(), atlas, session.Position{Point: at}) // the map shows its own faults
		return place
	}
	wake := p.Wake
	go func() {
		looked := lookedUp{scene, locate(scene.Point)}
		if scene.Name == "" && geo.Distance(words.PointOf(address.Point), words.PointOf(scene.Point)) < withinTown &&
			locate(address.Point).City == looked.place.City {
			looked.scene.Name = address.Name
		}
		c.looked.Store(&looked)
		wake()
	}()
}

// current has no place, and no inherited name, until the lookup is back.
func (c *candidate) current() lookedUp { return *cmp.Or(c.looked.Load(), &lookedUp{scene: c.Scene}) }

// asAddress returns a scene that is named by an address, and the zero Scene for a landmark or a bare point.
func asAddress(scene session.Scene) session.Scene {
	if scene.Rough || strings.ContainsAny(scene.Name, "0123456789丁") {
		return scene
	}
	return session.Scene{}
}

func (p *mapPane) pick(at wire.Point) {
	if p.past {
		return
	}
	address := asAddress(p.call.Scene)
	if c := p.candidate; c != nil {
		address = c.address
	}
	p.propose(session.Scene{Point: at}, address)
}

func (p *mapPane) dropCandidate() {
	p.candidate, p.setting = nil, mapSetting{large: p.setting.large}
}

func (p *mapPane) setScene(scene session.Scene) {
	if p.Report(p.do.SetScene(p.call.ID, scene)) {
		p.dropCandidate()
		p.onScene()
	}
}

// sceneTools stand across the top of the map.
func (p *mapPane) sceneTools(row draw.Rect) {
	if p.past {
		return
	}
	p.Bind(keys.FindScene, p.onSearch)
	buttons := []draw.Button{{Label: p.T("住所検索", "Search"), Key: keys.FindScene, Size: 12.5, Do: p.onSearch}}
	if c := p.candidate; c != nil {
		buttons = []draw.Button{
			{
				Label: p.T("ここを現場に確定", "Confirm as scene"),
				Key:   keys.ConfirmScene,
				Look:  draw.Primary,
				Size:  12.5,
				Do:    func() { p.setScene(c.current().scene) },
			},
			{Label: p.T("やめる", "Cancel"), Key: keys.DropScene, Size: 12.5, Do: p.dropCandidate},
		}
		if row.W < 250 {
			buttons[0].Label = p.T("確定", "OK")
			buttons[1].Label = "×"
		}
	} else if offer, current := p.offer(); offer.Name != "" {
		accept := draw.Button{Label: p.T("申告の場所を現場に", "Use their place"), Key: keys.ConfirmScene, Size: 12.5, Look: draw.Primary}
		if offer.IsHome {
			accept.Label, accept.Look = p.T("登録住所を現場に", "Use their home"), buttons[0].Look
		}
		accept.Do = func() {
			if current {
				p.setScene(offer.Scene())
			}
		}
		buttons = append(buttons, accept)
		if row.W < 330 {
			buttons[0].Label = p.T("検索", "Find")
		}
	}
	if p.candidate == nil && p.call.Scene != (session.Scene{}) {
		undo := draw.Button{Label: p.T("確定を解除", "Clear scene"), Key: keys.DropScene, Size: 12.5, Do: func() { p.setScene(session.Scene{}) }}
		buttons = append(buttons, p.Twice(p.call, undo, p.T("もう一度で解除", "Again to clear")))
	}
	p.Buttons(row, buttons...)
}

// proposal says which place Alt+V would confirm, or returns "".
func (p *mapPane) proposal() string {
	if p.candidate == nil {
		return p.offerLine()
	}
	now := p.candidate.current()
	name := cmp.Or(now.scene.Name, p.Address(now.place), p.Coordinates(p.candidate.Point))
	return p.T("候補（未確定）：", "Picked, not confirmed: ") + words.Join(name, p.Verdict(now.place))
}

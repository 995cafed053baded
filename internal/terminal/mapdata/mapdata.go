// Package mapdata keeps a terminal's maps up with its settings and with imports.
package mapdata

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/config"
	"hinomi/internal/text/japan"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
)

// An import is taken up within this long.
const importPoll = 3 * time.Second

// Maps is a terminal's map data, kept up with imports and settings. It is safe for concurrent use.
type Maps struct {
	*maps.Atlas
	Pane *maps.Pane

	dir      string // only Run touches it
	survey   atomic.Pointer[Survey]
	settings chan config.Config
	changed  chan struct{}
}

// Survey is what the imported data amounts to.
type Survey struct {
	Datasets []maps.Dataset
	Coverage []maps.Coverage
	Fault    string // why some of it cannot be used
}

// Open returns the maps that the settings name. Nothing is drawn before Run.
func Open(settings *config.Config) (*Maps, error) {
	dir, err := settings.MapsDir()
	m := &Maps{Atlas: maps.Open(dir, mapOptions(settings)), dir: dir, settings: make(chan config.Config, 1), changed: make(chan struct{}, 1)}
	m.Pane = maps.NewPane(m.Atlas)
	return m, err
}

// OpenAtlas returns the imported maps, without the online tiles.
func OpenAtlas(settings *config.Config) *maps.Atlas {
	dir, _ := settings.MapsDir() // it fails only without a data folder, which callers report
	return maps.Open(dir, maps.Options{Centers: mapCenters(settings)})
}

// mapCenters returns our own center and then the neighbours, each with its area.
func mapCenters(settings *config.Config) []maps.Center {
	centers := []maps.Center{{ID: settings.Center.ID, Municipalities: settings.Center.Municipalities}}
	for _, neighbour := range settings.Neighbours {
		centers = append(centers, maps.Center{ID: neighbour.ID, Municipalities: neighbour.Municipalities})
	}
	return centers
}

func mapOptions(settings *config.Config) maps.Options {
	own := settings.Maps
	online := maps.Online{URL: own.OnlineURL, Credit: own.Credit, MaxZoom: own.MaxZoom, CacheBytes: int64(own.CacheMB) << 20}
	online.Client = &http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{Proxy: proxyOf(*settings)}}
	return maps.Options{Centers: mapCenters(settings), Online: online}
}

// proxyOf reads the proxy's password only when a tile is wanted, as the store of secrets may be slow.
func proxyOf(settings config.Config) func(*http.Request) (*url.URL, error) {
	if settings.Callee.Proxy == "" {
		return endpoint.SystemProxy
	}
	return func(*http.Request) (*url.URL, error) {
		address, err := settings.Reveal(settings.Callee.Proxy)
		if err != nil {
			return nil, err
		}
		return endpoint.Proxy(address)
	}
}

// Changed signals, to one receiver, that there is a newer picture or survey.
func (m *Maps) Changed() <-chan struct{} { return m.changed }

// Survey returns the latest survey, which is empty for a moment after the start.
func (m *Maps) Survey() *Survey { return cmp.Or(m.survey.Load(), new(Survey)) }

func (m *Maps) signal() {
	select {
	case m.changed <- struct{}{}:
	default:
	}
}

// Configure takes up new settings. It never waits, although the atlas may for a slow tile server.
func (m *Maps) Configure(settings *config.Config) {
	select {
	case <-m.settings:
	default:
	}
	m.settings <- *settings
}

// Run draws and watches until ctx ends. It calls relocate when lookups would give other answers.
func (m *Maps) Run(ctx context.Context, relocate func()) {
	defer m.Close()
	var drawing sync.WaitGroup
	defer drawing.Wait()
	drawing.Go(func() { m.Pane.Run(ctx, m.signal) })
	poll := time.NewTicker(importPoll)
	defer poll.Stop()
	for m.takeSurvey(ctx); ; {
		select {
		case <-ctx.Done():
			return
		case settings := <-m.settings:
			m.dir, _ = settings.MapsDir() // Open has found the data folder
			_ = m.MoveTo(m.dir)           // these fail only to close files that were read
			_ = m.Atlas.Configure(mapOptions(&settings))
		case <-poll.C:
			if changed, _ := m.Refresh(); !changed { // a folder that cannot be read shows in the survey
				continue
			}
		}
		m.Pane.Redraw()
		relocate()
		m.takeSurvey(ctx)
	}
}

func (m *Maps) takeSurvey(ctx context.Context) {
	survey := new(Survey)
	var err error
	survey.Coverage, err = m.Coverage(ctx)
	if err == nil {
		survey.Datasets, err = maps.List(ctx, m.dir)
	}
	for _, coverage := range survey.Coverage {
		if fault := CoverageFault(coverage); fault != "" {
			survey.Fault = words.Join(survey.Fault, coverage.Center+": "+fault)
		}
	}
	if err != nil {
		survey.Fault = err.Error()
	}
	m.survey.Store(survey)
	m.signal()
}

// CoverageFault says what is wrong with a center's list of municipalities, or returns "".
func CoverageFault(coverage maps.Coverage) (fault string) {
	if len(coverage.Unmatched) > 0 {
		fault = "no boundary has been imported for " + strings.Join(coverage.Unmatched, ", ")
	}
	if len(coverage.Ambiguous) > 0 {
		fault = words.Join(fault, fmt.Sprintf("%s is in several prefectures; write the prefecture before it", strings.Join(coverage.Ambiguous, ", ")))
	}
	return fault
}

// Locate says what an atlas knows of a position.
func Locate(ctx context.Context, atlas *maps.Atlas, at session.Position) (session.Place, error) {
	l, err := atlas.Locate(ctx, words.PointOf(at.Point), at.Accuracy)
	whose := l.Jurisdiction
	place := session.Place{
		Prefecture: l.Prefecture, City: l.City, Code: l.Code, Town: l.Town, Reading: l.Reading, Koaza: l.Koaza, TownMetres: l.TownMetres,
		Landmark: session.Nearby(l.Landmark), AED: session.Nearby(l.AED), Ours: whose.Ours, Center: whose.Center, Across: whose.Across,
		Number: l.Number, NumberMetres: l.NumberMetres, Level: string(l.Level), Hydrant: session.Nearby(l.Hydrant),
		WaterTank: session.Nearby(l.WaterTank), CareHome: session.Nearby(l.CareHome), Shelter: session.Nearby(l.Shelter),
	}
	for i, near := range l.Around {
		place.Around[i] = session.Nearby(near)
	}
	switch {
	case !whose.Known:
	case whose.Border:
		place.Jurisdiction = session.NearBorder
	case whose.Ours:
		place.Jurisdiction = session.Inside
	default:
		place.Jurisdiction = session.Outside
	}
	return place, err
}

// Unbounded names the municipalities of a center's list for which there is no boundary among the holdings.
func Unbounded(list []string, holdings []maps.Holding) (names []string) {
	covered, unlisted := japan.Within(list)
	held := func(typed ...string) bool {
		return slices.ContainsFunc(holdings, func(h maps.Holding) bool {
			m := japan.Municipality{Code: h.Code, Prefecture: h.Prefecture, Name: h.Municipality}
			return slices.ContainsFunc(typed, func(name string) bool { return japan.ParseArea(name).Closeness(m) > 0 })
		})
	}
	for _, m := range covered {
		if !m.Abolished() && !held(m.Code, m.Prefecture+m.Name) {
			names = append(names, m.Name)
		}
	}
	return append(names, slices.DeleteFunc(unlisted, func(name string) bool { return held(name) })...)
}

package gateway

import (
	"io"
	"net/netip"
	"strings"

	"hinomi/internal/base/loop"
	"hinomi/session/wire"
)

const organization = "drill"

// Config says which centers there are and how the gateway is reached.
type Config struct {
	Host    string // in Via (8.12.1)
	Centers []Center
	Secret  []byte // from which every token and signature is derived
	// Route returns the center that covers a point, or "".
	Route func(wire.Point) string
	// Remote, if set, takes the frames for queues that are not here. host is "" but for a response.
	Remote func(host, queue string, frame []byte)
	// Mailer, if set, sends a mail. It is called off the loop.
	Mailer   func(Mail) error
	Log      io.Writer // 4.3.7, 4.4.5; may be nil
	PageURL  string    // under which the phone page is served
	PhotoURL string    // and the photos
}

// Center is a command center.
type Center struct {
	ID, Name, Tel string
	Fallback      string         // takes its users' calls that cannot be routed (4.3.4); itself if empty
	Allow         []netip.Prefix // its desks' addresses; loopback if empty
	Remote        bool           // another gateway serves it
}

// Gateway is a Caller and a Callee for each of its centers.
type Gateway struct {
	*loop.Loop
	config  Config
	callers map[string]*caller
	callees map[string]*callee
	phones  map[string]*Phone // by the token of their call URL
	photos  map[string][]byte // by URL
	outbox  []*Mail
	desks   int // ever attached
}

// New returns a gateway with no users. It may be called off the loop.
func New(on *loop.Loop, config Config) *Gateway {
	g := &Gateway{
		Loop: on, config: config, callers: map[string]*caller{}, callees: map[string]*callee{},
		phones: map[string]*Phone{}, photos: map[string][]byte{},
	}
	for _, center := range config.Centers {
		if !center.Remote {
			g.callers[center.ID] = &caller{station: station{g, center, callerQueue(center.ID)}, dialogs: map[string]*dialog{}}
			g.callees[center.ID] = &callee{station: station{g, center, calleeQueue(center.ID)}, calls: map[string]*incoming{}}
		}
	}
	return g
}

// Center returns the zero Center for one that is not known. It may be called off the loop.
func (g *Gateway) Center(id string) Center {
	for _, center := range g.config.Centers {
		if center.ID == id {
			return center
		}
	}
	return Center{}
}

const queuePrefix = "/queue/"

func callerQueue(center string) string { return queuePrefix + center + ".caller" }
func calleeQueue(center string) string { return queuePrefix + center + ".callee" }

// asQueue gives a name the prefix, which the examples of 5.2 leave out.
func asQueue(name string) string { return queuePrefix + strings.TrimPrefix(name, queuePrefix) }

// CenterOf returns the center whose queue this is.
func CenterOf(queue string) string {
	center, _, _ := strings.Cut(strings.TrimPrefix(queue, queuePrefix), ".")
	return center
}

// Queues lists the gateway's own. It may be called off the loop.
func (g *Gateway) Queues() (queues []string) {
	for _, center := range g.config.Centers {
		if !center.Remote {
			queues = append(queues, QueuesOf(center.ID)...)
		}
	}
	return queues
}

// Deliver puts a frame into a queue. It may be called off the loop.
func (g *Gateway) Deliver(queue string, frame []byte) {
	g.Post(func() {
		switch center := CenterOf(queue); {
		case g.callers[center] == nil:
		case queue == callerQueue(center):
			g.callers[center].receive(frame)
		case queue == calleeQueue(center):
			g.callees[center].receive(frame)
		}
	})
}

// station is what a Caller and a Callee share: a queue, a hop in Via and a log.
type station struct {
	*Gateway
	center Center
	queue  string
}

func (s station) hop() wire.Hop {
	return wire.Hop{Host: s.config.Host, Destination: s.queue, Organization: organization}
}

func (s station) send(host, queue string, frame []byte) {
	queue = asQueue(queue)
	s.log("->", queue, frame)
	if s.callers[CenterOf(queue)] != nil {
		s.Deliver(queue, frame)
	} else if s.config.Remote != nil {
		s.config.Remote(host, queue, frame)
	}
}

// sendBack sends a response to the last hop of its Via (5.6).
func (s station) sendBack(via route, frame []byte) {
	if hop := via.last(); hop.Destination != "" {
		s.send(hop.Host, hop.Destination, frame)
	}
}

func (s station) respond(request message, code int) {
	s.sendBack(request.via, request.Echo.Respond(wire.StatusOf(code), s.Now()))
}

package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"path/filepath"
	"strings"

	"net/netip"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/loop"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/drill/town"
	"hinomi/internal/drill/web"
	"hinomi/internal/gateway"
	"hinomi/internal/gateway/country"
	"hinomi/internal/triage/cards"
	"hinomi/maps"
)

// Server is a gateway at work.
type Server struct {
	Gateway    *gateway.Gateway
	Site       *web.Site
	TrainerURL string
	CAFile     string
	Desks      []Desk
	PlainURL   string // under which the WAP2 pages are served without TLS, if they are

	config  Config
	notes   io.Writer
	users   map[userKey]*registered // belongs to the loop
	address string                  // host:port of the TLS side, as others reach it
}

// Start serves until ctx ends. It tells notes what goes wrong on the way, and how the brokers are.
func Start(ctx context.Context, c Config, notes io.Writer) (s *Server, err error) {
	if !c.servesAny() {
		return nil, phrase.New(`every center is remote; to run the relay, use "hinomi-drill relay"`)
	}
	s = &Server{config: c, notes: notes, users: map[userKey]*registered{}}
	secure, plain, pages, err := s.listen(ctx)
	if err != nil {
		return nil, err
	}
	secret, certificate, err := s.identity()
	if err != nil {
		return nil, err
	}
	deck, err := cards.Load(c.CardsFile)
	if err != nil {
		return nil, err
	}
	atlas, err := s.openMaps(ctx)
	if err != nil {
		return nil, err
	}
	network := gateway.Config{
		Host: cmp.Or(c.Host, "localhost"), Secret: secret, Route: player.Router(ctx, atlas),
		Log: &dailyLog{dir: filepath.Join(c.DataDir, "logs"), notes: notes}, PageURL: pages, PhotoURL: "https://" + s.address,
	}
	for _, center := range c.Centers {
		network.Centers = append(network.Centers, center.forGateway())
	}
	brokers, err := newBrokers(c, notes)
	if err != nil {
		return nil, err
	}
	if brokers != nil {
		network.Remote = brokers.sendByRelay
		network.Host = hostOf(c.STOMP.Broker) // where responses are to be sent (8.12.1)
	}
	network.Mailer, err = c.SMTP.mailer(ctx)
	if err != nil {
		return nil, err
	}
	s.Gateway = gateway.New(loop.Start(ctx), network)
	err = errors.Join(s.cast(ctx, atlas, deck), s.writeDesks(certificate), s.guardBorder())
	if err == nil {
		err = s.servePlain(ctx)
	}
	if err != nil {
		return nil, err
	}
	brokers.run(ctx, c.STOMP.Broker, s.Gateway.Queues(), s.Gateway.Deliver)
	go s.followUsers(ctx)

	routes := s.Gateway.Routes()
	pageRoutes := http.NewServeMux()
	pageRoutes.HandleFunc("GET "+gateway.PhotoPath+"{name}", s.Gateway.ServePhoto)
	s.Site.Handle(routes)
	s.Site.Handle(pageRoutes)
	gateway.Serve(ctx, tls.NewListener(secure, certificate.Server()), routes)
	gateway.Serve(ctx, plain, pageRoutes)
	s.TrainerURL = "http://" + reachable(plain, c.Host) + s.Site.TrainerPath()
	return s, nil
}

// open listens until ctx ends. setting names where the user can give another address.
func open(ctx context.Context, address, setting string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, phrase.Errorf("%w; give another address with %s", err, setting)
	}
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	return listener, nil
}

// guardBorder gives the pages what they need to refuse calls from abroad.
func (s *Server) guardBorder() (err error) {
	s.Site.Proxies = ranges(s.config.Abroad.Proxies)
	if s.config.Abroad.File == "" {
		return nil
	}
	s.Site.Japan, err = country.Load(s.config.Abroad.File)
	if err != nil {
		return phrase.Errorf("abroad.file: %w", err)
	}
	for version, has := range map[string]bool{"IPv4": s.Site.Japan.HasIPv4, "IPv6": s.Site.Japan.HasIPv6} {
		if !has {
			fmt.Fprintf(s.notes, "warning: abroad.file has no %s range in Japan, so no such address is refused\n", version)
		}
	}
	return nil
}

func (s *Server) servePlain(ctx context.Context) error {
	if s.config.WAP2.Plain == "" {
		return nil
	}
	listener, err := open(ctx, s.config.WAP2.Plain, "wap2.plain")
	if err != nil {
		return err
	}
	if lacksHost(listener, s.config.Host) {
		return errNoHost
	}
	s.PlainURL = "http://" + reachable(listener, s.config.Host)
	routes := http.NewServeMux()
	s.Site.HandlePlain(routes, s.PlainURL)
	gateway.Serve(ctx, listener, routes)
	return nil
}

var errNoHost = phrase.New("to listen on every address, say by which name or address other machines reach this one, with --host")

// listen also returns the URL that phones get: the plain one while only this machine can open it.
func (s *Server) listen(ctx context.Context) (secure, plain net.Listener, pages string, err error) {
	secure, err = open(ctx, s.config.Listen, "--listen")
	if err == nil {
		plain, err = open(ctx, s.config.Web, "--web")
	}
	if err != nil {
		return nil, nil, "", err
	}
	if lacksHost(secure, s.config.Host) {
		return nil, nil, "", errNoHost
	}
	s.address = reachable(secure, s.config.Host)
	if addressOf(secure).IP.IsLoopback() {
		return secure, plain, "http://" + reachable(plain, s.config.Host), nil
	}
	return secure, plain, "https://" + s.address, nil
}

func addressOf(listener net.Listener) *net.TCPAddr {
	address, _ := listener.Addr().(*net.TCPAddr)
	return address
}

// lacksHost reports whether a listener is on every address, with no name by which others are to reach it.
func lacksHost(listener net.Listener, host string) bool {
	return addressOf(listener).IP.IsUnspecified() && host == ""
}

func reachable(listener net.Listener, host string) string {
	address := addressOf(listener)
	if host == "" || address.IP.IsLoopback() {
		return address.String()
	}
	return net.JoinHostPort(host, fmt.Sprint(address.Port))
}

func (c Center) forGateway() gateway.Center {
	return gateway.Center{ID: c.ID, Name: cmp.Or(c.Name, c.ID), Tel: c.Tel, Fallback: c.Fallback, Remote: c.Remote, Allow: ranges(c.Allow)}
}

func ranges(checked []string) (prefixes []netip.Prefix) {
	for _, text := range checked {
		prefix, _ := config.ParseRange(text)
		prefixes = append(prefixes, prefix)
	}
	return prefixes
}

func (s *Server) mapsDir() string {
	return cmp.Or(s.config.MapsDir, filepath.Join(s.desksDir(), "town"))
}

func (s *Server) openMaps(ctx context.Context) (*maps.Atlas, error) {
	if s.config.MapsDir == "" {
		if err := town.Ensure(ctx, s.mapsDir()); err != nil {
			return nil, err
		}
	} else if datasets, err := maps.List(ctx, s.mapsDir()); len(datasets) == 0 {
		empty := phrase.Errorf(`maps_dir: %s holds no imported maps; it is the "maps" folder in a terminal's data folder`, s.mapsDir())
		return nil, cmp.Or(err, empty)
	}
	var options maps.Options
	for _, center := range s.config.Centers {
		options.Centers = append(options.Centers, maps.Center{ID: center.ID, Municipalities: center.Municipalities})
	}
	atlas := maps.Open(s.mapsDir(), options)
	context.AfterFunc(ctx, func() { _ = atlas.Close() })
	return atlas, nil
}

// cast finds each center's places, and registers the users and the stand-ins. The same seed keeps homes where they were.
func (s *Server) cast(ctx context.Context, atlas *maps.Atlas, deck *cards.Deck) (err error) {
	stage := &player.Player{Gateway: s.Gateway, Deck: deck, Random: rand.New(rand.NewPCG(rand.Uint64(), 0))}
	s.Site = &web.Site{
		Stage: stage, Grounds: map[string]player.Locations{},
		Scenarios: func() ([]*scenario.Scenario, error) { return scenario.All(s.config.ScenariosDir, deck) },
	}
	streets := player.Streets(ctx, s.mapsDir())
	for _, center := range s.config.Centers {
		if center.Remote {
			continue
		}
		s.Site.Centers = append(s.Site.Centers, center.ID)
		if locations, fault := player.Survey(ctx, atlas, center.ID, streets, rand.New(rand.NewPCG(119, 1022))); fault == nil {
			s.Site.Grounds[center.ID] = locations
		} else if len(center.Municipalities) > 0 {
			fmt.Fprintf(s.notes, "warning: %s (%s): %v\n", center.ID, strings.Join(center.Municipalities, ", "), fault)
		}
		if center.StandIn == "answer" || center.StandIn == "busy" {
			s.Gateway.Do(func() { err = errors.Join(err, stage.StandIn(center.ID, center.StandIn == "busy")) })
		}
	}
	s.Gateway.Do(func() { s.register(s.config.Users) })
	return err
}

// DeskURL returns where a center's desks connect: for a drill, or to be tried as they are.
func (s *Server) DeskURL(center string, forDrill bool) string {
	path := gateway.AcceptancePath
	if forDrill {
		path = endpoint.DrillPath
	}
	return "wss://" + s.address + path + "?token=" + s.Gateway.DeskToken(center)
}

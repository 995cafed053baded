package server

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"net/http"
	"path/filepath"
	"slices"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/loop"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/drill/acceptance"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
)

// Bench is where a terminal connects for the acceptance test.
type Bench struct {
	Line     acceptance.Line
	URL      string // with the credential
	CAFile   string
	PhotoURL string
}

// StartBench listens for a center's terminal until ctx ends, at the URL and with the certificate that Start would have.
func StartBench(ctx context.Context, c Config, center string) (*Bench, error) {
	if !config.IsCenterID(center) {
		return nil, phrase.New("--center: must be 1 to 15 letters, digits or underscores")
	}
	listener, err := open(ctx, c.Listen, "--listen")
	if err != nil {
		return nil, err
	}
	if lacksHost(listener, c.Host) {
		return nil, errNoHost
	}
	s := &Server{config: c, address: reachable(listener, c.Host)}
	secret, certificate, err := s.identity()
	if err != nil {
		return nil, err
	}
	tried := c.Centers[max(0, slices.IndexFunc(c.Centers, func(other Center) bool { return other.ID == center }))].forGateway()
	tried.ID, tried.Remote = center, false // one that is not listed has the first one's addresses
	s.Gateway = gateway.New(loop.Start(ctx), gateway.Config{Secret: secret, Centers: []gateway.Center{tried}})
	photoPath := gateway.PhotoPath + rand.Text() + ".jpg"
	b := &Bench{URL: s.DeskURL(center, false), CAFile: filepath.Join(c.DataDir, "acceptance", "ca.pem"), PhotoURL: "https://" + s.address + photoPath}
	routes := http.NewServeMux()
	routes.HandleFunc("GET "+gateway.AcceptancePath, func(w http.ResponseWriter, r *http.Request) {
		if _, admitted := s.Gateway.Admit(w, r); admitted {
			b.Line.Serve(w, r)
		}
	})
	routes.HandleFunc("GET "+photoPath, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "image/jpeg")
		_, _ = w.Write(scenario.Picture())
	})
	lenient := certificate.Server()
	lenient.MinVersion = tls.VersionTLS10 // so that an old terminal gets a line in the report, and not a failed handshake
	gateway.Serve(ctx, tls.NewListener(listener, lenient), routes)
	return b, atomicfile.Write(b.CAFile, certificate.PEM)
}

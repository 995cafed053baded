package server

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/pelletier/go-toml/v2"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/session/wire"
)

const desksEach = 2

// Desk is a terminal's settings file, ready to be used.
type Desk struct{ Center, Path string }

func (s *Server) desksDir() string { return filepath.Join(s.config.DataDir, "desks") }

// identity keeps the secret and the certificate, so that URLs and desks outlast a restart.
func (s *Server) identity() (secret []byte, certificate endpoint.Certificate, err error) {
	secretFile := filepath.Join(s.config.DataDir, "secret")
	ownFile := filepath.Join(s.config.DataDir, "certificate.pem")
	secret, err = os.ReadFile(secretFile)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(secret) < 16 {
		secret = []byte(rand.Text())
		err = atomicfile.Write(secretFile, secret)
	}
	if err != nil {
		return nil, certificate, err
	}
	host, _, _ := net.SplitHostPort(s.address)
	if file := s.config.CertFile; file != "" {
		certificate, err = endpoint.ReadCertificate(file, cmp.Or(s.config.KeyFile, file))
		if err != nil {
			err = phrase.Errorf("cert_file: %w", err)
		}
		return secret, certificate, err
	}
	certificate, err = endpoint.ReadCertificate(ownFile, ownFile)
	if leaf := certificate.TLS.Leaf; err == nil && leaf.VerifyHostname(host) == nil && time.Until(leaf.NotAfter) > 7*24*time.Hour {
		return secret, certificate, nil
	}
	certificate, err = endpoint.NewCertificate(time.Now().AddDate(1, 0, -1), host)
	if err == nil {
		err = atomicfile.Write(ownFile, append(bytes.Clone(certificate.PEM), certificate.KeyPEM...))
	}
	return secret, certificate, err
}

// deskFile is the part of a terminal's settings that a drill needs.
type deskFile struct {
	DataDir string        `toml:"data_dir"`
	Center  config.Center `toml:"center"`
	Callee  struct {
		URL        string   `toml:"url"`
		CAFile     string   `toml:"ca_file"`
		PhotoHosts []string `toml:"photo_hosts,omitempty"`
	} `toml:"callee"`
	Cards struct {
		File string `toml:"file,omitempty"`
	} `toml:"cards"`
	Maps struct {
		Dir string `toml:"dir"`
	} `toml:"maps"`
	Neighbours []config.Neighbour `toml:"neighbours,omitempty"`
}

// writeDesks fills a folder that can be copied to other machines as it is.
func (s *Server) writeDesks(certificate endpoint.Certificate) (err error) {
	var file deskFile
	file.Callee.CAFile, file.Maps.Dir = "ca.pem", "town"
	if s.config.MapsDir != "" {
		file.Maps.Dir, err = filepath.Abs(s.config.MapsDir)
	}
	if s.config.CardsFile != "" && err == nil {
		file.Cards.File, err = filepath.Abs(s.config.CardsFile)
	}
	trusted := bytes.Clone(certificate.PEM)
	for _, center := range s.config.Centers {
		if center.PhotoHost != "" {
			file.Callee.PhotoHosts = append(file.Callee.PhotoHosts, center.PhotoHost)
		}
		if center.CAFile != "" {
			theirs, fault := os.ReadFile(center.CAFile)
			trusted = append(append(trusted, '\n'), theirs...)
			err = errors.Join(err, fault)
		}
	}
	s.CAFile = filepath.Join(s.desksDir(), file.Callee.CAFile)
	err = errors.Join(err, atomicfile.Write(s.CAFile, trusted))
	for _, center := range s.config.Centers {
		file.Neighbours = nil
		for _, other := range s.config.Centers {
			if other.ID != center.ID {
				file.Neighbours = append(
					file.Neighbours,
					config.Neighbour{ID: other.ID, Name: other.Name, Tel: other.Tel, Municipalities: other.Municipalities},
				)
			}
		}
		for number := 1; number <= desksEach && !center.Remote && err == nil; number++ {
			file.DataDir = fmt.Sprint(center.ID, "-", number)
			file.Callee.URL = fmt.Sprint(s.DeskURL(center.ID, true), "&desk=", number)
			file.Center = config.Center{ID: center.ID, Name: center.Name, Desk: fmt.Sprint(number, "番卓"), Municipalities: center.Municipalities}
			desk := Desk{center.ID, filepath.Join(s.desksDir(), file.DataDir+".toml")}
			encoded, fault := toml.Marshal(file)
			err = errors.Join(fault, atomicfile.Write(desk.Path, append([]byte("# hinomi-drill writes this file at each start.\n"), encoded...)))
			s.Desks = append(s.Desks, desk)
		}
	}
	return err
}

// dailyLog appends to a file for each day in JST (4.3.7, 4.4.5).
type dailyLog struct {
	dir    string
	notes  io.Writer
	failed bool
}

func (l *dailyLog) Write(line []byte) (written int, err error) {
	var file *os.File
	err = os.MkdirAll(l.dir, 0o700)
	if err == nil {
		file, err = os.OpenFile(filepath.Join(l.dir, time.Now().In(wire.JST()).Format("2006-01-02.log")), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	}
	if err == nil {
		written, err = file.Write(line)
		err = errors.Join(err, file.Close())
	}
	if err != nil && !l.failed {
		fmt.Fprintln(l.notes, "warning: the log cannot be written:", err)
	}
	l.failed = err != nil
	return written, err
}

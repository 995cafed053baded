package server

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFaultsInTheSettingsAreNamedByLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "drill.toml")
	for _, c := range [][3]string{
		{`id = "kakuu"`, `id = "ＭＩＨＯＮ"`, `drill.toml:49: centers.id: "mihon" is listed twice`},
		{"# remote = true", "remote = true", "needs stomp.broker"},
		{`# allow = ["127.0.0.1"`, `allow = ["lan"] #`, `"lan" is neither an address`},
		{`"taro@example.invalid"`, `"taro@example.invalid\r\nBcc: x@example.invalid"`, "must be a mail address"},
		{"stand_in =", "standin =", "unknown key"},
	} {
		must(t, os.WriteFile(path, []byte(strings.Replace(Example, c[0], c[1], 1)), 0o600))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: %v", c[1], err)
		}
	}
}

func TestItListensOnLoopbackAndKeepsItsURLsAcrossARestart(t *testing.T) {
	c, err := Load("")
	must(t, err)
	if !strings.HasPrefix(c.Listen, "127.0.0.1:") || !strings.HasPrefix(c.Web, "127.0.0.1:") {
		t.Errorf("it listens on %s and %s", c.Listen, c.Web)
	}
	c.Listen, c.Web, c.DataDir = "127.0.0.1:0", "127.0.0.1:0", t.TempDir()
	var kept [2]string
	for i := range kept {
		ctx, stop := context.WithCancel(t.Context())
		server, err := Start(ctx, c, io.Discard)
		must(t, err)
		authority, _ := os.ReadFile(server.CAFile)
		kept[i] = server.Gateway.DeskToken("mihon") + filepath.Base(server.Site.Phones[0].URL()) + string(authority)
		stop()
	}
	if kept[0] != kept[1] || !strings.Contains(kept[0], "CERTIFICATE") || strings.Contains(kept[0], "PRIVATE") {
		t.Errorf("%q", kept)
	}
}

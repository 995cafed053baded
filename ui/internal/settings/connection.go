package settings

import (
	"context"
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
)

// maskCallee hides all of a URL but its scheme and host.
func maskCallee(url string) (from, to int) {
	start := strings.Index(url, "://") + len("://")
	if start < len("://") || strings.Contains(url, "@") {
		return 0, len(url)
	}
	if end := strings.IndexAny(url[start:], "/?#"); end >= 0 {
		return start + end + 1, len(url)
	}
	return 0, 0
}

// maskProxy hides the user and password.
func maskProxy(url string) (from, to int) {
	if at := strings.LastIndex(url, "@"); at >= 0 {
		return 0, at
	}
	return 0, 0
}

func (p *Page) openConnection() func(rest *draw.Rect) {
	url := &textSetting{japanese: "接続先の URL", english: "Callee URL", field: func(c *config.Config) *string { return &c.Callee.URL }}
	proxy := &textSetting{japanese: "プロキシ", english: "Proxy", field: func(c *config.Config) *string { return &c.Callee.Proxy }}
	url.Mask, proxy.Mask = maskCallee, maskProxy
	form := p.newTextForm(
		&textSetting{japanese: "消防の名前", english: "Center's name", field: func(c *config.Config) *string { return &c.Center.Name }},
		&textSetting{japanese: "卓の名前", english: "Desk", field: func(c *config.Config) *string { return &c.Center.Desk }},
		&textSetting{japanese: "識別子", english: "Identifier", field: func(c *config.Config) *string { return &c.Center.ID }},
		url,
		&textSetting{japanese: "認証情報のファイル", english: "Credential file", field: func(c *config.Config) *string { return &c.Callee.CredentialFile }},
		&textSetting{japanese: "CA ファイル", english: "CA file", field: func(c *config.Config) *string { return &c.Callee.CAFile }},
		&textSetting{japanese: "クライアント証明書", english: "Client certificate", field: func(c *config.Config) *string { return &c.Callee.CertFile }},
		&textSetting{japanese: "証明書の鍵", english: "Its key", field: func(c *config.Config) *string { return &c.Callee.KeyFile }},
		proxy,
	)
	return func(rest *draw.Rect) {
		p.guard(rest)
		p.drawTextForm(rest, form)
		p.buttons(rest, p.saveButton(form), draw.Button{Label: p.T("接続テスト", "Test"), Key: "Alt+T", Size: 14, Do: func() { p.testLink(form) }})
		p.note(rest, p.T("保存すると、新しい設定でつなぎ直します。URL の認証情報は表示しません。\n設定ファイル：",
			"Saving redials with the new settings. The URL's credential is never shown.\nSettings file: ")+p.Terminal.Config.Path)
	}
}

func (p *Page) testLink(form *textForm) {
	test, err := p.Terminal.LinkTest(p.edits(form))
	if !p.report(err, p.T("接続を試しています…", "Trying…")) {
		return
	}
	lang := p.Lang
	shown := p.result
	wake := p.Wake
	go func() {
		switch status, err := test(context.Background()); {
		case err != nil:
			shown.Store(&result{err.Error(), true})
		case status.Up:
			shown.Store(&result{text: lang.T("接続できました", "The connection works")})
		default:
			shown.Store(&result{words.Join(lang.LinkCause(status.Cause), "("+status.Detail+")"), true})
		}
		wake()
	}()
}

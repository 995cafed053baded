package settings

import (
	"cmp"
	"context"
	"path/filepath"
	"reflect"
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/terminal/imports"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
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

// maskList hides all but the scheme and the host of the first URL.
func maskList(urls string) (from, to int) {
	if from, to = maskCallee(urls); from == to && len(splitNames(urls)) > 1 {
		return 0, len(urls)
	}
	return from, to
}

// connectionForm is the form, with the credential that goes into a URL's {credential}.
type connectionForm struct {
	*form
	url, standby, proxy *field
	credential          editor.Editor
}

func (p *Page) openConnection() body {
	fromOperator := p.T("NET119 事業者から受け取ったもの", "From your NET119 operator")
	ifGiven := p.T("事業者から指定されたときだけ", "Only if your operator gave you one")
	c := &connectionForm{
		url: textField("callee.url", p.T("接続先の URL", "Callee URL"), "wss://…", func(c *config.Config) *string { return &c.Callee.URL }),
		standby: listField("callee.standby_urls", p.T("予備の URL", "Standby URLs"), ifGiven,
			func(c *config.Config) *[]string { return &c.Callee.StandbyURLs }),
		proxy: textField("callee.proxy", p.T("プロキシ", "Proxy"), p.T("空欄なら、パソコンの設定に従います", "Empty for the computer's own setting"),
			func(c *config.Config) *string { return &c.Callee.Proxy }),
	}
	c.url.Mask = maskCallee
	c.standby.Mask = maskList
	c.proxy.Mask = maskProxy
	c.credential.Mask = editor.MaskAll
	c.credential.Limit = 2000
	c.form = p.newForm(
		textField("center.id", p.T("識別子", "Identifier"), fromOperator, func(c *config.Config) *string { return &c.Center.ID }),
		c.url,
		pathField("callee.ca_file", p.T("CA ファイル", "CA file"), ifGiven, files.File, func(c *config.Config) *string { return &c.Callee.CAFile }),
		pathField("callee.cert_file", p.T("クライアント証明書", "Client certificate"), ifGiven, files.File,
			func(c *config.Config) *string { return &c.Callee.CertFile }),
		pathField("callee.key_file", p.T("証明書の鍵", "Its key"), ifGiven, files.File, func(c *config.Config) *string { return &c.Callee.KeyFile }),
		c.standby,
		c.proxy,
	)
	return body{
		flow: func(rest *draw.Rect) { p.connection(rest, c) },
		save: func(then func()) { p.saveConnection(c, then) },
	}
}

func (p *Page) connection(rest *draw.Rect, c *connectionForm) {
	p.guard(rest)
	var order []*editor.Editor
	for _, one := range c.fields {
		order = append(order, &one.Editor)
		if one == c.url && config.WantsCredential(one.Text()) {
			order = append(order, &c.credential)
		}
	}
	c.Cycle(p.Pen, order...)
	for _, one := range c.fields {
		p.drawField(rest, c.form, one)
		if one == c.url && config.WantsCredential(one.Text()) {
			hint := p.T("URL の {credential} に入る値", "It goes in place of {credential}")
			c.Labelled(p.Pen, rest, p.labelWidth(rest), p.T("認証情報", "Credential"), &c.credential, hint)
		}
	}
	p.buttons(rest, p.saveButton(), draw.Button{Label: p.T("接続テスト", "Test"), Key: "Alt+T", Do: func() { p.testLink(c) }})
	p.note(rest, p.T("保存すると、すぐに接続します。URL に含まれる認証情報は表示せず、設定ファイルではなく、パソコンの資格情報の保管場所に保存します。",
		"Saving dials at once. The URL's credential is never shown, and goes into the computer's store of secrets, not the settings file."))
}

// change returns what the form asks for, with the credential in the URLs.
func (c *connectionForm) change() func(*config.Config) {
	edits, _ := c.edits() // none of its fields can be malformed
	credential := strings.TrimSpace(c.credential.Text())
	url, standby := c.url.typed(), c.standby.typed()
	replaces := c.replacesCredential()
	return func(settings *config.Config) {
		if edits != nil {
			edits(settings)
		}
		if credential != "" && config.WantsCredential(url) {
			settings.Callee.URL = config.WithCredential(url, credential)
			settings.Callee.StandbyURLs = splitNames(config.WithCredential(standby, credential))
		}
		if replaces {
			settings.Callee.CredentialFile = ""
		}
	}
}

func (c *connectionForm) replacesCredential() bool {
	if config.WantsCredential(c.url.Text()) {
		return c.credential.Text() != ""
	}
	return c.url.typed() != c.url.saved && !config.WantsCredential(c.standby.Text())
}

// saveConnection first puts the secrets of the URLs that have been typed into the store, which may take seconds.
func (p *Page) saveConnection(c *connectionForm, then func()) {
	change := c.change()
	was := p.Terminal.Config
	next := was.With(change)
	if !p.mayManage || p.Terminal.Drill || reflect.DeepEqual(was.Callee, next.Callee) { // there is nothing to store
		p.saver(c.form)(then)
		return
	}
	p.slowly(func(context.Context) (func(), error) {
		kept, err := keepCertificates(next, was.Callee)
		if err != nil {
			return nil, err
		}
		sealed, err := next.SealedSince(was.Callee)
		return func() {
			saved := p.change(func(settings *config.Config) {
				change(settings)
				kept(settings)
				sealed(settings)
			})
			if !saved {
				p.Terminal.Config.ForgetSecretsOf(next.With(sealed).Callee)
				p.nameFields(c.form)
				return
			}
			p.reload(c.form)
			c.credential.Reset("")
			then()
		}, err
	})
}

// keepCertificates copies those that are new beside the settings, as the link would not come up again once a download has been tidied away.
func keepCertificates(next config.Config, earlier config.Callee) (change func(*config.Config), err error) {
	paths := func(c *config.Callee) []*string { return []*string{&c.CAFile, &c.CertFile, &c.KeyFile} }
	copies := make([]string, len(paths(&earlier)))
	for i, path := range paths(&next.Callee) {
		if err == nil && filepath.IsAbs(*path) && *path != *paths(&earlier)[i] {
			copies[i], err = imports.Keep(&next, *path)
		}
	}
	return func(c *config.Config) {
		for i, path := range paths(&c.Callee) {
			*path = cmp.Or(copies[i], *path)
		}
	}, err
}

func (p *Page) testLink(c *connectionForm) {
	test, err := p.Terminal.LinkTest(c.change())
	if !p.report(err, p.T("接続を試しています…", "Trying…")) {
		p.nameFields(c.form)
		return
	}
	unsaved := ""
	if edits, _ := c.edits(); edits != nil {
		unsaved = p.T("。保存すると、この設定で通報を受けます", ". Save it to take calls with it")
	}
	lang := p.Lang
	shown := p.result
	wake := p.Wake
	go func() {
		switch status, err := test(context.Background()); {
		case err != nil:
			shown.Store(&result{lang.Why(err), true})
		case status.Up:
			shown.Store(&result{text: lang.T("接続できました", "The connection works") + unsaved})
		default:
			shown.Store(&result{words.Join(lang.LinkCause(status.Cause), words.Aside(lang.Reword(status.Detail))), true})
		}
		wake()
	}()
}

package doctor

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http/httptrace"
	"net/url"
	"sync"
	"time"

	"hinomi/client"
	"hinomi/internal/base/endpoint"
	"hinomi/internal/text/words"
	"hinomi/storage"
)

const renewalTime = 30 * 24 * time.Hour

// line is what came of dialling each of the Callee's URLs once.
type line struct {
	config   client.Config
	skipped  string // why it was not dialled
	statuses []client.Status

	mu     sync.Mutex
	theirs []*x509.Certificate
}

// dial leaves alone a Callee to which this desk is linked, as a second link could draw its calls away.
func (d Doctor) dial(ctx context.Context) *line {
	l := new(line)
	var err error
	l.config, err = d.Settings.Link()
	if err == nil {
		_, err = client.New(l.config)
	}
	switch dataDir, _ := d.Settings.Data(); {
	case d.Running != nil && d.Running.Link.Up:
		l.skipped = d.T("サーバーの証明書は有効です。", "The server's is accepted.")
	case d.Running != nil:
		l.skipped = d.T("接続していないため、確認できません。", "Not seen, as there is no link.")
	case err != nil || d.Fault != nil:
		l.skipped = d.T("設定に誤りがあるため、試していません。", "Not tried, as the settings are faulty.")
	case d.Offline:
		l.skipped = d.T("--offline のため、試していません。", "Not tried, with --offline.")
	case storage.InUse(dataDir):
		l.skipped = d.T("端末が動作中のため、試していません。画面の右上で確認できます。", "Not tried, as the terminal is running. Its top bar shows the link.")
	}
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{TLSHandshakeDone: func(state tls.ConnectionState, _ error) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.theirs = append(l.theirs, state.PeerCertificates[:min(1, len(state.PeerCertificates))]...)
	}})
	for _, address := range l.config.URLs {
		if one := l.config; l.skipped == "" {
			one.URLs = []string{address}
			status, _ := client.Probe(ctx, one) // its settings have been read
			l.statuses = append(l.statuses, status)
		}
	}
	return l
}

func (d Doctor) certificate(l *line) Finding {
	for _, status := range l.statuses {
		if cause := status.Cause; cause == client.Certificate || cause == client.Expired || cause == client.ClientCertificate {
			return Finding{Grade: Failed, Found: d.Reword(status.Detail), Mend: d.LinkCause(cause)}
		}
	}
	finding := Finding{Grade: Skipped, Found: cmp.Or(l.skipped, d.T("サーバーに届かないため、確認できません。", "Not seen, as the server was not reached."))}
	if d.Running != nil && d.Running.Link.Up {
		finding.Grade = Good
	}
	var found string
	judge := func(certificate *x509.Certificate, whose string) {
		found = words.Join(found, fmt.Sprintf(d.T("%s：%s まで。", "%s: until %s."), whose, certificate.NotAfter.Format(time.DateOnly)))
		grade := Good
		if left := time.Until(certificate.NotAfter); left < 0 {
			grade = Failed
		} else if left < renewalTime {
			grade = Warning
		}
		finding.Found = found
		if finding.Grade == Skipped || grade > finding.Grade {
			finding.Grade = grade
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, theirs := range l.theirs {
		judge(theirs, d.T("サーバー", "The server's"))
	}
	if ours, err := endpoint.ReadCertificate(l.config.CertFile, cmp.Or(l.config.KeyFile, l.config.CertFile)); err == nil {
		judge(ours.TLS.Leaf, d.T("この端末", "This terminal's"))
	}
	if finding.Grade >= Warning {
		finding.Mend = d.T("期限が近いか、切れています。事業者に更新を依頼してください。", "It is near or past its end. Ask the NET119 operator to renew it.")
	}
	return finding
}

func (d Doctor) link(l *line) Finding {
	if d.Running != nil {
		return d.runningLink()
	}
	if l.skipped != "" {
		return Finding{Grade: Skipped, Found: l.skipped}
	}
	var finding Finding
	for i, status := range l.statuses {
		address, _ := url.Parse(l.config.URLs[i]) // only its host may be shown
		if status.Up {
			finding.Found = words.Join(finding.Found, address.Host+d.T(" に接続できました。", " lets us in."))
			continue
		}
		finding.Found = words.Join(finding.Found, address.Host+": "+d.Reword(status.Detail)+".")
		finding.Mend = cmp.Or(finding.Mend, d.LinkCause(status.Cause))
		if i == 0 {
			finding.Grade = Failed
		}
		finding.Grade = max(finding.Grade, Warning)
	}
	return finding
}

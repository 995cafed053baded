package config

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"filippo.io/age"

	"hinomi/internal/base/endpoint"
)

var (
	centerID     = regexp.MustCompile(`^[a-z0-9_]{1,15}$`)
	languageCode = regexp.MustCompile(`^[a-z]{2}$`)
)

// IsCenterID reports whether text has the form of a center's identifier (8.5).
func IsCenterID(text string) bool { return centerID.MatchString(text) }

const maxDays = 36500

func hasScheme(address string, schemes ...string) bool {
	parsed, err := url.Parse(address)
	return err == nil && parsed.Hostname() != "" && slices.Contains(schemes, parsed.Scheme)
}

func isTileURL(url string) bool {
	web := strings.HasPrefix(url, "https://") || strings.HasPrefix(url, "http://")
	return strings.EqualFold(url, "gsi") || web && strings.Contains(url, "{z}") && strings.Contains(url, "{x}") && strings.Contains(url, "{y}")
}

// Check returns every fault in the values that are set. fault words one, given its dotted key.
func (c *Config) Check(fault func(key, problem string) error) error {
	var faults []error
	expect := func(holds bool, key, problem string) {
		if !holds {
			faults = append(faults, fault(key, problem))
		}
	}
	expectURL := func(key, callee string) {
		if err := endpoint.CheckCallee(withStandIns(callee)); err != nil {
			faults = append(faults, fault(key, err.Error()))
		}
	}
	const idForm = "must be 1 to 15 letters, digits or underscores"
	expect(c.Center.ID == "" || centerID.MatchString(c.Center.ID), "center.id", idForm)
	if c.Callee.URL != "" {
		expectURL("callee.url", c.Callee.URL)
	}
	for _, standby := range c.Callee.StandbyURLs {
		expectURL("callee.standby_urls", standby)
		expect(endpoint.IsDrill(standby) == c.JointDrill(), "callee.standby_urls", "a drill's URL and a real one cannot stand in for each other")
	}
	if _, err := endpoint.Proxy(withStandIns(c.Callee.Proxy)); c.Callee.Proxy != "" && err != nil {
		faults = append(faults, fault("callee.proxy", err.Error()))
	}
	expect(c.Callee.KeyFile == "" || c.Callee.CertFile != "", "callee.key_file", "needs callee.cert_file too")
	expect(c.Calls.Max >= 1, "calls.max", "must be 1 or more")
	for _, code := range c.Calls.RefuseLanguages {
		expect(languageCode.MatchString(code), "calls.refuse_languages", fmt.Sprintf("%q is not a two-letter ISO 639-1 code", code))
		expect(code != "ja", "calls.refuse_languages", "TS-1022 forbids refusing Japanese")
	}
	expect(slices.Contains([]string{"ja", "en"}, c.Screen.Language), "screen.language", `must be "ja" or "en"`)
	expect(slices.Contains([]string{"light", "dark"}, c.Screen.Theme), "screen.theme", `must be "light" or "dark"`)
	expect(c.Screen.TextSize >= 80 && c.Screen.TextSize <= 150, "screen.text_size", "must be from 80 to 150")
	expect(c.Sound.Volume >= 20 && c.Sound.Volume <= 100, "sound.volume", "must be from 20 to 100; a call always rings")
	expect(c.Maps.OnlineURL == "" || isTileURL(c.Maps.OnlineURL), "maps.online_url", `must be "gsi", or an http(s) URL with {z}, {x} and {y}`)
	expect(c.Maps.MaxZoom >= 0 && c.Maps.MaxZoom <= 22, "maps.max_zoom", "must be from 0 to 22")
	expect(c.Maps.CacheMB >= 1 && c.Maps.CacheMB <= 100_000, "maps.cache_mb", "must be from 1 to 100000")
	expect(c.Records.BackupDays >= 1 && c.Records.BackupDays <= maxDays, "records.backup_days", "must be from 1 to 36500")
	_, err := age.ParseX25519Recipient(c.Records.BackupRecipient)
	expect(c.Records.BackupRecipient == "" || err == nil, "records.backup_recipient", "must be the public half of an age key, which starts with age1")
	expect(
		c.Records.RetentionDays == 0 || c.Records.RetentionDays >= 30 && c.Records.RetentionDays <= maxDays,
		"records.retention_days",
		"must be 0, to keep everything, or from 30 to 36500",
	)
	expect(
		c.Notify.Syslog == "" || hasScheme(c.Notify.Syslog, "udp", "tcp", "tls"),
		"notify.syslog",
		"must be udp://, tcp:// or tls:// and a host, with a port if need be",
	)
	expect(c.Notify.Webhook == "" || hasScheme(c.Notify.Webhook, "http", "https"), "notify.webhook", "must be an http:// or https:// URL")
	expect(len(c.Notify.Command) == 0 || c.Notify.Command[0] != "", "notify.command", "must start with a program")
	for _, event := range c.Notify.Events {
		expect(slices.Contains(notifyEvents(), event), "notify.events", fmt.Sprintf("%q is not one of %s", event, strings.Join(notifyEvents(), ", ")))
	}
	c.checkQuake(expect)
	c.Voice.check(expect)
	for _, host := range c.Callee.PhotoHosts {
		expect(host != "" && !strings.ContainsAny(host, "/*@ "), "callee.photo_hosts", "each must be host or host:port, with no scheme or wildcard")
	}
	for i, neighbour := range c.Neighbours {
		key := fmt.Sprintf("neighbours.%d.id", i)
		first := slices.IndexFunc(c.Neighbours, func(other Neighbour) bool { return other.ID == neighbour.ID })
		expect(centerID.MatchString(neighbour.ID), key, idForm)
		expect(first == i, key, fmt.Sprintf("%q is listed twice", neighbour.ID))
	}
	return errors.Join(faults...)
}

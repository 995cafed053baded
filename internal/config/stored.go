package config

import (
	"cmp"
	"errors"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/secret"
)

// stored stands in a URL for a part that is kept in the store of secrets.
var stored = regexp.MustCompile(`\{stored:([a-z0-9]+)\}`)

// urlParts divides a URL into its scheme, its user and password, its host, and all that follows.
var urlParts = regexp.MustCompile(`(?s)^([a-zA-Z]+://)(?:([^/?#]*)@)?([^/?#]*)/?(.*)$`)

func (c *Config) secrets() secret.Store {
	return secret.Store{Dir: filepath.Join(filepath.Dir(c.Path), "secrets")}
}

// withURLs returns the Callee's settings with each URL that may hold a secret changed.
func (c Callee) withURLs(change func(address string) string) Callee {
	c.URL = change(c.URL)
	c.Proxy = change(c.Proxy)
	c.StandbyURLs = slices.Clone(c.StandbyURLs)
	for i, address := range c.StandbyURLs {
		c.StandbyURLs[i] = change(address)
	}
	return c
}

// seal moves all of a URL but its scheme and host into the store of secrets, and returns what may be written into the file.
// A URL with {credential} is returned as it is. It may wait for seconds.
func (c *Config) seal(address string) (string, error) {
	parts := urlParts.FindStringSubmatch(address)
	if parts == nil || strings.Contains(address, placeholder) || endpoint.IsDrill(address) {
		return address, nil
	}
	var faults error
	keep := func(before, part, after string) string {
		if part == "" {
			return ""
		}
		if stored.FindString(part) == part {
			return before + part + after
		}
		whole, unavailable := c.Reveal(part) // something may have been typed beside a stored part
		name, err := c.secrets().Put(whole)
		faults = errors.Join(faults, unavailable, err)
		return before + "{stored:" + name + "}" + after
	}
	sealed := parts[1] + keep("", parts[2], "@") + parts[3] + keep("/", parts[4], "")
	return sealed, faults
}

// SealedSince seals those of the Callee's URLs that earlier settings do not have. It returns the change that puts them in place.
func (c *Config) SealedSince(earlier Callee) (change func(*Config), faults error) {
	known := append([]string{earlier.URL, earlier.Proxy}, earlier.StandbyURLs...)
	sealed := map[string]string{}
	c.Callee.withURLs(func(address string) string {
		if !slices.Contains(known, address) && sealed[address] == "" {
			var err error
			sealed[address], err = c.seal(address)
			faults = errors.Join(faults, err)
		}
		return address
	})
	return func(settings *Config) {
		settings.Callee = settings.Callee.withURLs(func(address string) string { return cmp.Or(sealed[address], address) })
	}, faults
}

// Reveal returns a URL with its stored parts. It may wait for seconds.
func (c *Config) Reveal(address string) (revealed string, err error) {
	revealed = stored.ReplaceAllStringFunc(address, func(mark string) string {
		part, fault := c.secrets().Get(stored.FindStringSubmatch(mark)[1])
		err = errors.Join(err, fault)
		return part
	})
	return revealed, err
}

// ForgetSecretsOf deletes the stored secrets that earlier settings used, and that c does not.
func (c *Config) ForgetSecretsOf(earlier Callee) {
	names := func(callee Callee) []string {
		return stored.FindAllString(callee.URL+callee.Proxy+strings.Join(callee.StandbyURLs, ""), -1)
	}
	for _, mark := range names(earlier) {
		if !slices.Contains(names(c.Callee), mark) {
			c.secrets().Forget(stored.FindStringSubmatch(mark)[1])
		}
	}
}

// WithCredential puts a credential into a URL in place of {credential}.
func WithCredential(address, credential string) string {
	return strings.ReplaceAll(address, placeholder, url.QueryEscape(credential))
}

// WantsCredential reports whether a URL has {credential}.
func WantsCredential(address string) bool { return strings.Contains(address, placeholder) }

// withStandIns returns a URL whose form can be checked without its secrets.
func withStandIns(address string) string {
	return stored.ReplaceAllString(WithCredential(address, "credential"), "stored")
}

// WithoutSecrets returns settings that may leave the building unencrypted.
func (c *Config) WithoutSecrets() Config {
	return c.With(func(bare *Config) {
		bare.Callee.URL = ""
		bare.Callee.StandbyURLs = nil
		bare.Callee.CredentialFile = ""
		bare.Callee.CertFile = "" // it may hold its key
		bare.Callee.KeyFile = ""
		if parts := urlParts.FindStringSubmatch(bare.Callee.Proxy); parts != nil {
			bare.Callee.Proxy = parts[1] + parts[3]
		}
		bare.Notify.Webhook = ""
		if strings.ContainsAny(bare.Maps.OnlineURL, "?@") { // a key to the tile server
			bare.Maps.OnlineURL = ""
		}
	})
}

// WithSecrets returns settings whose URLs are whole, so that they need neither this machine's store nor its credential file.
func (c *Config) WithSecrets() (Config, error) {
	if c.Callee.URL == "" {
		return *c, nil
	}
	link, err := c.link()
	if err != nil {
		return Config{}, err
	}
	return c.With(func(whole *Config) {
		whole.Callee.URL = link.URLs[0]
		whole.Callee.StandbyURLs = link.URLs[1:]
		whole.Callee.Proxy = link.Proxy
		whole.Callee.CredentialFile = ""
	}), nil
}

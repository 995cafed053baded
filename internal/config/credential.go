package config

import (
	"os"
	"strings"

	"hinomi/client"
	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

const (
	credentialVariable = "HINOMI_CREDENTIAL"
	placeholder        = "{credential}"
)

// Link returns the link's settings, with the credential put into its URLs.
func (c *Config) Link() (client.Config, error) {
	switch {
	case c.Callee.URL == "":
		return client.Config{}, phrase.Errorf("there is no Callee to connect to: give --callee, or set callee.url in %s", c.Path)
	case c.Center.ID == "":
		return client.Config{}, phrase.Errorf("this center has no identifier: give --center, or set center.id in %s", c.Path)
	}
	return c.link()
}

func (c *Config) link() (client.Config, error) {
	var unavailable error
	callee := c.Callee.withURLs(func(address string) (revealed string) {
		if unavailable == nil {
			revealed, unavailable = c.Reveal(address)
		}
		return revealed
	})
	if unavailable != nil {
		return client.Config{}, unavailable
	}
	return callee.link(stored.MatchString(c.Callee.URL))
}

// link leaves the environment's credential unused if the URL was typed in the window, with its own.
func (c Callee) link(typed bool) (client.Config, error) {
	credential, err := c.credential()
	if err != nil {
		return client.Config{}, err
	}
	link := client.Config{CAFile: c.CAFile, CertFile: c.CertFile, KeyFile: c.KeyFile, Proxy: c.Proxy, PhotoHosts: c.PhotoHosts}
	used := false
	for _, address := range append([]string{c.URL}, c.StandbyURLs...) {
		used = used || strings.Contains(address, placeholder)
		link.URLs = append(link.URLs, WithCredential(address, credential))
	}
	switch {
	case used && credential == "":
		err = phrase.New("the Callee URL has " + placeholder + ", but neither " + credentialVariable + " nor callee.credential_file gives one")
	case !used && credential != "" && !typed:
		err = phrase.New("a credential is given, but the Callee URL has no " + placeholder + " to put it in")
	}
	return link, err
}

func (c Callee) credential() (string, error) {
	if endpoint.IsDrill(c.URL) { // it must not get the real one
		return "", nil
	}
	if credential := strings.TrimSpace(os.Getenv(credentialVariable)); credential != "" || c.CredentialFile == "" {
		return credential, nil
	}
	text, err := textfile.Read(c.CredentialFile, 64<<10)
	if err != nil {
		return "", phrase.Errorf("credential file: %w", err)
	}
	if words := strings.Fields(text); len(words) == 1 {
		return words[0], nil
	}
	return "", phrase.Errorf("credential file: %s must hold the credential and nothing else", c.CredentialFile)
}

package config

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"hinomi/client"
	"hinomi/internal/base/endpoint"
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
		return client.Config{}, fmt.Errorf("there is no Callee to connect to: give --callee, or set callee.url in %s", c.Path)
	case c.Center.ID == "":
		return client.Config{}, fmt.Errorf("this center has no identifier: give --center, or set center.id in %s", c.Path)
	}
	return c.Callee.link()
}

func (c Callee) link() (client.Config, error) {
	credential, err := c.credential()
	if err != nil {
		return client.Config{}, err
	}
	link := client.Config{CAFile: c.CAFile, CertFile: c.CertFile, KeyFile: c.KeyFile, Proxy: c.Proxy, PhotoHosts: c.PhotoHosts}
	used := false
	for _, address := range append([]string{c.URL}, c.StandbyURLs...) {
		used = used || strings.Contains(address, placeholder)
		link.URLs = append(link.URLs, fill(address, credential))
	}
	switch {
	case used && credential == "":
		err = errors.New("the Callee URL has " + placeholder + ", but neither " + credentialVariable + " nor callee.credential_file gives one")
	case !used && credential != "":
		err = errors.New("a credential is given, but the Callee URL has no " + placeholder + " to put it in")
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
		return "", fmt.Errorf("credential file: %w", err)
	}
	if words := strings.Fields(text); len(words) == 1 {
		return words[0], nil
	}
	return "", fmt.Errorf("credential file: %s must hold the credential and nothing else", c.CredentialFile)
}

func fill(address, credential string) string {
	return strings.ReplaceAll(address, placeholder, url.QueryEscape(credential))
}

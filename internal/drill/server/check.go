package server

import (
	"fmt"
	"math"
	"net"
	"net/mail"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"hinomi/internal/base/tomlfile"
	"hinomi/internal/config"
)

const maxPlaceName = 15 // 10.1

var userID = regexp.MustCompile(`^[a-z0-9]{1,15}$`) // 8.5

func isAddress(text string) bool {
	_, port, err := net.SplitHostPort(text)
	return err == nil && port != "" && strings.Trim(port, "0123456789") == ""
}

func isMailbox(text string) bool {
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.Address == text
}

const notARange = "%q is neither an address nor a range such as 192.168.1.0/24"

func (c *Config) check(file *tomlfile.File) (faults []error) {
	expect := func(holds bool, key, problem string) {
		if !holds {
			faults = append(faults, file.Fault(key, problem))
		}
	}
	const address = "must have the form host:port"
	expect(isAddress(c.Listen), "listen", address)
	expect(isAddress(c.Web), "web", address)
	expect(c.KeyFile == "" || c.CertFile != "", "key_file", "needs cert_file too")
	expect(c.STOMP.Broker == "" || isAddress(c.STOMP.Broker), "stomp.broker", address)
	expect(c.SMTP.Server == "" || isAddress(c.SMTP.Server), "smtp.server", address)
	expect(c.SMTP.Server == "" || isMailbox(c.SMTP.From), "smtp.from", "must be a mail address")
	expect(c.servesAny() || c.Relay.Name != "" && len(c.Centers) > 0, "centers", "at least one must be served here")
	expect(c.WAP2.Plain == "" || isAddress(c.WAP2.Plain), "wap2.plain", address)
	if c.Relay != (Relay{}) {
		expect(config.IsCenterID(c.Relay.Name), "relay.name", "must be 1 to 15 letters, digits or underscores")
		expect(c.center(c.Relay.Name) < 0, "relay.name", "must differ from every center's id")
		expect(c.STOMP.Broker != "", "relay.name", "needs stomp.broker")
		expect(c.Relay.Broker == "" || isAddress(c.Relay.Broker), "relay.broker", address)
	}
	for _, proxy := range c.Abroad.Proxies {
		_, err := config.ParseRange(proxy)
		expect(err == nil, "abroad.proxies", fmt.Sprintf(notARange, proxy))
	}
	for i, center := range c.Centers {
		key := fmt.Sprint("centers.", i, ".")
		expect(config.IsCenterID(center.ID), key+"id", "must be 1 to 15 letters, digits or underscores")
		expect(c.center(center.ID) == i, key+"id", fmt.Sprintf("%q is listed twice", center.ID))
		expect(center.Fallback == "" || c.center(center.Fallback) >= 0, key+"fallback", "must be one of the centers")
		expect(slices.Contains([]string{"", "none", "answer", "busy"}, center.StandIn), key+"stand_in", `must be "answer", "busy" or "none"`)
		expect(!center.Remote || c.STOMP.Broker != "", key+"remote", "needs stomp.broker")
		expect(center.Broker == "" || center.Remote && isAddress(center.Broker), key+"broker", address+", and is for a remote center")
		for _, allowed := range center.Allow {
			_, err := config.ParseRange(allowed)
			expect(err == nil, key+"allow", fmt.Sprintf(notARange, allowed))
		}
	}
	for i, user := range c.Users {
		key := fmt.Sprint("users.", i, ".")
		_, err := time.Parse(time.DateOnly, user.Birthday)
		first := slices.IndexFunc(c.Users, func(other User) bool { return other.Center == user.Center && other.UID == user.UID })
		expect(c.center(user.Center) >= 0, key+"center", "must be one of the centers")
		expect(userID.MatchString(user.UID) && first == i, key+"uid", "must be 1 to 15 letters or digits, and differ from the center's other users'")
		expect(user.Name != "", key+"name", "is needed")
		expect(user.Sex == "male" || user.Sex == "female", key+"sex", `must be "male" or "female"`)
		expect(err == nil, key+"birthday", `must have the form "1961-04-12"`)
		expect(isMailbox(user.Email), key+"email", "must be a mail address")
		for j, place := range user.Places {
			length := utf8.RuneCountInString(place.Name)
			first := slices.IndexFunc(user.Places, func(other Place) bool { return other.Name == place.Name })
			expect(length > 0 && length <= maxPlaceName && first == j, key+"places", "each needs a name of its own, of at most 15 characters")
			onEarth := math.Abs(place.Latitude) <= 90 && math.Abs(place.Longitude) <= 180 && (place.Latitude == 0) == (place.Longitude == 0)
			expect(onEarth, key+"places", "give both latitude and longitude in degrees, or neither")
		}
	}
	return faults
}

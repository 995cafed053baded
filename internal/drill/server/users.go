package server

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

const usersInterval = time.Second

type userKey struct{ center, uid string }

// registered is a user as the gateway last got them.
type registered struct {
	User
	spot int // that their home has among the center's
}

// followUsers takes up each change of the settings file's users (4.3.1), until ctx ends.
func (s *Server) followUsers(ctx context.Context) {
	if s.config.path == "" {
		return
	}
	ticker := time.NewTicker(usersInterval)
	defer ticker.Stop()
	var seen, taken string
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		content, _ := os.ReadFile(s.config.path) // reloadUsers names any fault
		settled := string(content) == seen       // so an editor has finished writing
		seen = string(content)
		if settled && seen != taken {
			taken = seen
			s.reloadUsers()
		}
	}
}

// reloadUsers leaves the users as they are if the file is faulty.
func (s *Server) reloadUsers() {
	c, err := Load(s.config.path)
	if err != nil {
		fmt.Fprintf(s.notes, "warning: the users stay as they were: %v\n", err)
		return
	}
	var news []string
	s.Gateway.Do(func() { news = s.register(c.Users) })
	for _, line := range news {
		fmt.Fprintln(s.notes, line)
	}
	if c.fixed != s.config.fixed {
		fmt.Fprintln(s.notes, "warning: a setting other than the users has changed, which needs a restart")
	}
}

// register brings the gateway's users into line with a list, and says what has changed. One who is no longer listed
// is stopped. A call that is under way goes on.
func (s *Server) register(listed []User) (news []string) {
	users := slices.Clone(listed)
	for key, known := range s.users {
		if !slices.ContainsFunc(listed, func(user User) bool { return user.key() == key }) {
			gone := known.User
			gone.Stopped = true
			users = append(users, gone)
		}
	}
	for spot, user := range users {
		known := s.users[user.key()]
		if known != nil && reflect.DeepEqual(known.User, user) {
			continue
		}
		if known != nil {
			spot = known.spot
		}
		phone, err := s.Gateway.Register(user.Center, user.forGateway(s.Site.Grounds[user.Center], spot, s.Gateway.Now()))
		name := user.UID + "@" + user.Center
		switch {
		case err != nil && s.config.center(user.Center) < 0:
			news = append(news, fmt.Sprintf("warning: the user %s needs a restart, as the center %s is new", user.UID, user.Center))
			continue
		case err != nil: // both gateways of a joint drill may list all the users
			continue
		case known == nil:
			s.Site.Phones = append(s.Site.Phones, phone)
			news = append(news, fmt.Sprintf("the user %s is added: %s", name, s.urlsOf(phone)))
		case user.Stopped:
			news = append(news, fmt.Sprintf("the user %s is stopped", name))
		default:
			news = append(news, fmt.Sprintf("the user %s is changed", name))
		}
		s.users[user.key()] = &registered{user, spot}
	}
	return news
}

func (s *Server) urlsOf(phone *gateway.Phone) string {
	if s.PlainURL == "" {
		return phone.URL()
	}
	return phone.URL() + " " + s.PlainURL + phone.Path()
}

func (u User) key() userKey { return userKey{u.Center, u.UID} }

func (u User) forGateway(locations player.Locations, spot int, now time.Time) gateway.User {
	person := wire.Person{Name: u.Name, Kana: u.Kana, Sex: u.Sex, Birthday: u.Birthday, Fax: "0300000000"}
	mapped := len(locations.Inside) > 0
	if mapped {
		home := locations.Spot(scenario.Home, spot)
		person.Address = home.InventedAddress()
		person.Home = home.Point
	}
	profile := wire.Caller{UID: u.UID, Email: u.Email, LastModified: wire.FormatDate(now), Person: person, Contacts: u.Contacts}
	user := gateway.User{Profile: profile, Stopped: u.Stopped}
	for i, place := range u.Places {
		point := wire.Point{Latitude: place.Latitude, Longitude: place.Longitude}
		if point == (wire.Point{}) && mapped {
			point = locations.Spot(scenario.Inside, spot+7*(i+1)).Point // away from the next users' homes
		}
		if point != (wire.Point{}) {
			user.Places = append(user.Places, wire.Location{Provider: wire.Preset, Name: place.Name, Point: point})
		}
	}
	return user
}

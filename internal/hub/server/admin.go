package server

import (
	"context"
	"slices"

	"github.com/nats-io/nats.go"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

// Admin is a connection to the running hub of a data folder. Whoever can read that folder may have one.
type Admin struct {
	dir        string
	connection *nats.Conn
	store      store
}

// Connect returns an Admin, which must be closed.
func Connect(ctx context.Context, dir string) (*Admin, error) {
	p, id, err := readPlace(dir)
	if err != nil {
		return nil, err
	}
	a := &Admin{dir: dir}
	a.connection, err = p.dial(id)
	if err != nil {
		return nil, err
	}
	a.store, err = openStore(ctx, a.connection)
	if err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

// Close closes the connection.
func (a *Admin) Close() { a.connection.Close() }

// Desks returns the members, each with its present head.
func (a *Admin) Desks(ctx context.Context) ([]hub.Member, error) {
	l, _, err := a.store.read(ctx)
	members := slices.Clone(l.Members)
	for i := range members {
		if err == nil && !members[i].Revoked {
			members[i].Head, err = a.store.head(ctx, &l.Center, members[i].ID)
		}
	}
	return members, err
}

// Leader returns the name of the hub that leads the stream. A lone hub has none.
func (a *Admin) Leader() string {
	if cluster := a.store.stream.CachedInfo().Cluster; cluster != nil && len(cluster.Replicas) > 0 {
		return cluster.Leader
	}
	return ""
}

// Revoke shuts a desk out for good. It is given by its ID or its name. What it has sent stays in the center's records.
func (a *Admin) Revoke(ctx context.Context, desk string) (revoked hub.Member, err error) {
	members, err := a.Desks(ctx)
	if err != nil {
		return revoked, err
	}
	members = slices.DeleteFunc(members, func(m hub.Member) bool { return m.Revoked || m.ID != desk && m.Name != desk })
	if len(members) != 1 {
		return revoked, phrase.Errorf(`%d desks are called %q; give an ID from "hinomi-hub desks"`, len(members), desk)
	}
	revoked = members[0]
	revoked.Revoked = true
	_, _, err = a.store.update(ctx, func(l *ledger) error { return l.edit(revoked.ID, func(m *hub.Member) { *m = revoked }) })
	return revoked, err
}

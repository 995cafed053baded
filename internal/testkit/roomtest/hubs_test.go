package roomtest

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"hinomi/internal/hub"
	"hinomi/internal/hub/server"
)

const optionsVariable = "ROOMTEST_HUB"

// TestMain is also the hub's program, so that a test can kill one outright. Such a hub ends with its standard input.
func TestMain(m *testing.M) {
	encoded, isHub := os.LookupEnv(optionsVariable)
	if !isHub {
		os.Exit(m.Run())
	}
	var options server.Options
	err := json.Unmarshal([]byte(encoded), &options)
	if err == nil {
		_, err = server.Start(context.Background(), options)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	_, _ = io.Copy(io.Discard, os.Stdin)
}

// hubProcess is a hub that keeps its folder and its port from one start to the next.
type hubProcess struct {
	testing.TB
	server.Options
	process *exec.Cmd
}

var lastHost atomic.Int32

// freeAddress gives each listener a loopback address of its own, so that no connection takes its port while it is down.
func freeAddress(t testing.TB) string {
	n := lastHost.Add(1)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", fmt.Sprintf("127.119.%d.%d:0", n/250, 1+n%250))
	must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

func newHub(t testing.TB) *hubProcess {
	h := &hubProcess{TB: t, Options: server.Options{Data: t.TempDir(), Listen: freeAddress(t)}}
	t.Cleanup(h.kill)
	return h
}

func (h *hubProcess) start() *hubProcess {
	encoded, err := json.Marshal(h.Options)
	must(h, err)
	h.process = exec.CommandContext(h.Context(), os.Args[0])
	h.process.Env, h.process.Stderr = append(os.Environ(), optionsVariable+"="+string(encoded)), os.Stderr
	_, err = h.process.StdinPipe()
	must(h, err)
	must(h, h.process.Start())
	return h
}

func (h *hubProcess) kill() {
	if h.process != nil {
		_ = h.process.Process.Kill()
		_ = h.process.Wait()
	}
}

// admin waits until the hub has its store.
func (h *hubProcess) admin() (admin *server.Admin) {
	eventually(h, "hub", func() bool {
		ctx, cancel := context.WithTimeout(h.Context(), 2*time.Second)
		defer cancel()
		admin, _ = server.Connect(ctx, h.Data)
		return admin != nil
	})
	h.Cleanup(admin.Close)
	return admin
}

func (h *hubProcess) invite() hub.Invitation {
	h.admin().Close()
	invitation, err := server.Invite(h.Data, time.Now().Add(time.Hour))
	must(h, err)
	return invitation
}

// cable carries one desk's connections to a hub. While it is cut it drops every byte, and closes nothing.
type cable struct {
	address string
	cuts    atomic.Int32 // odd while it is cut
}

func layCable(t testing.TB, to string) *cable {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	context.AfterFunc(t.Context(), func() { listener.Close() })
	c := &cable{address: listener.Addr().String()}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go c.carry(t.Context(), near, to)
		}
	}()
	return c
}

func (c *cable) carry(ctx context.Context, near net.Conn, to string) {
	defer near.Close()
	far, err := new(net.Dialer).DialContext(ctx, "tcp", to)
	if err != nil {
		return
	}
	began := c.cuts.Load()
	var both sync.WaitGroup
	for from, to := range map[net.Conn]net.Conn{near: far, far: near} {
		both.Go(func() {
			defer to.Close()
			buffer := make([]byte, 32<<10)
			for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
				if began%2 == 0 && c.cuts.Load() == began {
					_, _ = to.Write(buffer[:n])
				}
			}
		})
	}
	both.Wait()
}

func (c *cable) cutOrMend() { c.cuts.Add(1) }

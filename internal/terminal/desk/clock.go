package desk

import (
	"sync"
	"time"
)

// A smaller step of the machine's clock is followed at once.
const leastJump = 2 * time.Second

// Clock is the desk's time. A loop.Loop is one, whose time stands while a drill is paused.
type Clock interface {
	Now() time.Time
	Until(at time.Time) time.Duration
}

// steadyClock is the machine's clock, but does not follow a jump while a call is live. A jump would
// set off the call's warnings, and put the caller's answers before their questions.
type steadyClock struct {
	wall func() time.Time

	mu           sync.Mutex
	anchor, read time.Time // by the wall, and by time.Now for its monotonic reading
	holding      bool
	jump         time.Duration
}

func (c *steadyClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	wall := c.wall()
	read := time.Now()
	steady := c.anchor.Add(read.Sub(c.read))
	c.jump = wall.Round(0).Sub(steady.Round(0))
	if c.holding && c.jump.Abs() >= leastJump {
		return steady
	}
	c.anchor = wall
	c.read = read
	c.jump = 0
	return wall
}

func (c *steadyClock) Until(at time.Time) time.Duration { return at.Sub(c.Now()) }

// hold says whether a call is live, and returns by how much the machine's clock is ahead of this one.
func (c *steadyClock) hold(holding bool) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.holding = holding
	if !holding {
		return 0
	}
	return c.jump.Round(time.Second)
}

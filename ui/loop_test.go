package ui

import (
	"testing"

	"fyne.io/fyne/v2/app"

	"hinomi/internal/testkit"
)

func TestFyneHasNothingToWaitForWhenItsLoopEnds(t *testing.T) {
	testkit.Isolate(t)
	fresh := app.New()
	lifecycle := fresh.Lifecycle().(interface{ OnStopped() func() })
	if lifecycle.OnStopped() == nil {
		t.Fatal("this Fyne has no hook, so dropStopHook can go")
	}
	dropStopHook(fresh)
	if lifecycle.OnStopped() != nil {
		t.Error("the hook is still there")
	}
}

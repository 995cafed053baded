package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestItLinksNeitherSoundNorAWindow(t *testing.T) {
	linked, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, unwanted := range []string{"malgo", "fyne.io", "glfw"} {
		if strings.Contains(string(linked), unwanted) {
			t.Errorf("it links %s", unwanted)
		}
	}
}

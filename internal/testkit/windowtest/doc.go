// Package windowtest drives the real program in its real window, under Xvfb and with xdotool. It holds only tests.
package windowtest

//go:build !linux

package audio

func quietenDriver() {}

package audio

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>

typedef void (*handler)(const char *, int, const char *, int, const char *, ...);

static void ignore(const char *file, int line, const char *function, int code, const char *format, ...) {}

static void quieten_alsa(void) {
	void *alsa = dlopen("libasound.so.2", RTLD_NOW); // never closed, so that the handler stays
	int (*set_handler)(handler) = alsa ? dlsym(alsa, "snd_lib_error_set_handler") : 0;
	if (set_handler) {
		set_handler(ignore);
	}
}
*/
import "C"

// quietenDriver stops ALSA from printing a page of complaints at every try without a device.
func quietenDriver() { C.quieten_alsa() }

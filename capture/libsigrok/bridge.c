//go:build libsigrok && cgo

#include <stdio.h>
#include "bridge.h"
#include "_cgo_export.h"

// The library has one log callback, but logs on the thread that called it.
static _Thread_local uintptr_t log_handle;

static int on_log(void *data, int level, const char *format, va_list args) {
	char text[512];
	if (log_handle != 0 && level <= SR_LOG_WARN) {
		vsnprintf(text, sizeof text, format, args);
		ccbdecodeLog(log_handle, text);
	}
	return SR_OK;
}

void capture_log(void) { sr_log_callback_set(on_log, NULL); }

void route_log(uintptr_t handle) { log_handle = handle; }

static void on_packet(const struct sr_dev_inst *device, const struct sr_datafeed_packet *packet, void *data) {
	ccbdecodePacket((uintptr_t)data, packet->type, (void *)packet->payload);
}

// Without sr_session_run, the library insists on being told whom to notify.
static void on_stopped(void *data) {}

int route_packets(struct sr_session *session, uintptr_t handle) {
	sr_session_stopped_callback_set(session, on_stopped, NULL);
	return sr_session_datafeed_callback_add(session, on_packet, (void *)handle);
}

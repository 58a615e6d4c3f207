#include <stdint.h>
#include <stdlib.h>
#include <libsigrok/libsigrok.h>

// A handle is a cgo.Handle of a worker, so that C keeps no Go pointer.

// capture_log takes the library's log away from the terminal.
void capture_log(void);
// route_log sends what this thread logs to a worker, or with 0 nowhere.
void route_log(uintptr_t handle);
// route_packets sends a session's packets to a worker, whose loop drives it.
int route_packets(struct sr_session *session, uintptr_t handle);
